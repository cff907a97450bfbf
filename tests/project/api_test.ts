// All that is in these snapshots is promised to later releases. Add to them, but never take away.
import assert from "node:assert/strict";
import { LINK_EXPERIMENT } from "../../lib/experiments/link_experiment.ts";
import { METERS, metersOf } from "../../lib/meters/meters.ts";
import { flagOf } from "../../lib/display/command_text.ts";
import { COMMANDS } from "../../lib/cli/program.ts";
import {
  ComplexArray,
  createChannelSet,
  inspectChannel,
  scaleFactors,
  simulate,
  theory,
} from "scmimo";
import { simulateNetwork } from "scmimo/network";
import { acceptedKeys } from "../../tools/help_texts.ts";
import { projectPath } from "../support/data.ts";

const ENTRIES = {
  "scmimo": "lib",
  "scmimo/coding": "lib/coding",
  "scmimo/network": "lib/experiments/network",
  "scmimo/io": "lib/io",
  "scmimo/display": "lib/display",
  "scmimo/studies": "lib/studies",
  "scmimo/reference": "lib/reference",
};

for (const [entry, folder] of Object.entries(ENTRIES)) {
  Deno.test(`the exports and options of ${entry}`, async (t) => {
    const source = await Deno.readTextFile(projectPath(`${folder}/mod.ts`)),
      module = await import(entry);
    const names = [...source.matchAll(/export (?:type )?\{([^}]*)\}/g)]
      .flatMap(([, list]) => list.match(/\w+/g)).filter((word) => word !== "type").sort();
    const lines = await Promise.all(
      names.map(async (name) => `${name} ${(await acceptedKeys(module[name])).join(", ")}`.trim()),
    );
    await t.assertSnapshot(lines);
  });
}

Deno.test("the commands and their flags", async (t) => {
  await t.assertSnapshot(
    Object.fromEntries(
      COMMANDS.map(({ usage, fields }) => [usage, Object.keys(fields).map(flagOf)]),
    ),
  );
});

Deno.test("the columns", async (t) => {
  const point = { antennas: 4, users: 2, snrDb: 0 };
  const result = await simulate({
    ...point,
    taps: 2,
    frameLength: 8,
    frames: 2,
    modulation: "qpsk",
    pilots: "ls",
    papr: true,
    onWarning() {},
  });
  const array = ComplexArray.build([1, 1, 1, 1], () => ({ re: 1, im: 0 }));
  const rows = {
    theory: theory(point)[0],
    scaleFactors: scaleFactors(point),
    rows: result.rows[0],
    userRows: result.userRows[0],
    paprRows: result.paprRows[0],
    inspect: inspectChannel(createChannelSet({ array }))[0],
  };
  await t.assertSnapshot(
    Object.fromEntries(Object.entries(rows).map(([name, row]) => [name, Object.keys(row)])),
  );
});

Deno.test("the columns of a network", async (t) => {
  const { rows, userRows } = await simulateNetwork({ cells: 1, antennas: 4, users: 2, drops: 2 });
  await t.assertSnapshot({ rows: Object.keys(rows[0]), userRows: Object.keys(userRows[0]) });
});

/** The columns that the meters' files declare, whichever options bring them. */
function declaredColumns() {
  const folder = projectPath("lib/meters");
  return [...Deno.readDirSync(folder)].filter(({ isFile }) => isFile).flatMap(({ name }) => {
    const source = Deno.readTextFileSync(`${folder}/${name}`);
    return [...source.matchAll(/^export interface \w*Columns\b[^]*?^\}/gm)]
      .flatMap(([body]) => [...body.matchAll(/^ {2}(?:readonly )?(\w+)\??:/gm)])
      .map(([, column]) => column);
  });
}

Deno.test("the columns of every meter", async (t) => {
  const scenario = {
    antennas: 4,
    users: 2,
    snrDb: 0,
    precoder: "rzf",
    taps: 2,
    frameLength: 32,
    frames: 2,
    pilots: "ls",
    mcs: 4,
    modulation: "qpsk",
    expectedErrors: true,
    papr: true,
    backOffDb: 6,
    distribution: true,
  };
  const result = await simulate({ ...scenario, onWarning() {} });
  const columns = { rows: Object.keys(result.rows[0]), userRows: Object.keys(result.userRows[0]) };
  const advice = "switch it on in this test's scenario, and update the snapshot";
  assert.equal(metersOf(result.scenario).length, METERS.length, `A meter is off; ${advice}.`);
  assert.ok(declaredColumns().includes("sinrDb"), "The meters' files have moved.");
  for (const column of declaredColumns()) {
    assert.ok(Object.values(columns).flat().includes(column), `${column} is absent; ${advice}.`);
  }
  const { fields, columnNames } = LINK_EXPERIMENT;
  for (const column of Object.values(columns).flat()) {
    assert.ok(
      // These two came after modules could have parameters of their names, and give way to those.
      column in fields || columnNames.test(column) || ["alpha", "userPower"].includes(column),
      `A parameter could be named ${column}.`,
    );
  }
  await t.assertSnapshot(columns);
});
