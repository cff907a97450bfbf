// The runs of a figure: the table of each, and the columns that say which point a row is about.
import { SCENARIO_FIELDS } from "../../experiments/fields.ts";
import { COLUMN_NAMES } from "../../experiments/link_report.ts";
import { NETWORK_EXPERIMENT } from "../../experiments/network/network_experiment.ts";
import { NETWORK_SCENARIO_FIELDS } from "../../experiments/network/scenario.ts";
import { intervalNames } from "../../meters/column_names.ts";
import { toDb } from "../../numeric/decibels.ts";
import { distinct, groupBy } from "../../numeric/lists.ts";
import { option } from "../../options/diagnostics.ts";
import { InputError, inputError, quote } from "../../options/errors.ts";
import { boundFlag, columnNames, type Row } from "../format.ts";
import { axisLabel, LABELLED_COLUMNS } from "../labels.ts";
import { isFrame, readRows } from "../rows.ts";

export interface Run {
  readonly name: string;
  /** Absent for a table alone. */
  readonly scenario?: Row;
  readonly rows: readonly Row[];
  readonly columns: readonly string[];
  /** The columns that say which point a row is about. */
  readonly keys: readonly string[];
  /** Whether its rows were computed, and not simulated. */
  readonly isTheory: boolean;
}

/** What a figure asks of its runs. */
export interface Subject {
  readonly x?: string;
  readonly y?: string;
  readonly cdf?: boolean;
}

const NUMERIC_KEYS = ["snrDb", "ebN0Db", "antennas", "users"];
const FIELDS = { ...SCENARIO_FIELDS, ...NETWORK_SCENARIO_FIELDS };
/** These are options, but a table also has them where they were not swept. */
const MEASURED_OPTIONS = ["frames", "drops", "csiError", "pathLossDb", "ebN0Db", "realizations"];

/** `given` is a result, a list of rows, or a list of either. */
export function readRuns(given: unknown, subject: Subject): Run[] {
  const isTable = (item: unknown): boolean => Array.isArray(item) || isFrame(item);
  const isResult = (item: unknown): boolean => isTable(item) || isTable((item as Row | null)?.rows);
  const list = Array.isArray(given) && given.length > 0 && given.every(isResult) ? given : [given];
  const results = list.map((one) => (isTable(one) ? { rows: one } : one ?? {}) as Row);
  const names = results.map(({ name }, at) => typeof name === "string" ? name : `Run ${at + 1}`);
  const tables = results.map((result) => tableOf(result, subject));
  // Our own results come first, so that a table from elsewhere takes their spellings.
  const ours = tables.filter((_, at) => results[at].scenario);
  const known = [...ours.flatMap(columnNames), ...usualColumns(), ...tables.flatMap(columnNames)];
  const runs = results.map((result, at) => {
    const isRepeated = names.filter((name) => name === names[at]).length > 1;
    const name = isRepeated ? `${names[at]} ${at + 1}` : names[at];
    const scenario = result.scenario as Row | undefined;
    const rows = scenario ? tables[at] : withOneSpelling(withKnownNames(tables[at], known), name);
    const isTheory = rows.every((row) =>
      "gammaExact" in row || /^(exact|large-system)$/.test(String(row.method))
    );
    return { name, scenario, rows: isTheory ? rows.map(withGain) : rows, isTheory };
  });
  const search = runs.find(({ rows }) => isSearch(rows));
  const other = runs.find(({ rows, scenario }) =>
    !isSearch(rows) && (scenario || "gainDb" in rows[0])
  );
  if (search && other) {
    throw new InputError(
      `${search.name} holds required SNRs, and ${other.name} holds results at given SNRs; draw them apart.`,
    );
  }
  const isPerBit = runs.every(({ rows }) => "ebN0Db" in rows[0]) && runs.some(isOnEbN0Grid);
  return runs.map((run) => {
    const columns = columnNames(run.rows);
    const keys = run.scenario
      ? keysOf(run.rows, run.scenario, isPerBit)
      : inferKeys(run.rows, isPerBit, subject);
    const whole = { ...run, columns, keys: keys.filter((key) => !subject.cdf || key !== "user") };
    for (const key of keys.filter((key) => NUMERIC_KEYS.includes(key))) {
      checkNumbers(whole, key, false);
    }
    return whole;
  });
}

function tableOf(result: Row, { x, cdf }: Subject): readonly Row[] {
  const { rows } = readRows("result.rows", result.rows as Row[]);
  if (rows.length === 0) throw new InputError("The result has no rows to draw; run it for longer.");
  if (!cdf) {
    return x === "user" && result.userRows
      ? readRows("userRows", result.userRows as Row[]).rows
      : rows;
  }
  if ("probability" in rows[0] && !("frames" in rows[0]) || "drop" in rows[0]) return rows;
  const samples = ("drops" in rows[0] ? result.userRows : result.distributionRows) ?? [];
  const table = readRows("The distribution", samples as Row[]);
  if (table.rows.length > 0) return table.rows;
  throw inputError("empty-table", "A CDF needs a run with ", option("distribution", true), ".");
}

/** Refuses text in a column that goes on an axis. A row may lack a measurement, but not its key. */
export function checkNumbers({ name, rows }: Run, column: string, mayLack: boolean): void {
  const at = rows.findIndex((row) =>
    typeof row[column] !== "number" && !(mayLack && row[column] == null)
  );
  if (at < 0) return;
  const cell = rows[at][column];
  throw new InputError(
    `Row ${at + 1} of ${name} has ${
      cell == null ? "nothing" : quote(cell)
    } in the column ${column}; ` +
      "put a plain number there, with the decimal mark of the other rows, or remove the row.",
  );
}

/** The keys of a run whose scenario is known. A search gives the SNR as its answer. */
export function keysOf(rows: readonly Row[], { sweep = {} }: Row, isPerBit: boolean): string[] {
  const snr = isSearch(rows) ? [] : [isPerBit ? "ebN0Db" : "snrDb"];
  const columns = columnNames(rows);
  return distinct([
    ...snr,
    "antennas",
    "users",
    "precoder",
    ...Object.keys(sweep as object),
    "user",
  ])
    .filter((key) =>
      columns.includes(key) && (snr.includes(key) || !["snrDb", "ebN0Db"].includes(key))
    );
}

/** Whether a key is an option of a scenario, and not a parameter of a module. */
export function isOption(key: string): boolean {
  return Object.hasOwn(FIELDS, key);
}

export function isSearch(rows: readonly Row[]): boolean {
  return "snrLowDb" in rows[0];
}

/** A table's keys are its columns that are options, and then any others that tell its rows apart. */
function inferKeys(rows: readonly Row[], isPerBit: boolean, { y, cdf }: Subject): string[] {
  const columns = columnNames(rows);
  const measured = withIntervals(columns).flatMap((name) => [name, ...intervalNames(name)]);
  const ours = columns.includes("drop") ? NETWORK_EXPERIMENT.columnNames : COLUMN_NAMES;
  const others = columns.filter((name) =>
    name !== y && !measured.includes(name) && !ours.test(name)
  );
  const options = others.filter((name) => isOption(name) && !MEASURED_OPTIONS.includes(name));
  const keys = keysOf(
    rows,
    { sweep: Object.fromEntries(options.map((key) => [key, []])) },
    isPerBit,
  );
  const countPoints = (names: readonly string[]): number =>
    new Set(
      rows.map((row) =>
        JSON.stringify([...names, ...cdf ? ["probability", "drop"] : []].map((name) => row[name]))
      ),
    ).size;
  // Where no column is known to be measured, the last numbers are.
  const isNumeric = (name: string): boolean => rows.some((row) => typeof row[name] === "number");
  const last =
    (y ?? columns.find((name) => !keys.includes(name) && !others.includes(name) && isNumeric(name)))
      ? undefined
      : others.findLast(isNumeric);
  for (
    const name of others.filter((name) =>
      ![last, "frames", "drops", "ebN0Db", ...keys].includes(name)
    )
  ) {
    if (countPoints([...keys, name]) > countPoints(keys) || namesCurves(rows, name, keys)) {
      keys.push(name);
    }
  }
  return keys;
}

/**
 * Curves that were read off a figure share no value on their axis, so their rows differ without this
 * column. It names them if its values repeat, and are words or go with overlapping parts of the axis.
 */
function namesCurves(rows: readonly Row[], name: string, keys: readonly string[]): boolean {
  const axis = keys.find((key) =>
    typeof rows[0][key] === "number" && rows.some((row) => row[key] !== rows[0][key])
  );
  const curves = groupBy(
    rows,
    (row) => JSON.stringify(keys.map((key) => key === axis || row[key])),
  );
  return axis !== undefined && curves.some((curve) => {
    const parts = groupBy(curve, (row) => row[name]);
    if (parts.length < 2 || parts.some((part) => part.length < 2 || part[0][name] == null)) {
      return false;
    }
    const starts = parts.map((part) =>
      part.reduce((least, row) => Math.min(least, Number(row[axis])), Infinity)
    );
    const overlap = parts.some((part, at) =>
      starts.some((start) => start > starts[at] && part.some((row) => Number(row[axis]) > start))
    );
    return overlap || typeof parts[0][0][name] === "string";
  });
}

/** The columns that have both ends of an interval beside them. */
export function withIntervals(columns: readonly string[]): string[] {
  return columns.filter((name) => intervalNames(name).every((end) => columns.includes(end)));
}

/** Whether its points were chosen by their Eb/N0. In a table alone, those then are the rounder numbers. */
function isOnEbN0Grid({ scenario, rows }: Pick<Run, "scenario" | "rows">): boolean {
  if (scenario) {
    return scenario.ebN0Db !== undefined || Object.hasOwn(scenario.sweep ?? {}, "ebN0Db");
  }
  const areRound = (key: string): boolean =>
    rows.every((row) => /^-?\d+(\.\d)?5?$/.test(String(row[key])));
  return !("snrDb" in rows[0]) || (areRound("ebN0Db") && !areRound("snrDb"));
}

function usualColumns(): string[] {
  const means = [...LABELLED_COLUMNS, ...Object.keys(FIELDS), "probability", "drop"];
  return means.flatMap((name) => [name, ...intervalNames(name), boundFlag(name)]);
}

/** Headings such as "SNR (dB)", "snr_db" and "Bit error rate" become the names that our own tables have. */
function withKnownNames(rows: readonly Row[], known: readonly string[]): readonly Row[] {
  const lettersOf = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  const taken = new Set(columnNames(rows));
  const renamed = new Map([...taken].map((column) => {
    const isLike = (name: string): boolean => lettersOf(name) === lettersOf(column);
    const name = LABELLED_COLUMNS.find((one) => isLike(axisLabel(one))) ?? known.find(isLike)!;
    if (taken.has(name)) return [column, column];
    taken.add(name);
    return [column, name];
  }));
  return rows.map((row) =>
    Object.fromEntries(Object.entries(row).map(([column, cell]) => [renamed.get(column), cell]))
  );
}

/** In a table that was typed, "RZF" and "rzf " are one precoder, and a row without any is a mistake. */
function withOneSpelling(rows: readonly Row[], table: string): readonly Row[] {
  if (rows.every(({ precoder }) => precoder == null)) return rows;
  const spellings = new Map<string, unknown>();
  return rows.map((row, at) => {
    if (row.precoder == null) {
      throw new InputError(
        `Row ${at + 1} of ${table} has nothing in the column precoder; name it in every row.`,
      );
    }
    const key = String(row.precoder).normalize("NFKC").toLowerCase().replace(/\s+|\.$/g, "");
    if (!spellings.has(key)) spellings.set(key, row.precoder);
    return { ...row, precoder: spellings.get(key) };
  });
}

/** The first release's theory had only `gammaExact`. */
function withGain(row: Row): Row {
  if (typeof row.gammaExact !== "number" || "gainDb" in row) return row;
  const sinrDb = toDb(row.gammaExact);
  return { ...row, sinrDb, gainDb: sinrDb - Number(row.snrDb) };
}
