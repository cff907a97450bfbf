import pl, { type DataFrame, type Series } from "nodejs-polars";
import { InputError, quote } from "../numeric/errors.ts";
import { readRows } from "./rows.ts";

/**
 * Rows as a Polars DataFrame. Each column's type comes from all of its values, where Polars would
 * guess from the first few: numbers are Float64, whole or not, and a missing key is null.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { toFrame } from "scmimo/display";
 *
 * const frame = toFrame([{ gainDb: null }, { gainDb: 17 }, { gainDb: 16.8 }]);
 * assert.deepEqual(frame.getColumn("gainDb").toArray(), [null, 17, 16.8]);
 * ```
 */
export function toFrame(rows: readonly object[]): DataFrame {
  const table = readRows("rows", rows);
  return pl.DataFrame(
    table.names.map((name) => toSeries(name, table.rows.map((row) => row[name] ?? null))),
  );
}

function toSeries(name: string, values: unknown[]): Series {
  const first = values.find((value) => value !== null) ?? 0;
  const types = { number: pl.Float64, string: pl.String, boolean: pl.Bool };
  const kind = typeof first;
  const odd = Object.hasOwn(types, kind)
    ? values.findIndex((value) => value !== null && typeof value !== typeof first)
    : values.indexOf(first);
  if (odd >= 0) {
    throw new InputError(
      `The column ${quote(name)} must hold only numbers, only text or only booleans, ` +
        `but row ${odd} has ${quote(values[odd])}.`,
    );
  }
  return pl.Series(name, values, types[kind as keyof typeof types]);
}
