import { toDb } from "../numeric/decibels.ts";
import { errorRateInterval, positiveMeanInterval } from "../numeric/intervals.ts";
import { asList, sum } from "../numeric/lists.ts";
import type { Moments } from "../numeric/moments.ts";
import { constellation, energyPerBit, prefixEfficiency } from "../theory/constellation.ts";
import { type Checkpoint, type StopReason, stopReason } from "./checkpoint.ts";
import type { RunDescription } from "./description.ts";
import type {
  ErrorColumns,
  PaprRow,
  PeakColumns,
  PointColumns,
  SimulationResult,
  SimulationRow,
  UserRow,
} from "./result.ts";
import { scaleWarnings } from "./scale_warnings.ts";
import { countOf, framesOf, PAPR_STEP_DB, type PointTotals } from "./totals.ts";

/** Turns totals into tables. `cutShortBy` is the reason given for points that are not finished. */
export function summarize(checkpoint: Checkpoint, cutShortBy: StopReason): SimulationResult {
  const { scenario } = checkpoint;
  const warnings = checkpoint.totals.flatMap((totals) => scaleWarnings(scenario, totals));
  const result: SimulationResult = { scenario, rows: [], userRows: [], paprRows: [], warnings };
  for (const { antennas, users, points } of checkpoint.totals) {
    for (const totals of points.filter((one) => framesOf(one) > 0)) {
      const point = { antennas, users, precoder: totals.precoder, snrDb: totals.snrDb };
      const perUser = userRows(scenario, point, totals);
      const stoppedBy = stopReason(checkpoint, totals) ?? cutShortBy;
      result.rows.push({ ...mainColumns(scenario, point, totals, perUser), stoppedBy });
      result.userRows.push(...perUser);
      result.paprRows.push(...paprRows(point, totals));
    }
  }
  return result;
}

function mainColumns(
  scenario: RunDescription,
  point: PointColumns,
  totals: PointTotals,
  perUser: UserRow[],
): Omit<SimulationRow, "stoppedBy"> {
  const { errorPower, txPowerRatio, symbolScale, csiError } = totals.moments;
  const frames = framesOf(totals), gainOf = (power: number): number => -toDb(power) - point.snrDb;
  const interval = frames > 1 ? positiveMeanInterval(errorPower) : undefined;
  const rates = totals.userErrorPower.map((power) => Math.log1p(frames / power) / Math.LN2);
  return {
    ...point,
    frames,
    sinrDb: -toDb(errorPower.mean),
    gainDb: gainOf(errorPower.mean),
    gainLowDb: interval ? gainOf(interval.high) : null,
    gainHighDb: interval ? gainOf(interval.low) : null,
    worstUserSinrDb: Math.min(...perUser.map((user) => user.sinrDb)),
    txPowerRatio: txPowerRatio.mean,
    symbolScale: symbolScale.mean,
    spectralEfficiency: sum(rates) * prefixEfficiency(scenario.frameLength, scenario.cyclicPrefix),
    ...((scenario.csiError ?? scenario.pilots) !== undefined &&
      { csiError: totals.csiError, measuredCsiError: csiError.mean }),
    ...(scenario.modulation && errorColumns(scenario, point, totals)),
    ...(scenario.papr && peakColumns(totals)),
  };
}

function userRows(scenario: RunDescription, point: PointColumns, totals: PointTotals): UserRow[] {
  const frames = framesOf(totals), losses = asList(scenario.pathLossDb ?? null);
  return totals.userErrorPower.map((power, user) => ({
    ...point,
    user,
    pathLossDb: losses[user % losses.length],
    sinrDb: toDb(frames / power),
    gainDb: toDb(frames / power) - point.snrDb,
    symbolScale: totals.userSymbolScale[user] / frames,
  }));
}

function errorColumns(
  { modulation, frameLength, cyclicPrefix }: RunDescription,
  point: PointColumns,
  totals: PointTotals,
): ErrorColumns {
  const grid = constellation(modulation), perFrame = point.users * frameLength;
  const symbols = perFrame * framesOf(totals), bits = symbols * grid.bitsPerSymbol;
  const bitErrors = countOf(totals.moments.bitErrors);
  const symbolErrors = countOf(totals.moments.symbolErrors);
  // With no errors to show how they cluster, a SINR that varies makes each frame a single trial.
  const trials = symbolErrors === 0 && sinrVaries(totals.moments.errorPower, perFrame)
    ? 1
    : perFrame;
  const ser = errorRateInterval(totals.moments.symbolErrors, trials);
  // With no errors, nothing says how many bits a wrong symbol would take with it.
  const ber = bitErrors === 0
    ? ser
    : errorRateInterval(totals.moments.bitErrors, perFrame * grid.bitsPerSymbol);
  const ebN0Db = point.snrDb + toDb(energyPerBit(grid, frameLength, cyclicPrefix));
  return {
    ebN0Db: Number(ebN0Db.toFixed(12)),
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

/** Whether frames' error powers scatter by over 5 %, and by twice what noise alone would give. */
function sinrVaries({ count, scatter }: Moments, symbols: number): boolean {
  return count > 1 && scatter > Math.max(0.05, 2 / Math.sqrt(symbols));
}

function peakColumns({ downlinkPapr, uplinkPapr }: PointTotals): PeakColumns {
  return {
    downlinkPaprDb: quantileDb(downlinkPapr, 0.5),
    downlinkPapr99Db: quantileDb(downlinkPapr, 0.99),
    uplinkPaprDb: quantileDb(uplinkPapr, 0.5),
    uplinkPapr99Db: quantileDb(uplinkPapr, 0.99),
  };
}

function quantileDb(histogram: number[], share: number): number {
  let left = share * sum(histogram), step = 0;
  while (left > histogram[step]) left -= histogram[step++];
  return left && (step + left / histogram[step]) * PAPR_STEP_DB;
}

function paprRows(point: PointColumns, totals: PointTotals): PaprRow[] {
  return (["downlink", "uplink"] as const).flatMap((link) => {
    const histogram = totals[`${link}Papr`], total = sum(histogram);
    return histogram.map((_, step) => ({
      ...point,
      link,
      paprDb: Number((step * PAPR_STEP_DB).toFixed(6)),
      probability: sum(histogram.slice(step)) / total,
    })).filter((row) => row.probability > 0);
  });
}
