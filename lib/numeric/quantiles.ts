// Quantiles of samples, and their intervals where the samples come in groups.
import { type Interval, NORMAL_QUANTILE, studentQuantile } from "./intervals.ts";
import { Moments } from "./moments.ts";

/** Linear between the two nearest of the `sorted` values, as NumPy's default is. */
export function quantile(sorted: ArrayLike<number>, probability: number): number {
  const rank = probability * (sorted.length - 1);
  const below = sorted[Math.floor(rank)];
  return below + (rank % 1) * (sorted[Math.ceil(rank)] - below);
}

/**
 * The 95 % interval of a quantile of independent groups of equal size, by Woodruff's method: the groups
 * give the error of the share that lies under the quantile, and the pooled values turn the ends of that
 * share into values. It is for a low quantile: a low end under all the values is −∞, and the high
 * end is at most the largest.
 */
export function groupedQuantileInterval(
  groups: readonly (readonly number[])[],
  probability: number,
): Interval {
  const sorted = Float64Array.from(groups.flat()).sort();
  const estimate = quantile(sorted, probability);
  const shares = new Moments();
  for (const group of groups) {
    shares.add(group.filter((value) => value <= estimate).length / group.length);
  }
  const variance = probability * (1 - probability);
  // A few groups may agree by chance, so the error is at least that of independent values.
  const margin = Math.max(
    studentQuantile(groups.length - 1) * shares.standardError,
    NORMAL_QUANTILE * Math.sqrt(variance / sorted.length),
  );
  // A small share errs further upward than downward, as in Wilson's interval.
  const skew = margin ** 2 / (2 * variance);
  // The value of rank r, from 0, has about (r + 1)/(n + 1) of the law under it.
  const rankOf = (share: number): number => share * (sorted.length + 1) - 1;
  return {
    low: Math.min(estimate, sorted[Math.floor(rankOf(probability - margin))] ?? -Infinity),
    high: Math.max(
      estimate,
      sorted[Math.ceil(rankOf(probability + margin + skew))] ?? sorted.at(-1)!,
    ),
  };
}

const TAILS = [0.0001, 0.0003, 0.001, 0.003];
const PROBABILITIES = [
  ...TAILS,
  ...Array.from({ length: 99 }, (_, at) => (at + 1) / 100),
  ...TAILS.map((tail) => 1 - tail).reverse(),
];

/** The probabilities of a table of quantiles, as far into the tails as so many samples reach. */
export function tabulatedProbabilities(samples: number): number[] {
  return PROBABILITIES.filter((share) => Math.min(share, 1 - share) >= 0.999 / samples);
}
