// The places of users and stations, from a table.
import type { Position, StationPlace } from "../network/options.ts";
import { checkKeys } from "../options/checks.ts";
import { InputError } from "../options/errors.ts";
import { nameOf, readFileBytes } from "./files.ts";
import type { PlaceKind } from "./tables/position_checks.ts";
import { readPositions } from "./tables/position_rows.ts";
import { decodeText } from "./text.ts";

const MAX_BYTES = 2 ** 24;

/** The users' places from a text table with the columns x and y, in metres. */
export async function loadPositions(options: { file: string | URL }): Promise<Position[]> {
  checkKeys("loadPositions", options, ["file"]);
  return await loadPlaces(options.file, "user");
}

/** The stations' places from such a table. A column group says which of them share their pilots. */
export async function loadStations(options: { file: string | URL }): Promise<StationPlace[]> {
  checkKeys("loadStations", options, ["file"]);
  return await loadPlaces(options.file, "station");
}

async function loadPlaces(file: string | URL, kind: PlaceKind): Promise<StationPlace[]> {
  const name = nameOf(file);
  if (/\.(np[yz]|mat|h5)$/i.test(name)) {
    throw new InputError(
      `${name} is a file of arrays, but the ${kind}s must be a text table; save it as CSV, with the columns x and y.`,
    );
  }
  return readPositions(decodeText(await readFileBytes(file, MAX_BYTES), name), name, kind);
}
