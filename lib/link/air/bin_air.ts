// The air under a prefix that covers the channel: r = Aᵀx to the users, (5), or y = A·x from them.
import { ChannelFilter, type FilterPlan } from "../../kernels/channel_filter.ts";
import type { Fourier } from "../../kernels/fourier.ts";
import type { ChannelSize } from "../../kernels/gram.ts";
import type { Precision } from "../../kernels/precision.ts";
import { Rows } from "../../kernels/rows.ts";
import type { Air, Frame, TransmitSignal } from "../frame.ts";

export class BinAir implements Air {
  readonly #filter: ChannelFilter;
  readonly #received: Rows;
  readonly #receivers: number;

  /** `capacity` is the most signals in one call. */
  constructor(
    readonly fourier: Fourier,
    size: ChannelSize,
    towards: FilterPlan["towards"],
    capacity: number,
  ) {
    const { workspace, length } = fourier;
    const plan = { towards, kind: "circular", length, isReused: capacity > 1 } as const;
    this.#filter = new ChannelFilter(workspace, size, plan);
    this.#receivers = size[towards];
    this.#received = Rows.padded(workspace, capacity * this.#receivers, length);
  }

  carry(
    { key, channel }: Pick<Frame, "key" | "channel">,
    signals: readonly TransmitSignal[],
    precision?: Precision,
  ): Rows[] {
    const filter = this.#filter.load(channel, precision, key);
    return signals.map(({ frames }, at) => {
      const received = this.#received.select(at * this.#receivers, this.#receivers);
      return this.fourier.forward(filter.apply(frames[0].inTime(), received), received);
    });
  }
}
