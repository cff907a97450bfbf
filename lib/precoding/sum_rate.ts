// The powers that give the largest sum of log(1 + SINR).
import { indices, sum } from "../numeric/lists.ts";
import type { SinrModel } from "./sinr_model.ts";

const MAX_STEPS = 500;
const MAX_DOUBLINGS = 30;
const TOLERANCE = 1e-12;
/** A later start replaces an optimum only if it gains this share, so rounding decides no tie. */
const LEAST_GAIN = 1e-9;
/** Every single user is tried as a start, and the search climbs from this many of the best. */
const SINGLE_USER_CLIMBS = 4;

/** Powers and their sum rate. */
interface Candidate {
  readonly powers: Float64Array;
  readonly rate: number;
}

/** Powers in these proportions, at which the antennas send `budget` on average. */
export function withinBudget(
  proportions: Float64Array,
  { columnPowers }: SinrModel,
  budget: number,
): Float64Array {
  const sent = sum(proportions.map((power, k) => power * columnPowers[k]));
  return proportions.map((power) => power * (budget / sent));
}

function createSearch(
  model: SinrModel,
  noise: Float64Array,
  budget: number,
): { candidateAt(proportions: Float64Array): Candidate; climb(start: Candidate): Candidate } {
  const candidateAt = (proportions: Float64Array): Candidate => {
    const powers = withinBudget(proportions, model, budget);
    return { powers, rate: model.sumRate(powers, noise) };
  };
  const climb = (start: Candidate): Candidate => {
    let current = start;
    for (let step = 0; step < MAX_STEPS; step++) {
      const target = waterFill(model, current.powers, noise, budget);
      const next = searchLine(current, target, candidateAt);
      const gain = next.rate - current.rate;
      if (gain >= 0) current = next;
      if (!(gain > (model.tolerance ?? TOLERANCE) * current.rate)) break;
    }
    return current;
  };
  return { candidateAt, climb };
}

/** The local maximum that a search from equal powers reaches. Without interference it is the largest. */
export function climbSumRate(model: SinrModel, noise: Float64Array, budget: number): Float64Array {
  const { candidateAt, climb } = createSearch(model, noise, budget);
  return climb(candidateAt(noise.map(() => 1))).powers;
}

/**
 * With interference the problem is not convex. So the search climbs from equal powers, from single
 * users, and from any of the `rivals` that is still better, and keeps the highest optimum.
 */
export function maximizeSumRate(
  model: SinrModel,
  noise: Float64Array,
  budget: number,
  rivals: readonly Float64Array[],
): Float64Array {
  const { candidateAt, climb } = createSearch(model, noise, budget);
  let best = climb(candidateAt(noise.map(() => 1)));
  const beatsBest = ({ rate }: Candidate): boolean => rate > best.rate * (1 + LEAST_GAIN);
  const singles = indices(noise.length)
    .map((user) => candidateAt(noise.map((_, k) => k === user ? 1 : 0)))
    .sort((a, b) => b.rate - a.rate);
  for (const start of singles.slice(0, SINGLE_USER_CLIMBS)) {
    const optimum = climb(start);
    if (beatsBest(optimum)) best = optimum;
  }
  for (const rival of rivals.map(candidateAt)) {
    if (beatsBest(rival)) best = climb(rival);
  }
  return best.powers;
}

/**
 * Water-filling in which each user also pays for the interference that it causes. Without
 * interference this is the optimum.
 */
function waterFill(
  model: SinrModel,
  powers: Float64Array,
  noise: Float64Array,
  budget: number,
): Float64Array {
  const { columnPowers } = model;
  const { floors, prices } = model.slopes(powers, noise);
  // In terms of the power that a user's stream takes from the budget.
  const amounts = fill(
    floors.map((floor, k) => floor * columnPowers[k]),
    prices.map((price, k) => price / columnPowers[k]),
    budget,
  );
  return amounts.map((amount, k) => amount / columnPowers[k]);
}

/** The best step toward `target`. Strong interference makes the whole step too short or too long. */
function searchLine(
  from: Candidate,
  target: Float64Array,
  candidateAt: (proportions: Float64Array) => Candidate,
): Candidate {
  const stepBy = (length: number): Candidate =>
    candidateAt(from.powers.map((power, k) => Math.max(0, power + length * (target[k] - power))));
  let best = stepBy(1);
  const factor = best.rate < from.rate ? 0.5 : 2;
  for (let length = factor; Math.abs(Math.log2(length)) < MAX_DOUBLINGS; length *= factor) {
    const other = stepBy(length);
    if (other.rate <= best.rate * (1 + TOLERANCE)) break;
    best = other;
  }
  return best;
}

/** The amounts (1/(λ + price) − floor)⁺, at the λ that makes them sum to the budget. */
function fill(floors: Float64Array, prices: Float64Array, budget: number): Float64Array {
  // One user alone takes the budget here, and Newton's steps on a convex sum never overshoot.
  let level = Math.max(...floors.map((floor, k) => 1 / (budget + floor) - prices[k]));
  const amountsNow = (): Float64Array =>
    floors.map((floor, k) => Math.max(0, 1 / (level + prices[k]) - floor));
  let amounts = amountsNow();
  for (let step = 0; step < 100 && sum(amounts) > budget * (1 + TOLERANCE); step++) {
    const slope = sum(amounts.map((amount, k) => amount && (level + prices[k]) ** -2));
    level += (sum(amounts) - budget) / slope;
    amounts = amountsNow();
  }
  const total = sum(amounts);
  return amounts.map((amount) => amount * budget / total);
}
