import { ErrorMeter } from "../kernels/error_meter.ts";
import type { Fourier } from "../kernels/fourier.ts";
import { type FrameKey, Stream } from "../kernels/random.ts";
import { Rows } from "../kernels/rows.ts";
import { Doubles } from "../kernels/workspace.ts";
import { symbolsToBins } from "../link/framing.ts";
import type { ComplexArray } from "../numeric/complex_array.ts";
import type { Carrier } from "./carriers.ts";
import type { Setup } from "./setup.ts";

/** The users' side of a frame: what each was sent, its noise, and the errors of its estimates. */
export class Receivers {
  readonly symbols: Rows;
  /** The symbols, in the bins. */
  readonly spectra: Rows;
  readonly meter: ErrorMeter;
  readonly #noise: Rows;
  readonly #energies: Doubles;
  /** Where errors are measured. By Parseval's theorem the bins do, unless decisions are needed. */
  readonly #domain: Carrier["domain"];

  constructor(
    readonly setup: Setup,
    readonly fourier: Fourier,
    readonly arrivesIn: Carrier["domain"],
  ) {
    const { workspace, length } = fourier, { users } = setup.ensemble.model;
    [this.symbols, this.spectra, this.#noise] = [0, 1, 2]
      .map(() => Rows.padded(workspace, users, length));
    this.#energies = new Doubles(workspace, users);
    this.meter = new ErrorMeter(workspace, users);
    this.#domain = setup.waveform === "ofdm" ? "bins" : setup.countsErrors ? "time" : arrivesIn;
  }

  draw(key: FrameKey): void {
    new Stream(key, "symbols").fillSymbols(this.symbols, this.setup.constellation);
    symbolsToBins(this.setup.waveform, this.fourier, this.symbols, this.spectra);
    this.symbols.energies(this.#energies);
    new Stream(key, "noise").fillNormal(this.#noise);
    if (this.#domain === "bins") this.fourier.forward(this.#noise, this.#noise);
  }

  /** Σ|s|² of each user. */
  get symbolEnergies(): Float64Array {
    return this.#energies.view();
  }

  /** Moves what has arrived, in place, to where it is measured. */
  accept(received: Rows): void {
    if (this.arrivesIn === this.#domain) return;
    this.fourier[this.#domain === "bins" ? "forward" : "inverse"](received, received);
  }

  /** Measures ŝ = gain·received + noiseGain·noise, for noise of unit variance. */
  measure(received: Rows, gain: Float64Array, noiseGain: Float64Array): void {
    const { countsErrors, constellation } = this.setup;
    const sent = this.#domain === "bins" ? this.spectra : this.symbols;
    const grid = countsErrors ? constellation : undefined;
    this.meter.measure({ received, noise: this.#noise, sent }, gain, noiseGain, grid);
  }

  /** The estimates that `measure` compares with the symbols. */
  estimates(received: Rows, gain: Float64Array, noiseGain: Float64Array): ComplexArray {
    return this.fourier.workspace.borrow((workspace) => {
      const estimates = Rows.padded(workspace, received.count, received.length);
      for (let k = 0; k < received.count; k++) {
        estimates.select(k).mix(received.select(k), gain[k], this.#noise.select(k), noiseGain[k]);
      }
      const isSpread = this.#domain === "bins" && this.setup.waveform !== "ofdm";
      return (isSpread ? this.fourier.inverse(estimates, estimates) : estimates).read();
    });
  }
}
