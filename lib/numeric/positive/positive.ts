// Roots and equations of Hermitian matrices with no negative eigenvalue.
import { SingularMatrixError } from "../algebra/equations.ts";
import { ENTRY_BYTES } from "../algebra/workspace.ts";
import { Arena, lender } from "../arena.ts";
import { ComplexArray, readEntries } from "../complex_array.ts";
import { BUILDS, type Kernels } from "./compiled.ts";

const withArena = lender(() => new Arena<Kernels>(BUILDS));

/**
 * An L with A = LLᴴ, but for a remainder whose diagonal is at most `least`, and as few columns as
 * that takes. It is undefined if the remainder shows a negative eigenvalue.
 */
export function pivotedRoot(matrix: ComplexArray, least: number): ComplexArray | undefined {
  const [size] = matrix.shape;
  const entries = readEntries(matrix);
  return withArena((arena) => {
    const a = arena.reserve(entries.byteLength);
    const root = arena.reserve(entries.byteLength);
    const left = arena.reserve(8 * size);
    const scratch = arena.reserve(ENTRY_BYTES * size * (size + 3));
    arena.view(a, entries.length).set(entries);
    const rank = arena.kernels.pivotedRoot(root, left, a, size, least, scratch);
    if (arena.view(left, size).some((power) => power < -1e5 * least)) return undefined;
    if (rank === 0) return ComplexArray.zeros([size, 1]);
    return ComplexArray.copyOf([rank, size], arena.view(root, 2 * rank * size)).adjoint();
  });
}

/** A⁻¹B for each positive definite A of a list, and its own B, in a quarter of the work of `solve`. */
export function solvePositive(left: ComplexArray, right: ComplexArray): ComplexArray {
  const [count, size, columns] = right.shape;
  const matrices = readEntries(left);
  const sides = readEntries(right);
  const length = 2 * size ** 2;
  return withArena((arena) => {
    const a = arena.reserve(8 * length);
    const b = arena.reserve(sides.byteLength);
    const scratch = arena.reserve(ENTRY_BYTES * size * (size + columns + 6));
    arena.view(b, sides.length).set(sides);
    for (let at = 0; at < count; at++) {
      arena.view(a, length).set(matrices.subarray(at * length, (at + 1) * length));
      const side = b + ENTRY_BYTES * size * columns * at;
      if (arena.kernels.solvePositive(a, side, size, columns, scratch)) continue;
      throw new SingularMatrixError(`Matrix ${at} is not positive definite to working precision.`);
    }
    return ComplexArray.copyOf(right.shape, arena.view(b, sides.length));
  });
}
