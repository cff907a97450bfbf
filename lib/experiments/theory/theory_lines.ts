// The points of a figure's theory lines. Where a link has no theory, this says why and refuses nothing.
import { createModel } from "../../channel/models.ts";
import { countDecompositions } from "../../channel/tap_modes.ts";
import { LinkSetup } from "../../link/setup.ts";
import { isRough } from "../../link/theory/roughness.ts";
import { toDb } from "../../numeric/decibels.ts";
import { indices, mean } from "../../numeric/lists.ts";
import { InputError } from "../../options/errors.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import type { SizedScenario } from "../setups.ts";
import { LinkTheory } from "./link_theory.ts";

/** How far a line can be trusted. A rough one may be off by more than 0.2 dB. */
export type LineKind = "exact" | "large-system" | "rough";

export interface LinePoint {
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
  readonly theory: LineKind;
}

/** This many steps make a line look smooth. */
const SMOOTH_STEPS = 70;

/** Measured: the eigenvectors of a matrix take this long, for each M³. */
const DECOMPOSITION_SECONDS = 2.5e-8;
const TOO_SLOW = "it would take too long at this size, where the theory command still gives it";

function estimatorSeconds(scenario: SizedScenario): number {
  if (scenario.pilots !== "spatial-lmmse") return 0;
  const model = createModel(scenario);
  return model.covariances
    ? countDecompositions(model) * model.antennas ** 3 * DECOMPOSITION_SECONDS
    : 0;
}

/** The theory of a scenario at one size, as it would be planned for a run. */
export class TheoryLines {
  /** Why no precoder has a line on this link, if none has. */
  readonly obstacle?: string;
  readonly #theory?: LinkTheory;

  /** A link gets no line if one point would take longer than `mostSeconds`. */
  constructor(scenario: SizedScenario, mostSeconds: number) {
    try {
      // Setting a link up already takes this long.
      if (estimatorSeconds(scenario) > 2 * mostSeconds) {
        this.obstacle = TOO_SLOW;
        return;
      }
      this.#theory = new LinkTheory(
        new LinkSetup({ ...scenario, ebN0Db: undefined, snrDb: 0 }, {}),
      );
      const isSlow = this.#theory.secondsPerPoint > mostSeconds;
      this.obstacle = this.#theory.obstacle?.cause ??
        (isSlow ? TOO_SLOW : undefined);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // A stored scenario has only a digest of a channel file or of a user's code.
      this.obstacle = "this link cannot be set up";
    }
  }

  /** Whether the paper's integrals describe the link. */
  get hasIntegrals(): boolean {
    const setup = this.#theory?.setup;
    return !this.obstacle && setup!.theory.hasIntegrals && !setup!.ensemble.model.wishartWarning;
  }

  /** Whether the base station knows the channel exactly. */
  get isKnown(): boolean {
    return this.#theory?.setup.ensemble.isKnown ?? false;
  }

  /** The precoders that have a theory. */
  get precoders(): string[] {
    if (this.obstacle) return [];
    const theory = this.#theory!;
    return theory.setup.points.filter((point) => !theory.obstacleAt(point))
      .map(({ precoder }) => precoder.name);
  }

  /** SNRs across the given ones: enough for a smooth line, or as many as `seconds` pay for. */
  snrsAcross(snrDb: readonly number[], seconds: number): number[] {
    const low = Math.min(...snrDb);
    const width = Math.max(...snrDb) - low;
    if (width === 0) return [low];
    const affordable = Math.floor(seconds / (this.#theory?.secondsPerPoint ?? 0));
    if (affordable <= snrDb.length) return snrDb.toSorted((a, b) => a - b);
    const count = Math.min(SMOOTH_STEPS, affordable);
    return indices(count + 1).map((at) => low + at * width / count);
  }

  /** For one of its `precoders`. */
  at(precoder: string, snrDb: number): LinePoint {
    const { setup } = this.#theory!;
    const point = this.#pointOf(precoder, snrDb);
    const { sinr, users, isSteady, method, errorsDb } = this.#theory!.at(point);
    const sinrDb = toDb(sinr);
    return {
      precoder,
      snrDb,
      ebN0Db: snrDb + setup.ebN0OffsetDb,
      sinrDb,
      gainDb: sinrDb - snrDb,
      sinrs: users.map((user) => user.sinr),
      // Interference is not Gaussian, and the noise that a detector passes fades with the channel.
      isGaussian: setup.direction === "downlink" && this.isKnown && point.regularization === 0 &&
        isSteady,
      theory: isRough(errorsDb) ? "rough" : method,
    };
  }

  #pointOf(name: string, snrDb: number): LinkPoint {
    const { ensemble, precoders } = this.#theory!.setup;
    return ensemble.point(precoders.find((precoder) => precoder.name === name)!, snrDb);
  }
}

/** The mean of an error rate over the users that get power. */
export function meanErrorRate({ sinrs }: LinePoint, rateAt: (sinrDb: number) => number): number {
  return mean(sinrs.filter((sinr) => sinr > 0).map((sinr) => rateAt(toDb(sinr))));
}
