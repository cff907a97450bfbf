// The one look of all figures. Lengths are CSS pixels, 96 to the inch.

/** Pixels in an inch. */
export const PIXELS_PER_INCH = 96;
/** The widths of an IEEE column (3.5 in) and page (7.16 in). */
export const WIDTHS = { column: 336, page: 687 } as const;
/** 8 pt. */
export const FONT_SIZE = 10.67;
/** 7.5 pt, for legends and the labels of guides. */
export const SMALL_FONT_SIZE = 10;
/** The distance between baselines, over the font size. It leaves room for scripts. */
export const LINE_SPACING = 1.25;
/** The colour of text and of the frame. */
export const INK = "#1a1a1a";
/** The colour of guides and asymptotes. */
export const GREY = "#767676";

/** Colours after Okabe and Ito, with a dark violet for their yellow, which is faint on white. */
export const COLOURS: readonly string[] = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#1a1a1a",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#5d3a9b",
];

/** Dash patterns, which tell lines apart without colour. */
export const DASHES: readonly string[] = [
  "none",
  "5.5 2.2",
  "7 1.8 1.4 1.8",
  "1.4 1.6",
  "11 2.6",
  "6 1.6 1.3 1.6 1.3 1.6",
  "3 2.6",
  "10 1.8 3.5 1.8",
];

/** The outline of a marker, in the form that Plot takes. */
export interface MarkerShape {
  draw(pen: Pen): void;
}

interface Pen {
  moveTo(x: number, y: number): void;
  lineTo(x: number, y: number): void;
  arc(x: number, y: number, radius: number, start: number, end: number): void;
  closePath(): void;
}

/** No marker reaches further than this from its centre. */
export const MARKER_RADIUS = 4;

/** Markers of about equal weight. None points down, as that means an upper bound. */
export const SHAPES: readonly MarkerShape[] = [
  {
    draw(pen: Pen): void {
      pen.moveTo(2.5, 0);
      pen.arc(0, 0, 2.5, 0, 2 * Math.PI);
    },
  },
  polygon(4, 45, [3.1]),
  polygon(3, 0, [3.2]),
  polygon(4, 0, [3.2]),
  polygon(8, 45, [3.4, 0]),
  polygon(3, 90, [3.2]),
  polygon(8, 0, [3.3, 0]),
  polygon(10, 0, [3.4, 1.5]),
];

/** The marker of an upper bound. */
export const DOWN_TRIANGLE: MarkerShape = polygon(3, 180, [3.4]);

/** Corners go clockwise from `turn` degrees past the top, and take the radii in turn. */
function polygon(corners: number, turn: number, radii: readonly number[]): MarkerShape {
  return {
    draw(pen: Pen): void {
      for (let corner = 0; corner < corners; corner++) {
        const angle = 2 * Math.PI * (turn / 360 + corner / corners);
        const radius = radii[corner % radii.length];
        pen[corner === 0 ? "moveTo" : "lineTo"](
          radius * Math.sin(angle),
          -radius * Math.cos(angle),
        );
      }
      pen.closePath();
    },
  };
}
