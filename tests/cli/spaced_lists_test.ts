// Lists as they arrive from PowerShell, which puts spaces in place of their commas.
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { simulate } from "scmimo";
import { COMMANDS } from "../../lib/cli/program.ts";
import { withCommas } from "../../lib/cli/spaced_lists.ts";
import { parseFlag } from "../../lib/options/fields.ts";
import { assertRefused } from "../support/assert.ts";
import { run } from "../support/command.ts";
import { inTempFolder, parseCsv, projectPath } from "../support/data.ts";

const SMALL = "--channel rayleigh --antennas 8 --users 2 --taps 4 --frame-length 16 --frames 2";
const read = (field, text) => parseFlag("list", field, withCommas(field, text));

Deno.test("every flag that takes a list reads spaces as commas", () => {
  const lists = {
    "numbers": ["0,10", "-10:2:0,5", "1E-07,0.5"],
    "numbers-or-word": ["4,10"],
    "words": ["zf,RZF", "rzf,./mine.ts,.\\other.js,zf", "a.ts,b.ts", "./no such/file.ts,zf"],
    "assignments": [
      "factor=0.1,1,10",
      "pilots=none,lmmse",
      "user=0 : 1 : 3,7",
      "channel=a.npy,b.npy",
    ],
  };
  const fields = COMMANDS.flatMap(({ fields }) => Object.entries(fields))
    .filter(([key, { kind }]) => kind in lists && key !== "set");
  assert.ok(fields.length > 30);
  for (const [key, field] of fields) {
    for (const list of lists[field.kind]) {
      assert.deepEqual(read(field, list.replaceAll(",", " ")), read(field, list), key);
    }
  }
});

Deno.test("a list with a gap, or a sign apart from its number, is still refused", async () => {
  for (const text of ["1,,2", "1, ,2", "- 5", "0:5 10", "1,", " "]) {
    await assertRefused(() => read({ kind: "numbers" }, text), /must be numbers/);
  }
});

Deno.test("a path with spaces stays whole beside the other items, and so does a text", () =>
  inTempFolder(async (folder) => {
    mkdirSync(join(folder, "zf v1.b files"));
    cpSync(projectPath("examples/precoders/rzf.ts"), join(folder, "zf v1.b files/my rzf.ts"));
    writeFileSync(
      join(folder, "my metric.ts"),
      'export const parameters = { text: "" };\n' +
        "export default ({ parameters }) => ({ letters: parameters.text.length });",
    );
    const outputs = await Promise.all([",", " "].map(async (between) => {
      const list = (...items) => `"${items.join(between)}"`;
      const { stdout, stderr } = await run(
        `simulate ${SMALL} --precoder ${list("zf", "zf v1.b files/my rzf.ts", "rzf")} ` +
          `--snr-db ${list(0, 10)} --metric "my metric.ts" --set "text=1 2 3" --format csv ` +
          `--sweep ${list("correlation=0", 0.1)} --columns ${
            list("precoder", "letters", "sinrDb")
          } ` +
          `--plot "${between}.svg" --plot-colors ${list("red", "rgb(0, 0, 9)", "blue")}`,
        folder,
      );
      assert.ok(existsSync(join(folder, `${between}.svg`)), stderr);
      return [stdout, readFileSync(join(folder, `${between}.svg`), "utf8")];
    }));
    assert.deepEqual(outputs[1], outputs[0]);
    const rows = parseCsv(outputs[1][0]);
    assert.deepEqual([...new Set(rows.map((row) => row.precoder))], ["zf", "my rzf", "rzf"]);
    assert.deepEqual([rows.length, rows[0].letters], [12, 5]);
  }));

Deno.test("a swept text may have spaces between its numbers", async () => {
  const link = { antennas: 4, users: 2, taps: 2, frameLength: 8, frames: 2, snrDb: 0 };
  const rowsOf = async (between) => {
    const sweep = { csiError: [`0${between}0.1`], pathLossDb: [`0${between}3`] };
    return (await simulate({ ...link, sweep, onWarning() {} })).rows;
  };
  assert.deepEqual(await rowsOf(" "), await rowsOf(","));
});
