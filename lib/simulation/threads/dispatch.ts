// Hands a task's draws to the threads, and takes their records in order.
import type { Diagnostic } from "../../options/diagnostics.ts";
import type { Setup } from "../experiment.ts";
import type { Shard } from "../results/checkpoint.ts";
import type { Job, JobResult } from "./jobs.ts";
import type { Thread } from "./threads.ts";

const JOB_MILLISECONDS = 100;
const JOB_DOUBLES = 2 ** 18;

/** The threads of a run, at work on one setup. */
export interface ThreadPool {
  readonly setup: Setup;
  readonly threads: readonly Thread[];
  readonly signal: AbortSignal;
}

export interface Dispatch {
  readonly task: string;
  readonly points: readonly number[];
  readonly shared: unknown;
  /** Default: every draw. */
  readonly shard?: Shard;
  /** How many draws were taken before, are taken even past the deadline, and are taken at most. */
  readonly done?: number;
  readonly least: number;
  readonly most: number;
  /** On the clock of `performance.now`. */
  readonly deadline: number;
  /** On the same clock: when even a long draw that has begun is abandoned. */
  readonly end?: number;
  /** Takes a point's next record, and says whether that was its last. */
  add(point: number, record: Float64Array, details: unknown): boolean;
  fail(point: number, message: Diagnostic): void;
  onJob(): Promise<void>;
}

/**
 * Goes on until every point has stopped, and returns those that time or the signal cut short.
 * Records are added, and stopping is decided, one draw at a time in the order of the draws, so
 * neither timing nor threads change a digit.
 */
export async function dispatch(
  { setup, threads, signal }: ThreadPool,
  work: Dispatch,
): Promise<Set<number>> {
  const { task, shared, shard = { index: 0, count: 1 }, least, most, deadline } = work;
  const { width } = setup.tasks[task];
  const active = new Set(work.points);
  const waiting = new Map<number, JobResult & { job: Job }>();
  let added = work.done ?? 0;
  let handedOut = added;

  const addWaiting = (): void => {
    while (waiting.has(added)) {
      const { job, count, records, details, failures } = waiting.get(added)!;
      waiting.delete(added);
      added += count;
      for (let slot = 0; slot < count * job.active.length; slot++) {
        const at = job.active[slot % job.active.length];
        const index = Math.floor(slot / job.active.length);
        if (!active.has(at)) continue;
        const failure = failures.find((one) => one.point === at && one.index === index);
        if (failure) work.fail(at, failure.message);
        const record = records.subarray(slot * width, (slot + 1) * width);
        if (failure || work.add(at, record, details.get(slot))) active.delete(at);
      }
    }
  };

  const feed = async (thread: Thread): Promise<void> => {
    for (let size = 1; active.size > 0 && handedOut < most && !signal.aborted;) {
      const began = performance.now();
      const place = handedOut;
      if (began > deadline && handedOut >= least) return;
      // Jobs shrink toward the end, so that the threads finish together.
      const fair = (most - handedOut) / threads.length;
      const count = Math.ceil(Math.min(size, fair, JOB_DOUBLES / (active.size * width)));
      const first = shard.index + place * shard.count;
      const abandonAt = Date.now() + (work.end ?? Infinity) - began;
      const job = { task, first, step: shard.count, count, active: [...active], shared, abandonAt };
      handedOut += count;
      const result = await thread.run(setup, job);
      if (signal.aborted) return;
      size = Math.min(4 * count, count * JOB_MILLISECONDS / (performance.now() - began));
      waiting.set(place, { ...result, job });
      addWaiting();
      await work.onJob();
      if (result.count < count) return;
    }
  };

  await new Promise((resolve, reject) => {
    signal.addEventListener("abort", resolve);
    Promise.all(threads.map(feed)).then(resolve, reject)
      .finally(() => signal.removeEventListener("abort", resolve));
  });
  return active;
}
