// Runs a release's cases.json with that release's own code, and stores what it printed and wrote:
//   deno run -A --no-check --config CHECKOUT/deno.json tests/project/released/record.ts CHECKOUT COMMIT
import assert from "node:assert/strict";
import { cpSync, existsSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { fileOf, inCopyOf, readJson, RELEASED, runLine } from "./steps.ts";

const [checkout, commit] = Deno.args;
const { runProgram } = await import(pathToFileURL(resolve(checkout, "lib/cli/program.ts")).href);
const [inputs, written] = ["inputs", "written"].map((name) => join(RELEASED, commit, name));
assert.ok(!existsSync(written), `${written} exists, and a release's files are never rewritten.`);

async function rowsOf(line) {
  const { status, notes, rows } = await runLine(runProgram, line);
  assert.equal(status, 0, `${line}: ${notes}`);
  return rows;
}

/** Runs a command on a clock that ticks at each reading, with Ctrl-C at one of those readings. */
async function interruptAt(reading, line) {
  const [{ addSignalListener, removeSignalListener }, { now }] = [Deno, performance];
  let onSignal;
  let readings = 0;
  Deno.addSignalListener = (_name, listener) => onSignal = listener;
  Deno.removeSignalListener = () => {};
  performance.now = () => {
    if (++readings === reading) onSignal?.();
    return 60 * readings;
  };
  try {
    return await runLine(runProgram, line);
  } finally {
    Object.assign(Deno, { addSignalListener, removeSignalListener });
    performance.now = now;
  }
}

const drawsOf = (row) => row.frames ?? row.drops;

/** Leaves the command's checkpoint with at least two draws of a point, but not all of them. */
async function leaveUnfinished(line, finished) {
  let [early, late] = [4, Infinity];
  while (late - early > 1 && early < 1e6) {
    const reading = Math.min(2 * early, Math.round((early + late) / 2));
    rmSync(fileOf(line, "--checkpoint"), { force: true });
    const { status, rows } = await interruptAt(reading, line);
    const isPartial = (row) => drawsOf(row) > 1 && drawsOf(row) < drawsOf(finished[0]);
    if (status === 130 && rows.some(isPartial)) return;
    if (rows.some((row) => drawsOf(row) > 1)) late = reading;
    else early = reading;
  }
  throw new Error(`${line} could not be interrupted; give it more frames.`);
}

await inCopyOf([inputs], async () => {
  const printed = {};
  for (const { name, run, unfinished } of readJson(RELEASED, commit, "cases.json")) {
    printed[name] = await rowsOf(run);
    if (unfinished) await leaveUnfinished(run, printed[name]);
  }
  const rows = JSON.stringify(printed).replaceAll(/(\{"|\],)/g, (part) => {
    return part === "]," ? "],\n" : '\n{"';
  });
  Deno.writeTextFileSync("printed.json", `${rows.trim()}\n`);
  for (const { name } of Deno.readDirSync(".")) {
    if (!existsSync(join(inputs, name))) cpSync(name, join(written, name));
  }
});
