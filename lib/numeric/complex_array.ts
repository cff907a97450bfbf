// The array of complex numbers that the library takes and gives, and its algebra.
import { checkBoolean, checkCount, checkKeys, refusal } from "../options/checks.ts";
import { InputError, quote } from "../options/errors.ts";
import { cholesky } from "./algebra/cholesky.ts";
import {
  apply,
  type Arithmetic,
  combination,
  identities,
  plusIdentity,
} from "./algebra/entrywise.ts";
import { inverse, solve } from "./algebra/equations.ts";
import { fourier } from "./algebra/fourier.ts";
import { argmax, argsort, cumsum, sort, takeAlong } from "./algebra/lanes.ts";
import { asDiagonal, concat, diagonal, moveAxis, reshape, stack, take } from "./algebra/layout.ts";
import {
  build,
  type Complex,
  readComplex,
  readOperand,
  readReals,
  toComplex,
} from "./algebra/literals.ts";
import { toHtml, toText } from "./algebra/printing.ts";
import { matmul } from "./algebra/products.ts";
import { qr } from "./algebra/qr.ts";
import { extreme, mean, norm, sum, sumOfSquares } from "./algebra/reductions.ts";
import { clip, clipMagnitude, compare, equals, where } from "./algebra/selection.ts";
import {
  bracket,
  checkShape,
  countEntries,
  type Entries,
  indexAt,
  squaresOf,
} from "./algebra/shapes.ts";
import { eigh, singularValues, svd } from "./algebra/spectra.ts";
import { ADJOINT, CONJUGATED, knownGrams, Storage, TRANSPOSED } from "./algebra/views.ts";

export type { Complex };

/** Nested lists whose innermost entries are `[re, im]` pairs or `{ re, im }` objects. */
export type NestedComplex = Complex | readonly number[] | readonly NestedComplex[];

/** A real number, or nested lists of them. */
export type NestedReal = number | Float64Array | Float32Array | readonly NestedReal[];

export { MAX_ENTRIES } from "./algebra/shapes.ts";

// The link works with an array's storage through these five. The class assigns them, so that they
// reach its private field without becoming public methods.

/** An array that copies its entries only if it must. `doubles` must give the same ones for ever. */
export let lendArray: (shape: readonly number[], doubles: () => Float64Array) => ComplexArray;
/** `matrices.matmul(columns)`, but as a·(b·columns) where the first is a·b and not yet formed. */
export let applyMatrices: (matrices: ComplexArray, columns: ComplexArray) => ComplexArray;

/** The X of a `product` that is `array.conj().matmul(X)` and has not been formed. */
export let factorAfterConjugate: (
  product: ComplexArray,
  array: ComplexArray,
) => ComplexArray | undefined;
/** Makes `lent.transpose().matmul(lent.conj())` give `gram()`, which must never be written to. */
export let shareGram: (lent: ComplexArray, gram: () => ComplexArray) => void;
/** An array's doubles, only to be read. Unlike `data`, this leaves its transposes free. */
export let readEntries: (array: ComplexArray) => Float64Array;

/**
 * An array of complex doubles with a shape, laid out as NumPy's C-ordered `complex128`. Only `set`
 * and writing to `data` change it. Its algebra treats the last two axes as a matrix, and works on
 * each such matrix in turn; other axes broadcast as in NumPy.
 *
 * @example
 * ```ts
 * import { ComplexArray } from "scmimo";
 * import assert from "node:assert/strict";
 *
 * const taps = ComplexArray.zeros([4, 2, 3]);
 * taps.set([3, 1, 0], { re: 1, im: -1 });
 * assert.deepEqual(taps.slice(3).get(1, 0), { re: 1, im: -1 });
 * ```
 */
export class ComplexArray {
  /** The length of each axis. */
  readonly shape: readonly number[];
  /** Real and imaginary parts in turn, last axis fastest. */
  declare readonly data: Float64Array;
  #storage: Storage;

  // An own property, unlike a getter of the class, is seen by structuredClone and deepEqual.
  static readonly #DATA: PropertyDescriptor = {
    enumerable: true,
    get(this: ComplexArray): Float64Array {
      return this.#storage.expose();
    },
  };

  /** Wraps `data` without copying it, or allocates zeros. */
  constructor(shape: readonly number[], data?: Float64Array) {
    const size = checkShape(shape),
      storage = (data as unknown) instanceof Storage ? data as unknown as Storage : undefined;
    if (
      data !== undefined && !storage && !(data instanceof Float64Array && data.length === 2 * size)
    ) {
      throw new InputError(
        `An array of shape ${bracket(shape)} needs a Float64Array of ${2 * size} numbers, ` +
          `real and imaginary parts in turn, but got ${quote(data?.length)}.`,
      );
    }
    this.shape = Object.freeze([...shape]);
    this.#storage = storage ?? Storage.of(
      { shape: this.shape, data: data ?? new Float64Array(2 * size) },
      "exposed",
    );
    Object.defineProperty(this, "data", ComplexArray.#DATA);
  }

  /** An array with its own copy of `data`, which makes its transposes and conjugates free. */
  static copyOf(shape: readonly number[], data: Float64Array): ComplexArray {
    return ComplexArray.#of({ shape, data: new Float64Array(new ComplexArray(shape, data).data) });
  }

  /** An array of zeros. */
  static zeros(shape: readonly number[]): ComplexArray {
    return new ComplexArray(shape);
  }

  /** An array whose entries come from a function of their indices. */
  static build(shape: readonly number[], entry: (...index: number[]) => Complex): ComplexArray {
    return new ComplexArray(shape, build(shape, entry).data);
  }

  /** An array from nested lists of `[re, im]` pairs or `{ re, im }` objects. For reals, see `fromReal`. */
  static from(nested: NestedComplex): ComplexArray {
    const { shape, data } = readComplex(nested);
    return new ComplexArray(shape, data);
  }

  /** A real vector, matrix or larger array, from nested lists of numbers. */
  static fromReal(nested: NestedReal): ComplexArray {
    const { shape, data } = readReals("fromReal", nested);
    return new ComplexArray(shape, data);
  }

  /** The identity matrix of a size. */
  static identity(size: number): ComplexArray {
    return ComplexArray.zeros([size, size]).plusIdentity(1);
  }

  /** Arrays of one shape, joined along a new axis: by default the first. */
  static stack(arrays: readonly ComplexArray[], axis = 0): ComplexArray {
    if (!Array.isArray(arrays) || arrays.length === 0) {
      throw new InputError(`stack takes a list of one or more arrays, but got ${quote(arrays)}.`);
    }
    return ComplexArray.#of(
      stack(arrays.map((array) => checkOperand("stack", array).#entries), axis),
    );
  }

  /** The number of entries. */
  get size(): number {
    return countEntries(this.shape);
  }

  /** The entry at one index per axis. */
  get(...index: number[]): Complex {
    const at = this.#locate(index, true), { data } = this.#glance;
    return { re: data[at], im: data[at + 1] };
  }

  /** Overwrites the entry at one index per axis. */
  set(index: readonly number[], value: Complex): void {
    const at = this.#locate(index, true);
    const { re, im } = toComplex(value, index);
    this.data[at] = re;
    this.data[at + 1] = im;
  }

  /** A copy of the sub-array at the leading indices, as NumPy's `a[i, j]`. */
  slice(...index: number[]): ComplexArray {
    const at = this.#locate(index, false);
    const shape = this.shape.slice(index.length);
    return ComplexArray.copyOf(
      shape,
      this.#entries.data.subarray(at, at + 2 * countEntries(shape)),
    );
  }

  /** Every entry, last axis fastest. */
  values(): Complex[] {
    const { data } = this.#entries;
    return Array.from(
      { length: this.size },
      (_, at) => ({ re: data[2 * at], im: data[2 * at + 1] }),
    );
  }

  /** The mean of |entry|². */
  meanPower(): number {
    const data = this.#storage.view.doubles();
    return sumOfSquares(data, 0, data.length) / Math.max(this.size, 1);
  }

  /** The entrywise sum with a number, or an array or list of reals that broadcasts. */
  plus(other: ComplexArray | Complex | NestedReal): ComplexArray {
    return this.#combine("plus", other);
  }

  /** The entrywise difference from a number, or an array or list of reals that broadcasts. */
  minus(other: ComplexArray | Complex | NestedReal): ComplexArray {
    return this.#combine("minus", other);
  }

  /** The entrywise product with a number, or an array or list of reals that broadcasts. */
  times(other: ComplexArray | Complex | NestedReal): ComplexArray {
    return this.#combine("times", other);
  }

  /** The entrywise quotient by a number, or an array or list of reals that broadcasts. */
  dividedBy(other: ComplexArray | Complex | NestedReal): ComplexArray {
    return this.#combine("dividedBy", other);
  }

  /** The real part of each entry. */
  real(): ComplexArray {
    return ComplexArray.#of(apply("real", this.#entries));
  }

  /** The imaginary part of each entry. */
  imag(): ComplexArray {
    return ComplexArray.#of(apply("imag", this.#entries));
  }

  /** The modulus of each entry. */
  abs(): ComplexArray {
    return ComplexArray.#of(apply("abs", this.#entries));
  }

  /** The angle of each entry, in radians above −π and up to π. */
  phase(): ComplexArray {
    return ComplexArray.#of(apply("phase", this.#entries));
  }

  /** Both parts of each entry rounded to whole numbers, halves away from zero. */
  round(): ComplexArray {
    return ComplexArray.#of(apply("round", this.#entries));
  }

  /** The principal square root of each entry. */
  sqrt(): ComplexArray {
    return ComplexArray.#of(apply("sqrt", this.#entries));
  }

  /** The exponential of each entry. */
  exp(): ComplexArray {
    return ComplexArray.#of(apply("exp", this.#entries));
  }

  /** The sign of each part of each entry: 1, −1, or 0 for a part that is 0. */
  sign(): ComplexArray {
    return ComplexArray.#of(apply("sign", this.#entries));
  }

  /** Each part of each entry, limited to the range between real bounds that broadcast. */
  clip(low: ComplexArray | NestedReal, high: ComplexArray | NestedReal): ComplexArray {
    return ComplexArray.#of(
      clip(this.#entries, ComplexArray.#operand("clip", low), ComplexArray.#operand("clip", high)),
    );
  }

  /** Each entry with its phase kept, and its modulus cut to a limit that broadcasts. */
  clipMagnitude(limit: ComplexArray | NestedReal): ComplexArray {
    return ComplexArray.#of(
      clipMagnitude(this.#entries, ComplexArray.#operand("clipMagnitude", limit)),
    );
  }

  /** 1 where a real entry is greater than the other, and 0 elsewhere. */
  greaterThan(other: ComplexArray | NestedReal): ComplexArray {
    return ComplexArray.#of(
      compare("greaterThan", this.#entries, ComplexArray.#operand("greaterThan", other)),
    );
  }

  /** 1 where a real entry is less than the other, and 0 elsewhere. */
  lessThan(other: ComplexArray | NestedReal): ComplexArray {
    return ComplexArray.#of(
      compare("lessThan", this.#entries, ComplexArray.#operand("lessThan", other)),
    );
  }

  /** The larger of each pair of real entries. */
  maximum(other: ComplexArray | NestedReal): ComplexArray {
    return ComplexArray.#of(
      compare("maximum", this.#entries, ComplexArray.#operand("maximum", other)),
    );
  }

  /** The smaller of each pair of real entries. */
  minimum(other: ComplexArray | NestedReal): ComplexArray {
    return ComplexArray.#of(
      compare("minimum", this.#entries, ComplexArray.#operand("minimum", other)),
    );
  }

  /** 1 where an entry is exactly equal to the other, and 0 elsewhere. */
  equals(other: ComplexArray | Complex | NestedReal): ComplexArray {
    return ComplexArray.#of(equals(this.#entries, ComplexArray.#operand("equals", other)));
  }

  /** Entries of `ifOne` where this array is 1, and of `ifZero` where it is 0. All three broadcast. */
  where(
    ifOne: ComplexArray | Complex | NestedReal,
    ifZero: ComplexArray | Complex | NestedReal,
  ): ComplexArray {
    return ComplexArray.#of(
      where(
        this.#entries,
        ComplexArray.#operand("where", ifOne),
        ComplexArray.#operand("where", ifZero),
      ),
    );
  }

  /** A function of each entry and its indices. */
  map(entry: (value: Complex, ...index: number[]) => Complex | number): ComplexArray {
    if (typeof entry !== "function") {
      throw new InputError(`map takes a function, but got ${quote(entry)}.`);
    }
    const { data } = this.#entries;
    let at = 0;
    return ComplexArray.build(this.shape, (...index) => {
      const value = entry({ re: data[at++], im: data[at++] }, ...index);
      return typeof value === "number" ? { re: value, im: 0 } : value;
    });
  }

  /** The complex conjugate, A*. */
  conj(): ComplexArray {
    return ComplexArray.#of(this.#storage.turn("conj", CONJUGATED));
  }

  /** The transpose of each matrix, Aᵀ. */
  transpose(): ComplexArray {
    return ComplexArray.#of(this.#storage.turn("transpose", TRANSPOSED));
  }

  /** The conjugate transpose of each matrix, Aᴴ. */
  adjoint(): ComplexArray {
    return ComplexArray.#of(this.#storage.turn("adjoint", ADJOINT));
  }

  /** The matrix product, as NumPy's `a @ b`. */
  matmul(other: ComplexArray): ComplexArray {
    return ComplexArray.#of(
      Storage.ofProduct(this.#storage, checkOperand("matmul", other).#storage, matmul),
    );
  }

  /** A + ρI. A list gives the diagonal. An array gives each matrix its own ρ, row or column. */
  plusIdentity(rho: ComplexArray | Complex | NestedReal): ComplexArray {
    const amount = ComplexArray.#operandStorage("plusIdentity", rho);
    const operation = plusIdentity(amount.view.shape, this.shape);
    return ComplexArray.#of(Storage.ofOperation(operation, amount, this.#storage));
  }

  /** An identity in the place of each square matrix. */
  identityLike(): ComplexArray {
    return ComplexArray.#of(Storage.ofOperation(identities(this.shape)));
  }

  /** The inverse of each matrix. A singular one is an error. */
  inverse(): ComplexArray {
    return ComplexArray.#of(inverse(this.#entries));
  }

  /** A⁻¹B for each matrix A. A singular one is an error. */
  solve(other: ComplexArray): ComplexArray {
    return ComplexArray.#of(solve(this.#entries, checkOperand("solve", other).#entries));
  }

  /** Each Hermitian matrix's eigenvalues, as a rising column, and its unit eigenvectors, as columns. */
  eigh(): { values: ComplexArray; vectors: ComplexArray } {
    const { values, vectors } = eigh(this.#entries);
    return { values: ComplexArray.#of(values), vectors: ComplexArray.#of(vectors) };
  }

  /** The singular values of each matrix, as a falling column. */
  singularValues(): ComplexArray {
    return ComplexArray.#of(singularValues(this.#entries));
  }

  /** The reduced A = U·diag(s)·Vᴴ of each matrix, with `s` as a falling column. */
  svd(): { u: ComplexArray; s: ComplexArray; vh: ComplexArray } {
    const { u, s, vh } = svd(this.#entries);
    return { u: ComplexArray.#of(u), s: ComplexArray.#of(s), vh: ComplexArray.#of(vh) };
  }

  /** The reduced A = QR of each matrix. The diagonal of R is real, and may be negative. */
  qr(): { q: ComplexArray; r: ComplexArray } {
    const { q, r } = qr(this.#entries);
    return { q: ComplexArray.#of(q), r: ComplexArray.#of(r) };
  }

  /** The lower triangular L with A = LLᴴ, for each Hermitian positive definite matrix. */
  cholesky(): ComplexArray {
    return ComplexArray.#of(cholesky(this.#entries));
  }

  /** The diagonal of each matrix, as a column. */
  diagonal(): ComplexArray {
    return ComplexArray.#of(diagonal(this.#glance));
  }

  /** A diagonal matrix from each row or column. */
  asDiagonal(): ComplexArray {
    return ComplexArray.#of(asDiagonal(this.#entries));
  }

  /** The trace of each matrix, as a 1×1 matrix. */
  trace(): ComplexArray {
    squaresOf("trace", this.shape);
    return this.diagonal().sum();
  }

  /** The sum along axes, which keep a length of 1. Default: over each matrix. */
  sum(axes?: number | readonly number[]): ComplexArray {
    return ComplexArray.#of(sum(this.#glance, axes));
  }

  /** The mean along axes, which keep a length of 1. Default: over each matrix. */
  mean(axes?: number | readonly number[]): ComplexArray {
    return ComplexArray.#of(mean(this.#glance, axes));
  }

  /** The largest of real entries along axes, which keep a length of 1. Default: over each matrix. */
  max(axes?: number | readonly number[]): ComplexArray {
    return ComplexArray.#of(extreme("max", this.#entries, axes));
  }

  /** The smallest of real entries along axes, which keep a length of 1. Default: over each matrix. */
  min(axes?: number | readonly number[]): ComplexArray {
    return ComplexArray.#of(extreme("min", this.#entries, axes));
  }

  /** The index of the first largest real entry along an axis, which keeps a length of 1. */
  argmax(axis: number): ComplexArray {
    return ComplexArray.#of(argmax(this.#entries, axis));
  }

  /** Real entries in rising order along an axis. */
  sort(axis = -1): ComplexArray {
    return ComplexArray.#of(sort(this.#entries, axis));
  }

  /** The indices that sort real entries along an axis. Equal entries keep their order. */
  argsort(axis = -1): ComplexArray {
    return ComplexArray.#of(argsort(this.#entries, axis));
  }

  /** The running sum along an axis. */
  cumsum(axis: number): ComplexArray {
    return ComplexArray.#of(cumsum(this.#entries, axis));
  }

  /** The entries at indices along an axis, such as `argsort` and `argmax` give. */
  takeAlong(indices: ComplexArray, axis: number): ComplexArray {
    return ComplexArray.#of(
      takeAlong(this.#entries, checkOperand("takeAlong", indices).#entries, axis),
    );
  }

  /** The discrete Fourier transform along an axis. `unitary` divides it by √N. */
  fft(axis = -1, options: { unitary?: boolean } = {}): ComplexArray {
    return this.#transform("fft", axis, options);
  }

  /** The inverse transform along an axis, which divides by N, or by √N if `unitary`. */
  ifft(axis = -1, options: { unitary?: boolean } = {}): ComplexArray {
    return this.#transform("ifft", axis, options);
  }

  /** The root of the sum of |entry|² along axes, which keep a length of 1. Default: over each matrix. */
  norm(axes?: number | readonly number[]): ComplexArray {
    return ComplexArray.#of(norm(this.#glance, axes));
  }

  /** The same entries in another shape, in which one length may be −1 for whatever fits. */
  reshape(shape: readonly number[]): ComplexArray {
    return ComplexArray.#of(reshape(this.#entries, shape));
  }

  /** The array with one axis in a new place. Negative axes count from the end. */
  moveAxis(from: number, to: number): ComplexArray {
    return ComplexArray.#of(moveAxis(this.#entries, from, to));
  }

  /** The chosen positions along an axis. */
  take(indices: readonly number[], axis: number): ComplexArray {
    return ComplexArray.#of(take(this.#entries, indices, axis));
  }

  /** This array and another, joined along an axis. */
  concat(other: ComplexArray, axis: number): ComplexArray {
    return ComplexArray.#of(concat([this.#entries, checkOperand("concat", other).#entries], axis));
  }

  /** The shape and the matrices as text, without the middle of a large array. */
  toString(): string {
    return toText(this.#entries);
  }

  /** What `console.log` prints on Deno and Node.js. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  /** What a notebook shows. */
  [Symbol.for("Jupyter.display")](): Record<string, string> {
    return { "text/plain": this.toString(), "text/html": toHtml(this.#entries) };
  }

  get #entries(): Entries {
    return this.#storage.read();
  }

  /** The entries for an operation that reads them at once, and keeps none. */
  get #glance(): Entries {
    return this.#storage.isPooled
      ? { shape: this.shape, data: this.#storage.glance() }
      : this.#entries;
  }

  #combine(method: Arithmetic, other: ComplexArray | Complex | NestedReal): ComplexArray {
    const right = ComplexArray.#operandStorage(method, other);
    const operation = combination(method, this.shape, right.view.shape);
    return ComplexArray.#of(Storage.ofOperation(operation, this.#storage, right));
  }

  static #operandStorage(method: string, value: ComplexArray | Complex | NestedReal): Storage {
    return value instanceof ComplexArray ? value.#storage : Storage.of(readOperand(method, value));
  }

  /** An array that takes over a result, which nothing else may hold. */
  static {
    lendArray = (shape, doubles) =>
      ComplexArray.#of(new Storage({ shape, form: 0, doubles }, "lent"));
    shareGram = (lent, gram) =>
      void knownGrams.set(lent.#storage.view.doubles, () => gram().#entries);
    readEntries = (array) => array.#entries.data;
    factorAfterConjugate = (product, array) => {
      const [left, right] = product.#storage.factors ?? [];
      const isConjugate = left?.view.doubles === array.#storage.view.doubles &&
        left.view.form === CONJUGATED;
      return isConjugate ? ComplexArray.#of(right!) : undefined;
    };
    applyMatrices = (matrices, columns) => {
      const [a, b] = matrices.#storage.factors?.map(ComplexArray.#of) ?? [];
      return a?.shape.length > 1 && b.shape.length > 1
        ? a.matmul(b.matmul(columns))
        : matrices.matmul(columns);
    };
  }

  static #of(result: Entries | Storage): ComplexArray {
    const storage = result instanceof Storage ? result : Storage.of(result);
    // The constructor takes a storage too, which its signature keeps from users.
    return new ComplexArray(storage.view.shape, storage as unknown as Float64Array);
  }

  /** An array's entries, or a number as an array with no axes. */
  static #operand(method: string, value: ComplexArray | Complex | NestedReal): Entries {
    return value instanceof ComplexArray ? value.#entries : readOperand(method, value);
  }

  #transform(method: "fft" | "ifft", axis: number, options: { unitary?: boolean }): ComplexArray {
    checkKeys(method, options, ["unitary"]);
    const unitary = checkBoolean("unitary", options.unitary ?? false);
    const inverse = method === "ifft";
    return ComplexArray.#of(fourier(method, this.#entries, axis, { inverse, unitary }));
  }

  #locate(index: readonly number[], whole: boolean): number {
    const rank = this.shape.length;
    if (index.length > rank || (whole && index.length < rank)) {
      throw new InputError(
        `An array of shape ${bracket(this.shape)} takes ${rank} indices, ` +
          `but got ${index.length}.`,
      );
    }
    let at = 0;
    for (const [axis, length] of this.shape.entries()) {
      const position = axis < index.length ? index[axis] : 0;
      at = at * length + checkCount(`The index on axis ${axis}`, position, 0, length - 1);
    }
    return 2 * at;
  }
}

/** Returns the shape of an array that has the named axes, none empty, and only finite entries. */
export function checkArray(
  name: string,
  array: unknown,
  axes: readonly string[],
): readonly number[] {
  const wanted = `must be a ComplexArray with axes [${axes.join(", ")}]`;
  if (!(array instanceof ComplexArray)) {
    throw refusal("wrong-type", name, `${wanted}, but is ${quote(array)}.`);
  }
  const { shape, data } = array;
  if (shape.length !== axes.length || array.size === 0) {
    throw refusal("wrong-shape", name, `${wanted}, but has shape ${bracket(shape)}.`);
  }
  if (Number.isFinite(array.meanPower())) return shape;
  for (let at = 0; at < data.length; at++) {
    if (Number.isFinite(data[at])) continue;
    const place = indexAt(shape, at >> 1).map((index, axis) => `${axes[axis]} ${index}`);
    throw refusal(
      "not-finite",
      name,
      `has ${data[at]} at ${place.join(", ")}; every entry must be finite.`,
    );
  }
  return shape;
}

function checkOperand(method: string, value: unknown): ComplexArray {
  if (value instanceof ComplexArray) return value;
  throw new InputError(`${method} takes a ComplexArray, but got ${quote(value)}.`);
}
