// The files that a command writes of its result: a figure, or a folder with all that a paper needs.
import { formatCsv, type Row } from "../display/format.ts";
import { TARGET_FIELDS } from "../experiments/required_snr.ts";
import { RESULT_TABLES } from "../experiments/result.ts";
import type { TypedScenario } from "../io/channel_fields.ts";
import type { FileContent } from "../io/files.ts";
import type { ResultFolder } from "../io/result_folder.ts";
import { METER_TABLES } from "../meters/meters.ts";

import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import type { Field } from "../options/fields.ts";
import type { Flags } from "./command.ts";
import { CDF_FIELD, checkFigureFile, figureDrawer, MAP_FIELD, PLOT_FIELDS } from "./plot_flags.ts";
import type { AnyResult } from "./result_output.ts";

export const FILE_FIELDS: Record<string, Field> = {
  ...PLOT_FIELDS,
  ...CDF_FIELD,
  out: {
    kind: "text",
    placeholder: "folder",
    help: "write the tables, the figure, scenario.toml and run.json here",
  },
};

const FIGURES = ["figure.pdf", "figure.png"];
const SCENARIO = "scenario.toml";

export interface FinishedRun {
  readonly result: AnyResult;
  readonly warnings: readonly string[];
}

/** What a run is made from. */
export interface RunInputs {
  /** The scenario as it was typed, whose files the result knows only by their digests. */
  readonly typed?: TypedScenario;
  /** The files on the command line that are no flag's value. */
  readonly files?: readonly string[];
  /** The tables that it has, where the scenario does not choose them. */
  readonly tables?: readonly string[];
}

/**
 * Checks before any work that the files can be written and replace nothing of the user's, and gives
 * what writes them.
 */
export async function resultWriter(
  flags: Flags,
  { typed = {}, files = [], tables = tablesOf(typed) }: RunInputs = {},
): Promise<(run: FinishedRun) => Promise<void>> {
  const { plot, out } = flags as { plot?: string; out?: string };
  if (plot === undefined && out === undefined) {
    const idle = Object.keys({ ...FILE_FIELDS, ...MAP_FIELD }).find((key) => key in flags);
    if (idle === undefined) return async () => {};
    throw inputError(
      "missing-option",
      option(idle),
      " needs a figure; give ",
      option("plot"),
      " FILE or ",
      option("out"),
      " FOLDER.",
    );
  }
  const draw = await figureDrawer(flags);
  const { writeFileAtomically } = await import("../io/files.ts");
  const inputs = [...files, ...textsIn([typed, flags.checkpoint])];
  if (plot !== undefined) await checkFigureFile(plot, inputs);
  const folder = out === undefined ? undefined : await openFolder(out, inputs, tables);
  return async (run) => {
    // A figure that cannot be drawn must not cost the tables.
    const [drawn] = await Promise.allSettled([
      draw(run.result, [
        ...folder ? FIGURES : [],
        ...plot === undefined ? [] : [plot],
      ]),
    ]);
    const figures = drawn.status === "fulfilled" ? drawn.value : [];
    if (folder) await writeFolder(folder, run, typed, figures.slice(0, FIGURES.length));
    if (drawn.status === "rejected") throw drawn.reason;
    if (plot !== undefined) await writeFileAtomically(...figures.at(-1)!);
  };
}

/** Every text in a value, at any depth. In a scenario, those include the paths of its files. */
function textsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(textsIn) : [];
}

/** A meter's table is named after the option that turns the meter on. */
function tablesOf(typed: TypedScenario): string[] {
  const isSearch = Object.keys(TARGET_FIELDS).some((key) => key in typed);
  if (isSearch) return ["rows"];
  return Object.keys(RESULT_TABLES).filter((name) =>
    !(name in METER_TABLES) || typed[name] || name in (typed.sweep as object ?? {})
  );
}

async function openFolder(
  path: string,
  inputs: readonly string[],
  tables: readonly string[],
): Promise<ResultFolder> {
  const { ResultFolder } = await import("../io/result_folder.ts");
  const folder = new ResultFolder({
    path,
    inputs,
    unlistedFiles: ({ tables }) => Array.isArray(tables) ? [...tables, SCENARIO, ...FIGURES] : [],
  });

  await folder.check([...tables.map((name) => `${name}.csv`), SCENARIO, ...FIGURES]);
  return folder;
}

async function writeFolder(
  folder: ResultFolder,
  { result, warnings }: FinishedRun,
  typed: TypedScenario,
  figures: readonly FileContent[],
): Promise<void> {
  const { formatScenario } = await import("../io/scenario_writer.ts");
  const scenario = (result.scenario ?? typed) as Row;
  const tables = Object.entries(RESULT_TABLES).flatMap(([name, key]): FileContent[] => {
    const rows = ((result as unknown as Row)[key] ?? []) as Row[];
    return rows.length > 0 ? [[`${name}.csv`, formatCsv(rows)]] : [];
  });
  const text = formatScenario(withDraws(result, scenario), typed, folder.plan.path);
  const record = {
    seed: scenario.seed ?? 1,
    scenario,
    tables: tables.map(([name]) => name),
    warnings,
  };
  // A table or figure of an earlier run must not pass for one of this run.
  const outdated = [...Object.keys(RESULT_TABLES).map((name) => `${name}.csv`), ...FIGURES];
  await folder.write([...tables, [SCENARIO, text], ...figures], record, outdated);
}

/** A run that was cut short is repeated by the number of draws that it reached. */
function withDraws({ rows }: AnyResult, scenario: Row): Row {
  const isCutShort = (rows as Row[]).some(({ stoppedBy }) =>
    ["time", "interrupt"].includes(stoppedBy as string)
  );
  const key = "drops" in scenario ? "drops" : "frames";
  return isCutShort
    ? { ...scenario, [key]: Math.max(...(rows as Row[]).map((row) => Number(row[key]))) }
    : scenario;
}
