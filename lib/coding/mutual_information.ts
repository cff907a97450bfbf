// The information that the bits of Gray-coded QAM carry in Gaussian noise, each decided by itself.
// This is the capacity of bit-interleaved coded modulation, in bits for each symbol.
import { fromDb } from "../numeric/decibels.ts";
import { indices } from "../numeric/lists.ts";
import { oncePerKey } from "../numeric/once.ts";
import { constellation, grayCode, type Modulation } from "../theory/constellation.ts";

/** The SINRs of the table. Past its top every constellation is saturated. */
const GRID = { firstDb: -40, stepDb: 0.5, count: 161 };
/** The noise is integrated by the trapezoid rule, over so many deviations. */
const NOISE = { reach: 6, step: 0.25 };

export const informationCurve: (modulation: Modulation) => InformationCurve = oncePerKey((
  modulation,
) => new InformationCurve(modulation));

class InformationCurve {
  readonly #bits: Float64Array;

  constructor(modulation: Modulation) {
    this.#bits = Float64Array.from(
      indices(GRID.count),
      (at) => 2 * bitsOfAxis(modulation, fromDb(GRID.firstDb + at * GRID.stepDb)),
    );
  }

  /** Under the table it is 0. */
  bitsAt(sinrDb: number): number {
    const place = (sinrDb - GRID.firstDb) / GRID.stepDb;
    if (!(place >= 0)) return 0;
    if (place >= GRID.count - 1) return this.#bits[GRID.count - 1];
    const below = Math.floor(place);
    return this.#bits[below] + (place - below) * (this.#bits[below + 1] - this.#bits[below]);
  }

  /** The reverse, for fewer bits than the constellation has. */
  sinrDbFor(bits: number): number {
    const above = this.#bits.findIndex((value) => value >= bits);
    const share = (this.#bits[above] - bits) / (this.#bits[above] - this.#bits[above - 1]);
    return GRID.firstDb + (above - share) * GRID.stepDb;
  }
}

/** Σ over an axis's bits of 1 − E log₂(p(y)/p(y, the bit that was sent)). */
function bitsOfAxis(modulation: Modulation, sinr: number): number {
  const { levels, spacing, bitsPerSymbol } = constellation(modulation);
  const distance = spacing * Math.sqrt(2 * sinr);
  const likelihoods = new Float64Array(levels);
  let lost = 0;
  // The upper half of the levels mirrors the lower.
  for (let sent = 0; sent < levels / 2; sent++) {
    for (let noise = -NOISE.reach; noise <= NOISE.reach; noise += NOISE.step) {
      let all = 0;
      for (let level = 0; level < levels; level++) {
        likelihoods[level] = Math.exp(-0.5 * (noise + (sent - level) * distance) ** 2);
        all += likelihoods[level];
      }
      let ratio = 1;
      for (let mask = 1; mask < levels; mask *= 2) {
        let same = 0;
        for (let level = 0; level < levels; level++) {
          if (((grayCode(level) ^ grayCode(sent)) & mask) === 0) same += likelihoods[level];
        }
        ratio *= all / same;
      }
      lost += likelihoods[sent] * Math.log2(ratio);
    }
  }
  return bitsPerSymbol / 2 - lost * NOISE.step / Math.sqrt(2 * Math.PI) / (levels / 2);
}
