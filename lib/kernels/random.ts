// Seeded random streams, one for each seed, frame and purpose.
import { ComplexArray, MAX_ENTRIES } from "../numeric/complex_array.ts";
import { checkCount } from "../options/checks.ts";
import { Rows } from "./rows.ts";
import { Doubles, withScratch, type Workspace } from "./workspace.ts";

/** Seeded random draws, as a channel function receives them. */
export interface RandomStream {
  /** Independent circular complex normal entries of unit variance. */
  normal(shape: readonly number[]): ComplexArray;
  /** `count` numbers, uniform on [0, 1). */
  uniform(count: number): number[];
}

/** Evenly spaced levels: of each axis for QAM, and of the phase, from 0, for PSK. */
export interface SymbolGrid {
  readonly kind: "qam" | "psk";
  readonly levels: number;
  readonly spacing: number;
}

// A purpose's place in this list keys its stream: append, never reorder.
const PURPOSES = [
  "fading",
  "large-scale",
  "path-loss",
  "symbols",
  "noise",
  "previous-symbols",
  "estimation",
  "ageing",
  "uplink-noise",
  "wishart",
  "bins",
  "users",
  "rays",
  "payload",
  "reciprocity",
  "transmitter",
] as const;
const CALIBRATION_OFFSET = 1000;

export type Purpose = typeof PURPOSES[number];

/** What fixes all the draws of one frame. */
export interface FrameKey {
  readonly seed: number;
  readonly frame: number;
  /** Calibration draws come from streams of their own. */
  readonly calibration?: boolean;
}

/** Checks the seed and frame number that a caller gave, which default to 1 and 0. */
export function frameKey(options: { seed?: number; frame?: number }): FrameKey {
  return {
    seed: checkCount("seed", options.seed ?? 1, 0, Number.MAX_SAFE_INTEGER),
    frame: checkCount("frame", options.frame ?? 0, 0, Number.MAX_SAFE_INTEGER),
  };
}

/** The draws keyed by (seed, frame, purpose), which depend on nothing else. */
export class Stream implements RandomStream {
  #state?: Float64Array;

  constructor(readonly key: FrameKey, readonly purpose: Purpose) {}

  normal(shape: readonly number[]): ComplexArray {
    const array = ComplexArray.zeros(shape);
    return withScratch((workspace) =>
      this.fillNormal(Rows.packed(workspace, 1, array.size)).readInto(array, 0)
    );
  }

  uniform(count: number): number[] {
    checkCount("The number of uniform draws", count, 0, MAX_ENTRIES);
    return withScratch((workspace) => [...this.fillUniform(new Doubles(workspace, count), 0, 1)]);
  }

  /** `count` fair bits, a byte each. */
  bits(count: number): Uint8Array {
    const draws = this.uniform(Math.ceil(count / 32)), bits = new Uint8Array(count);
    const words = new Uint32Array(draws.map((draw) => draw * 2 ** 32));
    for (let at = 0; at < count; at++) bits[at] = words[at >> 5] >>> (at & 31) & 1;
    return bits;
  }

  fillNormal(rows: Rows, deviation: number = 1): Rows {
    const { workspace, address, stride, count, length } = rows;
    this.#draw(
      workspace,
      () => workspace.kernels.fillNormal(address, stride, count, length, deviation),
    );
    return rows;
  }

  fillSymbols(rows: Rows, { kind, levels, spacing }: SymbolGrid): Rows {
    const { workspace, address, stride, count, length } = rows;
    this.#draw(
      workspace,
      () =>
        workspace.kernels.fillSymbols(
          address,
          stride,
          count,
          length,
          levels,
          spacing,
          kind === "psk",
        ),
    );
    return rows;
  }

  fillUniform(target: Doubles, low: number, high: number): Float64Array {
    const { workspace, address, length } = target;
    this.#draw(workspace, () => workspace.kernels.fillUniform(address, length, low, high));
    return target.view();
  }

  #draw(workspace: Workspace, fill: () => void): void {
    // Copies between typed arrays of one type keep every bit, so doubles can carry the state.
    const state = workspace.view(workspace.kernels.RANDOM_STATE.value, 4);
    if (this.#state) state.set(this.#state);
    else {
      const { seed, frame, calibration } = this.key;
      const purpose = PURPOSES.indexOf(this.purpose) + (calibration ? CALIBRATION_OFFSET : 0);
      workspace.kernels.seedRandom(seed, frame, purpose);
    }
    fill();
    this.#state = state.slice();
  }
}
