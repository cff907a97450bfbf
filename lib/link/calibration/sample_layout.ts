// The record of one draw of the effective channel B = AᵀF.
import { indices } from "../../numeric/lists.ts";
import type { Ensemble } from "../estimation/ensemble.ts";
import { samplingPlan } from "./plan.ts";
/** Where each sum over a draw's matrices starts in its record. The first six have one a user. */
export interface SampleLayout {
  /** The two parts of B_kk. */
  readonly real: number;
  readonly imaginary: number;
  /** ‖F e_k‖². */
  readonly power: number;
  /** The mean |entry|² of the user's channel, and of the unit noise in its estimate. */
  readonly channel: number;
  readonly noise: number;
  /** Where asked for: the real part of B_kk over that of the estimate, (ÂᵀF)_kk. */
  readonly estimateGain: number;
  /** |B_kj|² at k·K + j. */
  readonly squares: number;
  /** The number of matrices. */
  readonly count: number;
  /** Where asked for: |B_kj|² in single bins, with axes [estimate, bin, k, j]. */
  readonly binSquares: number;
  /** The most bins that are kept of an estimate. */
  readonly keptBins: number;
  readonly width: number;
}

/** A record keeps about this many entries of single bins. */
const KEPT_ENTRIES = 2 ** 18;

/** Given the `ensemble`, a record also has room for single bins. */
export function sampleLayout(users: number, ensemble?: Ensemble): SampleLayout {
  const [real, imaginary, power, channel, noise, estimateGain, squares] = indices(7).map((at) =>
    at * users
  );
  const count = squares + users * users;
  const binSquares = count + 1;
  const plan = ensemble && samplingPlan(ensemble);
  const keptBins = plan
    ? Math.ceil(Math.min(plan.binCount / plan.thinning, KEPT_ENTRIES / users ** 2))
    : 0;
  const width = binSquares + estimatesOf(ensemble) * keptBins * users ** 2;
  return {
    real,
    imaginary,
    power,
    channel,
    noise,
    estimateGain,
    squares,
    count,
    binSquares,
    keptBins,
    width,
  };
}

/** Each draw of an estimate's noise is used with both signs, unless the estimator itself runs. */
function estimatesOf(ensemble?: Ensemble): number {
  return ensemble?.isEstimated && !ensemble.needsWholeBand ? 2 : 1;
}

/** The single bins of a record: a view with axes [bin, k, j] for each estimate that it has. */
export function binSquaresOf(record: Float64Array, ensemble: Ensemble): Float64Array[] {
  const { users } = ensemble.model;
  const { count, binSquares, keptBins } = sampleLayout(users, ensemble);
  const estimates = estimatesOf(ensemble);
  const bins = Math.min(keptBins, record[count] / estimates);
  return indices(bins && estimates).map((estimate) => {
    const start = binSquares + estimate * keptBins * users ** 2;
    return record.subarray(start, start + bins * users ** 2);
  });
}
