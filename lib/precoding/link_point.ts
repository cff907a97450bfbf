// One precoder at one SNR, with what the base station knows of the channel.
import { checkChoice, checkNumber } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { InputError, inputError, quote } from "../options/errors.ts";
import { type Field, readOption } from "../options/fields.ts";
import { LIMITS } from "../options/limits.ts";
import { type ArraySize, noiseVarianceAt, REGULARIZATION_RANGE } from "../theory/checks.ts";
import { ageingCorrelation } from "../theory/clarke.ts";
import type { Precoder, UniformStatistics } from "./precoder.ts";
import { RZF } from "./rzf.ts";

/**
 * How taps are estimated from pilots: by least squares, by linear MMSE at each antenna alone, or by
 * linear MMSE over the whole array, with the channel's covariances.
 */
export type PilotEstimator = "ls" | "lmmse" | "spatial-lmmse";
export const PILOT_ESTIMATORS: readonly PilotEstimator[] = ["ls", "lmmse", "spatial-lmmse"];

/** What the base station knows of the channel, and how RZF allows for it. */
export interface KnowledgeOptions {
  /**
   * ρ of RZF. `"noise"` is the uplink's noise variance, which the reused inverse carries;
   * `"robust"` is σ² + Kε. Default: `"noise"`.
   */
  regularization?: "noise" | "robust" | number;
  /** The SNR of the uplink and of its pilots. Default: that of the downlink. */
  uplinkSnrDb?: number;
  /** ε, the variance of the channel estimate's error in a bin. Default: 0. */
  csiError?: number;
  /** How the channel is estimated. `simulate` and `calibrate` send these pilots, which set ε; other
   * functions need `csiError` too. Without it, ε is that of an MMSE estimate. */
  pilots?: PilotEstimator;
  /** The largest Doppler shift in hertz. Give it with `ageingDelay`. */
  doppler?: number;
  /** Seconds from the uplink to the downlink, over which the channel ages. */
  ageingDelay?: number;
}

export const KNOWLEDGE_FIELDS: Record<
  Exclude<keyof KnowledgeOptions, "doppler" | "ageingDelay">,
  Field
> = {
  regularization: {
    kind: "word-or-number",
    placeholder: "rho",
    help: "ρ of RZF: noise, robust or a number",
    default: "noise",
  },
  uplinkSnrDb: {
    kind: "number",
    placeholder: "db",
    help: "SNR of the uplink and its pilots (default: the downlink's)",
    range: [-LIMITS.snrDb, LIMITS.snrDb],
    onlyFor: { link: "downlink" },
  },
  csiError: {
    kind: "number",
    placeholder: "eps",
    help: "error variance of an MMSE estimate of each antenna's channel alone",
    default: 0,
    range: [0, 0.999999],
  },
  pilots: {
    kind: "word",
    placeholder: "estimator",
    help: "estimate the channel from real pilots: ls, lmmse or spatial-lmmse",
    choices: PILOT_ESTIMATORS,
  },
};

export const KNOWLEDGE_KEYS = [...Object.keys(KNOWLEDGE_FIELDS), "doppler", "ageingDelay"];

/** One precoder at one SNR. The channel is A = gain·Â + E, with E independent of the estimate. */
export interface LinkPoint {
  readonly precoder: Precoder;
  readonly snrDb: number;
  readonly noiseVariance: number;
  readonly uplinkNoiseVariance: number;
  /** The precoder's ρ or, where it has no Gram form, that of RZF. */
  readonly regularization: number;
  readonly csiError: number;
  readonly estimateVariance: number;
  readonly gain: number;
  /** The variance of an entry of E. */
  readonly residualVariance: number;
}

/** `pilotError` gives ε from the uplink's noise variance, where real pilots set it. */
export function linkPoint(
  options: KnowledgeOptions & { snrDb: number; users: number },
  precoder: Precoder = RZF,
  pilotError?: (uplinkNoiseVariance: number) => number,
  correlation: number = ageingCorrelation(options),
): LinkPoint {
  const { snrDb, uplinkSnrDb = snrDb } = options;
  const noiseVariance = noiseVarianceAt(snrDb);
  const uplinkNoiseVariance = noiseVarianceAt(uplinkSnrDb, "uplinkSnrDb");
  const isLeastSquares =
    checkChoice("pilots", options.pilots ?? "lmmse", PILOT_ESTIMATORS) === "ls";
  if (options.pilots !== undefined && (pilotError ?? options.csiError) === undefined) {
    throw inputError(
      "missing-option",
      "Here ",
      option("pilots"),
      " only names the estimator; also give the ",
      option("csiError"),
      " that estimateChannel returns.",
    );
  }
  const csiError = pilotError?.(uplinkNoiseVariance) ??
    (isLeastSquares
      ? checkNumber("csiError", options.csiError, 0, 1e12)
      : readOption(KNOWLEDGE_FIELDS, options, "csiError"));

  // A least-squares error is independent of the channel; an MMSE error, of the estimate.
  const estimateVariance = isLeastSquares ? 1 + csiError : 1 - csiError;
  const unexplained = isLeastSquares ? csiError / (1 + csiError) : csiError;
  const gain = isLeastSquares ? correlation / estimateVariance : correlation;
  const residualVariance = Math.max(0, 1 - correlation ** 2) + correlation ** 2 * unexplained;

  const robust = (noiseVariance + options.users * residualVariance) / gain ** 2;
  const ofRzf = chooseRegularization(options.regularization, uplinkNoiseVariance, robust);
  return {
    precoder,
    snrDb,
    noiseVariance,
    uplinkNoiseVariance,
    regularization: precoder.gram?.regularization(ofRzf) ?? ofRzf,
    csiError,
    estimateVariance,
    gain,
    residualVariance,
  };
}

function chooseRegularization(choice: unknown = "noise", noise: number, robust: number): number {
  if (choice === "noise") return noise;
  if (choice === "robust") return robust;
  if (typeof choice === "number") {
    return checkNumber("regularization", choice, ...REGULARIZATION_RANGE);
  }
  throw inputError(
    "unknown-choice",
    option("regularization"),
    ` must be noise, robust or a number, but is ${quote(choice)}.`,
  );
}

/** The exact statistics of a point on independent Rayleigh antennas. */
export function wishartStatistics(size: ArraySize, point: LinkPoint): UniformStatistics {
  const { precoder, regularization, estimateVariance, gain } = point;
  if (precoder.gram === undefined) {
    throw new InputError(
      `The paper's integrals do not cover ${
        precoder.own ? "your own precoder, " : ""
      }${precoder.name}; calibrate its factors.`,
    );
  }
  const own = precoder.gram.statistics(size, regularization, estimateVariance);
  // What the estimate misses passes a share of all the transmit power to every user.
  const leak = point.residualVariance && point.residualVariance * own.columnPower;
  return {
    meanGain: gain * own.meanGain,
    columnPower: own.columnPower,
    diagonalVariance: gain ** 2 * own.diagonalVariance + leak,
    offDiagonalVariance: gain ** 2 * own.offDiagonalVariance + leak,
  };
}
