// Scenarios as TOML or JSON files.
import { SCENARIO_FIELDS } from "../experiments/fields.ts";
import { type Scenario, SCENARIO_VERSION } from "../experiments/scenario.ts";
import { checkKeys } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { InputError, inputError, quote } from "../options/errors.ts";
import { type Field, parseField } from "../options/fields.ts";
import { isModulePath } from "../runtime/own_module.ts";
import { listCode } from "../runtime/scenario_code.ts";
import type { Progress } from "../simulation/run_options.ts";
import {
  CHANNEL_FILE_FIELDS,
  isChannelFile,
  splitReading,
  type TypedScenario,
  withChannel,
} from "./channel_fields.ts";
import { withCovariances } from "./covariance_file.ts";
import { nameOf, readFileBytes } from "./files.ts";
import { isFileName } from "./named_files.ts";
import { FILE_KEYS } from "./network_files.ts";
import { checkFormatVersion } from "./stored_json.ts";
import { decodeText } from "./text.ts";
import { dirname, extname, resolve } from "node:path";
import { parse as parseToml, TomlError } from "smol-toml";

const MAX_BYTES = 2 ** 20;
export const STANDARD_INPUT = "standard input";
type Fields = Readonly<Record<string, Field>>;
const FIELDS: Fields = { ...SCENARIO_FIELDS, ...CHANNEL_FILE_FIELDS };

/**
 * A scenario from a TOML or JSON file. A channel file that it names is found from the scenario's
 * folder, and loaded. A module is refused, so that opening a file never runs code.
 */
export async function loadScenario(options: { file: string | URL }): Promise<Scenario> {
  checkKeys("loadScenario", options, ["file"]);
  const typed = await readScenarioFile(options.file);
  return await withChannels(checkNoModules(typed, nameOf(options.file)));
}

export async function readScenarioFile(
  file: string | URL,
  fields: Fields = FIELDS,
): Promise<TypedScenario> {
  const name = nameOf(file);
  return locateFiles(parseScenario(await readFileBytes(file, MAX_BYTES), name, fields), name);
}

/** A program may write `null` for a key that it leaves unset. Files are found from the current folder. */
export async function readScenarioStream(
  stream: ReadableStream<Uint8Array>,
  fields: Fields,
): Promise<TypedScenario> {
  const parts: Uint8Array[] = [];
  let length = 0;
  for await (const part of stream) {
    length += part.length;
    if (length > MAX_BYTES) {
      throw new InputError(
        "The scenario on standard input is larger than 1 MiB; give a channel as a file.",
      );
    }
    parts.push(part);
  }
  return parseScenario(await new Blob(parts as BlobPart[]).bytes(), STANDARD_INPUT, fields);
}

/** The files that a scenario names are found from its own folder. */
function locateFiles(typed: TypedScenario, name: string): TypedScenario {
  const locate = (file: string): string => resolve(dirname(name), file);
  const sweep = typed.sweep as Record<string, object> | undefined;
  // Checkpoints know swept positions by their whole paths.
  if (sweep?.positions) {
    sweep.positions = (sweep.positions as unknown[]).map((file) =>
      typeof file === "string" && file !== "none" ? locate(file) : file
    );
  }
  for (const key of ["channel", ...FILE_KEYS]) {
    const isFile = key === "channel" ? isChannelFile : isFileName;
    if (isFile(typed[key])) typed[key] = locate(typed[key]);
    const values = (sweep?.[key] ?? []) as unknown[];
    if (!values.some(isFile)) continue;
    // A swept file's column shows its name as it was typed.
    sweep![key] = Object.fromEntries(
      values.map((value) => [value, isFile(value) ? locate(value) : value]),
    );
  }
  return typed;
}

/** Returns what is kept of the file `name`, unless that names a module. */
export function checkNoModules(typed: TypedScenario, name: string): TypedScenario {
  const found = listCode(SCENARIO_FIELDS, typed).find(({ value }) => isModulePath(value));
  if (found === undefined) return typed;
  throw inputError(
    "module-in-file",
    `${name} names the module ${quote(found.value)}, but a file may not run code; if you ` +
      "trust it, name it yourself with ",
    option(found.key),
    ".",
  );
}

/** The scenario with each file of channels or covariances loaded, those of a sweep too. */
export async function withChannels(
  given: TypedScenario,
  onProgress?: (progress: Progress) => void,
): Promise<Scenario> {
  const typed = await withCovariances(given);
  const { channel: values = [], ...others } = (typed.sweep ?? {}) as Record<string, object>;
  const channels = Array.isArray(values)
    ? values.map((value) => [value, value])
    : Object.entries(values);
  const hasFile = [typed.channel, ...channels.map(([, channel]) => channel)].some(isChannelFile);
  const [key] = Object.keys(hasFile ? splitReading(others).reading : {});
  if (key) {
    throw inputError(
      "not-sweepable",
      option(key),
      ` says how the channel file is read, and cannot be swept; run its values apart.`,
    );
  }
  if (!channels.some(([, channel]) => isChannelFile(channel))) {
    return await withChannel(
      channels.length > 0 ? { ...typed, channel: undefined } : typed,
      onProgress,
    );
  }
  const loaded: Record<string, unknown> = {};
  const { reading, rest } = splitReading(typed);
  for (const [label, channel] of channels) {
    loaded[label] =
      (await withChannel({ ...isChannelFile(channel) && reading, channel }, onProgress)).channel;
  }
  // The models among them take the keys that they share with the reader.
  const shared = Object.entries(
    channels.every(([, channel]) => isChannelFile(channel)) ? {} : reading,
  )
    .filter(([key]) => key in SCENARIO_FIELDS);
  return {
    ...rest,
    ...Object.fromEntries(shared),
    channel: undefined,
    sweep: { ...typed.sweep!, channel: loaded },
  } as Scenario;
}

export function parseScenario(
  bytes: Uint8Array,
  name: string,
  fields: Fields = FIELDS,
): TypedScenario {
  const subject = name === STANDARD_INPUT ? `The scenario on ${name}` : `The scenario ${name}`;
  if (/\.(npy|npz|mat|csv)$/i.test(name)) {
    throw inputError(
      "not-a-scenario",
      `${name} is not a scenario; give a channel file as `,
      option("channel"),
      ".",
    );
  }
  const text = decodeText(bytes, name);
  const isJson = extname(name).toLowerCase() === ".json" || text.trimStart().startsWith("{");
  const content = isJson ? readJson(text, name) : readToml(text, name);
  checkKeys(subject, content, [...Object.keys(fields), "formatVersion"]);
  if (isJson) checkNoRepeats(text, name);
  const { formatVersion = SCENARIO_VERSION, ...values } = content;
  if (
    checkFormatVersion(name, formatVersion, SCENARIO_VERSION) === 1 && hasDelaysInSeconds(values)
  ) {
    values.pulse ??= "windowed-sinc";
  }
  if (Object.keys(content).length === 0 && !(isJson && name === STANDARD_INPUT)) {
    throw new InputError(`${subject} is empty; give keys such as antennas = 64.`);
  }
  return Object.fromEntries(
    Object.entries(values).filter(([, value]) => value !== null || name !== STANDARD_INPUT).map(
      ([key, value]) => {
        const place = `${key} in ${name}`;
        if (value === null) {
          throw new InputError(`${place} is null; give a value, or drop the key.`);
        }
        if (fields[key].kind === "assignments") return [key, readTable(place, value)];
        // A string is read as the flag would be, so that ranges such as "-40:5:30" work.
        const read = (item: unknown): unknown =>
          typeof item === "string" ? parseField(place, fields[key].kind, item) : item;
        if (!Array.isArray(value)) return [key, read(value)];
        return [key, FILE_KEYS.includes(key) ? value : value.flatMap(read)];
      },
    ),
  );
}

/** A file that says it is of version 1 keeps that version's pulse for these. */
function hasDelaysInSeconds({ channel, delays, sampleRate }: TypedScenario): boolean {
  if (isChannelFile(channel)) return sampleRate !== undefined;
  return delays !== undefined || /^\s*tdl-/i.test(String(channel));
}

/** Each of a table's lists may be written as its flag would have it. */
function readTable(place: string, table: unknown): object {
  if (typeof table !== "object" || Array.isArray(table)) {
    throw new InputError(`${place} must be a table of names and lists, but is ${quote(table)}.`);
  }
  return Object.assign(
    {},
    ...Object.entries(table!).map(([key, list]) =>
      typeof list === "string"
        ? parseField(place, "assignments", `${key}=${list}`)
        : { [key]: [list].flat() }
    ),
  );
}

function readJson(text: string, name: string): TypedScenario {
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = (error as Error).message.replace(/\s+/g, " ");
    throw new InputError(`${name} is not valid JSON (${cause}); correct that place.`);
  }
}

/** JSON.parse keeps the last of two equal keys without a word. */
function checkNoRepeats(text: string, name: string): void {
  const tables: Set<string>[] = [];
  for (const [token, key, colon] of text.matchAll(/"((?:[^"\\]|\\.)*)"(\s*:)?|[{}]/g)) {
    if (token === "{") tables.push(new Set());
    else if (token === "}") tables.pop();
    else if (colon && tables.at(-1)!.has(key)) {
      throw new InputError(`${name} gives ${quote(key)} twice; keep one.`);
    } else if (colon) tables.at(-1)!.add(key);
  }
}

function readToml(text: string, name: string): TypedScenario {
  try {
    return parseToml(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split("\n")[0].replace("Invalid TOML document: ", "");
    const line = quote(text.split("\n")[error.line - 1]?.trim() ?? "");
    throw new InputError(
      `${name} is not valid TOML at line ${error.line}, ${line} (${cause}); write key = value, ` +
        "with words and ranges in straight quotes and a point for decimals.",
    );
  }
}
