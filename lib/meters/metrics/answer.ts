// Checks what a metric returned for one frame.
import { ComplexArray } from "../../numeric/complex_array.ts";
import { mean } from "../../numeric/lists.ts";
import { diagnostic } from "../../options/diagnostics.ts";
import { InputError, quote } from "../../options/errors.ts";
import { type MetricTotals, spreadOf, type ValueTotals } from "./totals.ts";

/**
 * A number, or true or false for a probability. A list has one of those for each user. A real
 * `ComplexArray` of one entry, or of one for each user, stands for its numbers.
 */
export type MetricValue = number | boolean | ArrayLike<number> | readonly boolean[] | ComplexArray;

/** The mean |ŝ − s|² of a frame: of all users, and of each in the order of the users' table. */
export interface ErrorPowers {
  readonly overall: number;
  readonly byUser: Float64Array;
}

interface Source {
  readonly subject: string;
  readonly place: string;
  /** The user of each row of the users' table. */
  readonly order: readonly number[];
  readonly errorPowers: ErrorPowers;
}

/** Enough for a value at each antenna of the largest array. */
const MOST_NAMES = 5000;
/** The sum of the cubes must stay finite. */
const LARGEST_VALUE = 1e90;
const NAME = /^\p{L}[\p{L}\p{N}_. -]{0,79}$/u;

/** A value that is wrong is left out, and the first of those is the failure. */
export function readAnswer(
  answer: unknown,
  source: Source,
): Pick<MetricTotals, "values" | "failure"> {
  const isTable = typeof answer === "object" && answer !== null &&
    !(Symbol.iterator in answer) && !(answer instanceof ComplexArray);
  const entries = isTable ? Object.entries(answer) : [];
  if (entries.length === 0) {
    throw new InputError(
      `it returned ${
        isTable ? "no names" : quote(answer)
      }; return names with their values, as in { power: 1 }`,
    );
  }
  if (entries.length > MOST_NAMES) {
    throw new InputError(`it returned ${entries.length} names; return at most ${MOST_NAMES}`);
  }
  const results = entries.map(([name, value]) => readValue(name, value, source));
  const fault = results.find((result) => typeof result === "string");
  return {
    values: results.filter((result) => typeof result !== "string"),
    ...fault &&
      { failure: diagnostic("bad-metric", `${source.subject}, in ${source.place}, ${fault}.`) },
  };
}

/** The totals of one value, or else the end of a sentence that says what is wrong with it. */
function readValue(
  name: string,
  given: unknown,
  { order, errorPowers }: Source,
): ValueTotals | string {
  if (!NAME.test(name)) {
    return `returned the name ${
      quote(name)
    }, which cannot head a column; start it with a letter, ` +
      "and go on with letters and digits";
  }
  const value = given instanceof ComplexArray ? realsOf(given) : given;
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  const items: unknown[] = isList ? Array.from(value as unknown[]) : [value];
  if (isList && items.length !== order.length) {
    return `returned ${items.length} values for ${
      quote(name)
    }, but there are ${order.length} users; ` +
      "return one for each user, or give each value a name of its own";
  }
  const isProbability = items.every((item) => typeof item === "boolean");
  const wrong = items.findIndex((item) =>
    typeof item !== "number" || !(Math.abs(item) <= LARGEST_VALUE)
  );
  if (!isProbability && wrong >= 0) {
    const subject = `${quote(name)}${isList ? ` of user ${wrong}` : ""}`;
    return `returned ${quote(items[wrong])} for ${subject}, so that column is left out; ` +
      adviceOn(items[wrong]);
  }
  const numbers = items.map(Number);
  return {
    name,
    isProbability,
    overall: spreadOf(mean(numbers), errorPowers.overall),
    ...isList &&
      { byUser: order.map((user, place) => spreadOf(numbers[user], errorPowers.byUser[place])) },
  };
}

/** An entry that is not real stays as it is, and is then refused. */
function realsOf(array: ComplexArray): unknown {
  const entries = array.values().map((entry) => entry.im === 0 ? entry.re : entry);
  return entries.length === 1 ? entries[0] : entries;
}

function adviceOn(item: unknown): string {
  if (typeof item === "number") return `return a finite number, of a size under ${LARGEST_VALUE}`;
  if (typeof item === "boolean") return "do not mix numbers with true and false";
  return Object.hasOwn(item ?? {}, "im")
    ? "return a real number, such as its part re"
    : "return a number, true or false, or a list with one for each user";
}
