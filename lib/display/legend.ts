import type * as Plot from "@observablehq/plot";
import { drawSeries } from "./draw_series.ts";
import { boxesMark, markupMark } from "./drawing.ts";
import { type Box, boxAt, grow, type Obstacle, touches } from "./geometry.ts";
import { textElement, textWidth, wrapText } from "./rich_text.ts";
import type { Sample, Series } from "./series.ts";
import { LINE_SPACING, SMALL_FONT_SIZE } from "./style.ts";

/** A legend, and the place that it takes. */
export interface Legend {
  readonly marks: readonly Plot.Markish[];
  readonly box: Box;
}

interface Entry {
  readonly lines: readonly string[];
  readonly width: number;
  readonly series: readonly Series[];
}

/** Entries in columns, with offsets from the legend's top left corner. */
interface Arrangement {
  readonly cells: readonly { entry: Entry; left: number; top: number }[];
  readonly swatchWidth: number;
  readonly width: number;
  readonly height: number;
}

const ROW_HEIGHT = SMALL_FONT_SIZE * LINE_SPACING;
const PADDING = { x: 4, y: 2.5 };
const LINE_SWATCH_WIDTH = 24;
const SWATCH_GAP = 4;
const COLUMN_GAP = 9;
/** Keeps the legend clear of the ticks. */
const INSET = 5.5;
/** Places in the frame, as shares of its spare width and height. */
const CORNERS = [[1, 0], [0, 0], [1, 1], [0, 1]];
const SIDES = Array.from({ length: 20 }, (_, step) => [0.5 - step / 40, 0.5 + step / 40]).flat()
  .flatMap((share) => [[1, share], [0, share], [share, 0], [share, 1]]);

/**
 * The legend of the labelled series. It goes in the frame if some place along the frame's sides is
 * free of `obstacles`; otherwise, or with no `obstacles` to go by, under `figure`.
 */
export function drawLegend(
  series: readonly Series[],
  frame: Box,
  figure: Box,
  obstacles: readonly Obstacle[] | undefined,
): Legend | undefined {
  const labels = new Set(series.flatMap(({ label }) => label?.trim() ? [label] : []));
  if (labels.size === 0) return undefined;
  const room = figure.right - 2 * PADDING.x - LINE_SWATCH_WIDTH - SWATCH_GAP - 2;
  const entries = [...labels].map((label) => {
    const lines = wrapText(label, room, SMALL_FONT_SIZE);
    const width = Math.max(...lines.map((line) => textWidth(line, SMALL_FONT_SIZE)));
    return { lines, width, series: series.filter((member) => member.label === label) };
  });
  const arrangements = entries.map((_, index) => arrange(entries, index + 1));
  // A gap between the clusters of a constellation is free, but no place for a legend.
  const places = series.some(({ style }) => style === "scatter") ? [CORNERS] : [CORNERS, SIDES];
  const inside = obstacles &&
    findPlace(places, arrangements.slice(0, 4), grow(frame, -INSET), obstacles);
  if (inside !== undefined) return draw(inside.arrangement, inside.box, true);

  const flat = arrangements.findLast(({ width }) => width <= figure.right - 2) ?? arrangements[0];
  const centred = (frame.left + frame.right - flat.width) / 2;
  const left = Math.max(0, Math.min(centred, figure.right - 1 - flat.width));
  return draw(flat, boxAt(left, figure.bottom, flat.width, flat.height), false);
}

function arrange(entries: readonly Entry[], columns: number): Arrangement {
  const hasLines = entries.some(({ series }) => series.some(({ style }) => style.includes("line")));
  const swatchWidth = hasLines ? LINE_SWATCH_WIDTH : 10;
  const rows = Math.ceil(entries.length / columns);
  const cells: Arrangement["cells"][number][] = [];
  let left = PADDING.x;
  let bottom = 0;
  for (let first = 0; first < entries.length; first += rows) {
    const column = entries.slice(first, first + rows);
    let top = PADDING.y;
    for (const entry of column) {
      cells.push({ entry, left, top });
      top += entry.lines.length * ROW_HEIGHT;
    }
    bottom = Math.max(bottom, top);
    left += swatchWidth + SWATCH_GAP + Math.max(...column.map(({ width }) => width)) + COLUMN_GAP;
  }
  return { cells, swatchWidth, width: left - COLUMN_GAP + PADDING.x, height: bottom + PADDING.y };
}

function findPlace(
  choices: readonly (readonly number[][])[],
  arrangements: readonly Arrangement[],
  area: Box,
  obstacles: readonly Obstacle[],
): { arrangement: Arrangement; box: Box } | undefined {
  for (const places of choices) {
    for (const arrangement of arrangements) {
      const { width, height } = arrangement;
      const spare = { x: area.right - area.left - width, y: area.bottom - area.top - height };
      if (spare.x < 0 || spare.y < 0) continue;
      for (const [across, down] of places) {
        const box = boxAt(area.left + across * spare.x, area.top + down * spare.y, width, height);
        const clearance = grow(box, 1.5);
        if (!obstacles.some((ink) => touches(clearance, ink))) return { arrangement, box };
      }
    }
  }
  return undefined;
}

function draw({ cells, swatchWidth }: Arrangement, box: Box, isInside: boolean): Legend {
  const border = isInside ? "#bfbfbf" : "white";
  const marks = [
    boxesMark([box], {
      fill: "white",
      stroke: border,
      strokeWidth: 0.5,
      ariaDescription: "legend",
    }),
  ];
  const texts = cells.flatMap(({ entry, left, top }) => {
    const frame = boxAt(box.left + left, box.top + top, swatchWidth, ROW_HEIGHT);
    const swatch = drawSeries(swatchSeries(entry.series), {
      frame,
      x: (share) => frame.left + share * swatchWidth,
      y: (share) => frame.bottom - (0.2 + 0.6 * share) * ROW_HEIGHT,
    });
    marks.push(...swatch.marks);
    return entry.lines.map((line, at) =>
      textElement(line, {
        x: frame.right + SWATCH_GAP,
        y: frame.top + (at + 0.76) * ROW_HEIGHT,
        size: SMALL_FONT_SIZE,
      })
    );
  });
  return { marks: [...marks, markupMark("legend", texts)], box };
}

/** The series of an entry, with samples in a unit square that show their look. */
function swatchSeries(members: readonly Series[]): Series[] {
  const hasMarkers = members.some(({ style }) => style.includes("markers"));
  return members.flatMap((series): Series[] => {
    const as = (style: Series["style"], ...samples: Sample[]): Series => ({
      ...series,
      style,
      samples,
    });
    const line = as("line", { x: 0, y: 0.5 }, { x: 1, y: 0.5 });
    const centre = { x: 0.5, y: 0.5 };
    if (series.style === "line") return [line];
    if (series.style === "line+markers") return [line, as("markers", centre)];
    if (series.style === "bars") return [as("bars", { x: 0.5, y: 1, bin: [0.1, 0.9] })];
    // Two markers on one spot would read as a third.
    return series.style === "upper-bounds" && hasMarkers ? [] : [as(series.style, centre)];
  });
}
