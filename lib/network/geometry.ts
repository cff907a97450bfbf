// A square grid of cells whose edges wrap around, and the users that are dropped in it.
import type { RandomStream } from "../kernels/random.ts";
import { toDb } from "../numeric/decibels.ts";
import { indices } from "../numeric/lists.ts";
import { option } from "../options/diagnostics.ts";
import { InputError, inputError, quote } from "../options/errors.ts";
import type { Position } from "./options.ts";

export interface PathLossModel {
  readonly referenceLossDb: number;
  readonly pathLossExponent: number;
  readonly shadowingDb: number;
}

/** The large-scale fading of one user, with an entry for each station. */
export interface UserLinks {
  readonly gainsDb: readonly number[];
  /** In radians. Without them, the antennas are independent. */
  readonly azimuths?: readonly number[];
}

export class Grid {
  /** The cells along one side. */
  readonly width: number;
  /** At the cells' centres, numbered with y fastest. */
  readonly stations: readonly Position[];
  readonly cellSide: number;

  constructor(cells: number, readonly side: number) {
    this.width = gridWidth(cells);
    this.cellSide = side / this.width;
    this.stations = indices(cells).map((cell) => ({
      x: (Math.floor(cell / this.width) + 0.5) * this.cellSide,
      y: (cell % this.width + 0.5) * this.cellSide,
    }));
  }

  cellOf({ x, y }: Position): number {
    const [column, row] = [x, y].map((metres) =>
      Math.min(this.width - 1, Math.floor(metres / this.cellSide))
    );
    return column * this.width + row;
  }

  /** From the nearest image of a station to a user. */
  pathTo(station: number, user: Position): { distance: number; azimuth: number } {
    const wrap = (offset: number): number => offset - this.side * Math.round(offset / this.side);
    const x = wrap(user.x - this.stations[station].x);
    const y = wrap(user.y - this.stations[station].y);
    return { distance: Math.hypot(x, y), azimuth: Math.atan2(y, x) };
  }

  /** A uniform place in a cell, at least `minDistance` from its station. */
  drawPosition(cell: number, minDistance: number, random: RandomStream): Position {
    while (true) {
      const [x, y] = random.uniform(2).map((draw) => (draw - 0.5) * this.cellSide);
      if (Math.hypot(x, y) >= minDistance) {
        return { x: this.stations[cell].x + x, y: this.stations[cell].y + y };
      }
    }
  }

  /** All of a user's shadows are drawn again until its own station is the strongest. */
  drawLinks(cell: number, user: Position, model: PathLossModel, random: RandomStream): UserLinks {
    const paths = this.stations.map((_, station) => this.pathTo(station, user));
    const meansDb = paths.map(({ distance }) =>
      -model.referenceLossDb - model.pathLossExponent * toDb(distance)
    );
    while (true) {
      // Each part of a complex normal has variance ½.
      const shadows = random.normal([paths.length]).values().map(({ re }) =>
        Math.SQRT2 * model.shadowingDb * re
      );
      const gainsDb = meansDb.map((mean, station) => mean + shadows[station]);
      // A user on a border ties with the next cell, but for rounding.
      if (gainsDb.every((gain) => gain <= gainsDb[cell] + 1e-9)) {
        return {
          gainsDb,
          azimuths: paths.map(({ azimuth }) => azimuth),
        };
      }
    }
  }
}

export function gridWidth(cells: number): number {
  const width = Math.floor(Math.sqrt(cells));
  if (width ** 2 === cells) return width;
  throw inputError(
    "not-a-square",
    option("cells"),
    ` must be a square number, but is ${cells}; give ${width ** 2} or ${(width + 1) ** 2}.`,
  );
}

/** Refuses a user outside the area, or on a station, where the path loss has no meaning. */
export function checkPositions(positions: unknown, grid: Grid): readonly Position[] {
  if (!Array.isArray(positions) || positions.length === 0) {
    throw inputError(
      "wrong-type",
      option("positions"),
      " must be a list of { x, y }, such as loadPositions of scmimo/io gives, but is " +
        `${quote(positions)}.`,
    );
  }
  return positions.map((given, user) => {
    const { x, y } = given ?? {};
    const subject = `User ${user}, at (${quote(x)}, ${quote(y)}),`;
    if (![x, y].every(Number.isFinite)) {
      throw new InputError(`${subject} needs an x and a y in metres.`);
    }
    if (Math.min(x, y) < 0 || Math.max(x, y) > grid.side) {
      throw inputError(
        "outside-area",
        `${subject} is outside the area, which runs from 0 to ${grid.side} m; measure from its ` +
          "corner, or give a larger ",
        option("side"),
        ".",
      );
    }
    const cell = grid.cellOf({ x, y });
    if (grid.pathTo(cell, { x, y }).distance >= 1) return { x, y };
    throw new InputError(
      `${subject} stands on the station of cell ${cell}; move it at least 1 m away.`,
    );
  });
}
