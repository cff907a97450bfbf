// Bits to symbols and back.
import { DRAW_KEYS, type DrawOptions } from "../../channel/models.ts";
import { type Labeling, Labels, LLR_METHODS, type LlrMethod } from "../../coding/labels.ts";
import { frameKey, Stream } from "../../kernels/random.ts";
import { Rows } from "../../kernels/rows.ts";
import { withScratch } from "../../kernels/workspace.ts";
import { checkArray, ComplexArray } from "../../numeric/complex_array.ts";
import { indices } from "../../numeric/lists.ts";
import { checkChoice, checkCount, checkKeys, checkList } from "../../options/checks.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError, quote } from "../../options/errors.ts";
import { LIMITS } from "../../options/limits.ts";
import { constellation, type Modulation } from "../../theory/constellation.ts";

export const SYMBOL_AXES: readonly string[] = ["user", "symbol"];

/** Options of {@linkcode drawSymbols}. */
export interface DrawSymbolsOptions extends DrawOptions {
  /** K. */
  users: number;
  /** N. */
  frameLength: number;
  /** Default: `"qpsk"`. */
  modulation?: Modulation;
}

/** Random symbols with axes [user, symbol]: those that `simulate` sends in that frame. */
export function drawSymbols(options: DrawSymbolsOptions): ComplexArray {
  checkKeys("drawSymbols", options, ["users", "frameLength", "modulation", ...DRAW_KEYS]);
  const users = checkCount("users", options.users, 1, LIMITS.users);
  const length = checkCount("frameLength", options.frameLength, 1, LIMITS.frameLength);
  const grid = constellation(options.modulation), stream = new Stream(frameKey(options), "symbols");
  return withScratch((space) => stream.fillSymbols(Rows.packed(space, users, length), grid).read());
}

/** How bits map to symbols. */
export interface MappingOptions {
  /** Default: `"qpsk"`. */
  modulation?: Modulation;
  /**
   * Both are Gray codes. Under `"axes"`, the default, the first half of a QAM symbol's bits set its
   * real part, and all zeros are the most negative level; for PSK, all zeros are the symbol 1, and
   * the code runs anticlockwise. `"nr"` is the QAM of 3GPP TS 38.211, which `encodeBlock`
   * interleaves for.
   */
  labeling?: Labeling;
}

/** Maps a row of bits for each user to symbols of unit mean power. */
export function modulate(
  options: MappingOptions & {
    /** A row of zeros and ones for each user. */
    bits: readonly ArrayLike<number>[];
  },
): ComplexArray {
  checkKeys("modulate", options, ["bits", "modulation", "labeling"]);
  const labels = new Labels(options.modulation, options.labeling), { bitsPerSymbol } = labels;
  const { bits } = options, length = bits?.[0]?.length;
  if (!length || length % bitsPerSymbol !== 0 || bits.some((row) => row.length !== length)) {
    throw inputError(
      "wrong-shape",
      option("bits"),
      ` needs a row for each user, all of one length that is a multiple of ` +
        `${bitsPerSymbol}, but is ${quote(bits)}${length ? ` with rows of ${length}` : ""}.`,
    );
  }
  const symbols = ComplexArray.zeros([bits.length, length / bitsPerSymbol]);
  bits.forEach((row, user) => {
    for (let at = 0; at < length; at++) checkCount("A bit", row[at], 0, 1);
    labels.map(row, symbols.data.subarray(2 * user * symbols.shape[1]));
  });
  return symbols;
}

/** Options of {@linkcode demodulate}. */
export interface DemodulateOptions extends MappingOptions {
  /** Unbiased estimates, with axes [user, symbol]. */
  symbols: ComplexArray;
  /**
   * Asks for LLRs. It is the variance of an estimate's complex error, 1/SINR: one number, or a list
   * with an entry for each user, which is a number or a list with one for each symbol.
   */
  noiseVariance?: number | ArrayLike<number | ArrayLike<number>>;
  /** `"max-log"` looks only at the nearest symbol with a 0 and with a 1. Default: `"exact"`. */
  llr?: LlrMethod;
}

/**
 * A row for each user: the bits of the nearest constellation points or, given a `noiseVariance`,
 * each bit's LLR, log P(0)/P(1).
 */
export function demodulate(options: DemodulateOptions): number[][] {
  checkKeys("demodulate", options, ["symbols", "modulation", "labeling", "noiseVariance", "llr"]);
  const labels = new Labels(options.modulation, options.labeling),
    { symbols, noiseVariance } = options;
  const [users, length] = checkArray("symbols", symbols, SYMBOL_AXES);
  const rows = indices(users).map((user) => symbols.slice(user).data);
  if (noiseVariance === undefined) {
    if (options.llr === undefined) return rows.map((row) => labels.decide(row));
    throw inputError(
      "missing-option",
      option("llr"),
      ` is ${quote(options.llr)}, which needs a `,
      option("noiseVariance"),
      "; give one.",
    );
  }
  const method = checkChoice("llr", options.llr ?? "exact", LLR_METHODS);
  const byUser = oneOrEach(noiseVariance, users, "user");
  return rows.map((row, user) => {
    const variances = checkList(
      "noiseVariance",
      oneOrEach(byUser[user], length, "symbol"),
      1e-30,
      Infinity,
    );
    return Array.from(labels.llrs(row, variances, method));
  });
}

function oneOrEach(variance: unknown, count: number, axis: string): unknown[] {
  if (!Array.isArray(variance) && !ArrayBuffer.isView(variance)) {
    return new Array(count).fill(variance);
  }
  const list = Array.from(variance as unknown[]);
  if (list.length === count) return list;
  throw inputError(
    "wrong-length",
    option("noiseVariance"),
    ` needs one value, or one for each ${axis} (${count}), but has ${list.length}.`,
  );
}
