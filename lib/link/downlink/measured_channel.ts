// The channel as users who measure their gains see it: with each antenna's error of reciprocity.
import type { FrameKey } from "../../kernels/random.ts";
import { Rows } from "../../kernels/rows.ts";
import type { EmptyFrame } from "../frame.ts";
import type { LinkParts } from "../link_parts.ts";
import { applyAntennaGains, type TransmitterStage } from "../transmitters/transmitter.ts";
import { createStages } from "../transmitters/transmitters.ts";

export class MeasuredChannel {
  readonly hasAntennaGains: boolean;
  readonly #gains: readonly TransmitterStage[];
  readonly #taps: Rows;
  #measuredKey?: FrameKey;

  constructor({ workspace, setup, framing }: LinkParts) {
    const { antennas, users, taps } = setup.ensemble.model;
    this.hasAntennaGains = setup.needsBinGains && setup.hasAntennaGains;
    this.#gains = createStages(setup.options, framing.fourier, "gains");
    this.#taps = Rows.packed(workspace, this.hasAntennaGains ? antennas * users : 0, taps);
  }

  /** The frame with that channel in place of its own. */
  of<Given extends EmptyFrame>(frame: Given): Given {
    if (!this.hasAntennaGains) return frame;
    const { key, place, pathLoss: { length: users } } = frame;
    if (this.#measuredKey !== key) {
      applyAntennaGains(this.#gains, this.#taps.copy(frame.channel), { key, place, users });
    }
    this.#measuredKey = key;
    return { ...frame, channel: this.#taps };
  }
}
