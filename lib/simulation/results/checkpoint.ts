// The state of a run: its shard, its totals, and when each point has had enough draws.
import { indices } from "../../numeric/lists.ts";
import { checkCount, checkKeys } from "../../options/checks.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError, quote } from "../../options/errors.ts";
import type {
  Experiment,
  Facts,
  Options,
  PointTotals,
  SetupTotals,
  StopReason,
} from "../experiment.ts";

export const MOST_DRAWS = 1e12;

/** A share of a run: the frames whose number leaves `index` when divided by `count`. */
export interface Shard {
  /** From 0 to count − 1. */
  readonly index: number;
  /** How many shards there are. */
  readonly count: number;
}

/** The state of a run, from which it resumes or is merged. */
export interface Checkpoint {
  readonly experiment: string;
  /** What all the setups' descriptions share, and the sweep. */
  scenario: Options;
  /** The values that were not given, but taken by default. A resumed run takes them again. */
  readonly defaults: Options;
  readonly shard: Shard;
  /** The number of setups. Those whose turn has not come yet may be missing from `totals`. */
  readonly setups: number;
  readonly totals: SetupTotals[];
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
  /** Refuses if another run is using the store, and else returns what lets go of it. */
  lock(): Promise<() => void>;
  /** Replaces what was saved, all or nothing. */
  save(checkpoint: Checkpoint): Promise<void>;
}

export function openStore(store: CheckpointStore): OpenStore {
  if (typeof (store as OpenStore)?.load === "function") return store as OpenStore;
  throw inputError(
    "wrong-type",
    "A ",
    option("checkpoint"),
    ` must come from checkpointFile of scmimo/io, but is ${quote(store)}.`,
  );
}

export function checkShard(shard: Shard = { index: 0, count: 1 }): Shard {
  checkKeys("shard", shard, ["index", "count"]);
  const count = checkCount("The number of shards", shard.count, 1, 100_000);
  return { index: checkCount("The shard's index", shard.index, 0, count - 1), count };
}

// With fewer draws, the spread across them is too uncertain to stop on.
const LEAST_DRAWS_FOR_TARGET = 20;

/** When the points of one shard are done. It depends on the totals alone. */
export class StoppingRule {
  constructor(readonly experiment: Experiment, readonly shard: Shard) {}

  /** How many of a setup's draws fall to the shard. */
  shareOf({ scenario }: Facts): number {
    const draws = (scenario as Options)[this.experiment.drawKey] as number | undefined;
    return Math.ceil(((draws ?? MOST_DRAWS) - this.shard.index) / this.shard.count);
  }

  /** Why a point needs no more draws, if it does not. */
  reason(setup: Facts, point: PointTotals): StopReason | undefined {
    if (this.experiment.skips?.(point)) return "frames";
    const met = point.draws >= LEAST_DRAWS_FOR_TARGET
      ? this.experiment.metTarget?.(setup, point)
      : undefined;
    return met ?? (point.draws >= this.shareOf(setup) ? "frames" : undefined);
  }

  /** The points that need more draws. */
  unfinished(setup: SetupTotals): number[] {
    const { points } = setup;
    return indices(points.length).filter((at) =>
      !points[at].failure && !this.reason(setup, points[at])
    );
  }
}
