// Calibration of the statistics of B, against the paper's integrals, closed forms and NumPy.
import assert from "node:assert/strict";
import {
  calibrate,
  ComplexArray,
  createChannelSet,
  drawChannel,
  scaleFactors,
  simulate,
} from "scmimo";
import { assertNear, assertRefused, assertRelative } from "../support/assert.ts";

// Calibration stops at a standard error of 0.25 %, so 1 % is four of them.
Deno.test("on Rayleigh antennas calibration gives the paper's factors and (25)", () => {
  for (const precoder of ["zf", "rzf", "tr"]) {
    for (const knowledge of [{}, { csiError: 0.3, doppler: 100, ageingDelay: 1e-3 }]) {
      const point = {
        antennas: 16,
        users: 4,
        snrDb: -5,
        precoder,
        pathLossDb: [0, 5, 10, 20],
        ...knowledge,
      };
      const exact = scaleFactors(point),
        found = calibrate({ ...point, channel: "rayleigh", taps: 16 });
      assertRelative(found.beta, exact.beta, 0.01);
      for (const name of ["alpha", "userPower", "userScale"]) {
        exact[name].forEach((value, k) =>
          assertRelative(found[name][k], value, name === "userPower" ? 0.02 : 0.01, name)
        );
      }
      assertRelative(found.gammaExact[0], exact.gammaExact[0], 0.03);
    }
  }
});

Deno.test("each user's control variate has its own slope", () => {
  // User 0's gain is always 1. User 1's is ‖a₁‖², which the control explains fully and whose mean is M.
  const precoder = ({ channel, gram }) => {
    const [zf, mr] = [channel.conj().matmul(gram.inverse()), channel.conj()];
    return ComplexArray.build(zf.shape, (bin, m, k) => (k === 0 ? zf : mr).get(bin, m, k));
  };
  const { alpha } = calibrate({ channel: "rayleigh", antennas: 8, users: 2, snrDb: 0, precoder });
  assertRelative(alpha[0], 1, 1e-9);
  assertRelative(alpha[1], 1 / 8, 1e-9);
});

const correlated = {
  channel: "rayleigh",
  correlation: 0.9,
  pathLossDb: 0,
  precoder: "rzf",
  snrDb: [-10, 10],
};

Deno.test("at correlation 0.9, calibration keeps the power and removes the bias", async () => {
  const { rows, warnings } = await simulate({ ...correlated, frames: 40 });
  assert.deepEqual(warnings, []);
  rows.forEach((row, at) => {
    // NumPy gives these from the moments of B over 3000 matrices.
    assertNear(row.gainDb, [12.80, 11.04][at], 0.1);
    assertNear(row.txPowerRatio, 1, 0.02);
    assertNear(row.symbolScale, 1, 0.01);
  });
});

Deno.test("there the paper's factors overshoot by 5.7 dB and scale by 0.79, and say so", async () => {
  const heard = [];
  const { rows, warnings } = await simulate({
    ...correlated,
    scaling: "wishart",
    frames: 10,
    onWarning: (one) => heard.push(one),
  });
  // Both are from a NumPy simulation of the paper's factors on this channel.
  assertNear(rows[0].symbolScale, 0.79, 0.01);
  assertNear(10 * Math.log10(rows[1].txPowerRatio), 5.7, 0.1);
  assert.match(warnings.join("\n"), /power is 5\.\d+ dB off.*calibrated.*\n.*biased/);
  assert.deepEqual(heard, warnings);
});

Deno.test("users at crowded angles come out equal under each precoder", async () => {
  const scenario = {
    channel: "rayleigh",
    antennas: 16,
    users: 4,
    taps: 16,
    frameLength: 128,
    angularSpread: 8,
    angles: [-50, 0, 6, 30],
    pathLossDb: [0, 12, 3, 6],
    snrDb: 0,
    precoder: ["zf", "rzf", "tr"],
    frames: 1500,
    workers: 1,
  };
  const spreads = async (power) => {
    const { userRows: users, rows } = await simulate({ ...scenario, power });
    for (const row of rows) assertNear(row.txPowerRatio, 1, 0.02);
    for (const user of users) assertNear(user.symbolScale, 1, 0.015);
    return rows.map((row) => row.sinrDb - row.worstUserSinrDb);
  };
  for (const spread of await spreads("equal-sinr")) assert.ok(spread < 0.1, `${spread} dB`);
  assert.ok((await spreads("inverse-path-loss"))[2] > 1);
});

function channelSet(change = (entry) => entry) {
  const draws = [0, 1, 2].map((frame) =>
    drawChannel({ antennas: 4, users: 3, taps: 5, correlation: 0.7, frame })
  );
  return createChannelSet({
    array: ComplexArray.build(
      [3, 4, 3, 5],
      (r, m, k, l) => change(draws[r].get(m, k, l), draws[r].get(m, 0, l), r, k),
    ),
  });
}

Deno.test("on a channel set, power and bias are exact for that set", async () => {
  // OFDM with QPSK puts unit power in every bin, so one user's frames hold no chance at all.
  const array = ComplexArray.build(
    [3, 4, 1, 5],
    (r, m, _, l) => channelSet().channels.get(r, m, 1, l),
  );
  const { rows } = await simulate({
    channel: createChannelSet({ array }),
    frameLength: 131,
    waveform: "ofdm",
    snrDb: -5,
    precoder: ["zf", "rzf", "tr"],
  });
  for (const row of rows) {
    assert.equal(row.frames, 102);
    assertNear(row.txPowerRatio, 1, 1e-12);
    assertNear(row.symbolScale, 1, 1e-12);
  }
});

Deno.test("the scale of a channel set changes no result", async () => {
  const run = async (scale) => {
    const channel = channelSet(({ re, im }, _first, _r, k) => ({
      re: scale * re / (k + 1),
      im: scale * im / (k + 1),
    }));
    return await simulate({ channel, frameLength: 16, snrDb: 0, frames: 6 });
  };
  const [plain, scaled] = [await run(1), await run(1e-6)];
  plain.rows.forEach((row, at) => assertNear(scaled.rows[at].sinrDb, row.sinrDb, 1e-9));
  assertNear(plain.userRows[2].pathLossDb, 20 * Math.log10(3), 1e-9);
});

Deno.test("two users with one channel are refused by ZF, and served by RZF", async () => {
  const channel = channelSet((entry, first, r, k) => r === 1 && k === 2 ? first : entry);
  const scenario = { channel, frameLength: 16, snrDb: [0, 80], frames: 3, onWarning() {} };
  for (const scaling of ["wishart", "calibrated"]) {
    await assertRefused(
      () => simulate({ ...scenario, scaling }),
      /singular in bin 0 of realization 1.*rzf/,
    );
    for (const row of (await simulate({ ...scenario, scaling, precoder: "rzf" })).rows) {
      assert.ok(Number.isFinite(row.sinrDb));
    }
  }
});

Deno.test("a user 60 dB stronger than the others gets its gain as precisely as its SINR needs", async () => {
  const { userRows } = await simulate({
    link: "uplink",
    channel: "rayleigh",
    antennas: 16,
    users: 4,
    frameLength: 64,
    taps: 1,
    powerControl: 0,
    pathLossDb: [0, 60, 60, 60],
    snrDb: 50,
    precoder: "rzf",
    frames: 1000,
    workers: 1,
  });
  // NumPy gives 61.3 dB, between ZF's 60.8 and the 61.8 of a user alone. The standard error is 0.04 dB.
  assertNear(userRows[0].sinrDb, 61.3, 0.16);
});
