// The statistics of B without sampling: from the paper's integrals where they hold, and else from
// large-system theory.
import { leaveOut, type Obstacle } from "../../channel/covariances.ts";
import { indices, mean } from "../../numeric/lists.ts";
import { option } from "../../options/diagnostics.ts";
import { type InputError, inputError } from "../../options/errors.ts";
import { type LinkPoint, wishartStatistics } from "../../precoding/link_point.ts";
import type { LinkStatistics } from "../../precoding/sinr_model.ts";
import { type LargeSystemStatistics, largeSystemStatistics } from "../../theory/large_system.ts";
import type { BinCovariances } from "../../theory/resolvent.ts";
import type { Ensemble } from "../estimation/ensemble.ts";
import { binCovariancesOf } from "./bin_covariances.ts";
import {
  countedDimensions,
  type ErrorsDb,
  limitErrorDb,
  type RegularizedLeak,
} from "./roughness.ts";

/** Whether a result is exact at any size, or the limit of many antennas and users. */
export type TheoryMethod = "exact" | "large-system";

export interface PointTheory {
  /** On the uplink they are those of Bᵀ. */
  readonly statistics: LinkStatistics;
  readonly method: TheoryMethod;
  /** The mean eigenvalue of (W + ρI)⁻¹. */
  readonly meanInverse: number;
  /** How far a SINR may be off, because of the limit and because the bins are not quite Gaussian. */
  readonly errorsDb: ErrorsDb;
  /** Where the limit is taken of RZF: what else its error depends on, once the powers are known. */
  readonly leak?: RegularizedLeak;
}

export function noTheory({ cause, advice }: Obstacle): InputError {
  return inputError(
    "no-theory",
    `There is no theory for this link, because ${cause}; `,
    ...advice,
    ".",
  );
}

export const UNIT_BEAMS: Obstacle = leaveOut("each bin is normalized by itself", "normalization");

export const OWN_CHANNEL: Obstacle = {
  cause: "the channel comes from a file or a function",
  advice: ["give a built-in ", option("channel"), ", or ", option("covariances")],
};

export function noClosedForm(name: string): Obstacle {
  return {
    cause: `the precoder ${name} has no closed form`,
    advice: ["give ", option("precoder"), " as zf, rzf or tr"],
  };
}

const UNBOUNDED_ZF: Obstacle = {
  cause: "some users share so few dimensions that ZF has no finite mean power",
  advice: ["use ", option("precoder", "rzf")],
};

const LOST_REGULARIZATION: Obstacle = {
  cause: "some users share so few dimensions that so small a ρ is lost in rounding",
  advice: ["give a larger ", option("regularization")],
};

export class EnsembleTheory {
  /** Why no precoder has a theory on this ensemble, if none has. */
  readonly obstacle?: Obstacle;
  /** Whether the channel is independent Rayleigh fading, or nearly so, and alike for all users. */
  readonly hasIntegrals: boolean;
  /** Whether the estimate is better in some bins than in others. The theory takes their mean. */
  readonly #binsDiffer: boolean;
  readonly #binAt: (point: LinkPoint) => BinCovariances;
  readonly #found = new Map<string, PointTheory | undefined>();

  constructor(readonly ensemble: Ensemble, readonly isUplink: boolean = false) {
    this.obstacle = obstacleIn(ensemble);
    const { model: { covariances }, usesPilots, usersAreAlike } = ensemble;
    this.#binsDiffer = usesPilots && !covariances?.tapsAreIndependent;
    this.hasIntegrals = covariances?.kind === "identity" && usersAreAlike && !this.#binsDiffer;
    this.#binAt = binCovariancesOf(ensemble);
  }

  obstacleAt(point: LinkPoint): Obstacle | undefined {
    const { gram, name } = point.precoder;
    if (this.obstacle) return this.obstacle;
    if (!gram) return noClosedForm(name);
    if (this.#find(point)) return undefined;
    return point.regularization === 0 ? UNBOUNDED_ZF : LOST_REGULARIZATION;
  }

  /** It refuses a point that has no theory. */
  at(point: LinkPoint): PointTheory {
    const obstacle = this.obstacleAt(point);
    if (obstacle) throw noTheory(obstacle);
    return this.#find(point)!;
  }

  /** Points with the same F share their statistics. */
  #find(point: LinkPoint): PointTheory | undefined {
    const key = `${point.regularization} ${this.ensemble.estimateKey(point)}`;
    if (!this.#found.has(key)) {
      this.#found.set(key, this.hasIntegrals ? this.#integrate(point) : this.#takeLimit(point));
    }
    return this.#found.get(key);
  }

  #integrate(point: LinkPoint): PointTheory | undefined {
    const { model, model: { antennas, users } } = this.ensemble;
    if (point.regularization === 0 && antennas <= users) return undefined;
    const statistics = wishartStatistics(model, point);
    const { meanGain, columnPower } = statistics;
    // What the paper's factors are warned of must not pass for exact.
    const ofModel = model.wishartWarning ? Infinity : model.covariances!.departure?.errorDb() ?? 0;
    return {
      statistics,
      method: "exact",
      meanInverse: meanInverseOf(point, meanGain / point.gain, columnPower),
      errorsDb: { ofLimit: 0, ofModel, ofPilots: 0 },
    };
  }

  #takeLimit(point: LinkPoint): PointTheory | undefined {
    const bin = this.#binAt(point);
    const found = largeSystemStatistics(bin, point.regularization);
    if (found === undefined) return undefined;
    const { departure } = this.ensemble.model.covariances!;
    const needsLimit = point.regularization < Infinity;
    const passed = found.meanGains.map((gain, k) => gain / bin.gains[k]);
    const dimensions = countedDimensions(found.dimensions, passed);
    return {
      statistics: this.#asLinkStatistics(found),
      leak: needsLimit && point.regularization > 0
        ? {
          statistics: this.#asLinkStatistics({ ...found, variances: found.regularizedVariances }),
          matchedShares: found.matchedShares,
          dimensions,
        }
        : undefined,
      method: needsLimit || departure || this.#binsDiffer ? "large-system" : "exact",
      meanInverse: meanInverseOf(point, mean(passed), mean(found.columnPowers)),
      errorsDb: {
        ofLimit: needsLimit ? limitErrorDb(dimensions) : 0,
        ofModel: departure?.errorDb() ?? 0,
        ofPilots: this.#binsDiffer ? Infinity : 0,
      },
    };
  }

  #asLinkStatistics({ meanGains, columnPowers, variances }: LargeSystemStatistics): LinkStatistics {
    const users = indices(this.ensemble.model.users);
    if (this.ensemble.usersAreAlike) {
      const [[variance]] = variances;
      return {
        meanGain: meanGains[0],
        columnPower: columnPowers[0],
        diagonalVariance: variance,
        offDiagonalVariance: users.length > 1 ? variance : 0,
      };
    }
    const rowOf = (k: number): readonly number[] =>
      this.isUplink ? users.map((j) => variances[j][k]) : variances[k];
    return { meanGains, columnPowers, variances: users.flatMap(rowOf) };
  }
}

/** W(W + ρI)⁻¹ = I − ρ(W + ρI)⁻¹ has the mean diagonal `passed`. ZF's FᴴF is W⁻¹ itself. */
function meanInverseOf({ regularization }: LinkPoint, passed: number, columnPower: number): number {
  if (regularization === Infinity) return 0;
  return regularization === 0 ? columnPower : (1 - passed) / regularization;
}

function obstacleIn(
  { model: { covariances }, estimator, options }: Ensemble,
): Obstacle | undefined {
  if (covariances === undefined) return OWN_CHANNEL;
  if (covariances.obstacle || estimator === undefined) return covariances.obstacle;
  if (estimator.userError || covariances.kind === "identity") return undefined;
  const replaced = [
    " in place of ",
    estimator.usesPilots ? option("pilots", options.pilots) : option("csiError"),
  ];
  return {
    cause: "each antenna is estimated alone, although the antennas are correlated",
    advice: ["give ", option("pilots", "spatial-lmmse"), ...replaced],
  };
}
