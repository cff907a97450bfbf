import { checkBoolean, checkChoice, checkKeys } from "../numeric/checks.ts";
import { InputError, quote } from "../numeric/errors.ts";
import { isOnAxis } from "./axis.ts";
import { checkItems, checkText } from "./checks.ts";
import { isUpperBound } from "./format.ts";
import { checkColumn, readRows, type TableData } from "./rows.ts";
import { COLOURS, DASHES, GREY, type MarkerShape, SHAPES } from "./style.ts";

const STYLES = ["line", "markers", "line+markers", "scatter", "bars", "upper-bounds"] as const;

/** One curve, cloud of points or histogram of a figure. */
export interface SeriesOptions {
  /** Its entry in the legend. Series with one label share an entry; with none, it has none. */
  readonly label?: string;
  /** The rows, drawn in their order. One whose x or y is null is skipped. */
  readonly data: TableData;
  /** The column of x values; for bars, the centres of the bins. */
  readonly x: string;
  /** The column of y values. */
  readonly y: string;
  /** The column with the lower end of each row's interval in y. */
  readonly low?: string;
  /** The column with the upper end of each row's interval in y. */
  readonly high?: string;
  /** How the rows are drawn: a line for theory, markers for simulation. */
  readonly style: "line" | "markers" | "line+markers" | "scatter" | "bars" | "upper-bounds";
  /** Series of one group share colour, dash and symbol. By default a label is a group. */
  readonly group?: string | number;
  /** Draws it thin and grey, as for an asymptote. It then counts as no group. */
  readonly muted?: boolean;
}

/** One row of a series. */
export interface Sample {
  readonly x: number;
  readonly y: number;
  /** The ends of its interval in y. */
  readonly interval?: readonly [number, number];
  /** Whether y is only an upper bound, as for an error rate with no errors. */
  readonly isBound?: boolean;
  /** The sides of its bar in x. */
  readonly bin?: readonly [number, number];
}

/** A series with its rows checked and its look chosen. */
export interface Series {
  readonly label?: string;
  readonly style: SeriesOptions["style"];
  readonly samples: readonly Sample[];
  readonly isMuted: boolean;
  readonly colour: string;
  readonly dash: string;
  readonly shape: MarkerShape;
}

/** Which axes are logarithmic. */
export type LogAxes = Readonly<Record<"x" | "y", boolean>>;

/** Checks the series of a figure, reads their rows and gives each group its look. */
export function readSeries(list: readonly SeriesOptions[], log: LogAxes): Series[] {
  const [colours, dashes, shapes, mutedDashes]: unknown[][] = [[], [], [], []];
  checkItems("series", list).forEach((options, index) => checkSeries(`series[${index}]`, options));
  return list.map((options, index): Series => {
    const { label, style, muted: isMuted = false } = options;
    const samples = readSamples(`series[${index}]`, options, log);
    const namesake = list.find((other) =>
      label && other.label === label && other.group !== undefined
    );
    const group = options.group ?? namesake?.group ?? (label || options);
    if (isMuted) {
      // Muted lines need dashes of their own only if the legend has to tell them apart.
      const dash = DASHES[label ? rank(mutedDashes, group) % DASHES.length : 0];
      return { label, style, samples, isMuted, colour: GREY, dash, shape: SHAPES[0] };
    }
    const colour = COLOURS[rank(colours, group)];
    if (colour === undefined) {
      throw new InputError(
        `A figure can tell ${COLOURS.length} groups apart, but series[${index}] starts another; ` +
          "give series the same group, or split the figure.",
      );
    }
    // Counting lines and markers apart makes the first line solid, even after a histogram.
    const dash = DASHES[style.includes("line") ? rank(dashes, group) : 0];
    const shape = SHAPES[style.includes("markers") ? rank(shapes, group) : 0];
    return { label, style, samples, isMuted, colour, dash, shape };
  }).flatMap(splitOffBounds);
}

/** A line through upper bounds would look like an error floor. */
function splitOffBounds(series: Series): Series[] {
  const { bounds, values = [] } = Object.groupBy(
    series.samples,
    ({ isBound }) => isBound ? "bounds" : "values",
  );
  if (bounds === undefined || series.style === "upper-bounds") return [series];
  return [{ ...series, samples: values }, { ...series, samples: bounds, style: "upper-bounds" }];
}

/** The values of a series that an axis should hold. */
export function extentOf({ samples, style }: Series, axis: "x" | "y"): number[] {
  if (axis === "x") return samples.flatMap(({ x, bin }) => bin ?? [x]);
  const values = samples.flatMap(({ y, interval }) => [y, ...interval ?? []]);
  return style === "bars" ? [0, ...values] : values;
}

function rank(seen: unknown[], group: unknown): number {
  return seen.includes(group) ? seen.indexOf(group) : seen.push(group) - 1;
}

function checkSeries(name: string, options: SeriesOptions): void {
  checkKeys(name, options, ["label", "data", "x", "y", "low", "high", "style", "group", "muted"]);
  checkText(`${name}.label`, options.label ?? "");
  checkChoice(`${name}.style`, options.style, STYLES);
  checkBoolean(`${name}.muted`, options.muted ?? false);
  if (typeof options.group !== "number") checkText(`${name}.group`, options.group ?? "");
  if ((options.low === undefined) !== (options.high === undefined)) {
    throw new InputError(`${name} has only one of low and high; give both or neither.`);
  }
}

function readSamples(name: string, options: SeriesOptions, log: LogAxes): Sample[] {
  const table = readRows(`${name}.data`, options.data);
  const keys = options.low === undefined ? ["x", "y"] as const : ["x", "y", "low", "high"] as const;
  const columns = keys.map((key) => checkColumn(`${name}.${key}`, options[key], table));
  const samples = table.rows.flatMap((row, index): Sample[] => {
    const values = columns.map((column) => row[column] ?? null)
      .map((value) => typeof value === "bigint" ? Number(value) : value);
    if (values[0] === null || values[1] === null) return [];
    values.forEach((value, at) => {
      const key = keys[at];
      // An interval may be open: a low of 0 on a log axis, or of −∞ dB, runs to the frame.
      const isUsable = key === "x" || key === "y"
        ? isOnAxis(value, log[key])
        : value === null || (typeof value === "number" && !Number.isNaN(value));
      if (isUsable) return;
      const need = Number.isFinite(value) ? "positive numbers on a log axis" : "finite numbers";
      throw new InputError(
        `The column ${quote(columns[at])} of ${name} must hold ${need}, but row ${index} has ` +
          `${quote(value)}; drop that row or make the value null.`,
      );
    });
    const [x, y, low = null, high = null] = values as [number, number, number?, number?];
    if (isUpperBound(row, options.y)) return [{ x, y, isBound: true }];
    return [low === null || high === null ? { x, y } : { x, y, interval: [low, high] }];
  });
  return options.style === "bars" ? withBins(samples, log.x) : samples;
}

/** Bars meet halfway between their centres, as the axis measures it. */
function withBins(samples: readonly Sample[], isLog: boolean): Sample[] {
  const sorted = samples.toSorted((a, b) => a.x - b.x);
  const centres = sorted.map(({ x }) => isLog ? Math.log(x) : x);
  const unscale = (value: number): number => isLog ? Math.exp(value) : value;
  return sorted.map((sample, at) => {
    const before = centres[at] - centres[at - 1];
    const after = centres[at + 1] - centres[at];
    const sides = [
      centres[at] - (before || after || 1) / 2,
      centres[at] + (after || before || 1) / 2,
    ];
    return { ...sample, bin: [unscale(sides[0]), unscale(sides[1])] };
  });
}
