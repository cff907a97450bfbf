// The air sample by sample: the prefix, linear convolution, and the prefix's removal, (1).
import { addLatePaths } from "../../channel/late_paths.ts";
import type { ChannelDrawer, ChannelModel } from "../../channel/model.ts";
import { ChannelFilter, type FilterPlan } from "../../kernels/channel_filter.ts";
import type { Fourier } from "../../kernels/fourier.ts";
import type { Precision } from "../../kernels/precision.ts";
import { Rows } from "../../kernels/rows.ts";
import type { Air, Frame, TransmitSignal } from "../frame.ts";
import { fillPrefix } from "../framing.ts";

export interface SampleAirPlan {
  readonly model: ChannelModel;
  readonly drawer: ChannelDrawer;
  readonly towards: FilterPlan["towards"];
  readonly cyclicPrefix: number;
  /** The most signals in one call. */
  readonly capacity: number;
}

export class SampleAir implements Air {
  /** The uplink's g_k, where the taps have them. The drawer's paths do not. */
  arrivalPowers?: Float64Array;
  /**
   * Samples of the frame before that the convolution takes in. None where the taps are pulses with
   * tails: those all get a prefix, and the late paths then bring in the frame before.
   */
  readonly #leak: number;
  readonly #filter: ChannelFilter;
  readonly #streams: Rows;
  readonly #received: Rows;

  constructor(readonly fourier: Fourier, readonly plan: SampleAirPlan) {
    const { workspace, length } = fourier;
    const { model, drawer, towards, cyclicPrefix, capacity } = plan;
    const transmitters = towards === "users" ? model.antennas : model.users;
    this.#leak = drawer.paths ? 0 : Math.max(0, model.span - cyclicPrefix);
    this.#streams = Rows.packed(
      workspace,
      transmitters,
      Math.max(cyclicPrefix, model.taps - 1) + length,
    );
    this.#filter = new ChannelFilter(workspace, model, {
      towards,
      kind: "linear",
      length,
      isReused: capacity > 1,
    });
    this.#received = Rows.padded(workspace, capacity * model[towards], length);
  }

  carry(
    { key, channel }: Pick<Frame, "key" | "channel">,
    signals: readonly TransmitSignal[],
    precision?: Precision,
  ): Rows[] {
    const { model, drawer, towards, cyclicPrefix } = this.plan;
    const filter = this.#filter.load(channel, precision, key);
    return signals.map((signal, at) => {
      const received = this.#received.select(at * model[towards], model[towards]);
      filter.apply(this.#streamsOf(signal), received);
      if (drawer.paths && cyclicPrefix < model.span) this.#addLatePaths(received, signal);
      return this.fourier.forward(received, received);
    });
  }

  #addLatePaths(received: Rows, { frames }: TransmitSignal): void {
    const { model: { users }, drawer, towards, cyclicPrefix } = this.plan;
    for (let from = 0; from < this.#streams.count; from++) {
      const amplitude = Math.sqrt(this.arrivalPowers?.[from] ?? 1);
      const [frame, previous] = frames.map((one) =>
        one.inTime().view(from).map((part) => amplitude * part)
      );
      const rowTo = (to: number): number =>
        towards === "users" ? from * users + to : to * users + from;
      addLatePaths(received, (to) => drawer.paths!(rowTo(to)), { frame, previous, cyclicPrefix });
    }
  }

  /** The transmitters' samples: the end of the frame before, the prefix, and the frame. */
  #streamsOf({ frames: [frame, previous] }: TransmitSignal): Rows {
    const streams = this.#streams;
    const leak = this.#leak;
    const { length } = this.fourier;
    if (leak > 0) streams.window(0, leak).copy(previous.inTime().window(length - leak, leak));
    streams.window(streams.length - length, length).copy(frame.inTime());
    fillPrefix(streams.window(leak, streams.length - leak), length);
    return streams;
  }
}
