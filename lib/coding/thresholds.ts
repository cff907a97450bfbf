// The SINR at which a block of any size is lost in at most 10 % of the frames, in Gaussian noise.
//
// It was measured at some sizes. From one size to the next, the true code rate and the number of code
// blocks jump. An ideal code's SINR jumps alike, so only the gap to that is interpolated.
import { fromDb, toDb } from "../numeric/decibels.ts";
import { normalTailInverse } from "../numeric/special_functions.ts";
import { BlockCode } from "./block_code.ts";
import { isDecodable } from "./blocks.ts";
import { schemeName, transportFormat } from "./mcs.ts";
import { informationCurve } from "./mutual_information.ts";
import { SIZES, THRESHOLDS_DB } from "./threshold_table.ts";
import { waterfallVariance } from "./waterfall.ts";

export const TARGET_BLER = 0.1;
/** The least and the most symbols of a block that has a threshold. */
export const SYMBOL_RANGE: readonly [number, number] = [SIZES[0], SIZES.at(-1)!];

/** What covers the error of interpolating: `deno task validate mcs_thresholds` shows that it does. */
const MARGIN = { db: 0.02, widths: 0.2 };

/** It is infinite for a scheme that cannot be decoded at this size. */
export function thresholdDb(mcs: number, mcsTable: 1 | 2 | undefined, symbols: number): number {
  const codeAt = (frameLength: number): BlockCode =>
    new BlockCode(transportFormat({ mcs, mcsTable, frameLength }));
  const format = transportFormat({ mcs, mcsTable, frameLength: symbols });
  const measured = THRESHOLDS_DB[schemeName(format)];
  if (SIZES.includes(symbols)) return measured[SIZES.indexOf(symbols)] ?? Infinity;

  const below = SIZES.findLastIndex((size) => size < symbols);
  const neighbours = [below, below + 1].filter((at) => measured[at] != null);
  if (neighbours.length === 0 || !isDecodable(format)) return Infinity;
  const gapsDb = neighbours.map((at) => measured[at]! - idealCode(codeAt(SIZES[at])).sinrDb);
  const { sinrDb, widthDb } = idealCode(codeAt(symbols));
  return sinrDb + Math.max(...gapsDb) + MARGIN.db + MARGIN.widths * widthDb;
}

/** The best code of the same blocks, in the normal approximation, and the width of its waterfall. */
function idealCode(code: BlockCode): { sinrDb: number; widthDb: number } {
  const blocks = code.ranges.length;
  const symbols = code.symbols / blocks;
  const limitDb = informationCurve(code.format.modulation).sinrDbFor(code.blockBits / symbols);
  const widthDb = toDb(Math.E) * Math.sqrt(waterfallVariance(symbols, fromDb(limitDb)));
  const blockErrorRate = 1 - (1 - TARGET_BLER) ** (1 / blocks);
  return { sinrDb: limitDb + widthDb * normalTailInverse(blockErrorRate), widthDb };
}
