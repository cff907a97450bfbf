// The record of one draw of the effective channel B = AᵀF: sums over its matrices.
import { indices } from "../../numeric/lists.ts";
import type { Ensemble } from "../estimation/ensemble.ts";
import { binPlan } from "../estimation/bin_plan.ts";

/** The sums that have an entry for each user. */
const USER_SUMS = [
  // The two parts of B_kk, and ‖F e_k‖².
  "real",
  "imaginary",
  "power",
  // The mean |entry|² of the user's channel, and of the unit noise in its estimate.
  "channel",
  "noise",
  // The real part of B_kk over that of the estimate, (ÂᵀF)_kk.
  "estimateGain",
  // Under the receiver's weight: B_kk, and what the linear impairments leave of it.
  "idealReal",
  "idealImaginary",
  "impairedReal",
  "impairedImaginary",
  // The mean of |D_n,kk|² over a frame's samples, for the part D_n of B that a short prefix loses.
  "lostSquare",
] as const;

/** Where each sum starts. */
export interface BinLayout extends Readonly<Record<typeof USER_SUMS[number], number>> {
  /** The number of matrices. */
  readonly count: number;
  /** At k·K + j: |B_kj|² and, where asked for, the power that arrives behind the linear impairments. */
  readonly squares: number;
  readonly impairedSquares: number;
  /** Where asked for: |B_kj|² in single bins, with axes [estimate, bin, k, j]. */
  readonly binSquares: number;
  /** The most bins that are kept of an estimate. */
  readonly keptBins: number;
  readonly width: number;
}

/** A record keeps about this many entries of single bins, so that it stays cheap to send. */
const KEPT_ENTRIES = 2 ** 18;

export function binLayout(
  ensemble: Ensemble,
  { keepsBins, isImpaired }: { keepsBins?: boolean; isImpaired?: boolean },
): BinLayout {
  const { users } = ensemble.model;
  const ofUsers = Object.fromEntries(USER_SUMS.map((name, at) => [name, at * users]));
  const count = USER_SUMS.length * users;
  const squares = count + 1;
  const impairedSquares = squares + users ** 2;
  const binSquares = impairedSquares + (isImpaired ? users ** 2 : 0);
  const { binCount, thinning } = binPlan(ensemble, { keepsFramesApart: true });
  const keptBins = keepsBins
    ? Math.ceil(Math.min(binCount / thinning, KEPT_ENTRIES / users ** 2))
    : 0;
  const width = binSquares + estimatesOf(ensemble) * keptBins * users ** 2;
  return { ...ofUsers, count, squares, impairedSquares, binSquares, keptBins, width } as BinLayout;
}

/** Each draw of an estimate's noise is used with both signs, unless the estimator itself runs. */
function estimatesOf({ drawsBinNoise }: Ensemble): number {
  return drawsBinNoise ? 2 : 1;
}

/** The single bins of a record: a view with axes [bin, k, j] for each estimate that it has. */
export function binSquaresOf(record: Float64Array, ensemble: Ensemble): Float64Array[] {
  const { users } = ensemble.model;
  const { count, binSquares, keptBins } = binLayout(ensemble, { keepsBins: true });
  const estimates = estimatesOf(ensemble);
  const bins = Math.min(keptBins, record[count] / estimates);
  return indices(bins && estimates).map((estimate) => {
    const start = binSquares + estimate * keptBins * users ** 2;
    return record.subarray(start, start + bins * users ** 2);
  });
}
