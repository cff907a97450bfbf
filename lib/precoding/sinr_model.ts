// The SINR that users get from any powers, as the power rules see it.
//
// User k receives B_kk·√t_k·s_k + Σ_j≠k B_kj·√t_j·s_j + noise, for B = AᵀF and powers t = β²q. Its
// signal is the part that it can predict from what it knows. All the rest is its error.
import { sum } from "../numeric/lists.ts";
import type { UniformStatistics } from "./precoder.ts";

/** {@linkcode UniformStatistics} for users that differ. */
export interface UserStatistics {
  readonly meanGains: ArrayLike<number>;
  readonly columnPowers: ArrayLike<number>;
  /** Var B_kj at k·K + j: what user j's stream leaks to user k. */
  readonly variances: ArrayLike<number>;
}

export type LinkStatistics = UniformStatistics | UserStatistics;

/** How the sum rate responds to each user's power t: its slope is 1/(floor + t) − price. */
export interface RateSlopes {
  readonly floors: Float64Array;
  /** The rate that a unit of this power takes away, as interference. */
  readonly prices: Float64Array;
}

/** One kind of receiver. `noise` is each user's noise power, referred to its path loss. */
export interface SinrModel {
  /** E ‖F e_k‖². */
  readonly columnPowers: ArrayLike<number>;
  /** Whether `statisticsAt` gives the same at any powers. */
  readonly isLinear: boolean;
  /** The relative change of the sum rate under which a search may stop. Default: rounding. */
  readonly tolerance?: number;
  /** Statistics for which {@linkcode meanErrorPower} is this receiver's, at these powers. */
  statisticsAt(powers: Float64Array, noise: Float64Array): LinkStatistics;
  /** Σ_k E ln(1 + SINR_k), with each SINR conditioned on what the user knows. */
  sumRate(powers: Float64Array, noise: Float64Array): number;
  slopes(powers: Float64Array, noise: Float64Array): RateSlopes;
}

/** Whether all users have the same statistics. */
export function areAlike(statistics: LinkStatistics): statistics is UniformStatistics {
  return !("variances" in statistics);
}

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

/** The means over users that are alike. */
export function pooled({ meanGains, columnPowers, variances }: UserStatistics): UniformStatistics {
  const { diagonal, offDiagonal } = pooledMatrix(variances);
  return {
    meanGain: sum(meanGains) / meanGains.length,
    columnPower: sum(columnPowers) / meanGains.length,
    diagonalVariance: Math.max(0, diagonal),
    offDiagonalVariance: offDiagonal,
  };
}

/** The mean of a K×K matrix's diagonal, and that of its other entries. */
export function pooledMatrix(matrix: ArrayLike<number>): { diagonal: number; offDiagonal: number } {
  const users = Math.sqrt(matrix.length);
  let diagonal = 0;
  let offDiagonal = 0;
  for (let at = 0; at < matrix.length; at++) {
    if (at % (users + 1) === 0) diagonal += matrix[at] / users;
    else offDiagonal += matrix[at] / (users * (users - 1));
  }
  return { diagonal, offDiagonal };
}

/** The statistics with `leaks`, at k·K + j, added to their variances. */
export function withLeaks(statistics: LinkStatistics, leaks?: readonly number[]): LinkStatistics {
  if (leaks === undefined) return statistics;
  const own = perUser(statistics, Math.sqrt(leaks.length));
  return { ...own, variances: leaks.map((leak, at) => Math.max(0, own.variances[at] + leak)) };
}

/** Σ_j leaks_kj·t_j. */
export function leakOf(
  leaks: readonly number[] | undefined,
  user: number,
  powers: Float64Array,
): number {
  let total = 0;
  for (let j = 0; leaks && j < powers.length; j++) {
    total += leaks[user * powers.length + j] * powers[j];
  }
  return Math.max(0, total);
}

/** 1/α of one user. */
export function meanGainOf(statistics: LinkStatistics, user: number): number {
  return "variances" in statistics ? statistics.meanGains[user] : statistics.meanGain;
}

/** Σ Var B_kj·t_j over the other users j. */
export function meanInterference(
  statistics: LinkStatistics,
  user: number,
  powers: Float64Array,
): number {
  let total = 0;
  if (!("variances" in statistics)) {
    for (let j = 0; j < powers.length; j++) if (j !== user) total += powers[j];
    return statistics.offDiagonalVariance * total;
  }
  const row = user * powers.length;
  for (let j = 0; j < powers.length; j++) {
    if (j !== user) total += statistics.variances[row + j] * powers[j];
  }
  return total;
}

/** The power of all that a user who knows only its mean gain cannot predict. */
function disturbanceOf(
  statistics: LinkStatistics,
  user: number,
  powers: Float64Array,
  noise: number,
): number {
  const ownVariance = "variances" in statistics
    ? statistics.variances[user * powers.length + user]
    : statistics.diagonalVariance;
  return ownVariance * powers[user] + meanInterference(statistics, user, powers) + noise;
}

/** 1/SINR of a user who knows only its mean gain: (23), with its own σ²_d. */
export function meanErrorPower(
  statistics: LinkStatistics,
  user: number,
  powers: Float64Array,
  noise: number,
): number {
  const signal = meanGainOf(statistics, user) ** 2 * powers[user];
  return disturbanceOf(statistics, user, powers, noise) / signal;
}

/** The paper's receiver, which knows the path losses and its mean gain, and none of the fading. */
export function meanGainModel(statistics: LinkStatistics, users: number): SinrModel {
  const { meanGains, columnPowers, variances } = perUser(statistics, users);
  return {
    columnPowers,
    isLinear: true,
    statisticsAt: () => statistics,
    sumRate(powers, noise) {
      let rate = 0;
      for (let k = 0; k < users; k++) {
        if (powers[k] !== 0) {
          rate += Math.log1p(1 / meanErrorPower(statistics, k, powers, noise[k]));
        }
      }
      return rate;
    },
    slopes(powers, noise) {
      const floors = new Float64Array(users);
      const prices = new Float64Array(users);
      for (let k = 0; k < users; k++) {
        const disturbance = disturbanceOf(statistics, k, powers, noise[k]);
        const signal = meanGains[k] ** 2 * powers[k];
        const harm = signal / (disturbance * (disturbance + signal));
        for (let j = 0; j < users; j++) prices[j] += variances[k * users + j] * harm;
        floors[k] = disturbance / meanGains[k] ** 2;
      }
      return { floors, prices };
    },
  };
}
