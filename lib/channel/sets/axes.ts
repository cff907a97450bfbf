// The names of an array's axes, and their checks.
import { countEntries } from "../../numeric/algebra/shapes.ts";
import { suggest } from "../../options/checks.ts";
import { option } from "../../options/diagnostics.ts";
import { InputError, inputError, quote } from "../../options/errors.ts";

/** The axes that one kind of array may have. */
export interface AxisRules {
  known: readonly string[];
  required: readonly string[];
}

/** The axes of a channel. */
export const CHANNEL_AXES: AxisRules = {
  known: ["realization", "antenna", "user", "tap", "bin", "path", "time", "part"],
  required: ["antenna", "user"],
};

/** The axes of a channel set's taps. */
export const SET_AXES: readonly string[] = ["realization", "antenna", "user", "tap"];

/** An axis name in the one spelling that the code compares. */
export function spellAxis(name: string): string {
  return name.trim().toLowerCase().replace("realisation", "realization").replace(/(?<!axi)s$/, "");
}

/** Returns the names, spelt alike, if they are a list that the rules allow. */
export function checkAxes(axes: unknown, { known, required }: AxisRules): string[] {
  if (!Array.isArray(axes) || !axes.every((axis) => typeof axis === "string")) {
    throw inputError(
      "bad-axes",
      option("axes"),
      ` must be a list of names from ${known.join(", ")}, but is ${quote(axes)}.`,
    );
  }
  const names = axes.map(spellAxis);
  const unknown = axes.find((_, at) => !known.includes(names[at]));
  if (unknown !== undefined) {
    throw inputError(
      "bad-axes",
      option("axes"),
      ` has the unknown axis ${quote(unknown)}; ${suggest(unknown, known)}`,
    );
  }
  const missing = required.find((axis) => !names.includes(axis));
  if (missing !== undefined) {
    throw inputError(
      "bad-axes",
      `The axes ${names.join(",")} lack "${missing}"; name one so with `,
      option("axes"),
      ", even if its length is 1.",
    );
  }
  return names;
}

/**
 * Refuses an array, called `name` in messages, that is empty or has other than one name an axis.
 */
export function checkRank(
  name: string,
  shape: readonly number[],
  axes: readonly string[] | undefined,
  { known }: AxisRules,
): asserts axes is readonly string[] {
  const found = `${name} has shape [${shape.join(", ")}]`;
  if (countEntries(shape) === 0) {
    throw new InputError(`${found} and is empty; use an array with entries.`);
  }
  if (axes === undefined) {
    throw inputError(
      "bad-axes",
      `${found}; name its ${shape.length} axes in order with `,
      option("axes"),
      `, from ${known.join(", ")}.`,
    );
  }
  if (axes.length !== shape.length) {
    throw inputError(
      "bad-axes",
      `${found}, but `,
      option("axes"),
      ` names ${axes.length} (${axes.join(",")}); give one name to each of its ` +
        `${shape.length} axes.`,
    );
  }
}
