// Large-system theory, equation by equation, with plain iteration.
import * as math from "mathjs";
import { indices } from "../numeric/lists.ts";
import { checkNumber } from "../options/checks.ts";
import { InputError } from "../options/errors.ts";
import { buildMatrix, diagonal, product, regularizedInverse } from "./matrices.ts";

/** In a bin, user k's channel is r_k·â_k + e_k, for independent â_k ~ CN(0, R_k) and e_k ~ CN(0, C_k). */
export interface LargeSystemOptions {
  /** Each user's R_k. */
  covariances: readonly math.Matrix[];
  /** Each user's C_k. Default: 0. */
  errorCovariances?: readonly math.Matrix[];
  /** Each user's r_k. Default: 1. */
  gains?: readonly number[];
  /** ρ, which is 0 for ZF. */
  regularization: number;
}

/** The statistics of F = Â*(ÂᵀÂ* + ρI)⁻¹ and B = AᵀF. */
export interface LargeSystemMoments {
  /** E B_kk = 1/α_k. */
  meanGains: number[];
  /** E ‖f_k‖². */
  columnPowers: number[];
  /** Var B_kj, in row k. */
  variances: number[][];
}

const MOST_STEPS = 10_000;

/** The deterministic equivalents of ZF and RZF, from the users' covariances. */
export function largeSystemMoments(options: LargeSystemOptions): LargeSystemMoments {
  const { covariances: r, errorCovariances: c, gains } = options;
  const rho = checkNumber("regularization", options.regularization, 0, 1e12);
  const users = indices(r.length);
  const x = solveForX(r, rho);
  const s = resolvent(r, x);
  const overUsers = (entry: (i: number, j: number) => number): math.Matrix =>
    buildMatrix(r.length, r.length, entry);

  const v = overUsers((k, j) => trace(r[k], s, r[j], s));
  const u = overUsers((j, k) => c ? trace(r[j], s, c[k], s) : 0);
  const g = regularizedInverse(product(-1, v, diagonal(x.map((value) => value ** 2))), 1);
  const powers = product(g, buildMatrix(r.length, 1, (j) => trace(r[j], s, s)));
  const [gv, gu] = [product(g, v), product(g, u)];
  const gain = (k: number): number => gains?.[k] ?? 1;
  return {
    meanGains: users.map((k) => gain(k) * (1 - rho * x[k])),
    columnPowers: users.map((k) => x[k] ** 2 * powers.get([k, 0])),
    variances: users.map((k) =>
      users.map((j) =>
        (gain(k) * rho * x[k] * x[j]) ** 2 * gv.get([k, j]) + x[j] ** 2 * gu.get([j, k])
      )
    ),
  };
}

/** x_k = 1/(ρ + tr R_k·S). */
function solveForX(r: readonly math.Matrix[], rho: number): number[] {
  let x = r.map((own) => 1 / (rho + trace(own)));
  for (let step = 0; step < MOST_STEPS; step++) {
    const [before, s] = [x, resolvent(r, x)];
    x = r.map((own) => 1 / (rho + trace(own, s)));
    if (x.every((value, k) => Math.abs(value / before[k] - 1) < 1e-12)) return x;
  }
  throw new InputError(
    "The iteration does not settle; give a larger regularization, or fewer users.",
  );
}

/** S = (I + Σ x_j·R_j)⁻¹. */
function resolvent(r: readonly math.Matrix[], x: readonly number[]): math.Matrix {
  const terms = r.map((own, j) => product(x[j], own));
  return regularizedInverse(terms.reduce((total, term) => math.add(total, term)), 1);
}

/** Every trace here is real. */
function trace(...factors: math.Matrix[]): number {
  return math.complex(math.trace(product(...factors))).re;
}
