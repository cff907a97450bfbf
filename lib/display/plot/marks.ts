// The Plot marks that this field repeats: theory, simulation, upper bounds and reference lines.
import * as Plot from "@observablehq/plot";
import { intervalNames } from "../../meters/column_names.ts";
import { checkKeys } from "../../options/checks.ts";
import { InputError, quote } from "../../options/errors.ts";
import { checkText } from "../checks.ts";
import { boundFlag, isUpperBound, plainText, type Row } from "../format.ts";
import { checkColumn, readRows, type Rows, type TableData } from "../rows.ts";
import type { SvgNode } from "./dom.ts";
import { BOUND_MARKER, DASHES, GREY, LINE, MARKER, MARKER_RADIUS, SHAPES } from "./style.ts";

/** The columns of a mark. Any other option of Plot's, such as `fx`, is passed on. */
export interface CurveOptions extends Omit<Plot.MarkOptions, "stroke" | "filter"> {
  /** The column of x values. */
  readonly x: string;
  /** The column of y values. */
  readonly y: string;
  /** The column that tells curves apart by colour, or one colour for all. */
  readonly stroke?: string;
  /** The column that tells curves apart by their markers and dashes. Default: `stroke`. */
  readonly symbol?: string;
  /** An entry in the legend. Without `stroke` it names the curve, and so gives it a colour. */
  readonly label?: string;
  /** Draws only the rows that pass. */
  readonly filter?: (row: Row) => boolean;
}

/** Options of {@linkcode simulatedPoints}. */
export interface SimulatedPointsOptions extends CurveOptions {
  /** The column of the intervals' low ends, or null for none. Default: `berLow` for `ber`, etc. */
  readonly low?: string | null;
  /** The column of their high ends. */
  readonly high?: string | null;
  /** Whether a line joins the points. Default false. */
  readonly line?: boolean;
}

/** A thin grey reference line: horizontal at `y`, or vertical at `x`. */
export type GuideOptions =
  | {
    /** Where a vertical line stands. */
    readonly x: number;
    readonly y?: undefined;
    /** The text beside the line. */
    readonly label?: string;
  }
  | {
    /** Where a horizontal line stands. */
    readonly y: number;
    readonly x?: undefined;
    readonly label?: string;
  };

/** A line through the rows of each curve in the order of x, with dashes that tell curves apart. */
export function theoryLine(data: TableData, options: CurveOptions): Plot.Markish {
  const { symbol, ...shared } = curveChannels(readRows("data", data), options);
  const z = (row: Row): string => JSON.stringify([row[options.stroke!], row[options.symbol!]]);
  const channels = { ...shared.channels, ...typeof symbol === "object" && { symbol } } as never;
  const sorted = Plot.sort(options.x, { ...LINE, ...shared, channels, z, render: withDashes });
  const checked = Plot.transform(sorted, (rows: Row[], facets) => {
    for (const index of facets) refuseMerged(Array.from(index, (at) => rows[at]), options, z);
    return { data: rows, facets };
  });
  return Plot.line(data, checked);
}

/**
 * Open markers with the bars of their intervals. A row that holds an upper bound is left out,
 * and `expectedBer` gets filled markers.
 */
export function simulatedPoints(data: TableData, options: SimulatedPointsOptions): Plot.Markish {
  const { low, high, line, ...curve } = options, table = readRows("data", data);
  const shared = curveChannels(table, curve);
  const ends = low === null
    ? undefined
    : (low ?? high) === undefined
    ? intervalOf(table.names, curve.y)
    : [checkColumn("low", low, table), checkColumn("high", high, table)];
  return [
    line ? theoryLine(data, curve) : null,
    markers(data, shared),
    ends && intervalBars(data, shared, ends),
  ];
}

/** The markers of simulated points, filled where they are expected rates and not counted ones. */
export function markers(data: TableData, options: Plot.DotOptions): Plot.Markish {
  const channels = { ...options.channels, key: () => "Expected, not counted" };
  const expected = { fill: options.stroke ?? "currentColor", channels };
  return Plot.dot(data, { ...MARKER, ...options, ...options.y === "expectedBer" && expected });
}

/** The bars of their intervals. An upper bound has none. */
export function intervalBars(
  data: TableData,
  options: Plot.DotOptions,
  ends: Plot.ChannelValue[],
): Plot.RuleX {
  const [y1, y2] = ends, y = options.y as string, keep = options.filter as CurveOptions["filter"];
  const filter = (row: Row): boolean =>
    Number.isFinite(Number(row[y] ?? NaN)) && !isUpperBound(row, y) && (keep?.(row) ?? true);
  const look = { strokeWidth: 0.7, ariaDescription: "interval", marker: "tick" } as const;
  // The caps of an interval that is shorter than its marker would only blot the marker.
  const render: Plot.RenderFunction = (index, scales, at, size, context, next) => {
    const long = index.filter((row) => Math.abs(at.y2![row] - at.y1![row]) > MARKER_RADIUS);
    return next!(long, scales, at, size, context);
  };
  return Plot.ruleX(data, { ...options, ...look, y: undefined, y1, y2, filter, render });
}

/** Open triangles that point down: for the rows flagged as upper bounds, or else for all rows. */
export function upperBounds(data: TableData, options: CurveOptions): Plot.Markish {
  const table = readRows("data", data);
  const shared = curveChannels(table, options);
  const flagged = [options.y, options.x].find((name) => table.names.includes(boundFlag(name)));
  if (flagged === undefined) return Plot.dot(data, { ...shared, ...BOUND_MARKER });
  const filter = (row: Row): boolean =>
    isUpperBound(row, flagged) && (options.filter?.(row) ?? true);
  const channels = { ...shared.channels, key: () => "Upper bound" };
  return Plot.dot(data, { ...shared, ...BOUND_MARKER, filter, channels });
}

/** A reference line, with its label where it meets the least data. */
export function guide(options: GuideOptions): Plot.Markish {
  checkKeys("guide", options, ["x", "y", "label"]);
  const { x, y } = options, label = checkText("A guide's label", options.label ?? "");
  if ((x === undefined) === (y === undefined) || !Number.isFinite(x ?? y)) {
    throw new InputError(
      `A guide must have either x, for a vertical line, or y, but has ${quote(x)} and ${quote(y)}.`,
    );
  }
  const look = { stroke: GREY, strokeWidth: 0.6, channels: { note: () => label } };
  return x === undefined ? Plot.ruleY([y], look) : Plot.ruleX([x], look);
}

function curveChannels(table: Rows, options: CurveOptions): Plot.DotOptions {
  const { label, stroke, symbol, ...rest } = options;
  for (const key of ["x", "y"] as const) checkColumn(key, rest[key], table);
  // A list, as a sweep may give, names its curve by its text.
  const read = (column: string): Plot.ChannelValueSpec & object => ({
    value: ({ [column]: cell }: Row) => Array.isArray(cell) ? plainText(cell) : cell,
    label: column,
  });
  const legend = label === undefined ? undefined : { value: () => checkText("label", label) };
  const colour = stroke === undefined ? legend : table.names.includes(stroke) && read(stroke);
  const shape = symbol === undefined ? colour : read(checkColumn("symbol", symbol, table));
  return {
    ...rest,
    channels: { ...rest.channels, ...legend && { legend } },
    stroke: colour ? { ...colour, scale: "color" } : stroke,
    symbol: shape ? { ...shape, scale: "symbol" } : SHAPES[0],
  } as Plot.DotOptions;
}

/** Two values at one x are two curves, which one line would join in a zigzag. */
function refuseMerged(rows: Row[], { x, y }: CurveOptions, curveOf: (row: Row) => string): void {
  const seen = new Map<string, Row>();
  for (const row of rows.filter((row) => Number.isFinite(row[y]))) {
    const key = `${curveOf(row)}${row[x]}`, first = seen.get(key) ?? row;
    seen.set(key, first);
    if (first[y] === row[y]) continue;
    const column = Object.keys(row)
      .find((name) => name !== y && plainText(row[name]) !== plainText(first[name]));
    throw new InputError(
      `One line has two values of ${y} at ${x} = ${quote(row[x])}; tell its curves apart with ` +
        `stroke, symbol or fx${column ? `, such as stroke: ${quote(column)}` : ""}.`,
    );
  }
}

/** The ends of an interval, from the columns that results name for it: `gainLowDb`, `berLow`. */
export function intervalOf(columns: readonly string[], y: string): Plot.ChannelValue[] | undefined {
  const hasInterval = (name: string): boolean =>
    [name, ...intervalNames(name)].every((one) => columns.includes(one));
  // The SINR is the gain plus the SNR, and so are the ends of its interval.
  const source = y === "sinrDb" && !hasInterval(y) ? "gainDb" : y;
  if (!hasInterval(source)) return undefined;
  return intervalNames(source).map((name) => (row: Row) =>
    Number(row[name] ?? NaN) + (Number(row[y]) - Number(row[source]))
  );
}

const withDashes: Plot.RenderFunction = (index, scales, values, size, context, next) => {
  const node = next!(index, scales, values, size, context);
  const order = [...scales.scales.symbol?.domain ?? []];
  const curves = values.channels.symbol?.value as unknown[] | undefined;
  for (const path of curves ? (node as unknown as SvgNode).querySelectorAll("path") : []) {
    const rank = order.indexOf(curves![path.__data__[0]]) % DASHES.length;
    if (!path.closest("[stroke-dasharray]")) path.setAttribute("stroke-dasharray", DASHES[rank]);
  }
  return node;
};
