import { Fourier } from "../kernels/fourier.ts";
import { Rows } from "../kernels/rows.ts";
import { Doubles } from "../kernels/workspace.ts";
import { toDb } from "../numeric/decibels.ts";

/** The peak-to-average power ratio of a frame, after periodic sinc interpolation. */
export class PeakMeter {
  readonly #fine: Fourier;
  readonly #samples: Rows;
  readonly #energies: Doubles;

  constructor(readonly fourier: Fourier, oversampling: number, rows: number) {
    const { workspace, length } = fourier;
    this.#fine = new Fourier(workspace, oversampling * length);
    this.#samples = Rows.padded(workspace, rows, oversampling * length);
    this.#energies = new Doubles(workspace, rows);
  }

  /** One ratio in decibels for each row; −∞ for a silent one. */
  measure(frames: Rows): number[] {
    const fine = this.fourier.interpolate(frames, this.#fine, this.#samples);
    return Array.from(
      frames.energies(this.#energies),
      (energy, row) => toDb(energy && fine.peakPower(row) * frames.length / energy),
    );
  }
}
