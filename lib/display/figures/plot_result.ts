// The figure of a whole result, with axes that follow from what was swept and measured.
import * as Plot from "@observablehq/plot";
import { LINK_FIELDS } from "../../link/options.ts";
import { COMBINER_NAMES } from "../../network/combiners.ts";
import { toDb } from "../../numeric/decibels.ts";
import { distinct, groupBy } from "../../numeric/lists.ts";
import { checkKeys } from "../../options/checks.ts";
import { option } from "../../options/diagnostics.ts";
import { InputError, inputError } from "../../options/errors.ts";
import { OTHER_NAMES, PRECODER_NAMES } from "../../precoding/precoders.ts";
import { columnNames, isUpperBound, type Row } from "../format.ts";
import { wordsOf } from "../labels.ts";
import { simulatedPoints, theoryLine, upperBounds } from "../plot/marks.ts";
import { COLOURS, LINE } from "../plot/style.ts";
import { kindOfLine, theoryLines } from "../plot/theory_lines.ts";
import { checkColumn, readRows } from "../rows.ts";
import { theoryCurve } from "./theory_curve.ts";
import { type Figure, plot } from "./plot.ts";
import { type Axes, chooseAxes, varyingColumns } from "./result_axes.ts";

/** Options of {@linkcode plotResult}. */
export interface PlotResultOptions {
  /** What `simulate`, `simulateNetwork` or `merge` gave, or the rows of `theory` or `requiredSnr`. */
  readonly result:
    | { readonly rows: readonly object[]; readonly scenario?: object }
    | readonly object[];
  /** The column on the horizontal axis. Default: the swept one with the most values. */
  readonly x?: string;
  /** The column on the vertical axis. Default: the block or bit error rate, the rate, or the gain. */
  readonly y?: string;
  /** Draws the CDF of users' SINRs or rates, of which `x` names one. A link needs `distribution`. */
  readonly cdf?: boolean;
}

const ERROR_RATES = ["ber", "ser", "bler", "expectedBer"];
/** A CDF is drawn through about this many of its values. */
const CDF_POINTS = 200;

/**
 * Draws a result as a journal figure: markers with their 95 % intervals, and lines for the
 * theory where there is one.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { theory } from "scmimo";
 * import { plotResult } from "scmimo/display";
 *
 * const { svg } = plotResult({ result: theory({ antennas: 8, users: 2, snrDb: [-10, 0, 10] }) });
 * assert.match(svg, /SINR gain/);
 * ```
 */
export function plotResult(options: PlotResultOptions): Figure {
  checkKeys("plotResult", options, ["result", "x", "y", "cdf"]);
  const result =
    (Array.isArray(options.result) ? { rows: options.result } : options.result ?? {}) as Row;
  const { rows } = readRows("result.rows", result.rows as Row[]);
  if (rows.length === 0) throw new InputError("The result has no rows to draw; run it for longer.");
  const scenario = (result.scenario ?? { sweep: sweptKeysOf(rows) }) as Row;
  if (options.cdf) return plotCdf(result, scenario, options.x);
  const isTheory = "gammaExact" in rows[0] ||
    ("method" in rows[0] && "sinrDb" in rows[0] && !result.scenario);
  return isTheory ? plotTheory(rows, options) : plotRows(rows, scenario, options);
}

/** A search's rows have their swept keys between the precoder and the SNR. */
function sweptKeysOf(rows: readonly Row[]): Row {
  const names = columnNames(rows);
  const swept = "snrLowDb" in rows[0]
    ? names.slice(names.indexOf("precoder") + 1, names.indexOf("snrDb"))
    : [];
  return Object.fromEntries(swept.map((key) => [key, []]));
}

function plotRows(rows: readonly Row[], scenario: Row, given: PlotResultOptions): Figure {
  const { x, y, curves } = checkedAxes(rows, scenario, given);
  const isErrorRate = ERROR_RATES.includes(y);
  const drawn = rows.filter((row) =>
    Number.isFinite(row[y]) && (!isErrorRate || Number(row[y]) > 0)
  );
  if (drawn.length === 0) {
    throw new InputError(`The column ${y} has no number to draw; choose another.`);
  }
  const isOrdered = drawn.every((row) => typeof row[x] === "number");
  const data = drawn.map((row) => ({
    ...row,
    ...curveNames(row, curves),
    ...!isOrdered && { [x]: valueName(x, row[x]) },
  }));
  const look = { x, y, ...lookOf(curves) };
  const least = Math.min(...data.map((row: Row) => Number(row[y])));
  const theoryCurves = groupBy(data, (row: Row) => JSON.stringify([row.colour, row.shape])).map((
    curve,
  ) => ({
    curve,
    line: isOrdered
      ? theoryCurve(curve, scenario, x).filter((row) =>
        Number(row[y]) >= (isErrorRate ? least / 10 : -Infinity)
      )
      : [],
  }));
  const lines = theoryCurves.flatMap((one) => one.line);
  const joined = isOrdered
    ? theoryCurves.flatMap((one) => one.line.length > 0 ? [] : one.curve)
    : [];
  const theory = kindOfLine(lines) === "exact" ? "exact theory" : "theory";
  const isBound = (row: Row): boolean => isUpperBound(row, y);
  const perCell = "drops" in rows[0] && wordsOf(y).unit === "bit/s/Hz";
  return plot({
    x: isOrdered ? {} : { type: "point", domain: distinct(data.map((row: Row) => row[x])) },
    y: {
      ...isErrorRate && { type: "log" },
      ...perCell && { label: `${wordsOf(y).words} of a cell (bit/s/Hz)` },
    },
    caption: lines.length === 0
      ? undefined
      : joined.length > 0
      ? `Thick lines: ${theory}. Thin lines join the markers.`
      : `Lines: ${theory}. Markers: simulation.`,
    marks: [
      lines.length > 0 ? theoryLines(lines, look) : null,
      joined.length > 0
        ? theoryLine(joined.filter((row) => !isBound(row)), { ...look, strokeWidth: 0.5 })
        : null,
      simulatedPoints(data, look),
      data.some(isBound) ? upperBounds(data, look) : null,
    ],
  });
}

function plotTheory(rows: readonly Row[], given: PlotResultOptions): Figure {
  const withGains = rows.map((row) => {
    const sinrDb = Number(row.sinrDb ?? toDb(Number(row.gammaExact)));
    return {
      ...row,
      sinrDb,
      gainDb: sinrDb - Number(row.snrDb),
      theory: row.isRough ? "rough" : row.method,
    };
  }).filter(({ sinrDb }) => Number.isFinite(sinrDb));
  // The rows name their swept keys, and a table of the users has a curve or a point for each.
  const names = columnNames(rows);
  const swept = names.filter((name) => name === "user" || name in LINK_FIELDS)
    .filter((name) => name !== "ebN0Db" && (name !== "pathLossDb" || !names.includes("user")));
  const scenario = {
    sweep: Object.fromEntries(swept.map((key) => [key, []])),
    ebN0Db: rows[0].ebN0Db,
  };
  const { x, y, curves } = checkedAxes(withGains, scenario, given);
  const data = withGains.map((row) => ({ ...row, ...curveNames(row, curves) }));
  const values = distinct(data.map((row: Row) => row[x]));
  const isLine = values.length > 1 && values.every((value) => typeof value === "number");
  return plot({
    x: x === "user" ? { interval: 1 } : {},
    marks: [(isLine ? theoryLines : simulatedPoints)(data, { x, y, ...lookOf(curves) })],
  });
}

function plotCdf({ distributionRows, userRows }: Row, scenario: Row, given?: string): Figure {
  const isNetwork = scenario.cells !== undefined;
  const table = readRows(
    "The distribution",
    (isNetwork ? userRows : distributionRows ?? []) as Row[],
  );
  if (table.rows.length === 0) {
    throw inputError("empty-table", "A CDF needs a run with ", option("distribution", true), ".");
  }
  const x = checkColumn("x", given ?? (isNetwork ? "downlink" : "sinrDb"), table);
  const curves = varyingColumns(table.rows, scenario);
  const data = groupBy(
    table.rows.filter((row) => Number.isFinite(row[x])),
    (row) => JSON.stringify(curveNames(row, curves)),
  )
    .flatMap((curve) =>
      (isNetwork ? quantilesOf(curve, x) : curve).map((row) => ({
        ...row,
        ...curveNames(row, curves),
      }))
    );
  const z = (row: Row): string => JSON.stringify([row.colour, row.shape]);
  const label = (row: Row): string => [row.colour, row.shape].filter(Boolean).join(", ");
  return plot({
    x: isNetwork ? { label: `${wordsOf(x).words} of a user (bit/s/Hz)` } : {},
    y: { label: "Cumulative probability", domain: [0, 1] },
    marks: [
      Plot.line(data, {
        ...LINE,
        x,
        y: "probability",
        z,
        stroke: curves.length > 0 ? label : COLOURS[0],
      }),
    ],
  });
}

function quantilesOf(rows: readonly Row[], x: string): Row[] {
  const step = Math.ceil(rows.length / CDF_POINTS);
  return rows.toSorted((a, b) => Number(a[x]) - Number(b[x]))
    .map((row, rank) => ({ ...row, probability: (rank + 0.5) / rows.length }))
    .filter((_, rank) => rank % step === 0 || rank === rows.length - 1);
}

function checkedAxes(rows: readonly Row[], scenario: Row, given: PlotResultOptions): Axes {
  const axes = chooseAxes(rows, scenario, given);
  const table = readRows("result.rows", rows);
  for (const name of ["x", "y"] as const) checkColumn(name, axes[name], table);
  return axes;
}

/** The precoder, or else the first key, gives a curve its colour, and the other keys its markers. */
function curveNames(row: Row, curves: readonly string[]): { colour?: string; shape?: string } {
  const [first, ...others] = curves.toSorted((a, b) =>
    Number(b === "precoder") - Number(a === "precoder")
  );
  const nameOf = (key: string): string => {
    const value = row[key];
    if (typeof value === "string") return valueName(key, value);
    const { words, unit } = wordsOf(key);
    return `${words} = ${valueName(key, value)}${unit && value !== null ? ` ${unit}` : ""}`;
  };
  return {
    colour: first && nameOf(first),
    shape: others.length > 0 ? others.map(nameOf).join(", ") : undefined,
  };
}

function valueName(key: string, value: unknown): string {
  const isBuiltIn = key === "precoder" &&
    [...PRECODER_NAMES, ...OTHER_NAMES.keys(), ...COMBINER_NAMES].includes(value as string);
  if (isBuiltIn || value === "ofdm") return String(value).toUpperCase();
  return typeof value === "number" ? String(Number(value.toPrecision(4))) : String(value ?? "none");
}

function lookOf(curves: readonly string[]): { stroke: string; symbol?: string } {
  return {
    stroke: curves.length > 0 ? "colour" : COLOURS[0],
    symbol: curves.length > 1 ? "shape" : undefined,
  };
}
