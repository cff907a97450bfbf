// Which cells share their pilots.
import { distinct, indices } from "../numeric/lists.ts";
import { checkChoice } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { InputError, inputError, quote } from "../options/errors.ts";
import { subjectOf } from "./geometry.ts";
import { NETWORK_FIELDS, type NetworkOptions, type StationPlace } from "./options.ts";

export interface PilotGroups {
  readonly count: number;
  /** Each cell's group, from 0. */
  readonly ofCells: readonly number[];
}

export function hasGroups({ stations }: NetworkOptions): boolean {
  return Array.isArray(stations) && stations.some((station) => station?.group !== undefined);
}

export function pilotGroupsOf(options: NetworkOptions, cells: number): PilotGroups {
  if (hasGroups(options)) return namedGroups(options.stations!);
  const reuse = String(options.pilotReuse ?? 1);
  if (reuse === "none") return { count: cells, ofCells: indices(cells) };
  if (reuse === "1") return { count: 1, ofCells: indices(cells).fill(0) };
  if (options.stations) {
    throw inputError(
      "rival-options",
      option("pilotReuse", options.pilotReuse),
      " does not say which of your ",
      option("stations"),
      " share their pilots; leave it out, and give the stations a column group.",
    );
  }
  const factor = checkChoice("pilotReuse", reuse, NETWORK_FIELDS.pilotReuse.choices!);
  const width = Math.sqrt(cells);
  if (!Number.isInteger(width)) {
    throw inputError(
      "not-a-square",
      option("pilotReuse", options.pilotReuse),
      ` needs stations on a square grid, but there are ${cells}; give 1 or none.`,
    );
  }
  const ofCells = indices(cells).map((cell) => {
    const [x, y] = [Math.floor(cell / width), cell % width];
    return factor === "2" ? (x + y) % 2 : 2 * (x % 2) + y % 2;
  });
  return { count: Number(factor), ofCells };
}

/** The groups take their pilots in the order of their names or numbers. */
function namedGroups(stations: readonly StationPlace[]): PilotGroups {
  const names = stations.map((station, index) => {
    const { group } = station;
    if (Number.isFinite(group) || (typeof group === "string" && group !== "")) return String(group);
    throw new InputError(
      `${subjectOf("Station", index, station)} has the group ${
        quote(group)
      }; give every station a ` +
        "number or a name as its group, or give none of them one.",
    );
  });
  const sorted = distinct(names).sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  return { count: sorted.length, ofCells: names.map((name) => sorted.indexOf(name)) };
}
