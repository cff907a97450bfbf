// All that the base station and the users scale by.
import type { ComplexArray } from "../numeric/complex_array.ts";
import { indices, sum } from "../numeric/lists.ts";
import { readOption } from "../options/fields.ts";
import { type ArraySize, type OperatingPoint, pathLosses } from "../theory/checks.ts";
import { KNOWLEDGE_KEYS, type KnowledgeOptions, type LinkPoint } from "./link_point.ts";
import { allocatePower, POWER_FIELD, type PowerRule } from "./power_rules.ts";
import type { PrecoderName } from "./precoders.ts";
import { type LinkStatistics, meanErrorPower, perUser } from "./sinr_model.ts";

/** The precoder, and how it shares the power. */
export interface PrecodingOptions extends KnowledgeOptions {
  /** Default: `"rzf"`. */
  precoder?: PrecoderName;
  /** Default: `"equal-sinr"`. */
  power?: PowerRule;
  /** p_k: one value for all users, or one for each. Default: 0 dB. */
  pathLossDb?: number | readonly number[];
}

export const PRECODING_KEYS = [...KNOWLEDGE_KEYS, "precoder", "power", "pathLossDb"] as const;

/** The options of `scaleFactors` on independent Rayleigh antennas. */
export interface ScaleFactorsOptions extends OperatingPoint, PrecodingOptions {}

/** All that the base station and the users scale by, and the SINR that follows. */
export interface ScaleFactors {
  /** The M that the factors are for. */
  readonly antennas: number;
  /** The precoder that they are for. */
  readonly precoder: PrecoderName;
  /** ρ: 0 for ZF, and infinite for time reversal. */
  readonly regularization: number;
  /** β, which keeps the mean transmit power at tr P. */
  readonly beta: number;
  /** Each user's α_k, which removes the bias. */
  readonly alpha: readonly number[];
  /** Each user's q_k. They sum to tr P. */
  readonly userPower: readonly number[];
  /** α_k/β·√(p_k/q_k), by which user k multiplies what it receives: (22). 0 if q_k is. */
  readonly userScale: readonly number[];
  /** Var B_kj in row k: σ²_d on the diagonal and σ²_od off it. */
  readonly variances: readonly (readonly number[])[];
  /** Each user's exact SINR, its own residual inter-symbol interference included. */
  readonly gammaExact: readonly number[];
  /** Each user's γ_k as (20) and (23) print it, without σ²_d. */
  readonly gammaPrinted: readonly number[];
  /** F for a channel [bin, antenna, user], where it is not A*(W + ρI)⁻¹. `precode` calls it. */
  readonly matrix?: (channel: ComplexArray, frequencies?: readonly number[]) => ComplexArray;
  /** Whether `matrix` must be given all the bins of a frame at once. */
  readonly needsWholeBand?: boolean;
  /** The bins that carry symbols, where a channel set leaves some of its N empty. */
  readonly band?: { readonly frameLength: number; readonly usedBins: readonly number[] };
}

/** Checks the options at once, and gives the factors when the statistics are known. */
export function planFactors(
  { precoder, regularization, noiseVariance }: LinkPoint,
  options: Omit<PrecodingOptions, "precoder"> & ArraySize,
): (statistics: LinkStatistics) => ScaleFactors {
  const { antennas, users } = options, pathLoss = pathLosses(options.pathLossDb ?? 0, users);
  const rule = readOption({ power: POWER_FIELD }, options, "power");
  return (statistics) => {
    const sent = allocatePower(statistics, rule, pathLoss, noiseVariance);
    const { meanGains, columnPowers, variances } = perUser(statistics, users);
    const betaSquared = sum(sent) / sum(pathLoss), each = indices(users);
    const rows = each.map((k) => each.map((j) => variances[k * users + j]));
    const gammaOf = (counted: LinkStatistics): number[] =>
      each.map((k) => 1 / meanErrorPower(counted, k, sent, noiseVariance * pathLoss[k])); // (23)
    const offDiagonal = rows.flatMap((row, k) => row.with(k, 0));
    return {
      antennas,
      precoder: precoder.name,
      regularization,
      beta: Math.sqrt(betaSquared),
      alpha: each.map((k) => 1 / meanGains[k]),
      userPower: each.map((k) => sent[k] / betaSquared),
      userScale: each.map((k) => sent[k] && Math.sqrt(pathLoss[k] / sent[k]) / meanGains[k]),
      variances: rows,
      gammaExact: gammaOf(statistics),
      gammaPrinted: gammaOf({ meanGains, columnPowers, variances: offDiagonal }),
    };
  };
}
