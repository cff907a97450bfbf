// The marks of one curve of results, in a look that differs from every other's in grey too.
import * as Plot from "@observablehq/plot";
import { distinct } from "../../numeric/lists.ts";
import { columnNames, isUpperBound } from "../format.ts";
import { intervalBars, intervalOf, markers, upperBounds } from "../plot/marks.ts";
import { BOUND_MARKER, COLOURS, DASHES, LINE, MARKER, SHAPES } from "../plot/style.ts";
import { kindOfLine, THEORY_KINDS } from "../plot/theory_lines.ts";
import type { CurveParts } from "./curve_parts.ts";
import type { Curve } from "./curves.ts";
import type { Wording } from "./wording.ts";

export interface DrawnCurve extends CurveParts {
  readonly name: string;
  readonly colour: string;
}

/** The keys follow the curves in the legend, and this one follows those of the theory. */
const SIMULATION_ORDER = 9;
/** Beside a line of theory, a line that only joins markers is this thin. */
const THIN = 0.6;
const BOUND_DROP = 6.5;
/** A line whose dashes another has too gets about this many markers. */
const SPARSE_MARKERS = 6;

/** The curves of one precoder share a colour, unless the user has one for each curve. */
export function coloursOf(curves: readonly Curve[], given?: readonly string[]): string[] {
  const palette = given ?? COLOURS;
  const firstSettings = curves.map(({ settings }) => JSON.stringify(settings[0]));
  const groups = distinct(firstSettings);
  const isEach = groups.length === 1 || (given !== undefined && given.length >= curves.length);
  return curves.map((_, at) =>
    palette[(isEach ? at : groups.indexOf(firstSettings[at])) % palette.length]
  );
}

export function curveMarks(
  curves: readonly DrawnCurve[],
  x: string,
  y: string,
  wording: Wording,
): Plot.Markish[] {
  const hasTheory = curves.some(({ theory }) => theory.length > 0);
  const simulation = hasTheory && curves.some(({ points }) => points.length > 0)
    ? keyOf(wording.text("Simulation"), SIMULATION_ORDER)
    : {};
  const hasThinLines = hasTheory && curves.some(({ joined }) => joined.length > 1);
  const layers = curves.map(({ name, colour, points, joined, theory }, at) => {
    // Past the first eight, the markers are filled, and meet other dashes.
    const round = Math.floor(at / SHAPES.length);
    const channels = { legend: () => name, order: () => at };
    const look = { x, y, stroke: colour, channels };
    const line = { ...LINE, ...look, strokeDasharray: DASHES[(at + round) % DASHES.length] };
    const marker = {
      ...look,
      symbol: SHAPES[at % SHAPES.length],
      ...round % 2 === 1 && { fill: colour },
    };

    const kind = kindOfLine(theory);
    const { name: kindName, look: kindLook } = THEORY_KINDS[kind];
    const kindKey = theory.length > 0 && keyOf(
      wording.text(hasThinLines ? `${kindName} (thick)` : kindName, kindName),
      Object.keys(THEORY_KINDS).indexOf(kind),
    );
    const measured = joined.filter((row) => !isUpperBound(row, y));
    const bounds = points.filter((row) => isUpperBound(row, y));
    const ends = intervalOf(columnNames(points), y);
    const unmarked = points.length === 0 && round > 0 ? [...joined, ...theory] : [];
    const stride = Math.ceil(unmarked.length / SPARSE_MARKERS);
    return {
      lines: [
        kindKey
          ? Plot.line(theory, { ...line, ...kindLook, channels: { ...channels, ...kindKey } })
          : null,
        measured.length > 1
          ? Plot.line(measured, {
            ...line,
            ...hasTheory && { strokeWidth: THIN },
          })
          : null,
      ],
      points: [
        stride
          ? Plot.dot(unmarked.filter((_, row) => row % stride === 0), { ...MARKER, ...marker })
          : null,
        points.length > 0
          ? markers(points, { ...marker, channels: { ...channels, ...simulation } })
          : null,
        ends && intervalBars(points, look, ends),
        // A bound has its curve's marker, with a triangle under it.
        bounds.length > 0
          ? [
            Plot.dot(bounds, { ...BOUND_MARKER, ...marker, rotate: 0 }),
            upperBounds(bounds, { ...look, dy: BOUND_DROP }),
          ]
          : null,
      ],
    };
  });
  return [layers.map(({ lines }) => lines), layers.map(({ points }) => points)];
}

/** The channels that give a mark a key in the legend. */
function keyOf(text: string, place: number): Record<string, () => unknown> {
  return { key: () => text, keyOrder: () => place };
}
