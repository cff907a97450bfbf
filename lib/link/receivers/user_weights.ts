// How each kind of receiver weighs one user's stream, and the error power that it then expects.
import type { Rows } from "../../kernels/rows.ts";
import { complexMean, indices, mean, sum } from "../../numeric/lists.ts";
import { once } from "../../numeric/once.ts";
import { meanErrorPower, meanGainOf, meanInterference } from "../../precoding/sinr_model.ts";
import type { PointFactors } from "../factors.ts";
import type { Waveform } from "../framing.ts";
import { type BinPowers, blockErrors, equalizerWeights } from "./equalizer.ts";
import type { UserImpairment } from "./point_model.ts";

/** One user's stream in one frame. The lists of bins have only the used ones. */
export interface UserStream {
  readonly user: number;
  /** Every user's t_k = β²q_k. */
  readonly powers: Float64Array;
  /** σ²p_k on the downlink, and σ² at each antenna on the uplink. */
  readonly noise: number;
  readonly isUplink: boolean;
  readonly setsPowers: boolean;
  readonly factors: PointFactors;
  /** What its rank in path loss does to its mean gain. */
  readonly rankGain: number;
  /** What was calibrated or, without a calibration, is measured on this frame. */
  impairment(distortionReference: number): UserImpairment;
  /** B_kk as real and imaginary parts, the interference, and the uplink's ‖F e_k‖². */
  gains(): { own: Float64Array; interference: Float64Array; noiseGains?: Float64Array };
  /**
   * Where `gains` are those of an estimate: the mean of the true gain over the estimated one, and what
   * the estimate's error adds to the noise at each antenna. Else 1 and 0.
   */
  readonly estimateGain: number;
  readonly estimateNoise: number;
  /** tr P on the downlink. */
  readonly budget: number;
}

export interface UserWeights {
  /** The estimate is what was received times `scale` and `turn`, or times each bin's weight. */
  readonly scale: number;
  readonly turn?: number;
  readonly binWeights?: Rows;
  /** The OFDM bins in which the user is sent nothing. */
  readonly unsentBins?: readonly number[];
  readonly distortionReference: number;
  errorPowers(): ArrayLike<number>;
}

/** The paper's receiver, (22): it divides by its mean gain over all frames. */
export function weighByMeanGain(stream: UserStream): UserWeights {
  const { user, powers, factors: { statistics, phases } } = stream;
  const meanGain = meanGainOf(statistics, user);
  const distortionReference = meanDistortionReference(stream);
  const { gain, phase, distortion } = stream.impairment(distortionReference);
  const isTurned = phases !== undefined || phase !== undefined;
  return {
    scale: unbiasingScale(gain * meanGain * stream.rankGain, powers[user]),
    turn: isTurned ? -(phases?.[user] ?? 0) - (phase ?? 0) : undefined,
    distortionReference,
    errorPowers() {
      const noise = stream.noise * meanNoiseGain(stream) / gain ** 2 + distortion;
      return [meanErrorPower(statistics, user, powers, noise)];
    },
  };
}

function meanDistortionReference({ isUplink, user, factors, budget }: UserStream): number {
  return isUplink ? meanGainOf(factors.statistics, user) ** 2 : budget;
}

/**
 * 1/SINR of that receiver in one frame, which it does not know, but the base station can predict. The
 * signal has the frame's gain, and each bin's distance from the gain that is assumed counts as noise.
 */
export function errorPowerAtMeanGain(stream: UserStream): number {
  const { user, powers, rankGain, factors: { statistics, phases } } = stream;
  const { own, interference, noiseGains } = stream.gains();
  const assumed = meanGainOf(statistics, user) * rankGain;
  const re = assumed * Math.cos(phases?.[user] ?? 0);
  const im = assumed * Math.sin(phases?.[user] ?? 0);
  let misfit = 0;
  for (let at = 0; at < own.length; at += 2) {
    misfit += (own[at] - re) ** 2 + (own[at + 1] - im) ** 2;
  }

  const { gain, distortion } = stream.impairment(meanDistortionReference(stream));
  const noise = stream.noise * (noiseGains ? mean(noiseGains) : 1) / gain ** 2;
  const disturbance = misfit / interference.length +
    (mean(interference) + noise + distortion) / powers[user];
  const frameGain = complexMean(own);
  return disturbance / (frameGain.re ** 2 + frameGain.im ** 2);
}

/** RMS/mean − 1 of the power of the uplink's noise and interference, over the bins. */
export function unevennessOf(stream: UserStream): number {
  const { interference, noiseGains } = stream.gains();
  if (!noiseGains) return 0;
  const noise = stream.noise + stream.estimateNoise;
  let total = 0;
  let squares = 0;
  for (let n = 0; n < noiseGains.length; n++) {
    const power = interference[n] + noise * noiseGains[n];
    total += power;
    squares += power * power;
  }
  return total && Math.sqrt(squares * noiseGains.length) / total - 1;
}

/** The factor that undoes a stream's mean gain and its power. */
export function unbiasingScale(meanGain: number, power: number): number {
  return 1 / (meanGain * Math.sqrt(power));
}

/** E ‖F e_k‖² on the uplink. The downlink's noise is added after the precoder. */
export function meanNoiseGain({ isUplink, user, factors }: UserStream): number {
  if (!isUplink) return 1;
  const { statistics } = factors;
  return "variances" in statistics ? statistics.columnPowers[user] : statistics.columnPower;
}

/**
 * The factor that the hardware and an estimate put on a stream's gains, and its noise without that
 * factor.
 */
function passedThrough(
  { noise, estimateGain, estimateNoise }: UserStream,
  { gain, phase = 0 }: UserImpairment,
): { gain: number; phase: number; noise: number } {
  return {
    gain: gain * Math.abs(estimateGain),
    phase: estimateGain < 0 ? phase + Math.PI : phase,
    noise: (noise / gain ** 2 + estimateNoise) / estimateGain ** 2,
  };
}

/** The receiver of `scaling frame`: it divides by the mean of B_kk over this frame's bins. */
export function weighByFrameGain(stream: UserStream): UserWeights {
  const { own, interference, noiseGains } = stream.gains();
  const bins = interference.length;
  const meanGain = complexMean(own);
  const power = stream.powers[stream.user];
  const signal = power * (meanGain.re ** 2 + meanGain.im ** 2);
  let variance = 0;
  for (let at = 0; at < own.length; at += 2) {
    variance += ((own[at] - meanGain.re) ** 2 + (own[at + 1] - meanGain.im) ** 2) / bins;
  }
  const impairment = stream.impairment(1);
  const { gain, phase, noise: antennaNoise } = passedThrough(stream, impairment);
  const meanDistortion = impairment.meanDistortion / stream.estimateGain ** 2;
  const noise = antennaNoise * (noiseGains ? sum(noiseGains) / bins : 1);
  const disturbance = power * variance + sum(interference) / bins + noise + meanDistortion;
  return {
    scale: signal && 1 / (gain * Math.sqrt(signal)),
    turn: -Math.atan2(meanGain.im, meanGain.re) - phase,
    distortionReference: 1,
    errorPowers: () => Float64Array.of(disturbance / signal),
  };
}

/** The equalizer of one user, with room for its weights. */
export class BinEqualizer {
  readonly #signal: Float64Array;
  readonly #disturbance: Float64Array;
  readonly #factors: Float64Array;
  constructor(readonly waveform: Waveform, readonly weights: Rows) {
    [this.#signal, this.#disturbance, this.#factors] = [0, 1, 2].map(() =>
      new Float64Array(weights.length)
    );
  }

  /** The weights are valid until the next call. */
  weigh(stream: UserStream): UserWeights {
    const { user, powers, isUplink, factors } = stream;
    const { own, interference, noiseGains } = stream.gains();
    const signal = writePowers(own, powers[user], this.#signal);
    // On the uplink each user's distortion goes through the detector as its stream does.
    const distortionReference = isUplink
      ? (sum(signal) + sum(interference)) / signal.length
      : stream.budget;
    const impairment = stream.impairment(distortionReference);
    const { gain, phase, noise } = passedThrough(stream, impairment);
    const { distortion } = impairment;
    const meanDistortion = impairment.meanDistortion / stream.estimateGain ** 2;
    const binPowers: BinPowers = {
      signal,
      interference: noiseGains
        ? addScaled(interference, noise, noiseGains, this.#disturbance)
        : interference,
      noise: meanDistortion + (noiseGains ? 0 : noise),
      meanDisturbance: noiseGains
        ? undefined
        : meanInterference(factors.statistics, user, powers) + noise + distortion,
    };
    // v·(gain·√t·g)*/gain², as v is for the link without that gain.
    const v = equalizerWeights(this.waveform, binPowers, this.#factors);
    const size = Math.sqrt(powers[user]) / gain;
    writeConjugates(own, size * Math.cos(phase), size * Math.sin(phase), v, this.weights.view(0));
    return {
      scale: 1,
      binWeights: this.weights,
      unsentBins: this.waveform === "ofdm" ? unsentBinsOf(v, stream.setsPowers) : undefined,
      distortionReference,
      errorPowers: once(() => blockErrors(this.waveform, binPowers, v).errorPowers),
    };
  }
}

/** The bins of no weight. A user with no gain in any bin is in outage, unless the precoder chose that. */
function unsentBinsOf(weights: Float64Array, setsPowers: boolean): number[] | undefined {
  if (!weights.includes(0)) return undefined;
  const bins = indices(weights.length).filter((n) => weights[n] === 0);
  return setsPowers || bins.length < weights.length ? bins : undefined;
}

/** target = scale·|g|². */
function writePowers(gains: Float64Array, scale: number, target: Float64Array): Float64Array {
  for (let n = 0; n < target.length; n++) {
    target[n] = scale * (gains[2 * n] * gains[2 * n] + gains[2 * n + 1] * gains[2 * n + 1]);
  }
  return target;
}

/** target = a + scale·b. */
function addScaled(
  a: Float64Array,
  scale: number,
  b: Float64Array,
  target: Float64Array,
): Float64Array {
  for (let n = 0; n < target.length; n++) target[n] = a[n] + scale * b[n];
  return target;
}

/** target = v·((re + i·im)·g)*. */
function writeConjugates(
  gains: Float64Array,
  re: number,
  im: number,
  v: Float64Array,
  target: Float64Array,
): void {
  for (let n = 0; n < v.length; n++) {
    const real = v[n] * gains[2 * n];
    const imaginary = v[n] * gains[2 * n + 1];
    target[2 * n] = real * re - imaginary * im;
    target[2 * n + 1] = -real * im - imaginary * re;
  }
}
