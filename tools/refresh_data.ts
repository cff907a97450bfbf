// `deno task data` writes again all that the project generates into data/ and docs/.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createModel } from "../lib/channel/models.ts";
import { saveArray, saveLookupTable } from "../lib/io/mod.ts";
import { buildLookupTable, ComplexArray, drawChannel } from "../lib/mod.ts";
import { indices } from "../lib/numeric/lists.ts";
import { reproduce } from "../lib/studies/mod.ts";

const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

await saveLookupTable({
  file: inProject("data/lookup/m64.json"),
  table: buildLookupTable({ antennas: 64 }),
});

// Four users in local scattering, two of them close together, at powers like a measurement's.
const model = {
  antennas: 16,
  users: 4,
  taps: 8,
  rollOff: 3,
  angularSpread: 6,
  angles: [-40, -5, 4, 35],
};
const amplitudes = [1e-5, 7e-6, 4e-6, 2e-6];
const draws = indices(20).map((frame) => drawChannel({ ...model, channel: "rayleigh", frame }));
const array = ComplexArray.build([draws.length, ...draws[0].shape], (realization, m, k, tap) => {
  const { re, im } = draws[realization].get(m, k, tap);
  return { re: amplitudes[k] * re, im: amplitudes[k] * im };
});
await saveArray({ file: inProject("data/channels/sample.mat"), array, var: "H" });

// The covariances of the same users in wider scattering, with their powers.
const { covariances } = createModel({ ...model, channel: "rayleigh", angularSpread: 15 });
await saveArray({
  file: inProject("data/channels/covariances.npy"),
  array: ComplexArray.stack(
    amplitudes.map((amplitude, k) => covariances!.matrixOf(k).times(amplitude ** 2)),
  ),
});

const out = await Deno.makeTempDir(), results = inProject("data/results");
try {
  await reproduce({ out });
  await Deno.remove(results, { recursive: true }).catch(() => {});
  await Deno.mkdir(results);
  for await (const { name } of Deno.readDir(out)) {
    const isKept = name.endsWith(".csv") && name !== "timings.csv";
    if (isKept) await Deno.copyFile(join(out, name), join(results, name));
  }
  // These two would change with every commit and every timing.
  const { commit: _commit, files: _files, ...record } = JSON.parse(
    await Deno.readTextFile(join(out, "run.json")),
  );
  await Deno.writeTextFile(join(results, "run.json"), `${JSON.stringify(record)}\n`);
  await Deno.copyFile(join(out, "fig2.svg"), inProject("docs/fig2.svg"));
} finally {
  await Deno.remove(out, { recursive: true });
}
