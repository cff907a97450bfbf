// The files in fixtures/formats were written by the release that brought in their version. They
// never change: every later release must still open them.
import assert from "node:assert/strict";
import { join } from "node:path";
import { lookUp, merge, simulate } from "scmimo";
import { checkpointFile, loadLookupTable, loadScenario } from "scmimo/io";
import { simulateNetwork } from "scmimo/network";
import { assertRefused, assertRelative, assertRowsNear } from "../support/assert.ts";
import { inTempFolder, projectPath, readCsv } from "../support/data.ts";

const V1 = "tests/fixtures/formats/v1";
const stored = (name) => ({ file: projectPath(`${V1}/${name}`) });
const rows = readCsv(`${V1}/rows.csv`), quiet = { onWarning() {} };

Deno.test("version 1 scenarios give the rows that they gave", async () => {
  assertRowsNear(
    (await simulate({ ...await loadScenario(stored("scenario.toml")), ...quiet })).rows,
    rows,
    1e-9,
  );
  const { channel, pathLossDb } = await loadScenario(stored("scenario.json"));
  assert.deepEqual([channel.channels.shape, pathLossDb], [[1, 5, 3, 4], [0, 10, 20]]);
});

Deno.test("version 1 checkpoints merge and resume", () =>
  inTempFolder(async (folder) => {
    const checkpoints = ["shard-0.json", "shard-1.json"].map((name) =>
      checkpointFile(stored(name))
    );
    assertRowsNear((await merge({ checkpoints })).rows, rows, 1e-9);
    const file = join(folder, "run.json");
    await Deno.copyFile(stored("unfinished.json").file, file);
    const scenario = await loadScenario(stored("scenario.toml"));
    assertRowsNear(
      (await simulate({ ...scenario, ...quiet, checkpoint: checkpointFile({ file }) })).rows,
      rows,
      1e-9,
    );
  }));

Deno.test("version 2 scenarios open, and their checkpoints merge and resume", () =>
  inTempFolder(async (folder) => {
    // No block was lost, so these two columns hold a bound, and the stored one took every frame for
    // one trial, however little the frames' SINRs differed.
    const expected = readCsv("tests/fixtures/formats/v2/rows.csv")
      .map(({ bler: _bler, blerHigh: _blerHigh, ...row }) => row);
    const file = join(folder, "run.json");
    const checkpoints = [0, 1].map((index) => checkpointFile(stored(`../v2/shard-${index}.json`)));
    assertRowsNear((await merge({ checkpoints })).rows, expected, 1e-9);
    await Deno.copyFile(stored("../v2/unfinished.json").file, file);
    const scenario = await loadScenario(stored("../v2/scenario.toml"));
    assertRowsNear(
      (await simulate({ ...scenario, ...quiet, checkpoint: checkpointFile({ file }) })).rows,
      expected,
      1e-9,
    );
  }));

Deno.test("a checkpoint says which columns of an earlier release to distrust", async () => {
  const warningsOf = async (version) => {
    const names = [0, 1].map((index) => `../${version}/shard-${index}.json`);
    return (await merge({ checkpoints: names.map((name) => checkpointFile(stored(name))) }))
      .warnings;
  };
  assert.doesNotMatch((await warningsOf("v1")).join(), /Distrust/);
  const [ideal, quantized] = (await warningsOf("v2")).filter((one) => /Distrust/.test(one));
  assert.match(ideal, /^At dacBits none: .* Distrust spectralEfficiency, or/);
  assert.match(quantized, /^At dacBits 3: .* hardware were ideal\. Distrust sinrDb/);
});

Deno.test("a version written as text is read, and an unknown one is refused", () =>
  inTempFolder(async (folder) => {
    const file = join(folder, "s.json");
    await Deno.writeTextFile(file, '{ "formatVersion": "1", "antennas": 8 }');
    assert.deepEqual(await loadScenario({ file }), { antennas: 8 });
    await Deno.writeTextFile(file, '{ "formatVersion": "one", "antennas": 8 }');
    await assertRefused(() => loadScenario({ file }), /"one".*versions 1 to 2/);
  }));

Deno.test("a version 1 look-up table is read", async () => {
  const table = await loadLookupTable(stored("lookup-table.json"));
  // The α that this table stores for that point.
  assertRelative(lookUp({ table, users: 4, snrDb: 0 }).alpha, 1.6309751695991275, 1e-7);
  assert.deepEqual(table.madeFor, { channel: "rayleigh", correlation: 0, method: "exact" });
});

Deno.test("the scenario in a version 1 run.json repeats its table", async () => {
  const { scenarios } = JSON.parse(await Deno.readTextFile(stored("run.json").file));
  const expected = readCsv(`${V1}/fig2.csv`).map(({ curve: _curve, exactGainDb: _exact, ...row }) =>
    row
  );
  assertRowsNear(
    (await simulate({ ...scenarios.performance[0], ...quiet })).rows.slice(0, 30),
    expected,
    1e-9,
  );
});

Deno.test("version 3 checkpoints of a link and of a network merge and resume", () =>
  inTempFolder(async (folder) => {
    for (const [name, run] of [["link", simulate], ["network", simulateNetwork]]) {
      const expected = readCsv(`tests/fixtures/formats/v3/${name}-rows.csv`);
      const shards = [0, 1].map((index) => stored(`../v3/${name}-shard-${index}.json`));
      assertRowsNear(
        (await merge({ checkpoints: shards.map(checkpointFile) })).rows,
        expected,
        1e-9,
      );
      const file = join(folder, `${name}.json`);
      await Deno.copyFile(stored(`../v3/${name}-unfinished.json`).file, file);
      const scenario = JSON.parse(Deno.readTextFileSync(stored(`../v3/${name}.json`).file));
      const { rows } = await run({ ...scenario, ...quiet, checkpoint: checkpointFile({ file }) });
      // A network's later drops sample the mean gains better, and its intervals count their bias.
      const isKept = ([column]) =>
        name === "link" ||
        !/^(useAndForget|hardening|downlink)|(?<!^uplink)(Low|High)$/.test(column);
      assertRowsNear(
        rows,
        expected.map((row) => Object.fromEntries(Object.entries(row).filter(isKept))),
        1e-9,
      );
    }
  }));
