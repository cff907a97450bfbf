// The meter of a coded link: each user decodes its transport block, and lost blocks are counted.
import { BlockCode } from "../coding/block_code.ts";
import {
  Decoder,
  DECODER_FIELDS,
  type DecoderOptions,
  readDecoderOptions,
} from "../coding/decoder.ts";
import { Labels } from "../coding/labels.ts";
import { MCS_FIELDS } from "../coding/mcs.ts";
import { CodingWorkspace } from "../coding/workspace.ts";
import { ErrorMeter } from "../kernels/error_meter.ts";
import { Rows } from "../kernels/rows.ts";
import { knowledgeOf } from "../link/receivers/knowledge.ts";
import { binErrorVariances, writeEstimates } from "../link/receivers/reception.ts";
import { formatOf } from "../link/sources/coded.ts";
import { fromDb } from "../numeric/decibels.ts";
import { errorRateInterval, type Interval } from "../numeric/intervals.ts";
import { onceEach } from "../numeric/once.ts";
import { MEAN, type MeanQuantity, sumsOf, type SumsQuantity } from "../numeric/records.ts";
import { fastNormalTail, normalTailInverse } from "../numeric/special_functions.ts";
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import { type Field, readOption } from "../options/fields.ts";
import { type BitErrorOptions, ebN0DbOf } from "./errors.ts";
import { widenRate } from "./factor_intervals.ts";
import { type Meter, type Readings, symbolRate } from "./meter.ts";
import {
  channelDraws,
  fadingVariance,
  independentTrials,
  servedFrames,
  unseenRate,
  userFadingVariance,
} from "./unseen_frames.ts";
import { framesOfUser, mayLeaveUsersOut } from "./user_totals.ts";

/** How blocks are decoded, and how many errors are wanted. They need an `mcs`. */
export interface BlockOptions extends DecoderOptions {
  /** A point stops once it has lost this many blocks. Default: `targetErrors`. */
  targetBlockErrors?: number;
}

/** Block errors, present with an `mcs`. A user that gets no power is sent no block. */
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
}

/** The same for all users together. */
export interface BlockColumns extends BlockUserColumns {
  /** The size of a transport block. */
  payloadBits: number;
}

/** The codes' waterfalls lie within this of Shannon's limit. */
const SHANNON_GAP_DB = 3;

const FIELDS: Record<keyof BlockOptions, Field> = {
  ...DECODER_FIELDS,
  targetBlockErrors: {
    kind: "number",
    placeholder: "n",
    help: "stop a point at this many block errors",
    range: [1, 1e12],
    whole: true,
  },
};

export interface BlockQuantities {
  blockErrors: MeanQuantity;
  userBlockErrors: SumsQuantity;
  /** Where a user may get no power. Frames from a checkpoint of version 3 or earlier lack it. */
  sentBlocks?: MeanQuantity;
}

export const BLOCK_METER: Meter<
  BlockQuantities,
  BlockOptions & BitErrorOptions,
  Partial<BlockColumns>,
  Partial<BlockUserColumns>
> = {
  fields: FIELDS,
  settings(scenario) {
    const { mcs, targetErrors, targetBlockErrors = targetErrors } = scenario;
    if (mcs === undefined) {
      // A sweep may leave the MCS unset in some of its combinations.
      if ("mcs" in scenario) return undefined;
      const idle = Object.entries(scenario).find(([key, value]) =>
        (key in FIELDS || key in MCS_FIELDS) && value !== undefined
      );
      if (idle) {
        throw inputError(
          "missing-option",
          option(idle[0]),
          " is for a coded link; give an ",
          option("mcs"),
          " too.",
        );
      }
      return undefined;
    }
    return {
      mcs,
      mcsTable: readOption(MCS_FIELDS, scenario, "mcsTable"),
      ...readDecoderOptions(scenario),
      targetBlockErrors: targetBlockErrors === undefined
        ? undefined
        : readOption(FIELDS, { targetBlockErrors }, "targetBlockErrors"),
    };
  },
  needs: { symbols: true },
  quantities: ({ scenario, users }) => ({
    blockErrors: MEAN,
    userBlockErrors: sumsOf(users),
    ...mayLeaveUsersOut(scenario) && { sentBlocks: MEAN },
  }),

  create({ setup: { scenario, users, symbols }, framing: { fourier: { workspace } }, at }) {
    const code = new BlockCode(formatOf(scenario, symbols)), { modulation } = code.format;
    const decoder = new Decoder(new CodingWorkspace(), code, readDecoderOptions(scenario));
    // The reference decoder gets exact LLRs. For QPSK, max-log is exact.
    const exact = scenario.decoder === "sum-product" && modulation !== "qpsk" &&
      new Labels(modulation, "nr");
    const estimates = Rows.padded(workspace, users, symbols),
      meter = new ErrorMeter(workspace, users);
    const variances = new Float64Array(symbols);
    const variesByBin = knowledgeOf(scenario).hasBinSinrs;
    const blocksOf = onceEach((payload: readonly Uint8Array[]) =>
      payload.map((bits) => code.segment(bits))
    );
    return (reception, record) => {
      const { frame, gain, noiseGain } = reception, blocks = blocksOf(frame.payload!);
      writeEstimates(reception, estimates);
      meter.measure(reception, gain, noiseGain);
      frame.order.forEach((k, place) => {
        if (gain[k] === 0) return;
        if (at.sentBlocks !== undefined) record[at.sentBlocks]++;
        // A user knows the power of its noise and interference in this frame, whatever caused them.
        const estimate = estimates.view(k);
        if (variesByBin) variances.set(binErrorVariances(reception, k));
        else variances.fill(meter.errorEnergy(k) / symbols);
        if (exact) decoder.loadLlrs(exact.llrs(estimate, variances, "exact"));
        else decoder.loadSymbols(estimate, variances);
        if (decoder.recovers(blocks[k])) return;
        record[at.blockErrors]++;
        record[at.userBlockErrors + place] = 1;
      });
    };
  },

  columns(readings): BlockColumns & { ebN0Db: number } {
    const { setup, moments: { blockErrors: { total } } } = readings,
      blocks = servedFrames(readings);
    return {
      ebN0Db: ebN0DbOf(readings),
      payloadBits: formatOf(setup.scenario, setup.symbols).payloadBits,
      ...blockColumns(
        readings,
        total,
        blocks,
        independentBlocks(readings, blocks),
        blocksPerFrame(readings),
      ),
    };
  },

  // A user's blocks are all in different frames.
  userColumns(readings, user): BlockUserColumns {
    const blocks = framesOfUser(readings, user);
    const independent = blocks / passInflation(readings, [user]);
    const errors = readings.sums.userBlockErrors[user];
    return blockColumns(readings, errors, blocks, independent, blocksPerFrame(readings, user));
  },

  target: {
    key: "targetBlockErrors",
    reason: "errors",
    isMet: ({ moments }, target) => moments.blockErrors.total >= target,
  },
};

function blockColumns(
  readings: Readings,
  blockErrors: number,
  blocks: number,
  independent: number,
  perFrame: Interval,
): BlockUserColumns {
  const { setup, frames } = readings, rate = blockErrors / blocks;
  const { low, high } = blocks === 0
    ? { low: 0, high: 1 }
    : rateInterval(readings, rate, independent);
  const { payloadBits } = formatOf(setup.scenario, setup.symbols);
  const blockRate = payloadBits / setup.symbols * symbolRate(setup);
  const sent = blocks / frames;
  const right = (blocks - blockErrors) / frames;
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
    throughputLow: Math.max(0, right - below) * blockRate,
    throughputHigh: Math.min(perFrame.high, right + above) * blockRate,
  };
}

/** The interval of the mean number of blocks that a frame sends, to one `user` or else to all. */
function blocksPerFrame(readings: Readings<BlockQuantities>, user?: number): Interval {
  const { setup: { scenario, users }, frames, moments: { sentBlocks } } = readings;
  const most = user === undefined ? users : 1;
  const blocks = user === undefined ? servedFrames(readings) : framesOfUser(readings, user);
  const isSteady = scenario.scaling !== "frame" && scenario.pathLossDb !== undefined;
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

/** How many independent blocks would say as much as these. The frames' SINRs suggest how many fail together. */
function independentBlocks(readings: Readings<BlockQuantities>, blocks: number): number {
  const { frames, moments: { blockErrors: { total, squares } } } = readings;
  const cluster = 1 +
    (blocks / frames - 1) * failureCorrelation(readings, fadingVariance(readings));
  const errors = { rate: total / blocks, trials: blocks, squares };
  return independentTrials(readings, errors, cluster) / passInflation(readings);
}

/** How many of a user's blocks say as much as one, since they met the same realization of a set. */
function passInflation(readings: Readings, users?: readonly number[]): number {
  const passes = readings.frames / channelDraws(readings);
  if (passes === 1) return 1;
  return 1 + (passes - 1) * failureCorrelation(readings, userFadingVariance(readings), users);
}

/**
 * How far blocks that share a fade of this variance fail together, from 0 to 1. They do so where the
 * fades are wider than the code's waterfall, and the unseen ones are deep enough to reach it.
 */
function failureCorrelation(
  readings: Readings,
  variance: number,
  users?: readonly number[],
): number {
  const { scenario, symbols } = readings.setup;
  const bitsPerSymbol = formatOf(scenario, symbols).payloadBits / symbols;
  const threshold = (2 ** bitsPerSymbol - 1) * fromDb(SHANNON_GAP_DB);
  const width = Math.sqrt(waterfallVariance(symbols, threshold));
  const rateAt = (sinr: number): number => fastNormalTail(Math.log(sinr / threshold) / width);
  return unseenRate(readings, rateAt, users) / (1 + 1 / (symbols * variance));
}

/** The best code of N symbols fails as Q(log SINR/width), in the normal approximation: width². */
function waterfallVariance(symbols: number, sinr: number): number {
  return (1 + 2 / sinr) / symbols;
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
