import { checkKeys, checkNumber } from "../numeric/checks.ts";
import { InputError } from "../numeric/errors.ts";
import {
  type Checkpoint,
  checkShard,
  type OpenStore,
  openStore,
  shareOfFrames,
} from "./checkpoint.ts";
import { describeRun, findDifference } from "./description.ts";
import { SCENARIO_KEYS } from "./fields.ts";
import type { SimulationResult } from "./result.ts";
import { type RunOptions, runSetups } from "./run.ts";
import type { Scenario } from "./scenario.ts";
import { listSetups } from "./setup.ts";
import { summarize } from "./summary.ts";
import { countWorkers } from "./thread_count.ts";
import { emptyTotals, framesOf } from "./totals.ts";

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
  const { signal, onProgress, onWarning = console.warn, checkpoint, shard, ...scenario } = options;
  if (scenario.timeBudget !== undefined) checkNumber("timeBudget (s)", scenario.timeBudget, 0, 1e9);
  const setups = listSetups(scenario), description = await describeRun(scenario, setups);
  const fresh: Checkpoint = {
    scenario: description,
    shard: checkShard(shard ?? { index: 0, count: 1 }, description),
    totals: setups.map(emptyTotals),
  };
  const workers = countWorkers(setups, shareOfFrames(fresh));
  const store = checkpoint === undefined ? undefined : openStore(checkpoint);
  const state = store === undefined ? fresh : await resume(store, fresh);
  const warnings: string[] = [];
  const warn = (warning: string): void => {
    if (warnings.includes(warning)) return;
    warnings.push(warning);
    onWarning(warning);
  };
  [...setups.flatMap((setup) => setup.warnings), ...frameWarnings(state)].forEach(warn);

  const { timeBudget } = scenario;
  await runSetups({ setups, state, workers, store, timeBudget, signal, onProgress, warn });
  const result = summarize(state, signal?.aborted ? "interrupt" : "time");
  result.warnings.forEach(warn);
  return { ...result, warnings };
}

async function resume(store: OpenStore, fresh: Checkpoint): Promise<Checkpoint> {
  const saved = await store.load();
  if (saved === undefined) return fresh;
  const [found, wanted] = [saved, fresh].map(({ shard }) => `${shard.index}/${shard.count}`);
  // Frames are keyed by their number, so a run can go on to any limit that it has not passed.
  const isWithinLimit = saved.totals
    .every(({ points }) => points.every((point) => framesOf(point) <= shareOfFrames(fresh)));
  const frames = isWithinLimit ? fresh.scenario.frames : saved.scenario.frames;
  const difference = findDifference(fresh.scenario, { ...saved.scenario, frames }) ??
    (found !== wanted && `its shard is ${found}, not ${wanted}`);
  if (!difference) return { ...fresh, totals: saved.totals };
  throw new InputError(
    `The checkpoint ${store.name} is of another scenario: ${difference}; repeat that ` +
      "scenario, or name another file.",
  );
}

function frameWarnings(state: Checkpoint): string[] {
  const { frames, realizations = 1 } = state.scenario;
  if (shareOfFrames(state) < 1) return [`The run's ${frames} frames leave none for this shard.`];
  if (frames === undefined || frames % realizations === 0) return [];
  return [
    `${frames} frames weigh the channel's ${realizations} realizations unevenly; ` +
    `use a multiple of ${realizations}.`,
  ];
}
