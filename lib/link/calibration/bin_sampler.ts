// Draws the effective channel B = AᵀF in a few bins, and writes its sums into a record for each point.
import { Workspace } from "../../kernels/workspace.ts";
import { groupBy, quotient } from "../../numeric/lists.ts";
import type { Recorder, Task } from "../../numeric/sampling.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import { BinAcquisition, type BinOptions } from "../estimation/bin_acquisition.ts";
import type { Ensemble } from "../estimation/ensemble.ts";
import type { Normalization } from "../matrices/chunk_matrices.ts";
import { type ChunkGains, EffectiveChannels } from "../matrices/effective_channels.ts";
import { type BinLayout, binLayout } from "./bin_record.ts";
import { addImpaired } from "./linear_impairments.ts";

export interface SamplerOptions extends BinOptions {
  readonly normalization: Normalization;
  /** Whether a record also holds single bins. */
  readonly keepsBins?: boolean;
  /** Whether it also compares each gain with the estimate's. */
  readonly needsEstimateGains?: boolean;
}

export class BinSampler implements Task {
  readonly workspace: Workspace = new Workspace();
  readonly bytes: number;
  readonly #layout: BinLayout;
  readonly #acquisition: BinAcquisition;
  readonly #effective: EffectiveChannels;

  constructor(
    readonly ensemble: Ensemble,
    readonly points: readonly LinkPoint[],
    readonly options: SamplerOptions,
  ) {
    this.#layout = binLayout(ensemble, options);
    this.#acquisition = new BinAcquisition(this.workspace, ensemble, options);
    const { estimate } = this.#acquisition;
    const estimated = options.needsEstimateGains && { estimated: estimate };
    const channels = { ...this.#acquisition.channels, ...estimated };
    const plan = { estimate, channels, normalization: options.normalization };
    this.#effective = new EffectiveChannels(this.workspace, ensemble, points, plan);
    this.bytes = this.workspace.bytes;
  }

  run(draw: number, active: readonly number[], { recordOf, fail }: Recorder): void {
    const { ensemble, points } = this;
    const layout = this.#layout;
    const drawn = this.#acquisition.draw(draw);
    if (drawn === undefined) return;
    for (const group of groupBy(active, (at) => ensemble.estimateKey(points[at]))) {
      let estimate = 0;
      for (const _ of drawn.estimates(points[group[0]])) {
        const take = (at: number, gains: ChunkGains): void =>
          this.#add(gains, estimate, recordOf(at));
        this.#effective.forEach({ ...drawn, isFirst: draw + estimate === 0 }, group, take, fail);
        for (const record of group.map(recordOf)) {
          record[layout.count] += drawn.bins.length;
          drawn.channelPowers.forEach((power, k) => record[layout.channel + k] += power);
          drawn.noisePowers.forEach((power, k) => record[layout.noise + k] += power);
        }
        estimate++;
      }
    }
  }

  #add(
    { channels, columnPowers, first }: ChunkGains,
    estimate: number,
    record: Float64Array,
  ): void {
    const { users } = this.ensemble.model;
    const layout = this.#layout;
    const { ideal, estimated } = channels;
    const { own, squares } = ideal;
    for (let at = 0; at < columnPowers.length; at++) {
      const k = at % users;
      const gain = { re: own[2 * at], im: own[2 * at + 1] };
      record[layout.real + k] += gain.re;
      record[layout.imaginary + k] += gain.im;
      record[layout.power + k] += columnPowers[at];
      if (!estimated) continue;
      const [re, im] = estimated.own.subarray(2 * at, 2 * at + 2);
      // A bin in which the estimate has no gain counts as right.
      record[layout.estimateGain + k] += re || im ? quotient(gain, { re, im }).re : 1;
    }
    const entries = users * users;
    for (let start = 0; start < squares.length; start += entries) {
      for (let at = 0; at < entries; at++) record[layout.squares + at] += squares[start + at];
    }
    if (first < layout.keptBins) {
      const kept = squares.subarray(0, (layout.keptBins - first) * entries);
      record.set(kept, layout.binSquares + (estimate * layout.keptBins + first) * entries);
    }
    if (!this.options.isImpaired) return;
    const link = { users, layout, equalizes: this.options.equalizes };
    addImpaired({ ...channels, ideal }, link, this.#acquisition.lateShare, record);
  }
}
