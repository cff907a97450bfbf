// What a source is: the stage that gives each user's symbols.
import type { BlockCode } from "../../coding/block_code.ts";
import type { FrameKey } from "../../kernels/random.ts";
import type { Rows } from "../../kernels/rows.ts";
import type { Constellation } from "../../theory/constellation.ts";

/** One user's transport block in one frame. */
export interface SentBlock {
  readonly mcs: number;
  readonly code: BlockCode;
  readonly codeBlocks: readonly Uint8Array[];
}

/** Each user's MCS in one frame, or null where it is sent no block. */
export type McsChoice = readonly (number | null)[];

/**
 * A source for frames of one length. Its lists are in the order of the users' totals, and may have
 * one entry for all.
 */
export interface Source {
  /** Those that the users always have or, where the MCS is chosen, a typical one. */
  readonly constellations: readonly Constellation[];
  /** The mean information in a symbol, which Eb/N0 counts. It is NaN where the MCS is chosen. */
  readonly bitsPerSymbol: number;
  /** Fills a row for each user. `order` is that of the frame's path losses. */
  draw(key: FrameKey, symbols: Rows, order: readonly number[], choice?: McsChoice): DrawnSymbols;
}

/** What each user was sent. */
export interface DrawnSymbols {
  readonly constellations: readonly Constellation[];
  /** Present where the source has a code. */
  readonly blocks?: readonly (SentBlock | undefined)[];
}

/** A source's list as one for each user. */
export function byUser<Item>(items: readonly Item[], order: readonly number[]): Item[] {
  const result: Item[] = [];
  order.forEach((user, place) => result[user] = items[place % items.length]);
  return result;
}

/**
 * Eb/N0 over the input SNR 1/σ². A frame's prefix adds to the energy that its bits cost, so for b
 * bits in a symbol Eb/N0 = (N + prefix)/(N·b·σ²). Like the input SNR, it is taken before the
 * array's gain.
 */
export function energyPerBit(
  { bitsPerSymbol }: Pick<Source, "bitsPerSymbol">,
  frame: FrameSize,
): number {
  return 1 / (bitsPerSymbol * (frame.frameLength / countedSamples(frame)));
}

interface FrameSize {
  readonly frameLength: number;
  readonly cyclicPrefix: number;
  readonly ignorePrefixOverhead?: boolean;
}

/** The samples of a frame that rates and Eb/N0 count. */
export function countedSamples(frame: FrameSize): number {
  return frame.frameLength + (frame.ignorePrefixOverhead ? 0 : frame.cyclicPrefix);
}
