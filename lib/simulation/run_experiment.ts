// From an experiment and a scenario to its result.
import { type Diagnostic, diagnostic } from "../options/diagnostics.ts";
import { readOption } from "../options/fields.ts";
import type { Experiment, Options } from "./experiment.ts";
import { loadModules } from "../runtime/scenario_code.ts";
import { Plan } from "./plan.ts";
import { checkShard, openStore } from "./results/checkpoint.ts";
import { Failures } from "./results/failures.ts";
import { summarize, warningsOfSetups, withWarnings } from "./results/summary.ts";
import { Warnings } from "./results/warnings.ts";
import { resume } from "./resume.ts";
import { Run } from "./run.ts";
import { RUN_FIELDS, type RunControls, type RunSettings } from "./run_options.ts";
import type { IdleWorkers } from "./threads/threads.ts";
import { checkModulesReturn } from "./threads/watchdog.ts";

const RESULT_MILLISECONDS = 200;
/** So many setups are planned before any runs, so that a usual run is refused before any work. */
const PLANNED_AT_START = 32;
const START_MILLISECONDS = 5000;

/** `options` has the scenario and the controls, whose keys the caller has checked. */
export async function runExperiment<Tables>(
  experiment: Experiment,
  options: RunSettings & RunControls<Tables>,
  idle?: IdleWorkers,
): Promise<Tables> {
  const {
    signal,
    onProgress,
    onResult,
    onWarning,
    onDiagnostic,
    onFailure,
    onFailureDiagnostic,
    checkpoint,
    shard,
    ...scenario
  } = options;
  const began = performance.now();
  const timeBudget = scenario.timeBudget === undefined
    ? Infinity
    : readOption(RUN_FIELDS, scenario, "timeBudget");
  await checkModulesReturn(experiment, scenario, timeBudget);
  const loaded = await loadModules(experiment.fields, scenario as Options);
  const fresh = await Plan.open(experiment, loaded, checkShard(shard));
  const store = checkpoint === undefined ? undefined : openStore(checkpoint);
  const release = await store?.lock();
  try {
    const saved = await store?.load();
    const { plan, notes } = saved
      ? await resume(fresh, { name: store!.name, checkpoint: saved })
      : { plan: fresh, notes: [] };
    const startEnds = began + Math.min(START_MILLISECONDS, 1000 + 250 * timeBudget);
    const isAtStart = (): boolean =>
      plan.planned < Math.min(plan.state.setups, PLANNED_AT_START) && performance.now() < startEnds;
    while (isAtStart()) {
      await plan.planNext();
      if (performance.now() - began < 500) continue;
      onProgress?.({ done: 0, total: plan.state.setups, unit: "setups", note: "planning" });
    }
    plan.describe();

    const warnings = new Warnings({ onWarning, onDiagnostic });
    const warn = (warning: Diagnostic): void => warnings.add(warning);
    const failures = new Failures(experiment, { onFailure, onFailureDiagnostic });
    let shownAt = -Infinity;
    const onDraws = (): void => {
      if (!onResult || performance.now() - shownAt < RESULT_MILLISECONDS) return;
      const partial = summarize(experiment, plan.state, "unfinished");
      if (partial.rows.length === 0) return;
      onResult(withWarnings(partial, [...warnings.list, ...partial.diagnostics]) as Tables);
      shownAt = performance.now();
    };
    const listeners = { onProgress, onDraws, onWarning: warn, failures };
    const run = new Run(plan, { store, began, timeBudget, signal, idle }, listeners);
    const ofResuming = saved ? plan.waiting[0].setup.warningsOnResume ?? [] : [];
    [...notes, ...ofResuming, ...startWarnings(plan)].forEach(warn);
    await run.finish();
    // A finished checkpoint runs nothing, but may hold the failure of a part.
    for (const setup of plan.state.totals) failures.collect(setup);
    const result = summarize(experiment, plan.state, signal?.aborted ? "interrupt" : "time");
    result.diagnostics.forEach(warn);
    return failures.check(withWarnings(result, warnings.list) as Tables);
  } finally {
    release?.();
  }
}

/** What to know of the setups that are planned, before they run. */
export function startWarnings({ waiting, rule, experiment: { drawKey } }: Plan): Diagnostic[] {
  return warningsOfSetups(waiting.map(({ totals }) => {
    const draws = (totals.scenario as Options)[drawKey];
    const empty = diagnostic(
      "empty-shard",
      `The run's ${draws} ${drawKey} leave none for this shard.`,
    );
    return {
      ...totals,
      warnings: [...totals.warnings!, ...rule.shareOf(totals) < 1 ? [empty] : []],
    };
  }));
}

/** All the setups of a scenario, for a caller that runs them itself. */
export async function planAll(experiment: Experiment, scenario: object): Promise<Plan> {
  const loaded = await loadModules(experiment.fields, scenario as Options);
  const plan = await Plan.open(experiment, loaded, checkShard());
  while (plan.planned < plan.state.setups) await plan.planNext();
  return plan;
}
