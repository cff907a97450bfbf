// Standard errors of any function of some sums, from leaving out one group of draws at a time.
import type { Complex } from "./complex_array.ts";
import { centred, indices, sum } from "./lists.ts";

/** With this many groups, a standard error is itself good to 13 %. */
const GROUPS = 32;
/** Fewer groups of records that are wider than this, which bounds the memory. */
const WIDE_RECORD = 2 ** 14;
const GROUPS_IF_WIDE = 8;
/** A difference of this many standard errors is real, even among thousands of comparisons. */
const SIGNIFICANT = 6;
/** A smaller difference is rounding. */
const ROUNDING = 1e-9;
/** A slope that is fitted to fewer values adds more variance than it takes out. */
const LEAST_FITTED = 24;

export interface Groups {
  /** The sums over all draws. */
  readonly total: Float64Array;
  /** The same without each group in turn. A lone group has none. */
  readonly replicates: readonly Float64Array[];
}

/** Some quantities, as functions of the sums. */
export type Quantities = (sums: Float64Array) => number[];

export function groupCount(record: Float64Array): number {
  return record.length > WIDE_RECORD ? GROUPS_IF_WIDE : GROUPS;
}

export class PartialSums {
  readonly #groups = new Map<number, Float64Array>();

  get count(): number {
    return this.#groups.size;
  }

  /** Records with the same `index` stay in one group. */
  add(index: number, record: Float64Array): void {
    const group = index % groupCount(record);
    if (!this.#groups.has(group)) this.#groups.set(group, new Float64Array(record.length));
    addTo(this.#groups.get(group)!, record, 1);
  }

  groups(): Groups {
    const parts = [...this.#groups.values()];
    const total = new Float64Array(parts[0].length);
    for (const part of parts) addTo(total, part, 1);
    const replicates = parts.length > 1 ? parts.map((part) => addTo(total.slice(), part, -1)) : [];
    return { total, replicates };
  }
}

function addTo(sums: Float64Array, values: Float64Array, sign: number): Float64Array {
  for (let at = 0; at < sums.length; at++) sums[at] += sign * values[at];
  return sums;
}

/** Each quantity's deviations from its mean, with axes [quantity, replicate]. */
function deviationsOf(replicates: readonly (readonly number[])[]): number[][] {
  return (replicates[0] ?? []).map((_, at) => centred(replicates.map((row) => row[at])));
}

function dot(a: readonly number[], b: readonly number[]): number {
  return a.reduce((total, value, at) => total + value * b[at], 0);
}

/**
 * Each quantity's standard error, from its values with the axes [replicate, quantity]. One that rests
 * on a single group, and so is not finite without it, gets an error of 1.
 */
export function jackknifeErrors(replicates: readonly (readonly number[])[]): number[] {
  return deviationsOf(replicates).map((deviations) => {
    const error = Math.sqrt(dot(deviations, deviations) * (1 - 1 / deviations.length));
    return Number.isFinite(error) ? error : 1;
  });
}

/** Whether chance can explain that the quantities are not 0. */
export function mayBeZero({ total, replicates }: Groups, quantities: Quantities): boolean {
  const errors = jackknifeErrors(replicates.map(quantities));
  return quantities(total).every((value, at) =>
    Math.abs(value) <= SIGNIFICANT * (errors[at] ?? 0) + ROUNDING
  );
}

/** Complex quantities as sizes and phases or, where all their phases may be 0, as real parts. */
export function inPolarForm(
  groups: Groups,
  quantities: (sums: Float64Array) => Complex[],
): { sizesOf: Quantities; phasesOf?: Quantities } {
  const sinesOf: Quantities = (sums) =>
    quantities(sums).map(({ re, im }) => im && im / Math.hypot(re, im));
  if (mayBeZero(groups, sinesOf)) {
    return { sizesOf: (sums) => quantities(sums).map(({ re }) => re) };
  }
  return {
    sizesOf: (sums) => quantities(sums).map(({ re, im }) => Math.hypot(re, im)),
    phasesOf: (sums) => quantities(sums).map(({ re, im }) => Math.atan2(im, re)),
  };
}

/**
 * Takes out of each quantity the chance that shows in its control variate, whose true value is 0. The
 * slope is fitted to each quantity alone, unless they `areAlike`.
 */
export function withControl(
  groups: Groups,
  quantities: Quantities,
  controls: Quantities,
  areAlike: boolean,
): Quantities {
  const logsOf: Quantities = (sums) => quantities(sums).map((value) => Math.log(Math.abs(value)));
  const [ys, xs] = [logsOf, controls].map((of) => deviationsOf(groups.replicates.map(of)));
  const fitted = groups.replicates.length * (areAlike ? xs.length : 1);
  if (fitted < LEAST_FITTED || !mayBeZero(groups, controls)) return quantities;
  const slopeOf = (members: number[]): number =>
    sum(members.map((at) => dot(xs[at], ys[at]))) / sum(members.map((at) => dot(xs[at], xs[at])));
  const shared = areAlike ? slopeOf(indices(xs.length)) : undefined;
  const slopes = xs.map((_, at) => (shared ?? slopeOf([at])) || 0);
  return (sums) => {
    const chance = controls(sums);
    return quantities(sums).map((value, at) => value * Math.exp(-slopes[at] * chance[at]));
  };
}

/**
 * Moves positive quantities toward the line that fits them against `abscissas`, by as much of their
 * distance from it as chance explains. This is the estimator of James and Stein.
 */
export function shrunkToLine(
  groups: Groups,
  quantities: Quantities,
  abscissas: readonly number[],
): Quantities {
  const values = quantities(groups.total);
  if (!values.every((value) => value > 0)) return quantities;
  const weights = values.map((value) => value ** -2);
  const centre = dot(weights, abscissas) / sum(weights);
  // Abscissas that differ only by rounding give no slope.
  const areEqual = abscissas.every((abscissa) => Math.abs(abscissa / centre - 1) < 1e-9);
  const offsets = abscissas.map((abscissa) => areEqual ? 0 : abscissa - centre);
  const levers = offsets.map((offset, at) => weights[at] * offset);
  const residualsOf: Quantities = (sums) => {
    const own = quantities(sums);
    const level = dot(weights, own) / sum(weights);
    const slope = dot(levers, own) / dot(levers, offsets) || 0;
    return own.map((value, at) => value - level - slope * offsets[at]);
  };
  const energyOf = (parts: number[]): number => dot(weights, parts.map((part) => part ** 2));
  const chance = energyOf(jackknifeErrors(groups.replicates.map(residualsOf)));
  const shrinkage = Math.min(1, chance / energyOf(residualsOf(groups.total)) || 0);
  return (sums) => {
    const residuals = residualsOf(sums);
    return quantities(sums).map((value, at) => Math.max(0, value - shrinkage * residuals[at]));
  };
}
