// The channel's taps as a filter between users and antennas, run by overlap-save.
import type { LaneKernels } from "./compiled.ts";
import { fastLength, Fourier } from "./fourier.ts";
import type { ChannelSize } from "./gram.ts";
import { LANES, type Precision } from "./precision.ts";
import { COMPLEX_BYTES, Rows } from "./rows.ts";
import type { Workspace } from "./workspace.ts";

/** What a {@linkcode ChannelFilter} does. */
export interface FilterPlan {
  /** Who has the outputs. */
  readonly towards: "antennas" | "users";
  /** The number of samples out. A longer input starts with what went before, such as a prefix. */
  readonly length: number;
  /**
   * - `"linear"`: convolution, as in the air.
   * - `"circular"`: each bin of a frame times the channel, as behind a full prefix.
   * - `"matched"`: the same with the channel's conjugate.
   */
  readonly kind: "linear" | "circular" | "matched";
  /** Whether one channel is to filter many signals, so that its spectra are worth keeping. */
  readonly isReused?: boolean;
}

const PACKET_BYTES = 32;
/** The kernels take this many blocks at a time, and the outputs of two banks. */
const GROUP = 4;
/** Spectra larger than this are formed anew in each call, a group of outputs at a time. */
const KEPT_BYTES = 2 ** 29;

/** The length of a block's transform, and how many samples it gives: about 4L, all blocks alike. */
function planBlocks({ length, kind }: FilterPlan, taps: number): [bins: number, hop: number] {
  const blocks = 2 * Math.round(length / (8 * Math.max(taps, 32))) || 1;
  if (blocks === 1 && kind !== "linear") return [length, length];
  const hop = Math.ceil(length / blocks);
  return [fastLength(hop + taps - 1), hop];
}

/** Filters rows of samples. See assembly/filter.ts for its banks and buffers. */
export class ChannelFilter {
  readonly #fourier: Fourier;
  readonly #hop: number;
  readonly #inputs: number;
  readonly #outputs: number;
  readonly #bankBytes: number;
  readonly #keeps: boolean;
  readonly #tapBanks: number;
  readonly #blockBanks: number;
  readonly #buffers: Rows;
  /** The samples that a group of blocks takes, and those that it gives. */
  readonly #segment: Rows;
  readonly #piece: Rows;
  #taps?: Rows;
  #precision: Precision = "double";
  #id?: object;

  constructor(workspace: Workspace, readonly size: ChannelSize, readonly plan: FilterPlan) {
    const { antennas, users } = size, [bins, hop] = planBlocks(plan, size.taps);
    const [inputs, outputs] = plan.towards === "users" ? [antennas, users] : [users, antennas];
    [this.#inputs, this.#outputs, this.#hop] = [inputs, outputs, hop];
    const blocks = Math.min(GROUP, Math.ceil(plan.length / hop)), pairs = Math.ceil(blocks / 2);
    this.#fourier = new Fourier(workspace, bins);
    this.#bankBytes = bins * inputs * PACKET_BYTES;
    const allBytes = Math.ceil(outputs / 2) * this.#bankBytes;
    this.#keeps = (plan.isReused || plan.length > GROUP * hop) && allBytes <= KEPT_BYTES;
    this.#tapBanks = workspace.reserve(this.#keeps ? allBytes : 2 * this.#bankBytes);
    this.#blockBanks = workspace.reserve(pairs * this.#bankBytes);
    this.#buffers = Rows.padded(workspace, 4 * pairs, 2 * bins);
    this.#segment = Rows.padded(workspace, inputs, (blocks - 1) * hop + bins);
    this.#piece = Rows.padded(workspace, 2 * LANES.single, blocks * hop);
  }

  /**
   * Takes M·K rows of taps, which must stay as they are until the last call. Those with the `id` of
   * the last are the same.
   */
  load(taps: Rows, precision: Precision = "double", id?: object): this {
    if (id !== undefined && id === this.#id && precision === this.#precision) return this;
    this.#id = id;
    this.#taps = taps;
    this.#precision = precision;
    for (let output = 0; this.#keeps && output < this.#outputs; output += this.#lanes) {
      this.#fillTapBank(output);
    }
    return this;
  }

  /** Filters a row for each input into a row for each output. */
  apply(source: Rows, target: Rows): Rows {
    this.#forEachGroup(source, (row, count, column, width) => {
      this.#filterBlocks(row, target.select(row, count).window(column, width));
    });
    return target;
  }

  /** Hands the outputs to `take` in pieces, each with its first row and column. */
  run(source: Rows, take: (piece: Rows, row: number, column: number) => void): void {
    this.#forEachGroup(source, (row, count, column, width) => {
      take(this.#filterBlocks(row, this.#piece.select(0, count).window(0, width)), row, column);
    });
  }

  #forEachGroup(
    source: Rows,
    filter: (row: number, count: number, column: number, width: number) => void,
  ): void {
    const hop = this.#hop, { length } = this.plan;
    for (let column = 0; column < length; column += GROUP * hop) {
      const width = Math.min(GROUP * hop, length - column);
      this.#fillBlockBanks(source, column, Math.ceil(width / hop));
      for (let row = 0; row < this.#outputs; row += 2 * this.#lanes) {
        filter(row, Math.min(2 * this.#lanes, this.#outputs - row), column, width);
      }
    }
  }

  /** How far a block starts before the first sample that it gives. */
  get #lead(): number {
    return this.plan.kind === "matched" || this.#hop === this.#fourier.length
      ? 0
      : this.size.taps - 1;
  }

  get #lanes(): number {
    return LANES[this.#precision];
  }

  get #kernels(): LaneKernels {
    return this.#fourier.workspace.kernelsIn(this.#precision);
  }

  #tapBankOf(output: number): number {
    const bank = output / this.#lanes;
    return this.#tapBanks + (this.#keeps ? bank : bank % 2) * this.#bankBytes;
  }

  #fillTapBank(output: number): void {
    const { users } = this.size;
    const { plan, length } = this.#fourier;
    const { address, stride, length: taps } = this.#taps!;
    const [outputStride, inputStride] = this.plan.towards === "users"
      ? [stride, users * stride]
      : [users * stride, stride];
    this.#kernels.fillBank(
      plan,
      this.#tapBankOf(output),
      address + output * outputStride,
      outputStride,
      this.#outputs - output,
      inputStride,
      this.#inputs,
      taps,
      1 / length,
      (this.plan.kind === "matched" ? -1 : 1) / length,
    );
  }

  #fillBlockBanks(source: Rows, column: number, blocks: number): void {
    const segment = this.#segment, { plan, length: bins } = this.#fourier;
    // Past its ends, the source is silent for a linear filter, and repeats for the others.
    for (let at = 0, count; at < segment.length; at += count) {
      const place = source.length - this.plan.length + column + at - this.#lead;
      const from = this.plan.kind === "linear" ? place : (place + source.length) % source.length;
      const left = from < 0 ? -from : from < source.length ? source.length - from : Infinity;
      const part = segment.window(at, count = Math.min(left, segment.length - at));
      if (from < 0 || from >= source.length) part.clear();
      else part.copy(source.window(from, count));
    }
    for (let block = 0; block < blocks; block += this.#lanes) {
      this.#kernels.fillBank(
        plan,
        this.#blockBanks + block / this.#lanes * this.#bankBytes,
        segment.window(block * this.#hop, bins).address,
        COMPLEX_BYTES * this.#hop,
        blocks - block,
        segment.stride,
        segment.count,
        bins,
        1,
        1,
      );
    }
  }

  /** Writes the outputs from `row` on, for the blocks that are in the banks. */
  #filterBlocks(row: number, piece: Rows): Rows {
    const { count, length: width } = piece;
    const { plan } = this.#fourier;
    const { address, stride } = this.#buffers;
    const hop = this.#hop;
    const blocks = Math.ceil(width / hop);
    const starts = count > this.#lanes ? [0, this.#lanes] : [0];
    for (const start of this.#keeps ? [] : starts) this.#fillTapBank(row + start);
    const banks = [this.#tapBankOf(row), this.#tapBankOf(row + starts.at(-1)!)] as const;
    this.#kernels.multiplyBanks(
      plan,
      ...banks,
      this.#blockBanks,
      blocks,
      this.#inputs,
      address,
      stride,
    );
    for (let block = 0; block < blocks; block++) {
      starts.forEach((start, bank) => {
        const buffer = address + (2 * block + bank) * stride;
        const target = piece.select(start, count - start).window(
          block * hop,
          Math.min(hop, width - block * hop),
        );
        this.#kernels.finishBlock(
          plan,
          buffer,
          this.#lead,
          target.length,
          target.address,
          target.stride,
          target.count,
        );
      });
    }
    return piece;
  }
}
