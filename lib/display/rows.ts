// Reads a Polars frame, or a list of objects, as plain rows.
import type { DataFrame } from "nodejs-polars";
import { checkAwaited, refusal, suggest } from "../options/checks.ts";
import { InputError, quote } from "../options/errors.ts";
import { checkText } from "./checks.ts";
import { columnNames, type Row } from "./format.ts";

/** A table of values: a Polars DataFrame, or an array of objects with one key for each column. */
export type TableData = DataFrame | readonly object[];

/** Plain rows, and the names of their columns in order. */
export interface Rows {
  readonly rows: readonly Row[];
  readonly names: readonly string[];
}

/** Either kind of table as plain rows. `name` is what an error calls it. */
export function readRows(name: string, data: TableData): Rows {
  checkAwaited(name, data);
  if (isFrame(data)) return { rows: data.toRecords(), names: data.columns };
  if (!Array.isArray(data)) {
    const mend = "rows" in Object(data) ? "; give a table of the result, such as result.rows" : "";
    throw refusal(
      "wrong-type",
      name,
      `must be a DataFrame or a list of rows, but is ${quote(data)}${mend}.`,
    );
  }
  const bad = data.findIndex((row) => typeof row !== "object" || !row || Array.isArray(row));
  if (bad >= 0) {
    const need = "an object with a key for each column";
    throw new InputError(`Row ${bad} of ${name} must be ${need}, but is ${quote(data[bad])}.`);
  }
  return { rows: data, names: columnNames(data) };
}

/** Returns `column` if the table has it. An empty array of rows may have any column. */
export function checkColumn(name: string, column: unknown, { rows, names }: Rows): string {
  const text = checkText(name, column);
  if (names.includes(text) || (rows.length === 0 && names.length === 0)) return text;
  const mend = names.length > 0 ? suggest(text, names) : "give rows that have it.";
  throw refusal(
    "unknown-column",
    name,
    `names the column ${quote(text)}, which the data lacks; ${mend}`,
  );
}

/** Goes by shape, so that a frame from the user's own copy of Polars counts too. */
export function isFrame(data: unknown): data is DataFrame {
  return typeof (data as DataFrame | undefined)?.toRecords === "function";
}
