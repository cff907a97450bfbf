import { checkKeys } from "../numeric/checks.ts";
import { InputError, quote } from "../numeric/errors.ts";
import { isOnAxis } from "./axis.ts";
import { checkItems, checkText } from "./checks.ts";
import type { Panel } from "./draw_series.ts";
import { type Drawing, markupMark, segmentsMark } from "./drawing.ts";
import {
  type Box,
  boxAt,
  clipSegment,
  contains,
  grow,
  type Obstacle,
  type Segment,
  touches,
} from "./geometry.ts";
import { textElement, textWidth } from "./rich_text.ts";
import type { LogAxes } from "./series.ts";
import { GREY, LINE_SPACING, SMALL_FONT_SIZE } from "./style.ts";

/** A thin grey reference line: horizontal at `y`, or vertical at `x`. */
export type GuideOptions =
  | { readonly x: number; readonly y?: undefined; readonly label?: string }
  | { readonly y: number; readonly x?: undefined; readonly label?: string };

const LABEL_HEIGHT = SMALL_FONT_SIZE * LINE_SPACING;
/** Keeps a label clear of the ticks. */
const END_GAP = 6;

/** Refuses guides that have no place on the axes. */
export function checkGuides(guides: readonly GuideOptions[], log: LogAxes): void {
  checkItems("guides", guides).forEach((guide, index) => {
    const name = `guides[${index}]`;
    checkKeys(name, guide, ["x", "y", "label"]);
    checkText(`${name}.label`, guide.label ?? "");
    if ((guide.x === undefined) === (guide.y === undefined)) {
      throw new InputError(`${name} must have either x, for a vertical line, or y.`);
    }
    const axis = guide.x === undefined ? "y" : "x";
    if (isOnAxis(guide[axis], log[axis])) return;
    const need = log[axis] ? "positive on a log axis" : "a finite number";
    throw new InputError(`${name}.${axis} must be ${need}, but is ${quote(guide[axis])}.`);
  });
}

/** Draws the guides in the frame, each label where it meets the least of `data`. */
export function drawGuides(
  guides: readonly GuideOptions[],
  panel: Panel,
  data: readonly Obstacle[],
): Drawing {
  const { frame } = panel;
  const shown = guides.map(({ x, y, label }) => {
    const segment: Segment = x === undefined
      ? [{ x: frame.left, y: panel.y(y) }, { x: frame.right, y: panel.y(y) }]
      : [{ x: panel.x(x), y: frame.top }, { x: panel.x(x), y: frame.bottom }];
    return { segment, label };
  }).filter(({ segment }) => clipSegment(segment, frame) !== undefined);
  const lines = shown.map(({ segment }) => ({ segment, radius: 0.4 }));
  const labels: Box[] = [];
  const texts = shown.flatMap(({ segment, label }) => {
    if (!label) return [];
    const places = labelPlaces(segment, textWidth(label, SMALL_FONT_SIZE), frame);
    const count = (box: Box, ink: readonly Obstacle[]): number =>
      ink.reduce((sum, obstacle) => sum + Number(touches(box, obstacle)), 0);
    const costs = places.map((box) =>
      count(box, data) + 3 * count(box, lines) + 100 * count(grow(box, 2), labels) +
      (contains(frame, { x: box.left, y: box.top }) ? 0 : 1e6) +
      (contains(frame, { x: box.right, y: box.bottom }) ? 0 : 1e6)
    );
    const box = places[costs.indexOf(Math.min(...costs))];
    labels.push(box);
    const y = box.top + 0.75 * LABEL_HEIGHT;
    return [textElement(label, { x: box.left, y, size: SMALL_FONT_SIZE, colour: "#555555" })];
  });
  return {
    marks: [
      segmentsMark(lines.map(({ segment }) => segment), { stroke: GREY, strokeWidth: 0.6 }),
      markupMark("guide labels", texts),
    ],
    obstacles: [...lines, ...labels],
  };
}

/** Boxes on both sides of a guide, the best first: close to it, and toward its ends. */
function labelPlaces([from, to]: Segment, width: number, frame: Box): Box[] {
  const shares = Array.from({ length: 11 }, (_, step) => [1 - step / 20, step / 20]).flat();
  // The wider gaps clear markers that sit on the guide.
  return [0.5, 4.5, 7].flatMap((gap) =>
    shares.flatMap((share) => {
      if (from.y === to.y) {
        const left = frame.left + END_GAP + share * (to.x - from.x - width - 2 * END_GAP);
        return [from.y - LABEL_HEIGHT - gap, from.y + gap]
          .map((top) => boxAt(left, top, width, LABEL_HEIGHT));
      }
      const top = frame.top + END_GAP + (1 - share) * (to.y - from.y - LABEL_HEIGHT - 2 * END_GAP);
      return [from.x + 2.5 + gap, from.x - 2.5 - gap - width]
        .map((left) => boxAt(left, top, width, LABEL_HEIGHT));
    })
  );
}
