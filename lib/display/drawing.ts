// Plot marks that are placed in pixels, so that the layout knows where all ink is before Plot draws.
import * as Plot from "@observablehq/plot";
import type { Box, Obstacle, Point, Segment } from "./geometry.ts";

/** Marks, and the ink of theirs that nothing may cover. */
export interface Drawing {
  readonly marks: readonly Plot.Markish[];
  readonly obstacles: readonly Obstacle[];
}

/** Several drawings as one, the last on top. */
export function combine(drawings: readonly Drawing[]): Drawing {
  return {
    marks: drawings.flatMap(({ marks }) => marks),
    obstacles: drawings.flatMap(({ obstacles }) => obstacles),
  };
}

/** A polyline. */
export function lineMark(points: readonly Point[], options: Plot.LineOptions): Plot.Markish {
  return Plot.line(points, { ...position(), strokeLinecap: "butt", ...options });
}

/** A marker on each point. */
export function dotMark(points: readonly Point[], options: Plot.DotOptions): Plot.Markish {
  return Plot.dot(points, { ...position(), ...options });
}

/** Separate straight lines, as a single path. */
export function segmentsMark(
  segments: readonly Segment[],
  options: Plot.LineOptions,
): Plot.Markish {
  const gap = { x: NaN, y: NaN };
  return segments.length === 0
    ? null
    : lineMark(segments.flatMap((ends) => [...ends, gap]), options);
}

/** Rectangles. */
export function boxesMark(boxes: readonly Box[], options: Plot.LineOptions): Plot.Markish {
  return boxes.map(({ left, top, right, bottom }) =>
    lineMark(
      [{ x: left, y: top }, { x: right, y: top }, { x: right, y: bottom }, { x: left, y: bottom }],
      { curve: "linear-closed", strokeLinejoin: "miter", ...options },
    )
  );
}

/** SVG elements that Plot has no mark for. */
export function markupMark(name: string, elements: readonly string[]): Plot.Markish {
  if (elements.length === 0) return null;
  const render: Plot.RenderFunction = (_index, _scales, _values, _dimensions, context) => {
    const group = context.document.createElementNS("http://www.w3.org/2000/svg", "g");
    group.setAttribute("aria-label", name);
    group.innerHTML = elements.join("");
    return group;
  };
  return render;
}

function position(): Plot.DotOptions & Plot.LineOptions {
  return { x: { value: "x", scale: null }, y: { value: "y", scale: null }, clip: false };
}
