// The channel and its estimate in a few bins, for a sample of the ensemble. `Acquisition` gives the same
// as taps, for a frame. All rows have the axes [antenna × user, bin].
import { Fourier } from "../../kernels/fourier.ts";
import { type FrameKey, Stream } from "../../kernels/random.ts";
import { Rows } from "../../kernels/rows.ts";
import { Doubles, type Workspace } from "../../kernels/workspace.ts";
import { indices } from "../../numeric/lists.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import { gatherColumns } from "../band.ts";
import { DecimatedBins } from "../matrices/decimated_bins.ts";
import { LostResponse } from "../matrices/lost_response.ts";
import { applyAntennaGains, type TransmitterStage } from "../transmitters/transmitter.ts";
import { createStages, type TransmitterOptions } from "../transmitters/transmitters.ts";
import { Acquisition } from "./acquisition.ts";
import { type BinNeeds, type BinPlan, binPlan } from "./bin_plan.ts";
import type { Ensemble } from "./ensemble.ts";
import { forEachArrival } from "./estimator.ts";

export interface BinOptions extends BinNeeds {
  readonly seed: number;
  /** Users that equalize know the errors of reciprocity, so for them those are part of the ideal channel. */
  readonly equalizes?: boolean;
  readonly hardware?: TransmitterOptions;
  /** Given where it is too short, and its effect is to be sampled. */
  readonly shortPrefix?: number;
  readonly isUplink?: boolean;
}

/** The channel that the data meet, and what the linear impairments make of it. */
export interface BinChannels<Channel> {
  readonly ideal: Channel;
  /** With the antennas' errors of reciprocity, where the users do not know them. */
  readonly turned?: Channel;
  /** What one of the first samples of a frame loses of that to a short prefix, and what it keeps. */
  readonly lost?: Channel;
  readonly kept?: Channel;
}

export interface DrawnBins {
  readonly place: string;
  readonly bins: number[];
  /** Each user's mean |entry|², summed over the bins: of its channel, and of the unit noise in its estimate. */
  readonly channelPowers: Float64Array;
  readonly noisePowers: Float64Array;
  /** Writes the estimate under the drawn noise, and then under its negative, which cancels most of the variance. */
  estimates(point: LinkPoint): Iterable<void>;
}

/** Writes the response of each row of taps, times any weights, in a draw's bins. */
type Evaluate = (taps: Rows, target: Rows, weights?: Float64Array) => Rows;

export class BinAcquisition {
  readonly plan: BinPlan;
  readonly channels: BinChannels<Rows>;
  readonly estimate: Rows;
  /** The share of a frame's samples that lose anything to the prefix. */
  readonly lateShare: number;
  readonly #acquisition: Acquisition;
  readonly #bins: DecimatedBins;
  readonly #antennaGains: readonly TransmitterStage[];
  readonly #lostResponse?: LostResponse;
  /** The channel that is estimated, and the two parts of the estimate. */
  readonly #rows: Record<"observed" | "signal" | "noise", Rows>;
  readonly #energies: Doubles;
  readonly #binScales: Doubles;

  constructor(workspace: Workspace, readonly ensemble: Ensemble, readonly options: BinOptions) {
    const { hardware = {}, shortPrefix, equalizes } = options;
    const { model: { antennas, users, taps }, isEstimated, ageing } = ensemble;
    this.plan = binPlan(ensemble, options);
    const { length, binCount } = this.plan;
    this.#acquisition = new Acquisition(workspace, ensemble);
    this.#bins = new DecimatedBins(workspace, taps, length, binCount);
    this.#antennaGains = createStages(hardware, new Fourier(workspace, 1), "gains");
    const hasGains = this.#antennaGains.length > 0;
    if (shortPrefix !== undefined) {
      this.#lostResponse = new LostResponse(workspace, this.#acquisition, {
        cyclicPrefix: shortPrefix,
        bins: binCount,
        isUplink: options.isUplink,
      });
    }
    this.lateShare = (this.#lostResponse?.samples ?? 0) / ensemble.frameLength;

    const reserve = (): Rows => Rows.padded(workspace, antennas * users, binCount);
    const observed = reserve();
    const [estimate, signal, noise] = indices(3).map(() => isEstimated ? reserve() : observed);
    this.estimate = estimate;
    this.#rows = { observed, signal, noise };
    this.channels = {
      ideal: ageing !== 1 || (hasGains && equalizes) ? reserve() : observed,
      ...hasGains && !equalizes && options.isImpaired && { turned: reserve() },
      ...this.#lostResponse && { lost: reserve(), kept: reserve() },
    };
    this.#binScales = new Doubles(workspace, binCount);
    this.#energies = new Doubles(workspace, antennas * users);
  }

  /** Writes the first columns of the `channels`. It gives undefined if the draw falls on empty bins only. */
  draw(draw: number): DrawnBins | undefined {
    const { ensemble, plan: { visits, frames } } = this;
    const key = {
      seed: this.options.seed,
      frame: Math.floor(draw / visits) * frames,
      calibration: true,
    };
    const { bins, evaluate } = this.#chooseBins(key, draw);
    if (bins.length === 0) return undefined;
    if (frames === 1) this.#drawChannels(key, draw, bins, evaluate);
    else {
      for (const column of indices(frames)) {
        const frame = key.frame + column;
        const intoColumn: Evaluate = (taps, target) => target.window(column, 1).copy(taps);
        this.#drawChannels({ ...key, frame }, frame, [0], intoColumn);
      }
    }
    const [observed, noise] = [this.#rows.observed, this.#rows.noise].map((rows) =>
      rows.window(0, bins.length)
    );
    if (ensemble.isEstimated) new Stream({ ...key, frame: draw }, "estimation").fillNormal(noise);
    return {
      place: ensemble.realizations.placeOf(key),
      bins: frames > 1 ? bins.map(() => 0) : bins,
      channelPowers: this.#userPowers(observed).map((power, k) =>
        power / (ensemble.arrivalPowers?.[k] ?? 1)
      ),
      noisePowers: this.#userPowers(noise),
      estimates: (point) => this.#estimates(point, bins, evaluate),
    };
  }

  #chooseBins(key: FrameKey, draw: number): { bins: number[]; evaluate: Evaluate } {
    const { visits, thinning } = this.plan;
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
    const { ideal, turned, lost, kept } = this.channels;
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
    const late = withGains(this.#lostResponse.write(bins, start, lost!));
    kept!.window(0, bins.length).mix(current, 1, late, -1);
  }

  *#estimates(point: LinkPoint, bins: readonly number[], evaluate: Evaluate): Generator<void> {
    const { estimator, arrivalPowers, drawsBinNoise } = this.ensemble;
    if (!estimator) return yield;
    if (!drawsBinNoise) {
      this.#acquisition.estimateInBins(point, (taps) => evaluate(taps, this.estimate));
      return yield;
    }
    const rows = this.#rows;
    const [signal, noise, estimate] = [rows.signal, rows.noise, this.estimate].map((all) =>
      all.window(0, bins.length)
    );
    for (const sign of [1, -1]) {
      forEachArrival(arrivalPowers, (select, power) => {
        const { weights, deviation, binScales } = estimator.law!(point.uplinkNoiseVariance, power);
        if (sign > 0) evaluate(select(this.#acquisition.observed), select(rows.signal), weights);
        const scales = binScales && this.#binScales.write(bins.map((bin) => binScales[bin]));
        const error = scales
          ? select(estimate).copy(select(noise)).scaleColumns(scales)
          : select(noise);
        select(estimate).mix(select(signal), 1, error, sign * deviation);
      });
      yield;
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
