import { Buffer } from "node:buffer";
import { missingGlyphs } from "./font.ts";
import type { MediaBundle } from "./notebook.ts";
import { PIXELS_PER_INCH, WIDTHS } from "./style.ts";
import { sizeOf, zoomed } from "./svg_size.ts";

/**
 * A figure at a size for the screen, as the one type that every viewer shows. Jupyter hides SVG in
 * a notebook that is fresh from git, and nbconvert's HTML export empties it.
 */
export async function displayFigure(svg: string): Promise<MediaBundle> {
  const zoom = sizeOf(svg)!.width > WIDTHS.column ? 1.25 : 1.75;
  // Only a browser can borrow a glyph from another font.
  if (missingGlyphs(svg).length > 0) return { "image/svg+xml": zoomed(svg, zoom) };
  const { toPng } = await import("./png.ts");
  const png = await toPng(svg, PIXELS_PER_INCH * zoom);
  return { "image/png": Buffer.from(png).toString("base64") };
}
