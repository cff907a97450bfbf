// Single precision against double precision on the same draws, and when it falls back.
import assert from "node:assert/strict";
import * as sc from "scmimo";
import { PRECISION_DB } from "../mixes/precision_law.ts";
import { assertArraysNear, assertNear, assertRefused } from "../support/assert.ts";

const link = {
  channel: "rayleigh",
  antennas: 16,
  users: 3,
  taps: 4,
  frameLength: 67,
  frames: 2,
  snrDb: [-20, -10, 0, 5, 10, 15],
  pathLossDb: [0, 3, 6],
  workers: 1,
  onWarning() {},
};

/** The largest difference between a user's SINRs in the two precisions. */
async function gapDb(changes) {
  const double = await sc.simulate({ ...link, ...changes });
  const single = await sc.simulate({ ...link, ...changes, precision: "single" });
  return Math.max(
    ...double.userRows.map((row, at) => Math.abs(row.sinrDb - single.userRows[at].sinrDb)),
  );
}

Deno.test("every route that has singles uses them, and keeps its SINRs", async () => {
  const routes = [
    { precoder: ["zf", "rzf", "tr"] },
    { propagation: "waveform" },
    { csiError: 0.1, snrDb: 10 },
    { equalizer: "bin", scaling: "wishart", waveform: "ofdm" },
    { backOffDb: 3, snrDb: 10, precoder: "zf" },
  ];
  for (const direction of ["downlink", "uplink"]) {
    for (const route of routes) {
      const gap = await gapDb({ ...route, link: direction });
      assert.ok(gap > 0 && gap < PRECISION_DB, `${direction} ${JSON.stringify(route)}: ${gap} dB`);
    }
  }
});

Deno.test("frames in which singles would lose digits are done in doubles", async () => {
  const uplink = { link: "uplink", precoder: "tr", powerControl: 0 };
  const cases = {
    "M = K": { antennas: 3, precoder: "rzf", taps: 128, frameLength: 512 },
    "K > M": { antennas: 2, precoder: "rzf" },
    "80 dB": { snrDb: 80 },
    "a user 60 dB weaker": { ...uplink, pathLossDb: [0, 60, 60] },
    "an equalizer in deep fades": {
      ...uplink,
      antennas: 1,
      users: 1,
      pathLossDb: 0,
      taps: 8,
      frameLength: 256,
      snrDb: 80,
      equalizer: "bin",
      waveform: "ofdm",
    },
    "an equalizer on an aged channel": {
      equalizer: "bin",
      doppler: 300,
      ageingDelay: 1e-3,
      snrDb: 10,
    },
    "a frame of one symbol": { taps: 1, frameLength: 1 },
  };
  for (const [name, changes] of Object.entries(cases)) assert.equal(await gapDb(changes), 0, name);
});

Deno.test("singles have the same digits on any number of threads, as points stop", async () => {
  // At this size some frames are done in singles, and some in doubles.
  const scenario = { ...link, antennas: 4, frames: 150, targetErrors: 200, precision: "single" };
  const one = await sc.simulate(scenario);
  assert.ok(new Set(one.rows.map(({ frames }) => frames)).size > 1);
  assert.deepEqual((await sc.simulate({ ...scenario, workers: 3 })).rows, one.rows);
});

Deno.test("a run that stays in doubles says why", async () => {
  const causes = [
    [{ scaling: "frame" }, /precision has no effect with scaling/],
    [{ dacBits: 4, precoder: "zf" }, /precision has no effect with dacBits/],
    [{ precoder: ({ channel }) => channel.conj() }, /precision has no effect with these precoders/],
  ];
  for (const [changes, cause] of causes) {
    const { warnings } = await sc.simulate({ ...link, snrDb: 0, ...changes, precision: "single" });
    assert.match(warnings.join(), cause);
  }
  assert.deepEqual((await sc.simulate({ ...link, frames: 30, precision: "single" })).warnings, []);
});

const size = { antennas: 16, users: 3 };
const frameLength = 301;
const symbols = sc.drawSymbols({ users: 3, frameLength });

function prepare(channel, { regularization }, precision, into) {
  return sc.prepareChannel({ channel, frameLength, regularization, precision, into });
}

Deno.test("a channel that is prepared in singles gives the SINR of doubles, at any SNR", () => {
  const channel = sc.drawChannel({ ...size, taps: 5 });
  const pathLossDb = [0, 10, 20];
  for (const snrDb of [-40, 10, 80]) {
    const factors = sc.scaleFactors({ ...size, snrDb, pathLossDb });
    const [double, single] = ["double", "single"].map((precision) => {
      const prepared = prepare(channel, factors, precision);
      assert.equal(prepared.precision, precision);
      const samples = sc.precode({ prepared, symbols, factors });
      const received = sc.propagate({ channel, samples, pathLossDb, snrDb });
      const errors = sc.receive({ received, factors, cyclicPrefix: 4 }).minus(symbols);
      return {
        prepared,
        errorsDb: [0, 1, 2].map((user) => sc.toDb(errors.slice(user).meanPower())),
      };
    });
    double.errorsDb.forEach((db, user) => assertNear(single.errorsDb[user], db, PRECISION_DB));
    assert.equal(String(single.errorsDb) === String(double.errorsDb), snrDb === 80);
    const inverse = double.prepared.inverse(300);
    assertArraysNear(single.prepared.inverse(300), inverse, 1e-6 * inverse.get(0, 0).re);
  }
});

/** Asserts that a channel is stored in singles, and that `precode` still gives the digits of doubles. */
function assertFallsBack(channel, factors) {
  const prepared = prepare(channel, factors, "single");
  const sent = { factors, symbols: sc.drawSymbols({ users: channel.shape[1], frameLength }) };
  assert.equal(prepared.precision, "single");
  assertArraysNear(sc.precode({ ...sent, prepared }), sc.precode({ ...sent, channel }), 0);
}

Deno.test("at M = K, precode judges by the noise, which a good frame's SINR follows", () => {
  const square = { antennas: 5, users: 5 };
  const factors = sc.scaleFactors({ ...square, snrDb: 35, pathLossDb: [0, 10, 20, 30, 40] });
  assertFallsBack(sc.drawChannel({ ...square, taps: 1, frame: 1 }), factors);
});

Deno.test("on few taps, whose rounding does not average out, precode goes back to doubles sooner", () => {
  const small = { antennas: 4, users: 2 };
  const factors = sc.scaleFactors({ ...small, snrDb: 20, pathLossDb: [0, 36] });
  assertFallsBack(sc.drawChannel({ ...small, taps: 2 }), factors);
});

Deno.test("a prepared channel says which precision it has, also when it is overwritten", async () => {
  const factors = sc.scaleFactors({ ...size, snrDb: 10, precoder: "zf" });
  const good = sc.drawChannel({ ...size, taps: 5 });
  const nearlySingular = good.take([0, 0, 2], 1).plus(good.times(1e-3));
  const first = prepare(good, factors, "single");
  const expected = sc.precode({ prepared: first, symbols, factors });
  for (const channel of [nearlySingular, good.times(1e-12), good.times(1e12)]) {
    const prepared = prepare(channel, factors, "single", prepare(good, factors, "single"));
    assert.equal(prepared.precision, "double");
    assertArraysNear(
      sc.precode({ prepared, symbols, factors }),
      sc.precode({ channel, symbols, factors }),
      0,
    );
  }
  assertArraysNear(sc.precode({ prepared: first, symbols, factors }), expected, 0);
  await assertRefused(() => prepare(good.times(0), factors, "single"), /singular/);
  await assertRefused(() => prepare(good, factors, "half"), /precision must be .*single/);
});
