import { checkCount, checkKeys } from "../numeric/checks.ts";
import { toDb } from "../numeric/decibels.ts";
import { InputError, quote } from "../numeric/errors.ts";
import { NORMAL_QUANTILE, positiveMeanInterval } from "../numeric/intervals.ts";
import { MAX_FRAMES, type RunDescription } from "./description.ts";
import { countOf, framesOf, type PointTotals, type SetupTotals } from "./totals.ts";

/** A share of a run: the frames whose number leaves `index` when divided by `count`. */
export interface Shard {
  /** From 0 to count − 1. */
  readonly index: number;
  /** How many shards there are. */
  readonly count: number;
}

/** The state of a run, from which it resumes or is merged. */
export interface Checkpoint {
  readonly scenario: RunDescription;
  readonly shard: Shard;
  readonly totals: readonly SetupTotals[];
}

/** Where a run keeps its state. `checkpointFile` in `scmimo/io` makes one. */
export interface CheckpointStore {
  /** What messages call it. */
  readonly name: string;
}

/** What a store can do, which is no part of the public API. */
export interface OpenStore extends CheckpointStore {
  /** Gives undefined if nothing has been saved. */
  load(): Promise<Checkpoint | undefined>;
  /** Replaces what was saved, all or nothing. */
  save(checkpoint: Checkpoint): Promise<void>;
}

export function openStore(store: CheckpointStore): OpenStore {
  if (typeof (store as OpenStore)?.load === "function") return store as OpenStore;
  throw new InputError(
    `A checkpoint must come from checkpointFile of scmimo/io, but is ${quote(store)}.`,
  );
}

/** Why a point stopped. The last three leave it short of what the scenario asks. */
export type StopReason = "frames" | "interval" | "errors" | "time" | "interrupt" | "unfinished";

export function checkShard(shard: Shard, scenario: RunDescription): Shard {
  checkKeys("shard", shard, ["index", "count"]);
  const count = checkCount("The number of shards", shard.count, 1, 100_000);
  if (count > 1 && (scenario.targetErrors ?? scenario.targetIntervalDb) !== undefined) {
    throw new InputError(
      "A shard cannot tell when the whole run meets a target; give frames in place of " +
        "targetErrors and targetIntervalDb.",
    );
  }
  return { index: checkCount("The shard's index", shard.index, 0, count - 1), count };
}

/** How many frames fall to a shard. */
export function shareOfFrames({ scenario, shard }: Checkpoint): number {
  return Math.ceil(((scenario.frames ?? MAX_FRAMES) - shard.index) / shard.count);
}

// With fewer frames, the spread across them is too uncertain to stop on.
const MIN_FRAMES_FOR_TARGET = 20;

/** Why a point needs no more frames, if it does not. It depends on the totals alone. */
export function stopReason(checkpoint: Checkpoint, totals: PointTotals): StopReason | undefined {
  const { targetErrors, targetIntervalDb, realizations = 1 } = checkpoint.scenario;
  const frames = framesOf(totals), { errorPower, bitErrors } = totals.moments;
  if (frames >= MIN_FRAMES_FOR_TARGET && frames % realizations === 0) {
    if (targetErrors !== undefined && countOf(bitErrors) >= targetErrors) return "errors";
    if (targetIntervalDb !== undefined) {
      // The interval is never narrower than this, which is far cheaper to compute.
      const least = toDb(
        Math.exp(2 * NORMAL_QUANTILE * errorPower.standardError / errorPower.mean),
      );
      const interval = least <= targetIntervalDb && positiveMeanInterval(errorPower);
      if (interval && toDb(interval.high / interval.low) <= targetIntervalDb) return "interval";
    }
  }
  return frames >= shareOfFrames(checkpoint) ? "frames" : undefined;
}
