// How far the chance in sampled statistics moves the users' SINRs.
import { jackknifeErrors } from "../../numeric/jackknife.ts";
import { sum } from "../../numeric/lists.ts";
import { meanGainOf } from "../../precoding/sinr_model.ts";
import type { FactorError } from "../factors.ts";
import type { FrameLosses } from "../path_loss.ts";
import type { PointModel } from "../receivers/point_model.ts";

export interface Operation {
  /** Fixed path losses, or those of a typical frame. */
  readonly losses: FrameLosses;
  readonly equalizes?: boolean;
}

/** The part of each user's gain that it takes from calibration. */
export function calibratedGains(
  { factors }: PointModel,
  { losses, equalizes }: Operation,
): number[] {
  const { statistics, linearImpairments, estimateGains } = factors;
  return Array.from(losses.pathLoss, (_, k) => {
    const meanGain = equalizes ? 1 : meanGainOf(statistics, k);
    return meanGain * (linearImpairments?.gains[k] ?? 1) * (estimateGains?.[k] ?? 1);
  });
}

/** A channel set that is calibrated on, as a sample of other such sets. */
export interface SetSample {
  readonly realizations: number;
  /** Each replicate as a set of its own, which is normalized by its own power. */
  readonly otherSets: readonly PointModel[];
}

/**
 * For a channel model, each of the jackknife's `replicates` is another calibration of the same link. A
 * `set` is measured on the realizations that it is calibrated on, so there each is another link too.
 */
export function factorError(
  model: PointModel,
  replicates: readonly PointModel[],
  operation: Operation,
  set?: SetSample,
): FactorError {
  const { losses } = operation;
  // A gain that is assumed too low by the factor s turns the error power e into s²·e + (s − 1)².
  const logErrorOf = (assumed: PointModel, truth: PointModel): number => {
    const errors = truth.errorPowersAt(assumed.powersIn(losses), losses);
    const gains = calibratedGains(assumed, operation);
    const scales = calibratedGains(truth, operation).map((gain, k) => gain / gains[k]);
    return Math.log(sum(scales.map((scale, k) => scale ** 2 * errors[k] + (scale - 1) ** 2)));
  };
  const varianceOf = (values: readonly number[]): number =>
    (jackknifeErrors(values.map((value) => [value]))[0] ?? 0) ** 2;
  const freedom = Math.max(1, replicates.length - 1);
  if (!set) {
    return { variance: varianceOf(replicates.map((one) => logErrorOf(one, model))), freedom };
  }
  const underOwnFactors = set.otherSets.map((one) => logErrorOf(one, one));
  const underTheseFactors = replicates.map((one) => logErrorOf(model, one));
  return {
    variance: varianceOf(underOwnFactors),
    freedom,
    betweenRealizations: set.realizations * varianceOf(underTheseFactors),
  };
}
