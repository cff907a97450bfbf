// The matched filter Âᴴy of the uplink, for the signal and the noise apart.
import { ChannelFilter } from "../../kernels/channel_filter.ts";
import { precisionOf } from "../../kernels/precision.ts";
import { Rows } from "../../kernels/rows.ts";
import type { Frame } from "../frame.ts";
import type { Link } from "../link.ts";
import type { ReceiveArray } from "./receive_array.ts";

export class MatchedFilter {
  readonly #filter: ChannelFilter;
  /** With axes [user, bin]. */
  readonly #output: { signal: Rows; noise: Rows };
  readonly #samples: Rows;
  #filtered?: Frame;

  constructor(readonly link: Link, readonly array: ReceiveArray, readonly withSignal: boolean) {
    const { workspace, setup: { ensemble: { model, frameLength: length } } } = link;
    this.#filter = new ChannelFilter(workspace, model, {
      towards: "users",
      length,
      kind: "matched",
      isReused: withSignal,
    });
    this.#output = {
      signal: Rows.padded(workspace, withSignal ? model.users : 0, length),
      noise: Rows.padded(workspace, model.users, length),
    };
    this.#samples = Rows.padded(workspace, withSignal ? model.antennas : 0, length);
  }

  /** The noise is filtered once for each channel estimate, and the signal once for each frame. */
  apply(frame: Frame): { signal: Rows; noise: Rows } {
    if (this.#filtered === frame) return this.#output;
    const { fourier } = this.link.framing;
    const { signal, noise } = this.#output;
    const precision = precisionOf(frame);
    const filter = this.#filter.load(frame.estimate, precision, frame.estimateId);
    const last = this.#filtered;
    if (!last || last.estimateId !== frame.estimateId || precisionOf(last) !== precision) {
      fourier.forward(filter.apply(this.array.noise, noise), noise);
    }
    if (this.withSignal) {
      fourier.inverse(this.array.signalBins(frame), this.#samples);
      fourier.forward(filter.apply(this.#samples, signal), signal);
    }
    this.#filtered = frame;
    return this.#output;
  }
}
