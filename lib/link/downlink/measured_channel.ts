// The channel as users who measure their gains see it: with each antenna's error of reciprocity.
import { Rows } from "../../kernels/rows.ts";
import type { Frame } from "../frame.ts";
import type { LinkParts } from "../link.ts";
import { applyAntennaGains, type TransmitterStage } from "../transmitters/transmitter.ts";
import { createStages } from "../transmitters/transmitters.ts";

export class MeasuredChannel {
  readonly hasAntennaGains: boolean;
  readonly #gains: readonly TransmitterStage[];
  readonly #taps: Rows;
  #last?: { frame: Frame; measured: Frame };

  constructor({ workspace, setup, framing }: LinkParts) {
    const { antennas, users, taps } = setup.ensemble.model;
    this.hasAntennaGains = setup.needsBinGains && setup.hasAntennaGains;
    this.#gains = createStages(setup.options, framing.fourier, "gains");
    this.#taps = Rows.packed(workspace, this.hasAntennaGains ? antennas * users : 0, taps);
  }

  /** The frame with that channel in place of its own. */
  of(frame: Frame): Frame {
    if (!this.hasAntennaGains) return frame;
    if (this.#last?.frame !== frame) {
      const { key, place, pathLoss: { length: users } } = frame;
      const channel = applyAntennaGains(this.#gains, this.#taps.copy(frame.channel), {
        key,
        place,
        users,
      });
      this.#last = { frame, measured: { ...frame, channel } };
    }
    return this.#last.measured;
  }
}
