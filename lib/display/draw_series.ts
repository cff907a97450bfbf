import {
  boxesMark,
  combine,
  dotMark,
  type Drawing,
  lineMark,
  markupMark,
  segmentsMark,
} from "./drawing.ts";
import {
  type Box,
  clamp,
  clipPolyline,
  clipSegment,
  contains,
  type Point,
  type Segment,
} from "./geometry.ts";
import type { Series } from "./series.ts";
import { DOWN_TRIANGLE, MARKER_RADIUS } from "./style.ts";

/** The rectangle that holds the data, and the pixel at which a value falls. */
export interface Panel {
  readonly frame: Box;
  x(value: number): number;
  y(value: number): number;
}

const CAP_HALF_WIDTH = 1.8;

/** Draws series, clipped to the frame: bars at the back, then muted series, markers on top. */
export function drawSeries(list: readonly Series[], panel: Panel): Drawing {
  const depth = ({ style, isMuted }: Series): number =>
    style === "bars" ? 0 : style === "scatter" ? 1 : isMuted ? 2 : style === "line" ? 3 : 4;
  return combine(
    list.toSorted((a, b) => depth(a) - depth(b)).flatMap((series) => {
      const { style, samples } = series;
      const points = samples.map(({ x, y }) => ({ x: panel.x(x), y: panel.y(y) }));
      // A marker on the frame is drawn whole, which a clip path would not allow.
      const inside = points.filter((point) => contains(panel.frame, point));
      const parts: Drawing[] = [];
      if (style === "bars") parts.push(drawBars(series, panel));
      if (style === "scatter") parts.push(drawScatter(series, inside));
      if (style.includes("line")) parts.push(drawLine(series, clipPolyline(points, panel.frame)));
      parts.push(drawIntervals(series, panel));
      if (style.includes("markers") || style === "upper-bounds") {
        parts.push(drawMarkers(series, inside));
      }
      return parts;
    }),
  );
}

function drawLine({ colour, dash, isMuted }: Series, runs: readonly Point[][]): Drawing {
  const look = { stroke: colour, strokeWidth: isMuted ? 0.7 : 1.25, strokeDasharray: dash };
  return {
    marks: runs.map((run) => lineMark(run, look)),
    obstacles: runs.flatMap((run) =>
      run.slice(1).map((point, at) => ({ segment: [run[at], point] as const, radius: 1 }))
    ),
  };
}

function drawMarkers({ colour, shape, style }: Series, points: readonly Point[]): Drawing {
  const symbol = style === "upper-bounds" ? DOWN_TRIANGLE : shape;
  // Open markers leave the theory, the interval and each other visible.
  const look = { symbol, stroke: colour, strokeWidth: 0.9, strokeLinejoin: "round" };
  return {
    marks: [dotMark(points, look)],
    obstacles: points.map((point) => ({ segment: [point, point], radius: MARKER_RADIUS })),
  };
}

/** One path of very short round strokes takes a tenth of the space of an element for each dot. */
function drawScatter({ colour }: Series, points: readonly Point[]): Drawing {
  const dots = new Set(points.map(({ x, y }) => `M${x.toFixed(1)} ${y.toFixed(1)}h.01`));
  // A dense cloud is paler, so that markers show on top of it.
  const [width, opacity] = points.length > 300 ? [1.4, 0.6] : [3, 0.8];
  const path = `<path d="${[...dots].join("")}" fill="none" stroke="${colour}" ` +
    `stroke-width="${width}" stroke-opacity="${opacity}" stroke-linecap="round"/>`;
  return {
    marks: [markupMark("scatter", dots.size > 0 ? [path] : [])],
    obstacles: points.map((point) => ({ segment: [point, point], radius: width / 2 })),
  };
}

function drawBars({ colour, samples }: Series, { frame, x, y }: Panel): Drawing {
  const boxes = samples.map((sample) => {
    const [left, right] = sample.bin!.map((side) => clamp(x(side), frame.left, frame.right));
    const ends = [y(sample.y), y(0)].map((end) => clamp(end, frame.top, frame.bottom));
    return { left, right, top: Math.min(...ends), bottom: Math.max(...ends) };
  }).filter((box) => box.right > box.left && box.bottom > box.top);
  return {
    marks: [
      boxesMark(boxes, { fill: colour, fillOpacity: 0.25, stroke: colour, strokeWidth: 0.4 }),
    ],
    obstacles: boxes,
  };
}

function drawIntervals({ colour, samples }: Series, panel: Panel): Drawing {
  const segments = samples.flatMap((sample): Segment[] => {
    if (sample.interval === undefined) return [];
    const [low, high] = sample.interval.map((end) => ({ x: panel.x(sample.x), y: panel.y(end) }));
    const stem = clipSegment([low, high], panel.frame);
    if (stem === undefined) return [];
    // Caps on an interval that is shorter than its marker would only blot the marker.
    const capped = Math.abs(high.y - low.y) > MARKER_RADIUS ? [low, high] : [];
    const caps = capped.filter((end) => contains(panel.frame, end)).map((
      { x, y },
    ): Segment => [{ x: x - CAP_HALF_WIDTH, y }, { x: x + CAP_HALF_WIDTH, y }]);
    return [stem, ...caps];
  });
  return {
    marks: [segmentsMark(segments, { stroke: colour, strokeWidth: 0.7 })],
    obstacles: segments.map((segment) => ({ segment, radius: 1 })),
  };
}
