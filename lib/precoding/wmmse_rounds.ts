// Candidates for the weighted-MMSE precoder: their sum rates, and the rounds that raise them.
import { Doubles, withScratch } from "../kernels/workspace.ts";
import { holding } from "../numeric/column_products.ts";
import { type ComplexArray, readEntries } from "../numeric/complex_array.ts";
import { indices } from "../numeric/lists.ts";

/** Some bins, for H = P^-½·Aᵀ. */
export interface SumRateProblem {
  /** G = HHᴴ, with axes [bin, user, user]. */
  readonly g: ComplexArray;
  /** Each user's noise for a unit of transmit power. */
  readonly noise: readonly number[];
}

/** A precoder F = HᴴY in one bin. */
export interface Candidate {
  /** The doubles of Y. */
  readonly y: Float64Array;
  /** The sum rate in nats, the transmit power, and each user's SINR. */
  readonly rate: number;
  readonly power: number;
  readonly sinrs: Float64Array;
}

/** From a Y for each bin, the best that each meets in some rounds. kernels/assembly/wmmse.ts has those. */
export function climb(
  { g, noise }: SumRateProblem,
  starts: readonly Float64Array[],
  rounds: number,
): Candidate[] {
  const [bins, users] = g.shape;
  const size = 2 * users ** 2;
  const width = users + 2;
  return withScratch((workspace) => {
    const grams = new Doubles(workspace, bins * size).write(readEntries(g));
    const weights = new Doubles(workspace, bins * size);
    const noises = new Doubles(workspace, users).write(noise);
    const results = new Doubles(workspace, bins * width);
    const scratch = workspace.reserve(workspace.kernels.climbScratchBytes(users));
    starts.forEach((y, bin) => weights.view().set(y, bin * size));
    workspace.kernels.climbBins(
      grams.address,
      weights.address,
      noises.address,
      users,
      bins,
      rounds,
      results.address,
      scratch,
    );
    const ends = rounds > 0 ? split(new Float64Array(weights.view()), bins) : starts;
    return split(results.view().slice(), bins).map((result, bin) => (
      { y: ends[bin], rate: result[0] || 0, power: result[1], sinrs: result.subarray(2) }
    ));
  });
}

/** In each bin, the first candidate whose sum rate is the largest but for rounding. */
export function bestInEachBin(...lists: (readonly Candidate[])[]): Candidate[] {
  return lists[0].map((_, bin) => {
    const most = Math.max(...lists.map((list) => list[bin].rate));
    return lists.find((list) => list[bin].rate >= most * (1 - 1e-12))![bin];
  });
}

/** Views of so many equal parts. */
export function split(data: Float64Array, parts: number): Float64Array[] {
  const size = data.length / parts;
  return indices(parts).map((part) => data.subarray(part * size, (part + 1) * size));
}

/** Each bin's Y at a transmit power of 1, with axes [bin, user, user]. */
export function atUnitPower(candidates: readonly Candidate[]): ComplexArray {
  const users = candidates[0].sinrs.length;
  const data = new Float64Array(2 * candidates.length * users ** 2);
  candidates.forEach(({ y, power }, bin) => {
    const scale = power && power ** -0.5;
    for (let at = 0; at < y.length; at++) data[bin * y.length + at] = scale * y[at];
  });
  return holding([candidates.length, users, users], data);
}

/** A copy of one bin's Y, with each column times its factor. */
export function scaleColumns(y: Float64Array, factors: ArrayLike<number>): Float64Array {
  const scaled = new Float64Array(y.length);
  for (let at = 0; at < y.length;) {
    for (let k = 0; k < factors.length; k++, at += 2) {
      scaled[at] = factors[k] * y[at];
      scaled[at + 1] = factors[k] * y[at + 1];
    }
  }
  return scaled;
}
