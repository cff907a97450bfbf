// What every arrangement of stations has, and the large-scale fading between them and a user.
import type { RandomStream } from "../kernels/random.ts";
import { toDb } from "../numeric/decibels.ts";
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

export interface PlacedUser extends UserLinks {
  readonly position: Position;
}

/** How the users of one drop are drawn. */
export interface DropLaw extends PathLossModel {
  readonly minDistance: number;
  readonly places: RandomStream;
  readonly shadows: RandomStream;
}

export interface Geometry {
  readonly stations: readonly Position[];
  /** The cell of the nearest station. It refuses a place that the geometry lacks, as its `subject`. */
  cellOf(user: Position, subject: string): number;
  /** From a station to a user, in metres. */
  offsetOf(station: number, user: Position): Position;
  /** Refuses a distance from the stations that leaves drawn users no room. */
  checkRoom(minDistance: number): void;
  /** So many users for each cell, cell by cell. Each one's own station is its strongest. */
  drawUsers(perCell: number, law: DropLaw): PlacedUser[];
}

/** Map coordinates, such as those of UTM, stay well within this. */
const MOST_METRES = 1e8;

/** One draw of a user's shadowing. */
export function drawLinks(geometry: Geometry, position: Position, law: DropLaw): PlacedUser {
  const offsets = geometry.stations.map((_, station) => geometry.offsetOf(station, position));
  // Each part of a complex normal has variance ½.
  const shadows = law.shadows.normal([offsets.length]).values().map(({ re }) =>
    Math.SQRT2 * law.shadowingDb * re
  );
  return {
    position,
    gainsDb: offsets.map(({ x, y }, station) =>
      -law.referenceLossDb - law.pathLossExponent * toDb(Math.hypot(x, y)) + shadows[station]
    ),
    azimuths: offsets.map(({ x, y }) => Math.atan2(y, x)),
  };
}

/** All of a user's shadows are drawn again until the station of its cell is the strongest. */
export function drawLinksInCell(
  geometry: Geometry,
  cell: number,
  position: Position,
  law: DropLaw,
): PlacedUser {
  while (true) {
    const user = drawLinks(geometry, position, law);
    // A user on a border ties with the next cell, but for rounding.
    if (user.gainsDb.every((gain) => gain <= user.gainsDb[cell] + 1e-9)) return user;
  }
}

/** Refuses what is no list of places in metres. */
export function checkPlaces<Place extends Position>(
  key: "positions" | "stations",
  given: readonly Place[],
): readonly Place[] {
  const [noun, loader] = key === "positions"
    ? ["User", "loadPositions"]
    : ["Station", "loadStations"];
  if (!Array.isArray(given) || given.length === 0) {
    throw inputError(
      "wrong-type",
      option(key),
      ` must be a list of { x, y }, such as ${loader} of scmimo/io gives, but is ${quote(given)}.`,
    );
  }
  for (const [index, place] of given.entries()) {
    const { x, y } = place ?? {};
    if ([x, y].every((part) => Number.isFinite(part) && Math.abs(part) <= MOST_METRES)) continue;
    throw new InputError(
      `${subjectOf(noun, index, { x, y })} needs an x and a y in metres, of at most ${
        MOST_METRES / 1000
      } km.`,
    );
  }
  return given;
}

/** Each user's cell. It refuses a user on a station, where the path loss has no meaning. */
export function cellsOf(positions: readonly Position[], geometry: Geometry): number[] {
  return checkPlaces("positions", positions).map((position, user) => {
    const subject = subjectOf("User", user, position);
    const cell = geometry.cellOf(position, subject);
    const { x, y } = geometry.offsetOf(cell, position);
    if (Math.hypot(x, y) >= 1) return cell;
    throw new InputError(
      `${subject} stands on the station of cell ${cell}; move it at least 1 m away.`,
    );
  });
}

/** Such as "User 3, at (10, 20),". */
export function subjectOf(noun: string, index: number, { x, y }: Position): string {
  return `${noun} ${index}, at (${quote(x)}, ${quote(y)}),`;
}
