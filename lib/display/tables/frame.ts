// Rows as a Polars frame.
import type { DataFrame, Series } from "nodejs-polars";
import { InputError, quote } from "../../options/errors.ts";
import { plainText } from "../format.ts";
import { readRows } from "../rows.ts";
import pl from "./polars.ts";

/**
 * Rows as a Polars DataFrame. Each column's type comes from all of its values, where Polars would
 * guess from the first few: numbers are Float64, whole or not, and a missing key is null. A column
 * of lists, or of mixed kinds, as a sweep may give, becomes text.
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
  const present = values.filter((value) => value !== null);
  if (present.every((value) => typeof value === "number")) {
    return pl.Series(name, values, pl.Float64);
  }
  if (present.every((value) => typeof value === "boolean")) return pl.Series(name, values, pl.Bool);
  const odd = values.findIndex((value) => Object(value) === value && !Array.isArray(value));
  if (odd >= 0) {
    throw new InputError(
      `The column ${quote(name)} must hold numbers, text, booleans or lists, ` +
        `but row ${odd} has ${quote(values[odd])}.`,
    );
  }
  const texts = values.map((value) => value === null ? null : plainText(value));
  return pl.Series(name, texts, pl.String);
}
