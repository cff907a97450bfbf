// No command writes over a user's file, and each names the cause of what it refuses.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ComplexArray } from "scmimo";
import { saveArray } from "scmimo/io";
import { run } from "../support/command.ts";
import { inTempFolder } from "../support/data.ts";

const LINK =
  "simulate --channel rayleigh --antennas 4 --users 2 --taps 2 --frame-length 8 --frames 2";

Deno.test("an output folder that holds a user's file is refused before any work", () =>
  inTempFolder(async (folder) => {
    const own = {
      "users.csv": "x,y\n60,110\n",
      "scenario.toml": "antennas = 4\n",
      "index.html": "<p>Mine",
    };
    for (const [name, text] of Object.entries(own)) writeFileSync(join(folder, name), text);
    for (
      const [line, message] of [
        ["network --cells 4 --positions users.csv --out .", /users\.csv, which is an input/],
        [`${LINK} --out .`, /users\.csv, which no earlier run wrote/],
        ["simulate scenario.toml --target-ber 0.1 --out .", /scenario\.toml, which is an input/],
        [`${LINK} --checkpoint new/run.json --out new`, /run\.json, which is an input/],
        ["reproduce --out .", /index\.html, which no earlier run wrote/],
        ["explore --out .", /index\.html, which is no part of the explorer/],
      ]
    ) {
      const { code, stdout, stderr } = await run(line, folder);
      assert.deepEqual([code, stdout], [2, ""], line);
      assert.match(stderr, message);
    }
    const found = readdirSync(folder).map((
      name,
    ) => [name, readFileSync(join(folder, name), "utf8")]);
    assert.deepEqual(Object.fromEntries(found), own);
  }));

Deno.test("a figure that fails leaves the new tables, and no old figure", () =>
  inTempFolder(async (folder) => {
    assert.equal((await run(`${LINK} --out out`, folder)).code, 0);
    assert.equal((await run(`${LINK} --seed 2 --plot-y nothing --out out`, folder)).code, 2);
    assert.deepEqual(readdirSync(join(folder, "out")).sort(), [
      "rows.csv",
      "run.json",
      "scenario.toml",
      "users.csv",
    ]);
    assert.equal(JSON.parse(readFileSync(join(folder, "out", "run.json"))).seed, 2);
    const { stderr } = await run("merge out/run.json", folder);
    assert.match(stderr, /not a checkpoint, but the record of a finished run/);
    assert.ok(!/remove/.test(stderr) && existsSync(join(folder, "out", "run.json")));
  }));

Deno.test("advice names flags, and guesses nothing that means something else", () =>
  inTempFolder(async (folder) => {
    const array = ComplexArray.build(
      [1, 100, 8, 36],
      (...place) => ({ re: place[1], im: place[3] }),
    );
    await saveArray({ file: join(folder, "H.npy"), array });
    const twins = ComplexArray.build([4, 2], (antenna) => ({ re: 1 + antenna, im: 0 }));
    await saveArray({ file: join(folder, "twins.npy"), array: twins });
    for (
      const [line, message] of [
        ["simulate --adc-bits 1", /'--adc-bits'; the receivers' ADCs are not modelled/],
        [`${LINK} --snr-db 0 --eb-n0-db 0`, /--snr-db and --eb-n0-db each set the noise/],
        [
          "simulate --channel twins.npy --axes antenna,user --frame-length 8 --snr-db 0",
          /no inverse there; use --precoder rzf/,
        ],
        ["inspect H.npy", /--axes realization,realization,user,antenna/],
      ]
    ) {
      const { stdout, stderr } = await run(line, folder);
      assert.match(stdout + stderr, message);
    }
  }));
