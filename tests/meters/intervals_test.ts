// Quick checks of each kind of interval. tests/validation/coverage.ts has many more kinds and seeds.
import assert from "node:assert/strict";
import {
  ComplexArray,
  createChannelSet,
  drawChannel,
  errorRates,
  simulate,
  theory,
  toDb,
} from "scmimo";
import { assertNear } from "../support/assert.ts";

const base = {
  channel: "rayleigh",
  antennas: 8,
  users: 2,
  taps: 2,
  frameLength: 8,
  pathLossDb: 0,
  precoder: "zf",
  snrDb: 0,
  workers: 1,
  onWarning() {},
};

/** Asserts that about 95 % of the seeds hold the truth, to three standard errors. */
async function assertCoverage(seeds, holds) {
  let covered = 0;
  for (let seed = 0; seed < seeds; seed++) covered += await holds(seed);
  assertNear(covered / seeds, 0.95, 3 * Math.sqrt(0.95 * 0.05 / seeds));
}
const holdsGain = ({ gainLowDb, gainHighDb }, truth) => gainLowDb <= truth && truth <= gainHighDb;

function rayleighSet(realizations, seed) {
  const { data } = drawChannel({
    channel: "rayleigh",
    antennas: 8 * realizations,
    users: 2,
    taps: 1,
    seed,
  });
  return createChannelSet({ array: new ComplexArray([realizations, 8, 2, 1], data) });
}

Deno.test("a set's interval speaks for channels like it", () =>
  assertCoverage(200, async (seed) => {
    const { rows: [row] } = await simulate({
      ...base,
      channel: rayleighSet(20, seed),
      taps: undefined,
      frameLength: 512,
      frames: 20,
      seed,
    });
    return holdsGain(row, toDb(6));
  }));

Deno.test("one realization is said to speak for itself alone", async () => {
  const { warnings } = await simulate({
    ...base,
    channel: rayleighSet(1, 1),
    taps: undefined,
    frames: 3,
  });
  assert.match(warnings.join(), /one realization.*that channel alone/);
});

Deno.test("a model's interval counts its calibration", () =>
  assertCoverage(60, async (seed) => {
    const link = {
      antennas: 24,
      users: 2,
      taps: 16,
      frameLength: 4096,
      scaling: "calibrated",
      frames: 40,
    };
    return holdsGain((await simulate({ ...base, ...link, seed })).rows[0], toDb(22));
  }));

Deno.test("calibration goes on until a narrow target can be met", async () => {
  const link = {
    antennas: 16,
    users: 4,
    taps: 16,
    frameLength: 4096,
    scaling: "calibrated",
    frames: 1e5,
  };
  const { rows: [row], warnings } = await simulate({ ...base, ...link, targetIntervalDb: 0.01 });
  assert.deepEqual([row.stoppedBy, warnings], ["interval", []]);
  // The width is four standard errors.
  assertNear(row.gainDb, toDb(12), 0.01);
});

Deno.test("heavy tails are covered or warned of, and light ones are left in peace", async () => {
  const link = {
    ...base,
    antennas: 4,
    users: 4,
    taps: 1,
    frameLength: 64,
    precoder: "rzf",
    snrDb: 40,
    pathLossDb: undefined,
  };
  const truth = toDb(theory({ antennas: 4, users: 4, snrDb: 40 })[0].gammaExact) - 40;

  for (let seed = 0; seed < 20; seed++) {
    const { rows: [row], warnings } = await simulate({ ...link, seed });
    assert.ok(
      holdsGain(row, truth) || /interval may be too narrow/.test(warnings.join()),
      `seed ${seed}`,
    );
    assert.deepEqual(
      (await simulate({ ...link, antennas: 16, snrDb: [-10, 10, 40], seed })).warnings,
      [],
    );
  }
});

Deno.test("under ZF, expected errors are the closed form for every constellation, from two frames", async () => {
  for (
    const [modulation, snrDb] of [
      ["bpsk", 5],
      ["qpsk", 8],
      ["8psk", 13],
      ["8psk", -8],
      ["16qam", 15],
      ["64qam", -3],
      ["256qam", 27],
    ]
  ) {
    const { rows: [row], warnings } = await simulate({
      ...base,
      frameLength: 8192,
      modulation,
      snrDb,
      expectedErrors: true,
      frames: 2,
    });
    // Only the mix of inner and outer symbols is left to chance: under 0.3 % of the rate.
    assertNear(
      row.expectedBer / errorRates({ modulation, sinrDb: snrDb + toDb(6) }).ber,
      1,
      0.012,
      modulation,
    );
    assert.deepEqual(warnings, []);
  }
});

Deno.test("expected errors agree with counted ones, whatever the precoder and receiver", async () => {
  for (
    const change of [
      { precoder: "rzf", modulation: "16qam", snrDb: 3 },
      { precoder: "tr", modulation: "8psk", csiError: 0.1 },
      { precoder: "tr", modulation: "64qam", snrDb: 30 },
      { modulation: "qpsk", snrDb: -3, normalization: "bin", equalizer: "bin", waveform: "ofdm" },
      { modulation: "16qam", normalization: "bin", equalizer: "bin" },
      { modulation: "bpsk", snrDb: -5, dacBits: 2, correlation: 0.5 },
      { modulation: "qpsk", snrDb: -12, power: "max-sum-rate", pathLossDb: undefined },
    ]
  ) {
    const { rows: [row] } = await simulate({
      ...base,
      ...change,
      taps: 8,
      frameLength: 256,
      expectedErrors: true,
      frames: 60,
    });
    // Both see the same frames, so they differ by the count's noise alone: four of its errors.
    assertNear(
      row.expectedBer * row.bits,
      row.bitErrors,
      4 * Math.sqrt(1.5 * row.bitErrors),
      JSON.stringify(change),
    );
  }
});

Deno.test("a rate of 1e-10 comes from tens of frames, and an unseen tail gets a warning", async () => {
  const link = {
    ...base,
    antennas: 32,
    users: 8,
    taps: 32,
    frameLength: 256,
    snrDb: 2.3,
    expectedErrors: true,
    frames: 20,
  };
  const { rows: [row], warnings } = await simulate({ ...link, precoder: "rzf" });
  assert.ok(
    row.expectedBer > 3e-11 && row.expectedBer < 3e-10 &&
      row.expectedBerHigh < 1.2 * row.expectedBerLow,
  );
  assert.deepEqual(warnings, []);
  assert.match(
    (await simulate({ ...link, csiError: 0.05, snrDb: 20 })).warnings.join(),
    /tail.*has not been seen/,
  );
});

Deno.test("expected errors too small to square still get their warning", async () => {
  const link = {
    normalization: "bin",
    equalizer: "bin",
    waveform: "ofdm",
    taps: 8,
    frameLength: 64,
    expectedErrors: true,
  };
  const { warnings } = await simulate({ ...base, ...link, snrDb: [30, 35, 60] });
  assert.match(warnings.join(), /zf at 30, 35, 60 dB.*has not been seen/);
});

Deno.test("a set with too few fades for its interval says how many realizations it needs", async () => {
  const { data } = drawChannel({
    channel: "rayleigh",
    antennas: 5 * 16,
    users: 1,
    taps: 1,
    seed: 2,
  });
  const channel = createChannelSet({ array: new ComplexArray([5, 16, 1, 1], data) });
  const { warnings } = await simulate({ channel, precoder: "zf", snrDb: 20, onWarning() {} });
  assert.match(warnings.join(), /too narrow.*about 50 realizations/);
});

Deno.test("a set's interval is never narrower than the noise alone makes it", async () => {
  const [users, frameLength, frames] = [4, 64, 100];
  const { data } = drawChannel({ channel: "rayleigh", antennas: 20 * 16, users, taps: 4 });
  const channel = createChannelSet({ array: new ComplexArray([20, 16, users, 4], data) });
  const link = { channel, frameLength, frames, snrDb: -10, workers: 1 };
  // The mean of n exponential values has a relative standard error of 1/√n.
  const ofNoiseDb = 2 * 1.96 * toDb(Math.E) / Math.sqrt(users * frameLength * frames);
  for (const { gainLowDb, gainHighDb } of (await simulate(link)).rows) {
    assert.ok(gainHighDb - gainLowDb > ofNoiseDb, `${gainHighDb - gainLowDb} dB`);
  }
});

Deno.test("a bias that is all of the error gets its warning, with no SINR for its removal", async () => {
  const channel = () => ComplexArray.build([8, 1, 1], () => ({ re: 1.25, im: 0 }));
  const link = { antennas: 8, users: 1, frameLength: 16, snrDb: 60, precoder: "tr", frames: 4 };
  const options = { modulation: "16qam", scaling: "wishart", seed: 2, onWarning() {} };
  const { warnings } = await simulate({ ...link, ...options, channel });
  // The gain is 1.25² of what the factors expect.
  assert.match(warnings.join(), /scaled by 1\.56\d;/);
});
