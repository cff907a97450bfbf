// The figure of one or several results, with axes that follow from what was swept and measured.
import type * as Plot from "@observablehq/plot";
import { countName, intervalNames } from "../../meters/column_names.ts";
import { distinct } from "../../numeric/lists.ts";
import { checkKeys, refusal } from "../../options/checks.ts";
import { InputError, quote } from "../../options/errors.ts";
import { type Figure, plot } from "../figures/plot.ts";
import { boundFlag, type Row } from "../format.ts";
import { axisLabel, wordsOf } from "../labels.ts";
import { type Axes, chooseAxes } from "./axes.ts";
import { coloursOf, curveMarks, type DrawnCurve } from "./curve_marks.ts";
import { type Curve, listCurves } from "./curves.ts";
import { checkLook, LOOK_KEYS, type LookOptions, rgbOf, sizeOf } from "./look.ts";
import { listPoints } from "./points.ts";
import { readRuns, type Run } from "./runs.ts";
import { theoryCurve } from "./theory_curve.ts";
import { Wording } from "./wording.ts";

/** What `simulate`, `simulateNetwork`, `merge` or `loadResult` gave, or the rows of `theory` or `requiredSnr`. */
export type DrawableResult =
  | { readonly rows: readonly object[]; readonly scenario?: object; readonly name?: string }
  | readonly object[];

/** Options of {@linkcode plotResult}. */
export interface PlotResultOptions extends LookOptions {
  /** One result, or a list of several for the same axes. */
  readonly result: DrawableResult | readonly DrawableResult[];
  /** The column on the horizontal axis. Default: the swept one with the most values. */
  readonly x?: string;
  /** The column on the vertical axis. Default: your own metric, an error rate, the rate, or the gain. */
  readonly y?: string;
  /** Draws the CDF of users' SINRs or rates, of which `x` names one. A link needs `distribution`. */
  readonly cdf?: boolean;
}

type Parts = Omit<DrawnCurve, "name" | "colour">;

const ERROR_RATES = ["ber", "ser", "bler", "expectedBer"];
const THEORY_COLUMNS = ["sinrDb", "gainDb", "ber", "ser"];
/** A CDF is drawn through about this many of its values. */
const CDF_POINTS = 200;

/**
 * Draws results as a journal figure: markers with their 95 % intervals, and lines for the theory
 * where there is one. The legend names each curve by what differs between them.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { theory } from "scmimo";
 * import { plotResult } from "scmimo/display";
 *
 * const result = theory({ antennas: 8, users: 2, snrDb: [-10, 0, 10] });
 * const { svg } = plotResult({ result, label: { gainDb: "Array gain (dB)" }, yRange: [6, 10] });
 * assert.match(svg, /Array gain/);
 * ```
 */
export function plotResult(options: PlotResultOptions): Figure {
  checkKeys("plotResult", options, ["result", "x", "y", "cdf", ...LOOK_KEYS]);
  checkLook(options);
  const runs = readRuns(options.result, options);
  const points = listPoints(runs);
  const axes = chooseAxes(runs, points, options);
  const { x, y } = axes;
  const wording = new Wording(options.label ?? {});
  const isProbability = runs.some(({ columns }) => columns.includes(countName(y)));
  const isLog = ERROR_RATES.includes(y) || (isProbability && isRare(runs, y));

  const empty = runs.find(({ rows }) => drawableRows(rows, axes, isLog).length === 0);
  if (empty) {
    const owner = runs.length > 1 ? ` of ${empty.name}` : "";
    throw new InputError(
      `The column ${options.cdf ? x : y}${owner} has no number to draw; choose another.`,
    );
  }
  const curves = listCurves(points, axes)
    .map((curve) => ({ ...curve, rows: drawableRows(curve.rows, axes, isLog) }))
    .filter(({ rows }) => rows.length > 0);
  const rows = curves.flatMap((curve) => curve.rows);
  const isOrdered = rows.every((row) => typeof row[x] === "number");
  const least = isLog
    ? rows.reduce((least, row) => Math.min(least, Number(row[y])), Infinity) / 10
    : -Infinity;
  const partsOf = (curve: Curve): Parts => {
    if (options.cdf) return { points: [], joined: quantilesOf(curve.rows, x), theory: [] };
    if (isOrdered) return orderedParts(curve, axes, least);
    return {
      points: curve.rows.map((row) => ({ ...row, [x]: wording.value(x, row[x]) })),
      joined: [],
      theory: [],
    };
  };
  const names = wording.curves(curves);
  const colours = coloursOf(curves, options.colors?.map(rgbOf));
  const drawn = curves.map((curve, at) => ({
    name: names[at],
    colour: colours[at],
    ...partsOf(curve),
  }));

  const labelOf = (axis: "x" | "y"): string =>
    wording.text(usualLabel(axes[axis], runs[0], axis === "y" && isProbability), axis, axes[axis]);
  const ticks = distinct(drawn.flatMap(({ points }) => points.map((row) => row[x])));
  const scales: Record<"x" | "y", Plot.ScaleOptions> = {
    x: {
      label: labelOf("x"),
      ...isOrdered ? x === "user" && { interval: 1 } : { type: "point", domain: ticks },
    },
    y: { label: labelOf("y"), ...isLog && { type: "log" }, ...options.cdf && { domain: [0, 1] } },
  };
  const marks = curveMarks(drawn, x, y, wording);
  wording.checkAllUsed();
  const shown = drawn.flatMap(({ points, joined, theory }) => [...points, ...joined, ...theory]);
  for (const axis of ["x", "y"] as const) {
    const range = options[`${axis}Range`];
    if (range) {
      scales[axis].domain = checkRange(
        axis,
        range,
        scales[axis],
        shown.map((row) => row[axes[axis]]),
      );
    }
  }
  return plot({ ...sizeOf(options.width), ...scales, marks });
}

/** Whether a probability gets so small that it needs a logarithmic axis. */
function isRare(runs: readonly Run[], y: string): boolean {
  return runs.some(({ rows }) => rows.some((row) => typeof row[y] === "number" && row[y] < 0.1));
}

/** A logarithmic axis has no place for 0, so the high end of its interval stands there as a bound. */
function drawableRows(rows: readonly Row[], { x, y, along }: Axes, isLog: boolean): Row[] {
  if (along === undefined) return rows.filter((row) => Number.isFinite(row[x]));
  const [, high] = intervalNames(y);
  return rows
    .map((row) => isLog && row[y] === 0 ? { ...row, [y]: row[high], [boundFlag(y)]: true } : row)
    .filter((row) => Number.isFinite(row[y]) && (!isLog || Number(row[y]) > 0))
    .filter((row) => x === along || Number.isFinite(row[x]));
}

/** A simulated curve is joined by a plain line, unless it has a line of theory down to the `least` value. */
function orderedParts({ run, rows }: Curve, { x, y }: Axes, least: number): Parts {
  if (run.isTheory) {
    const theory = rows.map((row) => ({ ...row, theory: row.isRough ? "rough" : row.method }));
    const isLine = rows.length > 1 && x !== "user";
    return { points: isLine ? [] : rows, joined: [], theory: isLine ? theory : [] };
  }
  const mayHaveTheory = run.scenario && THEORY_COLUMNS.includes(y) && !("user" in rows[0]);
  const theory = mayHaveTheory
    ? theoryCurve(rows, run.scenario, x).filter((row) => Number(row[y]) >= least)
    : [];
  return { points: rows, joined: theory.length > 0 || x === "user" ? [] : rows, theory };
}

/** A link's distribution has its quantiles already, and a network's has a row for each user. */
function quantilesOf(rows: readonly Row[], x: string): readonly Row[] {
  const sorted = rows.toSorted((a, b) => Number(a[x]) - Number(b[x]));
  if ("probability" in rows[0]) return sorted;
  const step = Math.ceil(rows.length / CDF_POINTS);
  return sorted.map((row, rank) => ({ ...row, probability: (rank + 0.5) / rows.length }))
    .filter((_, rank) => rank % step === 0 || rank === rows.length - 1);
}

function usualLabel(column: string, { columns }: Run, isProbability: boolean): string {
  const { words, unit } = wordsOf(column);
  if (column === "probability") return "Cumulative probability";
  if (isProbability && !/prob/i.test(words)) {
    return `${words[0].toUpperCase()}${words.slice(1)} probability`;
  }
  const owner = columns.includes("drops") ? "cell" : columns.includes("drop") && "user";
  return owner && unit === "bit/s/Hz" ? `${words} of a ${owner} (${unit})` : axisLabel(column);
}

function checkRange(
  axis: string,
  range: readonly number[],
  { type }: Plot.ScaleOptions,
  values: readonly unknown[],
): readonly number[] {
  const [low, high] = range;
  const refuse = (fault: string): InputError =>
    refusal("out-of-range", `${axis}Range`, `is ${quote(range)}, ${fault}.`);
  if (type === "point") throw refuse("but that axis has names; leave it out");
  if (type === "log" && low <= 0) {
    throw refuse("but that axis is logarithmic; start it above 0, as at 1e-4");
  }
  const numbers = (values as number[]).toSorted((a, b) => a - b);
  if (numbers[0] <= high && numbers.at(-1)! >= low) return range;
  const ends = [numbers[0], numbers.at(-1)!].map((end) => Number(end.toPrecision(3)));
  throw refuse(`but the points lie from ${ends.join(" to ")}; widen it`);
}
