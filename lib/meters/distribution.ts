// The meter of how the users' SINRs and rates are distributed over the frames.
import { ErrorMeter } from "../kernels/error_meter.ts";
import { meanRate } from "../link/receivers/equalizer.ts";
import { knowledgeOf } from "../link/receivers/knowledge.ts";
import { sentShare } from "../link/receivers/reception.ts";
import { fromDb, toDb } from "../numeric/decibels.ts";
import { tabulatedProbabilities } from "../numeric/quantiles.ts";
import { histogramQuantile, type HistogramQuantity } from "../numeric/records.ts";
import { type Field, readOption } from "../options/fields.ts";
import { type Meter, type Readings, symbolRate, warnOfWorst } from "./meter.ts";
import { mismatchLoss } from "./rate.ts";

/** Whether distributions are wanted. */
export interface DistributionOptions {
  /** Gives the quantiles of the users' SINRs and rates over the frames, as `distributionRows`. */
  distribution?: boolean;
}

/** One quantile, over all users and frames. A user that gets no power has −∞ and 0. */
export interface Quantile {
  /** The share of the users' frames that lie under these values. */
  probability: number;
  /** A user's SINR, as measured on the symbols of one frame. */
  sinrDb: number;
  /** Its rate in that frame, in bit/s/Hz. */
  rate: number;
}

export interface DistributionQuantities {
  sinrHistogram: HistogramQuantity;
  rateHistogram: HistogramQuantity;
}

/** Both are counted in decibels over a floor. The first step holds the users without power. */
const SINR = { floorDb: -100, step: 0.1, steps: 2200 };
const RATE = { floorDb: -80, step: 0.04, steps: 2500 };

/** A base station whose rates fall short of what it expects by more than this share gets a warning. */
const MISMATCH_SHARE = 0.02;

const FIELDS: Record<keyof DistributionOptions, Field> = {
  distribution: {
    kind: "switch",
    help: "give the distribution of users' SINRs and rates over frames",
  },
};

export const DISTRIBUTION_METER: Meter<
  DistributionQuantities,
  DistributionOptions,
  unknown,
  unknown,
  { distributionRows: Quantile }
> = {
  fields: FIELDS,
  settings: (scenario) =>
    readOption(FIELDS, scenario, "distribution") ? { distribution: true } : undefined,
  needs: { errorsOnly: true },
  quantities: ({ users: length }) => ({
    sinrHistogram: { kind: "histogram", length, step: SINR.step, steps: SINR.steps },
    rateHistogram: { kind: "histogram", length, step: RATE.step, steps: RATE.steps },
  }),

  create({ setup, framing: { fourier, length }, at }) {
    const meter = new ErrorMeter(fourier.workspace, setup.users);
    const { followsFading } = knowledgeOf(setup.scenario);
    return (reception, record) => {
      meter.measure(reception, reception.gain, reception.noiseGain);
      for (let k = 0; k < setup.users; k++) {
        if (reception.gain[k] === 0 || sentShare(reception, k) === 0) continue;
        const sinr = sentShare(reception, k) * length / meter.errorEnergy(k);
        const nats = followsFading ? meanRate(reception.errorPowers(k)) : Math.log1p(sinr);
        record[at.sinrHistogram + k] = toDb(sinr) - SINR.floorDb;
        record[at.rateHistogram + k] = Math.max(
          0,
          toDb(nats / Math.LN2 * symbolRate(setup)) - RATE.floorDb,
        );
      }
    };
  },

  columns: () => ({}),
  tables: { distributionRows: { rows: quantiles } },

  warnings: (
    points,
  ) => [
    ...warnOfWorst(
      "expected-rates",
      points,
      (readings) =>
        mismatchLoss(readings) / Math.LN2 - MISMATCH_SHARE * (readings.moments.sumRate?.mean ?? 0),
      () => [
        "the rates in the distribution are those that the base station expects from its " +
        "estimate, and are higher than it achieves; read the SINRs instead",
      ],
    ),
    ...warnOfWorst(
      "narrow-distribution",
      points,
      (readings) => 2 * measuringDb(readings) - spreadDb(readings),
      (readings) => [
        `much of the spread of the SINRs is the ${
          measuringDb(readings).toFixed(2)
        } dB of measuring ` +
        `each on ${readings.setup.symbols} symbols, so the true distribution is narrower`,
      ],
    ),
  ],
};

function quantiles({ sums, frames, setup }: Readings<DistributionQuantities>): Quantile[] {
  return tabulatedProbabilities(frames * setup.users).map((
    probability,
  ) => ({
    probability,
    sinrDb: quantileDb(sums.sinrHistogram, probability, SINR),
    rate: fromDb(quantileDb(sums.rateHistogram, probability, RATE)),
  }));
}

function quantileDb(
  histogram: readonly number[],
  share: number,
  { floorDb, step }: typeof SINR,
): number {
  const steps = histogramQuantile(histogram, share);
  return steps <= 1 ? -Infinity : floorDb + step * steps;
}

/** The deviation of the mean of N squared Gaussian errors. */
function measuringDb({ setup }: Readings): number {
  return toDb(Math.E) / Math.sqrt(setup.symbols);
}

/** The deviation of a normal law with the same middle two thirds. */
function spreadDb({ sums }: Readings<DistributionQuantities>): number {
  return (histogramQuantile(sums.sinrHistogram, 0.84) -
    histogramQuantile(sums.sinrHistogram, 0.16)) * SINR.step / 2;
}
