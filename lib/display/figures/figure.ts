// `figure`, which earlier releases taught: a list of series, turned into the marks of `plot`.
import * as Plot from "@observablehq/plot";
import { checkBoolean, checkCount, checkKeys } from "../../options/checks.ts";
import { InputError, quote } from "../../options/errors.ts";
import { checkItems, checkText } from "../checks.ts";
import type { PlotOptions } from "../plot/draw_plot.ts";
import { guide, type GuideOptions } from "../plot/marks.ts";
import { readRows } from "../rows.ts";
import { type Figure, plot } from "./plot.ts";
import { isOnAxis, numbersOn, seriesMarks, type SeriesOptions } from "./series.ts";

/** One axis of a figure. */
export interface AxisOptions {
  /** The quantity and its unit, such as `"β_{RZF} (dB)"`. */
  readonly label: string;
  /** The lowest and highest value shown. By default it holds all data. */
  readonly domain?: readonly [number, number];
  /** Whether the axis is logarithmic. Default false. */
  readonly log?: boolean;
  /** The values to label, or roughly how many. */
  readonly ticks?: number | readonly number[];
}

/** What a figure shows. With `aspect: 1`, a scatter gets equal axes that are centred on 0. */
export interface FigureOptions extends Pick<PlotOptions, "legend" | "width" | "aspect"> {
  /** A line of text above the figure. */
  readonly title?: PlotOptions["title"];
  /** The horizontal axis. */
  readonly x: AxisOptions;
  /** The vertical axis. */
  readonly y: AxisOptions;
  /** The data, in up to 8 groups. */
  readonly series: readonly SeriesOptions[];
  /** Labelled reference lines. */
  readonly guides?: readonly GuideOptions[];
  /** Observable Plot marks, drawn over the series. */
  readonly marks?: readonly Plot.Markish[];
}

const KEYS = ["x", "y", "series", "guides", "title", "legend", "width", "aspect", "marks"];

/**
 * Draws a list of series as {@linkcode plot} would draw their marks.
 *
 * @deprecated Use `plotResult` for a result, and `plot` for a figure of your own.
 */
export function figure(options: FigureOptions): Figure {
  checkKeys("figure", options, KEYS);
  const { series, guides = [], marks = [], ...layout } = options;
  const [x, y] = [scaleOf("x", options.x), scaleOf("y", options.y)];
  const log = { x: x.type === "log", y: y.type === "log" }, curves = seriesMarks(series, log);
  const lines = checkItems("guides", guides).map((line, at) => {
    const mark = guide(line), axis = line.x === undefined ? "y" : "x", value = line[axis];
    if (isOnAxis(value, log[axis])) return mark;
    throw new InputError(`guides[${at}].${axis} must be positive on a log axis, but is ${value}.`);
  });
  // A square cloud is a constellation, whose shape needs one scale on both axes.
  if (layout.aspect === 1 && !log.x && !log.y && series.some(({ style }) => style === "scatter")) {
    const reach = series.flatMap(({ data, x, y }) =>
      readRows("data", data).rows.flatMap((row) => [row[x], row[y]])
    )
      .reduce((most: number, value) =>
        Math.max(most, Math.abs(Number(value)) || 0), 0) || 1;
    for (const scale of [x, y]) {
      scale.domain ??= [-1.06 * reach, 1.06 * reach];
      scale.ticks ??= 6;
    }
  }
  // The axes hold the ticks that are listed.
  const [xs, ys] = [x, y].map(({ ticks }) => Array.isArray(ticks) ? ticks : []);
  const room = [Plot.ruleX(xs, { render: () => null }), Plot.ruleY(ys, { render: () => null })];
  return plot({ ...layout, x, y, marks: [room, lines, curves, ...checkItems("marks", marks)] });
}

function scaleOf(name: string, options: AxisOptions): Plot.ScaleOptions {
  checkKeys(name, options, ["label", "domain", "log", "ticks"]);
  const { label, domain, log = false, ticks } = options;
  checkText(`${name}.label`, label);
  checkBoolean(`${name}.log`, log);
  const fits = (value: number): boolean => isOnAxis(value, log);
  const isDomain = Array.isArray(domain) && domain.length === 2 && domain.every(fits) &&
    domain[0] < domain[1];
  if (domain !== undefined && !isDomain) {
    const need = `two ${numbersOn(log)}, the lower first`;
    throw new InputError(`${name}.domain must be ${need}, but is ${quote(domain)}.`);
  }
  if (!Array.isArray(ticks)) checkCount(`${name}.ticks`, ticks ?? 1, 1, 50);
  else if (!ticks.every(fits)) {
    throw new InputError(`${name}.ticks must hold ${numbersOn(log)}, but is ${quote(ticks)}.`);
  }
  const shown = Array.isArray(ticks) && domain
    ? ticks.filter((at) => at >= domain[0] && at <= domain[1])
    : ticks;
  return { label, domain, ticks: shown, type: log ? "log" : "linear" };
}
