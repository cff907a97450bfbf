// Reads the tables of a finished run: from its folder, from a checkpoint, or from one table.
import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import * as v from "valibot";
import { merge } from "../experiments/merge.ts";
import { RESULT_TABLES } from "../experiments/result.ts";
import { checkKeys } from "../options/checks.ts";
import { mustBeAwaited } from "../options/must_be_awaited.ts";
import { InputError } from "../options/errors.ts";
import { FILE_LIMITS } from "./arrays/variable.ts";
import { checkpointFile } from "./checkpoint_file.ts";
import { nameOf, readFileBytes } from "./files.ts";
import { FOLDER_FORMAT } from "./result_folder.ts";
import { checkFormatVersion } from "./stored_json.ts";
import { type Cell, readCell, readResultRows } from "./tables/result_rows.ts";
import { decodeText } from "./text.ts";

type SavedRow = Record<string, Cell>;

/** A run as it was saved. A table that was not saved with it is absent. */
export interface SavedResult {
  /** The name of its folder or file, by which a figure may call its curves. */
  name: string;
  /** The scenario, with its defaults filled in. A table alone has none. */
  scenario?: Record<string, unknown>;
  /** A row for each point. */
  rows: SavedRow[];
  /** A row for each user at each point. */
  userRows?: SavedRow[];
  /** The distribution of the peak-to-average ratio. */
  paprRows?: SavedRow[];
  /** The quantiles of the users' SINRs and rates. */
  distributionRows?: SavedRow[];
  /** What the run warned of, and what failed in it. */
  warnings: string[];
}

type Tables = Omit<SavedResult, "name">;

/** A table that went through CSV may have its numbers as text. */
const TEXT = v.pipe(v.string(), v.transform((cell) => readCell(cell.trim())));
const ROWS = v.array(v.pipe(
  v.custom<SavedRow>((row) => !Array.isArray(row)),
  v.record(v.string(), v.nullable(v.union([v.number(), v.boolean(), TEXT]))),
));
const ABOUT = {
  scenario: v.optional(v.record(v.string(), v.unknown())),
  warnings: v.optional(v.array(v.string()), []),
};
const RECORD = v.object({ ...ABOUT, tables: v.optional(v.array(v.string()), []) });
const WHOLE_RESULT = v.object({
  ...ABOUT,
  ...Object.fromEntries(Object.values(RESULT_TABLES).map((key) => [key, v.optional(ROWS)])),
  rows: ROWS,
});

/**
 * Reads a saved run, which `plotResult` can draw. `file` is a folder that `--out` wrote, a checkpoint,
 * or a table as CSV or JSON. Nothing is simulated.
 *
 * @example
 * ```ts
 * import { loadResult } from "scmimo/io";
 * import assert from "node:assert/strict";
 *
 * const file = await Deno.makeTempFile({ suffix: ".csv" });
 * await Deno.writeTextFile(file, "snrDb;ber\n0;0,05\n5;0,001\n");
 * assert.deepEqual((await loadResult({ file })).rows[1], { snrDb: 5, ber: 0.001 });
 * await Deno.remove(file);
 * ```
 */
export function loadResult(options: { file: string | URL }): Promise<SavedResult> {
  return mustBeAwaited("loadResult", async () => {
    checkKeys("loadResult", options, ["file"]);
    const file = nameOf(options.file);
    const isFolder = existsSync(file) && statSync(file).isDirectory();
    const result = isFolder
      ? { name: basename(resolve(file)), ...await readFolder(file) }
      : { name: basename(file).replace(/(?<=.)\.\w+$/, ""), ...await readFile(file) };
    if (result.rows.length > 0) return result;
    throw new InputError(`${file} has no rows; name a run that has some results.`);
  });
}

async function readText(file: string): Promise<string> {
  if (/\.(xlsx?|ods|parquet|mat|np[yz]|h5|pdf|png|svg|toml)$/i.test(file)) {
    throw new InputError(
      `${file} is not a kind of file that holds a run; name a folder of results, a checkpoint, or a table as CSV or JSON.`,
    );
  }
  return decodeText(await readFileBytes(file, FILE_LIMITS.textBytes), file);
}

async function readFolder(folder: string): Promise<Tables> {
  const file = join(folder, FOLDER_FORMAT.record);
  const content = existsSync(file) ? parseJson(await readText(file), file) : undefined;
  const record = v.safeParse(RECORD, content);
  if (content?.format === FOLDER_FORMAT.name) {
    checkFormatVersion(file, content.formatVersion, FOLDER_FORMAT.version);
  }
  if (
    content?.format !== FOLDER_FORMAT.name || !record.success ||
    !record.output.tables.includes("rows.csv")
  ) {
    throw new InputError(
      `${folder} does not hold the results of one run; name the folder of a run, or one of the tables in it.`,
    );
  }
  const { tables, ...about } = record.output;
  const result: Tables = { ...about, rows: [] };
  for (const [name, key] of Object.entries(RESULT_TABLES)) {
    const table = join(folder, `${name}.csv`);
    // A large table may have been deleted since.
    if (key !== "rows" && !(tables.includes(`${name}.csv`) && existsSync(table))) continue;
    result[key] = readResultRows(await readText(table), table);
  }
  return result;
}

async function readFile(file: string): Promise<Tables | SavedResult> {
  const text = await readText(file);
  if (!/^\s*(\{|\[\s*[{\]])/.test(text) && !/\.json$/i.test(file)) {
    return { rows: readResultRows(text, file), warnings: [] };
  }
  const content = parseJson(text, file);
  if (content?.format === FOLDER_FORMAT.name) return await loadResult({ file: dirname(file) });
  if (content?.format !== undefined) return await readCheckpoint(file);
  const result = v.safeParse(WHOLE_RESULT, Array.isArray(content) ? { rows: content } : content);
  if (result.success) return result.output;
  throw new InputError(
    `${file} is not a table; save a list of rows, each with a number or a word for each column, as in ` +
      '[{"antennas": 64, "ber": 0.01}].',
  );
}

function parseJson(text: string, file: string): Record<string, unknown> | null {
  try {
    // Python writes NaN and Infinity, which JSON lacks.
    return JSON.parse(
      text.replace(/("(?:[^"\\]|\\.)*")|-?Infinity|NaN/g, (_, string) => string ?? "null"),
    );
  } catch (error) {
    const cause = (error as Error).message.replace(/\s+/g, " ");
    throw new InputError(
      `${file} is not valid JSON (${cause}); correct that place, or save it again.`,
    );
  }
}

/** One that is unfinished, or only a shard, gives what it has, with a warning. */
async function readCheckpoint(file: string): Promise<Tables> {
  const failures: string[] = [];
  const { diagnostics: _, warnings, ...tables } = await merge<Tables & { diagnostics: unknown }>({
    checkpoints: [checkpointFile({ file })],
    partial: true,
    onFailure: (failure) => failures.push(failure),
  });
  return { ...tables, warnings: [...warnings, ...failures] };
}
