// The options that every experiment's run has.
import type { Field } from "../options/fields.ts";
import { type ParameterValues, SET_FIELD } from "../options/parameters.ts";
import type { CheckpointStore, Shard } from "./results/checkpoint.ts";
import { FAILURE_KEYS, type FailureOptions } from "./results/failures.ts";
import type { WarningOptions } from "./results/warnings.ts";

/** How far a run has come. It is complete when `done` reaches `total`. */
export interface Progress {
  /** Frames so far or, where a time budget is the nearer limit, seconds. */
  done: number;
  /** The most that there will be. */
  total: number;
  /** What the two count, such as `"frames"` or `"seconds"`. */
  unit?: string;
  /** What is going on while `done` stands still, such as `"calibrating, 64 draws"`. */
  note?: string;
}

/** How a run is watched, stopped and kept. None of it changes a frame's result. */
export interface RunControls<Result> extends FailureOptions, WarningOptions {
  /** Ends the run early. It then gives what it has, in rows stopped by `"interrupt"`. */
  signal?: AbortSignal;
  /** Called as frames come in. */
  onProgress?: (progress: Progress) => void;
  /** Called with the rows so far, after the first frame and then a few times a second. */
  onResult?: (result: Result) => void;
  /** Where to save as the run goes, and to resume from. */
  checkpoint?: CheckpointStore;
  /** Runs only this share of the frames, for `merge`. */
  shard?: Shard;
}

export const CONTROL_KEYS: readonly (keyof RunControls<unknown>)[] = [
  "signal",
  "onProgress",
  "onResult",
  "onWarning",
  "onDiagnostic",
  ...FAILURE_KEYS,
  "checkpoint",
  "shard",
];

/** The keys of a scenario that are about the run. */
export interface RunSettings {
  /** Values for the parameters that your own modules and functions declare. */
  set?: ParameterValues;
  /** Default: 1. */
  seed?: number;
  /** The run stops after this many seconds, planning and calibration included. */
  timeBudget?: number;
  /** How many threads run frames. It changes no digit of the result. Default: one per core. */
  workers?: number;
}

export const RUN_FIELDS: Record<keyof RunSettings | "sweep", Field> = {
  sweep: {
    kind: "assignments",
    placeholder: "key=list",
    help: "run each of a key's values, and give it a column; repeatable",
  },
  set: SET_FIELD,
  seed: {
    kind: "number",
    placeholder: "n",
    help: "seed of every random draw",
    default: 1,
    range: [0, Number.MAX_SAFE_INTEGER],
    whole: true,
  },
  timeBudget: {
    kind: "number",
    placeholder: "seconds",
    help: "stop the run after this long",
    range: [0, 1e9],
    unit: "s",
  },
  workers: {
    kind: "number",
    placeholder: "n",
    help: "threads (default: one per core)",
    range: [1, 1024],
    whole: true,
  },
};
