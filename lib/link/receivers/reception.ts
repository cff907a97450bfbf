// What the receivers hand to the meters.
import type { Rows } from "../../kernels/rows.ts";
import type { Delivery, Frame } from "../frame.ts";

/**
 * The streams' estimates at one point: ŝ_k = gain[k]·received_k + noiseGain[k]·noise_k. They are
 * symbols if a meter asked for that, and else the used bins, which by Parseval's theorem have the
 * same error energy. A user that got no power has a gain of 0.
 */
export interface Reception {
  readonly frame: Frame;
  readonly delivery: Delivery;
  /** These three have the axes [user, symbol], and one stride. */
  readonly received: Rows;
  readonly noise: Rows;
  /** Whether those two are the same for all the points that share the delivery. */
  readonly isShared: boolean;
  /** What the estimates stand for. */
  readonly sent: Rows;
  /** β√q_k, with which each stream was sent; 1 on the uplink. */
  readonly amplitudes: Float64Array;
  readonly gain: Float64Array;
  readonly noiseGain: Float64Array;
  /** For each user, any OFDM bins in which it is sent nothing. They count in no SINR or error rate. */
  readonly unsentBins?: readonly (readonly number[])[];
  /** Behind an equalizer: the used bins before it, with no noise. */
  readonly bins?: Rows;
  /** The variance of the noise in a user's estimates: one for all its symbols, or one for each. */
  noiseVariance(user: number): number | Float64Array;
  /**
   * 1/SINR given all that the receiver knows: one for the frame or, where OFDM is equalized, one for
   * each bin. It comes from gains, and so has no noise of measurement.
   */
  errorPowers(user: number): ArrayLike<number>;
  /** The power that a user's distortion is stated as a share of. */
  distortionReference(user: number): number;
  /** The mean of |weight|² over a user's bins, its gain included. */
  weightPower(user: number): number;
}

/** The share of a user's bins in which it is sent anything. */
export function sentShare({ unsentBins, sent }: Reception, user: number): number {
  return 1 - (unsentBins?.[user].length ?? 0) / sent.length;
}

/** Writes ŝ, a row for each user. */
export function writeEstimates(
  { received, noise, gain, noiseGain }: Reception,
  target: Rows,
): Rows {
  for (let k = 0; k < received.count; k++) {
    target.select(k).mix(received.select(k), gain[k], noise.select(k), noiseGain[k]);
  }
  return target;
}

/**
 * The variance of an equalizing OFDM user's estimate in each bin, for its LLRs. The receiver's error
 * powers give their proportions, and the errors that came about in this frame give their level.
 */
export function binErrorVariances(reception: Reception, user: number): Float64Array {
  const received = reception.received.view(user);
  const noise = reception.noise.view(user);
  const sent = reception.sent.view(user);
  const error = (at: number): number =>
    reception.gain[user] * received[at] + reception.noiseGain[user] * noise[at] - sent[at];
  const expected = reception.errorPowers(user);
  let ratios = 0;
  let heard = 0;
  for (let n = 0; n < expected.length; n++) {
    if (expected[n] === Infinity) continue;
    ratios += (error(2 * n) ** 2 + error(2 * n + 1) ** 2) / expected[n];
    heard++;
  }
  return new Float64Array(expected).map((power) => power * ratios / heard || Infinity);
}
