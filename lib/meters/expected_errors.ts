// The meter of the bit error rate with the noise integrated out, which needs no errors to happen.
import { hasOneModulation } from "../link/sources/mcs_options.ts";
import { knowledgeOf } from "../link/receivers/knowledge.ts";
import { positiveMeanInterval, studentQuantile } from "../numeric/intervals.ts";
import { groupBy } from "../numeric/lists.ts";
import { Moments } from "../numeric/moments.ts";
import { MEAN, type MeanQuantity, sumsOf, type SumsQuantity } from "../numeric/records.ts";
import { diagnostic, option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import { type Field, readOption } from "../options/fields.ts";
import { bitErrorExpectation } from "../theory/expected_errors.ts";
import { widenRate } from "./factor_intervals.ts";
import {
  framesForGamma,
  framesForTail,
  lognormalSkewness,
  type Meter,
  namePoints,
  type Readings,
  realizationsOf,
} from "./meter.ts";
import { channelDraws, measuredFrames } from "./unseen_frames.ts";

/** Whether low error rates are wanted. */
export interface ExpectedErrorOptions {
  /** Gives the bit error rate that each frame's noiseless estimates lead one to expect. */
  expectedErrors?: boolean;
}

/** Present with `expectedErrors`. A rate under 1e-300 reads 0. */
export interface ExpectedErrorColumns {
  /** The bit error rate before any decoding, with no variance from the noise. */
  expectedBer: number;
  /** The low end of its 95 % interval. */
  expectedBerLow: number;
  /** The high end of its 95 % interval. */
  expectedBerHigh: number;
}

/** Rates are kept at this scale, at which their squares neither vanish nor overflow. */
const SCALE = 2 ** 470;
/** With fewer symbols carrying the sum, worse ones that were not drawn may outweigh them. */
const LEAST_CARRIERS = 300;
/** From this relative deviation on, the frames' rates are too skewed for a few of them. */
const TELLING_DEVIATION = 0.3;

/**
 * The skewness is cut off at this times √draws. On fading links, more widened the intervals and
 * covered no better.
 */
const MOST_SKEWNESS = 4;

export interface ExpectedQuantities {
  expectedBer: MeanQuantity;
  expectedBerSquares: SumsQuantity;
}

const FIELDS: Record<keyof ExpectedErrorOptions, Field> = {
  expectedErrors: {
    kind: "switch",
    help: "give the bit error rate with the noise integrated out",
  },
};

export const EXPECTED_ERROR_METER: Meter<
  ExpectedQuantities,
  ExpectedErrorOptions,
  Partial<ExpectedErrorColumns>
> = {
  fields: FIELDS,
  settings(scenario) {
    if (!readOption(FIELDS, scenario, "expectedErrors")) return undefined;
    if (scenario.mcs === undefined || hasOneModulation(scenario)) return { expectedErrors: true };
    throw inputError(
      "rival-options",
      option("expectedErrors"),
      " needs one modulation for all the users and frames, which ",
      option("mcs", scenario.mcs),
      " does not give; leave one of them out.",
    );
  },
  needs: { symbols: true, noiseVariances: true },
  quantities: () => ({ expectedBer: MEAN, expectedBerSquares: sumsOf(1) }),

  create({ setup: { users, symbols }, source: { constellations: [constellation] }, at }) {
    const expect = bitErrorExpectation(constellation),
      bits = users * symbols * constellation.bitsPerSymbol;
    return (reception, record) => {
      let total = 0, squares = 0;
      for (let k = 0; k < users; k++) {
        if (reception.gain[k] === 0) continue;
        const received = reception.received.view(k), sent = reception.sent.view(k);
        const gain = reception.gain[k], noise = reception.noiseVariance(k);
        for (let n = 0; n < symbols; n++) {
          const variance = typeof noise === "number" ? noise : noise[n];
          if (variance === 0 && reception.unsentBins?.[k].length) continue;
          // A bin with no gain at all leaves the user to guess.
          const wrong = variance === 0 ? constellation.bitsPerSymbol / 2 : expect(
            gain * received[2 * n],
            gain * received[2 * n + 1],
            sent[2 * n],
            sent[2 * n + 1],
            Math.sqrt(2 / variance),
          );
          total += wrong * SCALE;
          squares += (wrong * SCALE) ** 2;
        }
      }
      record[at.expectedBer] = total / bits;
      record[at.expectedBerSquares] = squares / bits ** 2;
    };
  },

  columns(readings): ExpectedErrorColumns {
    const { count, mean: scaled, squares } = readings.moments.expectedBer, mean = scaled / SCALE;
    // With the noise integrated out, another pass over a set's realizations says little that is new.
    const draws = channelDraws(readings);
    const drawnSquares = squares / scaled / scaled * (draws - 1) / (count - 1);
    const ends = count > 1 && mean > 0 && positiveMeanInterval(new Moments(draws, 1, drawnSquares));
    const own = ends
      ? { low: mean * ends.low, high: mean * ends.high * skewFactor(readings) }
      : { low: 0, high: +(count < 2) };
    const { low, high } = widenRate(own, mean, readings);
    const served = measuredFrames(readings) / (count * readings.setup.users);
    return {
      expectedBer: mean / served,
      expectedBerLow: low / served,
      expectedBerHigh: Math.min(1, high / served),
    };
  },

  warnings(points) {
    const lacksChannels = (readings: Readings<ExpectedQuantities>): boolean =>
      channelDraws(readings) === realizationsOf(readings.setup).independent &&
      hasFewDraws(readings);
    const unseen = points.filter((readings) => hasFewCarriers(readings) || hasFewDraws(readings));
    return groupBy(unseen, lacksChannels).map((alike) =>
      diagnostic(
        "unseen-tail",
        `With ${namePoints(alike)} a few symbols or frames carry most of expectedBer, so the ` +
          "tail of the interference or fading has not been seen, and the true rate may be far higher; " +
          (lacksChannels(alike[0]) ? "bring more realizations." : "run more frames."),
      )
    );
  },
};

/**
 * How much further the true rate may lie above the mean than below it, since a few bad frames hold
 * most errors. It is the Cornish–Fisher term of Student's quantile, with a lognormal law's skewness.
 */
function skewFactor(readings: Readings<ExpectedQuantities>): number {
  const { relativeDeviation: deviation } = readings.moments.expectedBer;
  if (!(deviation > TELLING_DEVIATION)) return 1;
  const draws = channelDraws(readings);
  const skewness = Math.min(lognormalSkewness(deviation), MOST_SKEWNESS * Math.sqrt(draws));
  return Math.exp(deviation / draws * skewness * (2 * studentQuantile(draws - 1) ** 2 + 1) / 6);
}

function hasFewCarriers(
  { setup, frames, moments: { expectedBer, symbolScale }, sums: { expectedBerSquares: [squares] } }:
    Readings<ExpectedQuantities>,
): boolean {
  // Where the sums vanish in a double, only estimates and noise that never vary can be trusted.
  if (squares === 0) {
    return symbolScale.relativeDeviation > 1e-9 || knowledgeOf(setup.scenario).followsFading;
  }
  const carriers = (frames * expectedBer.mean) ** 2 / squares;
  return carriers < Math.min(LEAST_CARRIERS, frames * setup.users * setup.symbols / 4);
}

function hasFewDraws(readings: Readings<ExpectedQuantities>): boolean {
  if (readings.sums.expectedBerSquares[0] === 0) return false;
  // Under a relative deviation of 1, the tail is no heavier than a gamma law's.
  const { relativeDeviation: deviation } = readings.moments.expectedBer;
  const enough = deviation < 1 ? framesForGamma(deviation) : framesForTail(deviation);
  return deviation > TELLING_DEVIATION && channelDraws(readings) < enough;
}
