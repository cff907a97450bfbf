import type * as Plot from "@observablehq/plot";
import { type Axis, share } from "./axis.ts";
import type { Panel } from "./draw_series.ts";
import { boxesMark, markupMark, segmentsMark } from "./drawing.ts";
import { type Box, boxAt, type Segment } from "./geometry.ts";
import { textElement, textWidth, wrapText } from "./rich_text.ts";
import { FONT_SIZE, INK, LINE_SPACING } from "./style.ts";

/** What decides where the frame goes. */
export interface LayoutOptions {
  readonly x: Axis;
  readonly y: Axis;
  readonly labels: Readonly<Record<"x" | "y" | "title", string>>;
  readonly width: number;
  readonly aspect: number;
}

/** The frame in the figure, and all that is drawn around it. */
export interface Layout {
  readonly panel: Panel;
  /** The frame with its labels. Its top left corner is the origin. */
  readonly bounds: Box;
  readonly marks: readonly Plot.Markish[];
}

const LINE = FONT_SIZE * LINE_SPACING;
const TICK_GAP = 4;

/** Fits margins to the labels, and draws the grid, frame, ticks and labels. */
export function layOutAxes({ x, y, labels, width, aspect }: LayoutOptions): Layout {
  const yTickWidth = Math.max(0, ...y.tickLabels.map((label) => textWidth(label)));
  // The frame's height depends on the lines of this label, so it wraps at a lower estimate.
  const yLines = wrapText(labels.y, (width - yTickWidth - 50) / aspect + LINE);
  const left = Math.ceil(yLines.length * LINE + 4 + yTickWidth + TICK_GAP);
  // The last tick label may hang over the frame. A least margin lines up stacked figures.
  const overhangs = x.ticks.map((tick, at) =>
    textWidth(x.tickLabels[at]) / 2 + 1 - (1 - share(x, tick)) * (width - left) / 2
  );
  const frameWidth = width - left - Math.ceil(Math.max(8, ...overhangs));
  const titleLines = wrapText(labels.title, frameWidth);
  const top = Math.ceil(titleLines.length > 0 ? titleLines.length * LINE + 6 : 8);
  const frame = boxAt(left, top, frameWidth, Math.round(frameWidth / aspect));
  const panel: Panel = {
    frame,
    x: (value) => frame.left + share(x, value) * frameWidth,
    y: (value) => frame.bottom - share(y, value) * (frame.bottom - frame.top),
  };

  const xLines = wrapText(labels.x, frameWidth);
  const tickBaseline = frame.bottom + LINE + (x.isLog ? 1 : 0);
  const centre = { x: (frame.left + frame.right) / 2, y: (frame.top + frame.bottom) / 2 };
  const centred = (text: string, x: number, y: number, isTurned = false): string =>
    textElement(text, { x, y, anchor: "middle", isTurned });
  const xStride = labelStride(
    x.ticks.map(panel.x),
    x.tickLabels.map((text) => textWidth(text) + 3),
  );
  const yStride = labelStride(y.ticks.map(panel.y), y.ticks.map(() => FONT_SIZE));
  const texts = [
    ...titleLines.map((line, at) => centred(line, centre.x, (at + 0.9) * LINE)),
    ...x.ticks.flatMap((tick, at) =>
      at % xStride ? [] : centred(x.tickLabels[at], panel.x(tick), tickBaseline)
    ),
    ...xLines.map((line, at) => centred(line, centre.x, tickBaseline + 2 + (at + 1) * LINE)),
    ...y.ticks.flatMap((tick, at) =>
      at % yStride ? [] : textElement(y.tickLabels[at], {
        x: frame.left - TICK_GAP,
        y: panel.y(tick) + 0.35 * FONT_SIZE,
        anchor: "end",
      })
    ),
    ...yLines.map((line, at) => centred(line, (at + 0.85) * LINE, centre.y, true)),
  ];
  return {
    panel,
    bounds: boxAt(0, 0, width, Math.ceil(tickBaseline + xLines.length * LINE + 7)),
    marks: [...frameMarks(x, y, panel), markupMark("axes", texts)],
  };
}

/** Labels every n-th tick only, with the least n at which no two labels meet. */
function labelStride(positions: readonly number[], sizes: readonly number[]): number {
  for (let stride = 1;; stride++) {
    const isCrowded = positions.some((position, at) =>
      at % stride === 0 &&
      Math.abs(positions[at + stride] - position) < (sizes[at] + sizes[at + stride]) / 2
    );
    if (!isCrowded) return stride;
  }
}

function frameMarks(x: Axis, y: Axis, panel: Panel): Plot.Markish[] {
  const { left, top, right, bottom } = panel.frame;
  const upright = (tick: number, from: number, to: number): Segment => [
    { x: panel.x(tick), y: from },
    { x: panel.x(tick), y: to },
  ];
  const level = (tick: number, from: number, to: number): Segment => [
    { x: from, y: panel.y(tick) },
    { x: to, y: panel.y(tick) },
  ];
  const ticks = (kind: "ticks" | "minorTicks", length: number): Segment[] => [
    ...x[kind].flatMap((
      at,
    ) => [upright(at, bottom, bottom - length), upright(at, top, top + length)]),
    ...y[kind].flatMap((at) => [level(at, left, left + length), level(at, right, right - length)]),
  ];
  const grid = [
    ...x.ticks.map((tick) => upright(tick, top, bottom)),
    ...y.ticks.map((tick) => level(tick, left, right)),
  ];
  return [
    segmentsMark(grid, { stroke: "#e4e4e4", strokeWidth: 0.5 }),
    segmentsMark(ticks("minorTicks", 1.8), { stroke: INK, strokeWidth: 0.4 }),
    segmentsMark(ticks("ticks", 3.2), { stroke: INK, strokeWidth: 0.6 }),
    boxesMark([panel.frame], { stroke: INK, strokeWidth: 0.7, ariaDescription: "frame" }),
  ];
}
