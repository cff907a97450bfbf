// The options that change how a figure of results looks.
import * as Plot from "@observablehq/plot";
import { refusal } from "../../options/checks.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError, quote } from "../../options/errors.ts";
import { checkText } from "../checks.ts";
import type { PlotOptions } from "../plot/draw_plot.ts";
import { PIXELS_PER_INCH, WIDTHS } from "../plot/style.ts";
import type { Subject } from "./runs.ts";

/** How a figure of results looks. */
export interface LookOptions {
  /**
   * New text for old. The old one is a precoder, a run's name, a column, `x`, `y`, or any text of the
   * legend, as in `{ rzf: "Proposed", snrDb: "1/σ^{2} (dB)" }`.
   */
  readonly label?: Readonly<Record<string, string>>;
  /** The two ends of the horizontal axis. Default: all the points. */
  readonly xRange?: readonly number[];
  /** Those of the vertical axis. */
  readonly yRange?: readonly number[];
  /** CSS colours, for the curves in the legend's order or, if there are fewer, for the precoders. */
  readonly colors?: readonly string[];
  /** `"column"`, the default; `"page"`; a length such as `"8.8cm"` or `"5in"`; or pixels, 96 to the inch. */
  readonly width?: string | number;
}

export const LOOK_KEYS = ["label", "xRange", "yRange", "colors", "width"] as const;

const INCHES: Readonly<Record<string, number>> = {
  in: 1,
  cm: 1 / 2.54,
  mm: 1 / 25.4,
  pt: 1 / 72,
  px: 1 / PIXELS_PER_INCH,
};
const PIXELS = [150, 4000] as const;
/** No figure has so few pixels, so a smaller bare number is in inches. */
const MOST_INCHES = 40;

/** Refuses all that is wrong whatever the results, so that a command can do so before it runs. */
export function checkLook(options: LookOptions & Subject & { readonly map?: boolean }): void {
  const { label = {}, xRange, yRange, colors, width } = options;
  const rival = (["x", "y", "cdf"] as const).find((key) => options.map && options[key]);
  if (rival) {
    throw inputError(
      "rival-options",
      option(rival),
      " has no meaning with ",
      option("map"),
      "; leave it out.",
    );
  }
  if (label?.constructor !== Object) {
    throw refusal(
      "wrong-type",
      "label",
      `must be a table of old and new texts, but is ${quote(label)}.`,
    );
  }
  for (const text of Object.values(label)) checkText("label", text);
  for (const [name, range] of Object.entries({ xRange, yRange })) {
    const isRange = Array.isArray(range) && range.length === 2 && range.every(Number.isFinite) &&
      range[0] < range[1];
    if (range === undefined || isRange) continue;
    throw refusal(
      "wrong-type",
      name,
      `must be two numbers, the lower first, but is ${quote(range)}.`,
    );
  }
  if (colors !== undefined && (!Array.isArray(colors) || colors.length === 0)) {
    throw refusal("wrong-type", "colors", `must be a list of colours, but is ${quote(colors)}.`);
  }
  colors?.forEach(rgbOf);
  sizeOf(width);
}

/** A colour in the one form that SVG, PDF and PNG all take. */
export function rgbOf(colour: unknown): string {
  const range = [colour, colour];
  const rgb = typeof colour === "string" &&
    Plot.scale({ color: { type: "linear", range } }).apply(0);
  const isBlack = /^(black|#0{3}|#0{6}|rgb\(0, ?0, ?0\))$/i.test(String(colour));
  // A scale takes any text that is no colour for black.
  if (rgb && /^rgb\(/.test(rgb) && (isBlack || rgb !== "rgb(0, 0, 0)")) return rgb;
  throw refusal(
    "wrong-type",
    "colors",
    `has ${
      quote(colour)
    }, which is no colour; give a name such as navy, or a code such as #0072b2.`,
  );
}

/** A wide figure is no taller than it needs to be. */
export function sizeOf(
  width: LookOptions["width"] = "column",
): Pick<PlotOptions, "width" | "aspect"> {
  const text = String(width).trim().toLowerCase();
  if (text === "column" || text === "page") return { width: text };
  const [, digits, unit] = /^(\d+\.?\d*|\.\d+) *(in|cm|mm|pt|px)?$/.exec(text) ?? [];
  const length = Number(digits);
  const pixels = length * INCHES[unit ?? (length <= MOST_INCHES ? "in" : "px")] * PIXELS_PER_INCH;
  if (pixels >= PIXELS[0] && pixels <= PIXELS[1]) {
    const aspect = Math.min(2.6, Math.max(1.4, 1.4 * (pixels / WIDTHS.column) ** 0.85));
    return { width: Math.round(100 * pixels) / 100, aspect };
  }
  throw refusal(
    "wrong-type",
    "width",
    `must be column, page, or a length from 4cm to 100cm, such as 5in, but is ${quote(width)}.`,
  );
}
