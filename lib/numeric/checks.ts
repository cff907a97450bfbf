import { closest, distance } from "fastest-levenshtein";
import { InputError, quote } from "./errors.ts";

/** Returns `value` if it is a whole number from `min` to `max`. */
export function checkCount(name: string, value: unknown, min: number, max: number): number {
  if (Number.isInteger(value) && isWithin(value, min, max)) return value;
  throw new InputError(
    `${name} must be a whole number from ${min} to ${max}, but is ${quote(value)}.`,
  );
}

/** Returns `value` if it is a number from `min` to `max`. */
export function checkNumber(name: string, value: unknown, min: number, max: number): number {
  if (isWithin(value, min, max)) return value;
  throw new InputError(
    `${name} must be a number from ${short(min)} to ${short(max)}, but is ${quote(value)}.`,
  );
}

/** Returns `value` if it is one of `choices`. */
export function checkChoice<T extends string>(
  name: string,
  value: unknown,
  choices: readonly T[],
): T {
  if (choices.includes(value as T)) return value as T;
  throw new InputError(`${name} must be one of ${choices.join(", ")}, but is ${quote(value)}.`);
}

/** Refuses a misspelt option, which would otherwise leave its default silently in force. */
export function checkKeys(owner: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new InputError(`${owner} takes an object of options, but got ${quote(options)}.`);
  }
  for (const key of Object.keys(options)) {
    if (!known.includes(key)) {
      throw new InputError(`${owner} has no key ${quote(key)}; ${suggest(key, known)}`);
    }
  }
}

/** The end of a sentence about an unknown word: the nearest known one, or else all of them. */
export function suggest(word: string, known: readonly string[]): string {
  const bare = (text: string): string => text.slice(0, 80).toLowerCase().replace(/[-_ ]/g, "");
  const candidates = known.map(bare);
  const nearest = closest(bare(word), candidates);
  const isNear = nearest !== undefined &&
    distance(bare(word), nearest) <= Math.max(2, nearest.length / 2);
  return isNear
    ? `did you mean "${known[candidates.indexOf(nearest)]}"?`
    : `use one of ${known.join(", ")}.`;
}

function isWithin(value: unknown, min: number, max: number): value is number {
  return typeof value === "number" && value >= min && value <= max;
}

function short(bound: number): string {
  return Math.abs(bound) >= 1e6 ? bound.toExponential().replace("+", "") : String(bound);
}
