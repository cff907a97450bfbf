// The channel's taps as a filter between users and antennas, run by overlap-save.
import { fastLength, Fourier } from "./fourier.ts";
import type { ChannelSize } from "./gram.ts";
import { Rows } from "./rows.ts";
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

const DUO_BYTES = 32;
/** The kernels take this many outputs and this many blocks at a time. */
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

  constructor(workspace: Workspace, readonly size: ChannelSize, readonly plan: FilterPlan) {
    const { antennas, users } = size, [bins, hop] = planBlocks(plan, size.taps);
    const [inputs, outputs] = plan.towards === "users" ? [antennas, users] : [users, antennas];
    [this.#inputs, this.#outputs, this.#hop] = [inputs, outputs, hop];
    const blocks = Math.min(GROUP, Math.ceil(plan.length / hop)), pairs = Math.ceil(blocks / 2);
    this.#fourier = new Fourier(workspace, bins);
    this.#bankBytes = bins * inputs * DUO_BYTES;
    const allBytes = Math.ceil(outputs / 2) * this.#bankBytes;
    this.#keeps = (plan.isReused || plan.length > GROUP * hop) && allBytes <= KEPT_BYTES;
    this.#tapBanks = workspace.reserve(this.#keeps ? allBytes : 2 * this.#bankBytes);
    this.#blockBanks = workspace.reserve(pairs * this.#bankBytes);
    this.#buffers = Rows.padded(workspace, GROUP * pairs, 2 * bins);
    this.#segment = Rows.padded(workspace, inputs, (blocks - 1) * hop + bins);
    this.#piece = Rows.padded(workspace, GROUP, blocks * hop);
  }

  /** Takes M·K rows of taps, which must stay as they are until the last call. */
  load(taps: Rows): this {
    this.#taps = taps;
    for (let output = 0; this.#keeps && output < this.#outputs; output += 2) {
      this.#fillTapBank(output);
    }
    return this;
  }

  /** Filters a row for each input into a row for each output. */
  apply(source: Rows, target: Rows): Rows {
    this.run(source, (piece, row, column) => {
      target.select(row, piece.count).window(column, piece.length).copy(piece);
    });
    return target;
  }

  /** Hands the outputs to `take` in pieces, each with its first row and column. */
  run(source: Rows, take: (piece: Rows, row: number, column: number) => void): void {
    const hop = this.#hop, { length } = this.plan;
    for (let column = 0; column < length; column += GROUP * hop) {
      const width = Math.min(GROUP * hop, length - column), blocks = Math.ceil(width / hop);
      this.#fillBlockBanks(source, column, blocks);
      for (let row = 0; row < this.#outputs; row += GROUP) {
        const count = Math.min(GROUP, this.#outputs - row);
        this.#filterBlocks(row, count, blocks);
        take(this.#piece.select(0, count).window(0, width), row, column);
      }
    }
  }

  /** How far a block starts before the first sample that it gives. */
  get #lead(): number {
    return this.plan.kind === "matched" || this.#hop === this.#fourier.length
      ? 0
      : this.size.taps - 1;
  }

  #tapBankOf(output: number): number {
    return this.#tapBanks + (this.#keeps ? output : output % GROUP) / 2 * this.#bankBytes;
  }

  #fillTapBank(output: number): void {
    const { users } = this.size, { plan, length, workspace } = this.#fourier;
    const [first, second] = [output, Math.min(output + 1, this.#outputs - 1)].map((at) =>
      this.plan.towards === "users"
        ? this.#taps!.select(at, this.#inputs, users)
        : this.#taps!.select(at * users, users)
    );
    const rows = [first.address, second.address, first.stride, first.count, first.length] as const;
    const scales = [1 / length, (this.plan.kind === "matched" ? -1 : 1) / length] as const;
    workspace.kernels.fillBank(plan, this.#tapBankOf(output), ...rows, ...scales);
  }

  #fillBlockBanks(source: Rows, column: number, blocks: number): void {
    const segment = this.#segment, { plan, length: bins, workspace } = this.#fourier;
    // Past its ends, the source is silent for a linear filter, and repeats for the others.
    for (let at = 0, count; at < segment.length; at += count) {
      const place = source.length - this.plan.length + column + at - this.#lead;
      const from = this.plan.kind === "linear" ? place : (place + source.length) % source.length;
      const left = from < 0 ? -from : from < source.length ? source.length - from : Infinity;
      const part = segment.window(at, count = Math.min(left, segment.length - at));
      if (from < 0 || from >= source.length) part.clear();
      else part.copy(source.window(from, count));
    }
    for (let block = 0; block < blocks; block += 2) {
      const [first, second] = [block, Math.min(block + 1, blocks - 1)]
        .map((at) => segment.window(at * this.#hop, bins).address);
      const bank = this.#blockBanks + block / 2 * this.#bankBytes;
      workspace.kernels.fillBank(
        plan,
        bank,
        first,
        second,
        segment.stride,
        segment.count,
        bins,
        1,
        1,
      );
    }
  }

  /** Leaves in the piece `count` outputs from `row` on. An odd last block fills both its lanes. */
  #filterBlocks(row: number, count: number, blocks: number): void {
    const { plan, workspace: { kernels } } = this.#fourier, hop = this.#hop;
    const { address, stride } = this.#buffers, pairs = count > 2 ? [0, 2] : [0];
    for (const pair of this.#keeps ? [] : pairs) this.#fillTapBank(row + pair);
    const banks = [this.#tapBankOf(row), this.#tapBankOf(row + pairs.at(-1)!)] as const;
    const blockBanks = [this.#blockBanks, Math.ceil(blocks / 2)] as const;
    kernels.multiplyBanks(plan, ...banks, ...blockBanks, this.#inputs, address, stride);
    const place = (output: number, block: number): number =>
      this.#piece.select(output).window(block * hop, hop).address;
    for (let block = 0; block < blocks; block++) {
      const crossed = block % 2, partner = Math.min(block ^ 1, blocks - 1);
      for (const pair of pairs) {
        const buffer = address + (2 * (block - crossed) + pair + crossed) * stride;
        const targets = [place(pair, block), place(pair + 1, partner)] as const;
        kernels.finishBlocks(plan, buffer, this.#lead, hop, ...targets);
      }
    }
  }
}
