// Every key of a scenario: those of the link, of its meters, and of the run itself.
import { LINK_FIELDS } from "../link/options.ts";
import { METER_FIELDS } from "../meters/meters.ts";
import { METRIC_FIELDS } from "../meters/metrics/metric.ts";
import type { Field } from "../options/fields.ts";
import { MOST_DRAWS } from "../simulation/results/checkpoint.ts";
import { RUN_FIELDS } from "../simulation/run_options.ts";
import type { Scenario } from "./scenario.ts";

/** A key's flag is the key in kebab case. */
export const SCENARIO_FIELDS: Record<keyof Scenario, Field> = {
  ...LINK_FIELDS,
  ...METER_FIELDS,
  ...METRIC_FIELDS,
  frames: {
    kind: "number",
    placeholder: "n",
    help: "most frames (default: 100; 10000 with a target; no limit with a time budget)",
    range: [1, MOST_DRAWS],
    whole: true,
  },
  ...RUN_FIELDS,
};

export const SCENARIO_KEYS = Object.keys(SCENARIO_FIELDS) as (keyof Scenario)[];
