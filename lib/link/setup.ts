// The link's options at one size, checked, with their defaults filled in.
import type { ChannelModel } from "../channel/model.ts";
import { type ChannelOptions, createModel } from "../channel/models.ts";
import type { Precision } from "../kernels/precision.ts";
import { fromDb, toDb } from "../numeric/decibels.ts";
import { asList, distinct } from "../numeric/lists.ts";
import { checkCount } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { InputError, inputError } from "../options/errors.ts";
import { readOption } from "../options/fields.ts";
import { type LinkPoint, wishartStatistics } from "../precoding/link_point.ts";
import type { PowerRule } from "../precoding/power_rules.ts";
import type { Precoder } from "../precoding/precoder.ts";
import { findPrecoders } from "../precoding/precoders.ts";
import { probePrecoder } from "../precoding/probe.ts";
import type { LinkStatistics } from "../precoding/sinr_model.ts";
import type { PointFactors } from "./factors.ts";
import { Ensemble, type EnsembleContext } from "./estimation/ensemble.ts";
import { checkPrefix, checkWaveform, type Waveform } from "./framing.ts";
import { predictsFromEstimate } from "./adaptation/basis.ts";
import type { Normalization } from "./matrices/chunk_matrices.ts";
import { type Direction, LINK_FIELDS, type LinkOptions, type Propagation } from "./options.ts";
import { type PathLossLaw, pathLossLaw } from "./path_loss.ts";
import { type Knowledge, knowledgeOf, type Scaling } from "./receivers/knowledge.ts";
import { PointModel, type PointUse } from "./receivers/point_model.ts";
import type { RouteNeeds } from "./routes.ts";
import { chooseScaling } from "./scaling.ts";
import { checkSchemes } from "./sources/mcs_options.ts";
import { energyPerBit, type Source } from "./sources/source.ts";
import { createSource } from "./sources/sources.ts";
import { uncodedSource } from "./sources/uncoded.ts";
import { EnsembleTheory } from "./theory/ensemble_theory.ts";
import { hasStages } from "./transmitters/transmitters.ts";
import { arrivalPowersOf } from "./uplink/power_control.ts";

const MOST_POINTS = 10_000;

/** At one M and K, with any modules loaded. */
export type SizedOptions = LinkOptions & ChannelOptions;

/** What the meters need, beyond the estimates' spectra. */
export interface MeterNeeds {
  /** A single carrier's symbols. */
  readonly symbols?: boolean;
  /** The transmitters' samples, and those sent through the air one by one. */
  readonly samples?: boolean;
  readonly waveform?: boolean;
  /** The variance of the noise in each frame's estimates. */
  readonly noiseVariances?: boolean;
  /** Whether the sums of their errors are all that is wanted of the estimates. */
  readonly errorsOnly?: boolean;
}

export class LinkSetup {
  readonly direction: Direction;
  readonly ensemble: Ensemble;
  readonly theory: EnsembleTheory;
  readonly precoders: readonly Precoder[];

  readonly points: readonly LinkPoint[];
  /** The uplink has no rule: its detectors are not scaled to a budget. */
  readonly power: PowerRule;
  readonly powerControl: number;
  readonly pathLoss: PathLossLaw;
  readonly scaling: Scaling;
  /** Why it is scaled frame by frame, where that was not asked for. */
  readonly frameScalingCause?: string;
  readonly normalization: Normalization;
  readonly knowledge: Knowledge;
  readonly waveform: Waveform;
  readonly cyclicPrefix: number;
  /** Whether the prefix is too short, so that the frame before reaches into each frame. */
  readonly leaks: boolean;
  readonly propagation: Propagation;
  readonly precision: Precision;
  readonly source: Source;
  /** Eb/N0 less the input SNR. It is NaN where the MCS is chosen. */
  readonly ebN0OffsetDb: number;
  readonly hasHardware: boolean;
  #models?: { factors: readonly PointFactors[]; models: PointModel[] };

  /**
   * With an `original`, it has that link's channels, estimates and constellations, uncoded and in
   * frames of any length.
   */
  constructor(readonly options: SizedOptions, readonly needs: MeterNeeds, original?: LinkSetup) {
    const model = original?.ensemble.model ?? createModel(options);
    this.direction = this.#read("link");
    const isUplink = this.direction === "uplink";
    this.power = isUplink ? "equal" : this.#read("power");
    this.powerControl = this.#read("powerControl");
    this.pathLoss = pathLossLaw(options, model);
    this.precoders = findPrecoders(asList(options.precoder ?? ["zf", "rzf"]), options).map((
      precoder,
    ) => probePrecoder(precoder, model));
    if (isUplink) this.precoders.forEach(checkDetector);
    this.ensemble = new Ensemble(model, options, {
      ...this.#ensembleContext(model.users),
      hasAntennaGains: this.hasAntennaGains,
      estimator: original?.ensemble.estimator,
    });
    const { frameLength, band } = this.ensemble;
    this.theory = new EnsembleTheory(this.ensemble, isUplink);

    this.normalization = this.#read("normalization");
    this.waveform = checkWaveform(options.waveform);
    this.cyclicPrefix = checkPrefix(options.cyclicPrefix, model.span + 1, frameLength);
    this.leaks = this.cyclicPrefix < model.span;
    const propagation = this.#read("propagation");
    this.propagation = this.leaks || needs.waveform ? "waveform" : propagation;
    this.precision = this.#read("precision");
    this.source = original
      ? uncodedSource(original.source.constellations)
      : createSource(options, band.length);
    checkSchemes(options, model.users, this.precoders);
    this.hasHardware = hasStages(options, "all");
    this.ebN0OffsetDb = this.#readEbN0Offset();

    const { scaling, cause } = chooseScaling(this, options.scaling && this.#read("scaling"));
    this.scaling = scaling;
    this.frameScalingCause = cause;
    this.knowledge = knowledgeOf({
      equalizer: this.#read("equalizer"),
      scaling: this.scaling,
      waveform: this.waveform,
    });
    for (const precoder of this.precoders) this.#checkSize(precoder, model);
    this.points = this.#listPoints();
  }

  /** Whether anything acts on the samples that B = AᵀF does not show. */
  get isImpaired(): boolean {
    return this.hasHardware || this.leaks;
  }

  /** Whether what happens to a signal depends on the powers. */
  get isNonlinear(): boolean {
    return hasStages(this.options, "nonlinear");
  }

  /** Whether the antennas have errors of reciprocity. */
  get hasAntennaGains(): boolean {
    return hasStages(this.options, "gains");
  }

  /** A user that equalizes knows the errors of reciprocity, as a part of its gain. */
  get hasLinearImpairments(): boolean {
    return this.leaks || (this.hasAntennaGains && !this.knowledge.equalizes);
  }

  /** Whether each frame must show what the hardware and the prefix did, as nothing is calibrated. */
  get measuresImpairments(): boolean {
    return this.scaling === "frame" && this.isImpaired;
  }

  get choosesMcs(): boolean {
    return this.options.mcs === "best";
  }

  /** Whether the points of one frame may carry different symbols. */
  get hasSeveralSignals(): boolean {
    return this.choosesMcs && this.points.length > 1;
  }

  /** Whether the MCS follows from each frame's estimate, and not from the statistics. */
  get predictsFromEstimate(): boolean {
    return this.choosesMcs && predictsFromEstimate(this, this.ensemble.isKnown);
  }

  /** Whether the receivers need B in each bin. */
  get needsBinGains(): boolean {
    return this.knowledge.followsFading;
  }

  /**
   * Whether calibration must find how the true gains compare with the estimate's, for want of a
   * closed form.
   */
  get needsEstimateGains(): boolean {
    const { isKnown, model } = this.ensemble;
    return this.direction === "uplink" && this.knowledge.equalizes && !isKnown && !model.isWishart;
  }

  routeNeeds(needs: MeterNeeds = this.needs): RouteNeeds {
    const { antennas, users, isWishart } = this.ensemble.model;
    const isUplink = this.direction === "uplink";
    // On the uplink the meters look at the users' samples, and not at the antennas'.
    const needsSamples = this.propagation === "waveform" || (!isUplink && needs.samples);
    return {
      antennas,
      users,
      isWishart,
      normalization: this.normalization,
      needsSamples,
      needsIdealUplink: isUplink && this.measuresImpairments,
      needsBinGains: this.needsBinGains || (isUplink && needs.noiseVariances),
    };
  }

  /** Whether a point's statistics are sampled over the ensemble. */
  samplesStatistics({ precoder }: LinkPoint): boolean {
    return this.scaling === "calibrated" ||
      (this.scaling !== "frame" && precoder.gram === undefined);
  }

  /** A point's statistics, unless they are sampled. */
  computedStatistics(point: LinkPoint): LinkStatistics | undefined {
    if (this.samplesStatistics(point)) return undefined;
    return this.scaling === "theory"
      ? this.theory.at(point).statistics
      : wishartStatistics(this.ensemble.model, point);
  }

  /** Where q = p gives equal SINRs at any noise, all SNRs can share one transmission. */
  powerRuleAt({ precoder, regularization }: LinkPoint): PowerRule {
    if (precoder.setsPowers) return "equal";
    if (this.power !== "equal-sinr") return this.power;
    const { fixedDb, ofFrame } = this.pathLoss;
    const { usersAreAlike, isKnown } = this.ensemble;
    const areAlike = usersAreAlike && precoder.gram !== undefined && !ofFrame &&
      this.scaling !== "frame";
    const isSymmetric = areAlike && new Set(fixedDb).size === 1;
    // Exact ZF leaves no interference. With unit columns, its gains fade and so must fade alike.
    const hasOnlyNoise = precoder.gram && regularization === 0 && isKnown && !this.isImpaired &&
      (this.normalization === "ensemble" || areAlike);
    return isSymmetric || hasOnlyNoise ? "inverse-path-loss" : this.power;
  }

  modelOf(point: LinkPoint, factors: PointFactors): PointModel {
    return new PointModel(factors, this.useOf(point));
  }

  useOf(point: LinkPoint): PointUse {
    const { waveform, direction, ensemble: { model: { users } } } = this;
    const { noiseVariance } = point;
    return {
      users,
      rule: this.powerRuleAt(point),
      noiseVariance,
      waveform,
      isUplink: direction === "uplink",
    };
  }

  /** Each point's model. They are made anew only for another list of factors. */
  modelsOf(factors: readonly PointFactors[]): readonly PointModel[] {
    if (this.#models?.factors !== factors) {
      const models = factors.map((one, at) => one && this.modelOf(this.points[at], one));
      this.#models = { factors, models };
    }
    return this.#models.models;
  }

  #read<Key extends keyof LinkOptions>(key: Key): NonNullable<LinkOptions[Key]> {
    return readOption(LINK_FIELDS, this.options as LinkOptions, key);
  }

  #readEbN0Offset(): number {
    const { cyclicPrefix, ensemble: { frameLength } } = this;
    const ignorePrefixOverhead = this.#read("ignorePrefixOverhead");
    if (ignorePrefixOverhead && this.leaks) {
      throw inputError(
        "rival-options",
        option("ignorePrefixOverhead"),
        ` needs a prefix that covers the channel, but ${cyclicPrefix} samples would leak; leave `,
        option("cyclicPrefix"),
        " out.",
      );
    }
    if (this.choosesMcs) return NaN;
    return toDb(energyPerBit(this.source, { frameLength, cyclicPrefix, ignorePrefixOverhead }));
  }

  #ensembleContext(users: number): EnsembleContext {
    const { fixedDb, rangeDb } = this.pathLoss;
    const steadyDb = fixedDb ??
      (new Set(rangeDb).size === 1 ? new Array(users).fill(rangeDb![0]) : undefined);
    const pathLoss = steadyDb && Float64Array.from(steadyDb, fromDb);
    const needsWholeBand = this.precoders.some(({ sees }) => sees === "band");
    if (this.direction === "downlink") return { pathLoss, needsWholeBand };
    const arrivalPowers = pathLoss && arrivalPowersOf(pathLoss, this.powerControl);
    return { pathLoss: new Float64Array(users).fill(1), arrivalPowers, needsWholeBand };
  }

  #checkSize(precoder: Precoder, model: ChannelModel): void {
    const isMeanOverModel = this.scaling === "wishart" ||
      (this.scaling !== "frame" && !this.ensemble.realizations.isSet);
    try {
      // A detector has no power budget.
      const hasBudget = this.direction === "downlink" && this.normalization === "ensemble";
      precoder.checkSize?.(model, hasBudget && isMeanOverModel);
    } catch (error) {
      // A channel file's own warning says how to choose among its users.
      const offer = model.warnings.find(({ code }) => code === "draw-users");
      if (offer === undefined || !(error instanceof InputError)) throw error;
      throw inputError(error.code, ...error.parts, " ", ...offer.parts);
    }
  }

  #listPoints(): LinkPoint[] {
    const { options, precoders } = this;
    if (options.snrDb !== undefined && options.ebN0Db !== undefined) {
      throw inputError(
        "rival-options",
        option("snrDb"),
        " and ",
        option("ebN0Db"),
        " each set the noise; give only one.",
      );
    }
    const snrs = distinct(
      options.ebN0Db === undefined
        ? asList(this.#read("snrDb"))
        : asList(this.#read("ebN0Db")).map((value) => value - this.ebN0OffsetDb),
    );
    checkCount(
      "The number of precoders times SNRs",
      precoders.length * snrs.length,
      1,
      MOST_POINTS,
    );
    return precoders.flatMap((precoder) => snrs.map((snr) => this.ensemble.point(precoder, snr)));
  }
}

function checkDetector({ name, sees, assumesKnownGains }: Precoder): void {
  if (sees !== "symbols" && !assumesKnownGains) return;
  const cause = sees === "symbols" ? "it is not linear" : "it shares the base station's power";
  throw inputError(
    "no-detector",
    `The precoder ${name} is no detector, as ${cause}; leave it out with `,
    option("link", "uplink"),
    ".",
  );
}
