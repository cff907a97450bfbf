// What the commands print: tables on standard output, and notes on standard error.
import type { ChannelSet } from "../channel/sets/channel_set.ts";
import { asFlag, escapeControls } from "../display/command_text.ts";
import { formatCsv, formatText } from "../display/format.ts";
import { checkChoice } from "../options/checks.ts";
import { type Diagnostic, spell } from "../options/diagnostics.ts";
import type { Field } from "../options/fields.ts";
import type { Flags } from "./command.ts";

const FORMATS = {
  table: formatText,
  csv: formatCsv,
  json: (rows: readonly object[]): string =>
    `[\n${rows.map((row) => `  ${JSON.stringify(row)}`).join(",\n")}\n]\n`,
};

export const FORMAT_FIELD: Record<string, Field> = {
  format: { kind: "word", placeholder: "format", help: "table, csv or json (default: table)" },
};

/** Checks `--format` before any work is done, and gives what prints the rows. */
export function rowPrinter(
  flags: Flags,
): (rows: readonly object[], names?: readonly string[]) => void {
  const names = Object.keys(FORMATS) as (keyof typeof FORMATS)[];
  const format = FORMATS[checkChoice("format", flags.format ?? "table", names)];
  return (rows, shown) => print(shown ? formatText(rows, shown) : format(rows));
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

export function warn(warning: Diagnostic | string): void {
  console.error(`warning: ${escapeControls(withFlags(warning))}`);
}

export function printError(error: Diagnostic | string): void {
  console.error(`error: ${escapeControls(withFlags(error).split("\n")[0])}`);
}

function withFlags(message: Diagnostic | string): string {
  return typeof message === "string" ? message : spell(message, asFlag);
}

/** Says what loading did to a channel file. */
export function noteLoading(
  { pathLossDb }: ChannelSet,
  isOverridden: boolean,
): void {
  const most = pathLossDb.reduce((most, loss) => loss < Infinity ? Math.max(most, loss) : most, 0);
  const losses = isOverridden
    ? "the given path losses replace their differences"
    : `their differences (at most ${most.toFixed(1)} dB) are kept as path loss`;
  console.error(`note: The file's users are each normalized to unit mean power; ${losses}.`);
}
