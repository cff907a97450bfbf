// `simulate`: from a scenario to its tables.
import { checkKeys } from "../options/checks.ts";
import { mustBeAwaited } from "../options/must_be_awaited.ts";
import { runExperiment } from "../simulation/run_experiment.ts";
import { CONTROL_KEYS, type RunControls } from "../simulation/run_options.ts";
import { SCENARIO_KEYS } from "./fields.ts";
import { keepCovariances } from "./given_covariances.ts";
import { LINK_EXPERIMENT } from "./link_experiment.ts";
import type { SimulationResult } from "./result.ts";
import type { Scenario } from "./scenario.ts";

/** How a run is watched, stopped and kept. None of it changes a frame's result. */
export type RunOptions = RunControls<SimulationResult>;

/**
 * Sends random frames through the downlink or the uplink, and measures each user's errors. Every precoder and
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
export function simulate(options: Scenario & RunOptions = {}): Promise<SimulationResult> {
  return mustBeAwaited("simulate", async () => {
    checkKeys("simulate", options, [...SCENARIO_KEYS, ...CONTROL_KEYS]);
    const result = await runExperiment<SimulationResult>(LINK_EXPERIMENT, options);
    keepCovariances(result.scenario, options);
    return result;
  });
}
