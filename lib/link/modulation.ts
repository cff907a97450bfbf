import { DRAW_KEYS, type DrawOptions } from "../channel/models.ts";
import { frameKey, Stream } from "../kernels/random.ts";
import { Rows } from "../kernels/rows.ts";
import { withScratch } from "../kernels/workspace.ts";
import { checkCount, checkKeys } from "../numeric/checks.ts";
import { checkArray, ComplexArray } from "../numeric/complex_array.ts";
import { InputError, quote } from "../numeric/errors.ts";
import { LIMITS } from "../numeric/limits.ts";
import { indices } from "../numeric/lists.ts";
import { constellation, grayCode, type Modulation } from "../theory/constellation.ts";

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

/**
 * Gray-maps a row of bits for each user to symbols of unit mean power. The first half of a
 * symbol's bits set its real part, and all zeros are the most negative level.
 */
export function modulate(
  options: { bits: readonly ArrayLike<number>[]; modulation?: Modulation },
): ComplexArray {
  checkKeys("modulate", options, ["bits", "modulation"]);
  const { levels, spacing, bitsPerSymbol } = constellation(options.modulation);
  const { bits } = options, length = bits?.[0]?.length;
  if (!length || length % bitsPerSymbol !== 0 || bits.some((row) => row.length !== length)) {
    throw new InputError(
      `bits needs a row for each user, all of one length that is a multiple of ` +
        `${bitsPerSymbol}, but is ${quote(bits)}${length ? ` with rows of ${length}` : ""}.`,
    );
  }
  const codes = indices(levels).map(grayCode), perAxis = bitsPerSymbol / 2;
  const level = (row: ArrayLike<number>, first: number): number => {
    let code = 0;
    for (let at = first; at < first + perAxis; at++) {
      code = 2 * code + checkCount("A bit", row[at], 0, 1);
    }
    return (codes.indexOf(code) - (levels - 1) / 2) * spacing;
  };
  return ComplexArray.build([bits.length, length / bitsPerSymbol], (user, symbol) => ({
    re: level(bits[user], symbol * bitsPerSymbol),
    im: level(bits[user], symbol * bitsPerSymbol + perAxis),
  }));
}

/** The bits of the nearest constellation points, in a row for each user. */
export function demodulate(
  options: { symbols: ComplexArray; modulation?: Modulation },
): number[][] {
  checkKeys("demodulate", options, ["symbols", "modulation"]);
  const { levels, spacing, bitsPerSymbol } = constellation(options.modulation);
  const [users] = checkArray("symbols", options.symbols, SYMBOL_AXES);
  const shifts = indices(bitsPerSymbol / 2).reverse();
  return indices(users).map((user) =>
    [...options.symbols.slice(user).data].flatMap((part) => {
      const level = Math.max(0, Math.min(levels - 1, Math.floor(part / spacing + levels / 2)));
      return shifts.map((shift) => (grayCode(level) >> shift) & 1);
    })
  );
}
