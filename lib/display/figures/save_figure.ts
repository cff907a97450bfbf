// Writes a figure to a file.
import { writeFileAtomically } from "../../io/files.ts";
import { checkKeys } from "../../options/checks.ts";
import { option } from "../../options/diagnostics.ts";
import { InputError, inputError, quote } from "../../options/errors.ts";
import { checkExtension } from "../checks.ts";
import { missingGlyphs } from "./font.ts";
import type { Figure } from "./plot.ts";
import { sizeOf } from "./svg.ts";

/** A figure and where it goes. */
export interface SaveFigureOptions {
  /** What `plotResult` or `plot` returned. */
  readonly figure: Figure;
  /** A path that ends in .svg, .pdf or .png. Missing folders are created. */
  readonly file: string;
}

const PRINT_DOTS_PER_INCH = 300;

/**
 * Writes a figure as SVG, as vector PDF with its font embedded, or as PNG at 300 dpi. The same
 * figure always gives the same bytes.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { join } from "node:path";
 * import { Plot, plot, saveFigure } from "scmimo/display";
 *
 * const file = join(await Deno.makeTempDir(), "line.pdf");
 * await saveFigure({ figure: plot({ marks: [Plot.lineY([1, 3, 2])] }), file });
 * assert.match(await Deno.readTextFile(file), /^%PDF/);
 * ```
 */
export async function saveFigure(options: SaveFigureOptions): Promise<void> {
  checkKeys("saveFigure", options, ["figure", "file"]);
  const { figure, file } = options;
  if (typeof figure?.svg !== "string" || sizeOf(figure.svg) === undefined) {
    throw inputError(
      "wrong-type",
      option("figure"),
      ` must be the result of plotResult() or plot(), but is ${quote(figure)}.`,
    );
  }
  await writeFileAtomically(file, await figureContent(figure, file));
}

/** What a file of that name holds of the figure. */
export async function figureContent(
  figure: SaveFigureOptions["figure"],
  file: string,
): Promise<string | Uint8Array> {
  const extension = checkExtension(file, [".svg", ".pdf", ".png"]);
  if (extension === ".svg") return figure.svg;
  const [missing] = missingGlyphs(figure.svg);
  if (missing !== undefined) {
    const mend = "reword that label, or save the figure as .svg";
    throw new InputError(`The font of figures has no ${quote(missing)}; ${mend}.`);
  }
  return extension === ".pdf"
    ? await (await import("./pdf.ts")).toPdf(figure.svg)
    : await (await import("./png.ts")).toPng(figure.svg, PRINT_DOTS_PER_INCH);
}
