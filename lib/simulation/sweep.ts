// A sweep over any keys: one scenario for each combination of their values.
import { distinct } from "../numeric/lists.ts";
import { checkCount, checkKeys, refusal, type Subject } from "../options/checks.ts";
import { type Diagnostic, option, prefixed } from "../options/diagnostics.ts";
import { InputError, inputError, quote } from "../options/errors.ts";
import { expandNumbers, type Field, isSeveral, parseField, readOption } from "../options/fields.ts";
import { originOf, renamed } from "../runtime/own_module.ts";
import type { Experiment, Options, SweptValues } from "./experiment.ts";
import { listFunctions } from "../runtime/scenario_code.ts";
import { declaredParameters, withParametersSet } from "./parameters.ts";

const MAX_COMBINATIONS = 1000;

/** The keys that are about the run as a whole. */
const FIXED_KEYS = ["sweep", "set", "workers", "timeBudget"] as const;

/**
 * The values that each key takes, in place of any that the scenario gives it. They are a list, or a
 * table whose names the column then shows. `null` or `"none"` leaves the key unset.
 */
export type SweepOf<Scenario> = {
  readonly [Key in Exclude<keyof Scenario, typeof FIXED_KEYS[number]>]?:
    | readonly (Scenario[Key] | "none" | null)[]
    | Readonly<Record<string, Scenario[Key] | null>>;
};

export interface Variant {
  readonly swept: SweptValues;
  readonly scenario: Options;
}

type Choice = readonly [label: SweptValues[string], value: unknown];

/** Every combination, the last key fastest. Without a sweep that is the scenario itself. */
export function listVariants(experiment: Experiment, { sweep = {}, ...fixed }: Options): Variant[] {
  const { listedKeys } = experiment;
  const parameters = declaredParameters(experiment, { ...fixed, sweep });
  const fields = { ...experiment.fields, ...parameters };
  const whole = FIXED_KEYS.find((key) => Object.hasOwn(sweep ?? {}, key));
  if (whole) {
    throw inputError(
      "not-sweepable",
      option(whole),
      " is about the whole run, and cannot be swept; give one value.",
    );
  }
  checkSweptKeys(sweep, { ...fixed, sweep }, fields, Object.keys(parameters));
  const lists = Object.entries(sweep as Options).filter(([, values]) => values !== undefined)
    .map(([key, values]) => [key, listChoices({ ...experiment, fields }, key, values)] as const);
  const swept = lists.filter(([key]) => !listedKeys.includes(key));
  const count = swept.reduce((product, [, choices]) => product * choices.length, 1);
  checkCount("The number of combinations in a sweep", count, 1, MAX_COMBINATIONS);
  const listed = lists.filter(([key]) => listedKeys.includes(key))
    .map(([key, choices]) => [key, choices.flatMap(([, value]) => value)]);
  const variants = swept.reduce(
    (variants: Variant[], [key, choices]) =>
      variants.flatMap(({ swept, scenario }) =>
        choices.map(([label, value]) => ({
          swept: { ...swept, [key]: label },
          scenario: { ...scenario, [key]: value },
        }))
      ),
    [{ swept: {}, scenario: { ...fixed, ...Object.fromEntries(listed) } }],
  );
  return withoutIdleOptions(fields, variants)
    .map(({ swept, scenario }) => ({
      swept,
      scenario: withParametersSet(experiment, parameters, scenario),
    }));
}

/**
 * The combinations in which every swept number is at an end of its range. They stand for a large
 * sweep.
 */
export function cornersOf(variants: readonly Variant[]): readonly Variant[] {
  return Object.keys(variants[0].swept).reduce((corners, key) => {
    const numbers = corners.map(({ swept }) => swept[key]).filter((value) =>
      typeof value === "number"
    );
    const ends = [Math.min(...numbers), Math.max(...numbers)];
    return corners.filter(({ swept }) =>
      typeof swept[key] !== "number" || ends.includes(swept[key])
    );
  }, variants);
}

/** With a user's own code, an unknown key may have been meant as its parameter. */
function checkSweptKeys(
  sweep: unknown,
  scenario: Options,
  fields: Experiment["fields"],
  parameters: string[],
): void {
  const unknown = Object.keys(sweep?.constructor === Object ? sweep : {}).find((key) =>
    !(key in fields)
  );
  const hasOwn = listFunctions(fields, scenario).length > 0;
  if (unknown === undefined || !hasOwn) return checkKeys("sweep", sweep, Object.keys(fields));
  const advice = parameters.length > 0
    ? `the parameters are ${parameters.join(", ")}`
    : `to sweep a parameter, declare it in your module, as in export const parameters = { ${unknown}: 1 }`;
  throw inputError(
    "unknown-parameter",
    `${quote(unknown)} is neither a scenario key nor a parameter of a module; ${advice}.`,
  );
}

/** Each combination loses the options that have no meaning in it. One that has none in any is refused. */
function withoutIdleOptions(fields: Experiment["fields"], variants: Variant[]): Variant[] {
  let result = variants;
  for (const [key, { onlyFor }] of Object.entries(fields)) {
    const conditions = Object.entries(onlyFor ?? {});
    const applies = ({ scenario }: Variant): boolean =>
      conditions.every(([other, value]) => {
        const given = scenario[other] ?? fields[other].default;
        // A value that is none of the choices gets an error of its own.
        return given === value || !fields[other].choices?.includes(given as string);
      });
    const given = result.filter(({ scenario }) => scenario[key] !== undefined);
    if (given.length > 0 && !given.some(applies)) {
      const wanted = conditions.map(([other, value]) => option(other, value));
      throw inputError(
        "idle-option",
        option(key),
        " has a meaning only with ",
        ...wanted,
        "; leave it out.",
      );
    }
    result = result.map((variant) =>
      given.includes(variant) && !applies(variant)
        ? { ...variant, scenario: { ...variant.scenario, [key]: undefined } }
        : variant
    );
  }
  return result;
}

/** What messages call a key's swept values. */
function sweepOf(key: string): Subject {
  return ["The ", option("sweep"), ` of ${key}`];
}

function listChoices({ fields, listedKeys }: Experiment, key: string, values: unknown): Choice[] {
  if (typeof values !== "object" || values === null || Object.keys(values).length === 0) {
    throw refusal("wrong-type", sweepOf(key), `must be a list of values, but is ${quote(values)}.`);
  }
  const isTable = !Array.isArray(values) && !ArrayBuffer.isView(values);
  // Where a value is one number, a range or a list in a string stands for several values.
  const { kind } = fields[key];
  const isScalar = (text: string): boolean =>
    ["number", "word-or-number"].includes(kind) ||
    (kind === "numbers-or-word" && !isSeveral(text));
  const expand = (item: unknown): unknown[] =>
    typeof item === "string" && isScalar(item) ? expandNumbers(sweepOf(key), item) : [item];
  const items = Array.isArray(values) ? values.flatMap(expand) : values;
  const choices = Object.entries(items).map(([name, given]): Choice => {
    const value = readValue(key, fields[key], given);
    checkSweptValue(key, fields[key], value);
    if (isTable && listedKeys.includes(key) && value !== name) {
      if (typeof value === "function") return [name, renamed(value as () => void, name)];
      throw new InputError(
        `The column ${key} shows ${quote(value)}, and not the name ${quote(name)}; sweep a list.`,
      );
    }
    return [isTable ? name : labelOf(key, value, name), value];
  });
  const seen = new Set<unknown>();
  for (const [label] of choices) {
    if (!seen.has(label) || listedKeys.includes(key)) seen.add(label);
    else throw refusal("repeated-value", sweepOf(key), `has ${quote(label)} twice; keep one.`);
  }
  return choices;
}

/** Text is read as the key's flag would read it. */
function readValue(key: string, field: Field, given: unknown): unknown {
  const { kind, choices } = field;
  if (typeof given !== "string") return given ?? undefined;
  if (given.toLowerCase() === "none" && !choices?.includes("none")) return undefined;
  const value = parseField(sweepOf(key), choices && kind === "text" ? "word" : kind, given);
  return Array.isArray(value) && value.length === 1 ? value[0] : value;
}

/** A sweep is refused before any of it runs, for a value that its key can never have. */
function checkSweptValue(key: string, field: Field, value: unknown): void {
  const { kind } = field;
  const hasPlainRule = ["number", "numbers", "numbers-or-word", "word", "switch"].includes(kind);
  if (value !== undefined && hasPlainRule) readOption({ [key]: field }, { [key]: value }, key);
}

function labelOf(key: string, value: unknown, index: string): SweptValues[string] {
  if (value === undefined) return null;
  if (Array.isArray(value)) return value.join(",");
  if (typeof value === "function") {
    return originOf(value as () => void)?.name ?? (value.name || `${key} ${index}`);
  }
  return typeof value === "object" ? `${key} ${index}` : value as SweptValues[string];
}

/** A message that says at which swept values it holds. It names them as their columns do. */
export function atSwept(swept: SweptValues, message: Diagnostic): Diagnostic {
  const values = Object.entries(swept).map(([key, value]) => `${key} ${value ?? "none"}`);
  return prefixed(values.length > 0 ? `At ${values.join(", ")}: ` : "", message);
}

/** A warning that holds at `some` combinations: once if a few values describe just those, and else at each. */
export function atEach(
  some: readonly Pick<Variant, "swept">[],
  all: typeof some,
  message: Diagnostic,
): Diagnostic[] {
  const values = Object.keys(all[0].swept).map((key) => ({
    key,
    seen: new Set(some.map(({ swept }) => swept[key])),
  }));
  const named = new Set(some.map(({ swept }) => JSON.stringify(swept)));
  const described = all.filter(({ swept }) =>
    values.every(({ key, seen }) => seen.has(swept[key]))
  );
  if (described.every(({ swept }) => named.has(JSON.stringify(swept)))) {
    return [atSome(some, all, message)];
  }
  return some.map(({ swept }) => atSwept(swept, message));
}

/** The same for a warning that holds at `some` of all the combinations. It names the keys that matter. */
export function atSome(
  some: readonly Pick<Variant, "swept">[],
  all: typeof some,
  message: Diagnostic,
): Diagnostic {
  const valuesOf = (variants: typeof some, key: string): unknown[] =>
    distinct(variants.map(({ swept }) => swept[key] ?? "none"));
  const keys = Object.keys(all[0].swept).filter((key) =>
    valuesOf(some, key).length < valuesOf(all, key).length
  );
  const values = keys.map((key) => [key, valuesOf(some, key).join(" or ")]);
  return atSwept(Object.fromEntries(values), message);
}
