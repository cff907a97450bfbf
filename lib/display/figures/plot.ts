// A Plot specification as a finished figure, which shows itself in a notebook.
import { Buffer } from "node:buffer";
import { checkArgument } from "../../options/checks.ts";
import { displayable, type MediaBundle } from "../notebook.ts";
import { drawPlot, type PlotOptions } from "../plot/draw_plot.ts";
import { PIXELS_PER_INCH, WIDTHS } from "../plot/style.ts";
import { newDocument } from "./canvas.ts";
import { measure, missingGlyphs, withFont } from "./font.ts";
import { serialize, sizeOf } from "./svg.ts";

/** A dense screen has this many pixels along each pixel of a page. */
const SCREEN_DENSITY = 2;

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
  checkArgument("plot", options);
  return toFigure(withFont(serialize(drawPlot(options, { document: newDocument(), measure }))));
}

/** A figure from its SVG, which is all of it that passes between threads. */
export function toFigure(svg: string): Figure {
  const text = `Figure: ${/aria-label="(.*?)"/.exec(svg)![1].replaceAll("&#39;", "'")}`;
  return displayable({ svg }, text, () => display(svg, text));
}

/**
 * A figure at a size for the screen, as PNG: Jupyter hides SVG in a notebook that is fresh from
 * git, and nbconvert's HTML export empties it.
 */
async function display(svg: string, text: string): Promise<MediaBundle> {
  // Only a browser can borrow a glyph from another font.
  if (missingGlyphs(svg).length > 0) return { "image/svg+xml": svg };
  const { width } = sizeOf(svg)!;
  const zoom = width > WIDTHS.column ? 1.25 : 1.75;
  const { toPng } = await import("./png.ts");
  const png = Buffer.from(await toPng(svg, PIXELS_PER_INCH * zoom * SCREEN_DENSITY)).toString(
    "base64",
  );
  // The kernel passes on no metadata, so only HTML can give the width at which to show the image.
  const html = `<img width="${Math.round(width * zoom)}" alt="${text}" ` +
    `src="data:image/png;base64,${png}">`;
  return { "text/html": html, "image/png": png };
}
