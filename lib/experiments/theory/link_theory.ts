// What a simulation of a link will measure, from its theory. `theory` and every theory line come from here.
import { leaveOut, type Obstacle } from "../../channel/covariances.ts";
import { countDecompositions } from "../../channel/tap_modes.ts";
import { TYPICAL_FLOPS } from "../../link/cost.ts";
import { Ensemble } from "../../link/estimation/ensemble.ts";
import type { FrameLosses } from "../../link/path_loss.ts";
import type { LinkSetup } from "../../link/setup.ts";
import {
  EnsembleTheory,
  noClosedForm,
  noTheory,
  type PointTheory,
  UNIT_BEAMS,
} from "../../link/theory/ensemble_theory.ts";
import { transmitterSettings } from "../../link/transmitters/transmitters.ts";
import { fromDb, toDb } from "../../numeric/decibels.ts";
import { NORMAL_QUANTILE } from "../../numeric/intervals.ts";
import { indices, mean } from "../../numeric/lists.ts";
import { option } from "../../options/diagnostics.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import { perUser } from "../../precoding/sinr_model.ts";
import { ZF } from "../../precoding/zf.ts";
import { BATCH_DRAWS, lossBatch } from "./drawn_losses.ts";
import { FrameMeans, type PredictedSinrs } from "./frame_means.ts";

export interface Prediction extends PointTheory, PredictedSinrs {
  /** Whether every frame has these SINRs. */
  readonly isSteady: boolean;
}

/** A spread needs a few batches. With this standard error, the mean over them is as good as exact. */
const LEAST_BATCHES = 4;
const WANTED_ERROR_DB = 0.005;
/** These keep a point to about a tenth of a second at the usual size. A search costs far more. */
const MOST_BATCHES = 256;
const MOST_SEARCHED_BATCHES = 32;

/** Measured costs: the fixed point's, for each M³, and a frame's and a search's, for each K². */
const RESOLVENT_PRODUCTS = 200;
const FRAME_FLOPS = 1e3;
const SEARCH_FLOPS = 2e4;

export class LinkTheory {
  /** Why no precoder has a theory on this link, if none has. */
  readonly obstacle?: Obstacle;
  readonly #batches: FrameLosses[][] = [];
  #known?: EnsembleTheory;

  constructor(readonly setup: LinkSetup) {
    this.obstacle = setup.theory.obstacle ?? obstacleIn(setup);
  }

  /** ZF's β at equal powers, were the channel known; 0 where ZF cannot serve the users. */
  get betaZf(): number {
    const { ensemble, ensemble: { model, frameLength, arrivalPowers }, theory } = this.setup;
    const known = this.#known ??= ensemble.isEstimated
      ? new EnsembleTheory(new Ensemble(model, { frameLength }, { arrivalPowers }))
      : theory;
    const point = known.ensemble.point(ZF, 0);
    if (known.obstacleAt(point)) return 0;
    return mean(perUser(known.at(point).statistics, model.users).columnPowers) ** -0.5;
  }

  /** A rough cost, from which a figure chooses how many points its lines get. */
  get secondsPerPoint(): number {
    const { ensemble: { model: { antennas, users, covariances }, estimator } } = this.setup;
    const products = 8 * users + RESOLVENT_PRODUCTS +
      (estimator?.userError ? 8 * (users + countDecompositions(this.setup.ensemble.model)) : 0);
    const ofMatrices = covariances?.kind === "per-user"
      ? antennas ** 2 * (products * antennas + 16 * users ** 2)
      : 0;
    const frames = this.#isFixed || this.#isBalanced ? 1 : BATCH_DRAWS * this.#mostBatches;
    const ofFrame = (this.setup.power === "max-sum-rate" ? SEARCH_FLOPS : FRAME_FLOPS) * users ** 2;
    // Equal SINRs hardly follow the path losses, so a few batches do.
    const counted = this.setup.power === "equal-sinr"
      ? Math.min(frames, BATCH_DRAWS * LEAST_BATCHES)
      : frames;
    return (ofMatrices + counted * ofFrame) / TYPICAL_FLOPS;
  }

  get #isFixed(): boolean {
    const { rangeDb } = this.setup.pathLoss;
    return rangeDb === undefined || rangeDb[0] === rangeDb[1];
  }

  /** Whether the SINRs are the same for any path losses. */
  get #isBalanced(): boolean {
    const { direction, power, ensemble: { usersAreAlike } } = this.setup;
    return direction === "uplink" || (power === "equal-sinr" && usersAreAlike);
  }

  get #mostBatches(): number {
    return this.setup.power === "max-sum-rate" ? MOST_SEARCHED_BATCHES : MOST_BATCHES;
  }

  obstacleAt(point: LinkPoint): Obstacle | undefined {
    return this.obstacle ?? this.setup.theory.obstacleAt(point);
  }

  /** Where path losses are drawn, each rank's values need more draws than the pooled SINR does. */
  at(point: LinkPoint, wanted: "pooled" | "users" = "pooled"): Prediction {
    if (!point.precoder.gram) throw noTheory(noClosedForm(point.precoder.name));
    if (this.obstacle) throw noTheory(this.obstacle);
    const { setup } = this;
    const theory = setup.theory.at(point);
    const totals = new FrameMeans(setup, point, theory);
    const isSteady = this.#isFixed || this.#isBalanced;
    if (this.#isFixed || (isSteady && wanted === "pooled")) totals.add([this.#steadyLosses()]);
    else this.#addDrawnLosses(totals, wanted);
    const means = totals.means();
    const ownShare = Math.max(...means.users.map((user) => user.ownShare));
    const excess = setup.ensemble.model.covariances!.departure?.gainVarianceExcess ?? 0;
    const errorsDb = {
      ...theory.errorsDb,
      ofLimit: theory.errorsDb.ofLimit + means.leakErrorDb,
      ofModel: theory.errorsDb.ofModel + Math.abs(toDb(Math.max(0, 1 + excess * ownShare))),
      ofDraws: NORMAL_QUANTILE * totals.errorDb(wanted),
    };
    return { ...theory, ...means, isSteady, errorsDb };
  }

  /** The fixed path losses, or else equal ones. */
  #steadyLosses(): FrameLosses {
    const { pathLoss: { fixedDb, rangeDb }, ensemble: { model } } = this.setup;
    const order = indices(model.users);
    return {
      pathLoss: Float64Array.from(order, (k) => fromDb(fixedDb?.[k] ?? rangeDb![0])),
      order,
    };
  }

  #addDrawnLosses(totals: FrameMeans, wanted: "pooled" | "users"): void {
    const { pathLoss: { rangeDb }, ensemble: { model: { users } } } = this.setup;
    for (const batch of indices(this.#mostBatches)) {
      totals.add(this.#batches[batch] ??= lossBatch(rangeDb!, users, batch));
      const isEnough = batch + 1 >= LEAST_BATCHES && totals.errorDb(wanted) < WANTED_ERROR_DB;
      if (wanted === "pooled" && isEnough) return;
    }
  }
}

function obstacleIn(setup: LinkSetup): Obstacle | undefined {
  const { options, scaling, direction } = setup;
  if (setup.hasHardware) {
    const [key = "transmitter"] = Object.keys(transmitterSettings(options)!)
      .filter((key) => options[key as keyof typeof options] !== undefined);
    return leaveOut("the hardware is not ideal", key);
  }
  if (setup.leaks) return leaveOut("the prefix is short", "cyclicPrefix");
  if (setup.knowledge.equalizes) return leaveOut("the receivers equalize", "equalizer");
  if (setup.normalization !== "ensemble") return UNIT_BEAMS;
  if (scaling === "wishart" && !setup.theory.hasIntegrals) {
    return leaveOut("the paper's scale factors do not fit this channel", "scaling");
  }
  if (scaling !== "frame") return undefined;
  const cause = "each frame is scaled by itself";
  if (options.scaling === "frame") return leaveOut(cause, "scaling");
  if (direction === "uplink") {
    return {
      cause: "the users arrive with powers that each frame draws",
      advice: [
        "give a fixed ",
        option("pathLossDb"),
        ", or leave ",
        option("powerControl"),
        " out",
      ],
    };
  }
  return { cause, advice: ["give ", option("precoder"), " as zf, rzf or tr"] };
}
