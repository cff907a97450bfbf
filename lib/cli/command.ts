// What a command of the command line is.
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import type { Field } from "../options/fields.ts";

/** Parsed flags, by the key that each stands for. Flags that were not given are absent. */
export type Flags = Record<string, unknown>;

/** A command of the command line. Its `run` imports what it needs, so that the others start fast. */
export interface CommandSpec {
  /** The name, and any arguments in commander's notation. */
  readonly usage: string;
  readonly summary: string;
  readonly fields: Readonly<Record<string, Field>>;
  /** The keys under each heading of its help. A key stands under the first that lists it. */
  readonly groups?: Readonly<Record<string, readonly string[]>>;
  readonly example: string;
  /** Gives the exit status, if that is not 0. */
  run(flags: Flags, files: string[]): Promise<number | void>;
}

/** A command's keys under their headings. Those that no group lists come last. */
export function groupsOf(
  { fields, groups = {} }: CommandSpec,
): [heading: string, keys: string[]][] {
  const left = new Set(Object.keys(fields));
  const listed = Object.entries(groups).map((
    [heading, keys],
  ): [string, string[]] => [heading, keys.filter((key) => left.delete(key))]);
  const others: [string, string[]] = [listed.length > 0 ? "Other" : "Options", [...left]];
  return [...listed, others].filter(([, keys]) => keys.length > 0);
}

/** The fields with these keys. */
export function pick<K extends string>(
  fields: Readonly<Record<K, Field>>,
  ...keys: NoInfer<K>[]
): Record<string, Field> {
  return Object.fromEntries(keys.map((key) => [key, fields[key]]));
}

/** The text of a flag that the command cannot do without. */
export function required(flags: Flags, key: string): string {
  if (flags[key] !== undefined) return String(flags[key]);
  throw inputError("missing-option", option(key), " is required; see --help.");
}
