// The base station's panel of 3GPP TR 38.901, section 7.3: its grid, polarizations and element.
import type { Complex } from "../../numeric/complex_array.ts";
import { fromDb } from "../../numeric/decibels.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError, quote } from "../../options/errors.ts";
import { type Field, readOption } from "../../options/fields.ts";
import { RADIANS } from "./antenna_array.ts";

/** The base station's array under a CDL model. */
export interface PanelOptions {
  /** Columns by rows, as `"8x4"`, half a wavelength apart. Default: one horizontal row. */
  array?: string;
  /** One vertical antenna at each place, or two that slant by ±45°. Default: `"single"`. */
  polarization?: "single" | "dual";
  /** `"sector"` is the 65° element of table 7.3-1. Default: `"isotropic"`. */
  element?: "isotropic" | "sector";
}

export const PANEL_FIELDS: Record<keyof PanelOptions, Field> = {
  array: {
    kind: "word",
    placeholder: "8x4",
    help: "columns by rows of a CDL model's array (default: one horizontal row)",
  },
  polarization: {
    kind: "word",
    placeholder: "kind",
    help: "single, or dual for two antennas at ±45° in each place",
    default: "single",
    choices: ["single", "dual"],
  },
  element: {
    kind: "word",
    placeholder: "kind",
    help: "isotropic, or the sector element of TR 38.901",
    default: "isotropic",
    choices: ["isotropic", "sector"],
  },
};

/** Antennas are numbered along a row first, then up the rows, then by polarization. */
export interface Panel {
  readonly columns: number;
  readonly rows: number;
  /** Each polarization's angle from the vertical, in radians. */
  readonly slants: readonly number[];
  /** An element's power gain, relative to its peak, towards angles in degrees. */
  gain(azimuth: number, zenith: number): number;
  readonly settings: PanelOptions;
}

export function readPanel(options: PanelOptions, antennas: number): Panel {
  const polarization = readOption(PANEL_FIELDS, options, "polarization");
  const element = readOption(PANEL_FIELDS, options, "element");
  const slants = polarization === "dual" ? [45 * RADIANS, -45 * RADIANS] : [0];
  const [columns, rows] = readGrid(options.array, antennas, slants.length);
  // The default array differs with the number of antennas, so it is no setting.
  const given = options.array === undefined ? {} : { array: `${columns}x${rows}` };
  const gain = element === "sector" ? sectorGain : () => 1;
  return { columns, rows, slants, gain, settings: { ...given, polarization, element } };
}

function readGrid(array: unknown, antennas: number, polarizations: number): number[] {
  if (array === undefined) {
    if (antennas % polarizations === 0) return [antennas / polarizations, 1];
    throw inputError(
      "size-mismatch",
      "Dual polarization puts antennas in pairs, but ",
      option("antennas"),
      ` is ${antennas}; make it even.`,
    );
  }
  const match = typeof array === "string" && array.match(/^\s*([1-9]\d*)\s*[x×]\s*([1-9]\d*)\s*$/i);
  if (!match) {
    throw inputError(
      "wrong-type",
      option("array"),
      ` must be columns by rows, such as 8x4, but is ${quote(array)}.`,
    );
  }
  const [columns, rows] = match.slice(1).map(Number);
  const count = columns * rows * polarizations;
  if (count === antennas) return [columns, rows];
  throw inputError(
    "size-mismatch",
    "An ",
    option("array"),
    ` of ${columns}x${rows}${polarizations > 1 ? " with dual polarization" : ""} has ` +
      `${count} antennas, but `,
    option("antennas"),
    ` is ${antennas}; make them agree.`,
  );
}

const BEAMWIDTH = 65;
const FLOOR_DB = 30;

/** Table 7.3-1. Each cut has the same floor as their sum, so one floor does for all three. */
function sectorGain(azimuth: number, zenith: number): number {
  const wrapped = azimuth - 360 * Math.round(azimuth / 360);
  return fromDb(-Math.min(12 * (wrapped ** 2 + (zenith - 90) ** 2) / BEAMWIDTH ** 2, FLOOR_DB));
}

/** What a panel needs of an angle from the vertical. Many rays share one, so it is worked out once. */
export interface Zenith {
  readonly degrees: number;
  readonly sine: number;
  /** The factor from one row to the next. */
  readonly up: Complex;
}

export function zenithAt(degrees: number): Zenith {
  const phase = Math.PI * Math.cos(degrees * RADIANS);
  const up = { re: Math.cos(phase), im: Math.sin(phase) };
  return { degrees, sine: Math.sin(degrees * RADIANS), up };
}

/** Plane waves that leave a panel. Entries 2r and 2r + 1 of each list are wave r's complex number. */
export class Waves {
  /** The factors from one column to the next, and from one row to the next. */
  readonly #across: Float64Array;
  readonly #up: Float64Array;
  /** For each polarization, the waves at the start of a row. */
  readonly #starts: Float64Array[];
  readonly #current: Float64Array;
  readonly #mixes: number[][];

  constructor(readonly panel: Panel, most: number) {
    const list = (): Float64Array => new Float64Array(2 * most);
    [this.#across, this.#up, this.#current] = [list(), list(), list()];
    this.#starts = panel.slants.map(list);
    this.#mixes = panel.slants.map((slant) => [Math.cos(slant), Math.sin(slant)]);
  }

  /** Aims a wave, and empties its field. */
  aim(wave: number, azimuthSine: number, zenith: Zenith): void {
    const across = Math.PI * zenith.sine * azimuthSine;
    this.#across[2 * wave] = Math.cos(across);
    this.#across[2 * wave + 1] = Math.sin(across);
    this.#up[2 * wave] = zenith.up.re;
    this.#up[2 * wave + 1] = zenith.up.im;
    for (const start of this.#starts) {
      start[2 * wave] = 0;
      start[2 * wave + 1] = 0;
    }
  }

  /** Adds a vertical (0) or horizontal (1) field, which an antenna takes by its slant: (7.3-4, 5). */
  addField(wave: number, axis: 0 | 1, amplitude: number, phase: number): void {
    if (this.#mixes[0][axis] === 0) return;
    const re = amplitude * Math.cos(phase);
    const im = amplitude * Math.sin(phase);
    for (let at = 0; at < this.#starts.length; at++) {
      this.#starts[at][2 * wave] += this.#mixes[at][axis] * re;
      this.#starts[at][2 * wave + 1] += this.#mixes[at][axis] * im;
    }
  }

  /** Writes the first `count` waves' sum at each antenna, from `at` on and `step` doubles apart. */
  sumInto(target: Float64Array, at: number, step: number, count: number): void {
    const { columns, rows } = this.panel;
    const current = this.#current;
    for (const start of this.#starts) {
      for (let row = 0; row < rows; row++) {
        current.set(start);
        for (let column = 1; column < columns; column += 2, at += 2 * step) {
          sumAndTurnTwice(current, this.#across, count, target, at, at + step);
        }
        if (columns % 2 === 1) {
          sumAndTurn(current, this.#across, count, target, at);
          at += step;
        }
        if (row + 1 < rows) sumAndTurn(start, this.#up, count, current, 0);
      }
    }
  }
}

/** Writes the sum of `values` to `target`, then multiplies each by its factor. */
function sumAndTurn(
  values: Float64Array,
  factors: Float64Array,
  count: number,
  target: Float64Array,
  to: number,
): void {
  let totalRe = 0;
  let totalIm = 0;
  for (let at = 0; at < 2 * count; at += 2) {
    const re = values[at];
    const im = values[at + 1];
    totalRe += re;
    totalIm += im;
    values[at] = re * factors[at] - im * factors[at + 1];
    values[at + 1] = re * factors[at + 1] + im * factors[at];
  }
  target[to] = totalRe;
  target[to + 1] = totalIm;
}

/** Two steps of `sumAndTurn` in one pass through memory. */
function sumAndTurnTwice(
  values: Float64Array,
  factors: Float64Array,
  count: number,
  target: Float64Array,
  first: number,
  second: number,
): void {
  let firstRe = 0;
  let firstIm = 0;
  let secondRe = 0;
  let secondIm = 0;
  for (let at = 0; at < 2 * count; at += 2) {
    const re = values[at];
    const im = values[at + 1];
    const factorRe = factors[at];
    const factorIm = factors[at + 1];
    const turnedRe = re * factorRe - im * factorIm;
    const turnedIm = re * factorIm + im * factorRe;
    firstRe += re;
    firstIm += im;
    secondRe += turnedRe;
    secondIm += turnedIm;
    values[at] = turnedRe * factorRe - turnedIm * factorIm;
    values[at + 1] = turnedRe * factorIm + turnedIm * factorRe;
  }
  target[first] = firstRe;
  target[first + 1] = firstIm;
  target[second] = secondRe;
  target[second + 1] = secondIm;
}
