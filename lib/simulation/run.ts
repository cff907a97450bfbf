import { indices, sum } from "../numeric/lists.ts";
import {
  type Checkpoint,
  type CheckpointStore,
  type OpenStore,
  type Shard,
  shareOfFrames,
} from "./checkpoint.ts";
import { dispatchFrames, unfinishedPoints } from "./dispatch.ts";
import type { Setup } from "./setup.ts";
import { findStatistics } from "./statistics.ts";
import { OwnThread, type Thread, WorkerThread } from "./threads.ts";
import { framesOf } from "./totals.ts";

/** How far a run has come. It is complete when `done` reaches `total`. */
export interface Progress {
  /** Frames so far or, where a time budget is the nearer limit, seconds. */
  done: number;
  /** The most that there will be. */
  total: number;
}

/** How a run is watched, stopped and kept. None of it changes a frame's result. */
export interface RunOptions {
  /** Ends the run early. It then gives what it has, in rows stopped by `"interrupt"`. */
  signal?: AbortSignal;
  /** Called as frames come in. */
  onProgress?: (progress: Progress) => void;
  /** Called with each of the result's warnings as it arises. Default: `console.warn`. */
  onWarning?: (warning: string) => void;
  /** Where to save as the run goes, and to resume from. */
  checkpoint?: CheckpointStore;
  /** Runs only this share of the frames, for `merge`. */
  shard?: Shard;
}

const SAVE_MILLISECONDS = 1000;

interface Run extends Pick<RunOptions, "signal" | "onProgress"> {
  readonly setups: readonly Setup[];
  readonly state: Checkpoint;
  /** 0 for the caller's own thread. */
  readonly workers: number;
  readonly store?: OpenStore;
  readonly timeBudget?: number;
  warn(warning: string): void;
}

/** Runs the setups in turn, adding to `state` and saving it as they go. */
export async function runSetups(run: Run): Promise<void> {
  const { setups, state, workers, store, timeBudget = Infinity, signal: outer, onProgress } = run;
  const began = performance.now(), end = began + 1000 * timeBudget;
  // A failure in one thread must stop the others too.
  const ended = new AbortController();
  const signal = AbortSignal.any(outer ? [outer, ended.signal] : [ended.signal]);
  let savedAt = began, saving = store?.save(state);
  const onFrames = async (): Promise<void> => {
    onProgress?.(progressOf(state, (performance.now() - began) / 1000, timeBudget));
    if (store === undefined || performance.now() - savedAt < SAVE_MILLISECONDS) return;
    savedAt = Infinity;
    await (saving = store.save(state));
    savedAt = performance.now();
  };
  await saving;
  await onFrames();

  const pending = indices(setups.length).filter((at) =>
    unfinishedPoints(state, state.totals[at]).length
  );
  const threads: Thread[] = workers > 0 && pending.length > 0
    ? indices(workers).map(() => new WorkerThread())
    : [new OwnThread()];
  try {
    for (const [place, at] of pending.entries()) {
      const deadline = performance.now() + (end - performance.now()) / (pending.length - place);
      const setup = setups[at], totals = state.totals[at];
      const statistics = signal.aborted ? undefined : await findStatistics(setup, run.warn, signal);
      if (statistics === undefined) break;
      await dispatchFrames({
        setup,
        statistics,
        checkpoint: state,
        totals,
        threads,
        deadline,
        signal,
        onFrames,
      });
    }
  } finally {
    ended.abort();
    for (const thread of threads) thread.close();
    await saving;
    await store?.save(state);
  }
  const { total } = progressOf(state, (performance.now() - began) / 1000, timeBudget);
  if (!outer?.aborted) onProgress?.({ done: total, total });
}

function progressOf(state: Checkpoint, seconds: number, timeBudget: number): Progress {
  const share = shareOfFrames(state), total = share * state.totals.length;
  const done = sum(state.totals.map((totals) => {
    const [at] = unfinishedPoints(state, totals);
    return at === undefined ? share : framesOf(totals.points[at]);
  }));
  // Show whichever limit will be reached first.
  if (done === total || !(seconds / timeBudget > done / total)) return { done, total };
  const budget = Math.ceil(timeBudget);
  return { done: seconds >= timeBudget ? budget : Math.floor(seconds), total: budget };
}
