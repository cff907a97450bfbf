// Draws any Plot specification in the journal's style, as one SVG element with its legend inside.
import * as Plot from "@observablehq/plot";
import { checkChoice, checkNumber } from "../../options/checks.ts";
import { checkItems, checkText } from "../checks.ts";
import { add, setAttributes, type SvgNode } from "./dom.ts";
import { drawColourBar, drawLegend, drawNotes } from "./legend.ts";
import { Typesetter } from "./rich_text.ts";
import { journalScales, labelOf } from "./scales.ts";
import { FONT_FAMILY, FONT_SIZE, INK, LINE_HEIGHT, WIDTHS } from "./style.ts";
import { runPlot, type Survey, survey } from "./survey.ts";
import { Trace } from "./trace.ts";

/** The options of `Plot.plot`, and a few more. Text may hold `_{subscripts}` and `^{superscripts}`. */
export interface PlotOptions extends Omit<Plot.PlotOptions, "width" | "legend"> {
  /** An IEEE column of 3.5 in, the default; a page of 7.16 in; or pixels, 96 to the inch. */
  readonly width?: "column" | "page" | number;
  /** The frame's width over its height. Default 1.4 for a column and 2.6 for a page. */
  readonly aspect?: number;
  /** `"auto"`, the default, takes a free place in the frame, and else goes below the axes. */
  readonly legend?: "auto" | "below" | "none" | boolean;
}

/** What differs between a browser and a script: the document, and the width of text in ems. */
export type Surface = { document: unknown; measure: (text: string) => number };

/** About what the margins take of a figure's width or height. */
const MARGINS = 45;

/** The figure of a specification. */
export function drawPlot(specification: PlotOptions, { document, measure }: Surface): SvgNode {
  checkItems("marks", specification?.marks as unknown[]);
  const { width: size = "column", aspect, legend = true, ...rest } = specification;
  const { title, subtitle, caption, ...given } = rest, typesetter = new Typesetter(measure);
  const width = typeof size === "number"
    ? checkNumber("width", size, 100, 4000)
    : WIDTHS[checkChoice("width", size, ["column", "page"])];
  const shape = checkNumber("aspect", aspect ?? (size === "page" ? 2.6 : 1.4), 0.25, 5);
  if (typeof legend !== "boolean") checkChoice("legend", legend, ["auto", "below", "none"]);
  const wrap = (name: string, text: unknown): string[] =>
    typesetter.wrap(checkText(name, text ?? ""), width - MARGINS);
  const titles = [...wrap("title", title), ...wrap("subtitle", subtitle)];

  const found = survey({ ...given, width, document: document as never }), trace = new Trace(found);
  const options = layOut(found, aspect ? 0 : 90, shape, titles.length, typesetter);
  const marks = found.marks.map((mark) => trace.watch(mark));
  const svg = runPlot(options, [marks, Plot.frame({ strokeWidth: 0.7, clip: false })]);
  drawNotes(trace, typesetter);

  // All else is stacked below what Plot drew.
  let height = Number(svg.getAttribute("height"));
  const centre = (width + options.marginLeft! - options.marginRight!) / 2;
  const write = (lines: string[], top: number): number => {
    lines.forEach((line, at) =>
      add(svg, "text", { x: centre, y: top + (at + 0.9) * LINE_HEIGHT }, line)
    );
    return 1.2 * LINE_HEIGHT * lines.length;
  };
  write(titles, 0);
  if (legend && legend !== "none") {
    height += drawColourBar(svg, found, { centre, top: height, width });
    if (legend === "below" || found.scale("fx") || found.scale("fy")) trace.ink.push(trace.frame);
    height += drawLegend(svg, trace, { centre, top: height, width }, typesetter);
  }
  height = Math.ceil(height + write(wrap("caption", caption), height));
  const subject = titles.join(" ") || `${labelOf(found, "y")} against ${labelOf(found, "x")}`;
  const name = { role: "img", "aria-label": given.ariaLabel ?? subject.replace(/[{}]/g, "") };
  const look = { color: INK, fill: INK, "font-family": FONT_FAMILY, "font-size": FONT_SIZE };
  setAttributes(svg, { height, viewBox: `0 0 ${width} ${height}`, ...look, ...name });
  typesetter.set(svg);
  return svg;
}

/** Plot's options, with margins that fit the labels and a frame of the wanted shape. */
function layOut(
  found: Survey,
  leastRow: number,
  shape: number,
  titles: number,
  typesetter: Typesetter,
): Plot.PlotOptions {
  const given = found.options, width = given.width!, fy = found.scale("fy");
  const heightFor = (frameWidth: number): number =>
    Math.max(Math.round(frameWidth / shape), leastRow * [...fy?.domain ?? []].length);
  const room = {
    x: width - MARGINS,
    y: given.height ? given.height - MARGINS : heightFor(width - MARGINS),
  };
  const options = { ...given, ...journalScales(found, room) };
  // A draft without data shows the labels of the ticks.
  const draft = runPlot(options, [found.silent]);
  const [x, y] = (["x", "y"] as const).map((name) => {
    const lines = typesetter.wrap(checkText(`${name}.label`, labelOf(found, name)), room[name] + 8);
    options[name] = { ...options[name], label: lines.join("\n") || null };
    const ticks = [...draft.querySelectorAll(`[aria-label="${name}-axis tick label"] text`)];
    const widest = typesetter.width(ticks.map((tick) => tick.textContent));
    const isFar = /top|right|both/.test(String(given[name]?.axis));
    const moreLines = Math.max(1, ...ticks.map((tick) => tick.children.length)) - 1;
    return {
      label: lines.length * LINE_HEIGHT,
      ticks: widest,
      below: moreLines * FONT_SIZE,
      isFar,
    };
  });
  const fit = (side: "Top" | "Right" | "Bottom" | "Left", length: number): number =>
    options[`margin${side}`] ??= given.margin ?? Math.ceil(length);
  const turn = Math.abs(Math.sin((given.x?.tickRotate ?? 0) * Math.PI / 180));
  const left = fit("Left", y.label + (y.ticks || 28) + 9);
  const right = fit("Right", y.isFar ? left : Math.max(fy ? 18 : 8, x.ticks / 2 + 1));
  const lines = titles + (found.scale("fx") ? 1 : 0) + (x.isFar ? 2 : 0);
  const top = fit("Top", 8 + lines * LINE_HEIGHT);
  const bottom = fit("Bottom", Math.max(x.label + x.below, LINE_HEIGHT) + 20 + turn * x.ticks);
  if (!given.aspectRatio) options.height ??= top + heightFor(width - left - right) + bottom;
  return options;
}
