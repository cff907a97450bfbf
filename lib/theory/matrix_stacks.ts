// The few operations on a list of M×M matrices that large-system theory needs.
import { holding } from "../numeric/column_products.ts";
import { type ComplexArray, readEntries } from "../numeric/complex_array.ts";
import { sum } from "../numeric/lists.ts";
import { solvePositive } from "../numeric/positive/positive.ts";

/** Matrices A_k of one size. Both operands of a method are of the same class. */
export interface MatrixStack {
  readonly count: number;
  /** tr A_k. */
  traces(): number[];
  /** (I + Σ w_k·A_k)⁻¹, as a stack of one. */
  resolvent(weights: readonly number[]): MatrixStack;
  /** A_k·S, for a stack S of one. */
  times(single: MatrixStack): MatrixStack;
  /** The real part of tr A_k·B_j, in row k. */
  productTraces(other: MatrixStack): number[][];
}

/** Matrices with the same eigenvectors, each given by its eigenvalues. */
export class DiagonalStack implements MatrixStack {
  constructor(readonly diagonals: readonly Float64Array[]) {}

  get count(): number {
    return this.diagonals.length;
  }

  traces(): number[] {
    return this.diagonals.map(sum);
  }

  resolvent(weights: readonly number[]): DiagonalStack {
    const total = weightedSum(this.diagonals, weights);
    for (let at = 0; at < total.length; at++) total[at] = 1 / (1 + total[at]);
    return new DiagonalStack([total]);
  }

  times({ diagonals: [factors] }: DiagonalStack): DiagonalStack {
    return new DiagonalStack(
      this.diagonals.map((own) => own.map((value, m) => value * factors[m])),
    );
  }

  productTraces(other: DiagonalStack): number[][] {
    return this.diagonals.map((own) => other.diagonals.map((theirs) => dot(own, theirs)));
  }
}

export class FullStack implements MatrixStack {
  constructor(readonly matrices: readonly ComplexArray[]) {}

  get count(): number {
    return this.matrices.length;
  }

  traces(): number[] {
    return this.matrices.map((matrix) => matrix.trace().values()[0].re);
  }

  resolvent(weights: readonly number[]): FullStack {
    const { shape } = this.matrices[0];
    const total = holding([1, ...shape], weightedSum(this.matrices.map(readEntries), weights));
    const inverse = solvePositive(total.plusIdentity(1), total.identityLike().reshape(total.shape));
    return new FullStack([inverse.reshape(shape)]);
  }

  times({ matrices: [factor] }: FullStack): FullStack {
    return new FullStack(this.matrices.map((matrix) => matrix.matmul(factor)));
  }

  /** Re tr AB is the dot product of the real and imaginary parts of A with those of Bᴴ. */
  productTraces(other: FullStack): number[][] {
    const traces = this.matrices.map((): number[] => []);
    other.matrices.forEach((theirs, j) => {
      const adjoint = readEntries(theirs.adjoint());
      this.matrices.forEach((own, k) => {
        const isMirrored = other === this && k < j;
        traces[k][j] = isMirrored ? traces[j][k] : dot(readEntries(own), adjoint);
      });
    });
    return traces;
  }
}

function weightedSum(lists: readonly Float64Array[], weights: readonly number[]): Float64Array {
  const total = new Float64Array(lists[0].length);
  for (let k = 0; k < lists.length; k += 2) {
    addScaledPair(total, weights[k], lists[k], weights[k + 1] ?? 0, lists[k + 1] ?? lists[k]);
  }
  return total;
}

/** Two lists at a time halve the passes through the total. */
function addScaledPair(
  total: Float64Array,
  firstWeight: number,
  first: Float64Array,
  secondWeight: number,
  second: Float64Array,
): void {
  const { length } = total;
  for (let at = 0; at < length; at++) {
    total[at] += firstWeight * first[at] + secondWeight * second[at];
  }
}

/** Two sums run side by side, so that no addition waits for the last. */
function dot(first: Float64Array, second: Float64Array): number {
  let even = 0;
  let odd = 0;
  let at = 0;
  const { length } = first;
  for (; at + 1 < length; at += 2) {
    even += first[at] * second[at];
    odd += first[at + 1] * second[at + 1];
  }
  return even + odd + (at < length ? first[at] * second[at] : 0);
}
