// A look-up table as a file.
import * as v from "valibot";
import { checkKeys } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import { type LookupTable, PAPER_LINK } from "../theory/lookup_table.ts";
import { nameOf, readFileBytes, writeFileAtomically } from "./files.ts";
import { COUNT, decodeStored, encodeStored, FINITE, type StoredFormat } from "./stored_json.ts";

const MAX_BYTES = 2 ** 24;
const GRID = v.pipe(v.array(v.pipe(v.array(FINITE), v.minLength(4))), v.minLength(1));

const LINK = v.object({
  channel: v.string(),
  correlation: v.optional(FINITE),
  covariances: v.optional(v.string()),
  csiError: v.optional(FINITE),
  pilots: v.optional(v.string()),
  taps: v.optional(COUNT),
  rollOff: v.optional(FINITE),
  frameLength: v.optional(COUNT),
  uplinkSnrDb: v.optional(FINITE),
  method: v.picklist(["exact", "large-system"]),
  roughFromUsers: v.optional(COUNT),
});

export const LOOKUP_TABLE_FORMAT: StoredFormat<LookupTable> = {
  kind: "look-up table",
  version: 2,
  schema: v.object({
    antennas: COUNT,
    minSnrDb: FINITE,
    maxSnrDb: FINITE,
    maxErrorDb: FINITE,
    values: v.object({ alpha: GRID, betaRzf: GRID, offDiagonalVariance: GRID }),
    // A table of version 1 has no link, and was made for the paper's.
    madeFor: v.optional(LINK, PAPER_LINK),
  }),
  remedy: "build it again with the lookup-table command",
};

/** Writes a look-up table as JSON. */
export async function saveLookupTable(
  options: {
    file: string | URL;
    /** What `buildLookupTable` gave. */
    table: LookupTable;
  },
): Promise<void> {
  checkKeys("saveLookupTable", options, ["file", "table"]);
  if (!v.is(LOOKUP_TABLE_FORMAT.schema, options.table)) {
    throw inputError(
      "wrong-type",
      option("table"),
      " is not a look-up table; make one with buildLookupTable.",
    );
  }
  await writeFileAtomically(
    nameOf(options.file),
    await encodeStored(LOOKUP_TABLE_FORMAT, options.table),
  );
}

/** Reads a table that {@linkcode saveLookupTable} wrote. */
export async function loadLookupTable(options: { file: string | URL }): Promise<LookupTable> {
  checkKeys("loadLookupTable", options, ["file"]);
  const bytes = await readFileBytes(options.file, MAX_BYTES);
  return await decodeStored(LOOKUP_TABLE_FORMAT, bytes, nameOf(options.file));
}
