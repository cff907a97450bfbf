import type { Setup } from "./setup.ts";

/** What a frame gives once for each point. Their spread across frames gives the intervals. */
export const SCALARS = [
  "errorPower",
  "txPowerRatio",
  "symbolScale",
  "bitErrors",
  "symbolErrors",
  "csiError",
] as const;

export type Scalar = typeof SCALARS[number];

/** Where each part lies in the doubles that one frame gives for one point. */
export interface RecordLayout {
  readonly userErrorPower: number;
  readonly userSymbolScale: number;
  readonly downlinkPaprDb: number;
  readonly uplinkPaprDb: number;
  readonly width: number;
}

export function recordLayout({ ensemble, oversampling }: Setup): RecordLayout {
  const { antennas, users } = ensemble.model, peaks = SCALARS.length + 2 * users;
  return {
    userErrorPower: SCALARS.length,
    userSymbolScale: SCALARS.length + users,
    downlinkPaprDb: peaks,
    uplinkPaprDb: oversampling ? peaks + antennas : peaks,
    width: oversampling ? peaks + antennas + users : peaks,
  };
}
