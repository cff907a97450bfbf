// Which columns go on the axes of a figure of results.
import { COLUMN_NAMES } from "../../experiments/link_report.ts";
import { NETWORK_EXPERIMENT } from "../../experiments/network/network_experiment.ts";
import { distinct } from "../../numeric/lists.ts";
import { refusal, suggest } from "../../options/checks.ts";
import { type Diagnostic, diagnostic, option } from "../../options/diagnostics.ts";
import { InputError, inputError, quote, shorten } from "../../options/errors.ts";
import { checkText } from "../checks.ts";
import { type Point, varyingKeys } from "./points.ts";
import { checkNumbers, isSearch, type Run, type Subject, withIntervals } from "./runs.ts";

export interface Axes {
  readonly x: string;
  readonly y: string;
  /** The setting that changes along a curve. It differs from `x` where that is measured. */
  readonly along?: string;
}

const LONG_FORM =
  "For several curves, give each point a row, and name its curve in a column precoder.";

export function chooseAxes(
  runs: readonly Run[],
  points: readonly Point[],
  given: Subject,
  warn: (warning: Diagnostic) => void,
): Axes {
  if (given.cdf) {
    const x = given.x ?? ("downlink" in runs[0].rows[0] ? "downlink" : "sinrDb");
    return { x: checkMeasured("x", x, runs, given), y: "probability" };
  }
  const usual = usualKey(runs, points);
  const x = given.x ?? usual;
  const isKey = runs.some(({ keys }) => keys.includes(x)) || varyingKeys(points).includes(x);
  const lacking = points.find(({ settings, row }) => !(x in settings || x in row));
  if (isKey && lacking) checkColumn("x", x, lacking.run, runs, given);
  if (!isKey) checkMeasured("x", x, runs, given);
  const snrKeys = ["snrDb", "ebN0Db"];
  const snrKey = snrKeys.includes(x)
    ? runs[0].keys.find((key) => snrKeys.includes(key))
    : undefined;
  const along = isKey ? x : snrKey ?? usual;
  return {
    x,
    along,
    y: checkMeasured("y", given.y ?? usualMeasure(runs, along, warn), runs, given),
  };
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
function usualMeasure(
  runs: readonly Run[],
  along: string,
  warn: (warning: Diagnostic) => void,
): string {
  if (runs.some(({ rows }) => isSearch(rows))) return "snrDb";
  const [{ rows, columns, keys }] = runs;
  const ofMetrics = withIntervals(columns).filter((name) =>
    !COLUMN_NAMES.test(name) && !NETWORK_EXPERIMENT.columnNames.test(name)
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
  // Power control is for the uplink's weakest users.
  const hasEdge = along === "powerControl" && numbers.includes("uplinkEdge");
  // A link that chooses its MCS keeps its block error rate low, and has no one Eb/N0.
  const choosesMcs = runs.some(({ rows }) =>
    rows.some((row) => "meanMcs" in row && !("ebN0Db" in row))
  );
  const particular = [
    ...ofMetrics,
    choosesMcs ? "throughput" : "bler",
    "expectedBer",
    "ber",
    hasEdge ? "uplinkEdge" : "downlink",
  ];
  const general = [
    ...hasDeepFades ? ["spectralEfficiency", "rate"] : [],
    ...["snrDb", "ebN0Db"].includes(along) ? ["gainDb", "sinrDb"] : ["sinrDb", "gainDb"],
    "spectralEfficiency",
  ];
  const preferred = [...particular, ...general, ...numbers];
  const measure = preferred.find((name) => runs.every((run) => run.columns.includes(name))) ??
    preferred.find((name) => runs.some((run) => run.columns.includes(name)));
  if (measure === undefined) {
    throw new InputError(`${runs[0].name} has no measurement to draw; add a column of numbers.`);
  }
  const unknown = numbers.filter((name) => runs.every((run) => run.columns.includes(name)));
  if (![...particular, ...general].includes(measure) && unknown.length > 1) {
    throw inputError(
      "missing-option",
      `${runs[0].name} has numbers in the columns ${unknown.join(", ")}; choose one with `,
      option("y"),
      `. ${LONG_FORM}`,
    );
  }
  const missed = particular.find((name) => runs.some((run) => run.columns.includes(name)));
  if (missed && general.includes(measure)) {
    const { name } = runs.find((run) => !run.columns.includes(missed))!;
    warn(
      diagnostic(
        "other-column",
        `${name} has no column ${missed}, so the figure shows ${measure}.`,
      ),
    );
  }
  return measure;
}

function checkMeasured(
  axis: "x" | "y",
  column: string,
  runs: readonly Run[],
  given: Subject,
): string {
  for (const run of runs) {
    checkColumn(axis, column, run, runs, given);
    checkNumbers(run, column, true);
  }
  return column;
}

function checkColumn(
  axis: "x" | "y",
  column: string,
  run: Run,
  runs: readonly Run[],
  given: Subject,
): void {
  if (run.columns.includes(checkText(axis, column))) return;
  if (given[axis] !== undefined && !runs.some(({ columns }) => columns.includes(column))) {
    const known = distinct(runs.flatMap(({ columns }) => columns));
    throw refusal(
      "unknown-column",
      axis,
      `names the column ${quote(column)}, which the data lacks; ${suggest(column, known)}`,
    );
  }
  const lack = `The figure needs the column ${column}, which ${run.name} lacks`;
  throw run.scenario
    ? inputError(
      "unknown-column",
      `${lack}; run it again with that, or choose another `,
      option(axis),
      ".",
    )
    : new InputError(
      `${lack}; give that name to one of its columns ${shorten(run.columns.join(", "))}.${
        axis === "y" ? ` ${LONG_FORM}` : ""
      }`,
    );
}
