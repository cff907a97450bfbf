// Loading the files of covariances that a scenario names.
import type { TypedScenario } from "./channel_fields.ts";
import { loadArray } from "./load_array.ts";

/** Whether the value of an option that takes arrays names a file of them. */
export function isFileName(value: unknown): value is string {
  return typeof value === "string" && value.toLowerCase() !== "none" &&
    !value.startsWith("sha256:");
}

/** The scenario with each such file loaded, those of a sweep too. `var` names the array in them. */
export async function withCovariances(typed: TypedScenario): Promise<TypedScenario> {
  const sweep = typed.sweep as Record<string, object> | undefined;
  const values = sweep?.covariances ?? {};
  const swept = Array.isArray(values)
    ? values.map((value) => [value, value])
    : Object.entries(values);
  if (![typed.covariances, ...swept.map(([, value]) => value)].some(isFileName)) return typed;
  const { var: name, ...scenario } = typed;
  const load = (value: unknown): unknown =>
    isFileName(value) ? loadArray({ file: value, var: name as string | undefined }) : value;
  if (swept.length === 0) return { ...scenario, covariances: await load(typed.covariances) };
  const loaded: Record<string, unknown> = {};
  for (const [label, value] of swept) loaded[label] = await load(value);
  return { ...scenario, covariances: undefined, sweep: { ...sweep, covariances: loaded } };
}
