// The columns of a coded link, with their intervals, from the totals of its blocks.
import { waterfallVariance } from "../coding/waterfall.ts";
import { fixedSchemes, formatOf } from "../link/sources/mcs_options.ts";
import { fromDb } from "../numeric/decibels.ts";
import { errorRateInterval, type Interval, studentQuantile } from "../numeric/intervals.ts";
import { indices, sum } from "../numeric/lists.ts";
import { Moments } from "../numeric/moments.ts";
import type { MeanQuantity, SumsQuantity } from "../numeric/records.ts";
import { fastNormalTail, normalTailInverse } from "../numeric/special_functions.ts";
import { widenRate } from "./factor_intervals.ts";
import { type Readings, symbolRate } from "./meter.ts";
import {
  channelDraws,
  fadingVariance,
  independentTrials,
  unseenRate,
  userFadingVariance,
} from "./unseen_frames.ts";
import { framesOfUser } from "./user_totals.ts";

/**
 * Block errors, present with an `mcs`. A user that gets no power, or is too weak for any MCS, is
 * sent no block.
 */
export interface BlockUserColumns {
  /** The block error rate, or its upper bound where there were no errors. */
  bler: number;
  /** The low end of its 95 % interval. */
  blerLow: number;
  /** The high end of its 95 % interval. */
  blerHigh: number;
  /** True where there were no errors, so that `bler` is an upper bound. */
  blerIsUpperBound: boolean;
  /** Transport blocks with a wrong bit after decoding. */
  blockErrors: number;
  /** Transport blocks sent. */
  blocks: number;
  /** The payload of the right blocks over all samples, prefix included, in bit/s/Hz. */
  throughput: number;
  /** The low end of its 95 % interval. */
  throughputLow: number;
  /** The high end of that interval. */
  throughputHigh: number;
  /** The mean MCS index of the blocks; null where none was sent. */
  meanMcs: number | null;
}

/** The same for all users together. */
export interface BlockColumns extends BlockUserColumns {
  /** The mean size of a transport block. */
  payloadBits: number;
}

export interface BlockQuantities {
  blockErrors: MeanQuantity;
  userBlockErrors: SumsQuantity;
  /** Where a user may get no block. Frames from a checkpoint of version 3 or earlier lack it. */
  sentBlocks?: MeanQuantity;
  /**
   * Where the blocks differ in size: each user's blocks, their MCS indices, their bits and its
   * right bits.
   */
  userBlocks?: SumsQuantity;
  userMcs?: SumsQuantity;
  userSentBits?: SumsQuantity;
  userRightBits?: SumsQuantity;
  userRightBitSquares?: SumsQuantity;
  rightBits?: MeanQuantity;
}

type BlockReadings = Readings<BlockQuantities>;

/** The blocks of one user, or of all. */
interface BlockCounts {
  readonly blocks: number;
  readonly blockErrors: number;
  /** The mean size of a block, and the mean index of its MCS. */
  readonly payloadBits: number;
  readonly meanMcs: number | null;
  /** Each frame's right bits, where the blocks differ in size. */
  readonly rightBits?: Moments;
}

/** The codes' waterfalls lie within this of Shannon's limit. */
const SHANNON_GAP_DB = 3;

export function pooledBlockColumns(readings: BlockReadings): BlockColumns {
  const counts = countsOf(readings);
  const columns = blockColumns(
    readings,
    counts,
    independentBlocks(readings, counts),
    blocksPerFrame(readings, counts),
  );
  return {
    payloadBits: counts.blocks > 0 || !readings.sums.userBlocks ? counts.payloadBits : 0,
    ...columns,
    ...readings.sums.userBlocks && widenedThroughput(readings, columns),
  };
}

/** The blocks at risk may be the largest, so the sum is no surer than any one user's throughput. */
function widenedThroughput(
  readings: BlockReadings,
  { throughput, throughputLow, throughputHigh }: BlockUserColumns,
): Pick<BlockUserColumns, "throughputLow" | "throughputHigh"> {
  const users = indices(readings.setup.users).map((user) => userBlockColumns(readings, user));
  const lows = users.map((user) => throughput - (user.throughput - user.throughputLow));
  const highs = users.map((user) => throughput + (user.throughputHigh - user.throughput));
  return {
    throughputLow: Math.max(0, Math.min(throughputLow, ...lows)),
    throughputHigh: Math.max(throughputHigh, ...highs),
  };
}

/** A user's blocks are all in different frames. */
export function userBlockColumns(readings: BlockReadings, user: number): BlockUserColumns {
  const counts = countsOf(readings, user);
  const independent = counts.blocks / passInflation(readings, counts, [user]);
  return blockColumns(readings, counts, independent, blocksPerFrame(readings, counts, user));
}

function countsOf(readings: BlockReadings, user?: number): BlockCounts {
  const { setup: { scenario, symbols, users }, frames, moments, sums } = readings;
  const counted = user === undefined ? indices(users) : [user];
  const totalOf = (list: readonly number[]): number => sum(counted.map((at) => list[at]));
  const blockErrors = user === undefined ? moments.blockErrors.total : sums.userBlockErrors[user];
  const schemes = fixedSchemes(scenario);
  // Where no block was sent, this stands for any that might have been.
  const usual = schemes[(user ?? 0) % schemes.length] ?? 0;
  const { payloadBits } = formatOf(usual, scenario, symbols);
  if (!sums.userBlocks) {
    const blocks = sum(counted.map((at) => framesOfUser(readings, at)));
    return { blocks, blockErrors, payloadBits, meanMcs: blocks > 0 ? usual : null };
  }
  const blocks = totalOf(sums.userBlocks);
  return {
    blocks,
    blockErrors,
    payloadBits: totalOf(sums.userSentBits!) / blocks || payloadBits,
    meanMcs: blocks > 0 ? totalOf(sums.userMcs!) / blocks : null,
    rightBits: user === undefined
      ? moments.rightBits
      : Moments.ofSums(frames, sums.userRightBits![user], sums.userRightBitSquares![user]),
  };
}

function blockColumns(
  readings: Readings,
  { blocks, blockErrors, payloadBits, meanMcs, rightBits }: BlockCounts,
  independent: number,
  perFrame: Interval,
): BlockUserColumns {
  const { setup, frames } = readings, rate = blockErrors / blocks;
  const { low, high } = blocks === 0
    ? { low: 0, high: 1 }
    : rateInterval(readings, rate, independent);
  const blockRate = payloadBits / setup.symbols * symbolRate(setup);
  const sent = blocks / frames;
  // In blocks of the mean size.
  const right = rightBits ? rightBits.mean / payloadBits : (blocks - blockErrors) / frames;
  // The frames' own spread also shows how the sizes vary, and which of them are lost.
  const spread = rightBits && frames > 1
    ? studentQuantile(frames - 1) * rightBits.standardError *
      Math.sqrt(frames / channelDraws(readings)) / payloadBits
    : 0;
  const most = setup.scenario.mcs === "best" ? Infinity : Math.max(right, perFrame.high);
  // The share that is right, and the number that are sent, err independently.
  const share = blocks && 1 - rate;
  const below = Math.hypot(sent * (share - (1 - high)), share * (sent - perFrame.low));
  const above = Math.hypot(sent * (1 - low - share), (blocks ? share : 1) * (perFrame.high - sent));
  return {
    bler: rate || high,
    blerLow: low,
    blerHigh: high,
    blerIsUpperBound: blockErrors === 0,
    blockErrors,
    blocks,
    throughput: right * payloadBits / setup.symbols * symbolRate(setup),
    throughputLow: Math.max(0, right - Math.max(below, spread)) * blockRate,
    throughputHigh: Math.min(most, right + Math.max(above, spread)) * blockRate,
    meanMcs,
  };
}

/** The interval of the mean number of blocks that a frame sends, to one `user` or else to all. */
function blocksPerFrame(readings: BlockReadings, { blocks }: BlockCounts, user?: number): Interval {
  const { setup: { scenario, users }, frames, moments: { sentBlocks } } = readings;
  const most = user === undefined ? users : 1;

  const isSteady = scenario.scaling !== "frame" && scenario.pathLossDb !== undefined &&
    scenario.mcs !== "best";
  if (!sentBlocks || isSteady || blocks === most * frames) {
    return { low: blocks / frames, high: blocks / frames };
  }
  const draws = channelDraws(readings);
  const rate = blocks / (most * frames);
  // One block's chance varies at least as much as the mean of several does.
  const hasSpread = user === undefined && sentBlocks.count > 1;
  const variance = (hasSpread ? sentBlocks.variance / most ** 2 : rate * (1 - rate)) / draws;
  const { low, high } = errorRateInterval({ rate, trials: most * draws, draws, variance });
  return { low: most * low, high: most * high };
}

/**
 * How many independent blocks would say as much as these. The frames' SINRs suggest how many fail
 * together.
 */
function independentBlocks(readings: BlockReadings, counts: BlockCounts): number {
  const { blocks } = counts;
  const { frames, moments: { blockErrors: { total, squares } } } = readings;
  const cluster = 1 +
    (blocks / frames - 1) * failureCorrelation(readings, counts, fadingVariance(readings));
  const errors = { rate: total / blocks, trials: blocks, squares };
  return independentTrials(readings, errors, cluster) / passInflation(readings, counts);
}

/** How many of a user's blocks say as much as one, since they met the same realization of a set. */
function passInflation(readings: Readings, counts: BlockCounts, users?: readonly number[]): number {
  const passes = readings.frames / channelDraws(readings);
  if (passes === 1) return 1;
  return 1 +
    (passes - 1) * failureCorrelation(readings, counts, userFadingVariance(readings), users);
}

/**
 * How far blocks that share a fade of this variance fail together, from 0 to 1. They do so where the
 * fades are wider than the code's waterfall, and the unseen ones are deep enough to reach it.
 */
function failureCorrelation(
  readings: Readings,
  { payloadBits }: BlockCounts,
  variance: number,
  users?: readonly number[],
): number {
  const { symbols } = readings.setup;
  const bitsPerSymbol = payloadBits / symbols;
  const threshold = (2 ** bitsPerSymbol - 1) * fromDb(SHANNON_GAP_DB);
  const width = Math.sqrt(waterfallVariance(symbols, threshold));
  const rateAt = (sinr: number): number => fastNormalTail(Math.log(sinr / threshold) / width);
  return unseenRate(readings, rateAt, users) / (1 + 1 / (symbols * variance));
}

function rateInterval(readings: Readings, rate: number, independent: number): Interval {
  const { setup, frames, moments: { errorPower } } = readings;
  const draws = channelDraws(readings);
  const interval = errorRateInterval({ rate, trials: independent, draws, variance: 0 });
  if (rate === 1) return interval;
  // Frames that differ make the waterfall gentler.
  const width = Math.sqrt(
    waterfallVariance(setup.symbols, 1 / errorPower.mean) +
      (frames > 1 ? errorPower.relativeDeviation ** 2 : 0),
  );
  return widenRate(
    interval,
    rate,
    readings,
    (factor) => fastNormalTail(normalTailInverse(rate) + Math.log(factor) / width),
  );
}
