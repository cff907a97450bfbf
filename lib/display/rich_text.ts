// Labels with `_{subscripts}` and `^{superscripts}`. Scripts are shifted with dx and dy, because
// baseline-shift is not drawn alike by browsers and converters.
import { advanceWidth } from "./font.ts";
import { escapeHtml } from "./format.ts";
import { round } from "./geometry.ts";
import { FONT_SIZE } from "./style.ts";

/** Where and how a label is set. `y` is its baseline. */
export interface TextPlacement {
  readonly x: number;
  readonly y: number;
  readonly anchor?: "start" | "middle" | "end";
  readonly size?: number;
  readonly colour?: string;
  /** Reads from bottom to top. */
  readonly isTurned?: boolean;
}

interface Run {
  readonly text: string;
  readonly size: number;
  readonly x: number;
  readonly y: number;
  readonly width: number;
}

const SCRIPT = /([_^]\{[^{}]+\})/;
const SCRIPT_SCALE = 0.75;

/** The width of a label. */
export function textWidth(label: string, size: number = FONT_SIZE): number {
  return Math.max(0, ...layOut(label, size).map((run) => run.x + run.width));
}

/** A label broken at spaces into lines no wider than `width`, as far as its words allow. */
export function wrapText(label: string, width: number, size: number = FONT_SIZE): string[] {
  const lines: string[] = [];
  for (const word of label.match(/(?:[_^]\{[^{}]+\}|\S)+/g) ?? []) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, size) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** A label as an SVG text element. */
export function textElement(label: string, placement: TextPlacement): string {
  const { x, y, anchor = "start", size = FONT_SIZE, colour, isTurned } = placement;
  let pen = { x: 0, y: 0 };
  const spans = layOut(label, size).map((run) => {
    const shifts = { dx: round(run.x - pen.x), dy: round(run.y - pen.y) };
    pen = { x: run.x + run.width, y: run.y };
    const own = attributes({
      dx: shifts.dx || undefined,
      dy: shifts.dy || undefined,
      "font-size": run.size === size ? undefined : round(run.size),
    });
    return own === "" ? escapeHtml(run.text) : `<tspan${own}>${escapeHtml(run.text)}</tspan>`;
  });
  const own = attributes({
    transform: `translate(${round(x)},${round(y)})${isTurned ? " rotate(-90)" : ""}`,
    "text-anchor": anchor === "middle" ? undefined : anchor,
    "font-size": size === FONT_SIZE ? undefined : size,
    fill: colour,
  });
  return `<text${own}>${spans.join("")}</text>`;
}

/** A label with its braces dropped, for a screen reader or a terminal. */
export function plainLabel(label: string): string {
  return printable(label).replace(/([_^])\{([^{}]+)\}/g, "$1$2");
}

function layOut(label: string, size: number): Run[] {
  const runs: Run[] = [];
  let end = 0;
  // A hyphen that starts a number is a minus sign; the one in "16-QAM" or "TDL-1" is not.
  const signed = printable(label).replace(/(?<=^|[\s({[=,<>≈])-(?=\.?\d)/g, "−");
  signed.split(SCRIPT).forEach((part, index) => {
    if (part === "") return;
    const isScript = index % 2 === 1;
    const text = isScript ? part.slice(2, -1) : part;
    const y = isScript ? size * (part[0] === "_" ? 0.2 : -0.38) : 0;
    const runSize = isScript ? size * SCRIPT_SCALE : size;
    const previous = runs.at(-1);
    const isStacked = previous !== undefined && previous.y * y < 0;
    const run = { text, size: runSize, x: isStacked ? previous.x : end, y };
    runs.push({ ...run, width: advanceWidth(text, runSize) });
    end = Math.max(end, run.x + runs.at(-1)!.width);
  });
  return runs;
}

/** XML has no way to write control characters. */
function printable(label: string): string {
  return label.toWellFormed().replace(/[\p{Cc}\ufffe\uffff ]+/gu, " ").trim();
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values).filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}="${value}"`).join("");
}
