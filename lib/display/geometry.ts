/** A position in pixels; y grows downward. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A rectangle in pixels. */
export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** A straight piece of line. A point is one whose ends coincide. */
export type Segment = readonly [Point, Point];

/** Ink that a label must keep off: a rectangle, or all within `radius` of a segment. */
export type Obstacle = Box | { readonly segment: Segment; readonly radius: number };

/** The box with this top left corner and size. */
export function boxAt(left: number, top: number, width: number, height: number): Box {
  return { left, top, right: left + width, bottom: top + height };
}

/** The box with `margin` added on each side. */
export function grow({ left, top, right, bottom }: Box, margin: number): Box {
  return { left: left - margin, top: top - margin, right: right + margin, bottom: bottom + margin };
}

/** Whether the point is in the box or, up to rounding, on its edge. */
export function contains(box: Box, { x, y }: Point): boolean {
  const { left, top, right, bottom } = grow(box, 1e-6);
  return x >= left && x <= right && y >= top && y <= bottom;
}

/** Whether any of the obstacle's ink is in the box. */
export function touches(box: Box, obstacle: Obstacle): boolean {
  if ("segment" in obstacle) {
    return clipSegment(obstacle.segment, grow(box, obstacle.radius)) !== undefined;
  }
  return obstacle.left < box.right && obstacle.right > box.left &&
    obstacle.top < box.bottom && obstacle.bottom > box.top;
}

/** The part of a segment in a box (Liang and Barsky). An end that is inside is returned itself. */
export function clipSegment([from, to]: Segment, box: Box): Segment | undefined {
  let enter = 0;
  let leave = 1;
  const cut = (start: number, change: number, min: number, max: number): void => {
    if (change === 0) {
      if (start < min - 1e-6 || start > max + 1e-6) leave = -1;
      return;
    }
    const [atMin, atMax] = [(min - 1e-6 - start) / change, (max + 1e-6 - start) / change];
    enter = Math.max(enter, Math.min(atMin, atMax));
    leave = Math.min(leave, Math.max(atMin, atMax));
  };
  cut(from.x, to.x - from.x, box.left, box.right);
  cut(from.y, to.y - from.y, box.top, box.bottom);
  if (!(enter <= leave)) return undefined;
  // Far from the box, rounding can leave a crossing off its edge.
  const at = (share: number): Point => ({
    x: clamp(from.x + share * (to.x - from.x), box.left, box.right),
    y: clamp(from.y + share * (to.y - from.y), box.top, box.bottom),
  });
  return [contains(box, from) ? from : at(enter), contains(box, to) ? to : at(leave)];
}

/** The unbroken runs of a polyline in a box. */
export function clipPolyline(points: readonly Point[], box: Box): Point[][] {
  const runs: Point[][] = [];
  for (let at = 1; at < points.length; at++) {
    const part = clipSegment([points[at - 1], points[at]], box);
    if (part === undefined) continue;
    const run = runs.at(-1);
    if (run?.at(-1) === part[0]) run.push(part[1]);
    else runs.push([...part]);
  }
  return runs;
}

/** The nearest value from `min` to `max`. */
export function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}

/** A length to a hundredth of a pixel, which hides differences between platforms. */
export function round(length: number): number {
  return Math.round(length * 100) / 100 + 0;
}
