// Each stream's gain, interference and noise in each bin, from the effective channel B = AᵀF.
import type { Fourier } from "../../kernels/fourier.ts";
import type { GainResult } from "../../kernels/gain_solver.ts";
import { Rows } from "../../kernels/rows.ts";
import type { ComplexArray } from "../../numeric/complex_array.ts";
import type { BinGains } from "../frame.ts";
import type { BinChunk } from "./channel_chunks.ts";

export function reserveBinGains(
  { workspace, length }: Fourier,
  users: number,
  { isUplink, hasIdeal }: { isUplink?: boolean; hasIdeal?: boolean },
): BinGains {
  return {
    own: Rows.padded(workspace, users, length),
    interference: new Float64Array(users * length),
    ideal: hasIdeal ? Rows.padded(workspace, users, length) : undefined,
    noiseGains: isUplink ? new Float64Array(users * length) : undefined,
  };
}

/** Row k of `effective` has what stream k's receiver gets of each stream. */
export function writeBinGains(
  chunk: BinChunk,
  effective: ComplexArray,
  amplitudes: Float64Array,
  { own, interference }: BinGains,
): void {
  const { bins } = chunk;
  const { data, shape: [count, users] } = effective;
  const width = bins.length / count;
  for (let k = 0; k < users; k++) {
    const gains = own.view(k);
    for (let index = 0; index < count; index++) {
      const row = 2 * (index * users + k) * users;
      let leak = 0;
      for (let j = 0; j < users; j++) {
        if (j === k) continue;
        leak += (data[row + 2 * j] ** 2 + data[row + 2 * j + 1] ** 2) * amplitudes[j] ** 2;
      }
      for (let at = index * width; at < (index + 1) * width; at++) {
        gains[2 * bins[at]] = data[row + 2 * k];
        gains[2 * bins[at] + 1] = data[row + 2 * k + 1];
        interference[k * own.length + bins[at]] = leak;
      }
    }
  }
}

/** Writes ‖F e_k‖² of a chunk's matrices to an array with axes [user, bin]. */
export function writeColumnPowers(
  { bins, matrices }: BinChunk,
  powers: Float64Array,
  target: Float64Array,
): void {
  const users = powers.length / matrices.length;
  const width = bins.length / matrices.length;
  const length = target.length / users;
  for (let k = 0; k < users; k++) {
    bins.forEach((bin, at) => {
      target[k * length + bin] = powers[Math.floor(at / width) * users + k];
    });
  }
}

/** Gives the gain solver's results the form that the receivers take. */
export class SolvedGains {
  readonly #powers: { interference: Float64Array; noiseGains?: Float64Array }[] = [];

  constructor(readonly isUplink: boolean) {}

  /** They are valid until the same place in a batch is used again. */
  of({ own, powers }: GainResult, place: number): BinGains {
    const { count, length } = own;
    const reserve = (): Float64Array => new Float64Array(count * length);
    this.#powers[place] ??= {
      interference: reserve(),
      noiseGains: this.isUplink ? reserve() : undefined,
    };
    const { interference, noiseGains } = this.#powers[place];
    for (let k = 0; k < count; k++) {
      const parts = powers.view(k);
      for (let n = 0; n < length; n++) interference[k * length + n] = parts[2 * n];
      for (let n = 0; noiseGains && n < length; n++) noiseGains[k * length + n] = parts[2 * n + 1];
    }
    return { own, interference, noiseGains };
  }
}
