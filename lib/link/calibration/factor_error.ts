// How far the chance in sampled statistics moves the users' SINRs.
import { jackknifeErrors } from "../../numeric/jackknife.ts";
import { sum } from "../../numeric/lists.ts";
import { ignoresNoise, type PowerRule, sharePower } from "../../precoding/power_rules.ts";
import {
  meanErrorPower,
  meanGainModel,
  meanGainOf,
  perUser,
  withLeaks,
} from "../../precoding/sinr_model.ts";
import type { FactorError, PointFactors } from "../factors.ts";
import type { Prediction } from "./tally.ts";

export interface Operation {
  readonly rule: PowerRule;
  /** Fixed path losses, or those of a typical frame. */
  readonly pathLoss: Float64Array;
  readonly equalizes: boolean;
  /** A detector has no budget, and passes the noise of its own column of F. */
  readonly isUplink: boolean;
}

/** The powers and the receivers' gains that some factors give. */
interface Design {
  readonly powers: Float64Array;
  readonly gains: readonly number[];
}

/** What comes of a design at one noise variance, if the link is as some other factors say. */
export class Outcomes {
  readonly design: Design;
  /** Each user's 1/SINR, if the `factors` are right. */
  readonly errorPowers: number[];

  constructor(
    readonly factors: PointFactors,
    readonly operation: Operation,
    readonly noiseVariance: number,
  ) {
    this.design = this.designOf(factors);
    this.errorPowers = this.errorPowersOf(this.design, factors);
  }

  /** `noiseScales` multiply the users' noise. Equal SINRs stand in for the costly search of `max-sum-rate`. */
  designOf(factors: PointFactors, noiseScales?: readonly number[]): Design {
    const { rule, pathLoss, isUplink } = this.operation;
    const { statistics, linearImpairments } = factors;
    const gains = this.#gainsOf(factors);
    if (isUplink) return { powers: pathLoss.map(() => 1), gains };
    const model = meanGainModel(withLeaks(statistics, linearImpairments?.leaks), pathLoss.length);
    const noise = this.#noiseOf(factors, noiseScales);
    return {
      powers: sharePower(model, ignoresNoise(rule) ? rule : "equal-sinr", { pathLoss, noise }),
      gains,
    };
  }

  /** A receiver that divides by a gain that is too low by the factor s has the error s²·e + (s − 1)². */
  errorPowersOf(
    { powers, gains }: Design,
    truth: PointFactors,
    noiseScales?: readonly number[],
  ): number[] {
    const statistics = withLeaks(truth.statistics, truth.linearImpairments?.leaks);
    const noise = this.#noiseOf(truth, noiseScales);
    return this.#gainsOf(truth).map((gain, k) => {
      const scale = gain / gains[k];
      return scale ** 2 * meanErrorPower(statistics, k, powers, noise[k]) + (scale - 1) ** 2;
    });
  }

  /** What `other` factors predict at this design's powers. */
  predictionOf(other: PointFactors): Prediction {
    const { rule, equalizes, isUplink } = this.operation;
    const { powers } = this.design;
    const gains = this.#gainsOf(other);
    if (isUplink) return { gains };
    const { columnPowers } = perUser(other.statistics, powers.length);
    // Users that equalize are balanced on a sample of single bins, which has no linear impairments.
    const balances = rule === "equal-sinr" && (!equalizes || other.linearImpairments !== undefined);
    return {
      gains,
      power: sum(powers.map((power, k) => power * columnPowers[k])),
      balanced: balances ? this.errorPowersOf({ powers, gains }, other) : undefined,
    };
  }

  /** The part of each user's gain that it takes from calibration. */
  #gainsOf({ statistics, linearImpairments, estimateGains }: PointFactors): number[] {
    return [...this.operation.pathLoss].map((_, k) => {
      const meanGain = this.operation.equalizes ? 1 : meanGainOf(statistics, k);
      return meanGain * (linearImpairments?.gains[k] ?? 1) * (estimateGains?.[k] ?? 1);
    });
  }

  #noiseOf(
    { statistics, linearImpairments }: PointFactors,
    scales?: readonly number[],
  ): Float64Array {
    const { pathLoss, isUplink } = this.operation;
    const weights = isUplink ? perUser(statistics, pathLoss.length).columnPowers : pathLoss;
    return pathLoss.map((_, k) =>
      this.noiseVariance * weights[k] * (scales?.[k] ?? 1) / (linearImpairments?.gains[k] ?? 1) ** 2
    );
  }
}

/**
 * On a model, each of the jackknife's `replicates` is another calibration for the same link. Of a `set`,
 * each is another link too: it is measured on its own realizations, and normalized by its own power.
 */
export function factorError(
  outcomes: Outcomes,
  replicates: readonly PointFactors[],
  set?: { realizations: number; channelPowers: readonly number[][] },
): FactorError {
  const varianceOf = (errorPowersOf: (replicate: PointFactors, at: number) => number[]): number => {
    const [error = 0] = jackknifeErrors(
      replicates.map((one, at) => [Math.log(sum(errorPowersOf(one, at)))]),
    );
    return error ** 2;
  };
  const freedom = Math.max(1, replicates.length - 1);
  if (set === undefined) {
    return {
      variance: varianceOf((one) =>
        outcomes.errorPowersOf(outcomes.designOf(one), outcomes.factors)
      ),
      freedom,
    };
  }
  const { realizations, channelPowers } = set;
  return {
    variance: varianceOf((one, at) =>
      outcomes.errorPowersOf(outcomes.designOf(one, channelPowers[at]), one, channelPowers[at])
    ),
    freedom,
    betweenRealizations: realizations *
      varianceOf((one) => outcomes.errorPowersOf(outcomes.design, one)),
  };
}
