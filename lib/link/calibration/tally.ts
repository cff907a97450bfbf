// The one stopping rule of calibration: draws are added up until every quantity is precise enough, or
// until the budget of work is spent.
import { type Groups, jackknifeErrors, PartialSums } from "../../numeric/jackknife.ts";
import { centred, mean } from "../../numeric/lists.ts";
import type { Tally } from "../../numeric/sampling.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import type { FactorError, PointFactors } from "../factors.ts";
import type { LinkSetup } from "../setup.ts";

/** The standard errors that are wanted, all relative. */
export const TOLERANCE = {
  /** Of the transmit power, and of the users' mean gain. Each moves a row by 0.01 to 0.02 dB. */
  row: 0.0025,
  /** Of one user's gain: a quarter of the bias that a run warns of. */
  gain: 0.005,
  /** An error x in a gain adds x² to the error power. It may add this share, or 0.04 dB. */
  gainShare: 0.01,
  /** Of a user's SINR against the others'. Sixteen users then lie within about 0.15 dB. */
  balance: 0.012,
};

/** A standard error needs some draws, and a cheap link gets more, in which rare channels can show. */
const LEAST_DRAWS = 8;
const LEAST_BUDGET_SHARE = 1 / 64;
/** A narrow interval that is asked for may multiply the budget by this: 16 times the precision. */
const MOST_PROLONGED = 256;
/** A miss of a tolerance by less than this factor moves no row by 0.1 dB, and gets no warning. */
const HARMLESS_MISS = 4;

const BALANCE = "a user's SINR";

export interface Uncertainty {
  /** What a warning calls the quantity. */
  readonly subject: string;
  readonly error: number;
  readonly tolerance: number;
}

/** What a sampler makes of its sums. */
export interface Finding {
  readonly factors: Partial<PointFactors>;
  readonly uncertainties: readonly Uncertainty[];
  /** Whether the powers have proved wrong, so that more draws under them would be wasted. */
  readonly isProvisional?: boolean;
}

export interface RoundGoal {
  readonly setup: LinkSetup;
  /** The factors under which the draws were made. */
  readonly sent: PointFactors;
  /** Whether the powers are to make the users' SINRs equal. */
  readonly balances: boolean;
  readonly wantedError: number;
}

export interface TallyPlan {
  /** The draws that the budget pays for. */
  readonly affordable: number;
  /** Default: as few as give a standard error. */
  readonly least?: number;
  /** The standard error that the factors may leave in the logarithm of a row's SINR. */
  readonly wantedError: number;
  /** A channel set is gone through in whole passes of so many draws. */
  readonly passes?: { readonly draws: number; readonly least: number };
}

export class CalibrationTally implements Tally<Finding> {
  draws = 0;
  readonly sums: PartialSums = new PartialSums();
  #nextCheck = 0;

  constructor(readonly plan: TallyPlan, readonly analyse: (groups: Groups) => Finding) {}

  add(record: Float64Array): boolean {
    const { affordable, wantedError, passes } = this.plan;
    const least = passes ? passes.least * passes.draws : this.plan.least ?? LEAST_DRAWS;
    const passDraws = passes?.draws ?? 1;
    this.sums.add(Math.floor(this.draws++ / passDraws), record);
    if (this.draws < least || this.draws % passDraws !== 0) return false;
    const prolonged = Math.min(MOST_PROLONGED, (TOLERANCE.row / rowTolerance(wantedError)) ** 2);
    if (this.draws >= affordable * prolonged) return true;
    if (this.draws < this.#nextCheck) return false;
    const finding = this.estimate();
    if (finding.isProvisional) return true;
    // A standard error falls as the root of the draws. The users' balance gets twice the precision, while
    // that costs under a quarter of the budget.
    const drawsFor = (uncertainty: Uncertainty): number => {
      const draws = this.draws * missOf(uncertainty) ** 2;
      const finer = uncertainty.subject === BALANCE ? Math.min(4 * draws, affordable / 4) : 0;
      return Math.max(draws, finer);
    };
    const forRareChannels = passes ? 0 : LEAST_BUDGET_SHARE * affordable;
    const needed = Math.max(forRareChannels, ...finding.uncertainties.map(drawsFor));
    // The next check comes at the latest when the draws have doubled.
    this.#nextCheck = Math.min(2 * this.draws, Math.max(1.1 * this.draws, needed));
    return this.draws >= needed;
  }

  estimate(): Finding {
    return this.analyse(this.sums.groups());
  }

  /** What the gain and the power of a finding leave in the logarithm of a row's SINR, at the most. */
  rowError({ uncertainties: [gain, power] }: Finding): FactorError {
    const variance = gain ? 4 * gain.error ** 2 + power.error ** 2 : 0;
    return { variance, freedom: Math.max(1, this.sums.count - 1) };
  }
}

/** A row's SINR moves by twice the error of the gain, and by up to that of the power. */
function rowTolerance(wantedError: number): number {
  return Math.min(TOLERANCE.row, wantedError / 3);
}

/** What one replicate of the jackknife makes of the link. The lists have an entry for each user. */
export interface Prediction {
  /** What each receiver divides by. */
  readonly gains: readonly number[];
  /** The share of the frames in which each is served, by which its gain matters. Default: 1. */
  readonly servedShares?: readonly number[];
  /** The transmit power, where the factors set it. */
  readonly power?: number;
  /** 1/SINR, where the powers are to make those equal. */
  readonly balanced?: readonly number[];
}

/** `errorPowers` is each user's 1/SINR, which says how precisely it needs its gain. */
export function findingOf(
  factors: Finding["factors"],
  replicates: readonly Prediction[],
  errorPowers: readonly number[],
  wantedError: number,
): Finding {
  const uncertainties: Uncertainty[] = [];
  const judge = (subject: string, logsOf: Logs, toleranceOf: (k: number) => number): void =>
    jackknifeErrors(replicates.map(logsOf))
      .forEach((error, k) => uncertainties.push({ subject, error, tolerance: toleranceOf(k) }));
  const share = Math.min(TOLERANCE.gainShare, wantedError);
  const ofGain = (k: number): number => Math.min(TOLERANCE.gain, Math.sqrt(share * errorPowers[k]));
  const ofRow = (): number => rowTolerance(wantedError);
  const gainLogs = ({ gains, servedShares }: Prediction): number[] =>
    logs(gains).map((log, k) => log * Math.sqrt(servedShares?.[k] ?? 1));
  judge("the gain", (one) => [mean(gainLogs(one))], ofRow);
  judge("the power", ({ power = 1 }) => [Math.log(power)], ofRow);
  judge("a user's gain", gainLogs, ofGain);
  // A change that all users share keeps them equal.
  judge(BALANCE, ({ balanced = [] }) => centred(logs(balanced)), () => TOLERANCE.balance);
  return { factors, uncertainties };
}

type Logs = (replicate: Prediction) => number[];

/** Says so if the budget ended far short of a tolerance. */
export function shortfallWarning(point: LinkPoint, finding: Finding): string | undefined {
  const [worst] = finding.uncertainties.toSorted((a, b) => missOf(b) - missOf(a));
  if (!worst || missOf(worst) <= HARMLESS_MISS) return undefined;
  const percent = Number((100 * worst.error).toPrecision(2));
  const { precoder: { name, own }, snrDb } = point;
  // A mean gain that is all chance is the sign of a common slip.
  const hint = own && worst.error > 0.2 ? "; the users receive AᵀFs, so F needs A*" : "";
  const subject = `${name} at ${Number(snrDb.toFixed(2))} dB`;
  return `Calibration of ${subject} gave up at a standard error of ` +
    `${percent} % in ${worst.subject}, which may be off by about that much${hint}.`;
}

function missOf({ error, tolerance }: Uncertainty): number {
  return error && error / tolerance;
}

function logs(values: readonly number[]): number[] {
  return values.map((value) => Math.log(Math.abs(value)));
}
