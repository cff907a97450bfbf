// The transmitter's stages: against reference values and closed forms, and with the other stages.
import assert from "node:assert/strict";
import { fromDb, simulate, simulateFrame, toDb } from "scmimo";
import { clip } from "../../examples/transmitters/clip.ts";
import { bestStep } from "../../lib/link/transmitters/dac.ts";
import { assertNear, assertRefused, assertRelative, assertRowsNear } from "../support/assert.ts";
import { projectPath } from "../support/data.ts";

const link = {
  channel: "rayleigh",
  antennas: 32,
  users: 8,
  frameLength: 256,
  taps: 16,
  snrDb: 10,
  precoder: "zf",
  pathLossDb: 0,
  workers: 1,
};
const small = { ...link, antennas: 8, users: 2, taps: 8, frameLength: 32, frames: 20 };
const run = (scenario) => simulate({ ...scenario, onWarning() {} });
const rowOf = async (scenario) => (await run(scenario)).rows[0];

/** ∫ f over [0, end], by the midpoint rule. */
function integrate(f, end, steps = 200_000) {
  let total = 0;
  for (let at = 0.5; at < steps; at++) total += f(at * end / steps);
  return total * end / steps;
}

Deno.test("each stage costs what an independent simulation found, and leaves no bias", async () => {
  for (
    const [key, values, expected] of [
      ["backOffDb", [0, 3, 6], [17.15, 19.95, 22.35]],
      ["dacBits", [1, 2, 4], [6.99, 12.98, 20.88]],
      ["reciprocityPhase", [10], [18.19]],
    ]
  ) {
    const frames = key === "reciprocityPhase" ? 1000 : 100;
    const { rows, warnings } = await simulate({ ...link, frames, sweep: { [key]: values } });
    assert.deepEqual(warnings, []);
    rows.forEach((row, at) => {
      assertNear(row.sinrDb, expected[at], 0.1, `${key} ${values[at]}`);
      // Four of calibration's standard errors.
      assertNear(row.symbolScale, 1, 0.01);
    });
  }
});

Deno.test("the DAC's step has the least squared error", () => {
  [1.596, 0.9957, 0.5860, 0.3352].forEach((step, at) =>
    assertRelative(bestStep(2 ** at), step, 2e-4)
  );
  for (const half of [64, 128, 2048]) {
    const error = (step) =>
      integrate(
        (x) =>
          (x - (Math.min(half - 1, Math.floor(x / step)) + 0.5) * step) ** 2 * Math.exp(-x * x / 2),
        9,
      );
    for (const factor of [0.98, 1.02]) {
      assert.ok(error(bestStep(half)) < error(factor * bestStep(half)));
    }
  }
});

// With many users and taps, each antenna's signal is Gaussian, at very nearly its share of the power.
const gaussian = {
  ...link,
  antennas: 16,
  users: 8,
  taps: 256,
  rollOff: 1e9,
  frameLength: 512,
  precoder: "tr",
  frames: 20,
};

Deno.test("the DAC meets Bussgang's closed form", async () => {
  // The least mean squared errors of Max's even quantizer.
  for (const [dacBits, error] of [[1, 1 - 2 / Math.PI], [2, 0.1188], [3, 0.03744]]) {
    const { rows: [row] } = await simulate({ ...gaussian, dacBits });
    // Of 160 000 samples, a power has a standard error of 0.25 %, and the error's about 0.5 %.
    assertRelative(row.txPowerRatio, 1 - error, 0.01);
    assertRelative(row.evm ** 2, error / (1 - error), 0.02);
  }
});

Deno.test("the amplifier meets Bussgang's closed form, in and beside the band", async () => {
  for (const backOffDb of [0, 4]) {
    const gain = (power) => (1 + (power / 10 ** (backOffDb / 10)) ** 2) ** -0.25;
    const along = integrate((power) => power * gain(power) * Math.exp(-power), 40) ** 2;
    const all = integrate((power) => power * gain(power) ** 2 * Math.exp(-power), 40);
    const { rows: [row] } = await simulate({
      ...gaussian,
      backOffDb,
      oversampling: 8,
      waveform: "ofdm",
    });
    const inBand = row.txPowerRatio, beside = 2 * inBand * 10 ** (row.leakageDb / 10);
    assertRelative(inBand / (1 + row.evm ** 2), along, 0.01);
    // The distortion's standard error is about 1 %, and under 1 % of it lies past the neighbours.
    assertRelative((inBand + beside) / (inBand / (1 + row.evm ** 2)) - 1, all / along - 1, 0.04);
    assertNear(row.uplinkLeakageDb, row.leakageDb, 0.2);
  }
});

Deno.test("reciprocity errors have the error vector of their law", async () => {
  const { rows: [row] } = await simulate({
    ...gaussian,
    users: 16,
    taps: 8,
    frameLength: 16,
    reciprocityPhase: 5,
    reciprocityGainDb: 0.5,
    frames: 400,
  });
  const spread = (5 * Math.PI / 180) ** 2 + (0.5 * Math.LN10 / 20) ** 2;
  // The common gain takes one antenna's worth; 6400 draws leave a standard error of 1.4 %.
  assertRelative(row.evm ** 2, spread * 15 / 16, 0.06);
});

Deno.test("a user's stage is calibrated, in gain and in phase, and composes with a user's precoder", async () => {
  const own = { ...small, snrDb: 80, precoder: ({ channel }) => channel.conj() };
  const ideal = await rowOf(own);
  const same = await rowOf({ ...own, transmitter: ({ samples }) => samples });
  const turned = await rowOf({
    ...own,
    transmitter: ({ samples }) => samples.times({ re: 0, im: 0.5 }),
  });
  assertNear(same.sinrDb, ideal.sinrDb, 1e-9);
  assertNear(turned.sinrDb, ideal.sinrDb, 1e-3);
  assertNear(toDb(turned.txPowerRatio / ideal.txPowerRatio), toDb(0.25), 1e-9);
  assert.ok(turned.evm < 1e-7 && !("evm" in ideal) && !("leakageDb" in turned));
});

Deno.test("the error vector and the leakage are ratios of mean powers, however frames differ", async () => {
  // On a flat channel with two spare antennas, ZF's power swings widely from frame to frame.
  const flat = { ...small, antennas: 4, taps: 1, frameLength: 64, frames: 200 };
  const transmitter = ({ samples, antennaPower, random }) =>
    samples.plus(random.normal(samples.shape).times(Math.sqrt(antennaPower / 100)));
  const ideal = await rowOf(flat), noisy = await rowOf({ ...flat, transmitter });
  // 51 200 samples of noise have a standard error of 0.44 %.
  assertRelative(noisy.evm ** 2, 0.01 / ideal.txPowerRatio, 0.02);

  const amplified = (frames) => rowOf({ ...flat, backOffDb: 6, frames });
  const beside = (row) => row.frames * row.txPowerRatio * fromDb(row.leakageDb);
  const [one, two] = [await amplified(1), await amplified(2)];
  const second = await rowOf({ ...flat, backOffDb: 6, frames: 2, shard: { index: 1, count: 2 } });
  assertRelative(beside(two), beside(one) + beside(second), 1e-9);
  const halved = ({ samples }) => samples.times(0.5);
  const weaker = await rowOf({ ...flat, frames: 2, transmitter: halved, backOffDb: 7 - toDb(4) });
  assertNear(weaker.leakageDb, (await rowOf({ ...flat, frames: 2, backOffDb: 7 })).leakageDb, 1e-9);
});

Deno.test("a sweep of the hardware gives the rows of separate runs", async () => {
  const sweep = { backOffDb: [null, 3], dacBits: [null, 3] };
  const { rows } = await simulate({ ...small, sweep });
  const changes = [{}, { dacBits: 3 }, { backOffDb: 3 }, { backOffDb: 3, dacBits: 3 }];
  for (const [at, change] of changes.entries()) {
    assertRowsNear([rows[at]], [await rowOf({ ...small, ...change })], 0);
  }
  assert.equal(new Set(rows.map((row) => row.sinrDb)).size, 4);
});

Deno.test("half the amplitude is 6 dB of SNR, behind a short prefix and through an equalizer", async () => {
  const transmitter = ({ samples }) => samples.times(0.5);
  const equalized = { normalization: "bin", equalizer: "bin", power: "equal" };
  for (
    const change of [
      { cyclicPrefix: 1 },
      equalized,
      { ...equalized, waveform: "ofdm" },
      { ...equalized, cyclicPrefix: 1 },
    ]
  ) {
    const halved = await rowOf({ ...small, ...change, transmitter, snrDb: 20 });
    const quiet = await rowOf({ ...small, ...change, snrDb: 20 - toDb(4) });
    assertNear(halved.sinrDb, quiet.sinrDb, 1e-9, JSON.stringify(change));
  }
});

Deno.test("behind a short prefix, the frame before has the same errors of reciprocity", async () => {
  // One antenna's error is then a turn of the whole signal, which leaves its power as it was.
  const single = { ...small, antennas: 1, users: 1, precoder: "tr", cyclicPrefix: 0, snrDb: 80 };
  const received = async (change) => (await simulateFrame({ ...single, ...change }))[0].estimates;
  const [plain, turned] = [await received({}), await received({ reciprocityPhase: 20 })];
  const ratios = turned.dividedBy(plain), common = ratios.mean();
  assert.ok(Math.abs(common.get(0, 0).im) > 0.01);
  assertNear(ratios.minus(common).meanPower(), 0, 1e-6);
});

Deno.test("an equalizer stays unbiased behind a coarse DAC and an amplifier", async () => {
  const scenario = { ...small, normalization: "bin", dacBits: 2, backOffDb: 3, frames: 100 };
  const { rows: [none, bin] } = await simulate({
    ...scenario,
    sweep: { equalizer: ["none", "bin"] },
  });
  // Four standard errors of the calibration and the frames together.
  assertNear(bin.symbolScale, 1, 0.015);
  assert.ok(bin.sinrDb > none.sinrDb && bin.evm === none.evm);
});

Deno.test("a code behind a DAC loses as many blocks as in noise of the same SINR", async () => {
  const coded = { ...link, antennas: 16, taps: 64, frameLength: 128, mcs: 13, frames: 100 };
  const rough = await rowOf({ ...coded, dacBits: 2, snrDb: 2.5 });
  const noisy = await rowOf({ ...coded, snrDb: rough.sinrDb - toDb(8) });
  assert.ok(noisy.bler > 0.1 && noisy.bler < 0.7, `${noisy.bler} is off the waterfall`);
  assertNear(
    rough.bler,
    noisy.bler,
    4 * Math.sqrt(2 * noisy.bler * (1 - noisy.bler) / noisy.blocks),
  );
});

Deno.test("the example's clipping meets Bussgang's closed form", async () => {
  const row = await rowOf({ ...gaussian, transmitter: clip(3) }), limit = fromDb(3);
  const along = integrate((p) => Math.sqrt(p * Math.min(p, limit)) * Math.exp(-p), 40) ** 2;
  assertRelative(row.txPowerRatio, 1 - Math.exp(-limit), 0.01);
  // The clipped 14 % of the samples leave the error a standard error of 1.3 %.
  assertRelative(row.evm ** 2, (1 - Math.exp(-limit)) / along - 1, 0.05);
});

Deno.test("a module on workers gives its function's digits", async () => {
  const chain = { ...small, dacBits: 4, backOffDb: 6, reciprocityPhase: 3 };
  const transmitter = projectPath("examples/transmitters/clip.ts");
  assert.deepEqual(
    await rowOf({ ...chain, transmitter, workers: 2 }),
    await rowOf({ ...chain, transmitter: clip(3) }),
  );
});

Deno.test("hardware that would mislead gets one warning", async () => {
  for (
    const [change, pattern] of [
      [{ reciprocityPhase: 0.1 }, /^reciprocityPhase is in degrees.* radians, give 5\.73\.$/],
      [{ backOffDb: 3, taps: 4, frameLength: 4 }, /frameLength of 4 is too short/],
      [{ transmitter: ({ samples }) => samples.times(2) }, /sends [56]\.\d+ dB over its budget/],
    ]
  ) {
    const { warnings } = await run({ ...small, frames: 40, ...change });
    assert.equal(warnings.length, 1, warnings.join());
    assert.match(warnings[0], pattern);
  }
});

Deno.test("bad hardware is refused with the value and the mend", async () => {
  for (
    const [change, pattern] of [
      [{ dacBits: 0.5 }, /dacBits .* must be a whole number from 1 to 16/],
      [{ dacBits: 256 }, /bits, not levels/],
      [{ backOffDb: -6 }, /^backOffDb is -6, .* give 6 for/],
      [{ reciprocityGainDb: -20 }, /reciprocityGainDb \(dB\) must be a number from 0 to 10/],
      [{ reciprocityPhase: 400 }, /reciprocityPhase \(degrees\)/],
      [{ backOffDb: 3, oversampling: 2 }, /at least 3/],
      [{ transmitter: "rapp" }, /function or the path/],
      [
        { transmitter: ({ samples }) => samples.transpose() },
        /transmitter function failed in calibration frame 0.*\[256, 32\].*\[32, 256\]/,
      ],
      [{ transmitter: ({ samples }) => samples.times(0) }, /leaves nothing of the signal/],
    ]
  ) await assertRefused(() => simulate({ ...link, frames: 2, ...change }), pattern);
});

Deno.test("a user that knows its gain in each bin knows the errors of reciprocity in it", async () => {
  const flat = {
    antennas: 1,
    users: 1,
    taps: 1,
    frameLength: 32,
    precoder: "mrt",
    normalization: "bin",
    equalizer: "bin",
  };
  const rateAt = async (reciprocityPhase) =>
    (await simulate({ ...link, ...flat, reciprocityPhase, snrDb: 30, frames: 200, onWarning() {} }))
      .rows[0].spectralEfficiency;
  // A single antenna's phase leaves the gain's size as it is; only the noise meets it at another angle.
  assertNear(await rateAt(30), await rateAt(undefined), 1e-6);
});
