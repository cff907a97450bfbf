import { sum } from "../numeric/lists.ts";
import { perronVector } from "../numeric/perron.ts";
import type { UniformStatistics } from "./precoders.ts";

/** `"equal-sinr"` is (25); `"inverse-path-loss"` is q = p. */
export type PowerRule = "equal-sinr" | "inverse-path-loss";
export const POWER_RULES: readonly PowerRule[] = ["equal-sinr", "inverse-path-loss"];

/** {@linkcode UniformStatistics} for users that differ. */
export interface UserStatistics {
  readonly meanGains: Float64Array;
  readonly columnPowers: Float64Array;
  /** Var B_kj at k·K + j: what user j's stream leaks to user k. */
  readonly variances: Float64Array;
}

export type LinkStatistics = UniformStatistics | UserStatistics;

/** The same statistics, written out for each user. */
export function perUser(statistics: LinkStatistics, users: number): UserStatistics {
  if ("variances" in statistics) return statistics;
  const variances = new Float64Array(users * users).fill(statistics.offDiagonalVariance);
  for (let k = 0; k < users; k++) variances[k * users + k] = statistics.diagonalVariance;
  return {
    meanGains: new Float64Array(users).fill(statistics.meanGain),
    columnPowers: new Float64Array(users).fill(statistics.columnPower),
    variances,
  };
}

/** 1/α of one user. */
export function meanGainOf(statistics: LinkStatistics, user: number): number {
  return "variances" in statistics ? statistics.meanGains[user] : statistics.meanGain;
}

/** Writes each user's β²q_k, scaled so that the antennas send tr P on average. */
export function allocatePower(
  statistics: LinkStatistics,
  rule: PowerRule,
  pathLoss: Float64Array,
  noiseVariance: number,
  target: Float64Array,
): Float64Array {
  const total = sum(pathLoss), users = pathLoss.length;
  if ("variances" in statistics) {
    target.set(rule === "equal-sinr" ? balance(statistics, pathLoss, noiseVariance) : pathLoss);
    let sent = 0;
    for (let k = 0; k < users; k++) sent += statistics.columnPowers[k] * target[k];
    for (let k = 0; k < users; k++) target[k] *= total / sent;
    return target;
  }
  const { columnPower, offDiagonalVariance: leak } = statistics,
    noise = noiseVariance * columnPower;
  for (let k = 0; k < users; k++) {
    const power = rule === "equal-sinr"
      ? (leak * total + pathLoss[k] * noise) / (users * leak + noise) // (25)
      : pathLoss[k];
    target[k] = power / columnPower;
  }
  return target;
}

/**
 * With t = β²q and the budget cᵀt = tr P, equal SINRs γ mean t/γ = diag(α²)(V + σ²pcᵀ/tr P)·t.
 * Only the Perron vector of that matrix is positive.
 */
function balance(
  { meanGains, columnPowers, variances }: UserStatistics,
  pathLoss: Float64Array,
  noiseVariance: number,
): Float64Array {
  const users = pathLoss.length, noise = noiseVariance / sum(pathLoss);
  const matrix = new Float64Array(users * users), start = new Float64Array(users);
  for (let k = 0; k < users; k++) {
    for (let j = 0; j < users; j++) {
      const at = k * users + j;
      matrix[at] = (variances[at] + noise * pathLoss[k] * columnPowers[j]) / meanGains[k] ** 2;
      start[k] += matrix[at] * pathLoss[j];
    }
  }
  return perronVector(matrix, start);
}
