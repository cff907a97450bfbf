// What the frames' SINRs say of the frames that a run has not drawn.
import { gammaQuantile, varianceLimitFactor } from "../numeric/intervals.ts";
import { indices, sum } from "../numeric/lists.ts";
import { factorRange } from "./factor_intervals.ts";
import { type Readings, realizationsOf } from "./meter.ts";
import { measuredFramesOfUser } from "./user_totals.ts";

/** A run of n draws may well miss the worst 4.8/n of all: Wilson's bound for no events. */
const MISSED_DRAWS = 4.8;
/** The tail is summed in this many steps, each holding 1/e of the chance of the one before. */
const TAIL_STEPS = 24;
/** A Nakagami m past this is as good as no fading. */
const MOST_DIVERSITY = 1e4;

/** See `independentTrials`. tests/validation/bler_coverage.ts shows that it is enough. */
const UNSEEN_FRAMES = 0.25;

/** The frames in which a user got any power, summed over the users. */
function servedFrames({ setup, frames, sums: { userFrames } }: Readings): number {
  return userFrames ? sum(userFrames) : setup.users * frames;
}

/** The same, less the bins in which a user was sent nothing. */
export function measuredFrames(readings: Readings): number {
  return servedFrames(readings) - sum(readings.sums.userUnsentShare ?? []);
}

/** How many different channels the frames met. A set of one speaks for that channel alone. */
export function channelDraws({ frames, setup }: Readings): number {
  return realizationsOf(setup).metBy(frames);
}

/**
 * The relative variance of a frame's error power, less what measuring it on few symbols adds. It is
 * an upper confidence limit, as a short run may have met only mild frames.
 */
export function fadingVariance(readings: Readings): number {
  const { setup, frames, moments: { errorPower } } = readings;
  if (frames < 2) return Infinity;
  const ofMeasuring = frames / (measuredFrames(readings) * setup.symbols);
  const measured = errorPower.relativeDeviation ** 2 || 0;
  const ofFrames = Math.max(0, measured * varianceLimitFactor(frames - 1) - ofMeasuring);
  const ofChannels = (measured - ofMeasuring) * varianceLimitFactor(channelDraws(readings) - 1);
  return Math.max(ofFrames, ofChannels);
}

/** The same for one user. Users that fade apart hide each other's fades in their mean. */
export function userFadingVariance(readings: Readings): number {
  return fadingVariance(readings) * servedFrames(readings) / readings.frames;
}

/** The share of all frames that may be worse than any that the run has met. */
export function unseenShare(readings: Readings): number {
  return Math.min(0.5, MISSED_DRAWS / channelDraws(readings));
}

/**
 * The mean error rate within that share, given the rate at a SINR. Each user's SINR is taken to
 * fade as in Nakagami's law, fitted to the error powers, and at worst as in Rayleigh's.
 */
export function unseenRate(
  readings: Readings,
  rateAt: (sinr: number) => number,
  users: readonly number[] = indices(readings.setup.users),
): number {
  // The variance of 1/SINR is 1/(m − 2). One branch less is assumed, as a sample hides deep fades.
  const diversity = Math.min(MOST_DIVERSITY, 1 + 1 / userFadingVariance(readings));
  const share = unseenShare(readings);
  const lowestFactor = factorRange(readings).low;
  const fades = indices(TAIL_STEPS).map((step) => ({
    weight: Math.exp(-step) - Math.exp(-step - 1),
    gain: lowestFactor * gammaQuantile(share * Math.exp(-step - 0.5), diversity) / diversity,
  }));
  const servedOf = (user: number): number => measuredFramesOfUser(readings, user);
  const errors = users.filter(servedOf).map((user) => {
    const sinr = servedOf(user) / readings.sums.userErrorPower[user];
    return servedOf(user) * sum(fades.map(({ weight, gain }) => weight * rateAt(sinr * gain)));
  });
  return sum(errors) / sum(users.map(servedOf));
}

/**
 * How many independent trials would say as much as these, whose events may come together in a frame.
 * `squares` sums the squared deviations of each frame's count. A few events cannot show such clusters,
 * so the spread is taken as if part of one more frame had them too, in clusters of this size.
 */
export function independentTrials(
  readings: Readings,
  { rate, trials, squares }: Record<"rate" | "trials" | "squares", number>,
  cluster: number,
): number {
  const unseen = UNSEEN_FRAMES * trials / channelDraws(readings);
  const inflation = (squares + unseen * cluster) / (trials * rate * (1 - rate) + unseen);
  return trials / Math.max(1, inflation);
}
