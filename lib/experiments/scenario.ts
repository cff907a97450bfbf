// What to simulate.
import type { LinkOptions } from "../link/options.ts";
import type { MeterOptions } from "../meters/meters.ts";
import type { MetricOptions } from "../meters/metrics/metric.ts";
import type { RunSettings } from "../simulation/run_options.ts";
import type { SweepOf } from "../simulation/sweep.ts";

/** The format version of a scenario that is saved now. */
export const SCENARIO_VERSION = 2;

/** What to simulate. The defaults are the paper's scenario. */
export interface Scenario extends LinkOptions, MeterOptions, MetricOptions, RunSettings {
  /** Runs every combination of these keys' values, and gives each key a column. */
  sweep?: Sweep;
  /** The most frames. Default: 100, or 10⁴ with a target, or no limit with a time budget. */
  frames?: number;
}

/**
 * The values that each key takes, in place of any that the scenario gives it. They are a list, or a
 * table whose names the column then shows. `null` or `"none"` leaves the key unset.
 */
export type Sweep = SweepOf<Scenario> & { readonly [parameter: string]: object | undefined };
