import { Buffer } from "node:buffer";
import { missingGlyphs } from "./font.ts";
import type { MediaBundle } from "./notebook.ts";
import { PIXELS_PER_INCH, WIDTHS } from "./style.ts";
import { sizeOf, zoomed } from "./svg_size.ts";

/**
 * A figure at a size for the screen. Jupyter hides SVG in a notebook that the user has not yet run
 * or trusted, such as one fresh from git, so a PNG goes with it.
 */
export async function displayFigure(svg: string): Promise<MediaBundle> {
  const zoom = sizeOf(svg)!.width > WIDTHS.column ? 1.25 : 1.625;
  const bundle = { "image/svg+xml": zoomed(svg, zoom) };
  if (missingGlyphs(svg).length > 0) return bundle;
  const { toPng } = await import("./png.ts");
  const png = await toPng(svg, PIXELS_PER_INCH * zoom);
  return { ...bundle, "image/png": Buffer.from(png).toString("base64") };
}
