// The receiver of a transport block: it undoes the rate matching, and runs an LDPC decoder.
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import { type Field, readOption } from "../options/fields.ts";
import { constellation } from "../theory/constellation.ts";
import type { BlockCode } from "./block_code.ts";
import { type Iterate, planMinSum, planSumProduct } from "./plans.ts";
import { type CodingWorkspace, SLACK } from "./workspace.ts";

/** Layered min-sum in 8-bit integers, or flooding sum-product in doubles. */
export type DecoderName = "min-sum" | "sum-product";

/** How to decode. */
export interface DecoderOptions {
  /** Default: `"min-sum"`. */
  decoder?: DecoderName;
  /** The most iterations; a code block stops once its parity checks hold. Default: 20. */
  iterations?: number;
}

export const DECODER_FIELDS: Readonly<Record<keyof DecoderOptions, Field>> = {
  decoder: {
    kind: "word",
    placeholder: "name",
    help: "min-sum, or sum-product, the slower reference",
    default: "min-sum",
    choices: ["min-sum", "sum-product"],
  },
  iterations: {
    kind: "number",
    placeholder: "count",
    help: "the most iterations of the decoder",
    default: 20,
    range: [1, 1000],
    whole: true,
  },
};

export function readDecoderOptions(options: DecoderOptions): Required<DecoderOptions> {
  return {
    decoder: readOption(DECODER_FIELDS, options, "decoder"),
    iterations: readOption(DECODER_FIELDS, options, "iterations"),
  };
}

/** What the kernels give for a bit of which they know nothing. */
export const UNDECIDED = 2;

export class Decoder {
  /** The iterations that the last code block took. */
  iterationsUsed: number = 0;
  /** The doubles that `load…` copies in. */
  readonly #input: number;
  /** Single-precision LLRs, in a plane for each bit of a symbol. */
  readonly #planes: number;
  readonly #planeBytes: number;
  readonly #codeword: number;
  readonly #bits: number;
  readonly #iterate: Iterate;

  constructor(
    readonly workspace: CodingWorkspace,
    readonly code: BlockCode,
    readonly options: Required<DecoderOptions>,
  ) {
    const { bitsPerSymbol, symbols, columns, lifting } = code;
    this.#input = workspace.reserve(8 * symbols * Math.max(3, bitsPerSymbol));
    this.#planeBytes = 4 * symbols + SLACK;
    this.#planes = workspace.reserve(bitsPerSymbol * this.#planeBytes);
    this.#codeword = workspace.reserve(4 * columns * lifting);
    this.#bits = workspace.reserve(columns * lifting);
    this.#iterate = (options.decoder === "min-sum" ? planMinSum : planSumProduct)(workspace, code);
  }

  /** Takes an LLR for each coded bit. */
  loadLlrs(llrs: ArrayLike<number>): void {
    const { workspace, code: { symbols, bitsPerSymbol } } = this;
    const input = workspace.view(this.#input, llrs.length);
    input.set(llrs);
    const layout = [symbols, bitsPerSymbol, this.#planes, this.#planeBytes] as const;
    if (workspace.kernels.splitLlrs(this.#input, ...layout)) return;
    throw inputError(
      "out-of-range",
      option("llrs"),
      ` has NaN at ${input.findIndex(Number.isNaN)}; give 0 for a bit that was not ` + "received.",
    );
  }

  /** Takes the max-log LLRs of QAM estimates, as (re, im) pairs with errors of these variances. */
  loadSymbols(estimates: Float64Array, variances: Float64Array): void {
    const { workspace, code: { symbols, bitsPerSymbol, format } } = this;
    const noise = this.#input + 16 * symbols;
    workspace.view(this.#input, 2 * symbols).set(estimates);
    workspace.floats(noise, symbols).set(variances);
    const { spacing } = constellation(format.modulation);
    workspace.kernels.demapMaxLog(
      this.#input,
      noise,
      symbols,
      bitsPerSymbol,
      spacing,
      this.#planes,
      this.#planeBytes,
    );
  }

  /** A view of one code block's bits, each 0, 1 or `UNDECIDED`, valid until the next call. */
  decode(block: number): Uint8Array {
    const { workspace, code: { columns, lifting, blockBits, graph, ranges } } = this;
    workspace.floats(this.#codeword, columns * lifting).fill(0)
      .fill(Infinity, blockBits, graph.informationColumns * lifting);
    for (const { position, bit, symbol, length } of ranges[block]) {
      const source = this.#planes + bit * this.#planeBytes + 4 * symbol;
      workspace.kernels.addLlrs(this.#codeword + 4 * position, source, length);
    }
    this.iterationsUsed = this.#iterate(this.#codeword, this.#bits, this.options.iterations);
    return workspace.bits(this.#bits, blockBits);
  }

  /** Whether decoding gives these code blocks. It stops at the first that it gets wrong. */
  recovers(sent: readonly Uint8Array[]): boolean {
    return sent.every((block, index) => areEqual(this.decode(index), block));
  }
}

/** Compares four bytes at a time, so both must start on a multiple of four. */
function areEqual(a: Uint8Array, b: Uint8Array): boolean {
  const words = a.length >> 2;
  const [x, y] = [a, b].map((bits) => new Int32Array(bits.buffer, bits.byteOffset, words));
  for (let at = 0; at < words; at++) if (x[at] !== y[at]) return false;
  for (let at = 4 * words; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}
