// (W + ρI)⁻¹ in every bin, held for reuse.
import type { Complex } from "../numeric/complex_array.ts";
import { type BinProducts, triangle } from "./gram.ts";
import { LANES, type Precision, precisionOf } from "./precision.ts";
import type { Rows } from "./rows.ts";
import { checkEigenvalues, SINGULAR_SHARE } from "./solver.ts";
import { Doubles, type Workspace } from "./workspace.ts";

/** A copy of the inverses, outside the workspace. */
export class InverseCopy {
  readonly #parts: Float32Array | Float64Array;

  /** `words` has a packed lower triangle of packets for each few bins. */
  constructor(readonly users: number, readonly precision: Precision, readonly words: Float64Array) {
    this.#parts = precision === "single" ? new Float32Array(words.buffer) : words;
  }

  entry(bin: number, row: number, column: number): Complex {
    const lanes = LANES[this.precision];
    const packed = triangle(Math.max(row, column)) + Math.min(row, column);
    const at = 2 * lanes * (Math.floor(bin / lanes) * triangle(this.users) + packed) + bin % lanes;
    const im = this.#parts[at + lanes];
    return { re: this.#parts[at], im: row < column ? -im : im };
  }

  largestTrace(bins: number): number {
    let largest = 0;
    for (let bin = 0; bin < bins; bin++) {
      let trace = 0;
      for (let k = 0; k < this.users; k++) trace += this.entry(bin, k, k).re;
      largest = Math.max(largest, trace);
    }
    return largest;
  }
}

export class BinInverses {
  readonly #triangles: Doubles;
  readonly #scratch: number;
  #precision: Precision = "double";

  constructor(readonly workspace: Workspace, readonly users: number, readonly bins: number) {
    this.#triangles = new Doubles(workspace, this.#wordsIn("double"));
    this.#scratch = workspace.reserve(workspace.kernels.inverseScratchBytes(users));
  }

  get precision(): Precision {
    return this.#precision;
  }

  /** They are held in the precision of the `products`. Their trace must stay under 1/floor. */
  form(products: BinProducts, regularization: number, meanEigenvalue: number): this {
    const { gram } = products;
    this.#precision = precisionOf(products);
    checkEigenvalues(
      products,
      meanEigenvalue,
      regularization,
      () =>
        this.workspace.kernelsIn(this.#precision).invertBins(
          this.#triangles.address,
          gram.address,
          gram.stride,
          this.users,
          gram.length,
          regularization,
          products.singleFloor ?? SINGULAR_SHARE * meanEigenvalue,
          this.#scratch,
        ),
    );
    return this;
  }

  /** Multiplies padded rows of bins by the inverses, in place. The uplink takes their conjugates. */
  apply(rows: Rows, direction: "uplink" | "downlink"): Rows {
    this.workspace.kernelsIn(this.#precision).applyInverses(
      this.#triangles.address,
      rows.address,
      rows.stride,
      rows.count,
      rows.length,
      direction === "uplink",
      this.#scratch,
    );
    return rows;
  }

  copy(): InverseCopy {
    const words = this.#triangles.view().subarray(0, this.#wordsIn(this.#precision));
    return new InverseCopy(this.users, this.#precision, new Float64Array(words));
  }

  restore({ precision, words }: InverseCopy): void {
    this.#precision = precision;
    this.#triangles.write(words);
  }

  /** A packet takes the room of four doubles. */
  #wordsIn(precision: Precision): number {
    return 4 * Math.ceil(this.bins / LANES[precision]) * triangle(this.users);
  }
}
