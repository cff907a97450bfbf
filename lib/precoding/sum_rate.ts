// The powers that give the largest sum of log(1 + SINR).
import { indices } from "../numeric/lists.ts";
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
  powers: Float64Array = new Float64Array(proportions.length),
): Float64Array {
  let sent = 0;
  for (let k = 0; k < powers.length; k++) sent += proportions[k] * columnPowers[k];
  for (let k = 0; k < powers.length; k++) powers[k] = proportions[k] * (budget / sent);
  return powers;
}

/**
 * With interference the problem is not convex. So the search climbs from equal powers, from single
 * users, and from any of the `rivals` that is still better, and keeps the highest optimum. A
 * quick search takes the first one if that serves every user, as interference is then weak.
 */
export function maximizeSumRate(
  model: SinrModel,
  noise: Float64Array,
  budget: number,
  rivals: readonly Float64Array[],
  isQuick: boolean = false,
): Float64Array {
  // The proportions become its powers. Here and below, fresh arrays would cost more than the arithmetic.
  const candidateAt = (proportions: Float64Array): Candidate => {
    const powers = withinBudget(proportions, model, budget, proportions);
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

  let best = climb(candidateAt(noise.map(() => 1)));
  if (isQuick && best.powers.every((power) => power > 0)) return best.powers;
  const beatsBest = ({ rate }: Candidate): boolean => rate > best.rate * (1 + LEAST_GAIN);
  const singles = indices(noise.length)
    .map((user) => candidateAt(noise.map((_, k) => k === user ? 1 : 0)))
    .sort((a, b) => b.rate - a.rate);
  for (const start of singles.slice(0, SINGLE_USER_CLIMBS)) {
    const optimum = climb(start);
    if (beatsBest(optimum)) best = optimum;
  }
  for (const rival of rivals.map((powers) => candidateAt(powers.slice()))) {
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
  for (let k = 0; k < floors.length; k++) {
    floors[k] *= columnPowers[k];
    prices[k] /= columnPowers[k];
  }
  const amounts = fill(floors, prices, budget);
  for (let k = 0; k < amounts.length; k++) amounts[k] /= columnPowers[k];
  return amounts;
}

/** The best step toward `target`. Strong interference makes the whole step too short or too long. */
function searchLine(
  from: Candidate,
  target: Float64Array,
  candidateAt: (proportions: Float64Array) => Candidate,
): Candidate {
  const stepBy = (length: number): Candidate => {
    const moved = new Float64Array(target.length);
    for (let k = 0; k < moved.length; k++) {
      moved[k] = Math.max(0, from.powers[k] + length * (target[k] - from.powers[k]));
    }
    return candidateAt(moved);
  };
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
  let level = -Infinity;
  for (let k = 0; k < floors.length; k++) {
    level = Math.max(level, 1 / (budget + floors[k]) - prices[k]);
  }
  const amounts = new Float64Array(floors.length);
  let total = 0;
  for (let step = 0; step <= 100; step++) {
    let slope = 0;
    total = 0;
    for (let k = 0; k < floors.length; k++) {
      const height = 1 / (level + prices[k]);
      amounts[k] = Math.max(0, height - floors[k]);
      total += amounts[k];
      if (amounts[k] > 0) slope += height * height;
    }
    if (!(total > budget * (1 + TOLERANCE))) break;
    level += (total - budget) / slope;
  }
  for (let k = 0; k < amounts.length; k++) amounts[k] = amounts[k] * budget / total;
  return amounts;
}
