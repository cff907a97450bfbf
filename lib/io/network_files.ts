// Loading the files that a network's scenario names.
import type { NetworkScenario } from "../experiments/network/scenario.ts";
import type { ComplexArray } from "../numeric/complex_array.ts";
import { chunks } from "../numeric/lists.ts";
import { option } from "../options/diagnostics.ts";
import { diagnosticOf, InputError, inputError } from "../options/errors.ts";
import type { TypedScenario } from "./channel_fields.ts";
import { loadVariable } from "./load_array.ts";
import { loadPositions, loadStations } from "./load_positions.ts";
import { isFileName, labelled, loadLabelled } from "./named_files.ts";

/** `name` is that of the array of gains or covariances. The azimuths may lie beside the gains. */
const LOADERS: Record<string, (file: string, name?: string) => Promise<unknown>> = {
  stations: (file) => loadStations({ file }),
  positions: (file) => loadPositions({ file }),
  gainsDb: (file, name) => loadTable("gainsDb", file, name),
  azimuths: loadAzimuths,
  covariances: loadCovariances,
};

/** The keys whose value may be the name of a file, on the link too. */
export const FILE_KEYS: readonly string[] = Object.keys(LOADERS);

/** The scenario with each of its files loaded, those of a sweep too. */
export async function withNetworkFiles(typed: TypedScenario): Promise<NetworkScenario> {
  const { var: name, ...scenario } = typed;
  const sweep = { ...typed.sweep as Record<string, object> };
  if (name !== undefined && !["gainsDb", "covariances"].some((key) => sweep[key] ?? typed[key])) {
    throw inputError(
      "no-effect",
      option("var"),
      " names the array in the file of ",
      option("gainsDb"),
      " or ",
      option("covariances"),
      "; give one of those, or drop it.",
    );
  }
  for (const [key, loader] of Object.entries(LOADERS)) {
    const load = (file: string): Promise<unknown> => loader(file, name as string | undefined);
    const given = typed[key];
    if (given === "none") scenario[key] = undefined;
    else if (isFileName(given)) scenario[key] = await load(given);
    const swept = labelled(sweep[key] ?? {});
    if (swept.some(([, value]) => isFileName(value))) sweep[key] = await loadLabelled(swept, load);
  }
  return { ...scenario, sweep };
}

/** Real numbers, as a list for each station. */
async function loadTable(key: string, file: string, name?: string): Promise<number[][]> {
  const array = await loadVariable({ file, var: name }, key);
  const values = array.values();
  if (array.shape.length <= 2 && values.every(({ im }) => im === 0)) {
    return chunks(values.map(({ re }) => re), array.shape.at(-1) ?? 1);
  }
  const found = array.shape.length > 2
    ? `the shape [${array.shape.join(", ")}]`
    : "complex numbers";
  throw inputError(
    "wrong-shape",
    option(key),
    ` needs real numbers with a row for each station and a column for each user, but ${file} has ${found}.`,
  );
}

async function loadAzimuths(file: string): Promise<number[][]> {
  try {
    return await loadTable("azimuths", file);
  } catch (error) {
    const advisesVar = error instanceof InputError &&
      diagnosticOf(error).parts.some((part) => typeof part !== "string" && part.key === "var");
    if (!advisesVar) throw error;
    throw new InputError(
      `${file} has no one array of azimuths; name it azimuths, or save it alone.`,
    );
  }
}

async function loadCovariances(file: string, name?: string): Promise<ComplexArray> {
  const array = await loadVariable({ file, var: name }, "covariances");
  if (array.shape.length === 4) return array;
  throw inputError(
    "wrong-shape",
    option("covariances"),
    ` needs the axes [station, user, antenna, antenna], but ${file} has the shape [${
      array.shape.join(", ")
    }].`,
  );
}
