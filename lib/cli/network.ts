// The command that runs a network of cells.
import { NETWORK_SCENARIO_FIELDS, type NetworkScenario } from "../experiments/network/scenario.ts";
import { simulateNetwork } from "../experiments/network/simulate_network.ts";
import type { TypedScenario } from "../io/channel_fields.ts";
import { ARRAY_KEYS } from "../network/options.ts";
import { checkChoice } from "../options/checks.ts";
import type { Field } from "../options/fields.ts";
import type { CommandSpec } from "./command.ts";
import { FILE_FIELDS } from "./result_files.ts";
import { RESULT_FIELDS } from "./result_output.ts";
import { CHECKPOINT_FIELDS, experimentRunner, RUN_GROUPS } from "./run_command.ts";
import { readScenario } from "./scenario_input.ts";

const FIELDS: Record<string, Field> = Object.fromEntries(
  Object.entries(NETWORK_SCENARIO_FIELDS).filter(([key]) =>
    !(ARRAY_KEYS as readonly string[]).includes(key)
  ),
);

export const networkCommand: CommandSpec = {
  usage: "network [scenario]",
  summary: "rates in several cells with shared pilots; flags override a TOML or JSON scenario",
  fields: {
    ...FIELDS,
    ...CHECKPOINT_FIELDS,
    ...RESULT_FIELDS,
    show: { ...RESULT_FIELDS.show, help: "the table to print: rows or users (default: rows)" },
    ...FILE_FIELDS,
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
      "positions",
      "minDistance",
      "referenceLossDb",
      "pathLossExponent",
      "shadowingDb",
      "angularSpread",
      "uncorrelated",
    ],
    "Pilots and power": [
      "estimator",
      "coherenceBlock",
      "uplinkPower",
      "downlinkPower",
      "noiseDbm",
      "normalization",
      "realizations",
    ],
    ...RUN_GROUPS,
  },
  example: "network --cells 4 --antennas 20,40 --users 5 --sweep pilot-reuse=1,2 --drops 5",
  async run(flags, files) {
    checkChoice("show", flags.show ?? "rows", ["rows", "users"]);
    const typed = await readScenario(flags, files[0], FIELDS);
    const runAndPrint = await experimentRunner(flags, { typed, files });
    const scenario = await withPositions(typed);
    return await runAndPrint((controls) => simulateNetwork({ ...scenario, ...controls }));
  },
};

/** The scenario with each table of positions loaded, those of a sweep too. */
async function withPositions(typed: TypedScenario): Promise<NetworkScenario> {
  const { loadPositions } = await import("../io/load_positions.ts");
  const load = async (given: unknown): Promise<unknown> =>
    typeof given === "string" && given !== "none" ? await loadPositions({ file: given }) : given;
  const { positions: files, ...sweep } = typed.sweep as Record<string, unknown[]>;
  const tables = files && await Promise.all(files.map(async (file) => [file, await load(file)]));
  return {
    ...typed,
    positions: await load(typed.positions),
    sweep: { ...sweep, ...tables && { positions: Object.fromEntries(tables) } },
  } as NetworkScenario;
}
