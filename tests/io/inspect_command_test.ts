import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { run } from "../support/command.ts";
import { fixture } from "./support.ts";

Deno.test("with no --axes, inspect lists the variables and guesses a command that runs", async () => {
  const folder = fileURLToPath(fixture("layouts/"));
  const { code, stdout } = await run("inspect quadriga_per_user.mat --select time=0,2", folder);
  assert.equal(code, 0);
  assert.match(stdout, /c\(:\)\.coeff +\[2, 1, 8, 3, 4\] +complex[^]*A guess/);
  const command = /task cli (inspect .*--var 'c\(:\)\.coeff'.*)/.exec(stdout)[1];
  const rows = JSON.parse((await run(`${command} --format json`, folder)).stdout);
  assert.deepEqual(rows.map(({ realizations, antennas, user }) => [realizations, antennas, user]), [
    [2, 8, 0],
    [2, 8, 1],
  ]);
});
