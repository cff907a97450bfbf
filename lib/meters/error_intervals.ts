// How far the true error power may lie from the measured one, for all users together or for one.
import { knowledgeOf } from "../link/receivers/knowledge.ts";
import { combineErrors, type Interval, studentQuantile } from "../numeric/intervals.ts";
import type { Moments } from "../numeric/moments.ts";
import { skewAllowance } from "./factor_intervals.ts";
import { type Readings, realizationsOf } from "./meter.ts";

/**
 * The standard error of the logarithm of a mean error power: that of the frames and of the factors.
 * `errors` has each frame's error power, or a multiple of it, as a mean over so many `users`.
 */
export function logError(
  { setup, frames, factorError }: Readings,
  errors: Moments,
  users: number = setup.users,
): { error: number; freedom: number } {
  // Whole rounds of a set meet every realization alike, so their spread is not chance a second time.
  const realizations = realizationsOf(setup);
  const isEven = realizations.areEvenlyMetBy(frames);
  const counted = isEven ? factorError?.betweenRealizations ?? 0 : 0;
  const variance = Math.max(0, errors.relativeDeviation ** 2 - counted);
  // The factors' error covers only what the statistics of B show. Behind a receiver that follows
  // the fading, or a short prefix, all but the noise of the symbols may come with the realization.
  const isUncovered = knowledgeOf(setup.scenario).followsFading ||
    setup.scenario.cyclicPrefix < setup.span;
  const measured = Math.ceil(errors.count);
  const draws = isUncovered ? realizations.metBy(measured) : measured;
  const ofSymbols = Math.min(variance, 1 / (users * setup.symbols));
  const ofFrames = {
    variance: ofSymbols / measured + (variance - ofSymbols) / draws,
    freedom: draws - 1,
  };
  return combineErrors(factorError ? [ofFrames, factorError] : [ofFrames]);
}

/** Student's interval for that logarithm, as factors on the mean. It needs two frames. */
export function errorRange(
  readings: Readings,
  errors: Moments,
  users?: number,
): Interval | undefined {
  if (errors.count < 2) return undefined;
  const { error, freedom } = logError(readings, errors, users);
  const factor = Math.exp(studentQuantile(freedom) * error);
  return { low: 1 / factor, high: factor * Math.exp(skewAllowance(readings)) };
}

/**
 * The readings as they hold for one user. An error in the factors also moves power between the users,
 * which the pooled error power does not show, so one user's variance is taken to be K times as large.
 */
export function asOneUser(readings: Readings): Readings {
  const { factorError, setup } = readings;
  if (!factorError) return readings;
  return {
    ...readings,
    factorError: { ...factorError, variance: setup.users * factorError.variance },
  };
}
