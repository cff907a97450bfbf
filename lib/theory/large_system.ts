// The statistics of B = AᵀF on any Rayleigh channel, from its covariances: deterministic equivalents.
// "Large-system theory" in docs/theory.md has the equations.
// resolvent.ts says what P_k is, and how it scales V and U.
import { SingularMatrixError } from "../numeric/algebra/equations.ts";
import { indices, sum } from "../numeric/lists.ts";
import { type Solution, solveFixedPoint } from "./fixed_point.ts";
import {
  type BinCovariances,
  couplingAt,
  scaled,
  solveCoupled,
  usersPerEntry,
} from "./resolvent.ts";

/** Each list has as many entries as those of the covariances. */
export interface LargeSystemStatistics {
  /** E B_kk. */
  readonly meanGains: readonly number[];
  /** E ‖f_k‖². */
  readonly columnPowers: readonly number[];
  /** Var B_kj, in row k. */
  readonly variances: readonly (readonly number[])[];
  /** The part of those that ρ causes. */
  readonly regularizedVariances: readonly (readonly number[])[];
  /** The share of that part in each user's error, were the powers equal and the noise ρ. */
  readonly matchedShares: readonly number[];
  /** How many dimensions each user's channel has left beside the others. The limit needs many. */
  readonly dimensions: readonly number[];
}

/** For F = Â*(ÂᵀÂ* + ρI)⁻¹. It is undefined where no finite x solves the equations. */
export function largeSystemStatistics(
  bin: BinCovariances,
  regularization: number,
): LargeSystemStatistics | undefined {
  if (regularization === Infinity) return timeReversalStatistics(bin);
  try {
    const solution = solveFixedPoint(bin, regularization);
    return solution && statisticsAt(bin, regularization, solution);
  } catch (error) {
    if (error instanceof SingularMatrixError) return undefined;
    throw error;
  }
}

function statisticsAt(
  bin: BinCovariances,
  regularization: number,
  { x, resolvent, traces }: Solution,
): LargeSystemStatistics {
  const { estimates, residuals, residualPowers, gains } = bin;
  const { products, productTraces, weights, v } = couplingAt(bin, x, resolvent);
  const residualTraces = residuals === estimates
    ? productTraces
    : products.productTraces(residuals.times(resolvent));
  // U_jk = tr P_j·C_k·S, and the powers start from tr P_j·S.
  const u = scaled(residualTraces, weights, residualPowers);
  const powers = scaled(products.productTraces(resolvent), weights, [1]);
  const [gv, gu, gPowers] = [v, u, powers].map((sides) => solveCoupled(bin, v, sides));

  const users = indices(x.length);
  const columnPowers = users.map((k) => x[k] * gPowers[k][0]);
  const leaks = users.map((k) =>
    users.map((j) => Math.max(0, regularization ** 2 * x[k] * x[j] * gv[k][j]))
  );
  const regularizedVariances = leaks.map((row, k) => row.map((leak) => gains[k] ** 2 * leak));
  const totalLeaks = leaks.map((row) => usersPerEntry(bin) * sum(row));
  return {
    // tr P_k is 1 − ρx_k, without the subtraction that loses its digits at low SNR.
    meanGains: users.map((k) => gains[k] * (regularization === 0 ? 1 : traces[k])),
    columnPowers,
    variances: regularizedVariances.map((row, k) =>
      row.map((own, j) => own + Math.max(0, x[j] * gu[j][k]))
    ),
    regularizedVariances,
    matchedShares: totalLeaks.map((leak, k) =>
      leak && leak / (leak + regularization * columnPowers[k])
    ),
    dimensions: users.map((k) => traces[k] ** 2 / gv[k][k]),
  };
}

/** F = Â* needs no limit. */
function timeReversalStatistics(bin: BinCovariances): LargeSystemStatistics {
  const { estimates, estimatePowers, residuals, residualPowers, gains } = bin;
  const energies = estimates.traces().map((trace, k) => estimatePowers[k] * trace);
  const known = scaled(estimates.productTraces(estimates), estimatePowers, estimatePowers);
  const unknown = scaled(residuals.productTraces(estimates), residualPowers, estimatePowers);
  return {
    meanGains: energies.map((energy, k) => gains[k] * energy),
    columnPowers: energies,
    variances: known.map((row, k) => row.map((value, j) => gains[k] ** 2 * value + unknown[k][j])),
    regularizedVariances: known.map((row) => row.map(() => 0)),
    matchedShares: energies.map(() => 0),
    dimensions: energies.map((energy, k) => energy ** 2 / known[k][k]),
  };
}
