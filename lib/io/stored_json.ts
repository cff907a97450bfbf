// The JSON files that scmimo writes and reads back, each with its kind, version and checksum.
import * as v from "valibot";
import { InputError, quote } from "../options/errors.ts";
import { digest } from "../runtime/digest.ts";
import { decodeText } from "./text.ts";

/** A kind of JSON file that scmimo writes and reads back. */
export interface StoredFormat<T> {
  /** As in `"format": "scmimo checkpoint"`. */
  readonly kind: string;
  /** A reader takes every version up to this one. */
  readonly version: number;
  readonly schema: v.GenericSchema<unknown, T>;
  /** For each earlier version: its content, checked, as this version has it. */
  readonly earlier?: Readonly<Record<number, v.GenericSchema<unknown, T>>>;
  /** What to do about a damaged file. */
  readonly remedy: string;
}

/** What to call each of our files, by its format. */
const KINDS: ReadonlyMap<unknown, string> = new Map([
  ["scmimo checkpoint", "a checkpoint"],
  ["scmimo look-up table", "a look-up table"],
  ["scmimo results", "the record of a finished run, whose tables lie beside it"],
]);

/** The content under a header with its kind, version and checksum. */
export async function encodeStored<T>(
  { kind, version }: StoredFormat<T>,
  content: T,
): Promise<string> {
  const sha256 = await checksum(content);
  return `${
    JSON.stringify({ format: `scmimo ${kind}`, formatVersion: version, sha256, content })
  }\n`;
}

export async function decodeStored<T>(
  { kind, version, schema, earlier, remedy }: StoredFormat<T>,
  bytes: Uint8Array,
  name: string,
): Promise<T> {
  const damaged = (cause: string): InputError =>
    new InputError(`${name} is a damaged ${kind} (${cause}); ${remedy}.`);
  let file: Record<string, unknown> | null | undefined;
  try {
    file = JSON.parse(decodeText(bytes, name));
  } catch {
    // A file that was cut short still starts as ours do.
    const start = new TextDecoder().decode(bytes.subarray(0, 100));
    if (bytes.length === 0 || start.includes(`"scmimo ${kind}"`)) {
      throw damaged("it is not whole JSON");
    }
  }
  if (file?.format !== `scmimo ${kind}`) {
    const what = KINDS.get(file?.format) ?? "some other file";
    throw new InputError(
      `${name} is not a ${kind}, but ${what}; it is left as it is, so name another file.`,
    );
  }
  const found = checkFormatVersion(name, file.formatVersion, version);
  if (file.sha256 !== await checksum(file.content).catch(() => "")) {
    throw damaged("its checksum does not match");
  }
  const parsed = v.safeParse(earlier?.[found] ?? schema, file.content, { abortEarly: true });
  if (parsed.success) return parsed.output;
  throw damaged(`${v.getDotPath(parsed.issues[0]) ?? "its content"} is not valid`);
}

/** Returns the version, which may be written as a number or as text. */
export function checkFormatVersion(name: string, found: unknown, newest: number): number {
  const version = typeof found === "string" || typeof found === "number" ? Number(found) : NaN;
  const isWhole = Number.isInteger(version) && version >= 1;
  if (isWhole && version <= newest) return version;
  throw new InputError(
    `${name} has formatVersion ${quote(found)}, but this scmimo reads versions 1 to ${newest}; ` +
      (isWhole ? "use a newer scmimo." : "write one of those."),
  );
}

async function checksum(content: unknown): Promise<string> {
  return await digest(JSON.stringify(content));
}

/** Schemas that the formats share. */
export const FINITE = v.pipe(v.number(), v.finite());
export const COUNT = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
