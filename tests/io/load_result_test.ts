// Saved runs: folders, checkpoints, and tables as people save them.
import assert from "node:assert/strict";
import { join } from "node:path";
import { simulate } from "scmimo";
import { plotResult } from "scmimo/display";
import { checkpointFile, loadResult } from "scmimo/io";
import { formatCsv, formatText } from "../../lib/display/format.ts";
import { assertRefused, assertRowsNear } from "../support/assert.ts";
import { run } from "../support/command.ts";
import { inTempFolder, projectPath, readCsv } from "../support/data.ts";

const LINK = {
  antennas: 4,
  users: 2,
  channel: "rayleigh",
  taps: 2,
  frameLength: 16,
  frames: 3,
  snrDb: [0, 30],
  workers: 1,
  onWarning() {},
};
const FLAGS =
  "--antennas 4 --users 2 --channel rayleigh --taps 2 --frame-length 16 --frames 3 --snr-db 0,10";
const ROWS = [{ snrDb: -2.5, ber: 0.015 }, { snrDb: 5, ber: 1e-4 }];

const read = (text, name = "rival.csv") =>
  inTempFolder(async (folder) => {
    await Deno.writeFile(
      join(folder, name),
      typeof text === "string" ? new TextEncoder().encode(text) : text,
    );
    return (await loadResult({ file: join(folder, name) })).rows;
  });

Deno.test("a table is read however it was saved", async () => {
  const texts = {
    "a mark, CRLF and no last line end": "\ufeffsnrDb,ber\r\n-2.5,0.015\r\n5,1e-4",
    "decimal commas": "sep=;\nsnrDb;ber\n-2,5;0,015\n5;1,00E-04\n",
    "quoted decimal commas": 'snrDb,ber\n"-2,5","0,015"\n5,"0,0001"\n',
    "tabs, a minus sign and percentages": "snrDb\tber\n−2.5\t1.5 %\n5\t0.01%\n",
    "a title, notes and empty cells":
      "Rival, version 2,,\nFrames,100,,\n,,,\nsnrDb,ber,,\n(dB),-,,\n-2.5,0.015,,\n,,,\n5,1e-4,,\nTaken from Fig. 3,,,\n",
    "a heading in percent": "snrDb,ber (%)\n-2.5,1.5\n5,0.01\n",
    "pandas": ",snrDb,ber\n0,-2.5,0.015\n1,5,0.0001\n",
    "numpy.savetxt": "# made by a script\n# snrDb ber\n-2.5e+00 1.5e-02\n5.0e+00 1.0e-04\n",
    "joined files": "snrDb, ber\n-2.5, 0.015\nsnrDb, ber\n5, 1e-4\n",
    "Markdown": "| snrDb | ber |\n| --- | --: |\n| -2.5 | 0.015 |\n| 5 | 1e-4 |\n",
    "JSON": JSON.stringify(ROWS),
    "JSON of texts": '[{"snrDb": "-2.5", "ber": "0.015"}, {"snrDb": "5", "ber": "1e-4"}]',
  };
  for (const [kind, text] of Object.entries(texts)) assert.deepEqual(await read(text), ROWS, kind);
  assert.deepEqual(await read('[{"precoder": "no NaN", "ber": NaN}]'), [{
    precoder: "no NaN",
    ber: null,
  }]);
  const utf16 = Uint16Array.from(
    "\ufeffsnrDb\tber\n-2.5\t0.015\n5\t1e-4\n",
    (letter) => letter.charCodeAt(0),
  );
  assert.deepEqual(await read(new Uint8Array(utf16.buffer)), ROWS);
});

Deno.test("a table that could be misread is refused, with its line", async () => {
  const cases = [
    ["snrDb,ber\n-2,5,0,015\n", /line 2, has 4 cells under a header of 2/],
    ["snrDb,ber,ber\n0,1,2\n", /line 1, has the column "ber" twice/],
    ['snrDb,ber\n0,0.1\n1,"0.2\n2,0.3\n', /line 3, has a stray quotation mark/],
    ["snrDb\tframes\n0\t1,000\n", /whose comma may group thousands/],
    ["0,0.1\n5,0.01\n", /no line of column names/],
    ["precoder,snrDb,ber\na,0,0.1\nTotal,0,0.1\n", /line 3, holds "Total"/],
    ["", /no line of column names/],
    ['{"snrDb": [0, 5]}', /is not a table/],
    ['[{"snrDb": 0', /not valid JSON/],
    ["[]", /has no rows/],
  ];
  for (const [text, pattern] of cases) await assertRefused(() => read(text), pattern);
  await assertRefused(() => read("PK", "rival.xlsx"), /a table as CSV or JSON/);
  await assertRefused(
    () => loadResult({ file: projectPath("data/results") }),
    /does not hold the results of one run/,
  );
});

Deno.test("our own tables come back whole, and a printed one keeps its upper bounds", async () => {
  const sweep = { pathLossDb: [[0, 10], [-3, 60]] };
  const { rows, userRows } = await simulate({
    ...LINK,
    modulation: "qpsk",
    power: "max-sum-rate",
    sweep,
  });
  for (const table of [rows, userRows]) assert.deepEqual(await read(formatCsv(table)), table);
  const printed = await read(formatText(rows, ["precoder", "snrDb", "ber"]));
  assert.ok(rows.some(({ berIsUpperBound }) => berIsUpperBound));
  assert.deepEqual(
    printed.map((row) => row.berIsUpperBound ?? false),
    rows.map((row) => row.berIsUpperBound),
  );
});

Deno.test("a checkpoint and a whole result as JSON draw as the run did, and a shard says that it is one", () =>
  inTempFolder(async (folder) => {
    const [file, json, shard] = ["run.json", "whole.json", "shard.json"].map((name) =>
      join(folder, name)
    );
    const result = await simulate({ ...LINK, checkpoint: checkpointFile({ file }) });
    await Deno.writeTextFile(json, JSON.stringify(result));
    for (const saved of [file, json]) {
      assert.equal(
        plotResult({ result: await loadResult({ file: saved }) }).svg,
        plotResult({ result }).svg,
      );
    }
    await simulate({
      ...LINK,
      checkpoint: checkpointFile({ file: shard }),
      shard: { index: 0, count: 2 },
    });
    assert.match((await loadResult({ file: shard })).warnings[0], /Shard 1\/2 is missing/);
  }));

Deno.test("the checkpoints and tables of earlier releases are drawn", async () => {
  for (
    const name of [
      "v1/rows.csv",
      "v1/unfinished.json",
      "v2/rows.csv",
      "v2/shard-0.json",
      "v3/link-unfinished.json",
      "v3/link-rows.csv",
      "v3/network-shard-0.json",
      "v3/network-rows.csv",
    ]
  ) {
    const result = await loadResult({ file: projectPath(`tests/fixtures/formats/${name}`) });
    assert.match(plotResult({ result }).svg, /aria-label="dot"/, name);
  }
  const file = "tests/fixtures/formats/v2/rows.csv";
  assertRowsNear((await loadResult({ file: projectPath(file) })).rows, readCsv(file), 0);
});

Deno.test("plot draws a folder as its run did, and joins other runs under the user's labels", () =>
  inTempFolder(async (cwd) => {
    const text = (name) => Deno.readTextFile(join(cwd, name));
    await Deno.writeTextFile(join(cwd, "rival.csv"), "SNR (dB);Gain (dB)\n0;3,5\n10;2,5\n");
    await run(`simulate ${FLAGS} --out a --plot first.svg --plot-width 10cm`, cwd);
    const [again, joined, wrong] = await Promise.all([
      run("plot a --plot again.svg --plot-width 10cm", cwd),
      run(
        "plot a rival.csv --plot joined.svg --plot-label rival=Theirs --plot-label rzf=ρ=σ --plot-y-range -1,9 --plot-colors rgb(1,2,3),red",
        cwd,
      ),
      run("plot a --plot wrong.svg --plot-x-range 5", cwd),
    ]);
    assert.deepEqual([again.code, joined.code, wrong.code], [0, 0, 2], joined.stderr);
    assert.equal(await text("again.svg"), await text("first.svg"));
    assert.match(await text("joined.svg"), /rgb\(1, 2, 3\).*>ZF<.*>ρ=σ<.*>Theirs</s);
    assert.match(wrong.stderr, /^error: --plot-x-range must be two numbers/);
  }));

Deno.test("a wrong name in --columns is an error at the first rows, and costs no finished result", async () => {
  const [early, late] = await Promise.all([
    run(`simulate ${FLAGS} --frames 100000000 --columns snrDb,gaindb`),
    run("theory --snr-db 0 --columns snrDb,gaindb"),
  ]);
  for (const { code, stderr } of [early, late]) {
    assert.equal(code, 2);
    assert.match(stderr, /^error: --columns names "gaindb", .* did you mean "gainDb"\?/m);
  }
  assert.equal(early.stdout, "");
  assert.match(late.stdout, /gainDb/);
});
