// The statistics of B = AᵀF on any Rayleigh channel, from its covariances: deterministic equivalents.
// "Large-system theory" in docs/theory.md has the equations.
//
// The code works with P_k = x_k·R_k·S, so that V_kj = tr P_k·P_j has no unit. Users whose powers lie
// far apart then cost no digits.
import { SingularMatrixError } from "../numeric/algebra/equations.ts";
import { ComplexArray } from "../numeric/complex_array.ts";
import { indices, sum } from "../numeric/lists.ts";
import type { MatrixStack } from "./matrix_stacks.ts";

/**
 * In a bin, user k's estimate is â_k ~ CN(0, R_k), and its channel is r_k·â_k + e_k for an independent
 * e_k ~ CN(0, C_k). Each list and stack has an entry for each user, or one for all.
 */
export interface BinCovariances {
  readonly users: number;
  /** R_k is estimatePowers[k] times its matrix here. */
  readonly estimates: MatrixStack;
  readonly estimatePowers: readonly number[];
  /** The same for C_k. Where that is a multiple of R_k, this is the stack `estimates` itself. */
  readonly residuals: MatrixStack;
  readonly residualPowers: readonly number[];
  /** r_k. */
  readonly gains: readonly number[];
}

/** Each list has as many entries as those of the covariances. */
export interface LargeSystemStatistics {
  /** E B_kk. */
  readonly meanGains: readonly number[];
  /** E ‖f_k‖². */
  readonly columnPowers: readonly number[];
  /** Var B_kj, in row k. */
  readonly variances: readonly (readonly number[])[];
  /** The part of those that ρ causes. */
  readonly regularizedVariances: readonly (readonly number[])[];
  /** The share of that part in each user's error, were the powers equal and the noise ρ. */
  readonly matchedShares: readonly number[];
  /** How many dimensions each user's channel has left beside the others. The limit needs many. */
  readonly dimensions: readonly number[];
}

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

/** For F = Â*(ÂᵀÂ* + ρI)⁻¹. It is undefined where no finite x solves the equations. */
export function largeSystemStatistics(
  bin: BinCovariances,
  regularization: number,
): LargeSystemStatistics | undefined {
  if (regularization === Infinity) return timeReversalStatistics(bin);
  try {
    const solution = solveFixedPoint(bin, regularization);
    return solution && statisticsAt(bin, regularization, solution);
  } catch (error) {
    if (error instanceof SingularMatrixError) return undefined;
    throw error;
  }
}

interface Solution {
  readonly x: readonly number[];
  /** S, and each tr P_k. */
  readonly resolvent: MatrixStack;
  readonly traces: readonly number[];
}

/** x_k = 1/(ρ + tr R_k·S). */
function solveFixedPoint(bin: BinCovariances, regularization: number): Solution | undefined {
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

function statisticsAt(
  bin: BinCovariances,
  regularization: number,
  { x, resolvent, traces }: Solution,
): LargeSystemStatistics {
  const { estimates, residuals, residualPowers, gains } = bin;
  const { products, productTraces, weights, v } = couplingAt(bin, x, resolvent);
  const residualTraces = residuals === estimates
    ? productTraces
    : products.productTraces(residuals.times(resolvent));
  // U_jk = tr P_j·C_k·S, and the powers start from tr P_j·S.
  const u = scaled(residualTraces, weights, residualPowers);
  const powers = scaled(products.productTraces(resolvent), weights, [1]);
  const [gv, gu, gPowers] = [v, u, powers].map((sides) => solveCoupled(bin, v, sides));

  const users = indices(x.length);
  const columnPowers = users.map((k) => x[k] * gPowers[k][0]);
  const leaks = users.map((k) =>
    users.map((j) => Math.max(0, regularization ** 2 * x[k] * x[j] * gv[k][j]))
  );
  const regularizedVariances = leaks.map((row, k) => row.map((leak) => gains[k] ** 2 * leak));
  const totalLeaks = leaks.map((row) => usersPerEntry(bin) * sum(row));
  return {
    // tr P_k is 1 − ρx_k, without the subtraction that loses its digits at low SNR.
    meanGains: users.map((k) => gains[k] * (regularization === 0 ? 1 : traces[k])),
    columnPowers,
    variances: regularizedVariances.map((row, k) =>
      row.map((own, j) => own + Math.max(0, x[j] * gu[j][k]))
    ),
    regularizedVariances,
    matchedShares: totalLeaks.map((leak, k) =>
      leak && leak / (leak + regularization * columnPowers[k])
    ),
    dimensions: users.map((k) => traces[k] ** 2 / gv[k][k]),
  };
}

/** F = Â* needs no limit. */
function timeReversalStatistics(bin: BinCovariances): LargeSystemStatistics {
  const { estimates, estimatePowers, residuals, residualPowers, gains } = bin;
  const energies = estimates.traces().map((trace, k) => estimatePowers[k] * trace);
  const known = scaled(estimates.productTraces(estimates), estimatePowers, estimatePowers);
  const unknown = scaled(residuals.productTraces(estimates), residualPowers, estimatePowers);
  return {
    meanGains: energies.map((energy, k) => gains[k] * energy),
    columnPowers: energies,
    variances: known.map((row, k) => row.map((value, j) => gains[k] ** 2 * value + unknown[k][j])),
    regularizedVariances: known.map((row) => row.map(() => 0)),
    matchedShares: energies.map(() => 0),
    dimensions: energies.map((energy, k) => energy ** 2 / known[k][k]),
  };
}

/** S = (I + Σ x_j·R_j)⁻¹, and each tr P_k. */
function resolventAt(
  bin: BinCovariances,
  x: readonly number[],
): { resolvent: MatrixStack; traces: number[] } {
  const weights = weightsOf(bin, x);
  const resolvent = bin.estimates.resolvent(weights.map((weight) => weight * usersPerEntry(bin)));
  return { resolvent, traces: scaled(bin.estimates.productTraces(resolvent), weights, [1]).flat() };
}

/** V. Each P_k is weights[k] times its matrix among the `products`. */
function couplingAt(
  bin: BinCovariances,
  x: readonly number[],
  resolvent: MatrixStack,
): { products: MatrixStack; productTraces: number[][]; weights: number[]; v: number[][] } {
  const weights = weightsOf(bin, x);
  const products = bin.estimates.times(resolvent);
  const productTraces = products.productTraces(products);
  return { products, productTraces, weights, v: scaled(productTraces, weights, weights) };
}

/** (I − V)⁻¹ times the `sides`. */
function solveCoupled(bin: BinCovariances, v: number[][], sides: number[][]): number[][] {
  const coupling = ComplexArray.fromReal(v).times(-usersPerEntry(bin)).plusIdentity(1);
  const { data } = coupling.solve(ComplexArray.fromReal(sides));
  return sides.map((row, k) => row.map((_, j) => data[2 * (k * row.length + j)]));
}

function weightsOf({ estimatePowers }: BinCovariances, x: readonly number[]): number[] {
  return x.map((value, k) => value * estimatePowers[k]);
}

/** An entry that stands for all users counts K times in every sum over them. */
function usersPerEntry({ users, estimates }: BinCovariances): number {
  return users / estimates.count;
}

/** diag(left)·matrix·diag(right). */
function scaled(matrix: number[][], left: readonly number[], right: readonly number[]): number[][] {
  return matrix.map((row, k) => row.map((value, j) => left[k] * value * right[j]));
}
