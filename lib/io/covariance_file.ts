// Loading the files of covariances that a scenario names.
import type { TypedScenario } from "./channel_fields.ts";
import { loadArray } from "./load_array.ts";
import { isFileName, labelled, loadLabelled } from "./named_files.ts";

/** The scenario with each such file loaded, those of a sweep too. `var` names the array in them. */
export async function withCovariances(typed: TypedScenario): Promise<TypedScenario> {
  const sweep = typed.sweep as Record<string, object> | undefined;
  const swept = labelled(sweep?.covariances ?? {});
  if (![typed.covariances, ...swept.map(([, value]) => value)].some(isFileName)) return typed;
  const { var: name, ...scenario } = typed;
  const load = (file: string): Promise<unknown> =>
    loadArray({ file, var: name as string | undefined });
  if (swept.length === 0) {
    return { ...scenario, covariances: await load(typed.covariances as string) };
  }
  const loaded = await loadLabelled(swept, load);
  return { ...scenario, covariances: undefined, sweep: { ...sweep, covariances: loaded } };
}
