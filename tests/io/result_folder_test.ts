// A folder of results replaces only what an earlier run wrote there.
import assert from "node:assert/strict";
import { existsSync, linkSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ResultFolder } from "../../lib/io/result_folder.ts";
import { findCommit } from "../../lib/io/version.ts";
import { assertRefused } from "../support/assert.ts";
import { inTempFolder, projectPath } from "../support/data.ts";

const open = (path, inputs) =>
  new ResultFolder({ path, inputs, unlistedFiles: ({ tables }) => tables });

Deno.test("a run replaces an earlier run's files, and removes those that it has no match for", () =>
  inTempFolder(async (path) => {
    writeFileSync(join(path, "papr.csv"), "mine");
    await open(path).write([["rows.csv", "old"], ["figure.png", "old"], ["report.csv", "old"]], {});
    await open(path).write([["rows.csv", "new"]], {}, ["figure.png", "papr.csv"]);
    const read = (name) => existsSync(join(path, name)) && readFileSync(join(path, name), "utf8");
    assert.deepEqual(["rows.csv", "figure.png", "papr.csv", "report.csv"].map(read), [
      "new",
      false,
      "mine",
      "old",
    ]);
    const { files, commit } = JSON.parse(read("run.json"));
    assert.deepEqual(Object.keys(files).sort(), ["report.csv", "rows.csv"]);
    assert.equal(commit, findCommit());
    assert.equal(commit !== undefined, existsSync(projectPath(".git")));
  }));

Deno.test("a user's file, an edited result and an input are never replaced", () =>
  inTempFolder(async (path) => {
    const file = (name) => join(path, name);
    await open(path).write([["rows.csv", "old"], ["users.csv", "old"]], {});
    writeFileSync(file("scenario.toml"), "mine");
    writeFileSync(file("rows.csv"), "edited");
    linkSync(file("users.csv"), file("positions.csv"));
    for (
      const [name, cause] of [["scenario.toml", /no earlier run wrote/], [
        "rows.csv",
        /has changed since/,
      ], ["users.csv", /is an input/]]
    ) {
      const before = readFileSync(file(name), "utf8");
      await assertRefused(
        () => open(path, [file("positions.csv")]).write([[name, "new"]], {}),
        new RegExp(`${name}, .*${cause.source}`),
      );
      assert.equal(readFileSync(file(name), "utf8"), before);
    }
    writeFileSync(file("run.json"), '{ "antennas": 8 }');
    await assertRefused(() => open(path).check([]), /run\.json, which no earlier run wrote/);
  }));

Deno.test("the folder of an earlier release, which has no digests, can be written again", () =>
  inTempFolder(async (path) => {
    const record = {
      format: "scmimo results",
      formatVersion: 1,
      version: "0.1.0",
      tables: ["rows.csv"],
    };
    writeFileSync(join(path, "run.json"), JSON.stringify(record));
    for (const name of ["rows.csv", "users.csv"]) writeFileSync(join(path, name), "old");
    await open(path).check(["rows.csv"]);
    await assertRefused(() => open(path).check(["users.csv"]), /no earlier run wrote/);
    const later = new Date(Date.now() + 60_000);
    utimesSync(join(path, "rows.csv"), later, later);
    await assertRefused(() => open(path).check(["rows.csv"]), /has changed since/);
  }));
