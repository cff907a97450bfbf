// W = AᵀA* in every bin, from the taps.
import { fastLength, Fourier } from "./fourier.ts";
import { type MaybeSingle, type Precision, precisionOf } from "./precision.ts";
import { Rows } from "./rows.ts";
import type { Doubles, Workspace } from "./workspace.ts";

/** The sizes M, K and L of a channel. Its taps are M·K rows, user fastest. */
export interface ChannelSize {
  /** M. */
  readonly antennas: number;
  /** K. */
  readonly users: number;
  /** L. */
  readonly taps: number;
}

/** The per-bin products of a channel A and its estimate Â, one row of bins for each entry. */
export interface BinProducts extends MaybeSingle {
  /** ÂᵀÂ*, as a packed lower triangle. */
  readonly gram: Rows;
  /** AᵀÂ*, in full, where the estimate differs from the channel. */
  readonly cross?: Rows;
}

/** The number of entries in the first `rows` rows of a packed lower triangle. */
export function triangle(rows: number): number {
  return rows * (rows + 1) / 2;
}

/** W's largest diagonal entry in the mean over the bins. `totals` has room for each row of the taps. */
export function strongestUser(taps: Rows, users: number, totals: Doubles): number {
  const gains = new Float64Array(users);
  taps.energies(totals).forEach((energy, row) => gains[row % users] += energy);
  return Math.max(...gains);
}

/** Reserves the rows of a {@linkcode BinProducts}. */
function reserveProducts(
  workspace: Workspace,
  users: number,
  bins: number,
  withCross: boolean,
): BinProducts {
  return {
    gram: Rows.padded(workspace, triangle(users), bins),
    cross: withCross ? Rows.padded(workspace, users * users, bins) : undefined,
  };
}

// Antennas are taken a block at a time, so that A is never held whole. About K of them balance a
// block's room in the cache against the cost of adding to the K² sums.
const [LEAST_BLOCK, MOST_BLOCK] = [16, 64];
const BLOCK_BYTES = 2 ** 24;

/** Sums the products over antennas, in whichever bins `evaluate` turns taps into. */
export class GramSummer {
  readonly products: BinProducts;
  readonly #block: number;
  readonly #estimated: Rows;
  readonly #actual?: Rows;
  readonly #scratch: number;

  constructor(
    workspace: Workspace,
    readonly size: ChannelSize,
    bins: number,
    withCross: boolean,
    readonly evaluate: (taps: Rows, target: Rows, precision: Precision) => Rows,
  ) {
    const { antennas, users } = size;
    const fitting = Math.floor(BLOCK_BYTES / (16 * users * bins));
    this.#block = Math.max(
      1,
      Math.min(antennas, Math.max(LEAST_BLOCK, users), MOST_BLOCK, fitting),
    );
    this.products = reserveProducts(workspace, users, bins, withCross);
    this.#estimated = Rows.padded(workspace, this.#block * users, bins);
    if (withCross) this.#actual = Rows.padded(workspace, this.#block * users, bins);
    this.#scratch = workspace.reserve(workspace.kernels.tileBytes(64 * users * this.#block + 64));
  }

  compute(estimate: Rows, channel: Rows, precision: Precision = "double"): BinProducts {
    const { gram, cross } = this.products;
    const { antennas, users } = this.size;
    gram.clear();
    cross?.clear();
    for (let first = 0; first < antennas; first += this.#block) {
      const rows = Math.min(this.#block, antennas - first) * users;
      const evaluateBlock = (taps: Rows, target: Rows): Rows =>
        this.evaluate(taps.select(first * users, rows), target.select(0, rows), precision);
      const estimated = evaluateBlock(estimate, this.#estimated);
      this.#accumulate(estimated, estimated, gram, precision);
      if (cross) {
        this.#accumulate(evaluateBlock(channel, this.#actual!), estimated, cross, precision);
      }
    }
    return this.products;
  }

  #accumulate(left: Rows, right: Rows, target: Rows, precision: Precision): void {
    const { users } = this.size;
    target.workspace.kernelsIn(precision).accumulateGram(
      left.address,
      right.address,
      left.stride,
      left.count / users,
      users,
      left.length,
      target.address,
      target.stride,
      this.#scratch,
    );
  }
}

/**
 * The products in every bin of a frame. Each entry is a trigonometric polynomial of degree L − 1,
 * so 2L − 1 bins determine it, and interpolation gives the others exactly.
 */
export class FrameGram {
  readonly products: BinProducts;
  readonly #coarse: Fourier;
  readonly #summer: GramSummer;

  constructor(readonly fourier: Fourier, size: ChannelSize, withCross: boolean) {
    const { workspace, length } = fourier;
    const enough = fastLength(2 * size.taps - 1);
    const coarse = this.#coarse = enough < length ? new Fourier(workspace, enough) : fourier;
    const evaluate = coarse.response.bind(coarse);
    this.#summer = new GramSummer(workspace, size, coarse.length, withCross, evaluate);
    this.products = coarse === fourier
      ? this.#summer.products
      : reserveProducts(workspace, size.users, length, withCross);
  }

  compute(estimate: Rows, channel: Rows = estimate, singleFloor?: number): BinProducts {
    const precision = precisionOf({ singleFloor });
    const { gram, cross } = this.#summer.compute(estimate, channel, precision);
    if (this.#coarse !== this.fourier) {
      this.#coarse.interpolate(gram, this.fourier, this.products.gram, precision);
      if (cross) this.#coarse.interpolate(cross, this.fourier, this.products.cross!, precision);
    }
    return { ...this.products, singleFloor };
  }
}
