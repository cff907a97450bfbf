// What F does in one chunk of bins. Where a formula's F is Â*X, only K×K matrices are multiplied.
import { columnProducts, formed } from "../../numeric/column_products.ts";
import {
  applyMatrices,
  ComplexArray,
  factorAfterConjugate,
  readEntries,
} from "../../numeric/complex_array.ts";
import { innerProduct } from "../../numeric/lists.ts";

/** The matrices of a chunk, each formed when it is first asked for. */
export interface ChunkChannel {
  /** The estimate that the formula was given, and the channel that the data meet. */
  readonly estimate: ComplexArray;
  actual(): ComplexArray;
  /** W = ÂᵀÂ*, and AᵀÂ*. */
  gram(): ComplexArray;
  cross(): ComplexArray;
}

export interface Carried {
  readonly signal: ComplexArray;
  readonly energy: number;
}

/** Under this share of M‖u‖², the energy uᴴWu keeps fewer than six digits, and F is formed after all. */
const LEAST_ENERGY_SHARE = 1e-10;

export class ChunkProducts {
  /** The X of F = Â*X. */
  #weights?: ComplexArray;
  #isDetached = false;
  #effective?: ComplexArray;
  #estimated?: ComplexArray;
  #columnPowers?: Float64Array;

  /** `matrix` is F, with axes [matrix, antenna, user]. */
  constructor(readonly matrix: ComplexArray, readonly channel: ChunkChannel) {
    const weights = factorAfterConjugate(matrix, channel.estimate);
    this.#weights = weights?.shape.length === 3 ? weights : undefined;
  }

  /** B = AᵀF, with axes [matrix, user, stream]. */
  effective(): ComplexArray {
    const { channel } = this;
    this.#effective ??= formed(
      this.#weights
        ? channel.cross().matmul(this.#weights)
        : channel.actual().transpose().matmul(this.matrix),
    );
    return this.#effective;
  }

  /** ÂᵀF, the B that the estimate leads one to expect. */
  estimated(): ComplexArray {
    const { channel } = this;
    if (channel.actual() === channel.estimate) return this.effective();
    return this.#estimated ??= formed(
      this.#weights
        ? channel.gram().matmul(this.#weights)
        : channel.estimate.transpose().matmul(this.matrix),
    );
  }

  /** ‖F e_k‖², with axes [matrix, user]. */
  columnPowers(): Float64Array {
    return this.#columnPowers ??= this.#findColumnPowers();
  }

  #findColumnPowers(): Float64Array {
    const weights = this.#weights;
    if (weights === undefined) return columnProducts(this.matrix, this.matrix);
    const { channel } = this;
    const powers = columnProducts(
      weights,
      channel.cross() === channel.gram() ? this.effective() : channel.gram().matmul(weights),
    );
    const squares = columnProducts(weights, weights);
    if (!powers.some((power, at) => this.#losesDigits(power, squares[at]))) return powers;
    this.#weights = undefined;
    return this.#findColumnPowers();
  }

  #losesDigits(energy: number, squaredNorm: number): boolean {
    return energy < LEAST_ENERGY_SHARE * this.matrix.shape[1] * squaredNorm;
  }

  /** F·v and ‖F·v‖², for columns v. */
  precode(columns: ComplexArray): Carried {
    const signal = applyMatrices(this.matrix, columns);
    return { signal, energy: signal.meanPower() * signal.size };
  }

  /** AᵀF·v, and the same energy. */
  deliver(columns: ComplexArray): Carried {
    const { channel } = this;
    if (this.#weights === undefined) {
      const { signal, energy } = this.precode(columns);
      return {
        signal: this.#effective?.matmul(columns) ?? channel.actual().transpose().matmul(signal),
        energy,
      };
    }
    const u = this.#weights.matmul(columns);
    const expected = channel.gram().matmul(u);
    const signal = channel.cross() === channel.gram() ? expected : channel.cross().matmul(u);
    const energy = innerProduct(expected.data, u.data).re;
    // The column powers of a detached F have passed the same test.
    const keepsDigits = this.#isDetached || !this.#losesDigits(energy, u.meanPower() * u.size);
    return { signal, energy: keepsDigits ? energy : this.precode(columns).energy };
  }

  /** The same for use after its chunk, when the channel is gone and the formula may have reused its F. */
  detached(needsMatrix: boolean): ChunkProducts {
    if (this.#isDetached) return this;
    this.effective();
    this.columnPowers();
    if (this.#weights && !needsMatrix) {
      formed(this.#weights);
      this.#isDetached = true;
      return this;
    }
    const copy = new ChunkProducts(
      ComplexArray.copyOf(this.matrix.shape, readEntries(this.matrix)),
      this.channel,
    );
    copy.#isDetached = true;
    copy.#effective = this.#effective;
    copy.#estimated = this.#estimated;
    copy.#columnPowers = this.#columnPowers;
    return copy;
  }
}
