// The 95 % intervals of the sum rate and of each user's rate. Each has two independent parts:
// the level of the error power, and the rates that the receivers expect from frame to frame.
import { type Interval, studentQuantile } from "../numeric/intervals.ts";
import { sum } from "../numeric/lists.ts";
import { Moments } from "../numeric/moments.ts";
import { asOneUser, errorRange } from "./error_intervals.ts";
import { factorRange } from "./factor_intervals.ts";
import type { Readings } from "./meter.ts";
import { type SteadyRate, steadyRate, steadyRates, sumRate, totalRate } from "./rate.ts";
import { channelDraws } from "./unseen_frames.ts";
import { framesOfUser, userErrors } from "./user_totals.ts";

/** In nats for each symbol. Some checkpoints of version 3 or earlier lack what it needs. */
export function sumRateInterval(readings: Readings): Interval | undefined {
  const { setup, frames, predatesVersion4, moments } = readings;
  const { sumRate: ofFrames, mismatch, expectedSumRate, errorOverExpected, errorPower } = moments;
  if (frames < 2) return undefined;
  const rate = sumRate(readings);
  if (ofFrames) {
    if (ofFrames.count < frames) return undefined;
    // By concavity, the sum follows the level most closely where all users have one rate.
    const alike = { sinr: Math.expm1(rate / setup.users), share: setup.users };
    const mismatchVariance = mismatch ? varianceOfLoss(mismatch, setup.users) : 0;
    const variance = Math.LN2 ** 2 * ofFrames.variance + mismatchVariance;
    return intervalOf(readings, [alike], errorRangeOfFactors(readings), variance);
  }
  if (expectedSumRate && predatesVersion4) return undefined;
  const rates = steadyRates(readings);
  const range = errorRange(readings, predatesVersion4 ? errorPower : errorOverExpected!)!;
  const variance = expectedSumRate
    ? slopeOf(rates, expectedSumRate.mean) ** 2 * expectedSumRate.variance
    : 0;
  return intervalOf(readings, rates, range, variance);
}

/** The same for one user. */
export function userRateInterval(readings: Readings, user: number): Interval | undefined {
  const { frames, predatesVersion4, moments, sums } = readings;
  const own = asOneUser(readings);
  const rate = steadyRate(readings, user);
  if (frames < 2) return undefined;
  if (!sums.userExpectedRate) {
    // Its power is the same in every frame.
    if (rate.share === 0) return { low: 0, high: 0 };
    const range = errorRange(own, userErrors(readings, user), 1);
    return range && intervalOf(readings, [rate], range, 0);
  }
  if (predatesVersion4 || rate.share === 0) return undefined;
  const expected = Moments.ofSums(
    frames,
    sums.userExpectedRate[user],
    sums.userExpectedRateSquares![user],
  );
  if (moments.sumRate) {
    const { userMismatch, userMismatchSquares } = sums;
    const mismatch = userMismatch &&
      Moments.ofSums(frames, userMismatch[user], userMismatchSquares![user]);
    const variance = expected.variance + (mismatch ? varianceOfLoss(mismatch, 1) : 0);
    return intervalOf(readings, [rate], errorRangeOfFactors(own), variance);
  }
  const ratios = Moments.ofSums(
    framesOfUser(readings, user),
    sums.userErrorOverExpected![user],
    sums.userErrorOverExpectedSquares![user],
  );
  const range = errorRange(own, ratios, 1);
  return range &&
    intervalOf(readings, [rate], range, slopeOf([rate], expected.mean) ** 2 * expected.variance);
}

/** `range` is that of the level, and `variance` that of one frame's expected rate. */
function intervalOf(
  readings: Readings,
  rates: readonly SteadyRate[],
  range: Interval,
  variance: number,
): Interval {
  const rate = totalRate(rates);
  const draws = channelDraws(readings);
  const margin = variance && studentQuantile(draws - 1) * Math.sqrt(variance / draws);
  // Rates near zero have their long tail upward, as a logarithm's interval would.
  const upward = margin && margin * (1 + Math.min(1, margin / rate) / 2);
  return {
    low: Math.max(0, rate - Math.hypot(rate - totalRate(rates, range.high), margin)),
    high: rate + Math.hypot(totalRate(rates, range.low) - rate, upward),
  };
}

/** Where the rates come from gains alone, only the factors leave their level uncertain. */
function errorRangeOfFactors(readings: Readings): Interval {
  const { low, high } = factorRange(readings);
  return { low: 1 / high, high: 1 / low };
}

/** The variance of Σ ln(1 + m) in one frame, from the sum of so many users' mismatches m. */
function varianceOfLoss(mismatch: Moments, users: number): number {
  return mismatch.variance / Math.max(Number.EPSILON, 1 + mismatch.mean / users) ** 2;
}

/** How the rate follows the `expected` one, where the measured errors are at another level. */
function slopeOf(rates: readonly SteadyRate[], expected: number): number {
  const shares = sum(rates.map(({ share }) => share));
  // The derivative of ln(1 + c·(eˣ − 1)) in x is the ratio of the two values of SINR/(1 + SINR).
  return Math.expm1(-totalRate(rates) / shares) / Math.expm1(-expected / shares);
}
