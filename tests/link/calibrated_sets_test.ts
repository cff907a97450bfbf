// Calibration on channel sets must sample the link that the frames run through.
import assert from "node:assert/strict";
import { ComplexArray, createChannelSet, drawChannel, simulate, toDb } from "scmimo";
import { besselJ0 } from "../../lib/numeric/special_functions.ts";
import { assertNear } from "../support/assert.ts";

const run = (scenario) => simulate({ workers: 1, precoder: "zf", onWarning() {}, ...scenario });
const draw = (antennas, users, taps, frame = 0) =>
  drawChannel({ channel: "rayleigh", antennas, users, taps, frame });
const widthOf = ({ gainLowDb, gainHighDb }) => gainHighDb - gainLowDb;

Deno.test("drawn users that age at different speeds are not taken as alike", async () => {
  const channel = createChannelSet({ array: draw(16, 200, 8), axes: ["antenna", "user", "tap"] });
  const { userRows } = await run({
    channel,
    drawUsers: true,
    users: 2,
    frameLength: 64,
    pathLossDb: 0,
    snrDb: 10,
    doppler: [0, 250],
    ageingDelay: 1e-3,
    power: "equal",
    frames: 400,
  });
  const kept = besselJ0(Math.PI / 2) ** 2;
  // The aged user's SINR has a standard error of 0.08 dB.
  assertNear(userRows[0].sinrDb, toDb(14 / 0.1), 0.3);
  assertNear(userRows[1].sinrDb, toDb(14 * kept / (0.1 + 2 * (1 - kept))), 0.3);
});

Deno.test("the budget holds where drawn users' channels go with their path losses", async () => {
  // The weak users stand close together, so they cost ZF more power than the others do.
  const fading = draw(8, 60, 1);
  const array = ComplexArray.build([8, 60], (m, k) => {
    const { re, im } = fading.get(m, k, 0);
    return k < 30 ? { re, im } : { re: 0.1 + 0.05 * re, im: 0.05 * im };
  });
  const channel = createChannelSet({ array, axes: ["antenna", "user"] });
  const link = { channel, drawUsers: true, users: 2, frameLength: 16, snrDb: 10, frames: 3000 };
  const { rows, userRows, warnings } = await run({ ...link, precoder: ["zf", "mrt"] });
  // The power's deviation of 0.8 leaves a standard error of 1.5 %.
  for (const { txPowerRatio } of rows) assertNear(txPowerRatio, 1, 0.06);
  for (const { symbolScale } of userRows) assertNear(symbolScale, 1, 0.02);
  assert.doesNotMatch(warnings.join(), /budget|biased|apart/);
});

Deno.test("hardware is calibrated on all of a set's realizations, in any order", async () => {
  const draws = [...Array(200).keys()].map((at) => draw(8, 2, 4, at).times(at < 40 ? 0.4 : 1));
  const rows = [];
  for (const order of [draws, draws.toReversed()]) {
    const channel = createChannelSet({ array: ComplexArray.stack(order) });
    rows.push((await run({ channel, frameLength: 16, snrDb: 20, backOffDb: 3 })).rows[0]);
  }
  for (const row of rows) assertNear(row.symbolScale, 1, 0.02);
  assertNear(rows[0].sinrDb, rows[1].sinrDb, widthOf(rows[0]));
});

Deno.test("a set's late paths age as a model's do", async () => {
  const delays = [0, 24.5e-6];
  const gains = [...Array(100).keys()].map((at) => draw(8, 2, 2, at));
  const axes = ["realization", "antenna", "user", "path"];
  const set = createChannelSet({ array: ComplexArray.stack(gains), axes, delays, sampleRate: 1e6 });
  const model = { channel: "rayleigh", antennas: 8, users: 2, sampleRate: 1e6, delays };
  const link = {
    frameLength: 128,
    snrDb: 20,
    doppler: 250,
    ageingDelay: 1e-3,
    cyclicPrefix: 0,
    pathLossDb: 0,
    frames: 200,
  };
  const { rows: [ofSet] } = await run({ ...link, channel: set });
  const { rows: [ofModel] } = await run({ ...link, ...model, delayProfileDb: [0, 0] });
  assertNear(ofSet.sinrDb, ofModel.sinrDb, Math.hypot(widthOf(ofSet), widthOf(ofModel)));
});

Deno.test("no warning asks for an absurd number of realizations", async () => {
  const draws = [...Array(200).keys()].map((at) => draw(4, 2, 1, at));
  draws[7] = draws[7].map((_, m, k) => m === 0 ? 1 : 1e-3 * k);
  const channel = createChannelSet({ array: ComplexArray.stack(draws) });
  const { warnings } = await run({ channel, frameLength: 4, snrDb: 20 });
  assert.match(warnings.join(), /no practical number of realizations/);
  assert.doesNotMatch(warnings.join(), /\d{7}|e\+\d/);
});
