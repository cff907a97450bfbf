import { Moments } from "../numeric/moments.ts";
import type { PrecoderName } from "../theory/precoders.ts";
import { type RecordLayout, type Scalar, SCALARS } from "./record.ts";
import type { Setup } from "./setup.ts";

/** Peak-to-average ratios are counted in this many steps, the last of which is open above. */
const PAPR_STEPS = 300;
export const PAPR_STEP_DB = 0.1;

/** The sums over frames of one precoder at one SNR. */
export interface PointTotals {
  readonly precoder: PrecoderName;
  readonly snrDb: number;
  /** ε in closed form. */
  readonly csiError: number;
  readonly moments: Readonly<Record<Scalar, Moments>>;
  readonly userErrorPower: number[];
  readonly userSymbolScale: number[];
  /** Histograms; empty where peaks are not measured. */
  readonly downlinkPapr: number[];
  readonly uplinkPapr: number[];
}

/** The totals at one M and K. */
export interface SetupTotals {
  readonly antennas: number;
  readonly users: number;
  readonly taps: number;
  readonly points: readonly PointTotals[];
}

const SUMMED_LISTS = [
  "userErrorPower",
  "userSymbolScale",
  "downlinkPapr",
  "uplinkPapr",
] as const;

export function emptyTotals({ ensemble, points, oversampling }: Setup): SetupTotals {
  const { antennas, users, taps } = ensemble.model;
  const zeros = (count: number): number[] => new Array(count).fill(0);
  return {
    antennas,
    users,
    taps,
    points: points.map(({ precoder, snrDb, csiError }) => ({
      precoder,
      snrDb,
      csiError,
      moments: emptyMoments(),
      userErrorPower: zeros(users),
      userSymbolScale: zeros(users),
      downlinkPapr: zeros(oversampling ? PAPR_STEPS : 0),
      uplinkPapr: zeros(oversampling ? PAPR_STEPS : 0),
    })),
  };
}

function emptyMoments(): Record<Scalar, Moments> {
  return Object.fromEntries(SCALARS.map((name) => [name, new Moments()])) as Record<
    Scalar,
    Moments
  >;
}

export function framesOf(totals: PointTotals): number {
  return totals.moments.errorPower.count;
}

/** A count that was kept as a mean over frames. */
export function countOf({ count, mean }: Moments): number {
  return Math.round(count * mean);
}

/** Adds one frame's record, which starts at `start`. */
export function addRecord(
  totals: PointTotals,
  layout: RecordLayout,
  records: Float64Array,
  start: number,
): void {
  for (let at = 0; at < SCALARS.length; at++) totals.moments[SCALARS[at]].add(records[start + at]);
  for (let k = 0; k < totals.userErrorPower.length; k++) {
    totals.userErrorPower[k] += records[start + layout.userErrorPower + k];
    totals.userSymbolScale[k] += records[start + layout.userSymbolScale + k];
  }
  for (let at = layout.downlinkPaprDb; at < layout.width; at++) {
    const paprDb = records[start + at];
    if (paprDb === -Infinity) continue; // a silent antenna has no ratio
    const histogram = at < layout.uplinkPaprDb ? totals.downlinkPapr : totals.uplinkPapr;
    histogram[Math.max(0, Math.min(PAPR_STEPS - 1, Math.floor(paprDb / PAPR_STEP_DB)))]++;
  }
}

/** The totals of all the parts together. The parts are left as they are. */
export function mergeTotals(parts: readonly PointTotals[]): PointTotals {
  const merged = { ...parts[0], moments: emptyMoments() };
  for (const name of SCALARS) {
    for (const part of parts) merged.moments[name].merge(part.moments[name]);
  }
  for (const name of SUMMED_LISTS) {
    merged[name] = merged[name].map((_, at) =>
      parts.reduce((sum, part) => sum + part[name][at], 0)
    );
  }
  return merged;
}
