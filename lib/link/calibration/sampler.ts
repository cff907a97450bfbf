// Draws of the effective channel B = AᵀF in a few bins, from which the scale factors follow.
import { Fourier } from "../../kernels/fourier.ts";
import { type FrameKey, Stream } from "../../kernels/random.ts";
import { Rows } from "../../kernels/rows.ts";
import { Doubles, Workspace } from "../../kernels/workspace.ts";
import { groupBy } from "../../numeric/lists.ts";
import type { Recorder, Task } from "../../numeric/sampling.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import { gatherColumns } from "../band.ts";
import { Acquisition } from "../estimation/acquisition.ts";
import type { Ensemble } from "../estimation/ensemble.ts";
import { type Estimator, forEachArrival } from "../estimation/estimator.ts";
import { DecimatedBins } from "../matrices/decimated_bins.ts";
import type { Normalization } from "../matrices/chunk_matrices.ts";
import { AntennaGains } from "../transmitters/transmitter.ts";
import { createStages, type TransmitterOptions } from "../transmitters/transmitters.ts";
import { GainSums } from "./gain_sums.ts";
import { type SamplingPlan, samplingPlan } from "./plan.ts";
import { type SampleLayout, sampleLayout } from "./sample_layout.ts";

export interface SamplerOptions {
  readonly normalization: Normalization;
  readonly seed: number;
  /** Whether a record also holds single bins. */
  readonly keepsBins?: boolean;
  /** Whether it also compares each gain with the estimate's. */
  readonly needsEstimateGains?: boolean;
  /** Of this, the stages that are a gain for each antenna count as part of the channel. */
  readonly hardware?: TransmitterOptions;
}

export class GainSampler implements Task {
  readonly workspace: Workspace = new Workspace();
  readonly #plan: SamplingPlan;
  readonly #layout: SampleLayout;
  readonly #acquisition: Acquisition;
  readonly #bins: DecimatedBins;
  readonly #antennaGains?: AntennaGains;
  readonly #sums: GainSums;
  /** With axes [antenna × user, bin]: the channel that is estimated, and the one that data meet. */
  readonly #observed: Rows;
  readonly #current: Rows;
  /** The same for the estimate, and its two parts. */
  readonly #signal: Rows;
  readonly #noise: Rows;
  readonly #estimate: Rows;
  readonly #energies: Doubles;
  readonly #binScales: Doubles;

  constructor(
    readonly ensemble: Ensemble,
    readonly points: readonly LinkPoint[],
    readonly options: SamplerOptions,
  ) {
    const { keepsBins, normalization, hardware = {} } = options;
    const { workspace } = this;
    const { model, isEstimated, isKnown } = ensemble;
    const { antennas, users, taps } = model;
    this.#plan = samplingPlan(ensemble);
    const { length, binCount } = this.#plan;
    const reserve = (): Rows => Rows.padded(workspace, antennas * users, binCount);
    this.#layout = sampleLayout(users, keepsBins ? ensemble : undefined);
    this.#acquisition = new Acquisition(workspace, ensemble);
    this.#bins = new DecimatedBins(workspace, taps, length, binCount);
    this.#observed = reserve();
    const gains = createStages(hardware, new Fourier(workspace, 1), "gains");
    if (gains.length > 0) this.#antennaGains = new AntennaGains(workspace, model, gains);
    this.#current = model.ageing === undefined && gains.length === 0 ? this.#observed : reserve();
    [this.#signal, this.#noise, this.#estimate] = [0, 1, 2].map(() =>
      isEstimated ? reserve() : this.#observed
    );
    const needsChannel = !isKnown || gains.length > 0;
    this.#sums = new GainSums(workspace, ensemble, points, {
      layout: this.#layout,
      bins: binCount,
      normalization,
      needsChannel,
      needsEstimateGains: options.needsEstimateGains,
    });
    this.#binScales = new Doubles(workspace, binCount);
    this.#energies = new Doubles(workspace, antennas * users);
  }

  get bytes(): number {
    return this.workspace.bytes;
  }

  run(draw: number, active: readonly number[], recorder: Recorder): void {
    const { ensemble, points } = this;
    const { estimator, arrivalPowers, model: { users } } = ensemble;
    const layout = this.#layout;
    const key = {
      seed: this.options.seed,
      frame: Math.floor(draw / this.#plan.visits),
      calibration: true,
    };
    const { bins, evaluate } = this.#chooseBins(key, draw);
    if (bins.length === 0) return;

    const acquisition = this.#acquisition;
    const place = ensemble.realizations.placeOf(key);
    acquisition.draw(key, arrivalPowers);
    const observed = evaluate(acquisition.observed, this.#observed);
    const taps = this.#antennaGains?.applyTo({ key, place, channel: acquisition.current }) ??
      acquisition.current;
    const channel = this.#current === this.#observed ? observed : evaluate(taps, this.#current);
    const noise = this.#noise.window(0, bins.length);
    if (estimator) new Stream({ ...key, frame: draw }, "estimation").fillNormal(noise);
    const channelPowers = this.#userPowers(observed).map((power, k) =>
      power / (arrivalPowers?.[k] ?? 1)
    );
    const noisePowers = this.#userPowers(noise);

    for (const group of groupBy(active, (at) => ensemble.estimateKey(points[at]))) {
      // The estimator's law holds in each bin alone, and not across the band.
      const estimates = estimator && ensemble.needsWholeBand
        ? [evaluate(acquisition.estimate(points[group[0]]).estimate, this.#estimate)]
        : estimator
        ? this.#estimates(estimator, points[group[0]].uplinkNoiseVariance, { bins, evaluate })
        : [observed];
      let index = 0;
      for (const estimate of estimates) {
        const binSquares = layout.binSquares + index * layout.keptBins * users ** 2;
        const isFirst = draw === 0 && index === 0;
        this.#sums.add({ place, bins, estimate, channel, binSquares, isFirst }, group, recorder);
        for (const at of group) {
          const record = recorder.recordOf(at);
          record[layout.count] += bins.length;
          channelPowers.forEach((power, k) => record[layout.channel + k] += power);
          noisePowers.forEach((power, k) => record[layout.noise + k] += power);
        }
        index++;
      }
    }
  }

  #chooseBins(key: FrameKey, draw: number): ChosenBins {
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

  /** The estimate under the drawn noise, and under its negative, which cancels most of the variance. */
  *#estimates(
    estimator: Estimator,
    pilotNoise: number,
    { bins, evaluate }: ChosenBins,
  ): Generator<Rows> {
    const [signal, noise, estimate] = [this.#signal, this.#noise, this.#estimate].map((rows) =>
      rows.window(0, bins.length)
    );
    for (const sign of [1, -1]) {
      forEachArrival(this.ensemble.arrivalPowers, (select, power) => {
        const { weights, deviation, binScales } = estimator.law(pilotNoise, power);
        if (sign > 0) evaluate(select(this.#acquisition.observed), select(this.#signal), weights);
        const scales = binScales && this.#binScales.write(bins.map((bin) => binScales[bin]));
        const error = scales
          ? select(estimate).copy(select(noise)).scaleColumns(scales)
          : select(noise);
        select(estimate).mix(select(signal), 1, error, sign * deviation);
      });
      yield estimate;
    }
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

interface ChosenBins {
  readonly bins: number[];
  /** Writes the response of each row of taps, times any weights, in these bins. */
  evaluate(taps: Rows, target: Rows, weights?: Float64Array): Rows;
}
