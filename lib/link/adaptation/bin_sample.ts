// Some evenly spread bins that stand for a whole frame, and the test of whether they do.
import type { GainResult } from "../../kernels/gain_solver.ts";
import { indices } from "../../numeric/lists.ts";

/** W is a polynomial of L taps, so this many bins for each tap give the mean of a smooth function of it. */
const BINS_PER_TAP = 3;
const LEAST_BINS = 64;

/** Beside a null between two of these bins, the noise enhancement changes by a factor of 4 or more. */
const STEEPEST_STEP = 3;

/**
 * Undefined where a sample would save too little. Its size is prime, so that it meets every phase
 * of any two taps.
 */
export function sampleOfBins(bins: readonly number[], taps: number): number[] | undefined {
  let count = Math.max(LEAST_BINS, BINS_PER_TAP * taps);
  while (!isPrime(count)) count++;
  if (2 * count > bins.length) return undefined;
  return indices(count).map((at) => bins[Math.floor(at * bins.length / count)]);
}

function isPrime(count: number): boolean {
  return indices(Math.floor(Math.sqrt(count)) - 1).every((at) => count % (at + 2) !== 0);
}

/** Whether each user's noise enhancement ‖F e_k‖²/|B_kk|² is too smooth to hide a peak. */
export function isSmooth({ own, powers }: GainResult): boolean {
  for (let k = 0; k < own.count; k++) {
    const gains = own.view(k);
    const columnPowers = powers.view(k);
    const enhancementAt = (n: number): number =>
      columnPowers[2 * n + 1] / (gains[2 * n] ** 2 + gains[2 * n + 1] ** 2);
    let before = enhancementAt(own.length - 1);
    for (let n = 0; n < own.length; n++) {
      const here = enhancementAt(n);
      if (here > STEEPEST_STEP * before || before > STEEPEST_STEP * here) return false;
      before = here;
    }
  }
  return true;
}
