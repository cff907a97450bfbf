// The MMSE estimator of the whole array.
import assert from "node:assert/strict";
import { createChannelSet, drawChannel, estimateChannel, simulate } from "scmimo";
import { assertArraysNear, assertNear, assertRefused, assertRelative } from "../support/assert.ts";
import { randomCovariances } from "../support/covariances.ts";

const LINK = {
  channel: "rayleigh",
  pilots: "spatial-lmmse",
  precoder: "rzf",
  workers: 1,
  onWarning() {},
};

Deno.test("it multiplies each least-squares tap by T(T + νI)⁻¹", () => {
  const covariances = randomCovariances(3, 6, 4);
  const delayProfileDb = [0, -3, -10];
  const channel = drawChannel({ covariances, delayProfileDb });
  const pilots = { channel, frameLength: 8, snrDb: -3, delayProfileDb };
  const observed = estimateChannel({ ...pilots, pilots: "ls" }).channel.moveAxis(0, 2);
  const found = estimateChannel({ ...pilots, pilots: "spatial-lmmse", covariances }).channel
    .moveAxis(0, 2);
  const powers = delayProfileDb.map((db) => 10 ** (db / 10));
  powers.forEach((power, tap) => {
    const t = covariances.times(power / powers.reduce((a, b) => a + b));
    const [before, after] = [observed, found].map((taps) => taps.take([tap], 1).transpose());
    assertArraysNear(after, t.matmul(t.plusIdentity(10 ** 0.3 / 8).solve(before)), 1e-10);
  });
});

Deno.test("at a correlation of 0.9 it halves the error, and gains 0.6 dB", async () => {
  const link = {
    ...LINK,
    antennas: 32,
    users: 8,
    correlation: 0.9,
    taps: 16,
    frameLength: 128,
    snrDb: -5,
  };
  const { rows, warnings } = await simulate({
    ...link,
    frames: 150,
    sweep: { pilots: ["lmmse", "spatial-lmmse"] },
  });
  // From NumPy. These frames leave a standard error of 0.015 dB, and calibration as much.
  [[0.2814, 0.19], [0.1373, 0.83]].forEach(([csiError, sinrDb], at) => {
    assertNear(rows[at].csiError, csiError, 1e-4);
    assertRelative(rows[at].measuredCsiError, csiError, 0.01);
    assertNear(rows[at].sinrDb, sinrDb, 0.09);
  });
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /^At pilots lmmse: .* give pilots: "spatial-lmmse"/);
});

Deno.test("each user's stated error is the measured one, on any model and at any arrival power", async () => {
  const uplink = { link: "uplink", powerControl: 0, pathLossDb: [0, 10] };
  for (const channel of ["tdl-a", "tdl-d", "cdl-a", "cdl-d"]) {
    const model = { channel, delaySpread: 1e-8, ...channel === "tdl-a" && { angularSpread: 10 } };
    const size = { antennas: 6, users: 2, frameLength: 64, snrDb: -5, frames: 600 };
    const { userRows } = await simulate({
      ...LINK,
      ...model,
      ...size,
      ...uplink,
      scaling: "frame",
    });
    // A frame's error spreads by up to its mean, so these leave a standard error of up to 4 %.
    for (const row of userRows) assertRelative(row.measuredCsiError, row.csiError, 0.12, channel);
    assert.ok(userRows[1].csiError > 2 * userRows[0].csiError);
  }
});

Deno.test("on independent antennas it is lmmse, and a channel with no covariances is refused", async () => {
  const link = { ...LINK, antennas: 6, users: 2, taps: 4, frameLength: 16, snrDb: 0, frames: 3 };
  assert.deepEqual(
    (await simulate(link)).rows,
    (await simulate({ ...link, pilots: "lmmse" })).rows,
  );
  const array = drawChannel({ antennas: 6, users: 2, taps: 4 });
  const channel = createChannelSet({ array, axes: ["antenna", "user", "tap"] });
  await assertRefused(() => simulate({ ...link, channel }), /needs the channel's covariances/);
  const step = { channel: array, frameLength: 16, snrDb: 0, pilots: "spatial-lmmse" };
  await assertRefused(() => estimateChannel(step), /give both or neither/);
});
