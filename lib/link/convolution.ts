import { fastLength, Fourier } from "../kernels/fourier.ts";
import type { ChannelSize } from "../kernels/gram.ts";
import { Rows } from "../kernels/rows.ts";
import type { Workspace } from "../kernels/workspace.ts";

/**
 * Linear convolution with the channel, one antenna at a time. The transforms are long enough that
 * nothing wraps around, so the result owes nothing to the prefix.
 */
export class Convolution {
  readonly fourier: Fourier;
  readonly #responses: Rows;
  readonly #spectrum: Rows;

  constructor(workspace: Workspace, { users, taps }: ChannelSize, inputLength: number) {
    this.fourier = new Fourier(workspace, fastLength(inputLength + taps - 1));
    this.#responses = this.reserve(users);
    this.#spectrum = this.reserve(1);
  }

  /** Rows as long as the transform. */
  reserve(count: number): Rows {
    return Rows.padded(this.fourier.workspace, count, this.fourier.length);
  }

  /** Adds what one antenna's samples bring each user to the users' spectra. */
  addDownlink(samples: Rows, spectra: Rows): void {
    spectra.addProducts(this.#responses, this.fourier.forward(samples, this.#spectrum));
  }

  /** The samples that one antenna receives, from the spectra of the users that were selected. */
  uplink(spectra: Rows): Rows {
    this.#spectrum.clear().addProducts(this.#responses.select(0, spectra.count), spectra);
    return this.fourier.inverse(this.#spectrum, this.#spectrum);
  }

  /** Takes the taps between one antenna and some users, for the calls that follow. */
  selectAntenna(taps: Rows): this {
    this.fourier.response(taps, this.#responses.select(0, taps.count));
    return this;
  }
}
