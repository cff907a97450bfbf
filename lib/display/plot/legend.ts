// The legend, the colour bar and the labels of reference lines, each where it covers no data.
import type * as Plot from "@observablehq/plot";
import { chunks, indices, sum } from "../../numeric/lists.ts";
import { add, type Box, boxAt, meets, type SvgNode } from "./dom.ts";
import type { Typesetter } from "./rich_text.ts";
import { labelOf, tickFormatOf } from "./scales.ts";
import { INK, LINE_HEIGHT, SMALL_FONT_SIZE } from "./style.ts";
import type { Survey } from "./survey.ts";
import type { Sample, Trace } from "./trace.ts";

const GAP = 4;
/** Keeps labels clear of the ticks. */
const INSET = 5.5;
const TEXT = { "font-size": SMALL_FONT_SIZE, "text-anchor": "start" };
const LOOKS = "fill fill-opacity stroke stroke-width stroke-opacity stroke-dasharray".split(" ");
/** Places in the frame, as shares of its spare width and height. */
const CORNERS = [[1, 0], [0, 0], [1, 1], [0, 1]];
const SIDES = indices(20).flatMap((step) => [0.5 - step / 40, 0.5 + step / 40])
  .flatMap((share) => [[1, share], [0, share], [share, 0], [share, 1]]);

/** The free part of a figure `width` wide: from `top` down, about the frame's `centre`. */
type Below = Record<"centre" | "top" | "width", number>;

/** Draws Plot's own ramp, if numbers give the colours. Returns its height. */
export function drawColourBar(svg: Plot.Plot & SvgNode, found: Survey, below: Below): number {
  const scale = svg.scale("color"), given = found.options.color ?? {};
  if (!scale || /ordinal|identity/.test(scale.type!) || given.legend === false) return 0;
  const { ticks = 5, tickFormat = scale.type === "log" ? tickFormatOf(scale) : undefined } = given;
  const width = Math.min(0.75 * below.width, 300);
  const size = { width, height: 26, marginTop: 2, marginBottom: 16, tickSize: 0 };
  const ramp = svg.legend("color", { ...size, ticks, tickFormat, label: "" } as never);
  const transform = `translate(${below.centre - width / 2},${below.top})`;
  const bar = add(svg, "g", { "aria-label": "colour bar", transform });
  bar.append(...ramp!.children);
  add(bar, "text", { x: width / 2, y: 35 }, labelOf(found, "color"));
  return 42;
}

/** Draws the legend in the frame if `ink` leaves room, or else `below`, whose height it returns. */
export function drawLegend(
  svg: SvgNode,
  { entries, frame, ink }: Trace,
  below: Below,
  typesetter: Typesetter,
): number {
  if (entries.size === 0) return 0;
  const kinds = [...entries.values()].flatMap(({ samples }) => [...samples.keys()]);
  const swatch = kinds.includes("line") ? 24 : 10, indent = swatch + 2 * GAP;
  const items = [...entries].sort(([, a], [, b]) => a.rank - b.rank).map(([text, { samples }]) => ({
    samples,
    lines: typesetter.wrap(text, below.width - indent - 2 * GAP, SMALL_FONT_SIZE),
  }));
  const layouts = indices(Math.min(items.length, 8)).map((extra) => {
    const columns = chunks(items, Math.ceil(items.length / (extra + 1)));
    const texts = columns.map((column) => column.flatMap(({ lines }) => lines));
    const widths = texts.map((lines) => indent + typesetter.width(lines, SMALL_FONT_SIZE) + GAP);
    const height = Math.max(...texts.map(({ length }) => length)) * LINE_HEIGHT + GAP;
    return { columns, widths, width: sum(widths), height };
  });
  // A gap between the clusters of a constellation is free, but no place for a legend.
  const isCloud = ink.length > 300 && kinds.every((kind) => kind === "dot");
  const inside = (isCloud ? [CORNERS] : [CORNERS, SIDES]).flatMap((places) =>
    layouts.slice(0, 4).flatMap((one) =>
      placesIn(frame, one.width, one.height, places).map((box) => ({ ...one, ...box }))
    )
  ).find((box) => !ink.some((spot) => meets(box, spot, 1.5)));
  const { columns, widths, width, height } = inside ??
    layouts.findLast(({ width }) => width <= below.width) ?? layouts[0];
  const left = inside?.left ??
    Math.max(0, Math.min(below.centre - width / 2, below.width - width));
  const top = inside?.top ?? below.top, legend = add(svg, "g", { "aria-label": "legend", ...TEXT });
  const border = { fill: "white", stroke: inside ? "#bfbfbf" : "none", "stroke-width": 0.5 };
  add(legend, "rect", { x: left, y: top, width, height, ...border });
  columns.forEach((column, at) => {
    const x = left + sum(widths.slice(0, at));
    let y = top + (GAP + LINE_HEIGHT) / 2;
    for (const { lines, samples } of column) {
      const place = `translate(${x + GAP + swatch / 2},${y})`;
      for (const sample of samples) drawSwatch(legend, sample, place, swatch);
      for (const line of lines) {
        add(legend, "text", { x: x + indent, y: y + 0.34 * SMALL_FONT_SIZE }, line);
        y += LINE_HEIGHT;
      }
    }
  });
  return inside ? 0 : height;
}

/** Labels each reference line where it meets the least ink: close to it, and toward its ends. */
export function drawNotes({ notes, frame, ink }: Trace, typesetter: Typesetter): void {
  const shares = indices(11).flatMap((n) => [[1 - n / 20, n / 20], [n / 20, 1 - n / 20]]);
  for (const { text, x, y, parent } of notes) {
    const width = typesetter.width([text], SMALL_FONT_SIZE), height = SMALL_FONT_SIZE + 2;
    // The wider gaps clear markers that sit on the line.
    const places = [1, 4.5, 7].flatMap((gap) =>
      placesIn(frame, width, height, shares).flatMap(({ left, top }) =>
        y === undefined
          ? [x! + 2 + gap, x! - 2 - gap - width].map((left) => boxAt(left, top, width, height))
          : [y - height - gap, y + gap].map((top) => boxAt(left, top, width, height))
      )
    ).filter((box) =>
      meets(box, frame, -height) && box.left > frame.left && box.right < frame.right
    );
    const costs = places.map((box) => ink.filter((spot) => meets(box, spot)).length);
    const box = places[costs.indexOf(Math.min(...costs))];
    if (box === undefined) continue;
    // Another label weighs more than a curve.
    ink.push(...Array(100).fill(box));
    const look = { ...TEXT, fill: "#555555", stroke: "none" };
    add(parent, "text", { x: box.left, y: box.top + 0.78 * height, ...look }, text);
  }
}

function placesIn(frame: Box, width: number, height: number, shares: number[][]): Box[] {
  const [left, top] = [frame.left + INSET, frame.top + INSET];
  const [across, down] = [frame.right - INSET - left - width, frame.bottom - INSET - top - height];
  if (across < 0 || down < 0) return [];
  return shares.map(([x, y]) => boxAt(left + x * across, top + y * down, width, height));
}

/** A copy of the sample's look, as a marker, a line or a box. */
function drawSwatch(
  legend: SvgNode,
  [kind, { element, isPlain, isKey }]: [string, Sample],
  place: string,
  width: number,
): void {
  const read = (name: string): string | undefined =>
    element.closest(`[${name}]`)?.getAttribute(name);
  const look = Object.fromEntries(LOOKS.map((name) => [name, read(name)]));
  for (const paint of ["fill", "stroke"]) {
    if (isPlain && look[paint] && look[paint] !== "none") look[paint] = INK;
  }
  // A key stands for many curves, whose dashes differ.
  if (isKey) delete look["stroke-dasharray"];
  const transform = place + (read("transform")?.match(/ rotate.*/) ?? "");
  const r = read("r") && Math.min(Math.max(Number(read("r")), 1.5), 4);
  const stripe = look.fill === "none" || kind === "rule"
    ? `0h${width}`
    : `-4h${width}v8h${-width}z`;
  const d = /dot|bound/.test(kind) ? read("d") : `M${-width / 2},${stripe}`;
  add(legend, r ? "circle" : "path", { ...look, transform, r, d });
}
