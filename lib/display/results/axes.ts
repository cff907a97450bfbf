// Which columns go on the axes of a figure of results.
import { COLUMN_NAMES } from "../../experiments/link_report.ts";
import { BOUND_NAMES } from "../../network/bounds.ts";
import { refusal, suggest } from "../../options/checks.ts";
import { InputError, quote } from "../../options/errors.ts";
import { checkText } from "../checks.ts";
import { type Point, varyingKeys } from "./points.ts";
import { checkNumbers, isSearch, type Run, type Subject, withIntervals } from "./runs.ts";

export interface Axes {
  readonly x: string;
  readonly y: string;
  /** The setting that changes along a curve. It differs from `x` where that is measured. */
  readonly along?: string;
}

export function chooseAxes(runs: readonly Run[], points: readonly Point[], given: Subject): Axes {
  if (given.cdf) {
    const x = given.x ?? ("drop" in runs[0].rows[0] ? "downlink" : "sinrDb");
    return { x: checkMeasured("x", x, runs), y: "probability" };
  }
  const usual = usualKey(runs, points);
  const x = given.x ?? usual;
  const isKey = runs.some(({ keys }) => keys.includes(x)) || varyingKeys(points).includes(x);
  const lacking = points.find(({ settings, row }) => !(x in settings || x in row));
  if (isKey && lacking) checkColumn("x", x, lacking.run, runs);
  if (!isKey) checkMeasured("x", x, runs);
  const snrKeys = ["snrDb", "ebN0Db"];
  const snrKey = snrKeys.includes(x)
    ? runs[0].keys.find((key) => snrKeys.includes(key))
    : undefined;
  const along = isKey ? x : snrKey ?? usual;
  return { x, along, y: checkMeasured("y", given.y ?? usualMeasure(runs, along), runs) };
}

/** The number that takes the most values, and else a word that varies. */
function usualKey(runs: readonly Run[], points: readonly Point[]): string {
  const varying = varyingKeys(points);
  const valuesOf = (key: string): unknown[] => points.map(({ settings }) => settings[key]);
  const [longest] = varying
    .filter((key) =>
      valuesOf(key).every((value) => value === undefined || typeof value === "number")
    )
    .sort((a, b) => new Set(valuesOf(b)).size - new Set(valuesOf(a)).size);
  const { keys, columns } = runs[0];
  const shared = varying.filter((key) => !valuesOf(key).includes(undefined));
  return longest ?? shared.at(-1) ??
    (keys.includes("precoder") ? "precoder" : keys[0] ?? columns[0]);
}

/** The most particular measurement that every run has. */
function usualMeasure(runs: readonly Run[], along: string): string {
  if (runs.some(({ rows }) => isSearch(rows))) return "snrDb";
  const [{ rows, columns, keys }] = runs;
  const ofMetrics = withIntervals(columns).filter((name) =>
    !COLUMN_NAMES.test(name) && !(BOUND_NAMES as readonly string[]).includes(name)
  );
  // Deep fades or unserved users rule the mean SINR of these links, and the rate says more.
  const hasDeepFades = runs.some(({ scenario = {} }) =>
    scenario.scaling === "frame" || scenario.equalizer === "bin" ||
    scenario.power === "max-sum-rate"
  );
  const numbers = columns.filter((name) =>
    !keys.includes(name) && !/^(frames|drops|snrDb|ebN0Db)$|(Low|High)(Db)?$/.test(name) &&
    rows.some((row) => typeof row[name] === "number")
  );
  const preferred = [
    ...ofMetrics,
    ...["bler", "expectedBer", "ber", "downlink"],
    ...hasDeepFades ? ["spectralEfficiency", "rate"] : [],
    ...["snrDb", "ebN0Db"].includes(along) ? ["gainDb", "sinrDb"] : ["sinrDb", "gainDb"],
    "spectralEfficiency",
    ...numbers,
  ];
  const shared = preferred.find((name) => runs.every((run) => run.columns.includes(name)));
  const measure = shared ?? preferred.find((name) => columns.includes(name));
  if (measure === undefined) {
    throw new InputError(`${runs[0].name} has no measurement to draw; add a column of numbers.`);
  }
  return measure;
}

function checkMeasured(axis: string, column: string, runs: readonly Run[]): string {
  for (const run of runs) {
    checkColumn(axis, column, run, runs);
    checkNumbers(run, column, true);
  }
  return column;
}

function checkColumn(axis: string, column: string, run: Run, runs: readonly Run[]): void {
  if (run.columns.includes(checkText(axis, column))) return;
  const owner = runs.length > 1 ? run.name : "the data";
  throw refusal(
    "unknown-column",
    axis,
    `names the column ${quote(column)}, which ${owner} lacks; ${suggest(column, run.columns)}`,
  );
}
