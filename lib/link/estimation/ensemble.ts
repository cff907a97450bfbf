// A channel model, a frame length, and what the base station learns of the channel.
import type { ChannelModel } from "../../channel/model.ts";
import { pulseTails } from "../../channel/pulse_tails.ts";
import { sum } from "../../numeric/lists.ts";
import { checkChoice } from "../../options/checks.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError } from "../../options/errors.ts";
import { readOption } from "../../options/fields.ts";
import {
  KNOWLEDGE_FIELDS,
  type KnowledgeOptions,
  type LinkPoint,
  linkPoint,
  PILOT_ESTIMATORS,
} from "../../precoding/link_point.ts";
import type { Precoder } from "../../precoding/precoder.ts";
import { Band } from "../band.ts";
import { checkFrameLength, checkSetLength } from "../framing.ts";
import { Realizations } from "../realizations.ts";
import { type Estimator, estimatorWithError } from "./estimator.ts";
import { pilotEstimator } from "./pilot_estimator.ts";
import { spatialEstimator } from "./spatial_estimator.ts";

type EnsembleOptions = Omit<KnowledgeOptions, "doppler"> & { frameLength?: number };

/** What the rest of the link adds to an ensemble. */
export interface EnsembleContext {
  /** The g_k of an uplink on which they are fixed, and not all 1. */
  readonly arrivalPowers?: Float64Array;
  /** The p_k that a precoder is given, where they are the same in every frame. */
  readonly pathLoss?: Float64Array;
  /** Whether some precoder must see all the bins of a frame. */
  readonly needsWholeBand?: boolean;
  /** Whether the antennas have errors of reciprocity, which each frame draws anew. */
  readonly hasAntennaGains?: boolean;
  /** Default: the one that the options ask for. */
  readonly estimator?: Estimator;
}

export class Ensemble implements EnsembleContext {
  readonly arrivalPowers?: Float64Array;
  readonly pathLoss?: Float64Array;
  readonly needsWholeBand?: boolean;
  readonly hasAntennaGains?: boolean;
  readonly frameLength: number;
  readonly band: Band;
  readonly realizations: Realizations;
  /** Undefined where the base station is given the channel itself. */
  readonly estimator?: Estimator;
  readonly ageing: number;

  constructor(
    readonly model: ChannelModel,
    readonly options: EnsembleOptions,
    context: EnsembleContext = {},
  ) {
    this.arrivalPowers = context.arrivalPowers;
    this.pathLoss = context.pathLoss;
    this.needsWholeBand = context.needsWholeBand;
    this.hasAntennaGains = context.hasAntennaGains;
    const frameLength = options.frameLength ?? model.frameLength ?? 2048;
    this.frameLength = checkFrameLength(checkSetLength(model, frameLength), model.taps);
    this.band = new Band(this.frameLength, model.usedBins);
    this.realizations = new Realizations(model.realizations, model.tracks);
    this.ageing = model.ageing ?? 1;
    this.estimator = context.estimator ?? this.#chooseEstimator();
  }

  get isEstimated(): boolean {
    return this.estimator !== undefined;
  }

  /**
   * Whether a sample of bins draws the estimate's noise in each bin, from the estimator's law. That law
   * does not hold across the band. Otherwise the estimator itself runs on the taps.
   */
  get drawsBinNoise(): boolean {
    return this.estimator?.law !== undefined && !this.needsWholeBand;
  }

  /** Whether the pilots' SNR follows the link's. */
  get estimatesEachSnr(): boolean {
    return this.usesPilots && this.options.uplinkSnrDb === undefined;
  }

  get usesPilots(): boolean {
    return this.estimator?.usesPilots ?? false;
  }

  /** Whether the base station knows exactly the channel that the data go through. */
  get isKnown(): boolean {
    return !this.isEstimated && this.ageing === 1;
  }

  /** Whether swapping users leaves the ensemble as it is. */
  get usersAreAlike(): boolean {
    return this.model.usersAreAlike && this.arrivalPowers === undefined;
  }

  /** The size of a diagonal entry of the estimate's W. */
  meanEigenvalue(point: LinkPoint): number {
    return this.model.antennas * sum(this.model.profile) * point.estimateVariance;
  }

  point(precoder: Precoder, snrDb: number): LinkPoint {
    // A weak user's error, and what ageing leaves of it unknown, are as weak. Pilots' noise is not.
    const load = this.arrivalPowers && !this.usesPilots
      ? sum(this.arrivalPowers)
      : this.model.users;
    const pilotError = this.usesPilots ? this.estimator!.errorVariance : undefined;
    return linkPoint({ ...this.options, snrDb, users: load }, precoder, pilotError, this.ageing);
  }

  /** Points with the same value share one channel estimate. */
  estimateKey(point: LinkPoint): number {
    return this.usesPilots ? point.uplinkNoiseVariance : 0;
  }

  #chooseEstimator(): Estimator | undefined {
    const { model, options, frameLength } = this;
    if (options.pilots === undefined) {
      const csiError = readOption(KNOWLEDGE_FIELDS, options, "csiError");
      const total = this.band.hasEmptyBins ? sum(model.profile) : 1;
      const profile = model.profile.map((power) => power / total);
      return csiError > 0 ? estimatorWithError(csiError, profile) : undefined;
    }
    if (options.csiError !== undefined) {
      throw inputError(
        "rival-options",
        option("csiError"),
        " and ",
        option("pilots"),
        " each set the estimate's error; give only one.",
      );
    }
    const estimator = checkChoice("pilots", options.pilots, PILOT_ESTIMATORS);
    if (estimator === "spatial-lmmse") return wholeArrayEstimator(model, frameLength);
    const tails = estimator === "ls" && model.grid
      ? pulseTails(model.grid, model.span, model.taps)
      : undefined;
    return pilotEstimator({ ...model, frameLength, estimator, tails });
  }
}

/** On independent antennas, that is the LMMSE estimator of each antenna alone. */
function wholeArrayEstimator(model: ChannelModel, frameLength: number): Estimator {
  if (model.covariances === undefined) {
    throw inputError(
      "unknown-covariances",
      option("pilots", "spatial-lmmse"),
      " needs the channel's covariances, which a file of channels or a function does not give; use ",
      option("pilots", "lmmse"),
      ", or give ",
      option("covariances"),
      " in place of that channel.",
    );
  }
  return model.covariances.kind === "identity"
    ? pilotEstimator({ ...model, frameLength, estimator: "lmmse" })
    : spatialEstimator(model, frameLength);
}
