// The gains and azimuths that a user gives in place of a geometry.
import { distinct, indices } from "../numeric/lists.ts";
import { isWithin } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { inputError, quote } from "../options/errors.ts";
import type { UserLinks } from "./geometry.ts";
import type { NetworkOptions } from "./options.ts";

export function readLinks({ gainsDb, azimuths }: NetworkOptions): UserLinks[] {
  const users = gainsDb?.[0]?.length;
  const readTable = (
    name: string,
    table: unknown,
    low: number,
    high: number,
  ): (readonly number[])[] => {
    const fits = Array.isArray(table) && users && table.length === gainsDb!.length &&
      table.every((row) => row?.length === users);
    if (!fits) {
      throw inputError(
        "wrong-shape",
        option(name),
        ` must have a list for each station, with a number for each user, but ${describe(table)}`,
        ...name === "azimuths" ? [", and ", option("gainsDb"), ` ${describe(gainsDb)}`] : [],
        ".",
      );
    }
    return table.map((row, station) =>
      Array.from(row, (value, user) => {
        if (isWithin(value, low, high)) return value;
        const meansNoPath = name === "gainsDb" && value === -Infinity;
        throw inputError(
          "out-of-range",
          option(name),
          ` must have numbers from ${low} to ${high}, but has ${
            quote(value)
          } for station ${station} and user ${user}`,
          meansNoPath ? `; give ${low} where there is no path.` : ".",
        );
      })
    );
  };
  const gains = readTable("gainsDb", gainsDb, -300, 100);
  const angles = azimuths && readTable("azimuths", azimuths, -360, 360);
  return indices(users!).map((user) => ({
    gainsDb: gains.map((row) => row[user]),
    azimuths: angles?.map((row) => row[user] * Math.PI / 180),
  }));
}

function describe(table: unknown): string {
  if (!Array.isArray(table) || !table.every((row) => row?.length > 0)) return `is ${quote(table)}`;
  return `has ${table.length} lists of ${distinct(table.map(({ length }) => length)).join(" or ")}`;
}
