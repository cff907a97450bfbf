// The meter that is always on: the SINR, and the power and bias without which it means little.
import { ErrorMeter } from "../kernels/error_meter.ts";
import { Doubles } from "../kernels/workspace.ts";
import type { Frame } from "../link/frame.ts";
import { knowledgeOf } from "../link/receivers/knowledge.ts";
import { sentShare } from "../link/receivers/reception.ts";
import { toDb } from "../numeric/decibels.ts";
import { NORMAL_QUANTILE } from "../numeric/intervals.ts";
import { asList, indices } from "../numeric/lists.ts";
import { onceEach } from "../numeric/once.ts";
import { MEAN, sumsOf } from "../numeric/records.ts";
import { type Field, readOption } from "../options/fields.ts";
import { asOneUser, errorRange, logError } from "./error_intervals.ts";
import { type Meter, type SetupFacts, type SinrQuantities, symbolRate } from "./meter.ts";
import { rateQuantities, rateRecorder, steadyRate, sumRate, totalRate } from "./rate.ts";
import { sumRateInterval, userRateInterval } from "./rate_intervals.ts";
import type { SinrOptions } from "./sinr_options.ts";
import { sinrWarnings } from "./sinr_warnings.ts";
import { mayLeaveUsersOut, measuredFramesOfUser, userErrors, userSinr } from "./user_totals.ts";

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
  /** The low end of its 95 % interval; null after a single frame. */
  spectralEfficiencyLow: number | null;
  /** The high end of that interval. */
  spectralEfficiencyHigh: number | null;
}

/** What every user's row has. */
export interface SinrUserColumns {
  /** The user's path loss; null where each frame draws its own. */
  pathLossDb: number | null;
  /** 1/mean |ŝ − s|², pooled over frames; −∞ for a user that never gets any power. */
  sinrDb: number;
  /** The SINR over the input SNR. */
  gainDb: number;
  /** The low end of the gain's 95 % interval; null with power in fewer than two frames. */
  gainLowDb: number | null;
  /** The high end of that interval. */
  gainHighDb: number | null;
  /** The mean factor from a symbol to its estimate. */
  symbolScale: number;
  /** The user's part of `spectralEfficiency`, in bit/s/Hz. A checkpoint of version 3 or earlier may leave it null. */
  rate: number | null;
  /** The low end of its 95 % interval; null where there are too few frames for one. */
  rateLow: number | null;
  /** The high end of that interval. */
  rateHigh: number | null;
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
  needs: { errorsOnly: true },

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
      const errorPowers = new Map<number, number>();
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
        errorPowers.set(place, errorPower);
      }
      recordRate(reception, errorPowers, record);
      record[at.errorPower] /= served;
      record[at.symbolScale] /= served;
      record[at.txPowerRatio] = delivery.powerRatio;
    };
  },

  columns(readings): SinrColumns {
    const { setup, point, moments: { errorPower, txPowerRatio, symbolScale } } = readings;
    const sinrs = indices(setup.users).map((user) => userSinr(readings, user));
    const gainOf = (power: number): number => -toDb(power) - point.snrDb;
    const range = errorRange(readings, errorPower);
    const rateInterval = sumRateInterval(readings);

    return {
      sinrDb: -toDb(errorPower.mean),
      gainDb: gainOf(errorPower.mean),
      gainLowDb: range ? gainOf(errorPower.mean * range.high) : null,
      gainHighDb: range ? gainOf(errorPower.mean * range.low) : null,
      worstUserSinrDb: toDb(Math.min(...sinrs.filter((sinr) => sinr > 0))),
      txPowerRatio: txPowerRatio.mean,
      symbolScale: symbolScale.mean,
      spectralEfficiency: inBits(setup, sumRate(readings)),
      spectralEfficiencyLow: rateInterval ? inBits(setup, rateInterval.low) : null,
      spectralEfficiencyHigh: rateInterval ? inBits(setup, rateInterval.high) : null,
    };
  },

  userColumns(readings, user): SinrUserColumns {
    const { setup, point, moments, sums, predatesVersion4 } = readings;
    const sinrDb = toDb(userSinr(readings, user));
    const losses = asList(setup.scenario.pathLossDb ?? null);
    const gainDb = sinrDb - point.snrDb;
    const range = errorRange(asOneUser(readings), userErrors(readings, user), 1);
    const rate = steadyRate(readings, user);
    const rateInterval = userRateInterval(readings, user);
    return {
      pathLossDb: losses[user % losses.length],
      sinrDb,
      gainDb,
      gainLowDb: range ? gainDb - toDb(range.high) : null,
      gainHighDb: range ? gainDb - toDb(range.low) : null,
      symbolScale: sums.userSymbolScale[user] / (measuredFramesOfUser(readings, user) || 1),
      rate: moments.sumRate && predatesVersion4 ? null : inBits(setup, totalRate([rate])),
      rateLow: rateInterval ? inBits(setup, rateInterval.low) : null,
      rateHigh: rateInterval ? inBits(setup, rateInterval.high) : null,
    };
  },

  warnings: sinrWarnings,

  target: {
    key: "targetIntervalDb",
    reason: "interval",
    isMet(readings, target) {
      const { errorPower } = readings.moments;
      // The interval is never narrower than this, which is far cheaper to compute.
      if (toDb(Math.exp(2 * NORMAL_QUANTILE * logError(readings, errorPower).error)) > target) {
        return false;
      }
      const { low, high } = errorRange(readings, errorPower)!;
      return toDb(high / low) <= target;
    },
  },
};

/** From nats for each symbol to bit/s/Hz. */
function inBits(setup: SetupFacts, nats: number): number {
  return nats / Math.LN2 * symbolRate(setup);
}
