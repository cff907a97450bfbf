// What calibration finds for one point, in the form in which a checkpoint stores it.
import type { PowerRule } from "../precoding/power_rules.ts";
import type { LinkStatistics } from "../precoding/sinr_model.ts";

/** |B_kj|² in some bins of some frames. */
export interface GainSample {
  /**
   * An array for each frame, with axes [bin, k, j]. Where users are alike, it has one user's row
   * from its own entry on, twice over, with axes [bin, 2K]. Rotated, that row serves every user, so
   * chance in the sample cannot make them differ.
   */
  readonly frames: readonly Float64Array[];
  readonly usersAreAlike: boolean;
  /** Whether each bin is equalized alone, whatever the waveform. */
  readonly hasBinSinrs?: boolean;
}

/**
 * What a short prefix and errors of reciprocity do to B. User k receives gains[k] times its row of B,
 * and a leak that it cannot predict. Both hold for any powers.
 */
export interface LinearImpairments {
  readonly gains: readonly number[];
  readonly phases?: readonly number[];
  /** At k·K + j: the leak's power for a unit of t_j, were gains[k] 1. */
  readonly leaks: readonly number[];
}

export interface ImpairmentTable {
  /** The size of the factor on the gain, and its phase where it has one. */
  readonly gains: readonly number[];
  readonly phases?: readonly number[];
  /** The power of the white noise that would add as much error power, over the budget tr P. */
  readonly distortions: readonly number[];
  /** Its mean power, which a rate counts. The two differ as an equalizer weighs weak bins more. */
  readonly meanDistortions: readonly number[];
}

/**
 * What the nonlinear hardware makes of each user's signal, on average. In a checkpoint of version 3 or
 * earlier it holds the linear impairments too.
 */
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

/** What the power rule takes to be true, of the factors that depend on the powers. */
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
  readonly linearImpairments?: LinearImpairments;
  readonly allocation?: Allocation;
  readonly ranks?: RankFactors;
  readonly impairments?: Impairments;
  /** Absent where the factors are exact. */
  readonly error?: FactorError;
  readonly warning?: string;
  /** Whether a time budget cut the calibration short. */
  readonly isUnfinished?: boolean;
}

/** Under `scaling frame` nothing is known beforehand. */
export const UNCALIBRATED: PointFactors = {
  statistics: { meanGain: 1, columnPower: 1, diagonalVariance: 0, offDiagonalVariance: 0 },
  // Each frame makes its own, under the rule that was asked for.
  allocation: {},
};
