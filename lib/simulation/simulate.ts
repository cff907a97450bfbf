import { checkKeys, checkNumber } from "../numeric/checks.ts";
import { InputError, quote } from "../numeric/errors.ts";
import { distinct } from "../numeric/lists.ts";
import { type Checkpoint, type CheckpointStore, checkShard, shareOfFrames } from "./checkpoint.ts";
import { describeRun, findDifference } from "./description.ts";
import { SCENARIO_KEYS } from "./fields.ts";
import type { SimulationResult } from "./result.ts";
import { type RunOptions, runSetups } from "./run.ts";
import type { Scenario } from "./scenario.ts";
import { listSetups } from "./setup.ts";
import { summarize } from "./summary.ts";
import { countWorkers } from "./thread_count.ts";
import { emptyTotals } from "./totals.ts";

const RUN_KEYS = ["signal", "onProgress", "onWarning", "checkpoint", "shard"];

/**
 * Sends random frames through the downlink, and measures each user's errors. Every precoder and
 * SNR sees the same draws. With no options this is the paper's scenario.
 *
 * @example
 * ```ts
 * import { simulate } from "scmimo";
 * import assert from "node:assert/strict";
 *
 * const { rows: [zf, rzf] } = await simulate({ snrDb: -30, frames: 5 });
 * assert.ok(rzf.gainDb > zf.gainDb + 1);
 * ```
 */
export async function simulate(options: Scenario & RunOptions = {}): Promise<SimulationResult> {
  checkKeys("simulate", options, [...SCENARIO_KEYS, ...RUN_KEYS]);
  const { signal, onProgress: _, onWarning = console.warn, checkpoint: store, shard, ...scenario } =
    options;
  if (scenario.timeBudget !== undefined) checkNumber("timeBudget (s)", scenario.timeBudget, 0, 1e9);
  const setups = listSetups(scenario), description = await describeRun(scenario, setups);
  const fresh: Checkpoint = {
    scenario: description,
    shard: checkShard(shard ?? { index: 0, count: 1 }, description),
    totals: setups.map(emptyTotals),
  };
  const workers = countWorkers(setups, shareOfFrames(fresh));
  const state = store === undefined ? fresh : await resume(store, fresh);
  const warnings = distinct([
    ...setups.flatMap((setup) => setup.warnings),
    ...unusedRealizations(state),
  ]);
  warnings.forEach((warning) => onWarning(warning));

  await runSetups(setups, state, workers, options);
  const result = summarize(state, signal?.aborted ? "interrupt" : "time");
  result.warnings.forEach((warning) => onWarning(warning));
  result.warnings.unshift(...warnings);
  return result;
}

async function resume(store: CheckpointStore, fresh: Checkpoint): Promise<Checkpoint> {
  if (typeof store?.load !== "function") {
    throw new InputError(
      `checkpoint is ${quote(store)}; make one with checkpointFile of scmimo/io.`,
    );
  }
  const saved = await store.load();
  if (saved === undefined) return fresh;
  const [found, wanted] = [saved, fresh].map(({ shard }) => `${shard.index}/${shard.count}`);
  const difference = findDifference(fresh.scenario, saved.scenario) ??
    (found !== wanted && `its shard is ${found}, not ${wanted}`);
  if (!difference) return saved;
  throw new InputError(
    `The checkpoint ${store.name} is of another scenario: ${difference}; repeat that ` +
      "scenario, or name another file.",
  );
}

function unusedRealizations({ scenario: { frames, realizations = 1 } }: Checkpoint): string[] {
  if (frames >= realizations) return [];
  return [`Only the first ${frames} of the channel's ${realizations} realizations are measured.`];
}
