// Each user's scale and SINR from its totals, and how far they miss what calibration promised.
import type { LinkDescription } from "../link/options.ts";
import { toDb } from "../numeric/decibels.ts";
import { studentQuantile } from "../numeric/intervals.ts";
import { indices, sum } from "../numeric/lists.ts";
import { Moments } from "../numeric/moments.ts";
import type { Readings } from "./meter.ts";

const SCALE_TOLERANCE = 0.02;
const SPREAD_TOLERANCE_DB = 0.3;
/** With fewer frames, one user's variance is too uncertain to judge it by. */
const LEAST_USER_FRAMES = 8;

export function mayLeaveUsersOut({ power, scaling }: LinkDescription): boolean {
  return power === "max-sum-rate" || scaling === "frame";
}

/** The frames in which a user got any power. */
export function framesOfUser({ frames, sums }: Readings, user: number): number {
  return sums.userFrames?.[user] ?? frames;
}

/** The same, less the bins in which it was sent nothing. SINRs and error rates are means over these. */
export function measuredFramesOfUser(readings: Readings, user: number): number {
  return framesOfUser(readings, user) - (readings.sums.userUnsentShare?.[user] ?? 0);
}

/** Chance explains about four standard errors, or up to eight where few frames leave them uncertain. */
function chanceFactor(frames: number): number {
  return Math.min(2 * studentQuantile(frames - 1), 8);
}

/** How far a mean lies from 1, beyond the tolerance and what chance explains. */
export function excessOverOne({ count, mean, standardError }: Moments): number {
  const miss = Math.abs(mean - 1) - SCALE_TOLERANCE;
  if (miss <= 0) return miss;
  return miss - (count > 1 ? chanceFactor(count) * standardError : 1);
}

/** The moments over the frames of each user that has enough of them. */
function userMoments(
  readings: Readings,
  totals?: readonly number[],
  squares?: readonly number[],
): { user: number; moments: Moments }[] {
  if (!totals || !squares || readings.earlierFrames > 0) return [];
  return indices(readings.setup.users).flatMap((user) => {
    const count = measuredFramesOfUser(readings, user);
    if (count < LEAST_USER_FRAMES) return [];
    return [{ user, moments: Moments.ofSums(count, totals[user], squares[user]) }];
  });
}

/** The scale of all users together if that is off, and else that of the user who is most off. */
export function worstScale(readings: Readings): { excess: number; scale: number; user?: number } {
  const { moments: { symbolScale }, sums } = readings;
  const pooled = { excess: excessOverOne(symbolScale), scale: symbolScale.mean };
  if (pooled.excess > 0) return pooled;
  return userMoments(readings, sums.userSymbolScale, sums.userScaleSquares)
    .map(({ user, moments }) => ({ excess: excessOverOne(moments), scale: moments.mean, user }))
    .reduce((worst, one) => one.excess > worst.excess ? one : worst, pooled);
}

/** How far the users' SINRs lie apart, and how much of that neither tolerance nor chance explains. */
export function worstSpread(readings: Readings): { spreadDb: number; excessDb: number } {
  const { sums } = readings;
  const errors = userMoments(readings, sums.userErrorPower, sums.userErrorSquares)
    .map(({ moments }) => moments);
  if (errors.length < 2) return { spreadDb: 0, excessDb: 0 };
  const chance = chanceFactor(errors[0].count);
  const means = errors.map(({ mean }) => mean);
  const highest = Math.max(...errors.map((one) => one.mean - chance * one.standardError), 0);
  const lowest = Math.min(...errors.map((one) => one.mean + chance * one.standardError));
  return {
    spreadDb: toDb(Math.max(...means) / Math.min(...means)),
    excessDb: toDb(highest / lowest) - SPREAD_TOLERANCE_DB,
  };
}

/** The moments of a user's error power. Frames from a checkpoint of version 1 or 2 leave none. */
export function userErrors(readings: Readings, user: number): Moments {
  const { userErrorPower, userErrorSquares } = readings.sums;
  const count = readings.earlierFrames > 0 ? 0 : measuredFramesOfUser(readings, user);
  return count > 0
    ? Moments.ofSums(count, userErrorPower[user], userErrorSquares[user])
    : new Moments();
}

/** 1/mean |ŝ − s|², or 0 for a user that never gets any power. */
export function userSinr(readings: Readings, user: number): number {
  const served = measuredFramesOfUser(readings, user);
  return served && served / readings.sums.userErrorPower[user];
}

/** The pooled SINR, were each user's measured scale s taken out: its error e becomes (e − (1 − s)²)/s². */
export function unbiasedSinr(readings: Readings): number {
  const { userErrorPower, userSymbolScale } = readings.sums;
  const served = userErrorPower.map((_, user) => measuredFramesOfUser(readings, user));
  const errors = served.map((frames, user) => {
    const scale = userSymbolScale[user] / frames;
    return frames && (userErrorPower[user] - frames * (1 - scale) ** 2) / scale ** 2;
  });
  return sum(served) / sum(errors);
}
