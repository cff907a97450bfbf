import { formatCsv, formatText } from "../display/format.ts";
import { checkChoice } from "../numeric/checks.ts";
import type { Field } from "../simulation/fields.ts";
import type { SimulationResult } from "../simulation/result.ts";
import type { Flags } from "./command.ts";

const FORMATS = {
  table: formatText,
  csv: formatCsv,
  json: (rows: readonly object[]): string =>
    `[\n${rows.map((row) => `  ${JSON.stringify(row)}`).join(",\n")}\n]\n`,
};

export const FORMAT_FIELD: Record<string, Field> = {
  format: ["word", "format", "table, csv or json (default: table)"],
};

export const RESULT_FIELDS: Record<string, Field> = {
  ...FORMAT_FIELD,
  show: [
    "word",
    "table",
    "rows, users (one row a user) or papr (its distribution) (default: rows)",
  ],
};

/** Checks `--format` before any work is done, and gives what prints the rows. */
export function rowPrinter(flags: Flags): (rows: readonly object[]) => void {
  const names = Object.keys(FORMATS) as (keyof typeof FORMATS)[];
  const format = FORMATS[checkChoice("--format", flags.format ?? "table", names)];
  return (rows) => print(format(rows));
}

/** The same for `--format` and `--show`. */
export function resultPrinter(flags: Flags): (result: SimulationResult) => void {
  const printRows = rowPrinter(flags);
  const table = checkChoice("--show", flags.show ?? "rows", ["rows", "users", "papr"]);
  return (result) => {
    if (table === "papr" && !result.scenario.papr) warn("--show papr has no rows without --papr.");
    printRows(result[table]);
  };
}

/** Writes to standard output, where `console.log` would hide a failure. */
export function print(text: string): void {
  const bytes = new TextEncoder().encode(text);
  try {
    for (let at = 0; at < bytes.length;) at += Deno.stdout.writeSync(bytes.subarray(at));
  } catch (error) {
    const cause = error instanceof Deno.errors.BrokenPipe
      ? "its reader closed the pipe"
      : (error as Error).message;
    throw new Error(`The output is incomplete, because ${cause}.`);
  }
}

export function warn(warning: string): void {
  console.error(`warning: ${warning}`);
}

/** Says in one line what loading did to a channel file. */
export function noteNormalization(pathLossDb: readonly number[], isOverridden: boolean): void {
  const losses = isOverridden
    ? "the given path losses replace their differences"
    : `their differences, up to ${Math.max(...pathLossDb).toFixed(1)} dB, are kept as path loss`;
  console.error(`note: The file's users are each normalized to unit mean power; ${losses}.`);
}
