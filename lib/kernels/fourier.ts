// Fourier transforms of rows.
import type { Precision } from "./precision.ts";
import type { Rows } from "./rows.ts";
import type { Workspace } from "./workspace.ts";

/** The least length from `minimum` up with no prime factor past 5, which transforms fastest. */
export function fastLength(minimum: number): number {
  for (let length = minimum;; length++) {
    let rest = length;
    for (const factor of [2, 3, 5]) while (rest % factor === 0) rest /= factor;
    if (rest === 1) return length;
  }
}

/** Transforms of one length. Short sources are padded with zeros; a target may be its source. */
export class Fourier {
  readonly #plan: number;
  readonly #padded: number;
  #isBuilt = false;

  constructor(readonly workspace: Workspace, readonly length: number) {
    this.#padded = fastLength(length) === length ? length : fastLength(2 * length - 1);
    // WebAssembly hands back an integer as signed.
    this.#plan = workspace.reserve(workspace.kernels.planBytes(length, this.#padded) >>> 0);
  }

  /** The plain DFT, which turns taps into the λ of (3). */
  response(taps: Rows, target: Rows, precision: Precision = "double"): Rows {
    return this.#run(taps, target, false, 1, precision);
  }

  /** The plain DFT of taps of any number, each multiplied by its entry in the row `turns`. */
  turnedResponse(taps: Rows, turns: Rows, target: Rows): Rows {
    this.workspace.kernels.transformTurned(
      this.plan,
      taps.address,
      taps.stride,
      taps.length,
      turns.address,
      target.address,
      target.stride,
      taps.count,
    );
    return target;
  }

  /** The unitary DFT, for signals and noise. */
  forward(source: Rows, target: Rows, precision: Precision = "double"): Rows {
    return this.#run(source, target, false, this.length ** -0.5, precision);
  }

  /** The unitary inverse DFT. */
  inverse(source: Rows, target: Rows, precision: Precision = "double"): Rows {
    return this.#run(source, target, true, this.length ** -0.5, precision);
  }

  /** Periodic sinc interpolation from this length to that of `finer`. */
  interpolate(source: Rows, finer: Fourier, target: Rows, precision: Precision = "double"): Rows {
    this.workspace.kernelsIn(precision).interpolateRows(
      this.plan,
      finer.plan,
      source.address,
      source.stride,
      target.address,
      target.stride,
      source.count,
    );
    return target;
  }

  #run(source: Rows, target: Rows, inverse: boolean, scale: number, precision: Precision): Rows {
    if (source.length > this.length || target.length !== this.length) {
      throw new RangeError("Rows do not fit the transform.");
    }
    this.workspace.kernelsIn(precision).transformRows(
      this.plan,
      source.address,
      source.stride,
      source.length,
      target.address,
      target.stride,
      source.count,
      inverse,
      scale,
    );
    return target;
  }

  /** Its address. It is built on first use, so a size can be refused before memory is written. */
  get plan(): number {
    if (!this.#isBuilt) this.workspace.kernels.buildPlan(this.#plan, this.length, this.#padded);
    this.#isBuilt = true;
    return this.#plan;
  }
}
