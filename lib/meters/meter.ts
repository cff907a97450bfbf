// What a meter is: it owns what it records of a frame, how that adds up, and the columns it gives.
import type { FactorError } from "../link/factors.ts";
import type { Framing } from "../link/framing.ts";
import type { LinkDescription, LinkOptions } from "../link/options.ts";
import { Realizations } from "../link/realizations.ts";
import { knowledgeOf } from "../link/receivers/knowledge.ts";
import type { Reception } from "../link/receivers/reception.ts";
import type { MeterNeeds } from "../link/setup.ts";
import { countedSamples, type Source } from "../link/sources/source.ts";
import { groupBy } from "../numeric/lists.ts";
import type {
  MeanQuantity,
  MomentsOf,
  OffsetsOf,
  SumsOf,
  SumsQuantity,
} from "../numeric/records.ts";
import { type Diagnostic, diagnostic, type MessagePart } from "../options/diagnostics.ts";
import type { Field } from "../options/fields.ts";
import { nameSnrs } from "../precoding/point_names.ts";
import type { PrecoderName } from "../precoding/precoders.ts";

/** The columns that say which point a row is about. */
export interface PointColumns {
  /** M, the antennas of the base station. */
  antennas: number;
  /** K, the number of users. */
  users: number;
  /** The precoder. */
  precoder: PrecoderName;
  /** The input SNR 1/σ². */
  snrDb: number;
}

/** What a meter knows of one setup, in a run or from a checkpoint. */
export interface SetupFacts<Options = unknown> {
  /** The options at their swept values, with their defaults filled in. */
  readonly scenario: LinkDescription & Options;
  readonly antennas: number;
  readonly users: number;
  /** The samples of prefix that cover the channel. */
  readonly span: number;
  /** The symbols in a user's frame: N, less any empty bins. */
  readonly symbols: number;
  /** Where its realizations are the time steps of fewer tracks: how many tracks. */
  readonly tracks?: number;
  /** Whether the paper's integrals hold on its channel. */
  readonly isWishart: boolean;
}

/** What the SINR meter records. It is always on, so every meter can read these. */
export interface SinrQuantities {
  errorPower: MeanQuantity;
  txPowerRatio: MeanQuantity;
  symbolScale: MeanQuantity;
  userErrorPower: SumsQuantity;
  userSymbolScale: SumsQuantity;
  userErrorSquares: SumsQuantity;
  userScaleSquares: SumsQuantity;
  /** Where a user may get no power: the frames in which it got some. */
  userFrames?: SumsQuantity;
  /** Where each OFDM bin is equalized: the share of its bins in which it was sent nothing. */
  userUnsentShare?: SumsQuantity;
  /** What the rate needs; see rate.ts. */
  sumRate?: MeanQuantity;
  mismatch?: MeanQuantity;
  userMismatch?: SumsQuantity;
  userExpectedRate?: SumsQuantity;
  userErrorOverExpected?: SumsQuantity;
  /** What its intervals need. Frames from a checkpoint of version 3 or earlier have none of these. */
  expectedSumRate?: MeanQuantity;
  errorOverExpected?: MeanQuantity;
  userExpectedRateSquares?: SumsQuantity;
  userErrorOverExpectedSquares?: SumsQuantity;
  userMismatchSquares?: SumsQuantity;
}

/** The totals of one point, once it has a frame. */
export interface Readings<Quantities = unknown, Options = unknown> {
  readonly setup: SetupFacts<Options>;
  readonly point: PointColumns;
  readonly frames: number;
  readonly moments: MomentsOf<Quantities & SinrQuantities>;
  readonly sums: SumsOf<Quantities & SinrQuantities>;
  /** ε in closed form. */
  readonly csiError: number;
  readonly factorError?: FactorError;
  /** Whether the precoder shares the power itself, in place of the power rule. */
  readonly setsPowers: boolean;
  /** The frames that came from a checkpoint of version 1 or 2, which lack the later quantities. */
  readonly earlierFrames: number;
  /** Whether any frames or factors came from one of version 3 or earlier. */
  readonly predatesVersion4: boolean;
  /** Whether one set of statistics stands for all users. */
  readonly usersAreAlike: boolean;
}

/** What a meter's recording is built from. */
export interface MeterContext<Quantities = unknown, Options = unknown> {
  readonly setup: SetupFacts<Options>;
  /** Its `fourier.workspace` is where a meter reserves its memory. */
  readonly framing: Framing;
  readonly source: Source;
  /** Where each of its quantities starts in a record. */
  readonly at: OffsetsOf<Quantities>;
}

/** Why a meter may stop a point. */
export type TargetReason = "interval" | "errors";

/** The columns of a meter that may be off are `Partial`. `Tables` has the row of each table by name. */
export interface Meter<
  Quantities = unknown,
  Options = unknown,
  Columns = unknown,
  UserColumns = unknown,
  Tables = unknown,
> {
  /** The options that are its own. */
  readonly fields?: { readonly [Key in keyof Options]?: Field };
  /**
   * Its checked options, with their defaults; undefined where it is off. The run's description
   * includes them, and must give the same answer as the scenario did.
   */
  settings(
    scenario: Omit<LinkOptions, "channel"> & Options,
  ): Partial<LinkDescription & Options> | undefined;
  readonly needs?: MeterNeeds;
  quantities(setup: SetupFacts<Options>): Quantities;
  /** Gives what writes one point's quantities into a frame's record. */
  create(
    context: MeterContext<Quantities, Options>,
  ): (reception: Reception, record: Float64Array) => void;
  columns(readings: Readings<Quantities, Options>): Columns;
  userColumns?(readings: Readings<Quantities, Options>, user: number): UserColumns;
  /** The rows of its own tables, without the columns that name the point. Each name ends in Rows. */
  readonly tables?: {
    readonly [Name in keyof Tables]: {
      rows(readings: Readings<Quantities, Options>): Tables[Name][];
    };
  };
  /** What to know of a setup's points before trusting them. */
  warnings?(points: readonly Readings<Quantities, Options>[]): Diagnostic[];
  /** A target that it can stop a point on: the option that sets it, and the test. */
  readonly target?: {
    readonly key: string;
    readonly reason: TargetReason;
    isMet(readings: Readings<Quantities, Options>, target: number): boolean;
  };
}

/** How a message names some points of one setup. */
export function namePoints(points: readonly Readings[]): string {
  const named = nameSnrs(points.map(({ point }) => point));
  const { antennas, users } = points[0].point;
  return `${named} (${antennas} antennas, ${users} users)`;
}

/**
 * Student's interval wants about 25·skewness² values (Cochran). A skewness is hard to measure, so
 * this takes that of a lognormal law with the same relative deviation.
 */
export function framesForTail(deviation: number): number {
  return 25 * lognormalSkewness(deviation) ** 2;
}

export function lognormalSkewness(relativeDeviation: number): number {
  return 3 * relativeDeviation + relativeDeviation ** 3;
}

/** The same for a gamma law, whose skewness is twice its relative deviation. */
export function framesForGamma(deviation: number): number {
  return 25 * (2 * deviation) ** 2;
}

/**
 * A sentence on each precoder's point of the highest severity, if that is above 0. It also names all
 * the other points that have the same fault in the same words.
 */
export function warnOfWorst<R extends Readings>(
  code: string,
  points: readonly R[],
  severity: (readings: R) => number,
  fault: (readings: R) => MessagePart[],
): Diagnostic[] {
  const faulty = points.filter((readings) => severity(readings) > 0);
  const worst = groupBy(faulty, ({ point }) => point.precoder).map((alike) =>
    alike.reduce((most, one) => severity(one) > severity(most) ? one : most)
  );
  return groupBy(faulty, (readings) => JSON.stringify(fault(readings)))
    .filter((alike) => alike.some((readings) => worst.includes(readings)))
    .map((alike) => diagnostic(code, `With ${namePoints(alike)} `, ...fault(alike[0]), "."));
}

/** Whether the base station follows the uplink's fading, but knows it only from an estimate. */
export function detectsWithEstimate(link: LinkDescription): boolean {
  return link.link === "uplink" && hasInexactEstimate(link) && knowledgeOf(link).followsFading;
}

export function hasInexactEstimate(link: LinkDescription): boolean {
  return Boolean(link.csiError || link.pilots || link.ageingDelay || link.ageingSteps);
}

export function realizationsOf({ scenario, tracks }: SetupFacts): Realizations {
  return new Realizations(scenario.realizations, tracks);
}

/** The share of a frame's samples, its prefix included, that carry a symbol each. */
export function symbolRate({ scenario, symbols }: SetupFacts): number {
  return symbols / countedSamples(scenario);
}
