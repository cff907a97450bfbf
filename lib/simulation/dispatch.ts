import { indices } from "../numeric/lists.ts";
import type { LinkStatistics } from "../theory/allocation.ts";
import { type Checkpoint, shareOfFrames, stopReason } from "./checkpoint.ts";
import type { Job } from "./frame_runner.ts";
import { recordLayout } from "./record.ts";
import type { Setup } from "./setup.ts";
import type { Thread } from "./threads.ts";
import { addRecord, framesOf, type SetupTotals } from "./totals.ts";

const JOB_MILLISECONDS = 100;
const JOB_DOUBLES = 2 ** 18;
/** Even past the deadline a point gets the two frames that an interval needs. */
const MIN_FRAMES = 2;

export interface Dispatch {
  readonly setup: Setup;
  readonly statistics: readonly LinkStatistics[];
  readonly checkpoint: Checkpoint;
  /** The setup's part of the checkpoint, which is added to. */
  readonly totals: SetupTotals;
  readonly threads: readonly Thread[];
  /** On the clock of `performance.now`. */
  readonly deadline: number;
  readonly signal: AbortSignal;
  onFrames(): Promise<void>;
}

/** The points that need more frames. */
export function unfinishedPoints(checkpoint: Checkpoint, { points }: SetupTotals): number[] {
  return indices(points.length).filter((at) => !stopReason(checkpoint, points[at]));
}

/**
 * Hands frames to the threads until every point has stopped. Records are added, and stopping is
 * decided, one frame at a time in frame order, so neither timing nor threads change a digit.
 */
export async function dispatchFrames(dispatch: Dispatch): Promise<void> {
  const { setup, statistics, checkpoint, totals: { points }, threads, deadline, signal } = dispatch;
  const layout = recordLayout(setup), { shard } = checkpoint, share = shareOfFrames(checkpoint);
  const active = new Set(unfinishedPoints(checkpoint, dispatch.totals));
  const waiting = new Map<number, { job: Job; records: Float64Array }>();
  let added = framesOf(points[[...active][0]]), handedOut = added;

  const addWaiting = (): void => {
    for (let next; (next = waiting.get(added)); added += next.job.count) {
      waiting.delete(added);
      const { job, records } = next;
      for (let slot = 0; slot < job.count * job.active.length; slot++) {
        const at = job.active[slot % job.active.length];
        if (!active.has(at)) continue;
        addRecord(points[at], layout, records, slot * layout.width);
        if (stopReason(checkpoint, points[at])) active.delete(at);
      }
    }
  };

  const feed = async (thread: Thread): Promise<void> => {
    for (let size = 1; active.size > 0 && handedOut < share && !signal.aborted;) {
      const began = performance.now(), place = handedOut;
      if (began > deadline && handedOut >= MIN_FRAMES) return;
      // Jobs shrink toward the end, so that the threads finish together.
      const fair = (share - handedOut) / threads.length;
      const count = Math.ceil(Math.min(size, fair, JOB_DOUBLES / (active.size * layout.width)));
      const first = shard.index + place * shard.count;
      const job = { first, step: shard.count, count, active: [...active], statistics };
      handedOut += count;
      const records = await thread.run(setup, job);
      if (signal.aborted) return;
      size = Math.min(4 * count, count * JOB_MILLISECONDS / (performance.now() - began));
      waiting.set(place, { job, records });
      addWaiting();
      await dispatch.onFrames();
    }
  };

  const aborted = Promise.withResolvers<void>(), onAbort = (): void => aborted.resolve();
  signal.addEventListener("abort", onAbort);
  await Promise.race([Promise.all(threads.map(feed)), aborted.promise])
    .finally(() => signal.removeEventListener("abort", onAbort));
}
