// Draws the effective channel B = AᵀF in a few bins, and writes its sums into a record for each point.
import { Fourier } from "../../kernels/fourier.ts";
import { type FrameKey, Stream } from "../../kernels/random.ts";
import { Rows } from "../../kernels/rows.ts";
import { Doubles, Workspace } from "../../kernels/workspace.ts";
import { groupBy, indices } from "../../numeric/lists.ts";
import type { Recorder, Task } from "../../numeric/sampling.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import { gatherColumns } from "../band.ts";
import { Acquisition } from "../estimation/acquisition.ts";
import type { Ensemble } from "../estimation/ensemble.ts";
import { forEachArrival } from "../estimation/estimator.ts";
import type { Normalization } from "../matrices/chunk_matrices.ts";
import { DecimatedBins } from "../matrices/decimated_bins.ts";
import { type EffectiveChannel, EffectiveChannels } from "../matrices/effective_channels.ts";
import { LostResponse } from "../matrices/lost_response.ts";
import { applyAntennaGains, type TransmitterStage } from "../transmitters/transmitter.ts";
import { createStages, type TransmitterOptions } from "../transmitters/transmitters.ts";
import { type BinNeeds, type BinPlan, binPlan } from "./bin_plan.ts";
import { type BinLayout, binLayout } from "./bin_record.ts";
import { addImpaired } from "./linear_impairments.ts";

export interface SamplerOptions extends BinNeeds {
  readonly normalization: Normalization;
  readonly seed: number;
  /** Whether a record also holds single bins. */
  readonly keepsBins?: boolean;
  /** Whether it also compares each gain with the estimate's. */
  readonly needsEstimateGains?: boolean;
  /** Users that equalize know the errors of reciprocity, so for them those are part of B. */
  readonly equalizes?: boolean;
  readonly hardware?: TransmitterOptions;
  /** Given where it is too short, and its effect is to be sampled. */
  readonly shortPrefix?: number;
}

/** The channels that F meets: those of `ImpairedChannels`, and the estimate. */
type Role = "ideal" | "turned" | "lost" | "kept" | "estimated";

/** Writes the response of each row of taps, times any weights, in a draw's bins. */
type Evaluate = (taps: Rows, target: Rows, weights?: Float64Array) => Rows;

export class BinSampler implements Task {
  readonly workspace: Workspace = new Workspace();
  readonly #plan: BinPlan;
  readonly #layout: BinLayout;
  readonly #acquisition: Acquisition;
  readonly #bins: DecimatedBins;
  readonly #antennaGains: readonly TransmitterStage[];
  readonly #lostResponse?: LostResponse;
  readonly #effective: EffectiveChannels;
  /** With axes [antenna × user, bin]: the channel that is estimated, the estimate, and its two parts. */
  readonly #rows: Record<"observed" | "estimate" | "signal" | "noise", Rows>;
  readonly #channels: Partial<Record<Role, Rows>> & { ideal: Rows };
  readonly #energies: Doubles;
  readonly #binScales: Doubles;

  constructor(
    readonly ensemble: Ensemble,
    readonly points: readonly LinkPoint[],
    readonly options: SamplerOptions,
  ) {
    const { normalization, hardware = {}, shortPrefix, equalizes } = options;
    const { workspace } = this;
    const { model: { antennas, users, taps }, isEstimated, ageing } = ensemble;
    this.#plan = binPlan(ensemble, options);
    this.#layout = binLayout(ensemble, options);
    const { length, binCount: bins } = this.#plan;
    this.#acquisition = new Acquisition(workspace, ensemble);
    this.#bins = new DecimatedBins(workspace, taps, length, bins);
    this.#antennaGains = createStages(hardware, new Fourier(workspace, 1), "gains");
    const hasGains = this.#antennaGains.length > 0;
    if (shortPrefix !== undefined) {
      this.#lostResponse = new LostResponse(workspace, ensemble, shortPrefix, bins);
    }

    const reserve = (): Rows => Rows.padded(workspace, antennas * users, bins);
    const observed = reserve();
    const [estimate, signal, noise] = indices(3).map(() => isEstimated ? reserve() : observed);
    this.#rows = { observed, estimate, signal, noise };
    this.#channels = {
      ideal: ageing !== 1 || (hasGains && equalizes) ? reserve() : observed,
      ...hasGains && !equalizes && options.isImpaired && { turned: reserve() },
      ...this.#lostResponse && { lost: reserve(), kept: reserve() },
      ...options.needsEstimateGains && { estimated: estimate },
    };
    const differ = Object.values(this.#channels).map((rows) => rows !== estimate);
    this.#effective = new EffectiveChannels(workspace, ensemble, points, {
      bins,
      normalization,
      differ,
    });
    this.#binScales = new Doubles(workspace, bins);
    this.#energies = new Doubles(workspace, antennas * users);
  }

  get bytes(): number {
    return this.workspace.bytes;
  }

  run(draw: number, active: readonly number[], { recordOf, fail }: Recorder): void {
    const { ensemble, points } = this;
    const { visits, frames } = this.#plan;
    const layout = this.#layout;
    const key = {
      seed: this.options.seed,
      frame: Math.floor(draw / visits) * frames,
      calibration: true,
    };
    const { bins, evaluate } = this.#chooseBins(key, draw);
    if (bins.length === 0) return;
    const inBins = (rows: Rows): Rows => rows.window(0, bins.length);

    if (frames === 1) this.#drawChannels(key, draw, bins, evaluate);
    else {
      for (const column of indices(frames)) {
        const frame = key.frame + column;
        this.#drawChannels(
          { ...key, frame },
          frame,
          [0],
          (taps, target) => target.window(column, 1).copy(taps),
        );
      }
    }
    const noise = inBins(this.#rows.noise);
    if (ensemble.isEstimated) new Stream({ ...key, frame: draw }, "estimation").fillNormal(noise);
    const channelPowers = this.#userPowers(inBins(this.#rows.observed))
      .map((power, k) => power / (ensemble.arrivalPowers?.[k] ?? 1));
    const noisePowers = this.#userPowers(noise);
    const roles = Object.keys(this.#channels);
    const drawn = {
      place: ensemble.realizations.placeOf(key),
      bins: frames > 1 ? bins.map(() => 0) : bins,
      channels: Object.values(this.#channels).map(inBins),
    };

    for (const group of groupBy(active, (at) => ensemble.estimateKey(points[at]))) {
      let index = 0;
      for (const estimate of this.#estimates(points[group[0]], bins, evaluate)) {
        const isFirst = draw === 0 && index === 0;
        this.#effective.forEach(
          { ...drawn, estimate, isFirst },
          group,
          (at, effective, columnPowers, first) => {
            const byRole = Object.fromEntries(roles.map((role, place) => [role, effective[place]]));
            this.#record(byRole, columnPowers, { estimate: index, first }, recordOf(at));
          },
          fail,
        );
        for (const record of group.map(recordOf)) {
          record[layout.count] += bins.length;
          channelPowers.forEach((power, k) => record[layout.channel + k] += power);
          noisePowers.forEach((power, k) => record[layout.noise + k] += power);
        }
        index++;
      }
    }
  }

  #chooseBins(key: FrameKey, draw: number): { bins: number[]; evaluate: Evaluate } {
    const { visits, thinning } = this.#plan;
    const { band, model, needsWholeBand } = this.ensemble;
    const decimated = this.#bins;
    const [start, shift] = new Stream(key, "bins").uniform(2);
    const offset = Math.floor((draw % visits + start) * decimated.spacing / visits);
    const chosen = decimated.indicesIn(model.taps > 1 || needsWholeBand ? band : undefined, offset)
      .filter((index) => index % thinning === Math.floor(shift * thinning));
    return {
      bins: chosen.map((index) => decimated.binOf(offset, index)),
      evaluate(taps, target, weights) {
        const rows = decimated.evaluate(taps, offset, target, weights);
        return chosen.length === decimated.count ? rows : gatherColumns(rows, chosen, rows);
      },
    };
  }

  /** The impairments are drawn anew for each `draw`, even where a set's realization is the same. */
  #drawChannels(key: FrameKey, draw: number, bins: readonly number[], evaluate: Evaluate): void {
    const { arrivalPowers, model: { users } } = this.ensemble;
    const acquisition = this.#acquisition;
    const { ideal, turned, lost, kept } = this.#channels;
    const drawKey = { ...key, frame: draw };
    const withGains = (rows: Rows): Rows =>
      applyAntennaGains(this.#antennaGains, rows, { key: drawKey, place: "", users });
    acquisition.draw(key, arrivalPowers);
    let current = evaluate(acquisition.observed, this.#rows.observed);
    if (ideal !== this.#rows.observed) current = evaluate(acquisition.current, ideal);
    if (this.options.equalizes) withGains(current);
    if (turned) current = withGains(evaluate(acquisition.current, turned));
    if (!this.#lostResponse) return;
    const [start] = new Stream(drawKey, "previous-symbols").uniform(1);
    const late = withGains(this.#lostResponse.write(acquisition, bins, start, lost!));
    kept!.window(0, bins.length).mix(current, 1, late, -1);
  }

  /** The estimate under the drawn noise, and under its negative, which cancels most of the variance. */
  *#estimates(point: LinkPoint, bins: readonly number[], evaluate: Evaluate): Generator<Rows> {
    const { estimator, arrivalPowers, needsWholeBand } = this.ensemble;
    const rows = this.#rows;
    const [signal, noise, estimate] = [rows.signal, rows.noise, rows.estimate].map((all) =>
      all.window(0, bins.length)
    );
    if (!estimator) return yield estimate;
    // The estimator's law holds in each bin alone, and not across the band.
    if (needsWholeBand) {
      return yield evaluate(this.#acquisition.estimate(point).estimate, rows.estimate);
    }
    for (const sign of [1, -1]) {
      forEachArrival(arrivalPowers, (select, power) => {
        const { weights, deviation, binScales } = estimator.law(point.uplinkNoiseVariance, power);
        if (sign > 0) evaluate(select(this.#acquisition.observed), select(rows.signal), weights);
        const scales = binScales && this.#binScales.write(bins.map((bin) => binScales[bin]));
        const error = scales
          ? select(estimate).copy(select(noise)).scaleColumns(scales)
          : select(noise);
        select(estimate).mix(select(signal), 1, error, sign * deviation);
      });
      yield estimate;
    }
  }

  /** Adds the bins from `first` on, under one of the draw's estimates. */
  #record(
    channels: Partial<Record<Role, EffectiveChannel>>,
    columnPowers: Float64Array,
    { estimate, first }: { estimate: number; first: number },
    record: Float64Array,
  ): void {
    const { model: { users }, frameLength } = this.ensemble;
    const layout = this.#layout;
    const ideal = channels.ideal!;
    const { own, squares } = ideal;
    const entries = users * users;
    for (let at = 0; at < columnPowers.length; at++) {
      const k = at % users;
      record[layout.real + k] += own[2 * at];
      record[layout.imaginary + k] += own[2 * at + 1];
      record[layout.power + k] += columnPowers[at];
      if (!channels.estimated) continue;
      const re = channels.estimated.own[2 * at];
      const im = channels.estimated.own[2 * at + 1];
      // A bin in which the estimate has no gain counts as right.
      record[layout.estimateGain + k] += re || im
        ? (own[2 * at] * re + own[2 * at + 1] * im) / (re * re + im * im)
        : 1;
    }
    for (let start = 0; start < squares.length; start += entries) {
      for (let at = 0; at < entries; at++) record[layout.squares + at] += squares[start + at];
    }
    if (first < layout.keptBins) {
      const kept = squares.subarray(0, (layout.keptBins - first) * entries);
      record.set(kept, layout.binSquares + (estimate * layout.keptBins + first) * entries);
    }
    if (!this.options.isImpaired) return;
    const link = { users, equalizes: this.options.equalizes ?? false, layout };
    addImpaired(
      { ...channels, ideal },
      link,
      (this.#lostResponse?.samples ?? 0) / frameLength,
      record,
    );
  }

  /** Each user's mean |entry|² over the antennas, summed over the bins. */
  #userPowers(rows: Rows): Float64Array {
    const { antennas, users } = this.ensemble.model;
    const powers = new Float64Array(users);
    rows.energies(this.#energies).forEach((energy, row) =>
      powers[row % users] += energy / antennas
    );
    return powers;
  }
}
