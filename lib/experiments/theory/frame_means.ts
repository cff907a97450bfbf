// The SINRs, factors and powers that some statistics predict, as means over frames.
import type { FrameLosses } from "../../link/path_loss.ts";
import type { PointModel } from "../../link/receivers/point_model.ts";
import type { LinkSetup } from "../../link/setup.ts";
import type { PointTheory } from "../../link/theory/ensemble_theory.ts";
import { leakErrorDb, type RegularizedLeak } from "../../link/theory/roughness.ts";
import { userPowersOf } from "../../link/user_powers.ts";
import { toDb } from "../../numeric/decibels.ts";
import { indices, mean } from "../../numeric/lists.ts";
import { Moments } from "../../numeric/moments.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import { meanErrorPower, meanGainOf, perUser } from "../../precoding/sinr_model.ts";

export interface PredictedSinrs {
  /** Pooled over the users that get power, as `simulate` does. */
  readonly sinr: number;
  /** The same without a user's own inter-symbol interference. */
  readonly printedSinr: number;
  /** By user or, where path losses are drawn, by rank. */
  readonly users: readonly UserPrediction[];
  /** What the powers add to the error of large-system theory, in the mean over the frames. */
  readonly leakErrorDb: number;
}

export interface UserPrediction {
  readonly alpha: number;
  readonly userPower: number;
  /** 0 for a user that never gets any power. */
  readonly sinr: number;
  /** The share of its error that is its own inter-symbol interference. */
  readonly ownShare: number;
}

/** They are formed as the meters of a simulation form them. */
export class FrameMeans {
  readonly #model: PointModel;
  /** Var B_kk·α_k². */
  readonly #ownErrors: readonly number[];
  /** The error powers of each batch of frames: pooled, and by rank. */
  readonly #pooled = new Moments();
  readonly #byRank: Moments[];
  readonly #sums: Record<"served" | "errors" | "ownErrors" | "alphas" | "powers", Float64Array>;
  #printedErrors = 0;
  #leakErrorsDb = 0;
  #frames = 0;
  readonly #leak?: RegularizedLeak;

  constructor(readonly setup: LinkSetup, point: LinkPoint, { statistics, leak }: PointTheory) {
    this.#leak = leak;
    const { users } = setup.ensemble.model;
    const { meanGains, variances } = perUser(statistics, users);
    this.#model = setup.modelOf(point, { statistics });
    this.#ownErrors = indices(users).map((k) => variances[k * users + k] / meanGains[k] ** 2);
    this.#byRank = indices(users).map(() => new Moments());
    const zeros = (): Float64Array => new Float64Array(users);
    this.#sums = {
      served: zeros(),
      errors: zeros(),
      ownErrors: zeros(),
      alphas: zeros(),
      powers: zeros(),
    };
  }

  add(batch: readonly FrameLosses[]): void {
    const sums = this.#sums;
    const before = { served: sums.served.slice(), errors: sums.errors.slice() };
    this.#pooled.add(mean(batch.map((losses) => this.#addFrame(losses))));
    this.#byRank.forEach((moments, rank) => {
      const served = sums.served[rank] - before.served[rank];
      if (served > 0) moments.add((sums.errors[rank] - before.errors[rank]) / served);
    });
  }

  /** The standard error that the choice of batches leaves. */
  errorDb(wanted: "pooled" | "users"): number {
    const judged = wanted === "pooled" ? [this.#pooled] : this.#byRank;
    const errors = judged.map((one) => one.count > 1 ? one.standardError / one.mean : 0);
    return toDb(1 + Math.max(...errors));
  }

  means(): PredictedSinrs {
    const { served, errors, ownErrors, alphas, powers } = this.#sums;
    return {
      sinr: 1 / this.#pooled.mean,
      printedSinr: this.#frames / this.#printedErrors,
      leakErrorDb: this.#leakErrorsDb / this.#frames,
      users: Array.from(served, (frames, rank) => ({
        alpha: alphas[rank] / this.#frames,
        userPower: powers[rank] / this.#frames,
        sinr: frames && frames / errors[rank],
        ownShare: frames && ownErrors[rank] / errors[rank],
      })),
    };
  }

  /** Returns the frame's pooled error power. */
  #addFrame(losses: FrameLosses): number {
    const sums = this.#sums;
    const sent = this.#model.powersIn(losses);
    const errors = this.#model.errorPowersAt(sent, losses);
    const userPowers = userPowersOf(this.setup.options, losses.pathLoss, sent);
    losses.order.forEach((k, rank) => {
      sums.alphas[rank] += 1 / meanGainOf(this.#model.factors.statistics, k);
      sums.powers[rank] += userPowers[k];
      if (sent[k] === 0) return;
      sums.served[rank]++;
      sums.errors[rank] += errors[k];
      sums.ownErrors[rank] += this.#ownErrors[k];
    });
    const served = losses.order.filter((k) => sent[k] > 0);
    this.#printedErrors += mean(served.map((k) => errors[k] - this.#ownErrors[k]));
    const leak = this.#leak;
    if (leak) {
      const shares = errors.map((error, k) =>
        sent[k] > 0 ? meanErrorPower(leak.statistics, k, sent, 0) / error : undefined
      );
      this.#leakErrorsDb += leakErrorDb(
        leak,
        shares,
        this.setup.power === "equal-sinr" ? sent : undefined,
      );
    }
    this.#frames++;
    return mean(served.map((k) => errors[k]));
  }
}
