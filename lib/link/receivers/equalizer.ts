// What a receiver that knows its gain g in each bin makes of its signal, interference and noise.
//
// Under OFDM it divides each bin by g, so each bin has a SINR of its own. For a single carrier it
// weighs each bin by g*/(|g|² + d), for the interference and noise d, and then removes the bias. So
// the whole frame has one SINR. Such a bin or frame is called a block here.
import { peakOf } from "../../numeric/lists.ts";
import type { Waveform } from "../framing.ts";

/** The powers that reach one stream's receiver in the bins of one frame. */
export interface BinPowers {
  /** |B_kk|²·t_k. */
  readonly signal: Float64Array;
  /** The other streams, and any noise that differs from bin to bin. */
  readonly interference: Float64Array;
  readonly noise: number;
  /** The d of a user, who knows only its mean. The base station knows it in each bin. */
  readonly meanDisturbance?: number;
}

/** The errors of the blocks of one frame. */
export interface BlockErrors {
  /** 1/SINR of each block. It is infinite for a block with no signal. */
  readonly errorPowers: Float64Array;
  /** The part of a single carrier's error that is its own inter-symbol interference. */
  readonly intersymbol: number;
  /** For each bin, the factor from its interference and noise to its block's error. */
  readonly noiseGains: Float64Array;
}

/** A bin with this share of the strongest one's signal is empty but for rounding. */
const ROUNDING_POWER = 1e-24;

/** For each bin, the real factor v of the unbiased equalizer's weight v·g*. */
export function equalizerWeights(
  waveform: Waveform,
  { signal, interference, noise, meanDisturbance }: BinPowers,
  weights: Float64Array = new Float64Array(signal.length),
): Float64Array {
  const bins = signal.length;
  if (waveform === "ofdm") {
    const least = ROUNDING_POWER * peakOf(signal, 0, bins);
    for (let n = 0; n < bins; n++) weights[n] = signal[n] > least ? 1 / signal[n] : 0;
    return weights;
  }
  const level = meanDisturbance ?? noise;
  const knownShare = meanDisturbance === undefined ? 1 : 0;
  let passed = 0;
  for (let n = 0; n < bins; n++) {
    const total = signal[n] + level + knownShare * interference[n];
    const weight = total > 0 ? 1 / total : 0;
    weights[n] = weight;
    passed += signal[n] * weight;
  }
  const unbiasing = passed > 0 ? bins / passed : 0;
  for (let n = 0; n < bins; n++) weights[n] *= unbiasing;
  return weights;
}

/** It overwrites the equalizer's `weights`. */
export function blockErrors(
  waveform: Waveform,
  powers: BinPowers,
  weights: Float64Array = equalizerWeights(waveform, powers),
): BlockErrors {
  const { signal, interference, noise } = powers;
  const bins = signal.length;
  if (waveform === "ofdm") {
    const errorPowers = new Float64Array(bins);
    for (let n = 0; n < bins; n++) {
      errorPowers[n] = weights[n] > 0 ? (interference[n] + noise) / signal[n] : Infinity;
    }
    return { errorPowers, intersymbol: 0, noiseGains: weights };
  }
  const share = 1 / bins;
  const noiseGains = weights;
  let intersymbol = 0;
  let rest = 0;
  for (let n = 0; n < bins; n++) {
    const passed = signal[n] * weights[n];
    const noiseGain = passed * weights[n] * share;
    intersymbol += (passed - 1) * (passed - 1) * share;
    rest += noiseGain * (interference[n] + noise);
    noiseGains[n] = noiseGain;
  }
  if (rest === 0) return { errorPowers: Float64Array.of(Infinity), intersymbol: 0, noiseGains };
  return { errorPowers: new Float64Array(1).fill(intersymbol + rest), intersymbol, noiseGains };
}

/** Under this, 1 + SINR would lose its digits, and two terms of the series do not. */
const LEAST_MULTIPLIED = 1e-5;
const MOST_PRODUCT = 1e100;

/** The mean of ln(1 + SINR) over some blocks. */
export function meanRate(errorPowers: ArrayLike<number>): number {
  // One logarithm serves many blocks, for as long as their product stays in range.
  let total = 0;
  let product = 1;
  for (let at = 0; at < errorPowers.length; at++) {
    const sinr = 1 / errorPowers[at];
    if (sinr < LEAST_MULTIPLIED) total += sinr - sinr * sinr / 2;
    else product *= 1 + sinr;
    if (product < MOST_PRODUCT) continue;
    total += Math.log(product);
    product = 1;
  }
  return (total + Math.log(product)) / errorPowers.length;
}
