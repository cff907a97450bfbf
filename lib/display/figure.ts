import type * as Plot from "@observablehq/plot";
import { checkChoice, checkKeys, checkNumber } from "../numeric/checks.ts";
import { type AxisOptions, checkAxis, resolveAxis } from "./axis.ts";
import { checkItems, checkText } from "./checks.ts";
import { drawSeries } from "./draw_series.ts";
import { checkGuides, drawGuides, type GuideOptions } from "./guides.ts";
import { layOutAxes } from "./layout.ts";
import { drawLegend } from "./legend.ts";
import { displayFigure } from "./notebook_figure.ts";
import { displayable } from "./notebook.ts";
import { extentOfMarks, renderSvg } from "./render.ts";
import { plainLabel } from "./rich_text.ts";
import { extentOf, readSeries, type SeriesOptions } from "./series.ts";
import { WIDTHS } from "./style.ts";

/** What a figure shows. Any label may hold `_{subscripts}` and `^{superscripts}`. */
export interface FigureOptions {
  /** The horizontal axis. */
  readonly x: AxisOptions;
  /** The vertical axis. */
  readonly y: AxisOptions;
  /** The data, in up to 8 groups. */
  readonly series: readonly SeriesOptions[];
  /** Labelled reference lines. */
  readonly guides?: readonly GuideOptions[];
  /** A line of text above the frame. */
  readonly title?: string;
  /** `"auto"`, the default, takes a free place in the frame, and else goes below the axes. */
  readonly legend?: "auto" | "below" | "none";
  /** An IEEE column of 3.5 in, the default, or a page of 7.16 in. */
  readonly width?: "column" | "page";
  /**
   * The frame's width over its height. Default 1.4 for a column and 2.6 for a page. With 1,
   * a scatter is a constellation: by default its axes are equal and centred on 0.
   */
  readonly aspect?: number;
  /** Observable Plot marks, drawn over the series. They send the legend below the axes. */
  readonly marks?: readonly Plot.Markish[];
}

/** A finished figure. As the value of a notebook cell, it shows itself. */
export interface Figure {
  /** One `<svg>` element at its size in print, 96 pixels to the inch. */
  readonly svg: string;
}

const KEYS = ["x", "y", "series", "guides", "title", "legend", "width", "aspect", "marks"];

/**
 * Draws a figure for a journal: 8 pt text, and a legend that covers no data.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { figure } from "scmimo/display";
 *
 * const data = [4, 8, 16, 32].map((users) => ({ users, gain: 64 - users }));
 * const { svg } = figure({
 *   x: { label: "Users K" },
 *   y: { label: "β_{ZF}^{2}" },
 *   series: [{ label: "M = 64", data, x: "users", y: "gain", style: "line+markers" }],
 * });
 * assert.match(svg, /^<svg .*M = 64/s);
 * ```
 */
export function figure(options: FigureOptions): Figure {
  checkKeys("figure", options, KEYS);
  checkAxis("x", options.x);
  checkAxis("y", options.y);
  const { guides = [], marks = [] } = options;
  const title = checkText("title", options.title ?? "");
  const placement = checkChoice("legend", options.legend ?? "auto", ["auto", "below", "none"]);
  const size = checkChoice("width", options.width ?? "column", ["column", "page"]);
  const aspect = checkNumber("aspect", options.aspect ?? (size === "page" ? 2.6 : 1.4), 0.25, 5);
  const log = { x: options.x.log ?? false, y: options.y.log ?? false };
  const series = readSeries(options.series, log);
  checkGuides(guides, log);
  const markExtent = extentOfMarks(checkItems("marks", marks), log);

  const width = WIDTHS[size];
  const valuesOn = (axis: "x" | "y"): number[] => [
    ...series.flatMap((member) => extentOf(member, axis)),
    ...guides.flatMap((guide) => guide[axis] ?? []),
    ...markExtent[axis],
  ];
  const hasCloud = series.some(({ style }) => style === "scatter");
  const yTickCount = Math.max(3, Math.min(width / aspect / 40, 7));
  // A square cloud is a constellation, whose shape needs one scale on both axes.
  const shared = hasCloud && aspect === 1 && !log.x && !log.y
    ? [...valuesOn("x"), ...valuesOn("y")].flatMap((value) => [value, -value])
    : undefined;
  // A curve runs from side to side, but a cloud of points needs air all round.
  const xTickCount = shared ? yTickCount : size === "page" ? 10 : 7;
  const x = resolveAxis(options.x, shared ?? valuesOn("x"), xTickCount, hasCloud ? 0.02 : 0);
  const y = resolveAxis(options.y, shared ?? valuesOn("y"), yTickCount, 0.02);
  const labels = { x: options.x.label, y: options.y.label, title };
  const { panel, bounds, marks: axes } = layOutAxes({ x, y, labels, width, aspect });

  const data = drawSeries(series, panel);
  const lines = drawGuides(guides, panel, data.obstacles);
  // Where the user's own marks put their ink is not known, so no place in the frame is safe.
  const obstacles = placement === "auto" && marks.length === 0
    ? [...data.obstacles, ...lines.obstacles]
    : undefined;
  const legend = drawLegend(placement === "none" ? [] : series, panel.frame, bounds, obstacles);

  const description = plainLabel(title || `${labels.y} against ${labels.x}`);
  const svg = renderSvg({
    x,
    y,
    frame: panel.frame,
    width,
    height: Math.ceil(Math.max(bounds.bottom, legend?.box.bottom ?? 0)),
    marks: [...axes, ...lines.marks, ...data.marks, ...marks, ...legend?.marks ?? []],
    description,
  });
  return displayable({ svg }, `Figure: ${description}`, () => displayFigure(svg));
}
