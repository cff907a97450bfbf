// The command that runs a network of cells.
import { NETWORK_SCENARIO_FIELDS } from "../experiments/network/scenario.ts";
import { simulateNetwork } from "../experiments/network/simulate_network.ts";
import { checkChoice } from "../options/checks.ts";
import type { Field } from "../options/fields.ts";
import type { CommandSpec } from "./command.ts";
import { MAP_FIELD } from "./plot_flags.ts";
import { FILE_FIELDS } from "./result_files.ts";
import { RESULT_FIELDS } from "./result_output.ts";
import { CHECKPOINT_FIELDS, experimentRunner, RUN_GROUPS } from "./run_command.ts";
import { readScenario } from "./scenario_input.ts";

const FIELDS: Record<string, Field> = {
  ...NETWORK_SCENARIO_FIELDS,
  var: {
    kind: "text",
    placeholder: "name",
    help:
      "the array in the file of gains or covariances (default: its only one, or that named as the option)",
  },
};

const TABLES = ["rows", "users", "distribution"];

export const networkCommand: CommandSpec = {
  usage: "network [scenario]",
  summary: "rates in several cells with shared pilots; flags override a TOML or JSON scenario",
  fields: {
    ...FIELDS,
    ...CHECKPOINT_FIELDS,
    ...RESULT_FIELDS,
    show: {
      ...RESULT_FIELDS.show,
      help: "the table to print: rows, users or distribution (default: rows)",
    },
    ...FILE_FIELDS,
    ...MAP_FIELD,
  },
  groups: {
    "Common": [
      "cells",
      "antennas",
      "users",
      "precoder",
      "pilotReuse",
      "drops",
      "sweep",
      "plot",
      "out",
    ],
    "Geometry and channel": [
      "side",
      "stations",
      "positions",
      "minDistance",
      "referenceLossDb",
      "pathLossExponent",
      "shadowingDb",
      "angularSpread",
      "uncorrelated",
      "gainsDb",
      "azimuths",
      "covariances",
      "var",
    ],
    "Pilots and power": [
      "estimator",
      "coherenceBlock",
      "uplinkPower",
      "powerControl",
      "pilotPower",
      "downlinkPower",
      "power",
      "noiseDbm",
      "normalization",
      "realizations",
    ],
    ...RUN_GROUPS,
    "Output": [...RUN_GROUPS.Output, "map", "distribution"],
  },
  example: "network --cells 4 --antennas 20,40 --users 5 --sweep pilot-reuse=1,2 --drops 5",
  async run(flags, files) {
    checkChoice("show", flags.show ?? "rows", TABLES);
    const typed = await readScenario(flags, files[0], FIELDS);
    const runAndPrint = await experimentRunner(flags, { typed, files, tables: TABLES });
    const { withNetworkFiles } = await import("../io/network_files.ts");
    const scenario = await withNetworkFiles(typed);
    return await runAndPrint((controls) => simulateNetwork({ ...scenario, ...controls }));
  },
};
