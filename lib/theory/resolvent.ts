// The matrices of large-system theory, for given numbers x_k.
//
// The code works with P_k = x_k·R_k·S, so that V_kj = tr P_k·P_j has no unit. Users whose powers lie
// far apart then cost no digits.
import { ComplexArray } from "../numeric/complex_array.ts";
import type { MatrixStack } from "./matrix_stacks.ts";

/**
 * In a bin, user k's estimate is â_k ~ CN(0, R_k), and its channel is r_k·â_k + e_k for an independent
 * e_k ~ CN(0, C_k). Each list and stack has an entry for each user, or one for all.
 */
export interface BinCovariances {
  readonly users: number;
  /** R_k is estimatePowers[k] times its matrix here. */
  readonly estimates: MatrixStack;
  readonly estimatePowers: readonly number[];
  /** The same for C_k. Where that is a multiple of R_k, this is the stack `estimates` itself. */
  readonly residuals: MatrixStack;
  readonly residualPowers: readonly number[];
  /** r_k. */
  readonly gains: readonly number[];
}

/** S = (I + Σ x_j·R_j)⁻¹, and each tr P_k. */
export function resolventAt(
  bin: BinCovariances,
  x: readonly number[],
): { resolvent: MatrixStack; traces: number[] } {
  const weights = weightsOf(bin, x);
  const resolvent = bin.estimates.resolvent(weights.map((weight) => weight * usersPerEntry(bin)));
  return { resolvent, traces: scaled(bin.estimates.productTraces(resolvent), weights, [1]).flat() };
}

/** V. Each P_k is weights[k] times its matrix among the `products`. */
export function couplingAt(
  bin: BinCovariances,
  x: readonly number[],
  resolvent: MatrixStack,
): { products: MatrixStack; productTraces: number[][]; weights: number[]; v: number[][] } {
  const weights = weightsOf(bin, x);
  const products = bin.estimates.times(resolvent);
  const productTraces = products.productTraces(products);
  return { products, productTraces, weights, v: scaled(productTraces, weights, weights) };
}

/** (I − V)⁻¹ times the `sides`. */
export function solveCoupled(bin: BinCovariances, v: number[][], sides: number[][]): number[][] {
  const coupling = ComplexArray.fromReal(v).times(-usersPerEntry(bin)).plusIdentity(1);
  const { data } = coupling.solve(ComplexArray.fromReal(sides));
  return sides.map((row, k) => row.map((_, j) => data[2 * (k * row.length + j)]));
}

function weightsOf({ estimatePowers }: BinCovariances, x: readonly number[]): number[] {
  return x.map((value, k) => value * estimatePowers[k]);
}

/** An entry that stands for all users counts K times in every sum over them. */
export function usersPerEntry({ users, estimates }: BinCovariances): number {
  return users / estimates.count;
}

/** diag(left)·matrix·diag(right). */
export function scaled(
  matrix: number[][],
  left: readonly number[],
  right: readonly number[],
): number[][] {
  return matrix.map((row, k) => row.map((value, j) => left[k] * value * right[j]));
}
