// One transport block, encoded or decoded in one call.
import { lender } from "../numeric/arena.ts";
import { checkCount, checkKeys, checkNumber, refusal } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { inputError, quote } from "../options/errors.ts";
import { LIMITS } from "../options/limits.ts";
import { constellation, type Modulation } from "../theory/constellation.ts";
import { BlockCode } from "./block_code.ts";
import {
  Decoder,
  DECODER_FIELDS,
  type DecoderOptions,
  readDecoderOptions,
  UNDECIDED,
} from "./decoder.ts";
import { Encoder } from "./encoder.ts";
import type { TransportFormat } from "./mcs.ts";
import { CodingWorkspace } from "./workspace.ts";

const MAX_BITS = 8 * LIMITS.frameLength;
const CODE_KEYS = ["payloadBits", "codedBits", "modulation", "codeRate", "redundancyVersion"];

const [withEncoding, withDecoding] = [0, 1].map(() => lender(() => new CodingWorkspace()));
/** Planning a decoder costs as much as several iterations, and calls mostly repeat one code. */
const lastDecoders = new WeakMap<CodingWorkspace, { key: string; decoder: Decoder }>();

/** What the encoder and the decoder must agree on. A `TransportFormat` can be spread into it. */
export interface CodeOptions {
  /** The size of the payload, without its CRC. */
  payloadBits?: number;
  /** The bits sent: a multiple of the bits in a symbol. */
  codedBits?: number;
  /** Sets the depth of the bit interleaver; `"bpsk"` leaves the order alone. Default: `"qpsk"`. */
  modulation?: Modulation;
  /** The nominal rate, which chooses the base graph. Default: payload over coded bits. */
  codeRate?: number;
  /** Where the bits sent start in the circular buffer: 0 to 3. Default: 0. */
  redundancyVersion?: number;
}

/** Options of {@linkcode encodeBlock}. */
export interface EncodeBlockOptions extends CodeOptions {
  /** The payload, as 0 and 1. */
  bits: ArrayLike<number>;
  /** The bits to send: a multiple of the bits in a symbol. */
  codedBits: number;
}

/** Options of {@linkcode decodeBlock}. */
export interface DecodeBlockOptions extends CodeOptions, DecoderOptions {
  /** log P(0)/P(1) of each coded bit. */
  llrs: ArrayLike<number>;
  /** The size of the payload, without its CRC. */
  payloadBits: number;
}

/** What {@linkcode decodeBlock} returns. */
export interface DecodedBlock {
  /** The payload, as 0 and 1: the decoder's best guess if the CRC fails. */
  bits: Uint8Array;
  /** Whether every bit was decided and every CRC holds. */
  crcPassed: boolean;
}

/**
 * The coded bits of a 5G NR transport block: CRCs, LDPC code, rate matching and interleaver.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { demodulate, modulate } from "scmimo";
 * import { decodeBlock, encodeBlock, transportFormat } from "scmimo/coding";
 *
 * const format = transportFormat({ mcs: 12, frameLength: 512 });
 * const mapping = { modulation: format.modulation, labeling: "nr" } as const;
 * const bits = Uint8Array.from({ length: format.payloadBits }, (_, at) => at % 2);
 *
 * const symbols = modulate({ bits: [encodeBlock({ bits, ...format })], ...mapping });
 * // Your channel goes here.
 * const [llrs] = demodulate({ symbols, noiseVariance: 0.2, ...mapping });
 * assert.deepEqual(decodeBlock({ llrs, ...format }), { bits, crcPassed: true });
 * ```
 */
export function encodeBlock(options: EncodeBlockOptions): Uint8Array {
  checkKeys("encodeBlock", options, ["bits", ...CODE_KEYS]);
  const { bits } = options;
  const payloadBits = lengthOf("bits", bits, "payloadBits", options.payloadBits);
  for (let at = 0; at < payloadBits; at++) {
    if (bits[at] !== 0 && bits[at] !== 1) {
      throw inputError(
        "out-of-range",
        option("bits"),
        ` has ${quote(bits[at])} at ${at}; every bit must be 0 or 1.`,
      );
    }
  }
  const codedBits = checkCount("codedBits", options.codedBits, 1, MAX_BITS);
  const code = new BlockCode(...readCode(options, payloadBits, codedBits, "codedBits"));
  return withEncoding((workspace) => new Encoder(workspace, code).encode(code.segment(bits)));
}

/** The payload of a transport block, from the LLRs of the bits that `encodeBlock` gave. */
export function decodeBlock(options: DecodeBlockOptions): DecodedBlock {
  checkKeys("decodeBlock", options, ["llrs", ...CODE_KEYS, ...Object.keys(DECODER_FIELDS)]);
  const { llrs } = options, settings = readDecoderOptions(options);
  const codedBits = lengthOf("llrs", llrs, "codedBits", options.codedBits);
  const payloadBits = checkCount("payloadBits", options.payloadBits, 1, MAX_BITS);
  const sent = readCode(options, payloadBits, codedBits, "The length of llrs");
  warnOfBits(llrs);
  const key = JSON.stringify([sent, settings]);
  return withDecoding((workspace) => {
    // Only decoders use this workspace, so the last one's tables are still in place.
    if (lastDecoders.get(workspace)?.key !== key) {
      lastDecoders.delete(workspace);
      lastDecoders.set(workspace, {
        key,
        decoder: new Decoder(workspace, new BlockCode(...sent), settings),
      });
    }
    const { decoder } = lastDecoders.get(workspace)!, { code } = decoder;
    decoder.loadLlrs(llrs);
    const blocks = code.ranges.map((_, block) => decoder.decode(block).slice());
    // Zeros pass every CRC, so a block of which nothing is known would pass too.
    let isDecided = true;
    for (const block of blocks) {
      for (let at = 0; (at = block.indexOf(UNDECIDED, at)) >= 0; isDecided = false) block[at] = 0;
    }
    const { bits, crcPassed } = code.join(blocks);
    return { bits, crcPassed: crcPassed && isDecided };
  });
}

let hasWarnedOfBits = false;

function warnOfBits(llrs: ArrayLike<number>): void {
  if (hasWarnedOfBits) return;
  for (let at = 0; at < llrs.length; at++) if (llrs[at] !== 0 && llrs[at] !== 1) return;
  hasWarnedOfBits = true;
  console.warn(
    "The llrs of decodeBlock are all 0 or 1, so they look like bits; give demodulate a " +
      "noiseVariance to get LLRs, or turn each bit b into 10 * (1 - 2 * b).",
  );
}

/** The length of a flat list of numbers, which must be `stated` if the caller gave that too. */
function lengthOf(name: string, list: unknown, key: string, stated: unknown): number {
  const isList = Array.isArray(list)
    ? list.findIndex((item) => typeof item !== "number") < 0
    : ArrayBuffer.isView(list) && typeof (list as Uint8Array)[0] !== "bigint";
  if (!isList) {
    throw inputError(
      "wrong-type",
      option(name),
      ` must be one flat list of numbers, but is ${quote(list)}.`,
    );
  }
  const length = checkCount(`The length of ${name}`, (list as number[]).length, 1, MAX_BITS);
  if (length === (stated ?? length)) return length;
  throw inputError(
    "size-mismatch",
    option(name),
    ` has ${length} values, but `,
    option(key),
    ` is ${quote(stated)}; make them agree.`,
  );
}

function readCode(
  options: CodeOptions,
  payloadBits: number,
  codedBits: number,
  subject: string,
): [format: TransportFormat, redundancyVersion: number] {
  const { modulation = "qpsk" } = options, { bitsPerSymbol } = constellation(modulation);
  if (codedBits % bitsPerSymbol !== 0) {
    throw refusal(
      "out-of-range",
      subject,
      `must be a multiple of ${bitsPerSymbol} for ${modulation}, but is ${codedBits}.`,
    );
  }
  const version = checkCount("redundancyVersion", options.redundancyVersion ?? 0, 0, 3);
  // Only a retransmission, which states the first one's rate, may be shorter than its payload.
  if (codedBits < payloadBits && (version === 0 || options.codeRate === undefined)) {
    throw refusal(
      "out-of-range",
      subject,
      `must be at least the payload's ${payloadBits} bits, but is ${codedBits}.`,
    );
  }
  const codeRate = checkNumber("codeRate", options.codeRate ?? payloadBits / codedBits, 0, 1);
  return [{ payloadBits, codedBits, modulation, codeRate }, version];
}

/** In a short frame the CRC and the rounding of the size can leave too few parity bits. */
export function isDecodable(format: TransportFormat): boolean {
  const { payloadBits, codedBits } = format;
  return codedBits > payloadBits &&
    decodeBlock({ ...format, llrs: new Float32Array(codedBits).fill(Infinity) }).crcPassed;
}
