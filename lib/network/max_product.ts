// The powers that maximize the product of the users' SINRs, within the stations' budgets.
//
// The aim is Σ log q_k − Σ log d_k, for the disturbances d. Each step replaces the second sum by its
// tangent Σ c_i·q_i, which lies above it, and maximizes what results: q_i = 1/(c_i + μ), with one μ ≥ 0
// for each station. So no step lowers the aim. As that is concave in log q, they end at its maximum.
import { loadOf, type PowerProblem } from "./power_problem.ts";

/** The search ends once a step changes no power by more than this share. */
const TOLERANCE = 1e-7;
const MOST_ROUNDS = 500;
/** No leap multiplies a power by more than e to this. */
const LONGEST_LEAP = 5;

interface Step {
  /** The aim at the powers that the step began with. */
  readonly aim: number;
  readonly powers: Float64Array;
}

/** After every two steps it tries a leap along their path, which is SQUAREM of Varadhan and Roland. */
export function maxProductPowers(problem: PowerProblem, start: Float64Array): Float64Array {
  let powers = problem.atFullPower(start);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const first = stepFrom(problem, powers);
    const change = first.powers.map((power, k) => Math.log(power / powers[k]));
    if (change.every((part) => Math.abs(part) <= TOLERANCE)) return first.powers;
    const second = stepFrom(problem, first.powers);
    const bend = second.powers.map((power, k) => Math.log(power / first.powers[k]) - change[k]);
    const from = powers;
    powers = second.powers;
    const longest = LONGEST_LEAP / Math.max(...change.map(Math.abs));
    let length = Math.min(longest, Math.hypot(...change) / Math.hypot(...bend));
    for (; length > 1.5; length /= 4) {
      const leap = from.map((power, k) =>
        power * Math.exp(length * (2 * change[k] + length * bend[k]))
      );
      const third = stepFrom(problem, withinBudgets(problem, leap));
      if (third.aim < second.aim) continue;
      powers = third.powers;
      break;
    }
  }
  return powers;
}

function stepFrom(problem: PowerProblem, powers: Float64Array): Step {
  const { couplings, size } = problem;
  const disturbances = problem.disturbances(powers);
  const costs = new Float64Array(size);
  let aim = 0;
  for (let k = 0; k < size; k++) {
    const weight = 1 / disturbances[k];
    aim += Math.log(powers[k] * weight);
    for (let i = 0, at = k * size; i < size; i++, at++) costs[i] += weight * couplings[at];
  }
  const next = new Float64Array(size);
  for (const { users, budget } of problem.stations) {
    const price = priceOf(users.map((user) => costs[user]), budget);
    for (const user of users) next[user] = 1 / (costs[user] + price);
  }
  return { aim, powers: problem.atFullPower(next) };
}

/** The least μ ≥ 0 with Σ 1/(c + μ) ≤ budget. Newton's steps on the concave 1/Σ never pass it. */
function priceOf(costs: readonly number[], budget: number): number {
  let price = Math.max(0, 1 / budget - Math.min(...costs));
  for (let step = 0; step < 50; step++) {
    let total = 0, slope = 0;
    for (const cost of costs) {
      total += 1 / (cost + price);
      slope += (cost + price) ** -2;
    }
    if (total <= budget * (1 + 1e-13)) break;
    price += (total / budget - 1) * total / slope;
  }
  return price;
}

/** Lowers the powers of each station that is past its budget. */
function withinBudgets({ stations }: PowerProblem, powers: Float64Array): Float64Array {
  for (const station of stations) {
    const load = loadOf(station, powers);
    for (const user of station.users) powers[user] /= Math.max(1, load);
  }
  return powers;
}
