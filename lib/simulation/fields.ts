import { checkCount } from "../numeric/checks.ts";
import { InputError, quote } from "../numeric/errors.ts";
import { steps } from "../numeric/lists.ts";
import type { Scenario } from "./scenario.ts";

/** How a value is typed on the command line or in a scenario file's string. */
export type FieldKind =
  | "number"
  | "numbers"
  | "word"
  | "words"
  | "word-or-number"
  | "text"
  | "switch";

/** A key's kind, the name of its value in `--help`, and what `--help` says of it. */
export type Field = readonly [kind: FieldKind, value: string, help: string];

/** Every scenario key. Its flag is the key in kebab case. */
// deno-fmt-ignore
export const SCENARIO_FIELDS: Record<keyof Scenario, Field> = {
  antennas: ["numbers", "list", "M, the base station's antennas (default: 64)"],
  users: ["numbers", "list", "K, the users (default: 16)"],
  snrDb: ["numbers", "list", "input SNR 1/σ² (default: -40:5:30)"],
  ebN0Db: ["numbers", "list", "Eb/N0, prefix included, in place of the SNR"],
  precoder: ["words", "list", "zf, rzf or tr (default: zf,rzf)"],
  power: ["word", "rule", "equal-sinr or inverse-path-loss (default: equal-sinr)"],
  pathLossDb: ["numbers", "list", "fixed path loss: one value for all, or one per user"],
  pathLossRangeDb: ["numbers", "low,high", "range of path losses drawn per frame (default: 0,20)"],
  scaling: ["word", "kind", "wishart or calibrated (default: wishart on uncorrelated paper and rayleigh, else calibrated)"],
  frameLength: ["number", "n", "N, symbols per frame (default: 2048)"],
  cyclicPrefix: ["number", "n", "samples of prefix (default: taps − 1)"],
  waveform: ["word", "kind", "single-carrier or ofdm (default: single-carrier)"],
  propagation: ["word", "kind", "bins or waveform (default: bins)"],
  modulation: ["word", "name", "qpsk, 16qam, 64qam or 256qam; naming one counts errors (default: qpsk)"],
  papr: ["switch", "", "measure the peak-to-average power ratio"],
  oversampling: ["number", "n", "samples per symbol for the peak search (default: 4)"],
  channel: ["text", "name|file", "paper, rayleigh, tdl-a to tdl-e, or a .npy, .npz, .mat or .csv file (default: paper)"],
  taps: ["number", "n", "L, taps of the exponential profile (default: 130)"],
  rollOff: ["number", "samples", "decay length of the exponential profile (default: 25)"],
  antennaPowerRange: ["numbers", "low,high", "per-antenna power of the paper's channel (default: 0.1,2)"],
  delayProfileDb: ["numbers", "list", "powers of your own delay profile"],
  delays: ["numbers", "list", "their delays in seconds (default: one sample apart)"],
  delaySpread: ["number", "seconds", "RMS delay spread of a TDL model (default: 300e-9)"],
  sampleRate: ["number", "hertz", "sample rate for delays in seconds (default for models: 30.72e6)"],
  correlation: ["number", "r", "antennas i and j have correlation r^|i−j| (default: 0)"],
  angularSpread: ["number", "degrees", "local scattering around each user's angle"],
  angles: ["numbers", "list", "each user's angle in degrees (default: even over ±60)"],
  regularization: ["word-or-number", "rho", "ρ of RZF: noise, robust or a number (default: noise)"],
  uplinkSnrDb: ["number", "db", "SNR of the uplink and its pilots (default: the downlink's)"],
  csiError: ["number", "eps", "error variance of an MMSE channel estimate (default: 0)"],
  pilots: ["word", "estimator", "estimate the channel from real pilots: ls or lmmse"],
  doppler: ["number", "hertz", "largest Doppler shift, for ageing"],
  ageingDelay: ["number", "seconds", "time from the uplink to the downlink"],
  seed: ["number", "n", "seed of every random draw (default: 1)"],
  frames: ["number", "n", "most frames (default: 100; 10000 with a target; no limit with a time budget)"],
  targetIntervalDb: ["number", "db", "stop a point at this width of its 95 % interval"],
  targetErrors: ["number", "n", "stop a point at this many bit errors"],
  timeBudget: ["number", "seconds", "stop the run after this long"],
  workers: ["number", "n", "threads (default: one per core)"],
};

export const SCENARIO_KEYS = Object.keys(SCENARIO_FIELDS) as (keyof Scenario)[];

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const MAX_LIST = 100_000;

/** The value that typed text stands for. Its range is checked where it is used. */
export function parseField(name: string, kind: FieldKind, typed: string): unknown {
  // A minus sign pasted from a paper is not a hyphen.
  const text = typed.trim().replace(/[−–]/g, "-");
  switch (kind) {
    case "number":
      return parseNumber(name, text, "a number");
    case "numbers":
      return parseNumbers(name, text);
    case "words":
      return text.split(",").map((word) => word.trim().toLowerCase());
    case "word-or-number":
      return NUMBER.test(text) ? Number(text) : text.toLowerCase();
    case "switch":
      return /^(true|false)$/i.test(text) ? text.toLowerCase() === "true" : typed;
    case "text":
      return typed;
    case "word":
      return text.toLowerCase();
  }
}

function parseNumber(name: string, text: string, wanted: string): number {
  if (NUMBER.test(text.trim())) return Number(text);
  throw new InputError(`${name} must be ${wanted}, but has ${quote(text)}.`);
}

function parseNumbers(name: string, text: string): number[] {
  const wanted = "numbers, as a,b,c or start:step:stop";
  return text.split(",").reduce((list: number[], item) => {
    const parts = item.split(":").map((part) => parseNumber(name, part, wanted));
    if (parts.length !== 1 && parts.length !== 3) parseNumber(name, item, wanted);
    for (const value of parts.length === 1 ? parts : steps(parts[0], parts[1], parts[2])) {
      list.push(value);
    }
    checkCount(`The length of ${name}`, list.length, 1, MAX_LIST);
    return list;
  }, []);
}
