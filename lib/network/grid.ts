// A square grid of cells whose edges wrap around, and the users that are dropped in it.
import { indices } from "../numeric/lists.ts";
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import { drawLinksInCell, type DropLaw, type Geometry, type PlacedUser } from "./geometry.ts";
import type { Position } from "./options.ts";

export class Grid implements Geometry {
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

  cellOf({ x, y }: Position, subject: string): number {
    if (Math.min(x, y) < 0 || Math.max(x, y) > this.side) {
      throw inputError(
        "outside-area",
        `${subject} is outside the area, which runs from 0 to ${this.side} m; measure from its ` +
          "corner, or give a larger ",
        option("side"),
        ".",
      );
    }
    const [column, row] = [x, y].map((metres) =>
      Math.min(this.width - 1, Math.floor(metres / this.cellSide))
    );
    return column * this.width + row;
  }

  /** From the station's nearest image. */
  offsetOf(station: number, user: Position): Position {
    const wrap = (offset: number): number => offset - this.side * Math.round(offset / this.side);
    const { x, y } = this.stations[station];
    return { x: wrap(user.x - x), y: wrap(user.y - y) };
  }

  drawUsers(perCell: number, law: DropLaw): PlacedUser[] {
    return this.stations.flatMap((_, cell) =>
      indices(perCell).map(() => drawLinksInCell(this, cell, this.#drawPosition(cell, law), law))
    );
  }

  checkRoom(minDistance: number): void {
    if (minDistance <= this.cellSide / 2) return;
    const width = Number(this.cellSide.toPrecision(4));
    throw inputError(
      "small-cells",
      `A cell is ${width} m wide, which leaves no room ${minDistance} m from its station; give a larger `,
      option("side"),
      " or a smaller ",
      option("minDistance"),
      ".",
    );
  }

  /** A uniform place in a cell, at least `minDistance` from its station. */
  #drawPosition(cell: number, { minDistance, places }: DropLaw): Position {
    while (true) {
      const [x, y] = places.uniform(2).map((draw) => (draw - 0.5) * this.cellSide);
      if (Math.hypot(x, y) >= minDistance) {
        return { x: this.stations[cell].x + x, y: this.stations[cell].y + y };
      }
    }
  }
}

function gridWidth(cells: number): number {
  const width = Math.floor(Math.sqrt(cells));
  if (width ** 2 === cells) return width;
  throw inputError(
    "not-a-square",
    option("cells"),
    ` must be a square number, but is ${cells}; give ${width ** 2} or ${(width + 1) ** 2}.`,
  );
}
