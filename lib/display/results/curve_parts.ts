// What is drawn of each curve: its markers, a line through them, or a line of theory.
import { intervalNames } from "../../meters/column_names.ts";
import { type Diagnostic, diagnostic } from "../../options/diagnostics.ts";
import { InputError } from "../../options/errors.ts";
import { boundFlag, type Row } from "../format.ts";
import { ERROR_RATES } from "../labels.ts";
import type { Axes } from "./axes.ts";
import type { Curve } from "./curves.ts";
import type { Run } from "./runs.ts";
import { theoryCurve } from "./theory_curve.ts";
import type { Wording } from "./wording.ts";

export interface CurveParts {
  /** The rows that get markers, those that a plain line joins, and those of a line of theory. */
  readonly points: readonly Row[];
  readonly joined: readonly Row[];
  readonly theory: readonly Row[];
}

const THEORY_COLUMNS = ["sinrDb", "gainDb", "ber", "ser"];
/** A CDF is drawn through about this many of its values. */
const CDF_POINTS = 200;

/** A logarithmic axis has no place for 0, so the high end of its interval stands there as a bound. */
export function drawableRows(rows: readonly Row[], { x, y, along }: Axes, isLog: boolean): Row[] {
  if (along === undefined) return rows.filter((row) => Number.isFinite(row[x]));
  const [, high] = intervalNames(y);
  return rows
    .map((row) => isLog && row[y] === 0 ? { ...row, [y]: row[high], [boundFlag(y)]: true } : row)
    .filter((row) => Number.isFinite(row[y]) && (!isLog || Number(row[y]) > 0))
    .filter((row) => x === along || Number.isFinite(row[x]));
}

/** Refuses a run that would not show at all, and warns of its zeros that cannot. `owner` names it. */
export function checkDrawable(
  { rows }: Run,
  axes: Axes,
  isLog: boolean,
  owner: string,
): Diagnostic | undefined {
  const column = axes.along === undefined ? axes.x : axes.y;
  const isLost = (row: Row): boolean => drawableRows([row], axes, isLog).length === 0;
  if (rows.every(isLost)) {
    throw new InputError(`The column ${column}${owner} has no number to draw; choose another.`);
  }
  const wrong = ERROR_RATES.includes(column) &&
    rows.find((row) => Number(row[column]) > 1 || Number(row[column]) < 0);
  if (wrong) {
    throw new InputError(
      `The column ${column}${owner} has ${wrong[column]}; give each rate as a share from 0 to 1.`,
    );
  }
  const zeros = isLog ? rows.filter((row) => row[column] === 0 && isLost(row)).length : 0;
  if (zeros === 0) return undefined;
  return diagnostic(
    "not-drawn",
    `The column ${column}${owner} is 0 in ${zeros} of its rows, which a logarithmic axis cannot ` +
      `show; give their upper bounds in a column ${intervalNames(column)[1]}.`,
  );
}

export function partsOf(
  curves: readonly Curve[],
  axes: Axes,
  isLog: boolean,
  wording: Wording,
): CurveParts[] {
  const { x, y, along } = axes;
  const all = curves.flatMap(({ rows }) => rows);
  const isOrdered = all.every((row) => typeof row[x] === "number");
  // A line of theory ends a decade under the lowest point.
  const least = isLog
    ? all.reduce((least, row) => Math.min(least, Number(row[y])), Infinity) / 10
    : -Infinity;
  return curves.map((curve) => {
    const { run, rows } = curve;
    if (along === undefined) return { points: [], joined: quantilesOf(rows, x), theory: [] };
    if (!isOrdered) {
      return {
        points: rows.map((row) => ({ ...row, [x]: wording.value(x, row[x]) })),
        joined: [],
        theory: [],
      };
    }
    if (x === "user" || (run.isTheory && rows.length === 1)) {
      return { points: rows, joined: [], theory: [] };
    }
    if (run.isTheory) {
      return {
        points: [],
        joined: [],
        theory: rows.map((row) => ({ ...row, theory: row.isRough ? "rough" : row.method })),
      };
    }
    const theory = theoryOf(curve, axes).filter((row) => Number(row[y]) >= least);
    return { points: rows, joined: theory.length > 0 ? [] : rows, theory };
  });
}

/** Runs that differ in what is on the axis each have their own scenario, and so their own part of the line. */
function theoryOf(curve: Curve, { x, y, along }: Axes): Row[] {
  if (!curve.run.scenario || !THEORY_COLUMNS.includes(y) || "user" in curve.rows[0]) return [];
  const isOneLink = curve.pieces === undefined || along === "snrDb" || along === "ebN0Db";
  if (isOneLink) return theoryCurve(curve.rows, curve.run.scenario, x);
  const lines = curve.pieces.map(({ rows, run }) => theoryCurve(rows, run.scenario!, x));
  return lines.some((line) => line.length === 0)
    ? []
    : lines.flat().sort((a, b) => Number(a[x]) - Number(b[x]));
}

/** A link's distribution has its quantiles already, and a network's has a row for each user. */
function quantilesOf(rows: readonly Row[], x: string): readonly Row[] {
  const sorted = rows.toSorted((a, b) => Number(a[x]) - Number(b[x]));
  if ("probability" in rows[0]) return sorted;
  const step = Math.ceil(rows.length / CDF_POINTS);
  return sorted.map((row, rank) => ({ ...row, probability: (rank + 0.5) / rows.length }))
    .filter((_, rank) => rank % step === 0 || rank === rows.length - 1);
}
