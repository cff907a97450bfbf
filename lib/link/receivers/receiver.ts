// The last stage of both directions: noise, and then each stream's scale or equalizer.
import { type FrameKey, Stream } from "../../kernels/random.ts";
import { Rows } from "../../kernels/rows.ts";
import { innerProduct, sum } from "../../numeric/lists.ts";
import { meanGainOf } from "../../precoding/sinr_model.ts";
import { type EstimateQuality, unknownShare } from "../estimation/estimate_quality.ts";
import type { PointFactors } from "../factors.ts";
import type { BinGains, Delivery, EmptyFrame, Frame } from "../frame.ts";
import type { Framing } from "../framing.ts";
import { type MeasuredBins, measureImpairment } from "./frame_impairment.ts";
import type { Knowledge } from "./knowledge.ts";
import { impairmentOf } from "./point_model.ts";
import type { Reception } from "./reception.ts";
import {
  BinEqualizer,
  errorPowerAtMeanGain,
  meanNoiseGain,
  unbiasingScale,
  unevennessOf,
  type UserStream,
  type UserWeights,
  weighByFrameGain,
  weighByMeanGain,
} from "./user_weights.ts";

export interface ReceiverPlan {
  readonly users: number;
  readonly knowledge: Knowledge;
  /** Whether some meter needs a single carrier's symbols, and not only their spectrum. */
  readonly needsSymbols: boolean;
  /** Whether each frame must show what the hardware and the prefix did, as nothing was calibrated. */
  readonly measuresImpairments: boolean;
}

/** What the receivers of one point go by, beside what they receive. */
interface Conditions {
  readonly frame: EmptyFrame;
  readonly amplitudes: Float64Array;
  /** The variance of each user's noise, referred to its path loss. */
  readonly noise: Float64Array;
  readonly factors: PointFactors;
  /** Whether the precoder sets the powers, so that a frame with no gain is its choice and no outage. */
  readonly setsPowers?: boolean;
}

/** One delivery at one point. */
export interface Arrival extends Conditions {
  readonly frame: Frame;
  readonly delivery: Delivery;
}

/** One point before its frame is sent. Any gains are those of the base station's estimate. */
export interface Outlook extends Conditions {
  readonly isUplink: boolean;
  readonly binGains?: BinGains;
  /** How good that estimate is, for receivers that follow the fading. */
  readonly quality?: EstimateQuality;
}

/** What one user's receiver is expected to make of a frame. */
export interface Prediction {
  /** 1/SINR of the frame, or of each bin. */
  readonly errorPowers: ArrayLike<number>;
  /** How far the disturbance differs between bins that the receiver treats alike: RMS/mean − 1. */
  readonly unevenness: number;
}

/** A delivery's used bins, or their symbols. */
interface Accepted {
  readonly delivery: Delivery;
  readonly received: Rows;
  readonly noise: Rows;
  readonly ownGains?: Rows;
  readonly ideal?: Rows;
}

interface StreamGains {
  /** B_kk in the used bins. */
  readonly ownGains?: Rows;
  /** Where each frame must show what the hardware did. */
  measured?(user: number): MeasuredBins;
}

export class Receiver {
  /** The users' noise on the downlink. */
  readonly #noise: Rows;
  /** Room for a delivery's used bins: what was received, its noise, its gains, and its ideal. */
  readonly #picked: readonly [Rows, Rows, Rows, Rows];
  /** Where the weights differ from point to point: weighted copies. */
  readonly #weighted: Rows;
  readonly #weightedNoise: Rows;
  readonly #weights: Rows;
  readonly #despreads: boolean;
  /** Whether the bins can become symbols before they are weighed, once for all points. */
  readonly #despreadsFirst: boolean;
  readonly #equalizers: BinEqualizer[] = [];
  #accepted?: Accepted;

  constructor(readonly framing: Framing, readonly plan: ReceiverPlan) {
    const reserve = (): Rows => Rows.padded(framing.fourier.workspace, plan.users, framing.length);
    this.#noise = reserve();
    this.#picked = [reserve(), reserve(), reserve(), reserve()];
    this.#weighted = reserve();
    this.#weightedNoise = reserve();
    this.#weights = reserve();
    this.#despreads = plan.needsSymbols && framing.waveform !== "ofdm";
    this.#despreadsFirst = this.#despreads && !plan.knowledge.equalizes &&
      !plan.measuresImpairments;
  }

  /** Draws the users' noise for a frame of the downlink. It is in time whatever the waveform. */
  drawNoise(key: FrameKey): void {
    new Stream(key, "noise").fillNormal(this.#noise);
    if (!this.#despreadsFirst) this.framing.spreader.forward(this.#noise, this.#noise);
  }

  /** The receivers of a transmission, on a link whose statistics are all that they depend on. */
  foresee(
    amplitudes: Float64Array,
    { statistics }: PointFactors,
  ): { noise: Rows; gains: Float64Array } {
    const gains = amplitudes.map((amplitude, k) =>
      amplitude > 0 ? unbiasingScale(meanGainOf(statistics, k), amplitude ** 2) : 0
    );
    return { noise: this.#noise, gains };
  }

  /** The reception is valid until the next call. It may overwrite the delivery's rows. */
  receive(arrival: Arrival): Reception {
    const { frame, delivery, amplitudes, noise } = arrival;
    const accepted = this.#accept(delivery);
    const isUplink = delivery.noise !== undefined;
    const measured = accepted.ideal && ((user: number): MeasuredBins => ({
      received: accepted.received.view(user),
      ideal: accepted.ideal!.view(user),
      sent: frame.usedSpectra.view(user),
    }));
    // Users know their true gains, but the base station has only those of its estimate.
    const quality = isUplink && this.plan.knowledge.followsFading
      ? frame.estimateQuality()
      : undefined;
    const outlook = { ...arrival, isUplink, binGains: delivery.binGains, quality };
    const streams = this.#streamsOf(outlook, { ownGains: accepted.ownGains, measured });
    const weights = streams.map((stream, k) => amplitudes[k] > 0 ? this.#weigh(stream) : undefined);
    const gain = amplitudes.map((_, k) => weights[k]?.scale ?? 0);
    const noiseGain = gain.map((scale, k) => scale * Math.sqrt(noise[k]));
    const { equalizes } = this.plan.knowledge;
    const isLate = this.#despreads && !this.#despreadsFirst;
    const isTurned = weights.some((one) => one?.turn);
    return {
      frame,
      delivery,
      received: equalizes || isTurned || isLate
        ? this.#apply(weights, accepted.received, this.#weighted)
        : accepted.received,
      // The downlink's noise is circular and white, so a turn would leave it as it is.
      noise: equalizes || (isTurned && delivery.noise) || isLate
        ? this.#apply(weights, accepted.noise, this.#weightedNoise)
        : accepted.noise,
      isShared: !(equalizes || isTurned || isLate),
      sent: this.#despreads ? frame.symbols : frame.usedSpectra,
      amplitudes,
      gain,
      noiseGain,
      unsentBins: weights.some((one) => one?.unsentBins)
        ? weights.map((one) => one?.unsentBins ?? [])
        : undefined,
      bins: equalizes ? accepted.received : undefined,
      noiseVariance: (k) => this.#noiseVariance(streams[k], delivery, weights[k]!),
      errorPowers: (k) => weights[k]!.errorPowers(),
      distortionReference: (k) => weights[k]!.distortionReference,
      weightPower(k) {
        const { scale } = weights[k]!;
        const binWeights = weights[k]!.binWeights?.view(0);
        return binWeights
          ? 2 * innerProduct(binWeights, binWeights).re / binWeights.length
          : scale ** 2;
      },
    };
  }

  /** The estimate's error is taken at its mean. A user with no power has no prediction. */
  predict(outlook: Outlook): (Prediction | undefined)[] {
    const { binGains, amplitudes } = outlook;
    const { followsFading, equalizes } = this.plan.knowledge;
    const ownGains = binGains && this.framing.band.pick(binGains.own, this.#picked[2]);
    return this.#streamsOf(outlook, { ownGains }).map((stream, k) => {
      if (!(amplitudes[k] > 0)) return undefined;
      const knowsMore = binGains && !followsFading;
      return {
        errorPowers: knowsMore ? [errorPowerAtMeanGain(stream)] : this.#weigh(stream).errorPowers(),
        unevenness: binGains && !equalizes ? unevennessOf(stream) : 0,
      };
    });
  }

  #weigh(stream: UserStream): UserWeights {
    switch (this.plan.knowledge.gain) {
      case "ensemble":
        return weighByMeanGain(stream);
      case "frame":
        return weighByFrameGain(stream);
      case "bin":
        this.#equalizers[stream.user] ??= new BinEqualizer(
          this.framing.waveform,
          this.#weights.select(stream.user),
        );
        return this.#equalizers[stream.user].weigh(stream);
    }
  }

  /** Done once for all the points that share a delivery. */
  #accept(delivery: Delivery): Accepted {
    if (this.#accepted?.delivery === delivery) return this.#accepted;
    const { framing } = this;
    const take = (all: Rows, room: Rows): Rows => {
      const bins = framing.band.pick(all, room);
      return this.#despreadsFirst ? framing.despread(bins, bins) : bins;
    };
    this.#accepted = {
      delivery,
      received: take(delivery.received, this.#picked[0]),
      noise: delivery.noise ? take(delivery.noise, this.#picked[1]) : this.#noise,
      ideal: delivery.binGains?.ideal &&
        framing.band.pick(delivery.binGains.ideal, this.#picked[3]),
      ownGains: delivery.binGains && framing.band.pick(delivery.binGains.own, this.#picked[2]),
    };
    return this.#accepted;
  }

  #streamsOf(
    { frame, isUplink, binGains, quality, amplitudes, noise, factors, setsPowers = false }: Outlook,
    { ownGains, measured }: StreamGains,
  ): UserStream[] {
    const { band } = this.framing;
    const { knowledge } = this.plan;
    const powers = amplitudes.map((amplitude) => amplitude ** 2);
    const budget = sum(frame.pathLoss);
    // On the downlink, all that is sent reaches a user through the part of its channel that is not known.
    const estimateNoiseOf = (user: number): number => {
      if (!quality) return 0;
      if (isUplink) return quality.residualVariance;
      return budget * unknownShare(quality, user);
    };
    const streams: UserStream[] = [];
    frame.order.forEach((user, rank) => {
      const rowOf = (all: Float64Array): Float64Array =>
        band.pickValues(all.subarray(user * band.frameLength, (user + 1) * band.frameLength));
      const gains: UserStream["gains"] = () => {
        const { interference, noiseGains } = binGains!;
        return {
          own: ownGains!.view(user),
          interference: rowOf(interference),
          noiseGains: noiseGains && rowOf(noiseGains),
        };
      };
      const impairment: UserStream["impairment"] = (reference) => {
        if (!measured) return impairmentOf(factors, { user, rank, reference, powers });
        return measureImpairment({ user, powers, gains }, measured(user), knowledge.equalizes);
      };
      streams[user] = {
        user,
        powers,
        noise: noise[user],
        isUplink,
        estimateGain: factors.estimateGains?.[user] ?? quality?.gains[user] ?? 1,
        setsPowers,
        estimateNoise: estimateNoiseOf(user),
        factors,
        rankGain: factors.ranks?.gains[rank] ?? 1,
        impairment,
        gains,
        budget,
      };
    });
    return streams;
  }

  /** Multiplies each user's row by its weights or its turn. */
  #apply(weights: readonly (UserWeights | undefined)[], rows: Rows, target: Rows): Rows {
    weights.forEach((one, k) => {
      const factors = one?.binWeights ?? fillWithTurn(this.#weights.select(k), one?.turn ?? 0);
      target.select(k).setProducts(factors, rows.select(k));
    });
    return this.#despreads && !this.#despreadsFirst
      ? this.framing.despread(target, target)
      : target;
  }

  /** What the weights make of the noise: in each bin under OFDM, and else on average. */
  #noiseVariance(
    stream: UserStream,
    { binGains }: Delivery,
    weights: UserWeights,
  ): number | Float64Array {
    const { scale } = weights;
    const binWeights = weights.binWeights?.view(0);
    const noiseGains = binGains?.noiseGains && stream.gains().noiseGains;
    if (!binWeights && !noiseGains) return scale ** 2 * stream.noise * meanNoiseGain(stream);
    const variances = new Float64Array(this.framing.length);
    for (let n = 0; n < variances.length; n++) {
      const weight = binWeights ? binWeights[2 * n] ** 2 + binWeights[2 * n + 1] ** 2 : scale ** 2;
      variances[n] = weight * stream.noise * (noiseGains?.[n] ?? 1);
    }
    return this.framing.waveform === "ofdm" ? variances : sum(variances) / variances.length;
  }
}

function fillWithTurn(row: Rows, turn: number): Rows {
  const factors = row.view(0);
  const re = Math.cos(turn);
  const im = Math.sin(turn);
  for (let at = 0; at < factors.length; at += 2) {
    factors[at] = re;
    factors[at + 1] = im;
  }
  return row;
}
