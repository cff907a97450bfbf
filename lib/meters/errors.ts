// The meter of wrong bits and symbols, before any decoding.
import { ErrorMeter } from "../kernels/error_meter.ts";
import { energyPerBit } from "../link/sources/source.ts";
import { createSource } from "../link/sources/sources.ts";
import { toDb } from "../numeric/decibels.ts";
import { errorRateInterval, type Interval } from "../numeric/intervals.ts";
import type { Moments } from "../numeric/moments.ts";
import { MEAN, type MeanQuantity } from "../numeric/records.ts";
import { fastNormalTail } from "../numeric/special_functions.ts";
import { type Field, readOption } from "../options/fields.ts";
import { type Constellation, constellation } from "../theory/constellation.ts";
import { widenRate } from "./factor_intervals.ts";
import type { Meter, Readings } from "./meter.ts";
import { channelDraws, measuredFrames, unseenRate, unseenShare } from "./unseen_frames.ts";

/** How many errors are wanted. */
export interface BitErrorOptions {
  /** A point stops once it has this many bit errors or, with an `mcs`, block errors. */
  targetErrors?: number;
}

/** Error rates before any decoding, where they are counted, of the users that get power. */
export interface ErrorColumns {
  /** Eb/N0, with the prefix's energy and any code's rate included. */
  ebN0Db: number;
  /** The bit error rate, or its upper bound where there were no errors. */
  ber: number;
  /** The low end of its 95 % interval. */
  berLow: number;
  /** The high end of its 95 % interval. */
  berHigh: number;
  /** True where there were no errors, so that `ber` and `ser` are upper bounds. */
  berIsUpperBound: boolean;
  /** Wrong bits. */
  bitErrors: number;
  /** Bits sent. */
  bits: number;
  /** The symbol error rate, or its upper bound where there were no errors. */
  ser: number;
  /** The low end of its 95 % interval. */
  serLow: number;
  /** The high end of its 95 % interval. */
  serHigh: number;
  /** Wrong symbols. */
  symbolErrors: number;
  /** Symbols sent. */
  symbols: number;
}

export interface ErrorQuantities {
  bitErrors: MeanQuantity;
  symbolErrors: MeanQuantity;
}

const FIELDS: Record<keyof BitErrorOptions, Field> = {
  targetErrors: {
    kind: "number",
    placeholder: "n",
    help: "stop a point at this many bit errors; with an MCS, block errors",
    range: [1, 1e12],
    whole: true,
  },
};

export const ERROR_METER: Meter<ErrorQuantities, BitErrorOptions, Partial<ErrorColumns>> = {
  fields: FIELDS,
  settings(scenario) {
    const { modulation, ebN0Db, targetErrors } = scenario;
    // Beside a code, errors before decoding are counted only on request, and are no target.
    if (scenario.mcs !== undefined) return modulation && { modulation };
    if ((modulation ?? ebN0Db ?? targetErrors) === undefined) return undefined;
    return {
      modulation: modulation ?? "qpsk",
      targetErrors: targetErrors === undefined
        ? undefined
        : readOption(FIELDS, scenario, "targetErrors"),
    };
  },
  needs: { symbols: true },
  quantities: () => ({ bitErrors: MEAN, symbolErrors: MEAN }),

  create({ setup: { users }, framing, source, at }) {
    const meter = new ErrorMeter(framing.fourier.workspace, users);
    return (reception, record) => {
      meter.measure(reception, reception.gain, reception.noiseGain, source.constellations[0]);
      for (let k = 0; k < users; k++) {
        if (reception.gain[k] === 0) continue;
        record[at.bitErrors] += meter.bitErrors(k);
        record[at.symbolErrors] += meter.symbolErrors(k);
      }
    };
  },

  columns: errorColumns,

  target: {
    key: "targetErrors",
    reason: "errors",
    isMet: ({ moments }, target) => moments.bitErrors.total >= target,
  },
};

function errorColumns(readings: Readings<ErrorQuantities>): ErrorColumns {
  const { setup, moments } = readings;
  const grid = constellation(setup.scenario.modulation);
  const { bitsPerSymbol } = grid;
  const symbols = Math.round(measuredFrames(readings) * setup.symbols);
  const bits = symbols * bitsPerSymbol;
  const bitErrors = moments.bitErrors.total;
  const symbolErrors = moments.symbolErrors.total;
  const unseenSer = unseenShare(readings) *
    unseenRate(readings, (sinr) => nearestNeighbourSer(grid, sinr));
  const ser = countedInterval(readings, moments.symbolErrors, symbols, unseenSer);
  // With no errors, nothing says how many bits a wrong symbol would take with it.
  const ber = bitErrors === 0
    ? ser
    : countedInterval(readings, moments.bitErrors, bits, unseenSer / bitsPerSymbol);
  return {
    ebN0Db: ebN0DbOf(readings),
    ber: bitErrors / bits || ber.high,
    berLow: ber.low,
    berHigh: ber.high,
    berIsUpperBound: bitErrors === 0,
    bitErrors,
    bits,
    ser: symbolErrors / symbols || ser.high,
    serLow: ser.low,
    serHigh: ser.high,
    symbolErrors,
    symbols,
  };
}

/** The nearest-neighbour union bound on the symbol error rate, in Gaussian noise. */
function nearestNeighbourSer({ kind, levels, spacing }: Constellation, sinr: number): number {
  const neighbours = kind === "qam" ? 4 * (1 - 1 / levels) : Math.min(2, levels - 1);
  const distance = kind === "qam" ? spacing : 2 * Math.sin(Math.PI / levels);
  return Math.min(1, neighbours * fastNormalTail(distance * Math.sqrt(sinr / 2)));
}

/**
 * The interval of a rate, from each frame's `errors` and the `trials` of all the frames. `unseen` is
 * what the frames that were not drawn may add to the rate.
 */
function countedInterval(
  readings: Readings,
  errors: Moments,
  trials: number,
  unseen: number,
): Interval {
  const rate = errors.total / trials;
  const draws = channelDraws(readings);
  const variance = rateVariance(readings, errors, trials);
  const counted = widenRate(errorRateInterval({ rate, trials, draws, variance }), rate, readings);
  // The more frames have shown errors, the better their own spread tells of the unseen ones.
  const framesWithErrors = rate === 0 ? 0 : rate ** 2 / variance;
  return { low: counted.low, high: Math.max(counted.high, unseen / (1 + framesWithErrors)) };
}

/**
 * The variance of a counted rate. What the frames' counts vary by, beyond the binomial law, is
 * put down to their channels. Another pass over a set's realizations does not lessen that part.
 */
function rateVariance(readings: Readings, errors: Moments, trials: number): number {
  const { frames, setup: { symbols } } = readings;
  const rate = errors.total / trials;
  const ofFrames = (errors.standardError * frames / trials) ** 2;
  if (frames < 2) return ofFrames;
  const excess = Math.max(0, ofFrames - rate * (1 - rate) / trials);
  // One in N of the channels' variance looks binomial, so a frame of one symbol cannot tell.
  const ofChannels = symbols > 1 ? Math.min(ofFrames, excess * symbols / (symbols - 1)) : ofFrames;
  return ofFrames + ofChannels * (frames / channelDraws(readings) - 1);
}

export function ebN0DbOf({ setup: { scenario, symbols }, point }: Readings): number {
  return Number(
    (point.snrDb + toDb(energyPerBit(createSource(scenario, symbols), scenario))).toFixed(12),
  );
}
