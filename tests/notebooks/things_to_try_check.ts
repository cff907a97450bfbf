// Runs each of the notebooks' "Things to try": `deno task check-tries [-- NUMBER]`.
import assert from "node:assert/strict";
import { cpSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { finish } from "../support/command.ts";
import { inTempFolder, projectPath } from "../support/data.ts";
import { notebooks } from "./stored.ts";

function runTries(name) {
  return inTempFolder((folder) => {
    for (const part of ["data/channels", "examples"]) {
      cpSync(projectPath(part), join(folder, part), { recursive: true });
    }
    const cwd = join(folder, "notebooks");
    mkdirSync(cwd);
    const script = projectPath("tests/notebooks/run_tries.ts");
    const args = ["run", "--allow-all", "--config", projectPath("deno.json"), script, name];
    return finish(
      new Deno.Command(Deno.execPath(), { args, cwd, stdout: "piped", stderr: "piped" }).spawn(),
    );
  });
}

// One notebook runs on each core, and the slow ones, which are the later, start first.
const waiting = notebooks.filter(({ name }) => name.startsWith(Deno.args[0] ?? "")).map((
  { name },
) => ({ name, ...Promise.withResolvers() })).reverse();
for (const { name, promise } of waiting) {
  Deno.test(name, { sanitizeOps: false, sanitizeResources: false }, async () => {
    const { code, stderr } = await promise;

    assert.equal(code, 0, stderr);
  });
}
for (let core = 0; core < navigator.hardwareConcurrency; core++) {
  (async () => {
    for (let next; (next = waiting.shift());) {
      await runTries(next.name).then(next.resolve, next.reject);
    }
  })();
}
