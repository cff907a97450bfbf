// `merge`: from the checkpoints of a run's shards to its result.
import { checkKeys } from "../options/checks.ts";
import { mustBeAwaited } from "../options/must_be_awaited.ts";
import { FAILURE_KEYS } from "../simulation/results/failures.ts";
import { type MergeOptions, mergeShards } from "../simulation/results/merge.ts";
import { LINK_EXPERIMENT } from "./link_experiment.ts";
import { NETWORK_EXPERIMENT } from "./network/network_experiment.ts";
import type { SimulationResult } from "./result.ts";

/** The result of a whole run, from the checkpoints of its shards. Those of a network give a `NetworkResult`. */
export function merge<Result = SimulationResult>(options: MergeOptions): Promise<Result> {
  return mustBeAwaited("merge", async () => {
    checkKeys("merge", options, ["checkpoints", "partial", ...FAILURE_KEYS]);
    return await mergeShards([LINK_EXPERIMENT, NETWORK_EXPERIMENT], options) as unknown as Result;
  });
}
