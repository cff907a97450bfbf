// The parameters of a scenario's modules, which `set` changes and `sweep` sweeps like any key.
import { option } from "../options/diagnostics.ts";
import { inputError, quote } from "../options/errors.ts";
import type { Field } from "../options/fields.ts";
import { defaultsOf, parameterFields, readParameters } from "../options/parameters.ts";
import { originOf } from "../runtime/own_module.ts";
import type { Experiment, Options } from "./experiment.ts";
import { listFunctions } from "../runtime/scenario_code.ts";

/**
 * The fields of the parameters that the scenario's modules declare. One whose name is taken, or whose
 * default cannot be typed, keeps its default, and is refused only where it is set or swept.
 */
export function declaredParameters(
  { fields, columnNames }: Experiment,
  scenario: Options,
): Record<string, Field> {
  checkGivenOnce(fields, scenario);
  const isChanged = (name: string): boolean =>
    [scenario.set, scenario.sweep].some((table) => (table as Options)?.[name] !== undefined);
  const isKey = (name: string): boolean =>
    name in fields &&
    !(fields[name].givesWayToParameter && isChanged(name) && scenario[name] === undefined);
  const declared: Record<string, Field> = {};
  for (const { key, value } of listFunctions(fields, scenario)) {
    const subject = `the ${key} ${originOf(value)?.name ?? (value.name || "function")}`;
    const own = parameterFields(value);
    for (const [name, usual] of Object.entries(defaultsOf(value))) {
      const fault = !Object.hasOwn(own, name)
        ? `has the default ${quote(usual)}; give it a number, a string, true or false`
        : isKey(name)
        ? "has the name of a scenario key; rename it"
        : columnNames.test(name)
        ? "has the name of a column of the results; rename it"
        : (declared[name] ?? own[name]).kind !== own[name].kind &&
          "has the name of another module's parameter of another type; rename it";
      if (!fault) declared[name] = own[name];
      else if (isChanged(name)) {
        throw inputError("parameter-clash", `The parameter ${name} of ${subject} ${fault}.`);
      }
    }
  }
  return declared;
}

/** An option that is a parameter may be given as its key or under `set`, but not as both. */
function checkGivenOnce(fields: Experiment["fields"], scenario: Options): void {
  for (const [name, value] of Object.entries(scenario.set ?? {})) {
    if (!fields[name]?.isParameter || value === undefined || scenario[name] === undefined) continue;
    throw inputError(
      "rival-options",
      option(name),
      " is also given by ",
      option("set"),
      "; keep one.",
    );
  }
}

/** One combination of a sweep, with all of its parameters checked and under `set`. */
export function withParametersSet(
  { fields }: Experiment,
  declared: Record<string, Field>,
  scenario: Options,
): Options {
  const builtIn = Object.entries(fields).filter(([, { isParameter }]) => isParameter);
  const misplaced = Object.keys(scenario.set ?? {}).find((name) =>
    name in fields && !fields[name].isParameter && !(name in declared)
  );
  if (misplaced) {
    throw inputError(
      "unknown-parameter",
      `${misplaced} is no parameter of a module; give it as `,
      option(misplaced),
      ".",
    );
  }
  const given = readParameters({ ...declared, ...Object.fromEntries(builtIn) }, scenario.set);
  const keys = Object.entries(scenario).filter(([name, value]) =>
    value !== undefined || name in declared || !(name in given)
  );
  const all = Object.entries({ ...given, ...Object.fromEntries(keys) });
  const set = all.filter(([name, value]) => name in declared && value !== undefined);
  return {
    ...Object.fromEntries(all.filter(([name]) => !(name in declared))),
    set: set.length > 0 ? Object.fromEntries(set.sort()) : undefined,
  };
}
