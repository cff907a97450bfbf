// What works where Polars' native part does not load. Here Deno forbids it to load.
import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { polarsAdvice } from "../../lib/display/tables/polars.ts";
import { finish } from "../support/command.ts";
import { inTempFolder, projectPath } from "../support/data.ts";

const SCRIPT = `import assert from "node:assert/strict";
import { theory } from "scmimo";
import { pl, plotResult, saveFigure, saveTable, table, toFrame } from "scmimo/display";
import { reproduce, runStudy } from "scmimo/studies";

const data = theory({ snrDb: [0, 10] });
await saveFigure({ figure: plotResult({ result: data }), file: "gain.png" });
await saveTable({ data, file: "gain.tex" });
assert.match(table(data).text, /16\\.84/);
await reproduce({ study: "eigenvalues", quick: true });
const [exhibit] = (await runStudy({ study: "eigenvalues", quick: true })).exhibits;
assert.match(exhibit.figure.svg, /^<svg/);

const advice = /^InputError: Polars cannot be loaded; give Deno the permissions/;
for (const use of [() => pl.col("a"), () => toFrame(data), () => exhibit.data]) {
  assert.throws(use, advice);
}
await assert.rejects(saveTable({ data, file: "gain.parquet" }), advice);
console.log(pl);`;

Deno.test("figures, tables and the report need no Polars, and a use of it says what to do", () =>
  inTempFolder(async (cwd) => {
    writeFileSync(join(cwd, "user.ts"), SCRIPT);
    const args = ["run", "-A", "--deny-ffi", "--config", projectPath("deno.json"), "user.ts"];
    const options = { args, cwd, stdout: "piped", stderr: "piped" };
    const { code, stderr } = await finish(new Deno.Command(Deno.execPath(), options).spawn());
    assert.equal(code, 0, stderr);
    for (const file of ["gain.png", "gain.tex", "out/index.html"]) {
      assert.ok(existsSync(join(cwd, file)), file);
    }
  }));

Deno.test("the advice fits the system", () => {
  const cause = new Error("The specified module could not be found.");
  assert.match(polarsAdvice("win32", "x64", cause), /Visual C\+\+ Redistributable/);
  assert.match(polarsAdvice("win32", "arm64", cause), /no build for Windows on ARM/);
  assert.match(polarsAdvice("linux", "x64", cause), /optional npm package/);
});
