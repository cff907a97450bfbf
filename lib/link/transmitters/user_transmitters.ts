// The users' own transmitters on the uplink: each has the DAC and amplifier, set to its own power.
import { indices } from "../../numeric/lists.ts";
import { type Frame, TransmitFrame, type TransmitSignal } from "../frame.ts";
import type { Framing } from "../framing.ts";
import { Transmitter } from "./transmitter.ts";
import { createStages, type TransmitterOptions } from "./transmitters.ts";

type Sent = Pick<Frame, "key" | "place" | "spectra">;

export class UserTransmitters {
  readonly #signal: TransmitSignal;
  readonly #transmitter: Transmitter;
  #last?: Sent;

  /** `frames` is 2 where the frame before is needed too. */
  constructor(
    readonly framing: Framing,
    users: number,
    frames: number,
    hardware: TransmitterOptions,
  ) {
    const { fourier } = framing;
    this.#signal = { frames: indices(frames).map(() => new TransmitFrame(fourier, users)) };
    this.#transmitter = new Transmitter(
      fourier,
      users,
      createStages(hardware, fourier, "nonlinear"),
    );
  }

  get isIdeal(): boolean {
    return this.#transmitter.stages.length === 0;
  }

  /** The users' samples at a power of 1 for each symbol, before power control and path loss. */
  send(sent: Sent): TransmitSignal {
    if (this.#last === sent) return this.#signal;
    const { fourier, band } = this.framing;
    const { key, place, spectra } = sent;
    this.#signal.frames.forEach((frame, at) => fourier.inverse(spectra[at], frame.blank()));
    this.#transmitter.send(this.#signal, { key, place, antennaPower: band.usedShare });
    this.#last = sent;
    return this.#signal;
  }
}
