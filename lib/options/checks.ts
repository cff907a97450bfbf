// Checks of options, which refuse a value in one sentence.
import { closest, distance } from "fastest-levenshtein";
import { diagnostic, type MessagePart, option } from "./diagnostics.ts";
import { InputError, inputError, quote } from "./errors.ts";

/**
 * What is checked: an option's key, perhaps with its unit, as in "doppler (Hz)"; or a phrase, which
 * is given in parts if it names an option.
 */
export type Subject = string | readonly MessagePart[];

const KEY_AND_UNIT = /^([a-z][A-Za-z0-9]*)( \(.*\))?$/;

/** Returns `value` if it is a whole number from `min` to `max`. */
export function checkCount(name: Subject, value: unknown, min: number, max: number): number {
  if (Number.isInteger(value) && isWithin(value, min, max)) return value;
  throw refusal(
    "out-of-range",
    name,
    `must be a whole number from ${min} to ${max}, but is ${quote(value)}.`,
  );
}

/** Returns `value` if it is a number from `min` to `max`. */
export function checkNumber(name: Subject, value: unknown, min: number, max: number): number {
  if (isWithin(value, min, max)) return value;
  throw refusal(
    "out-of-range",
    name,
    `must be a number from ${short(min)} to ${short(max)}, but is ${quote(value)}.`,
  );
}

/** Returns a list of numbers from `min` to `max`: not empty, and of `length` if that is given. */
export function checkList(
  name: Subject,
  value: unknown,
  min: number,
  max: number,
  length?: number,
): number[] {
  const list: unknown[] = value instanceof Float64Array ? [...value] : [value].flat();
  if (list.length === 0 || list.length !== (length ?? list.length)) {
    throw refusal(
      "wrong-length",
      name,
      `needs ${length ?? "one or more"} values, but has ${list.length}: ${quote(list)}.`,
    );
  }
  return list.map((item) => checkNumber(name, item, min, max));
}

/** Returns a low and a high end, both from `min` to `max`. */
export function checkRange(
  name: Subject,
  value: unknown,
  min: number,
  max: number,
): [number, number] {
  const [low, high] = checkList(name, value, min, max, 2);
  if (low <= high) return [low, high];
  throw refusal("reversed-range", name, `is ${quote(value)}; put its lower end first.`);
}

/** Returns `value` if it is true or false. */
export function checkBoolean(name: Subject, value: unknown): boolean {
  if (typeof value === "boolean") return value;
  throw refusal("wrong-type", name, `must be true or false, but is ${quote(value)}.`);
}

/** Returns `value` if it is one of `choices`. */
export function checkChoice<T extends string>(
  name: Subject,
  value: unknown,
  choices: readonly T[],
): T {
  if (choices.includes(value as T)) return value as T;
  throw refusal(
    "unknown-choice",
    name,
    `must be one of ${choices.join(", ")}, but is ${quote(value)}.`,
  );
}

/** How to recognize the value of a function's main option, where it is passed without its key. */
const VALUES_BY_KEY: ReadonlyMap<string, (value: unknown) => boolean> = new Map([
  ["result", (value: unknown) => Array.isArray(value) || "rows" in Object(value)],
  ["data", (value: unknown) => Array.isArray(value) || Object(value).toRecords !== undefined],
  ["figure", (value: unknown) => "svg" in Object(value)],
]);

let onCall: (() => void) | undefined;

/** Has `action` run whenever a public function checks its argument. */
export function beforeEachCall(action: () => void): void {
  onCall = action;
}

/** What a public function does first, by itself or through {@linkcode checkKeys}. */
export function checkArgument(owner: string, argument: unknown): void {
  onCall?.();
  checkAwaited([`The argument of ${owner}`], argument);
}

/** Refuses a misspelt option, which would otherwise leave its default silently in force. */
export function checkKeys(owner: string, options: unknown, known: readonly string[]): void {
  checkArgument(owner, options);
  const bare = known.find((key) => VALUES_BY_KEY.get(key)?.(options));
  if (bare !== undefined) {
    const mend = `write ${owner}({ ${bare} }), or ${owner}({ ${bare}: … })`;
    throw refusal("wrong-type", [owner], `takes its ${bare} in an object of options; ${mend}.`);
  }
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw refusal("wrong-type", [owner], `takes an object of options, but got ${quote(options)}.`);
  }
  for (const [key, value] of Object.entries(options)) {
    if (!known.includes(key)) {
      const text = `${owner} has no key ${quote(key)}; ${suggest(key, known)}`;
      throw new InputError({ ...diagnostic("unknown-key", text), keys: [key] });
    }
    checkAwaited(key, Array.isArray(value) ? value.find(isPromise) : value);
  }
}

/** Refuses a value that is still to come. */
export function checkAwaited(name: Subject, value: unknown): void {
  if (!isPromise(value)) return;
  throw refusal("missing-await", name, "is a promise; put await before the call that gave it.");
}

function isPromise(value: unknown): boolean {
  return value instanceof Promise;
}

/**
 * Things that are asked for but not modelled, whose names lie close to options that mean something
 * else.
 */
const ABSENT_FEATURES: readonly (readonly [pattern: RegExp, sentence: string])[] = [
  [/^-*adc/i, "the receivers' ADCs are not modelled, only the transmitters' DACs."],
  [/^-*phase-?noise/i, "phase noise is not modelled."],
  [/^-*(user|ue|rx|receive)-?antennas/i, "each user has one antenna."],
];

/** The end of a sentence about an option that scmimo is known to lack. */
export function absentFeature(word: string): string | undefined {
  return ABSENT_FEATURES.find(([pattern]) => pattern.test(word))?.[1];
}

/** The end of a sentence about an unknown word: the nearest known one, or else all of them. */
export function suggest(word: string, known: readonly string[]): string {
  const absent = absentFeature(word);
  if (absent) return absent;
  const bare = (text: string): string => text.slice(0, 80).toLowerCase().replace(/[-_ ]/g, "");
  const candidates = known.map(bare);
  const nearest = closest(bare(word), candidates);
  const isNear = nearest !== undefined &&
    distance(bare(word), nearest) <= Math.max(2, nearest.length / 2);
  return isNear
    ? `did you mean "${known[candidates.indexOf(nearest)]}"?`
    : `use one of ${known.join(", ")}.`;
}

/** The error whose sentence starts with its subject. */
export function refusal(code: string, subject: Subject, complaint: string): InputError {
  return inputError(code, ...partsOf(subject), ` ${complaint}`);
}

export function partsOf(subject: Subject): readonly MessagePart[] {
  if (typeof subject !== "string") return subject;
  const [, key, unit] = KEY_AND_UNIT.exec(subject) ?? [];
  if (key === undefined) return [subject];
  return unit === undefined ? [option(key)] : [option(key), unit];
}

export function isWithin(value: unknown, min: number, max: number): value is number {
  return typeof value === "number" && value >= min && value <= max;
}

function short(bound: number): string {
  return Math.abs(bound) >= 1e6 ? bound.toExponential().replace("+", "") : String(bound);
}
