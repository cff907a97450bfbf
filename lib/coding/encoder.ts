// The LDPC encoder of 3GPP TS 38.212, 5.3.2, with its rate matching.
import { type BlockCode, CORE_ROWS, type Edge } from "./block_code.ts";
import type { CodingWorkspace } from "./workspace.ts";

export class Encoder {
  readonly #codeword: number;
  /** One column, in which the core rows are summed. */
  readonly #sum: number;

  constructor(readonly workspace: CodingWorkspace, readonly code: BlockCode) {
    this.#codeword = workspace.reserve(code.columns * code.lifting);
    this.#sum = workspace.reserve(code.lifting);
  }

  /** The bits sent for the code blocks of `BlockCode.segment`. */
  encode(blocks: readonly Uint8Array[]): Uint8Array {
    const { bitsPerSymbol, format, ranges } = this.code, coded = new Uint8Array(format.codedBits);
    blocks.forEach((block, index) => {
      const codeword = this.codeword(block);
      for (const { position, bit, symbol, length } of ranges[index]) {
        for (let at = 0; at < length; at++) {
          coded[(symbol + at) * bitsPerSymbol + bit] = codeword[position + at];
        }
      }
    });
    return coded;
  }

  /** A view of a code block with its filler and parity bits, valid until the next call. */
  codeword(block: Uint8Array): Uint8Array {
    const { columns, lifting, rows, graph: { informationColumns } } = this.code;
    const codeword = this.workspace.bits(this.#codeword, columns * lifting).fill(0);
    codeword.set(block);

    // In the sum of the core rows every parity entry cancels, but for the middle one of the first
    // parity column.
    const core = rows.slice(0, CORE_ROWS).flat();
    this.workspace.bits(this.#sum, lifting).fill(0);
    for (const edge of core) this.#add(this.#sum, this.#address(edge), edge.shift);
    const middle = core.filter(({ column }) => column === informationColumns)[1];
    this.#add(this.#address(middle), this.#sum, (lifting - middle.shift) % lifting);

    // That leaves one unknown in each row, its last entry, which has no shift.
    rows.forEach((row, index) => {
      if (index === CORE_ROWS - 1) return;
      const unknown = this.#address(row[row.length - 1]);
      for (const edge of row.slice(0, -1)) this.#add(unknown, this.#address(edge), edge.shift);
    });
    return codeword;
  }

  #address({ column }: Edge): number {
    return this.#codeword + column * this.code.lifting;
  }

  #add(target: number, source: number, shift: number): void {
    const { kernels } = this.workspace, rest = this.code.lifting - shift;
    kernels.addBits(target, source + shift, rest);
    kernels.addBits(target + rest, source, shift);
  }
}
