// What the base station knows of how good its estimate is, for each user.
import { sum } from "../../numeric/lists.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import type { Ensemble } from "./ensemble.ts";
import type { EstimateLaw } from "./estimator.ts";

/**
 * In a bin, user k's channel is gains[k] times its estimate, plus a part that is uncorrelated with
 * it.
 */
export interface EstimateQuality {
  /** ε_k, the variance of the estimate's error over the power of that user's channel. */
  readonly errors: Float64Array;
  readonly gains: Float64Array;
  /** The variance of the estimate, over the same power. */
  readonly variances: Float64Array;
  /** The variance of the uncorrelated part at one antenna, summed over the users. */
  readonly residualVariance: number;
  /** The channel's mean power, where errors of reciprocity make it other than 1. */
  readonly channelPower?: number;
}

/** The share of a user's channel that is uncorrelated with its estimate. */
export function unknownShare(
  { gains, variances, channelPower = 1 }: EstimateQuality,
  user: number,
): number {
  return Math.max(0, channelPower - gains[user] ** 2 * variances[user]);
}

/** It takes the antennas as independent. `arrivalPowers` are the uplink's g_k. */
export function estimateQuality(
  { model, estimator, ageing }: Ensemble,
  point: LinkPoint,
  arrivalPowers?: Float64Array,
): EstimateQuality {
  const { users, profile } = model;
  const errors = new Float64Array(users).fill(point.csiError);
  const gains = new Float64Array(users).fill(point.gain);
  const variances = new Float64Array(users).fill(point.estimateVariance);
  const correlations = model.userAgeing?.length === users ? model.userAgeing : undefined;
  if ((arrivalPowers ?? correlations ?? estimator?.userError) === undefined) {
    return { errors, gains, variances, residualVariance: users * point.residualVariance };
  }
  let residualVariance = 0;
  for (let k = 0; k < users; k++) {
    const power = arrivalPowers?.[k] ?? 1;
    const noise = point.uplinkNoiseVariance;
    const { error, covariance, variance } = estimator?.law
      ? momentsOf(estimator.law(noise, power), profile, power)
      : momentsOfMmse(estimator?.userError?.(noise, power, k) ?? 0);
    errors[k] = error;
    variances[k] = variance;
    gains[k] = (correlations?.[k] ?? ageing) * covariance / variance;
    residualVariance += power * Math.max(0, 1 - gains[k] ** 2 * variance);
  }
  return { errors, gains, variances, residualVariance };
}

/** Each is over the channel's power. */
interface EstimateMoments {
  readonly error: number;
  /** That of the estimate with the channel. */
  readonly covariance: number;
  readonly variance: number;
}

function momentsOf(law: EstimateLaw, profile: Float64Array, power: number): EstimateMoments {
  const meanOverTaps = (valueOf: (weight: number) => number): number =>
    sum(law.weights.map((weight, tap) => valueOf(weight) * profile[tap])) / sum(profile);
  const noise = noiseVarianceOf(law) / power;
  return {
    error: meanOverTaps((weight) => (1 - weight) ** 2) + noise,
    covariance: meanOverTaps((weight) => weight),
    variance: meanOverTaps((weight) => weight ** 2) + noise,
  };
}

/** An MMSE estimate is uncorrelated with its error. Rounding must not leave it with no power at all. */
function momentsOfMmse(error: number): EstimateMoments {
  const variance = Math.max(Number.EPSILON, 1 - error);
  return { error, covariance: variance, variance };
}

function noiseVarianceOf({ deviation, binScales }: EstimateLaw): number {
  const meanScale = binScales ? sum(binScales.map((scale) => scale ** 2)) / binScales.length : 1;
  return deviation ** 2 * meanScale;
}
