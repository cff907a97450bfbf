// A command's scenario: a file, with the flags laid over it.
import { CHANNEL_FILE_FIELDS, type TypedScenario } from "../io/channel_fields.ts";
import { option } from "../options/diagnostics.ts";
import { InputError, inputError } from "../options/errors.ts";
import type { Field } from "../options/fields.ts";
import type { Flags } from "./command.ts";

/** Two ways to set one thing: a flag for either overrides both in the scenario file. */
const RIVALS = [
  ["snrDb", "ebN0Db"],
  ["pathLossDb", "pathLossRangeDb"],
  ["csiError", "pilots"],
  ["correlation", "angularSpread", "covariances"],
];

/** `flags` may have keys that are no `fields`, which are left out. */
export async function readScenario(
  flags: Flags,
  file: string | undefined,
  fields: Readonly<Record<string, Field>>,
): Promise<TypedScenario> {
  if (file !== undefined && Number.isFinite(Number(file))) {
    throw new InputError(`The number ${file} stands alone; join a list with commas, as in 0,10.`);
  }
  const given = Object.fromEntries(Object.entries(flags).filter(([key]) => key in fields));
  if (file === undefined) return combine({}, given);
  const { checkNoModules, readScenarioFile, readScenarioStream, STANDARD_INPUT } = await import(
    "../io/scenario_file.ts"
  );
  if (file === "-" && Deno.stdin.isTerminal()) {
    throw new InputError("- reads a scenario from a pipe; pipe one in, or name its file.");
  }
  const stored =
    await (file === "-"
      ? readScenarioStream(Deno.stdin.readable, fields)
      : readScenarioFile(file, fields));
  return combine(
    checkNoModules(notOverridden(stored, given), file === "-" ? STANDARD_INPUT : file),
    given,
  );
}

/** What the flags leave of a scenario file. A key may be set or swept on either side. */
function notOverridden(stored: TypedScenario, given: TypedScenario): TypedScenario {
  const keys = [
    ...Object.keys(given).filter((key) => key !== "sweep" && key !== "set"),
    ...Object.keys(given.sweep ?? {}),
    ...Object.keys(given.set ?? {}),
  ];
  const replaced = [
    ...keys,
    ...RIVALS.filter((rivals) => rivals.some((key) => keys.includes(key))).flat(),
  ];
  if (keys.includes("channel")) replaced.push(...Object.keys(CHANNEL_FILE_FIELDS));
  const keep = (table: object): TypedScenario =>
    Object.fromEntries(Object.entries(table).filter(([key]) => !replaced.includes(key)));
  return keep({ ...stored, sweep: keep(stored.sweep ?? {}), set: keep(stored.set ?? {}) });
}

function combine(stored: TypedScenario, given: TypedScenario): TypedScenario {
  const twice = Object.keys(given.sweep ?? {}).find((key) => key in given);
  if (twice) {
    throw inputError(
      "rival-options",
      option(twice),
      " and ",
      option("sweep"),
      ` both set ${twice}; give only one.`,
    );
  }
  const setTwice = Object.keys(given.sweep ?? {}).find((key) =>
    Object.hasOwn(given.set ?? {}, key)
  );
  if (setTwice) {
    throw inputError(
      "rival-options",
      option("set"),
      " and ",
      option("sweep"),
      ` both set ${setTwice}; give only one.`,
    );
  }
  const [sweep, set] = ["sweep", "set"].map((key) => ({ ...stored[key]!, ...given[key]! }));
  return { ...stored, ...given, sweep, set };
}
