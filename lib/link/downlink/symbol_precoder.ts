// The stage for a precoder that sees the symbols. Its samples are scaled to the budget, and a user's
// gain is the projection of what it receives, before noise, on its symbols.
import { Rows } from "../../kernels/rows.ts";
import { checkArray, type ComplexArray } from "../../numeric/complex_array.ts";
import { innerProduct } from "../../numeric/lists.ts";
import { InputError } from "../../options/errors.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import type { Precoder } from "../../precoding/precoder.ts";
import { type Dependence, Requests } from "../../precoding/request.ts";

import { Band } from "../band.ts";
import type { BinGains, Delivery, Frame, Transmission } from "../frame.ts";
import type { LinkParts } from "../link_parts.ts";
import { reserveBinGains } from "../matrices/bin_gains.ts";
import { ChannelChunks } from "../matrices/channel_chunks.ts";
import type { RouteStage } from "../schedule.ts";
import { Antennas, budgetOf } from "./antennas.ts";

export class SymbolPrecoder implements RouteStage {
  readonly capacity = 1;
  readonly #antennas: Antennas;
  readonly #channel: ChannelChunks;
  readonly #gains: BinGains;
  readonly #usedBins: Rows;
  /** A precoder that reads no noise serves all SNRs with one call. */
  #noiseFree?: { frame: Frame; precoder: Precoder; delivery: Delivery };

  constructor(readonly link: LinkParts) {
    const { workspace, framing: { fourier, length }, setup: { ensemble: { model } } } = link;
    this.#antennas = new Antennas(link, 1);
    this.#channel = new ChannelChunks(workspace, {
      ...model,
      band: new Band(fourier.length),
      isWholeBand: true,
    });
    this.#gains = reserveBinGains(fourier, model.users, {});
    this.#usedBins = Rows.padded(workspace, model.users, length);
  }

  carry(frame: Frame, [{ point }]: readonly Transmission[]): Delivery[] {
    const last = this.#noiseFree;
    if (last?.frame === frame && last.precoder === point.precoder) return [last.delivery];
    this.#noiseFree = undefined;
    const reads = new Set<Dependence>();
    try {
      this.#channel.load(frame.estimate);
      this.#antennas.signals[0].frames.forEach((target, at) => {
        const samples = this.#precode(frame, at, point, reads);
        const energy = samples.meanPower() * samples.size;
        target.blank().write(samples.data).scale(Math.sqrt(budgetOf(frame) / energy));
      });
    } finally {
      this.#channel.release();
    }
    const [delivery] = this.#antennas.send(frame, 1, [this.#gains]);
    this.#project(frame, delivery);
    if (!reads.has("noise")) this.#noiseFree = { frame, precoder: point.precoder, delivery };
    return [delivery];
  }

  /** The samples of this frame or, at 1, of the one before it. */
  #precode(frame: Frame, at: number, point: LinkPoint, reads: Set<Dependence>): ComplexArray {
    const { precoder } = point;
    const { model: { antennas, users, taps }, frameLength } = this.link.setup.ensemble;
    const [chunk] = this.#channel.list();

    const request = new Requests({
      ...this.#channel.inputOf(chunk, frame.pathLoss),
      frame: {
        symbols: (at === 0 ? frame.symbols : frame.previousSymbols!).read(),
        spectra: frame.spectra[at].read(),
        taps: frame.estimate.read([antennas, users, taps]),
      },
    }).create(precoder, point, reads);
    return precoder.own!.run(frame.place, (call) => {
      const samples = call(request);
      const shape = checkArray("its result", samples, ["antenna", "sample"]).join(", ");
      const wanted = `${antennas}, ${frameLength}`;
      if (shape !== wanted) {
        throw new InputError(
          `it returned shape [${shape}]; return samples of shape [${wanted}] for [antenna, sample]`,
        );
      }
      const power = samples.meanPower();
      if (power > 0 && power < Infinity) return samples;
      throw new InputError(
        `its samples have a power of ${power}, which cannot be scaled to the budget`,
      );
    });
  }

  /** All that is not along a user's symbols is its interference. */
  #project({ usedSpectra }: Frame, delivery: Delivery): void {
    const received = this.link.framing.band.pick(delivery.received, this.#usedBins);
    const { own, interference } = this.#gains;
    for (let k = 0; k < own.count; k++) {
      const sent = usedSpectra.view(k);
      const energy = innerProduct(sent, sent).re;
      const { re, im } = innerProduct(received.view(k), sent);
      const rest = innerProduct(received.view(k), received.view(k)).re -
        (re * re + im * im) / energy;
      const gains = own.view(k);
      for (let at = 0; at < gains.length; at++) gains[at] = (at % 2 ? im : re) / energy;
      interference.fill(Math.max(0, rest) / received.length, k * own.length, (k + 1) * own.length);
    }
  }
}
