// What calibration finds for one point, in the form in which a checkpoint stores it.
import type { PowerRule } from "../../precoding/power_rules.ts";
import type { LinkStatistics } from "../../precoding/sinr_model.ts";
import type { GainSample } from "../receivers/sampled_model.ts";

export interface ImpairmentTable {
  /** The size of the factor on the gain, and its phase where it has one. */
  readonly gains: readonly number[];
  readonly phases?: readonly number[];
  /** The power of the white noise that would add as much error power, over the budget tr P. */
  readonly distortions: readonly number[];
  /** Its mean power, which a rate counts. The two differ as an equalizer weighs weak bins more. */
  readonly meanDistortions: readonly number[];
}

/** What the transmitter's stages and a short prefix make of each user's signal, on average. */
export interface Impairments {
  readonly byUser: ImpairmentTable;
  /** Where path losses are drawn: further factors for each rank, from the least loss up. */
  readonly byRank?: ImpairmentTable;
}

/** How the link differs from its statistics once the power is allocated, by rank in path loss. */
export interface RankFactors {
  /** The mean gain and the error power, each over what the statistics give. */
  readonly gains: readonly number[];
  readonly errorFactors: readonly number[];
  /** The transmit power over the budget. */
  readonly powerRatio: number;
}

/** What the power rule takes to be true. The other factors were measured under that allocation. */
export interface Allocation {
  /** Where another rule proved better than the search for the largest sum rate. */
  readonly rule?: PowerRule;
  readonly impairments?: Impairments;
  readonly errorFactors?: readonly number[];
}

/** How much the logarithm of a point's error power owes to chance in the factors. */
export interface FactorError {
  readonly variance: number;
  /** The degrees of freedom of that variance. */
  readonly freedom: number;
  /** For a channel set: the variance from one realization to the next, which it includes. */
  readonly betweenRealizations?: number;
}

export interface PointFactors {
  readonly statistics: LinkStatistics;
  /** The phase of each user's mean gain, where a precoder leaves one. */
  readonly phases?: readonly number[];
  /**
   * Where the base station equalizes with an estimate: the mean of each true gain over the
   * estimated one.
   */
  readonly estimateGains?: readonly number[];
  /** For the power rule, where users equalize. It is not stored, but drawn again. */
  readonly gainSample?: GainSample;
  readonly allocation?: Allocation;
  readonly ranks?: RankFactors;
  readonly impairments?: Impairments;
  /** Absent where the factors are exact. */
  readonly error?: FactorError;
  readonly warning?: string;
}

/** Under `scaling frame` nothing is known beforehand, and no stage reads these. */
export const UNCALIBRATED: PointFactors = {
  statistics: { meanGain: 1, columnPower: 1, diagonalVariance: 0, offDiagonalVariance: 0 },
};

export interface CalibrationGoal {
  readonly seed: number;
  /** A bound on the standard error that the factors leave in the logarithm of an error power. */
  readonly wantedEffect: number;
}

/** Calibration stops when each mean gain and the power have this relative standard error. */
export const TARGET_UNCERTAINTY = 0.0025;

/** A difference of this many standard errors is taken as real, and not as chance. */
export const SIGNIFICANT = 6;

/** Precision is checked four times as the draws double: at 16, 20, 24, 28, 32, 40 and so on. */
export function isCheckDue(draws: number): boolean {
  return draws % 2 ** Math.floor(Math.log2(draws) - 2) === 0;
}

/** The variance of a weighted mean, from its parts' deviations from it and their shares of it. */
export function varianceOfMean(deviations: readonly number[], shares: readonly number[]): number {
  const parts = deviations.length;
  const squares = deviations.reduce((total, value, at) => total + (shares[at] * value) ** 2, 0);
  return parts > 1 ? squares * parts / (parts - 1) : 0;
}

/** The phases of complex means, if any of them is significantly far from the positive axis. */
export function phasesOf(
  re: readonly number[],
  im: readonly number[],
  imaginaryErrors: readonly number[],
): number[] | undefined {
  const isTurned = (k: number): boolean =>
    Math.abs(im[k]) > SIGNIFICANT * imaginaryErrors[k] + 1e-9 * Math.abs(re[k]);
  return re.some((_, k) => isTurned(k)) ? re.map((real, k) => Math.atan2(im[k], real)) : undefined;
}
