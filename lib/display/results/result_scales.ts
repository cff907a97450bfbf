// The two axes of a figure of results: their labels, their ranges, and whether they are logarithmic.
import type * as Plot from "@observablehq/plot";
import { countName } from "../../meters/column_names.ts";
import { distinct, median } from "../../numeric/lists.ts";
import { refusal } from "../../options/checks.ts";
import { type InputError, quote } from "../../options/errors.ts";
import { axisLabel, ERROR_RATES, wordsOf } from "../labels.ts";
import type { Axes } from "./axes.ts";
import type { CurveParts } from "./curve_parts.ts";
import type { LookOptions } from "./look.ts";
import { isSearch, type Run } from "./runs.ts";
import type { Wording } from "./wording.ts";

interface Subject {
  readonly runs: readonly Run[];
  readonly axes: Axes;
  readonly isLog: boolean;
  readonly wording: Wording;
}

/** An error rate does. So do a metric's probability under 0.1, and any other share over three decades. */
export function needsLogAxis(runs: readonly Run[], y: string): boolean {
  if (ERROR_RATES.includes(y)) return true;
  const values = runs.flatMap(({ rows }) => rows.map((row) => row[y])).filter((value) =>
    typeof value === "number"
  );
  if (isProbability(runs, y)) return values.some((value) => value < 0.1);
  const areShares = !wordsOf(y).unit && values.every((value) => value >= 0 && value <= 1);
  const [least, ...others] = values.filter((value) => value > 0).sort((a, b) => a - b);
  return areShares && others.some((value) => value > 1000 * least);
}

function isProbability(runs: readonly Run[], column: string): boolean {
  return runs.some(({ columns }) => columns.includes(countName(column)));
}

export function scalesOf(
  curves: readonly CurveParts[],
  { runs, axes, isLog, wording }: Subject,
  options: LookOptions,
): Record<"x" | "y", Plot.ScaleOptions> {
  const rows = curves.flatMap(({ points, joined, theory }) => [...points, ...joined, ...theory]);
  const isCdf = axes.along === undefined;
  const kinds = {
    x: isCdf
      ? {}
      : horizontalScale(axes.x, distinct(rows.map((row) => row[axes.x])), options.xRange),
    y: isCdf ? { domain: [0, 1] } : isLog ? { type: "log" } as const : {},
  };
  const scaleOf = (axis: "x" | "y"): Plot.ScaleOptions => {
    const column = axes[axis];
    const range = options[`${axis}Range`];
    const label = wording.text(usualLabel(column, runs), axis, column);
    const scale: Plot.ScaleOptions = { label, ...kinds[axis] };
    return range
      ? { ...scale, domain: checkRange(axis, range, scale, rows.map((row) => row[column])) }
      : scale;
  };
  return { x: scaleOf("x"), y: scaleOf("y") };
}

/** Values such as 0.01, 0.1, 1 and 10 would pile up at one end of a linear axis. */
function horizontalScale(
  column: string,
  values: unknown[],
  range: readonly number[] = [],
): Plot.ScaleOptions {
  const numbers = values.filter((value) => typeof value === "number").sort((a, b) => a - b);
  if (numbers.length < values.length) return { type: "point", domain: values };
  if (column === "user") return { interval: 1, tickFormat: "d" };
  const most = numbers.at(-1)!;
  const isGeometric = numbers.length > 2 && most >= 100 * numbers[0] && median(numbers) <= most / 8;
  return isGeometric && numbers[0] > 0 && !(range[0] <= 0) && wordsOf(column).unit !== "dB"
    ? { type: "log" }
    : {};
}

function usualLabel(column: string, runs: readonly Run[]): string {
  const [{ columns, rows }] = runs;
  const { words, unit } = wordsOf(column);
  if (column === "probability") return "Cumulative probability";
  if (column === "snrDb" && isSearch(rows)) return "Required SNR (dB)";
  if (isProbability(runs, column) && !/prob/i.test(words)) {
    return `${words[0].toUpperCase()}${words.slice(1)} probability`;
  }
  const owner = columns.includes("drops")
    ? "cell"
    : (columns.includes("drop") || columns.includes("hardening")) && "user";
  return owner && unit === "bit/s/Hz" && !column.endsWith("Edge")
    ? `${words} of a ${owner} (${unit})`
    : axisLabel(column);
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
