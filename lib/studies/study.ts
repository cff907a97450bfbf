import type { FigureOptions, SeriesOptions } from "../display/mod.ts";
import {
  type ArraySize,
  scaleFactors,
  type ScaleFactorsOptions,
  type Scenario,
  type SimulationResult,
  toDb,
} from "../mod.ts";
import { distinct, sum } from "../numeric/lists.ts";
import type { Finding } from "./claims.ts";

/** What a study runs with. */
export interface StudyContext {
  readonly size: ArraySize;
  readonly seed: number;
  /** A number of frames or draws, cut down in a quick run. */
  effort(count: number): number;
  /** `simulate` at this size and seed, with its scenario recorded. */
  simulate(scenario: Scenario & { frames: number }): Promise<SimulationResult>;
}

/** A table, and the figure that is drawn from it. */
export interface Sheet {
  /** The name of its files. */
  readonly name: string;
  readonly caption: string;
  readonly rows: readonly object[];
  readonly figure?: FigureOptions;
}

export interface Study {
  readonly title: string;
  run(context: StudyContext): Promise<{ sheets: Sheet[]; findings: Finding[] }>;
}

/** The channel on which theory is exact, in short frames: the SINR depends on neither length. */
export const SHORT_RAYLEIGH = { channel: "rayleigh", taps: 16, frameLength: 128 } as const;

export const SNR_AXIS = { label: "Input SNR 1/σ^{2} (dB)" };
export const GAIN_AXIS = { label: "Gain: output SINR over input SNR (dB)" };
export const SINR_AXIS = { label: "Output SINR (dB)" };

/** The exact SINR, pooled over the users as a simulation pools it. */
export function exactSinrDb(options: ScaleFactorsOptions): number {
  return -toDb(sum(scaleFactors(options).gammaExact.map((sinr) => 1 / sinr)) / options.users);
}

/** For each value of the rows' `curve`, one series in each of the given styles. */
export function curves(
  rows: readonly { curve: string }[],
  x: string,
  ...styles: Pick<SeriesOptions, "y" | "style" | "low" | "high">[]
): SeriesOptions[] {
  return distinct(rows.map((row) => row.curve)).flatMap((label) =>
    styles.map((style) => ({ label, data: rows.filter((row) => row.curve === label), x, ...style }))
  );
}

/** Runs `work` on each item in turn, and joins what it gives. */
export async function gather<T, R>(
  items: readonly T[],
  work: (item: T) => Promise<R[]>,
): Promise<R[]> {
  const results: R[] = [];
  for (const item of items) results.push(...await work(item));
  return results;
}
