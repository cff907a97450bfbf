// The user's code in a scenario: finding it, loading its modules, and naming them for a worker.
import type { Field } from "../options/fields.ts";
import { type AnyFunction, isModulePath, loadOwn, originOf } from "./own_module.ts";

type Options = Readonly<Record<string, unknown>>;
type Fields = Readonly<Record<string, Field>>;

function codeKeys(fields: Fields): string[] {
  return Object.keys(fields).filter((key) => fields[key].takesCode);
}

/** Each value, swept or not, of the keys that may hold code. */
export function listCode(fields: Fields, scenario: object): { key: string; value: unknown }[] {
  const { sweep, ...fixed } = scenario as Options;
  return codeKeys(fields).flatMap((key) => {
    const swept = Object.values((sweep as Options | undefined)?.[key] ?? {});
    return [fixed[key], swept].flat(2).map((value) => ({ key, value }));
  });
}

/** Those that are functions. */
export function listFunctions(
  fields: Fields,
  scenario: object,
): { key: string; value: AnyFunction }[] {
  return listCode(fields, scenario).flatMap(({ key, value }) =>
    typeof value === "function" ? [{ key, value: value as AnyFunction }] : []
  );
}

function replaceCode(
  fields: Fields,
  scenario: Options,
  replace: (value: unknown) => unknown,
): Options {
  const inList = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(inList) : replace(value);
  const inTable = (values: unknown): unknown =>
    values?.constructor === Object
      ? Object.fromEntries(
        Object.entries(values as Options).map(([name, value]) => [name, inList(value)]),
      )
      : inList(values);
  const within = (values: Options, change: typeof replace): Options => ({
    ...values,
    ...Object.fromEntries(
      codeKeys(fields).filter((key) => key in values).map((key) => [key, change(values[key])]),
    ),
  });
  const sweep = scenario.sweep?.constructor === Object
    ? { sweep: within(scenario.sweep as Options, inTable) }
    : {};
  return { ...within(scenario, inList), ...sweep };
}

/** The scenario, with each module's function in place of its path. */
export async function loadModules(fields: Fields, scenario: Options): Promise<Options> {
  const loaded = new Map<unknown, unknown>();
  for (const { key, value } of listCode(fields, scenario)) {
    if (isModulePath(value) && !loaded.has(value)) loaded.set(value, await loadOwn(key, value));
  }
  return replaceCode(fields, scenario, (value) => loaded.get(value) ?? value);
}

/** Whether the scenario has a function that no other thread can load. */
export function hasLocalCode(fields: Fields, scenario: object): boolean {
  return listFunctions(fields, scenario).some(({ value }) => !originOf(value));
}

/** The scenario as a worker can be sent it. */
export function withModuleUrls(fields: Fields, scenario: Options): Options {
  return replaceCode(fields, scenario, (value) => {
    if (typeof value === "function") return originOf(value as AnyFunction)!.url;
    return value instanceof URL ? value.href : value;
  });
}
