// Solves x_k = 1/(ρ + tr R_k·S): by cheap steps while they are quick, and else by Newton's method.
import { sum } from "../numeric/lists.ts";
import type { MatrixStack } from "./matrix_stacks.ts";
import { type BinCovariances, couplingAt, resolventAt, solveCoupled } from "./resolvent.ts";

/** A step that changes no x_k by more than this share is the last. */
const SETTLED = 1e-7;
/** Once Newton's steps are this small, only rounding keeps them from shrinking. */
const ROUNDING = 1e-5;
/** Cheap steps that shrink more slowly than this cost more than Newton's, which need all of V. */
const SLOW_RATIO = 0.5;
/** Far from the solution, Newton's step in ln x may overshoot. */
const LONGEST_STEP = 2;
/** At that step length, this crosses the whole range of x several times. */
const MOST_STEPS = 100;
/** ZF that needs this many times the power of a lone user rests on rounding, and has no solution. */
const UNBOUNDED = 1e10;

export interface Solution {
  readonly x: readonly number[];
  /** S, and each tr P_k. */
  readonly resolvent: MatrixStack;
  readonly traces: readonly number[];
}

/** It is undefined where no finite x solves the equations. */
export function solveFixedPoint(bin: BinCovariances, regularization: number): Solution | undefined {
  const { estimates, estimatePowers } = bin;
  const start = estimates.traces().map((trace, k) =>
    1 / (regularization + estimatePowers[k] * trace)
  );
  let x = start;
  let last: Step | undefined;
  let lastMiss = Infinity;
  let usesNewton = false;
  for (let count = 0; count < MOST_STEPS; count++) {
    const { resolvent, traces } = resolventAt(bin, x);
    const ratios = traces.map((trace, k) => regularization * x[k] + trace);
    const misses = usesNewton
      ? newtonStep(bin, x, resolvent, ratios)
      : ratios.map((ratio) => -Math.log(ratio));
    const miss = largestSize(misses);
    const aims = last && !usesNewton ? secantStep(misses, last) : misses;
    const distance = largestSize(aims);
    if (distance < SETTLED && !usesNewton) return { x, resolvent, traces };
    const changes = aims.map((aim) => aim * Math.min(1, LONGEST_STEP / distance));
    x = x.map((value, k) => value * Math.exp(changes[k]));

    const isSlow = miss > SLOW_RATIO * lastMiss;
    if (distance < SETTLED || (usesNewton && isSlow && miss < ROUNDING)) {
      return { x, ...resolventAt(bin, x) };
    }
    if (regularization === 0 && x.some((value, k) => !(value < UNBOUNDED * start[k]))) break;
    last = { misses, changes };
    lastMiss = isSlow && !usesNewton ? Infinity : miss;
    usesNewton ||= isSlow;
  }
  return undefined;
}

/** Plain iteration would change ln x by the `misses`. */
interface Step {
  readonly misses: readonly number[];
  readonly changes: readonly number[];
}

/** Goes on along the last step for as far as that lowers the misses (Anderson's acceleration). */
function secantStep(misses: readonly number[], last: Step): number[] {
  const falls = misses.map((miss, k) => last.misses[k] - miss);
  const reach =
    sum(falls.map((fall, k) => fall * misses[k])) / sum(falls.map((fall) => fall ** 2)) || 0;
  return misses.map((miss, k) => miss + reach * (last.changes[k] - falls[k]));
}

function largestSize(values: readonly number[]): number {
  return Math.max(...values.map(Math.abs));
}

/** The change of ln x that brings each of the `ratios`, x_k·(ρ + tr R_k·S), to 1. */
function newtonStep(
  bin: BinCovariances,
  x: readonly number[],
  resolvent: MatrixStack,
  ratios: readonly number[],
): number[] {
  const { v } = couplingAt(bin, x, resolvent);
  const slopes = v.map((row, k) => row.map((value) => value / ratios[k]));
  return solveCoupled(bin, slopes, ratios.map((ratio) => [-Math.log(ratio)])).flat();
}
