// What Node.js says of a user's module that it cannot load.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { inTempFolder, projectPath } from "../support/data.ts";

const SCRIPT = `import { loadOwn } from "./own_code.mjs";
for (const ending of ["ts", "js", "mjs"]) {
  console.log(await loadOwn("precoder", "./mine." + ending).then(() => "loaded", String));
}`;

Deno.test("Node.js loads a module, or says to name it .mjs", {
  // Where there is no Node.js, Deno answers to its name.
  ignore: String(spawnSync("node", ["-p", "'Deno' in globalThis"]).stdout).trim() !== "false",
}, () =>
  inTempFolder((cwd) => {
    const source = projectPath("lib/runtime/own_module.ts");
    const bundling = ["bundle", "-q", "--config", projectPath("deno.json"), "-o", "own_code.mjs"];
    assert.equal(spawnSync(Deno.execPath(), [...bundling, source], { cwd }).status, 0);
    writeFileSync(join(cwd, "package.json"), '{ "type": "commonjs" }');
    writeFileSync(join(cwd, "script.mjs"), SCRIPT);
    for (const ending of ["ts", "js", "mjs"]) {
      writeFileSync(join(cwd, `mine.${ending}`), "export default ({ channel }) => channel.conj();");
    }
    const { stdout } = spawnSync("node", ["script.mjs"], { cwd, encoding: "utf8" });
    assert.match(stdout, /mine\.ts as an ES module.*\.mjs.*\n.*mine\.js as an ES.*\nloaded\n/);
  }));
