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
  /** The variance of the uncorrelated part at one antenna, summed over the users. */
  readonly residualVariance: number;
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
  const correlations = model.userAgeing?.length === users ? model.userAgeing : undefined;
  if (arrivalPowers === undefined && correlations === undefined) {
    return { errors, gains, residualVariance: users * point.residualVariance };
  }
  const meanOverTaps = (values: Float64Array): number =>
    sum(values.map((value, tap) => value * profile[tap])) / sum(profile);
  let residualVariance = 0;
  for (let k = 0; k < users; k++) {
    const power = arrivalPowers?.[k] ?? 1;
    const law = estimator?.law(point.uplinkNoiseVariance, power);
    // These are over the channel's power.
    const noise = law ? noiseVarianceOf(law) / power : 0;
    const covariance = law ? meanOverTaps(law.weights) : 1;
    const variance = law ? meanOverTaps(law.weights.map((weight) => weight ** 2)) + noise : 1;
    errors[k] = law ? meanOverTaps(law.weights.map((weight) => (1 - weight) ** 2)) + noise : 0;
    gains[k] = (correlations?.[k] ?? ageing) * covariance / variance;
    residualVariance += power * Math.max(0, 1 - gains[k] ** 2 * variance);
  }
  return { errors, gains, residualVariance };
}

function noiseVarianceOf({ deviation, binScales }: EstimateLaw): number {
  const meanScale = binScales ? sum(binScales.map((scale) => scale ** 2)) / binScales.length : 1;
  return deviation ** 2 * meanScale;
}
