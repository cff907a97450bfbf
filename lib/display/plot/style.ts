// The one look of all figures. Lengths are CSS pixels, 96 to the inch.

/** Pixels in an inch. */
export const PIXELS_PER_INCH = 96;
/** The widths of an IEEE column (3.5 in) and page (7.16 in). */
export const WIDTHS = { column: 336, page: 687 } as const;
/** 9 pt. */
export const FONT_SIZE = 12;
/** 8 pt, the least that journals take: for legends, the labels of guides, and scripts. */
export const SMALL_FONT_SIZE = 10.67;
/** The distance between baselines, which leaves room for scripts. */
export const LINE_HEIGHT = 14;
/** The font that files carry. The next three have its metrics. */
export const FONT_FAMILY = "Arimo, Arial, 'Liberation Sans', Helvetica, sans-serif";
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

/** Plot's markers, the most distinct first. None points down, as that means an upper bound. */
export const SHAPES = "circle square triangle diamond times star plus wye".split(" ");
/** No marker reaches further than this from its centre. */
export const MARKER_RADIUS = 4;
/** Open markers leave the theory, the interval and each other visible. */
export const MARKER = { r: 2.45, strokeWidth: 0.9, strokeLinejoin: "round" } as const;
/** The marker of an upper bound. */
export const BOUND_MARKER = {
  ...MARKER,
  symbol: "triangle",
  rotate: 180,
  ariaDescription: "upper bound",
} as const;
/** The line of a curve. */
export const LINE = { strokeWidth: 1.25, strokeLinecap: "butt" } as const;
