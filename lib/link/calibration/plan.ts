// Which bins of which frames calibration samples.
import { sum } from "../../numeric/lists.ts";
import type { Ensemble } from "../estimation/ensemble.ts";
import { divisorFrom } from "../matrices/decimated_bins.ts";

const LEAST_DRAWS = 32;
const LEAST_MATRICES = 2 ** 10;
const MOST_DRAWS = 2 ** 14;
const MOST_MATRICES = 2 ** 16;
/** A point that converges slowly stops after drawing this many taps, which bounds the time. */
const MOST_TAPS = 2 ** 29;
/** A channel set is averaged over every bin of every realization, up to this many matrices. */
const SET_MATRICES = 2 ** 14;
const MOST_BINS = 64;
/** With more alike users than this, fewer matrices give as many columns. */
const POOLED_COLUMNS = 16;

/** A draw is some evenly spaced bins of one frame's channel. */
export interface SamplingPlan {
  /** The transform's N, and how many evenly spaced bins of it are evaluated. */
  readonly length: number;
  readonly binCount: number;
  /** Only every so many of them are used, where N has no small divisor. */
  readonly thinning: number;
  /** Draws for each frame. */
  readonly visits: number;
  /** A point stops between these two counts of draws. */
  readonly leastDraws: number;
  readonly mostDraws: number;
}

export function samplingPlan(
  { model, frameLength, band, isEstimated, usersAreAlike, needsWholeBand }: Ensemble,
): SamplingPlan {
  const { antennas, users, taps, profile, realizations } = model;
  const matrices = LEAST_MATRICES * (usersAreAlike ? Math.min(1, POOLED_COLUMNS / users) : 1);
  // A channel fades independently in about as many bins as it has strong taps, and the noise of an
  // estimate is drawn anew in each.
  const strongTaps = sum(profile) ** 2 / sum(profile.map((power) => power ** 2));
  const isFlat = taps === 1 && !needsWholeBand;
  const wanted = needsWholeBand
    ? band.length
    : isFlat && !isEstimated
    ? 1
    : realizations
    ? Math.max(4, Math.ceil(SET_MATRICES / realizations))
    : Math.ceil(Math.min(matrices / LEAST_DRAWS, isEstimated ? Infinity : 2 * strongTaps));

  const length = isFlat ? Math.min(wanted, MOST_BINS) : frameLength;
  const usedShare = isFlat ? 1 : band.usedShare;
  const binCount = needsWholeBand
    ? length
    : divisorFrom(Math.min(wanted / usedShare, MOST_BINS), length);
  const thinning = Math.max(1, Math.floor(binCount * usedShare / wanted));
  const bins = binCount * usedShare / thinning;
  const visits = realizations ? Math.min(length / binCount, Math.ceil(wanted / bins)) : 1;
  const spacing = { length, binCount, thinning, visits };
  if (realizations) {
    const round = realizations * visits;
    // An estimate's noise, and what Clarke's ageing adds, are drawn anew in each round.
    const isRandom = isEstimated || model.settings.ageingDelay !== undefined;
    const draws = round * (isRandom ? Math.ceil(SET_MATRICES / (round * bins)) : 1);
    return { ...spacing, leastDraws: draws, mostDraws: draws };
  }
  const affordable = Math.min(
    MOST_DRAWS,
    MOST_MATRICES / bins,
    MOST_TAPS / (antennas * users * taps),
  );
  const leastDraws = Math.max(LEAST_DRAWS, Math.floor(matrices / bins));
  const mostDraws = Math.max(4 * LEAST_DRAWS, leastDraws, affordable);
  return { ...spacing, leastDraws, mostDraws };
}
