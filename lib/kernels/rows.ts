// Views of the complex numbers in a workspace, and arithmetic on whole rows.
import { ComplexArray } from "../numeric/complex_array.ts";
import type { Doubles, Workspace } from "./workspace.ts";

export const COMPLEX_BYTES = 16;

/** Evenly spaced rows of complex doubles in a workspace: what every kernel reads and writes. */
export class Rows {
  private constructor(
    readonly workspace: Workspace,
    readonly address: number,
    readonly count: number,
    readonly length: number,
    /** Bytes from one row to the next. */
    readonly stride: number,
  ) {}

  /** Rows of bins or samples, padded for kernels that write up to four bins at once. */
  static padded(workspace: Workspace, count: number, length: number): Rows {
    // A stride that is a large power of two would map every row to one cache set.
    const stride = COMPLEX_BYTES * (4 * Math.ceil(length / 4) + (length % 32 === 0 ? 4 : 0));
    return new Rows(workspace, workspace.reserve(count * stride), count, length, stride);
  }

  /** Rows with no gaps, as in a ComplexArray. */
  static packed(workspace: Workspace, count: number, length: number): Rows {
    const stride = COMPLEX_BYTES * length;
    return new Rows(workspace, workspace.reserve(count * stride), count, length, stride);
  }

  /** A padded copy of an array, whose last axis runs along the rows. */
  static from(workspace: Workspace, array: ComplexArray): Rows {
    const length = array.shape[array.shape.length - 1];
    return Rows.padded(workspace, array.size / length, length).write(array.data);
  }

  /** `count` rows from `first` on, `step` apart, in the same memory. */
  select(first: number, count: number = 1, step: number = 1): Rows {
    if (first + (count - 1) * step >= this.count) throw new RangeError("Rows out of range.");
    const address = this.address + first * this.stride;
    return new Rows(this.workspace, address, count, this.length, step * this.stride);
  }

  /** `length` columns from `first` on, in the same memory. */
  window(first: number, length: number): Rows {
    if (first < 0 || first + length > this.length) throw new RangeError("Columns out of range.");
    const address = this.address + first * COMPLEX_BYTES;
    return new Rows(this.workspace, address, this.count, length, this.stride);
  }

  /** Real and imaginary parts of a row. Valid until the workspace next reserves memory. */
  view(row: number): Float64Array {
    return this.workspace.view(this.address + row * this.stride, 2 * this.length);
  }

  /** The same for all of some packed rows. */
  viewAll(): Float64Array {
    return this.workspace.view(this.address, 2 * this.count * this.length);
  }

  clear(): this {
    this.workspace.kernels.clearRows(this.address, this.stride, this.count, this.length);
    return this;
  }

  /** Copies in packed rows. */
  write(data: Float64Array): this {
    const width = 2 * this.length;
    if (this.stride === 8 * width) this.viewAll().set(data);
    else {
      for (let row = 0; row < this.count; row++) {
        this.view(row).set(data.subarray(row * width, (row + 1) * width));
      }
    }
    return this;
  }

  /** Copies the rows out, to an array that no later call can change. */
  read(shape: readonly number[] = [this.count, this.length]): ComplexArray {
    return this.readInto(ComplexArray.zeros(shape), 0);
  }

  /** Copies the rows over those of an array, from its row `first` on. */
  readInto(array: ComplexArray, first: number): ComplexArray {
    for (let row = 0; row < this.count; row++) {
      array.data.set(this.view(row), 2 * (first + row) * this.length);
    }
    return array;
  }

  /** this = aScale·a + bScale·b. Either source may be these rows. */
  mix(a: Rows, aScale: number, b: Rows, bScale: number): this {
    const { address, stride, count, length } = this;
    this.workspace.kernels
      .mixRows(
        address,
        stride,
        a.address,
        a.stride,
        aScale,
        b.address,
        b.stride,
        bScale,
        count,
        length,
      );
    return this;
  }

  copy(source: Rows): this {
    const { address, stride, count, length } = this;
    this.workspace.kernels.copyRows(address, stride, source.address, source.stride, count, length);
    return this;
  }

  /** Makes these rows the columns of `source`. */
  setTranspose(source: Rows): this {
    const { address, stride, count, length } = this;
    this.workspace.kernels.transposeRows(
      address,
      stride,
      count,
      length,
      source.address,
      source.stride,
    );
    return this;
  }

  scale(factor: number): this {
    return this.mix(this, factor, this, 0);
  }

  /** Adds each row of `rows` times the one row `factors`, entry by entry. */
  addProducts(rows: Rows, factors: Rows): this {
    return this.#multiply(rows, factors, true);
  }

  /** The same in place of these rows, which may be `rows`. */
  setProducts(rows: Rows, factors: Rows): this {
    return this.#multiply(rows, factors, false);
  }

  #multiply(rows: Rows, factors: Rows, adds: boolean): this {
    const { address, stride, count, length } = this;
    this.workspace.kernels.multiplyRows(
      address,
      stride,
      rows.address,
      rows.stride,
      factors.address,
      count,
      length,
      adds,
    );
    return this;
  }

  /** this = weights × source, as matrices. */
  setProduct(weights: Rows, source: Rows): this {
    this.workspace.kernels.combineRows(
      this.address,
      this.stride,
      this.count,
      weights.address,
      weights.stride,
      source.address,
      source.stride,
      source.count,
      this.length,
    );
    return this;
  }

  scaleRows(factors: Doubles): this {
    const { address, stride, count, length } = this;
    this.workspace.kernels.scaleRows(address, stride, count, length, factors.address);
    return this;
  }

  scaleColumns(factors: Doubles): this {
    const { address, stride, count, length } = this;
    this.workspace.kernels.scaleColumns(address, stride, count, length, factors.address);
    return this;
  }

  /** Writes Σ|x|² of each row to `totals`, and returns a view of them. */
  energies(totals: Doubles): Float64Array {
    const { address, stride, count, length } = this;
    this.workspace.kernels.sumEnergies(address, stride, count, length, totals.address);
    return this.workspace.view(totals.address, count);
  }

  /** The largest |x|² in a row. */
  peakPower(row: number): number {
    return this.workspace.kernels.peakPower(this.address + row * this.stride, this.length);
  }
}
