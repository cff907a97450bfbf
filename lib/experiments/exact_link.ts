// The exact results of a scenario, where the paper's integrals give them. Every theory line comes from here.
import { LinkSetup } from "../link/setup.ts";
import { fromDb, toDb } from "../numeric/decibels.ts";
import { indices, sum } from "../numeric/lists.ts";
import { InputError } from "../options/errors.ts";
import { wishartStatistics } from "../precoding/link_point.ts";
import { allocatePower } from "../precoding/power_rules.ts";
import { meanErrorPower } from "../precoding/sinr_model.ts";
import type { SizedScenario } from "./setups.ts";

export interface ExactPoint {
  readonly precoder: string;
  readonly snrDb: number;
  readonly ebN0Db: number;
  /** Pooled over the users that get power, as `simulate` does. */
  readonly sinrDb: number;
  readonly gainDb: number;
  /** Each user's SINR; 0 for one that gets no power. */
  readonly sinrs: readonly number[];
  /**
   * Whether the error is Gaussian and equally strong in every symbol, so that the SINR sets the
   * error rates.
   */
  readonly isGaussian: boolean;
}

/** The theory of a scenario at one size, as it would be planned for a run. */
export class ExactLink {
  /** Why no precoder has an exact theory on this link, if none has. */
  readonly obstacle?: string;
  readonly #setup?: LinkSetup;

  constructor(scenario: SizedScenario) {
    try {
      this.#setup = new LinkSetup({ ...scenario, ebN0Db: undefined, snrDb: 0 }, {});
      this.obstacle = obstacleIn(this.#setup);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // A stored scenario has only a digest of a channel file or of a user's code.
      this.obstacle = "this link cannot be set up";
    }
  }

  /** Whether the base station knows the channel exactly. */
  get isKnown(): boolean {
    return this.#setup?.ensemble.isKnown ?? false;
  }

  /** The precoders that have an exact theory. */
  get precoders(): string[] {
    if (this.obstacle) return [];
    const { precoders, ensemble } = this.#setup!;
    return precoders.filter((precoder) =>
      precoder.gram &&
      wishartStatistics(ensemble.model, ensemble.point(precoder, 0)).columnPower < Infinity
    ).map(({ name }) => name);
  }

  /** For one of its `precoders`. */
  at(precoder: string, snrDb: number): ExactPoint {
    const { ensemble, precoders, pathLoss: { fixedDb }, power, direction, ebN0OffsetDb } = this
      .#setup!;
    const { model, isKnown } = ensemble;
    // Equal SINRs do not depend on the path losses, and neither does an uplink with full power control.
    const hasOwnLosses = direction === "downlink" && power !== "equal-sinr";
    const pathLoss = Float64Array.from(
      indices(model.users),
      (k) => hasOwnLosses ? fromDb(fixedDb![k]) : 1,
    );
    const point = ensemble.point(precoders.find(({ name }) => name === precoder)!, snrDb);
    const statistics = wishartStatistics(model, point);
    const powers = allocatePower(statistics, power, pathLoss, point.noiseVariance);
    const sinrs = indices(model.users).map((k) =>
      powers[k] && 1 / meanErrorPower(statistics, k, powers, point.noiseVariance * pathLoss[k])
    );
    const errors = sinrs.filter((sinr) => sinr > 0).map((sinr) => 1 / sinr);
    const sinrDb = -toDb(sum(errors) / errors.length);
    return {
      precoder,
      snrDb,
      ebN0Db: snrDb + ebN0OffsetDb,
      sinrDb,
      gainDb: sinrDb - snrDb,
      sinrs,
      // Interference is not Gaussian, and the noise that a detector passes fades with the channel.
      isGaussian: direction === "downlink" && isKnown && point.regularization === 0,
    };
  }
}

/** The mean of an error rate over the users that get power. */
export function meanErrorRate({ sinrs }: ExactPoint, rateAt: (sinrDb: number) => number): number {
  const rates = sinrs.filter((sinr) => sinr > 0).map((sinr) => rateAt(toDb(sinr)));
  return sum(rates) / rates.length;
}

function obstacleIn(setup: LinkSetup): string | undefined {
  const { ensemble: { model, arrivalPowers }, pathLoss, power, direction } = setup;
  if (!model.isWishart || model.wishartWarning) {
    return "the channel is not independent Rayleigh fading, alike for all users";
  }
  if (setup.hasHardware) return "the hardware is not ideal";
  if (setup.leaks) return "the prefix is short";
  if (setup.knowledge.equalizes) return "the receivers equalize";
  if (setup.scaling === "frame") return "each frame is scaled by itself";
  if (setup.normalization !== "ensemble") return "each bin is normalized by itself";
  if (arrivalPowers) return "the users arrive with unequal powers";
  if (direction === "downlink" && power !== "equal-sinr" && pathLoss.fixedDb === undefined) {
    return "the users' SINRs follow the path losses that each frame draws";
  }
}
