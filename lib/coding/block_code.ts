// How a transport block is cut into code blocks, and which of their bits are sent: 3GPP TS 38.212,
// 5.2.2, 5.4.2 and 7.2.
import { indices } from "../numeric/lists.ts";
import { constellation } from "../theory/constellation.ts";
import { BASE_GRAPHS, type BaseGraph } from "./base_graphs.ts";
import { type Crc, CRC_16, CRC_24A, CRC_24B } from "./crc.ts";
import type { TransportFormat } from "./mcs.ts";

/** The rows whose parity bits depend on one another. Every later row adds a bit of its own. */
export const CORE_ROWS = 4;
/** The first columns of a codeword are never sent. */
export const PUNCTURED_COLUMNS = 2;

/** Table 5.3.2-1, smallest first. */
export const LIFTINGS: readonly { size: number; set: number }[] = [2, 3, 5, 7, 9, 11, 13, 15]
  .flatMap((base, set) => indices(8).map((power) => ({ size: base * 2 ** power, set })))
  .filter(({ size }) => size <= 384)
  .sort((a, b) => a.size - b.size);

/** Check i of a row takes bit (i + shift) mod Z of this column. */
export interface Edge {
  readonly column: number;
  readonly shift: number;
}

/** Consecutive bits of a codeword, sent as the same bit of consecutive symbols. */
export interface BitRange {
  readonly position: number;
  readonly bit: number;
  readonly symbol: number;
  readonly length: number;
}

/** The code of one transport format and redundancy version. */
export class BlockCode {
  readonly bitsPerSymbol: number;
  readonly symbols: number;
  readonly graph: BaseGraph;
  /** Z. */
  readonly lifting: number;
  /** K′: the bits in a code block, with its CRCs. Known zeros fill the rest of its columns. */
  readonly blockBits: number;
  /** The rate matching and bit interleaving of each code block. */
  readonly ranges: readonly (readonly BitRange[])[];
  /** The rows that say something of the bits sent, without the columns that are all filler. */
  readonly rows: readonly (readonly Edge[])[];
  /** The columns up to the last that those rows use. */
  readonly columns: number;
  readonly #crc: Crc;
  /** The bits of the transport block in each code block. */
  readonly #share: number;

  constructor(readonly format: TransportFormat, redundancyVersion: number = 0) {
    const { payloadBits, codedBits, codeRate } = format;
    this.bitsPerSymbol = constellation(format.modulation).bitsPerSymbol;
    this.symbols = codedBits / this.bitsPerSymbol;
    this.#crc = payloadBits > 3824 ? CRC_24A : CRC_16;
    const isSmall = payloadBits <= 292 || payloadBits <= 3824 && codeRate <= 0.67 ||
      codeRate <= 0.25;
    const { informationColumns, rows } = this.graph = BASE_GRAPHS[isSmall ? 2 : 1];

    const bits = payloadBits + this.#crc.length, most = 384 * informationColumns;
    const blocks = bits <= most ? 1 : Math.ceil(bits / (most - CRC_24B.length));
    this.#share = Math.ceil(bits / blocks);
    this.blockBits = this.#share + (blocks > 1 ? CRC_24B.length : 0);
    const used = !isSmall || bits > 640 ? informationColumns : bits > 560 ? 9 : bits > 192 ? 8 : 6;
    const { size, set } = LIFTINGS.find(({ size }) => used * size >= this.blockBits)!;
    this.lifting = size;

    const fewest = Math.floor(this.symbols / blocks), short = blocks - this.symbols % blocks;
    const firstSymbol = (block: number): number => block * fewest + Math.max(0, block - short);
    this.ranges = indices(blocks)
      .map((block) =>
        this.#matchRate(firstSymbol(block), firstSymbol(block + 1), redundancyVersion)
      );

    const isSent = new Uint8Array(informationColumns + rows.length)
      .fill(1, 0, informationColumns + CORE_ROWS);
    // The last code block sends the most bits.
    for (const { position, length } of this.ranges[blocks - 1]) {
      isSent.fill(1, Math.floor(position / size), Math.ceil((position + length) / size));
    }
    this.columns = isSent.lastIndexOf(1) + 1;
    this.rows = rows.filter((_, row) => isSent[informationColumns + row]).map((row) =>
      row.filter((entry) => entry[0] * size < this.blockBits || entry[0] >= informationColumns)
        .map((entry) => ({ column: entry[0], shift: entry[1 + set] % size }))
    );
  }

  /** The code blocks of a payload. Zeros pad the last, for a size that no MCS gives. */
  segment(payload: ArrayLike<number>): Uint8Array[] {
    const signed = new Uint8Array(this.ranges.length * this.#share);
    signed.set(payload);
    this.#crc.sign(signed.subarray(0, payload.length + this.#crc.length));
    if (this.ranges.length === 1) return [signed];
    return this.ranges.map((_, index) => {
      const block = new Uint8Array(this.blockBits);
      block.set(signed.subarray(index * this.#share, (index + 1) * this.#share));
      CRC_24B.sign(block);
      return block;
    });
  }

  /** The payload of code blocks, and whether every CRC holds. */
  join(blocks: readonly Uint8Array[]): { bits: Uint8Array; crcPassed: boolean } {
    const signed = new Uint8Array(blocks.length * this.#share), { payloadBits } = this.format;
    blocks.forEach((block, index) =>
      signed.set(block.subarray(0, this.#share), index * this.#share)
    );
    const crcPassed = this.#crc.passes(signed.subarray(0, payloadBits + this.#crc.length)) &&
      (blocks.length === 1 || blocks.every((block) => CRC_24B.passes(block)));
    return { bits: signed.slice(0, payloadBits), crcPassed };
  }

  /** Reads round the circular buffer, filling the first bit of every symbol, then the second, …. */
  #matchRate(first: number, end: number, redundancyVersion: number): BitRange[] {
    const { lifting, blockBits, graph: { informationColumns, rows, starts } } = this;
    const parity = informationColumns * lifting, last = parity + rows.length * lifting;
    const ranges: BitRange[] = [];
    let position = (PUNCTURED_COLUMNS + starts[redundancyVersion]) * lifting;
    for (let bit = 0; bit < this.bitsPerSymbol; bit++) {
      for (let symbol = first; symbol < end;) {
        if (position === last) position = PUNCTURED_COLUMNS * lifting;
        if (position >= blockBits && position < parity) position = parity;
        const length = Math.min(end - symbol, (position < blockBits ? blockBits : last) - position);
        ranges.push({ position, bit, symbol, length });
        position += length;
        symbol += length;
      }
    }
    return ranges;
  }
}
