// Calibration's rounds for nonlinear hardware, its reuse, and what becomes of one that is cut short.
import assert from "node:assert/strict";
import { join } from "node:path";
import { simulate, simulateFrame, toDb } from "scmimo";
import { checkpointFile } from "scmimo/io";
import { Workspace } from "../../lib/kernels/workspace.ts";
import { PathLosses } from "../../lib/link/path_loss.ts";
import { assertNear } from "../support/assert.ts";
import { inTempFolder, projectPath } from "../support/data.ts";

const QUIET = { channel: "rayleigh", workers: 1, onWarning() {} };
const SMALL = {
  ...QUIET,
  antennas: 16,
  users: 4,
  taps: 16,
  frameLength: 64,
  precoder: "zf",
  snrDb: 30,
};
const NARROW = { angularSpread: 5, angles: [-40, 0, 10, 35] };

for (
  const [name, changes] of Object.entries({
    "an amplifier": { backOffDb: 0 },
    "an amplifier on a directional channel": { backOffDb: 0, ...NARROW },
    "a DAC on a flat channel, with drawn path losses": {
      dacBits: 2,
      taps: 1,
      pathLossDb: undefined,
    },
  })
) {
  Deno.test(`equal-sinr is equal behind ${name}`, async () => {
    const { userRows } = await simulate({
      ...SMALL,
      pathLossDb: [0, 7, 14, 20],
      ...changes,
      frames: 2500,
    });
    const sinrs = userRows.map(({ sinrDb }) => sinrDb);
    // Each has a standard error of up to 0.05 dB.
    assert.ok(Math.max(...sinrs) - Math.min(...sinrs) < 0.3, sinrs.join());
  });
}

Deno.test("behind an amplifier, each frame's nearest and farthest users are equal", async () => {
  const [seed, frames, rangeDb] = [1, 600, [0, 40]];
  const link = { ...SMALL, taps: 1, snrDb: 0, backOffDb: 0, pathLossRangeDb: rangeDb, seed };
  const losses = new PathLosses(new Workspace(), link.users, { rangeDb });
  const errorPowers = Array(link.users).fill(0);
  for (let frame = 0; frame < frames; frame++) {
    const [{ symbols, estimates }] = await simulateFrame({ ...link, frame });
    const errors = estimates.minus(symbols);
    losses.draw({ seed, frame }).order.forEach((k, rank) => {
      errorPowers[rank] += errors.slice(k).meanPower();
    });
  }
  // Each has a standard error of 0.05 dB. One distortion for all ranks would leave 0.6 dB.
  const spreadDb = toDb(Math.max(...errorPowers) / Math.min(...errorPowers));
  assert.ok(spreadDb < 0.3, `${spreadDb} dB`);
});

Deno.test("behind hardware, a point has the same digits in any sweep", async () => {
  const link = { ...SMALL, dacBits: 3, frames: 2 };
  const { rows } = await simulate({ ...link, snrDb: [-20, 0, 30] });
  for (const row of rows) {
    assert.deepEqual((await simulate({ ...link, snrDb: row.snrDb })).rows, [row]);
  }
});

const DROPS_USERS = {
  ...QUIET,
  antennas: 32,
  users: 4,
  frameLength: 256,
  taps: 16,
  precoder: "zf",
  snrDb: -10,
  pathLossDb: [0, 10, 20, 30],
  backOffDb: 3,
  power: "max-sum-rate",
  frames: 20,
};

Deno.test("a calibration that is cut short says so, and a resumed run keeps none of its frames", () =>
  inTempFolder(async (folder) => {
    const checkpoint = checkpointFile({ file: join(folder, "run.json") });
    const rushed = await simulate({ ...DROPS_USERS, checkpoint, timeBudget: 0 });
    const warning = rushed.diagnostics.find(({ code }) => code === "rough-calibration");
    assert.match(warning.text, /ran out of time/);
    assert.deepEqual(warning.keys, ["timeBudget"]);

    const resumed = await simulate({ ...DROPS_USERS, checkpoint });
    assert.deepEqual(resumed.rows, (await simulate(DROPS_USERS)).rows);
    assert.doesNotMatch(resumed.warnings.join(), /ran out of time/);
    // NumPy gives 12.5 dB, where equal powers give 3.0. These frames leave a standard error of 0.05 dB.
    assertNear(resumed.rows[0].sinrDb, 12.5, 0.2);
  }));

Deno.test("a checkpoint of version 3 that holds the first guess of equal powers is calibrated again", () =>
  inTempFolder(async (folder) => {
    const file = join(folder, "run.json");
    await Deno.copyFile(projectPath("tests/fixtures/formats/v3/link-first-guess.json"), file);
    const resumed = await simulate({ ...DROPS_USERS, checkpoint: checkpointFile({ file }) });
    assert.deepEqual(resumed.rows, (await simulate(DROPS_USERS)).rows);
  }));

/** A precoder whose calls show how much is calibrated. */
function countedZf() {
  const counter = { calls: 0 };
  const precoder = ({ channel, gram }) => {
    counter.calls++;
    return channel.conj().matmul(gram.inverse());
  };
  return { counter, precoder };
}

async function callsOf(counter, work) {
  const before = counter.calls;
  const result = await work();
  return { calls: counter.calls - before, result };
}

Deno.test("simulateFrame calibrates once for a loop, and anew for another scenario", () =>
  inTempFolder(async (folder) => {
    const precoder = join(folder, "counted.ts");
    const counter = globalThis.counter = { calls: 0 };
    const formula = "(counter.calls++, channel.conj().matmul(gram.inverse()))";
    await Deno.writeTextFile(precoder, `export default ({ channel, gram }) => ${formula};`);
    const frameAt = (changes) =>
      callsOf(counter, () => simulateFrame({ ...SMALL, precoder, correlation: 0.5, ...changes }));
    const first = await frameAt({ frame: 1 });
    const again = await frameAt({ frame: 1 });
    assert.deepEqual(again.result, first.result);
    assert.ok(again.calls < first.calls / 3, `${again.calls} of ${first.calls}`);
    assert.equal((await frameAt({ frame: 2 })).calls, again.calls);
    assert.ok((await frameAt({ correlation: 0.6 })).calls > 3 * again.calls);
  }));

Deno.test("simulateFrame follows a value that a function has captured", async () => {
  let exponent = 1;
  const create = () => ({ channel, gram, noiseVariance }) =>
    channel.conj().matmul(gram.plusIdentity(noiseVariance ** exponent).inverse());
  const link = { ...SMALL, snrDb: 10, precoder: create() };
  await simulateFrame(link);
  exponent = -1;
  const [changed] = await simulateFrame(link);
  const [fresh] = await simulateFrame({ ...link, precoder: create() });
  assert.deepEqual(changed.estimates, fresh.estimates);
});

Deno.test("swept values share their statistics, unless they change them", async () => {
  const { counter, precoder } = countedZf();
  const link = { ...SMALL, precoder, correlation: 0.5, frames: 1 };
  const sweepOf = (sweep) =>
    callsOf(counter, () => simulate({ ...link, [Object.keys(sweep)[0]]: undefined, sweep }));
  const shared = await sweepOf({ modulation: ["qpsk", "16qam", "64qam"] });
  const apart = await sweepOf({ correlation: [0.4, 0.5, 0.6] });
  assert.ok(shared.calls < 0.6 * apart.calls, `${shared.calls} of ${apart.calls}`);
  const { rows: [alone] } = await simulate({ ...link, modulation: "64qam" });
  assert.deepEqual(shared.result.rows[2], { ...alone, modulation: "64qam" });
});

Deno.test("on a flat channel, a single carrier's equalizing users get the powers that OFDM's get", async () => {
  const flat = {
    channel: "rayleigh",
    antennas: 6,
    users: 3,
    taps: 1,
    frameLength: 16,
    frames: 4,
    snrDb: 10,
  };
  const link = {
    ...flat,
    precoder: "rzf",
    equalizer: "bin",
    power: "max-sum-rate",
    workers: 1,
    onWarning() {},
  };
  const [single, ofdm] = await Promise.all(
    ["single-carrier", "ofdm"].map((waveform) => simulate({ ...link, waveform })),
  );
  assert.deepEqual(
    single.userRows.map((row) => row.userPower),
    ofdm.userRows.map((row) => row.userPower),
  );
});
