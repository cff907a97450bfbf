// How an option is defined once: for its flag, its help, its check and its control on a page.
import {
  checkBoolean,
  checkChoice,
  checkCount,
  checkList,
  checkNumber,
  partsOf,
  refusal,
  type Subject,
} from "./checks.ts";
import { quote } from "./errors.ts";
import { steps } from "./ranges.ts";

/** How a value is typed on the command line or in a scenario file's string. */
export type FieldKind =
  | "number"
  | "numbers"
  | "word"
  | "words"
  | "word-or-number"
  | "numbers-or-word"
  | "text"
  | "assignments"
  | "switch";

/** One option. Its flag, scenario key, check, sweep and control on a page all follow from this. */
export interface Field {
  readonly kind: FieldKind;
  /** What `--help` calls its value. A switch has none. */
  readonly placeholder?: string;
  /** A default that depends on other options is told here. */
  readonly help: string;
  readonly default?: number | string | readonly (number | string)[];
  readonly range?: readonly [low: number, high: number];
  readonly whole?: boolean;
  readonly choices?: readonly string[];
  /** What may stand in place of its numbers. */
  readonly word?: string;
  /** As messages show it after the key. */
  readonly unit?: string;
  /** Whether `set` takes it too, as it does the parameters of a module. */
  readonly isParameter?: boolean;
  /** Whether a module's parameter of this name stays one, as it was before this option came. */
  readonly givesWayToParameter?: boolean;
  /** Whether a user's own function, or the path of a module, may stand for its value. */
  readonly takesCode?: boolean;
  /** Whether the lists of several flags add up. */
  readonly isRepeatable?: boolean;
  /** The values that other options must have for this one to have a meaning. */
  readonly onlyFor?: Readonly<Record<string, string>>;
}

/** A field's help, with its default. */
export function helpOf({ help, default: usual }: Field): string {
  return usual === undefined ? help : `${help} (default: ${usual})`;
}

/** An option's value or its default, checked against its field's rule. It must have one of them. */
export function readOption<Options, Key extends keyof Options & string>(
  fields: Readonly<Record<NoInfer<Key>, Field>>,
  options: Options,
  key: Key,
): NonNullable<Options[Key]> {
  const { kind, range, whole, choices, unit, default: usual } = fields[key];
  const name = unit ? `${key} (${unit})` : key;
  let value: unknown = options[key] ?? usual;
  if (typeof usual === "string" && kind === "numbers") {
    value = options[key] ?? parseNumbers(name, usual);
  }
  if (kind === "switch") value = checkBoolean(name, value ?? false);
  else if (kind === "numbers-or-word") value = checkNumbersOrWord(name, value, fields[key]);
  else if (choices) value = checkChoice(name, value, choices);
  else if (range && kind === "numbers") value = checkList(name, value, ...range);
  else if (range) value = (whole ? checkCount : checkNumber)(name, value, ...range);
  return value as NonNullable<Options[Key]>;
}

/** The word, one whole number, or a list of those. */
function checkNumbersOrWord(name: string, value: unknown, { word, range }: Field): unknown {
  if (value === word) return value;
  const items = typeof value === "object" && value !== null ? Object.values(value) : [value];
  if (items.some((item) => typeof item !== "number")) {
    throw refusal(
      "wrong-type",
      name,
      `must be a number, a list of numbers or ${word}, but is ${quote(value)}.`,
    );
  }
  const list = checkList(name, value, -Infinity, Infinity).map((item) =>
    checkCount(name, item, ...range!)
  );
  return list.length === 1 ? list[0] : list;
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const MAX_LIST = 100_000;

/** The value that typed text stands for. Its range is checked where it is used. */
export function parseField(name: Subject, kind: FieldKind, typed: string): unknown {
  const text = withHyphens(typed);
  switch (kind) {
    case "number":
      return parseNumber(name, text, "a number");
    case "numbers":
      return parseNumbers(name, text);
    case "words":
      return typed.split(",").flatMap(wordsOf).map((word) => parseWord(word));
    case "assignments":
      return parseAssignment(name, typed.trim());
    case "word-or-number":
      return NUMBER.test(text) ? Number(text) : text.toLowerCase();
    case "numbers-or-word": {
      if (/^\p{L}+$/u.test(text)) return text.toLowerCase();
      const list = parseNumbers(name, text);
      return list.length === 1 ? list[0] : list;
    }
    case "switch":
      return /^(true|false)$/i.test(text) ? text.toLowerCase() === "true" : typed;
    case "text":
      return typed;
    case "word":
      return parseWord(typed);
  }
}

/** A minus sign pasted from a paper is not a hyphen. */
function withHyphens(typed: string): string {
  return typed.trim().replace(/[−–]/g, "-");
}

/** Whether a word is the path of a file, and not a name. */
export function isPath(word: string): boolean {
  return /[./\\]/.test(word);
}

/** Spaces separate names, but they are part of a path. */
function wordsOf(item: string): string[] {
  return isPath(item) ? [item] : item.trim().split(/\s+/);
}

/** A name is the same in any case and with any dash, but a file's path is not. */
function parseWord(typed: string): string {
  return isPath(typed) ? typed.trim() : withHyphens(typed).toLowerCase();
}

/** The numbers and ranges of a list, between which stand commas or spaces. */
function numericItems(text: string): string[] {
  return text.trim().replace(/\s+/g, " ").replace(/ ?([:,]) ?/g, "$1").split(/[, ]/);
}

/** Whether a text has several numbers or ranges. */
export function isSeveral(text: string): boolean {
  return numericItems(text).length > 1;
}

/** The numbers of a text such as "0:0.3:0.6" or "1,2", or else the text alone. */
export function expandNumbers(name: Subject, typed: string): (number | string)[] {
  const text = withHyphens(typed);
  const parts = numericItems(text).flatMap((item) => item.split(":"));
  const isNumeric = parts.every((part) => NUMBER.test(part));
  return isNumeric ? parseNumbers(name, text) : [typed];
}

/** `key=a,b,c` as a table of one key. Semicolons separate values that are lists themselves. */
function parseAssignment(name: Subject, text: string): Record<string, unknown[]> {
  const [, key, list] = /^([\w−–-]+)\s*=\s*(.+)$/.exec(text) ?? [];
  if (key === undefined) {
    throw refusal("wrong-type", name, `must be a name, = and a list, but is ${quote(text)}.`);
  }
  const subject = [...partsOf(name), ` ${key}`];
  const items = list.split(list.includes(";") ? ";" : ",").map((item) => item.trim());
  // What a list within one value means depends on its key, so it stays as text.
  const values = items.flatMap((item): unknown[] =>
    isSeveral(item) ? [item] : expandNumbers(subject, item)
  );
  checkCount(["The length of ", ...subject], values.length, 1, MAX_LIST);
  return { [withHyphens(key).replace(/-(\w)/g, (_, letter) => letter.toUpperCase())]: values };
}

/** A flag's value, given what its earlier uses left: assignments add up, and most else replaces. */
export function parseFlag(
  name: Subject,
  { kind, isRepeatable }: Pick<Field, "kind" | "isRepeatable">,
  typed: string,
  earlier: unknown,
): unknown {
  const value = parseField(name, kind, typed);
  if (isRepeatable) return [earlier ?? [], value].flat();
  if (kind !== "assignments" || earlier === undefined) return value;
  const [key] = Object.keys(value as object);
  if (!Object.hasOwn(earlier as object, key)) return { ...earlier, ...value as object };
  throw refusal("repeated-key", name, `gives ${key} twice; join its values with commas.`);
}

function parseNumber(name: Subject, text: string, wanted: string): number {
  if (NUMBER.test(text.trim())) return Number(text);
  throw refusal("wrong-type", name, `must be ${wanted}, but has ${quote(text)}.`);
}

function parseNumbers(name: Subject, text: string): number[] {
  const wanted = "numbers, as a,b,c or start:step:stop";
  return numericItems(text).reduce((list: number[], item) => {
    const parts = item.split(":").map((part) => parseNumber(name, part, wanted));
    if (parts.length !== 1 && parts.length !== 3) parseNumber(name, item, wanted);
    for (const value of parts.length === 1 ? parts : steps(parts[0], parts[1], parts[2])) {
      list.push(value);
    }
    checkCount(["The length of ", ...partsOf(name)], list.length, 1, MAX_LIST);
    return list;
  }, []);
}
