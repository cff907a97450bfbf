// A Plot specification as a finished figure, which shows itself in a notebook.
import { Buffer } from "node:buffer";
import { displayable, type MediaBundle } from "../notebook.ts";
import { drawPlot, type PlotOptions } from "../plot/draw_plot.ts";
import { PIXELS_PER_INCH, WIDTHS } from "../plot/style.ts";
import { newDocument } from "./canvas.ts";
import { measure, missingGlyphs, withFont } from "./font.ts";
import { serialize, sizeOf } from "./svg.ts";

/** A finished figure. As the value of a notebook cell, it shows itself. */
export interface Figure {
  /** One `<svg>` element at its size in print, 96 pixels to the inch. */
  readonly svg: string;
}

/**
 * Draws any specification of Observable Plot for a journal: no text under 8 pt, and a legend that covers no
 * data. A mark's data may be a Polars frame.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { Plot, plot, toFrame } from "scmimo/display";
 *
 * const data = toFrame([4, 8, 16].map((users) => ({ precoder: "zf", users, gain: 64 - users })));
 * const { svg } = plot({ marks: [Plot.line(data, { x: "users", y: "gain", stroke: "precoder" })] });
 * assert.match(svg, /^<svg .*>zf</s);
 * ```
 */
export function plot(options: PlotOptions): Figure {
  return toFigure(withFont(serialize(drawPlot(options, { document: newDocument(), measure }))));
}

/** A figure from its SVG, which is all of it that passes between threads. */
export function toFigure(svg: string): Figure {
  const text = `Figure: ${/aria-label="(.*?)"/.exec(svg)![1].replaceAll("&#39;", "'")}`;
  return displayable({ svg }, text, () => display(svg));
}

/**
 * A figure at a size for the screen, as the one type that every viewer shows. Jupyter hides SVG in
 * a notebook that is fresh from git, and nbconvert's HTML export empties it.
 */
async function display(svg: string): Promise<MediaBundle> {
  // Only a browser can borrow a glyph from another font.
  if (missingGlyphs(svg).length > 0) return { "image/svg+xml": svg };
  const zoom = sizeOf(svg)!.width > WIDTHS.column ? 1.25 : 1.75;
  const png = await (await import("./png.ts")).toPng(svg, PIXELS_PER_INCH * zoom);
  return { "image/png": Buffer.from(png).toString("base64") };
}
