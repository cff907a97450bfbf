// How a command prints a result: which table, and which of its columns.
import { varyingColumns } from "../display/figures/result_axes.ts";
import { boundFlag, columnNames, formatColumn, type Row } from "../display/format.ts";
import { METER_FIELDS, METER_TABLES } from "../meters/meters.ts";
import { distinct } from "../numeric/lists.ts";
import { checkChoice, suggest } from "../options/checks.ts";
import { type Diagnostic, diagnostic, option } from "../options/diagnostics.ts";
import { quote } from "../options/errors.ts";
import type { Field } from "../options/fields.ts";
import type { Flags } from "./command.ts";
import { FORMAT_FIELD, rowPrinter, warn } from "./output.ts";

/** What a run gives. A search for a SNR and the theory have rows alone. */
export interface AnyResult {
  readonly rows: readonly object[];
  readonly scenario?: object;
}

/** The key in a result of each table that `--show` names. */
export const TABLES = { rows: "rows", users: "userRows", ...METER_TABLES } as const;

export const RESULT_FIELDS: Record<string, Field> = {
  ...FORMAT_FIELD,
  columns: {
    kind: "text",
    placeholder: "list",
    help: "only these columns, or all (default: all, or what fits a terminal)",
  },
  show: {
    kind: "word",
    placeholder: "table",
    help: `the table to print: ${Object.keys(TABLES).join(", ")} (default: rows)`,
  },
};

/** The measurements that a narrow terminal shows first. */
const MAIN_COLUMNS = [
  "user",
  "drop",
  "probability",
  "paprDb",
  "bler",
  "throughput",
  "ber",
  "expectedBer",
  "sinrDb",
  "gainDb",
  "method",
  "rate",
  "spectralEfficiency",
  "uplink",
  "downlink",
  "hardening",
  "useAndForget",
  "uplinkSingleCarrier",
  "estimation",
  "leakageDb",
  "evm",
  "downlinkPaprDb",
  "uplinkPaprDb",
  "frames",
  "drops",
  "blerLow",
  "blerHigh",
  "berLow",
  "berHigh",
  "gainLowDb",
  "gainHighDb",
  "snrLowDb",
  "snrHighDb",
];

/** Checks `--format` and `--show` before any work is done, and gives what prints a result. */
export function resultPrinter(flags: Flags): (result: AnyResult) => void {
  const printRows = rowPrinter(flags);
  const table = checkChoice(
    "show",
    flags.show ?? "rows",
    Object.keys(TABLES) as (keyof typeof TABLES)[],
  );
  return (result) => {
    const rows = ((result as unknown as Row)[TABLES[table]] ?? []) as Row[];
    if (table in METER_TABLES && rows.length === 0) warn(emptyTableWarning(table));
    const known = columnNames(rows);
    const isOnScreen = (flags.format ?? "table") === "table" && Deno.stdout.isTerminal();
    if (flags.columns === undefined && isOnScreen && rows.length > 0) {
      const names = fittingColumns(
        rows,
        (result.scenario ?? {}) as Row,
        Deno.consoleSize().columns || Infinity,
      );
      printRows(rows, names);
      if (names.length < known.length) {
        console.error(
          `note: ${
            known.length - names.length
          } more columns do not fit; see them with --columns all or --format csv.`,
        );
      }
      return;
    }
    if (flags.columns === undefined || flags.columns === "all") return printRows(rows);
    const wanted = String(flags.columns).split(",").map((name) => name.trim());
    // The run is over by now, so a wrong name must not cost its result.
    const unknown = rows.length > 0 ? wanted.find((name) => !known.includes(name)) : undefined;
    if (unknown !== undefined) {
      warn(`There is no column ${quote(unknown)}, so all are shown; ${suggest(unknown, known)}`);
    }
    printRows(unknown === undefined ? rows.map((row) => keepColumns(row, wanted)) : rows);
  };
}

/** The columns that matter most and fit in `width` characters, in their usual order. */
export function fittingColumns(rows: readonly Row[], scenario: Row, width: number): string[] {
  const known = columnNames(rows);
  const wasCutShort = rows.some(({ stoppedBy }) =>
    ["time", "interrupt", "unfinished"].includes(stoppedBy as string)
  );
  const naming = [
    ...varyingColumns(rows, scenario),
    "precoder",
    scenario.ebN0Db ? "ebN0Db" : "snrDb",
  ];
  const ranked = distinct([
    ...naming,
    ...wasCutShort ? ["stoppedBy"] : [],
    ...MAIN_COLUMNS,
    ...known,
  ]).filter((name) => known.includes(name));
  const widthOf = (name: string): number =>
    formatColumn(rows, name).cells.reduce(
      (most, cell) => Math.max(most, cell.length),
      name.length,
    ) + 2;
  const kept: string[] = [];
  let used = -2;
  for (const name of ranked) {
    used += widthOf(name);
    const hasMeasurement = kept.some((one) => !naming.includes(one));
    if (used > width && hasMeasurement) break;
    kept.push(name);
  }
  return known.filter((name) => kept.includes(name));
}

/** A meter's table is usually named after the option that turns the meter on. */
function emptyTableWarning(table: string): Diagnostic {
  const cause = table in METER_FIELDS ? ["without ", option(table)] : ["in this run"];
  return diagnostic("empty-table", option("show", table), " has no rows ", ...cause, ".");
}

/** An upper bound keeps its mark, or it would pass for a measured rate. */
function keepColumns(row: Row, names: string[]): Row {
  const flags = names.map(boundFlag).filter((flag) => flag in row);
  return Object.fromEntries([...names, ...flags].map((name) => [name, row[name]]));
}
