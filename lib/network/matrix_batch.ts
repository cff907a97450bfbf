// A matrix for each realization of a batch, in memory that serves one batch after another.
//
// These are a drop's large arrays. They are drawn and multiplied where they lie, with no copy.
import { COMPLEX_BYTES, Rows } from "../kernels/rows.ts";
import { Workspace } from "../kernels/workspace.ts";
import { productScratchEntries } from "../numeric/algebra/products.ts";
import { ADJOINT, TRANSPOSED } from "../numeric/algebra/views.ts";
import { holding } from "../numeric/column_products.ts";
import { ComplexArray, readEntries } from "../numeric/complex_array.ts";

export class MatrixBatch {
  /** `stored` has the columns of the first matrix, then those of the second, and so on. */
  constructor(private readonly stored: Rows, readonly columns: number) {}

  get realizations(): number {
    return this.stored.count / this.columns;
  }

  /** One column of every matrix. */
  column(index: number): Rows {
    return this.stored.select(index, this.realizations, this.columns);
  }

  /** A copy of some columns, with axes [realization, row, column]. */
  take(columns: readonly number[]): ComplexArray {
    const { realizations, stored } = this;
    const data = new Float64Array(2 * realizations * columns.length * stored.length);
    for (let at = 0; at < realizations * columns.length; at++) {
      const from = Math.floor(at / columns.length) * this.columns + columns[at % columns.length];
      data.set(stored.view(from), 2 * at * stored.length);
    }
    return holding([realizations, columns.length, stored.length], data).transpose();
  }

  /** The transposes, with no copy. They must be read before the batch is used again. */
  transposes(): ComplexArray {
    return holding([this.realizations, this.columns, this.stored.length], this.stored.viewAll());
  }

  /** VᴴX for each matrix X, and its own V. */
  adjointProducts(v: ComplexArray): ComplexArray {
    const [realizations, inner, count] = v.shape;
    const { columns } = this;
    return this.stored.workspace.borrow((workspace) => {
      const left = Rows.packed(workspace, realizations, inner * count).write(readEntries(v));
      const products = Rows.packed(workspace, realizations, count * columns);
      const scratch = scratchFor(workspace, inner);
      for (let at = 0; at < realizations; at++) {
        const [c, a] = [products, left].map((rows) => rows.select(at).address);
        const b = this.#matrix(at).address;
        workspace.kernels.multiply(
          c,
          a,
          ADJOINT,
          b,
          TRANSPOSED,
          count,
          inner,
          columns,
          false,
          scratch,
        );
      }
      return ComplexArray.copyOf([realizations, count, columns], products.viewAll());
    });
  }

  /** Makes each matrix XXᴴ + Z, for the X of `factors` and one Hermitian Z. */
  setGrams(factors: MatrixBatch, z: ComplexArray): this {
    const size = this.columns;
    const inner = factors.columns;
    this.stored.workspace.borrow((workspace) => {
      const addend = Rows.packed(workspace, size, size).write(readEntries(z.transpose()));
      const scratch = scratchFor(workspace, inner);
      for (let at = 0; at < this.realizations; at++) {
        const gram = this.#matrix(at);
        const x = factors.#matrix(at).address;
        workspace.kernels.multiply(
          gram.address,
          x,
          ADJOINT,
          x,
          0,
          size,
          inner,
          size,
          true,
          scratch,
        );
        workspace.kernels.mirrorLowerHalf(gram.address, size);
        gram.mix(gram, 1, addend, 1);
      }
    });
    return this;
  }

  #matrix(realization: number): Rows {
    return this.stored.select(realization * this.columns, this.columns);
  }
}

function scratchFor(workspace: Workspace, inner: number): number {
  return workspace.reserve(COMPLEX_BYTES * productScratchEntries(inner));
}

/** H, Ĥ, the channels' means given the pilots, and the covariance of what is received. */
export type DrawArrays = Record<"channels" | "estimates" | "means" | "received", MatrixBatch>;

/** Reserves the arrays of a batch, and returns what gives those of its first realizations. */
export function reserveBatch(
  mostRealizations: number,
  antennas: number,
  users: number,
): (realizations: number) => DrawArrays {
  const workspace = new Workspace();
  const widths = [users, users, users, antennas];
  const stored = widths.map((width) => Rows.packed(workspace, mostRealizations * width, antennas));
  return (realizations) => {
    const [channels, estimates, means, received] = widths.map((width, at) =>
      new MatrixBatch(stored[at].select(0, realizations * width), width)
    );
    return { channels, estimates, means, received };
  };
}
