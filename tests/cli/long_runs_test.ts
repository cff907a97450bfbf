import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { simulate } from "scmimo";
import { checkpointFile } from "scmimo/io";
import { finish, run, start } from "../support/command.ts";
import { inTempFolder, parseCsv, projectPath } from "../support/data.ts";

const SMALL =
  "--channel rayleigh --antennas 8 --users 2 --taps 4 --frame-length 32 --snr-db 0 --workers 1 --format csv";
const calibrated = {
  channel: "rayleigh",
  antennas: 8,
  users: 2,
  taps: 4,
  frameLength: 32,
  correlation: 0.7,
  snrDb: 0,
  onWarning() {},
};

async function waitFor(file) {
  while (!existsSync(file)) await new Promise((resolve) => setTimeout(resolve, 20));
}

Deno.test("a second run on one checkpoint is refused, and a killed run's lock blocks nothing", () =>
  inTempFolder(async (folder) => {
    const line = `simulate ${SMALL} --checkpoint run.json`,
      first = start(`${line} --time-budget 100`, folder);
    await waitFor(join(folder, "run.json"));
    const second = await run(`${line} --time-budget 0`, folder);
    first.kill("SIGKILL");
    await finish(first);
    assert.equal(second.code, 2);
    assert.match(second.stderr, /^error: Another run is using the checkpoint run\.json/);
    assert.equal((await run(`${line} --time-budget 0`, folder)).code, 0);
    assert.deepEqual(
      [...Deno.readDirSync(folder)].map(({ name }) => name).filter((name) =>
        !name.endsWith(".tmp")
      ),
      ["run.json"],
    );
  }));

Deno.test("Ctrl-C ends a run in the middle of a frame that would never end", {
  // On Windows, one process cannot send Ctrl-C to another.
  ignore: Deno.build.os === "windows",
}, () =>
  inTempFolder(async (folder) => {
    await Deno.writeTextFile(
      join(folder, "stuck.ts"),
      'export default ({ channel }) => { if (channel.shape[0] === 1) return channel; Deno.writeTextFileSync("began", ""); for (;;); };',
    );
    const child = start(`simulate ${SMALL} --precoder ./stuck.ts`, folder);
    await waitFor(join(folder, "began"));
    child.kill("SIGINT");
    assert.equal((await finish(child)).code, 130);
  }));

Deno.test("a precoder that fails leaves the others their rows, and the status tells", async () => {
  const file = projectPath("tests/fixtures/channels/layouts/singular_once.npy");
  const { code, stdout, stderr } = await run(
    `simulate --channel "${file}" --axes realization,antenna,user,tap --frame-length 64 --snr-db 10 --frames 1000 --format csv`,
  );
  const [row, ...others] = parseCsv(stdout);
  assert.deepEqual([code, row.precoder, others], [2, "rzf", []]);
  assert.ok(Math.abs(row.sinrDb - 13.69) < 0.1, `${row.sinrDb} dB`);
  assert.match(stderr, /^error: The channel is singular in bin \d+ of realization 7.*ZF/m);
});

Deno.test("in the library, that failure is thrown with the rows, unless it is listened for", async () => {
  const broken = () => {
    throw new Error("no luck");
  };
  const scenario = { ...calibrated, precoder: [broken, "rzf"], frames: 3 }, heard = [];
  const error = await simulate(scenario).catch((error) => error);
  const result = await simulate({ ...scenario, onFailure: (message) => heard.push(message) });
  assert.deepEqual([error.result, [error.message], result.rows.length], [result, heard, 1]);
  assert.match(
    error.message,
    /precoder broken failed in calibration frame 0, at long_runs_test\.ts:\d+: no luck/,
  );
});

Deno.test("calibration shows progress, obeys the time budget, and is kept in a checkpoint", () =>
  inTempFolder(async (folder) => {
    const notesOf = async (options) => {
      const notes = [],
        result = await simulate({
          ...calibrated,
          ...options,
          onProgress: ({ note }) => note && notes.push(note),
        });
      return { notes, ...result };
    };
    const checkpoint = checkpointFile({ file: join(folder, "run.json") });
    const first = await notesOf({ checkpoint, frames: 3 }),
      second = await notesOf({ checkpoint, frames: 6 });
    assert.match(first.notes.at(-1), /^calibrating, \d+ draws$/);
    assert.deepEqual([second.notes, second.rows], [[], (await notesOf({ frames: 6 })).rows]);

    const rushed = await notesOf({ timeBudget: 0, workers: 1 });
    assert.match(rushed.warnings.join(), /ran out of time/);
    assert.ok(rushed.rows.every((row) => row.frames >= 2 && row.gainHighDb - row.gainLowDb > 0.5));
  }));
