import { fileURLToPath } from "node:url";
import { ComplexArray } from "../../lib/mod.ts";

/** The path of a file in the project. */
export function projectPath(path) {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

/** The rows of a CSV file with no quoted cells. */
export function readCsv(path) {
  return parseCsv(Deno.readTextFileSync(projectPath(path)));
}

export function parseCsv(text) {
  const [names, ...lines] = text.trim().split(/\r?\n/).map((line) => line.split(","));
  const typed = (cell) => cell === "" ? null : Number.isNaN(Number(cell)) ? cell : Number(cell);
  return lines.map((cells) =>
    Object.fromEntries(cells.map((cell, at) => [names[at], typed(cell)]))
  );
}

const frame = JSON.parse(Deno.readTextFileSync(projectPath("data/reference/worked-frame.json")));

/** One frame through four precoder settings, computed in NumPy. */
export const WORKED = {
  taps: ComplexArray.from(frame.taps),
  symbols: ComplexArray.from(frame.symbols),
  snrDb: frame.snrDb,
  cyclicPrefix: frame.cyclicPrefix,
  pathLossDb: frame.pathLoss.map((loss) => 10 * Math.log10(loss)),
  cases: [
    ["zf", "inverse-path-loss", frame.zf],
    ["tr", "inverse-path-loss", frame.tr],
    ["rzf", "inverse-path-loss", frame.rzfInversePathLoss],
    ["rzf", "equal-sinr", frame.rzfEqualSinr],
  ].map(([precoder, power, expected]) => ({
    precoder,
    power,
    alpha: expected.alpha,
    beta: expected.beta,
    userPower: expected.power,
    samples: ComplexArray.from(expected.antennaSamples),
    estimates: ComplexArray.from(expected.noiselessEstimates),
  })),
};

/** Runs `work` with a folder that is removed afterwards. Its name has a space, as users' often do. */
export async function inTempFolder(work) {
  const folder = await Deno.makeTempDir({ prefix: "with space " });
  try {
    return await work(folder);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
