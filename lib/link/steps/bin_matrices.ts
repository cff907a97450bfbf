// A channel made ready for (10): the inverse of W + ρI in every bin, and A* as a filter.
import { fitTaps } from "../../channel/taps.ts";
import { ChannelFilter } from "../../kernels/channel_filter.ts";
import { Fourier } from "../../kernels/fourier.ts";
import { type ChannelSize, FrameGram, strongestUser } from "../../kernels/gram.ts";
import { BinInverses, type InverseCopy } from "../../kernels/inverses.ts";
import {
  fitsSingles,
  NeedsDoubles,
  type Precision,
  singleFloorOf,
} from "../../kernels/precision.ts";
import { Rows } from "../../kernels/rows.ts";
import { Doubles, type Workspace } from "../../kernels/workspace.ts";
import type { ComplexArray } from "../../numeric/complex_array.ts";
import { sum } from "../../numeric/lists.ts";

export class BinMatrices implements ChannelSize {
  readonly antennas: number;
  readonly users: number;
  readonly taps: number;
  regularization: number = 0;
  precision: Precision = "double";
  readonly fourier: Fourier;
  readonly inverses: BinInverses;
  readonly #taps: Rows;
  readonly #energies: Doubles;
  readonly #gram: FrameGram;
  readonly #filter: ChannelFilter;

  constructor(readonly workspace: Workspace, size: ChannelSize, readonly frameLength: number) {
    ({ antennas: this.antennas, users: this.users, taps: this.taps } = size);
    this.fourier = new Fourier(workspace, frameLength);
    const { antennas, users } = size;
    const fitted = { antennas, users, taps: Math.min(size.taps, frameLength) };
    this.#taps = Rows.packed(workspace, antennas * users, fitted.taps);
    this.#energies = new Doubles(workspace, this.#taps.count);
    this.#gram = new FrameGram(this.fourier, fitted, false);
    this.inverses = new BinInverses(workspace, size.users, frameLength);
    const plan = {
      towards: "antennas",
      length: frameLength,
      kind: "matched",
      isReused: true,
    } as const;
    this.#filter = new ChannelFilter(workspace, fitted, plan);
  }

  /** Forms the inverses, in singles if that is `wanted` and serves. Time reversal's infinite ρ has none. */
  load(taps: ComplexArray, regularization: number, wanted: Precision = "double"): this {
    this.#taps.write(fitTaps(taps, this.frameLength).data);
    this.regularization = regularization;
    this.precision = wanted === "single" && this.#invertInSingles() ? "single" : "double";
    if (this.precision === "double" && regularization < Infinity) this.#invert();
    this.#filter.load(this.#taps, this.precision);
    return this;
  }

  /** The same with the `inverses` of an earlier load. */
  restore(taps: ComplexArray, regularization: number, inverses: InverseCopy): this {
    this.#taps.write(fitTaps(taps, this.frameLength).data);
    this.regularization = regularization;
    this.precision = inverses.precision;
    this.inverses.restore(inverses);
    this.#filter.load(this.#taps, this.precision);
    return this;
  }

  /** W's largest diagonal entry, in the mean over the bins. */
  get strongest(): number {
    return strongestUser(this.#taps, this.users, this.#energies);
  }

  #invert(singleFloor?: number): void {
    const meanEigenvalue = sum(this.#taps.energies(this.#energies)) / this.users;
    const products = this.#gram.compute(this.#taps, this.#taps, singleFloor);
    this.inverses.form(products, this.regularization, meanEigenvalue);
  }

  /** The noise is not known yet, so `precode` checks again. The trace of an inverse has ρ in it. */
  #invertInSingles(): boolean {
    const { strongest, regularization, taps, frameLength: symbols } = this;
    const floor = singleFloorOf({ strongest, dynamicRange: 0, symbols, taps });
    if (floor === undefined || !fitsSingles(strongest + regularization)) return false;
    try {
      this.#invert(floor);
      return true;
    } catch (error) {
      if (error instanceof NeedsDoubles) return false;
      throw error;
    }
  }

  /**
   * Writes the antennas' samples of A*(W + ρI)⁻¹·spectra, or of A*·spectra, prefix first. `spectra`
   * has a padded row of bins for each user, and is lost; `samples` is [antenna, prefix + sample].
   */
  precode(spectra: Rows, inverts: boolean, prefix: number, samples: ComplexArray): ComplexArray {
    const { frameLength } = this, { data } = samples, width = 2 * (prefix + frameLength);
    const weights = inverts ? this.inverses.apply(spectra, "downlink") : spectra;
    this.#filter.run(
      this.fourier.inverse(weights, weights, this.precision),
      (piece, antenna, column) => {
        for (let row = 0; row < piece.count; row++) {
          data.set(piece.view(row), (antenna + row) * width + 2 * (prefix + column));
        }
      },
    );
    for (let start = 0; start < data.length; start += width) {
      for (let end = start + 2 * prefix; end > start; end -= 2 * frameLength) {
        const from = Math.max(start, end - 2 * frameLength);
        data.copyWithin(from, from + 2 * frameLength, end + 2 * frameLength);
      }
    }
    return samples;
  }

  /** The bins of (AᴴA + ρI)⁻¹Aᴴy, in newly reserved rows, from the antennas' samples y. */
  detect(received: Rows): Rows {
    const { workspace, users, frameLength: length } = this;
    const matched = Rows.padded(workspace, users, length);
    new ChannelFilter(workspace, this.#filter.size, { towards: "users", length, kind: "matched" })
      .load(this.#taps).apply(received, matched);
    return this.inverses.apply(this.fourier.forward(matched, matched), "uplink");
  }
}
