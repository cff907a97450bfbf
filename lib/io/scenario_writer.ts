// A scenario file that repeats a run.
import { relative, resolve } from "node:path";
import { stringify } from "smol-toml";
import { SCENARIO_FIELDS } from "../experiments/fields.ts";
import { SCENARIO_VERSION } from "../experiments/scenario.ts";
import { distinct } from "../numeric/lists.ts";
import { isModulePath } from "../runtime/own_module.ts";
import { listCode } from "../runtime/scenario_code.ts";
import { isChannelFile, type TypedScenario } from "./channel_fields.ts";
import { isFileName } from "./named_files.ts";
import { FILE_KEYS } from "./network_files.ts";

/** Keys that change no result, or whose effect the description states in another way. */
const LEFT_OUT = ["workers", "timeBudget", "frames", "drops"];

/**
 * The TOML text of a run's `description`. That names files and code by digests, so those come from
 * the scenario as it was `typed`. Files are named from the `folder` in which the text is saved.
 */
export function formatScenario(
  description: TypedScenario,
  typed: TypedScenario,
  folder: string,
): string {
  const locate = (key: string, value: unknown): unknown => {
    const isFile = key === "channel"
      ? isChannelFile(value)
      : FILE_KEYS.includes(key) && isFileName(value);
    return isFile ? relative(folder, resolve(value as string)) : value;
  };
  const given = Object.entries(typed).filter(([key]) => !LEFT_OUT.includes(key));
  const { sweep = {}, set = {}, ...fixed } = {
    ...description,
    ...Object.fromEntries(given),
  } as TypedScenario;
  // A channel set's realizations are no option, and places are stored whole.
  const isNetwork = "drops" in description || "drops" in (sweep as object);
  if (!isNetwork) delete fixed.realizations;
  for (const key of ["stations", "positions"]) {
    if (Array.isArray(description[key])) fixed[key] = description[key];
  }
  const lists = Object.entries(sweep as Record<string, object>).map(([key, values]) => [
    key,
    Object.values(values).map((value) => locate(key, value) ?? "none"),
  ]);
  const settings = Object.entries(set as object).map(([name, value]) => [name, [value].flat()[0]]);
  const scenario = {
    formatVersion: SCENARIO_VERSION,
    ...Object.fromEntries(
      Object.entries(fixed).filter(([key]) => !(key in (sweep as object))).map((
        [key, value],
      ) => [key, locate(key, value)]),
    ),
    ...settings.length > 0 && { set: Object.fromEntries(settings) },
    ...lists.length > 0 && { sweep: Object.fromEntries(lists) },
  };
  return [...notesOn(scenario), stringify(scenario).trim(), ""].join("\n");
}

function isDigest(value: unknown): boolean {
  return /sha256:/.test(String(value));
}

function notesOn(scenario: TypedScenario): string[] {
  const keysWith = (test: (value: unknown) => boolean): string[] =>
    distinct(
      listCode(SCENARIO_FIELDS, scenario).filter(({ value }) => test(value)).map(({ key }) => key),
    );
  return [
    ...keysWith(isModulePath).map((key) =>
      `# A file may not run code, so give the ${key} below on the command line too.`
    ),
    ...[...keysWith(isDigest), ...FILE_KEYS.filter((key) => isDigest(scenario[key]))].map((
      key,
    ) => `# The ${key} is known here only by its digest, so give it on the command line.`),
  ];
}
