// The meter that is always on: the SINR, and the power and bias without which it means little.
import { ErrorMeter } from "../kernels/error_meter.ts";
import { Doubles } from "../kernels/workspace.ts";
import type { Frame } from "../link/frame.ts";
import { knowledgeOf } from "../link/receivers/knowledge.ts";
import { sentShare } from "../link/receivers/reception.ts";
import { toDb } from "../numeric/decibels.ts";
import {
  combineErrors,
  type Interval,
  NORMAL_QUANTILE,
  studentQuantile,
} from "../numeric/intervals.ts";
import { asList, indices } from "../numeric/lists.ts";
import { MEAN, sumsOf } from "../numeric/records.ts";
import { type Field, readOption } from "../options/fields.ts";
import { skewAllowance } from "./factor_intervals.ts";
import {
  type Meter,
  onceEach,
  type Readings,
  realizationsOf,
  type SinrQuantities,
  symbolRate,
} from "./meter.ts";
import { rateQuantities, rateRecorder, sumRate } from "./rate.ts";
import type { SinrOptions } from "./sinr_options.ts";
import { sinrWarnings } from "./sinr_warnings.ts";
import { mayLeaveUsersOut, measuredFramesOfUser, userSinr } from "./user_totals.ts";

/** What every row has. A user that the allocation leaves out counts in no SINR. */
export interface SinrColumns {
  /** 1/mean |ŝ − s|² of the unbiased estimates, pooled over users and frames. */
  sinrDb: number;
  /** The SINR over the input SNR. */
  gainDb: number;
  /** The low end of the gain's 95 % interval; null after a single frame. */
  gainLowDb: number | null;
  /** The high end of that interval. */
  gainHighDb: number | null;
  /** The least SINR in `userRows`. */
  worstUserSinrDb: number;
  /** The measured transmit power, divided by the power budget. */
  txPowerRatio: number;
  /** The mean factor from a symbol to its estimate: 1 when there is no bias. */
  symbolScale: number;
  /** Σ E log₂(1 + SINR_k)·N/(N + prefix) in bit/s/Hz, for SINRs given what each user knows. */
  spectralEfficiency: number;
}

/** What every user's row has. */
export interface SinrUserColumns {
  /** The user's path loss; null where each frame draws its own. */
  pathLossDb: number | null;
  /** 1/mean |ŝ − s|², pooled over frames; −∞ for a user that never gets any power. */
  sinrDb: number;
  /** The SINR over the input SNR. */
  gainDb: number;
  /** The mean factor from a symbol to its estimate. */
  symbolScale: number;
}

const FIELDS: Record<keyof SinrOptions, Field> = {
  targetIntervalDb: {
    kind: "number",
    placeholder: "db",
    help: "stop a point at this width of its 95 % interval",
    range: [1e-6, 100],
  },
};

export const SINR_METER: Meter<SinrQuantities, SinrOptions, SinrColumns, SinrUserColumns> = {
  fields: FIELDS,
  settings: (scenario) =>
    scenario.targetIntervalDb === undefined
      ? {}
      : { targetIntervalDb: readOption(FIELDS, scenario, "targetIntervalDb") },

  quantities(setup) {
    const perUser = sumsOf(setup.users);
    return {
      errorPower: MEAN,
      txPowerRatio: MEAN,
      symbolScale: MEAN,
      userErrorPower: perUser,
      userSymbolScale: perUser,
      ...mayLeaveUsersOut(setup.scenario) && { userFrames: perUser },
      ...knowledgeOf(setup.scenario).hasBinSinrs && { userUnsentShare: perUser },
      userErrorSquares: perUser,
      userScaleSquares: perUser,
      ...rateQuantities(setup),
    };
  },

  create({ setup, framing: { fourier: { workspace }, length }, at }) {
    const meter = new ErrorMeter(workspace, setup.users);
    const energies = new Doubles(workspace, setup.users);
    const measureSymbols = onceEach(({ symbols }: Frame) => void symbols.energies(energies));
    const recordRate = rateRecorder(at);
    return (reception, record) => {
      const { frame, gain, noiseGain, delivery } = reception;
      measureSymbols(frame);
      meter.measure(reception, gain, noiseGain);
      const symbolEnergies = energies.view();
      let served = 0;
      for (let place = 0; place < setup.users; place++) {
        const k = frame.order[place];
        if (gain[k] === 0) continue;
        // A frame weighs as much as the share of its bins that count.
        const share = sentShare(reception, k);
        if (at.userFrames) record[at.userFrames + place] = 1;
        if (at.userUnsentShare) record[at.userUnsentShare + place] = 1 - share;
        if (share === 0) continue;
        served += share;
        const errorPower = meter.errorEnergy(k) / (share * length);
        const scale = meter.correlation(k) / (symbolEnergies[k] - meter.unsentEnergy(k));
        record[at.errorPower] += share * errorPower;
        record[at.symbolScale] += share * scale;
        record[at.userErrorPower + place] = share * errorPower;
        record[at.userSymbolScale + place] = share * scale;
        record[at.userErrorSquares + place] = share * errorPower ** 2;
        record[at.userScaleSquares + place] = share * scale ** 2;
        recordRate(reception, place, errorPower, record);
      }
      record[at.errorPower] /= served;
      record[at.symbolScale] /= served;
      record[at.txPowerRatio] = delivery.powerRatio;
    };
  },

  columns(readings): SinrColumns {
    const { setup, point, frames, moments: { errorPower, txPowerRatio, symbolScale } } = readings;
    const sinrs = indices(setup.users).map((user) => userSinr(readings, user));
    const gainOf = (power: number): number => -toDb(power) - point.snrDb;
    const interval = frames > 1 ? errorPowerInterval(readings) : undefined;
    return {
      sinrDb: -toDb(errorPower.mean),
      gainDb: gainOf(errorPower.mean),
      gainLowDb: interval ? gainOf(interval.high) : null,
      gainHighDb: interval ? gainOf(interval.low) : null,
      worstUserSinrDb: toDb(Math.min(...sinrs.filter((sinr) => sinr > 0))),
      txPowerRatio: txPowerRatio.mean,
      symbolScale: symbolScale.mean,
      spectralEfficiency: sumRate(readings, sinrs) / Math.LN2 * symbolRate(setup),
    };
  },

  userColumns(readings, user): SinrUserColumns {
    const { setup, point, sums } = readings;
    const sinrDb = toDb(userSinr(readings, user));
    const losses = asList(setup.scenario.pathLossDb ?? null);
    return {
      pathLossDb: losses[user % losses.length],
      sinrDb,
      gainDb: sinrDb - point.snrDb,
      symbolScale: sums.userSymbolScale[user] / (measuredFramesOfUser(readings, user) || 1),
    };
  },

  warnings: sinrWarnings,

  target: {
    key: "targetIntervalDb",
    reason: "interval",
    isMet(readings, target) {
      // The interval is never narrower than this, which is far cheaper to compute.
      if (toDb(Math.exp(2 * NORMAL_QUANTILE * logError(readings).error)) > target) return false;
      const { low, high } = errorPowerInterval(readings);
      return toDb(high / low) <= target;
    },
  },
};

/** The standard error of the error power's logarithm: that of the frames and of the factors. */
function logError(
  { setup, frames, moments: { errorPower }, factorError }: Readings,
): { error: number; freedom: number } {
  // Whole rounds of a set meet every realization alike, so their spread is not chance a second time.
  const realizations = realizationsOf(setup);
  const isEven = realizations.areEvenlyMetBy(frames);
  const counted = isEven ? factorError?.betweenRealizations ?? 0 : 0;
  const variance = Math.max(0, errorPower.relativeDeviation ** 2 - counted);
  // The factors' error covers only what the statistics of B show. Behind a receiver that follows
  // the fading, or a short prefix, all but the noise of the symbols may come with the realization.
  const isUncovered = knowledgeOf(setup.scenario).followsFading ||
    setup.scenario.cyclicPrefix < setup.span;
  const draws = isUncovered ? realizations.metBy(frames) : frames;
  const ofSymbols = Math.min(variance, 1 / (setup.users * setup.symbols));
  const ofFrames = {
    variance: ofSymbols / frames + (variance - ofSymbols) / draws,
    freedom: draws - 1,
  };
  return combineErrors(factorError ? [ofFrames, factorError] : [ofFrames]);
}

/** Student's interval, in decibels. */
function errorPowerInterval(readings: Readings): Interval {
  const { error, freedom } = logError(readings), { mean } = readings.moments.errorPower;
  const factor = Math.exp(studentQuantile(freedom) * error);
  return { low: mean / factor, high: mean * factor * Math.exp(skewAllowance(readings)) };
}
