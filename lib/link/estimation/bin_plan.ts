// Which bins of which frames make up a sample of the ensemble.
import { sum } from "../../numeric/lists.ts";
import type { Ensemble } from "./ensemble.ts";
import { divisorFrom } from "../matrices/decimated_bins.ts";

/** With about this many matrices in a draw, drawing the channel no longer takes most of its time. */
const DRAW_MATRICES = 32;
/** With more alike users than this, fewer matrices give as many columns. */
const POOLED_COLUMNS = 16;
/** A channel set is averaged over all its bins, up to this many matrices. They leave under 1 %. */
const SET_MATRICES = 2 ** 14;
/** More bins than this would not stay in the cache. */
const MOST_BINS = 64;

/** A draw is some evenly spaced bins of one frame's channel, or several frames of a flat channel. */
export interface BinPlan {
  /** The transform's N, and how many evenly spaced bins of it are evaluated. */
  readonly length: number;
  readonly binCount: number;
  /** Only every so many of them are used, where N has no small divisor. */
  readonly thinning: number;
  /** Draws for each frame, and frames for each draw. One of them is 1. */
  readonly visits: number;
  readonly frames: number;
  /** For a channel set: the draws that go through it once, and how often that is done at least. */
  readonly passes?: { readonly draws: number; readonly least: number };
}

export interface BinNeeds {
  /** Whether all the bins of a draw must be of one frame. */
  readonly keepsFramesApart?: boolean;
  /** Whether the linear impairments are sampled, which are drawn anew in each pass. */
  readonly isImpaired?: boolean;
}

export function binPlan(ensemble: Ensemble, needs: BinNeeds = {}): BinPlan {
  const { model, frameLength, band, isEstimated, usersAreAlike, needsWholeBand } = ensemble;
  const { users, taps, profile } = model;
  const { count } = ensemble.realizations;
  const isFlat = taps === 1 && !needsWholeBand;
  const matrices = DRAW_MATRICES * (usersAreAlike ? Math.min(1, POOLED_COLUMNS / users) : 1);
  // A channel fades independently in about as many bins as it has strong taps, and the noise of an
  // estimate is drawn anew in each.
  const strongTaps = sum(profile) ** 2 / sum(profile.map((power) => power ** 2));
  const frames = isFlat && !isEstimated && !count && !needs.keepsFramesApart
    ? Math.ceil(matrices)
    : 1;
  const wantedBins = (): number => {
    if (needsWholeBand) return band.length;
    if (isFlat && !ensemble.drawsBinNoise) return frames;
    if (count) return Math.max(4, Math.ceil(SET_MATRICES / count));
    return Math.ceil(Math.min(matrices, ensemble.drawsBinNoise ? Infinity : 2 * strongTaps));
  };
  const wanted = wantedBins();

  const length = isFlat ? Math.min(wanted, MOST_BINS) : frameLength;
  const usedShare = isFlat ? 1 : band.usedShare;
  const binCount = needsWholeBand
    ? length
    : divisorFrom(Math.min(wanted / usedShare, MOST_BINS), length);
  const thinning = Math.max(1, Math.floor(binCount * usedShare / wanted));
  if (!count) return { length, binCount, thinning, visits: 1, frames };

  const bins = binCount * usedShare / thinning;
  const visits = Math.min(length / binCount, Math.ceil(wanted / bins));
  const draws = count * visits;
  const isRandom = isEstimated || needs.isImpaired || ensemble.hasAntennaGains ||
    model.settings.ageingDelay !== undefined;
  const least = isRandom ? Math.ceil(SET_MATRICES / (draws * bins)) : 1;
  return { length, binCount, thinning, visits, frames, passes: { draws, least } };
}
