// Stations at the places that a user gave, with no wrapping, and the users that are dropped among them.
import { median } from "../numeric/lists.ts";
import { checkCount } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { InputError, inputError } from "../options/errors.ts";
import {
  checkPlaces,
  drawLinks,
  type DropLaw,
  type Geometry,
  type PlacedUser,
  subjectOf,
} from "./geometry.ts";
import { NETWORK_FIELDS, type Position } from "./options.ts";
import { ServiceArea } from "./service_area.ts";

/** After so many places in a row that fill no cell, a station is taken to have no room. */
const MOST_TRIES = 200_000;

export class OwnStations implements Geometry {
  /** The median distance from a station to its nearest neighbour. */
  readonly #spacing: number;

  constructor(readonly stations: readonly Position[]) {
    checkPlaces("stations", stations);
    checkCount("The number of stations", stations.length, ...NETWORK_FIELDS.cells.range!);
    this.#spacing = median(stations.map((place, station) => {
      const { station: other, distance } = this.#nearest(place, station);
      if (distance >= 1) return distance;
      throw new InputError(
        `${subjectOf("Station", station, place)} is within 1 m of station ${other}; keep one of ` +
          "them, as a station has no sectors.",
      );
    }));
  }

  cellOf(user: Position): number {
    return this.#nearest(user).station;
  }

  offsetOf(station: number, user: Position): Position {
    const { x, y } = this.stations[station];
    return { x: user.x - x, y: user.y - y };
  }

  checkRoom(minDistance: number): void {
    if (this.stations.length === 1) {
      throw inputError(
        "no-area",
        "One station spans no area in which to draw users; give their ",
        option("positions"),
        ", or ",
        option("cells", 1),
        " in place of ",
        option("stations"),
        ".",
      );
    }
    if (minDistance < this.#spacing / 2) return;
    const spacing = Number(this.#spacing.toPrecision(4));
    throw inputError(
      "small-cells",
      `The stations are typically ${spacing} m apart, which leaves no room ${minDistance} m from ` +
        "them; give their places in metres, or a smaller ",
      option("minDistance"),
      ".",
    );
  }

  /** Users are drawn over the whole area. Each joins its strongest station, unless that is full. */
  drawUsers(perCell: number, law: DropLaw): PlacedUser[] {
    // With half the spacing around them, the outer stations have whole cells.
    const area = new ServiceArea(this.stations, this.#spacing / 2);
    const cells = this.stations.map((): PlacedUser[] => []);
    let missing = perCell * cells.length;
    for (let tries = 0; missing > 0; tries++) {
      if (tries === MOST_TRIES) {
        throw this.#noRoom(cells.findIndex(({ length }) => length < perCell));
      }
      const position = area.tryPlace(law.places);
      if (!position || this.#nearest(position).distance < law.minDistance) continue;
      const user = drawLinks(this, position, law);
      const cell = cells[user.gainsDb.indexOf(Math.max(...user.gainsDb))];
      if (cell.length === perCell) continue;
      cell.push(user);
      missing--;
      tries = 0;
    }
    return cells.flat();
  }

  #noRoom(station: number): InputError {
    return inputError(
      "small-cells",
      `${
        subjectOf("Station", station, this.stations[station])
      } is the strongest in almost none of ` +
        "the area; check the stations' places, or give a smaller ",
      option("minDistance"),
      " or the users' ",
      option("positions"),
      ".",
    );
  }

  #nearest(place: Position, except?: number): { station: number; distance: number } {
    let nearest = { station: 0, distance: Infinity };
    this.stations.forEach(({ x, y }, station) => {
      const distance = Math.hypot(place.x - x, place.y - y);
      if (station !== except && distance < nearest.distance) nearest = { station, distance };
    });
    return nearest;
  }
}
