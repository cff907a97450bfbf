// What the scale factors' uncertainty adds to an interval.
import { type Interval, studentQuantile } from "../numeric/intervals.ts";
import { fastNormalTail, normalTailInverse } from "../numeric/special_functions.ts";
import { type Readings, realizationsOf } from "./meter.ts";

/**
 * How much further a set's log error power may lie above its estimate than below it, since bad
 * channels are rarer and worse than good ones. It is the Cornish–Fisher term of Student's quantile.
 * A few realizations hide their own skewness, so that is taken from their relative deviation, by the rule that
 * holds on Rayleigh sets.
 */
export function skewAllowance(
  { factorError, setup }: Readings,
): number {
  const realizations = realizationsOf(setup).independent;
  if (!factorError || !realizations) return 0;
  const error = Math.sqrt(factorError.variance), root = Math.sqrt(realizations);
  const skewness = Math.min(3, 12 * error * root);
  return error * skewness * (2 * studentQuantile(factorError.freedom) ** 2 + 1) / (6 * root);
}

/** The least and the most by which the true SINR may differ from the measured one, as factors. */
export function factorRange(readings: Readings): Interval {
  const { factorError } = readings;
  if (!factorError?.variance) return { low: 1, high: 1 };
  const high = Math.exp(studentQuantile(factorError.freedom) * Math.sqrt(factorError.variance));
  return { low: Math.exp(-skewAllowance(readings)) / high, high };
}

/**
 * Uncertain factors move the SINR, and the rate with it. `rateAt` gives the rate at a SINR that is
 * higher by some factor; by default it falls as Q(√SINR), which is the steepest for uncoded symbols.
 */
export function widenRate(
  interval: Interval,
  rate: number,
  readings: Readings,
  rateAt: (factor: number) => number = (factor) =>
    rate < 0.5 ? fastNormalTail(normalTailInverse(rate) * Math.sqrt(factor)) : rate,
): Interval {
  if (!readings.factorError?.variance || rate === 0) return interval;
  const factors = factorRange(readings);
  const centre = rateAt(1);
  // The two sources of error are independent, and add in squares on a logarithmic scale.
  const reach = (end: number, moved: number): number =>
    Math.hypot(Math.log(end / rate), centre > 0 ? Math.log(moved / centre) : 0);
  return {
    low: rate * Math.exp(-reach(interval.low, rateAt(factors.high))),
    high: Math.min(1, rate * Math.exp(reach(interval.high, rateAt(factors.low)))),
  };
}
