// A file that another program holds open, with the errors that Windows then gives.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import fs from "node:fs/promises";
import { simulate } from "scmimo";
import { checkpointFile } from "scmimo/io";
import { writeFileAtomically } from "../../lib/io/files.ts";
import { testInFolder } from "./support.ts";

/** Runs `work` while `fs[name]` fails with `code` on each call for which `isHeld` is true. */
async function whileHeld(name, code, isHeld, work) {
  const original = fs[name];
  fs[name] = (...given) =>
    isHeld() ? Promise.reject(Object.assign(new Error(code), { code })) : original(...given);
  try {
    return await work();
  } finally {
    fs[name] = original;
  }
}

for (const [name, code] of [["rename", "EPERM"], ["rename", "EBUSY"], ["open", "EBUSY"]]) {
  testInFolder(`a run outlasts ${code} from ${name} on its checkpoint`, async (place, folder) => {
    const link = { antennas: 4, users: 2, taps: 2, frameLength: 8, snrDb: 0, onWarning() {} };
    const checkpoint = checkpointFile({ file: place("run.json") });
    await simulate({ ...link, frames: 2, checkpoint });
    let calls = 0;
    const resume = () => simulate({ ...link, frames: 4, checkpoint });
    const { rows } = await whileHeld(name, code, () => ++calls % 3 > 0, resume);
    assert.ok(calls >= 3);
    assert.deepEqual(rows, (await simulate({ ...link, frames: 4 })).rows);
    assert.deepEqual(readdirSync(folder), ["run.json"]);
  });
}

testInFolder(
  "a file that stays held is left whole, and the cause is named",
  async (place, folder) => {
    const file = place("rows.csv", "old");
    const { now } = Date;
    let ticks = 0;
    Date.now = () => now() + 4000 * ticks++;
    try {
      const write = () => writeFileAtomically(file, "new");
      await assert.rejects(whileHeld("rename", "EPERM", () => true, write), /holds it open/);
    } finally {
      Date.now = now;
    }
    assert.deepEqual([readFileSync(file, "utf8"), readdirSync(folder)], ["old", ["rows.csv"]]);
  },
);
