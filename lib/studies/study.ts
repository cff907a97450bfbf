// What a study is, the names of all of them, and what several of them share.
import type { PlotOptions } from "../display/plot/draw_plot.ts";
import type { NetworkResult, NetworkScenario } from "../experiments/network/mod.ts";
import {
  type ArraySize,
  scaleFactors,
  type ScaleFactorsOptions,
  type Scenario,
  type SimulationResult,
  toDb,
} from "../mod.ts";
import { indices, sum } from "../numeric/lists.ts";
import type { Finding, Source } from "./claims.ts";

/** In the order of the report. */
export const STUDY_NAMES = [
  "performance",
  "complexity",
  "scale-factors",
  "eigenvalues",
  "allocation",
  "link",
  "correlation",
  "knowledge",
  "reuse",
  "error-rate",
  "peak-power",
  "back-off",
  "spare-antennas",
  "precision",
  "arrays",
  "coded-link",
  "tdd-cycle",
  "network",
] as const;

/** The names of all their sheets, so that a folder can be checked before any study runs. */
// deno-fmt-ignore
export const SHEET_NAMES: readonly string[] = [
  "ageing", "allocation", "alpha", "assumed-correlation-loss", "assumed-correlation-power",
  "assumed-correlation-range", "back-off", "bearable-path-loss", "beta", "block-error-rate",
  "cdl-ageing", "cdl-lead", "coded-waveforms", "correlation-gain", "correlation-lead",
  "correlation-power",
  "csi-error", "dac-bits", "directions", "directions-by-user", "eigenvalues", "error-rate",
  "fig1", "fig2", "half-a-decibel", "inverse-bits", "inverse-bits-shared-scale", "leakage",
  "network-downlink", "network-uplink", "ofdm-lead", "peak-power", "phase-error", "pilots",
  "precoders", "prefix", "reuse-against-zf", "reuse-loss", "small-arrays", "spare-antennas",
  "spare-antennas-leakage", "throughput", "timings", "uplink-budget", "waveforms",
];

/** The studies: the paper's first, then those past it. */
export type StudyName = typeof STUDY_NAMES[number];

/** What a study runs with. */
export interface StudyContext {
  readonly size: ArraySize;
  readonly seed: number;
  /** A number of frames or draws, cut down in a quick run. */
  effort(count: number): number;
  /** `simulate` at this size and seed, with its scenario recorded. A quick run keeps `leastFrames`. */
  simulate(
    scenario: Scenario & { frames: number },
    leastFrames?: number,
  ): Promise<SimulationResult>;
  /** `simulateNetwork` at this seed, with its scenario recorded. */
  simulateNetwork(scenario: NetworkScenario): Promise<NetworkResult>;
}

/** A table, and the figure that is drawn from it. */
export interface Sheet {
  /** The name of its files. */
  readonly name: string;
  readonly caption: string;
  readonly rows: readonly object[];
  readonly figure?: PlotOptions;
  /** For a table with no figure: the headings of the columns whose names do not explain them. */
  readonly headings?: Readonly<Record<string, string>>;
  readonly source?: Source;
}

/** What a study, or a part of one, shows and claims. */
export interface StudyPart {
  sheets: Sheet[];
  findings: Finding[];
}

export interface Study {
  readonly title: string;
  run(context: StudyContext): Promise<StudyPart>;
}

/** The channel on which theory is exact, in short frames: the SINR depends on neither length. */
export const SHORT_RAYLEIGH = { channel: "rayleigh", taps: 16, frameLength: 128 } as const;

export const SNR_AXIS = { label: "Input SNR 1/σ^{2} (dB)" };
export const GAIN_AXIS = { label: "Gain: output SINR over input SNR (dB)" };
export const SINR_AXIS = { label: "Output SINR (dB)" };

/** A sweep over both waveforms. */
export const WAVEFORMS = { waveform: ["single-carrier", "ofdm"] } as const;

/** A waveform as a legend names it. */
export function waveformName(waveform: unknown): string {
  return waveform === "ofdm" ? "OFDM" : "Single carrier";
}

export function precoderName(precoder: string): string {
  return precoder.toUpperCase();
}

/** The label of a line at a limit of leakage. */
export function limitName(limitDb: number): string {
  return `Limit of ${limitDb} dB`.replace("-", "−");
}

/** The exact SINR, pooled over the users as a simulation pools it. */
export function exactSinrDb(options: ScaleFactorsOptions): number {
  return -toDb(sum(scaleFactors(options).gammaExact.map((sinr) => 1 / sinr)) / options.users);
}

/** Path losses spread evenly from 0 to 20 dB, the paper's range. */
export function nearToFarDb(users: number): number[] {
  return indices(users).map((user) => 20 * user / (users - 1));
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
