import { createHash } from "node:crypto";
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { InputError } from "../numeric/errors.ts";
import type { Axis } from "./axis.ts";
import { FONT_FAMILY } from "./font.ts";
import { escapeHtml } from "./format.ts";
import { type Box, round } from "./geometry.ts";
import type { LogAxes } from "./series.ts";
import { FONT_SIZE, INK } from "./style.ts";

/** All that Plot needs to draw a figure. */
export interface Scene {
  readonly x: Axis;
  readonly y: Axis;
  readonly frame: Box;
  readonly width: number;
  readonly height: number;
  readonly marks: readonly Plot.Markish[];
  /** What a screen reader says. */
  readonly description: string;
}

/** The part of the DOM that is used here; Deno's own types have none of it. */
interface SvgNode {
  readonly localName: string;
  readonly outerHTML: string;
  readonly children: Iterable<SvgNode>;
  readonly attributes: Iterable<{ name: string; value: string }>;
  querySelector(selector: string): SvgNode | null;
  querySelectorAll(selector: string): Iterable<SvgNode>;
  setAttribute(name: string, value: string): void;
}

const GEOMETRY = /^(d|transform|points|[cr]?[xy][12]?|r|width|height)$/;

/** Draws a scene as one SVG element that needs no style sheet. */
export function renderSvg({ x, y, frame, width, height, marks, description }: Scene): string {
  const scale = ({ isLog, domain }: Axis): Plot.ScaleOptions => ({
    type: isLog ? "log" : "linear",
    domain,
    axis: null,
  });
  const plot = Plot.plot({
    document: newDocument(),
    width,
    height,
    marginLeft: frame.left,
    marginTop: frame.top,
    marginRight: width - frame.right,
    marginBottom: height - frame.bottom,
    x: scale(x),
    y: scale(y),
    clip: true,
    marks: [...marks],
  }) as unknown as SvgNode;
  for (const node of plot.querySelectorAll("*")) {
    for (const { name, value } of [...node.attributes]) {
      if (!GEOMETRY.test(name)) continue;
      node.setAttribute(
        name,
        value.replace(/-?\d+\.\d{3,}(e-\d+)?/g, (n) => `${round(Number(n))}`),
      );
    }
  }
  const body = [...plot.children].filter(({ localName }) => localName !== "style")
    .map(({ outerHTML }) => outerHTML).join("\n")
    // Plot's own style sheet would define this colour.
    .replaceAll('="var(--plot-background)"', '="white"');
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" ` +
    `viewBox="0 0 ${width} ${height}" role="img" aria-label="${escapeHtml(description)}" ` +
    `font-family="${FONT_FAMILY}" font-size="${FONT_SIZE}" text-anchor="middle" ` +
    `color="${INK}" fill="${INK}">\n<rect width="${width}" height="${height}" fill="white"/>\n` +
    `${withStableIds(body)}\n</svg>\n`;
}

/** The ranges of x and y that the user's own marks take. */
export function extentOfMarks(
  marks: readonly Plot.Markish[],
  log: LogAxes,
): Record<"x" | "y", number[]> {
  if (marks.length === 0) return { x: [], y: [] };
  const scale = (isLog: boolean): Plot.ScaleOptions => ({
    type: isLog ? "log" : "linear",
    axis: null,
  });
  try {
    const options = {
      document: newDocument(),
      x: scale(log.x),
      y: scale(log.y),
      marks: [...marks],
    };
    const plot = Plot.plot(options);
    return { x: [...plot.scale("x")?.domain ?? []], y: [...plot.scale("y")?.domain ?? []] };
  } catch (error) {
    throw new InputError(
      `marks must be Plot marks for numeric axes, but Plot says: ${(error as Error).message}.`,
      { cause: error },
    );
  }
}

function newDocument(): Plot.PlotOptions["document"] {
  return (parseHTML("<!doctype html><html></html>") as unknown as Plot.PlotOptions).document;
}

/** Plot counts ids up through a process. Ids made from the content repeat, and do not clash. */
function withStableIds(body: string): string {
  const pattern = /(?<= id="|="url\(#)plot-[a-z]+-\d+/g;
  const ids = [...new Set(body.match(pattern))];
  const hash = createHash("sha256").update(body.replace(pattern, "")).digest("hex").slice(0, 10);
  return body.replace(pattern, (id) => `figure-${hash}-${ids.indexOf(id)}`);
}
