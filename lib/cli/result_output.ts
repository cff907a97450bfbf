// How a command prints a result: which table, and which of its columns.

import { boundFlag, columnNames, formatColumn, type Row } from "../display/format.ts";
import { keysOf, withIntervals } from "../display/results/runs.ts";
import { SCENARIO_FIELDS } from "../experiments/fields.ts";
import { COLUMN_NAMES } from "../experiments/link_report.ts";
import { RESULT_TABLES } from "../experiments/result.ts";
import { METER_FIELDS, METER_TABLES } from "../meters/meters.ts";
import { distinct } from "../numeric/lists.ts";
import { checkChoice, refusal, suggest } from "../options/checks.ts";
import { type Diagnostic, diagnostic, option } from "../options/diagnostics.ts";
import { type InputError, quote } from "../options/errors.ts";
import type { Field } from "../options/fields.ts";
import type { Flags } from "./command.ts";
import { splitList } from "./spaced_lists.ts";
import { FORMAT_FIELD, printError, rowPrinter, warn } from "./output.ts";

/** What a run gives. A search for a SNR and the theory have rows alone. */
export interface AnyResult {
  readonly rows: readonly object[];
  readonly scenario?: object;
}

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
    help: `the table to print: ${Object.keys(RESULT_TABLES).join(", ")} (default: rows)`,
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
  "meanMcs",
  "ber",
  "expectedBer",
  "sinrDb",
  "gainDb",
  "method",
  "rate",
  "spectralEfficiency",
  "uplink",
  "downlink",
  "uplinkEdge",
  "downlinkEdge",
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

const MOST_METRIC_COLUMNS = 3;

export interface ResultPrinter {
  /** Says whether it could print what was asked. If not, it has printed an error and all the columns. */
  print(result: AnyResult): boolean;
  /** Refuses a wrong name in `--columns` from a run's first rows, unless later ones may have it. */
  checkFirstRows?(result: AnyResult): void;
}

/** Checks `--format` and `--show` before any work is done. */
export function resultPrinter(flags: Flags): ResultPrinter {
  const printRows = rowPrinter(flags);
  const table = checkChoice("show", flags.show ?? "rows", Object.keys(RESULT_TABLES));
  const rowsOf = (result: AnyResult): Row[] =>
    ((result as unknown as Row)[RESULT_TABLES[table]] ?? []) as Row[];
  const wanted = flags.columns === undefined || flags.columns === "all"
    ? undefined
    : splitList(String(flags.columns));
  const checkFirstRows = (result: AnyResult): void => {
    const { sweep, antennas, users, metric } = result.scenario as Row;
    const hasLaterSetups = sweep !== undefined || [antennas, users].flat().length > 2;
    const mayComeLater = (name: string): boolean =>
      hasLaterSetups &&
      (metric !== undefined || COLUMN_NAMES.test(name) || name in SCENARIO_FIELDS);
    const error = unknownColumn(wanted!.filter((name) => !mayComeLater(name)), rowsOf(result));
    if (error) throw error;
  };
  const print = (result: AnyResult): boolean => {
    const rows = rowsOf(result);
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
      return true;
    }
    const error = wanted && unknownColumn(wanted, rows);
    // The run is over by now, so a wrong name must not cost its result.
    printRows(wanted && !error ? rows.map((row) => keepColumns(row, wanted)) : rows);
    if (error) printError(error);
    return !error;
  };
  return { print, ...wanted && { checkFirstRows } };
}

function unknownColumn(wanted: readonly string[], rows: readonly Row[]): InputError | undefined {
  const known = columnNames(rows);
  const unknown = wanted.find((name) => !known.includes(name));
  if (unknown === undefined || rows.length === 0) return undefined;
  return refusal(
    "unknown-column",
    "columns",
    `names ${quote(unknown)}, which is no column of this table; ${suggest(unknown, known)}`,
  );
}

/** The columns that matter most and fit in `width` characters, in their usual order. */
export function fittingColumns(rows: readonly Row[], scenario: Row, width: number): string[] {
  const known = columnNames(rows);
  const wasCutShort = rows.some(({ stoppedBy }) =>
    ["time", "interrupt", "unfinished"].includes(stoppedBy as string)
  );
  const naming = [
    ...keysOf(rows, scenario, Boolean(scenario.ebN0Db)).filter((key) =>
      rows.some((row) => row[key] !== rows[0][key])
    ),
    "precoder",
    scenario.ebN0Db ? "ebN0Db" : "snrDb",
  ];
  const ranked = distinct([
    ...naming,
    ...wasCutShort ? ["stoppedBy"] : [],
    // The columns of a user's own metrics are what the run was for.
    ...scenario.metric
      ? withIntervals(known).filter((name) => !COLUMN_NAMES.test(name)).slice(
        0,
        MOST_METRIC_COLUMNS,
      )
      : [],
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
