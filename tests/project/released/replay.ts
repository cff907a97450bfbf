// Runs every release's commands and programs again, beside the files that the release wrote.
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { loadArray } from "scmimo/io";
import { runProgram } from "../../../lib/cli/program.ts";
import { assertArraysNear, assertNear } from "../../support/assert.ts";
import { projectPath } from "../../support/data.ts";
import { fileOf, inCopyOf, readJson, RELEASED, runLine } from "./steps.ts";

const ROUNDING = 1e-8;
/** These programs did not pass `deno check` in any release. */
const UNTYPED = ["arrays.ts", "short_frame.ts"];

/** The entry of a case's list of changes that names a column. */
function changeOf(changes, column) {
  return changes.find(({ columns }) => columns?.includes(column));
}

/** Every released column must be there, and have its value unless a change names it. */
async function assertPrints(line, printed, changes) {
  const expected = printed.filter((_, at) => !changes.some(({ rows }) => rows?.includes(at)));
  const { status, notes, rows } = await runLine(runProgram, line);
  assert.equal(status, 0, notes);
  assert.equal(rows.length, expected.length, "number of rows");
  expected.forEach((row, at) => {
    for (const [column, value] of Object.entries(row)) {
      const [found, place] = [rows[at][column], `row ${at}, ${column}`];
      const change = changeOf(changes, column);
      assert.ok(column in rows[at], `${place} is gone`);
      if (change && change.within === undefined) assert.equal(typeof found, typeof value, place);
      else if (typeof value !== "number") assert.deepEqual(found, value, place);
      else assertNear(found, value, change?.within ?? ROUNDING * (1e-3 + Math.abs(value)), place);
    }
  });
  return notes;
}

for (const { name: commit, isDirectory } of Deno.readDirSync(RELEASED)) {
  if (!isDirectory) continue;
  const [inputs, written] = ["inputs", "written"].map((name) => join(RELEASED, commit, name));
  const printed = readJson(written, "printed.json");
  const allChanges = readJson(RELEASED, commit, "changes.json");
  Deno.test(`${commit}: its programs pass deno check`, () =>
    inCopyOf([inputs], async () => {
      const programs = [...Deno.readDirSync(".")].map(({ name }) => name).filter((name) =>
        name.endsWith(".ts") && !UNTYPED.includes(name)
      );
      if (programs.length === 0) return;
      const args = ["check", "--quiet", "--config", projectPath("deno.json"), ...programs];
      const { success, stderr } = await new Deno.Command(Deno.execPath(), { args }).output();
      assert.ok(success, new TextDecoder().decode(stderr));
    }));
  for (const { name, run, says } of readJson(RELEASED, commit, "cases.json")) {
    const changes = allChanges.filter(({ cases }) => cases.includes(name));
    Deno.test(`${commit}: ${name}`, () =>
      inCopyOf([inputs, written], async () => {
        const out = fileOf(run, "--out");
        if (out) rmSync(out);
        const notes = await assertPrints(run, printed[name], changes);
        if (says) assert.match(notes, new RegExp(says));
        if (!out?.endsWith(".npy")) return;
        const found = await loadArray({ file: out });
        assertArraysNear(found, await loadArray({ file: join(written, out) }), ROUNDING);
      }));
  }
}
