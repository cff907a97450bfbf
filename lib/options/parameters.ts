// The parameters that a user's module declares, and the values that `set` gives them.
import { option } from "./diagnostics.ts";
import { type InputError, inputError, quote } from "./errors.ts";
import { type Field, parseField, readOption } from "./fields.ts";

/** A module's own settings, by name. */
export type ParameterValues = Readonly<Record<string, number | string | boolean>>;

export const SET_FIELD: Field = {
  kind: "assignments",
  placeholder: "name=value",
  help: "change a parameter of one of your own modules; repeatable",
};

const ANY_NUMBER = [-Number.MAX_VALUE, Number.MAX_VALUE] as const;

/** The defaults that a function declares. An export of this name that is no table declares none. */
export function defaultsOf(own: unknown): Readonly<Record<string, unknown>> {
  const { parameters } = (own ?? {}) as { parameters?: Record<string, unknown> };
  return parameters?.constructor === Object ? parameters : {};
}

/** A field for each of a function's parameters that can be changed.  */
export function parameterFields(own: unknown): Record<string, Field> {
  const help = "a parameter of your own code";
  const fields = Object.entries(defaultsOf(own)).flatMap(([name, usual]): [string, Field][] => {
    if (Number.isFinite(usual)) return [[name, { kind: "number", help, range: ANY_NUMBER }]];
    if (typeof usual === "boolean") return [[name, { kind: "switch", help }]];
    return typeof usual === "string" ? [[name, { kind: "text", help }]] : [];
  });
  return Object.fromEntries(fields);
}

/** The checked values of a `set` table. Text is read as a flag's would be. */
export function readParameters(
  fields: Readonly<Record<string, Field>>,
  set: unknown = {},
): ParameterValues {
  if (set?.constructor !== Object) {
    throw inputError(
      "bad-parameter",
      option("set"),
      ` must be a table of names and values, but is ${quote(set)}.`,
    );
  }
  const values = Object.entries(set).filter(([, given]) => given !== undefined).map(
    ([name, given]) => {
      if (!Object.hasOwn(fields, name)) {
        throw unknownParameter(
          name,
          Object.keys(fields).filter((key) => !fields[key].isParameter),
        );
      }
      const [only, ...others] = [given].flat();
      if (others.length > 0) {
        throw inputError(
          "bad-parameter",
          option("set"),
          ` gives ${name} several values; give one, or use `,
          option("sweep"),
          ".",
        );
      }
      const value = typeof only === "string" ? parseField(name, fields[name].kind, only) : only;
      return [
        name,
        fields[name].kind === "text" ? String(value) : readOption(fields, { [name]: value }, name),
      ];
    },
  );
  return Object.fromEntries(values);
}

/** The same for the parameters that any of these values declare, of which some are a user's functions. */
export function readParametersOf(values: readonly unknown[], set: unknown): ParameterValues {
  return readParameters(Object.assign({}, ...values.map(parameterFields)), set);
}

function unknownParameter(name: string, known: readonly string[]): InputError {
  const advice = known.length > 0
    ? `the parameters are ${known.join(", ")}`
    : `declare it in your module, as in export const parameters = { ${name}: 1 }`;
  return inputError(
    "unknown-parameter",
    `No module of this run has a parameter ${quote(name)}; ${advice}.`,
  );
}

/** The defaults that a function declares, as `set` changes them. */
export function parametersOf(own: object, set: ParameterValues): ParameterValues {
  const defaults = Object.entries(defaultsOf(own) as ParameterValues);
  return Object.freeze(
    Object.fromEntries(defaults.map(([name, usual]) => [name, set[name] ?? usual])),
  );
}
