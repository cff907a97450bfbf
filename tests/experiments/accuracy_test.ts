import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  ComplexArray,
  drawChannel,
  drawSymbols,
  fromDb,
  precode,
  propagate,
  receive,
  scaleFactors,
  simulate,
  simulateFrame,
  theory,
  toDb,
} from "scmimo";
import { Stream } from "../../lib/kernels/random.ts";
import { Rows } from "../../lib/kernels/rows.ts";
import { withScratch } from "../../lib/kernels/workspace.ts";
import { constellation } from "../../lib/theory/constellation.ts";
import {
  assertArraysNear,
  assertMeetsSinr,
  assertNear,
  assertRelative,
} from "../support/assert.ts";

const small = {
  channel: "rayleigh",
  antennas: 8,
  users: 4,
  taps: 16,
  frameLength: 128,
  workers: 1,
};

Deno.test("Fig. 2 comes out within 0.05 dB, with the power within 1 %", async () => {
  const { rows, warnings } = await simulate({ frames: 40 });
  const listed = {
    "-40": 18.055,
    "-30": 17.997,
    "-20": 17.643,
    "-10": 17.045,
    0: 16.842,
    10: 16.815,
    30: 16.812,
  };
  assert.deepEqual([rows.length, warnings], [30, []]);
  for (const { precoder, snrDb, gainDb, txPowerRatio } of rows) {
    const exact = toDb(theory({ antennas: 64, users: 16, snrDb })[0].gammaExact) - snrDb;
    assertNear(gainDb, precoder === "zf" ? 16.812 : listed[snrDb] ?? exact, 0.05);
    assertNear(txPowerRatio, 1, 0.01);
  }
});

Deno.test("at (8, 4, −10 dB) the simulation meets γ_exact and not γ_eq", async () => {
  const { rows: [row] } = await simulate({ ...small, snrDb: -10, precoder: "rzf", frames: 3000 });
  const [{ gammaEq, gammaExact }] = theory({ antennas: 8, users: 4, snrDb: -10 });
  assertMeetsSinr(row, gammaExact);
  assert.ok(toDb(gammaEq) - row.sinrDb > 3 * (row.gainHighDb - row.gainLowDb));
});

Deno.test("the 95 % intervals cover the truth 95 % of the time", async () => {
  const truth = toDb(theory({ antennas: 8, users: 4, snrDb: -10 })[0].gammaExact) + 10,
    seeds = 1000;
  let covered = 0;
  for (let seed = 0; seed < seeds; seed++) {
    const { rows: [row] } = await simulate({
      ...small,
      frameLength: 32,
      snrDb: -10,
      precoder: "rzf",
      frames: 5,
      seed,
      onWarning() {},
    });
    if (row.gainLowDb <= truth && truth <= row.gainHighDb) covered++;
  }
  assertNear(covered / seeds, 0.95, 4 * Math.sqrt(0.95 * 0.05 / seeds));
});

const ageing = { doppler: 120, ageingDelay: 1e-3 };
for (
  const knowledge of [
    {},
    { uplinkSnrDb: -15 },
    { csiError: 0.2, regularization: "robust" },
    ageing,
    { pilots: "ls" },
    { pilots: "lmmse", uplinkSnrDb: -5, ...ageing },
  ]
) {
  Deno.test(`every precoder and user meets theory with ${JSON.stringify(knowledge)}`, async () => {
    const link = { antennas: 12, users: 4, snrDb: 0, pathLossDb: [0, 10, 3, 6], ...knowledge };
    for (const power of ["equal-sinr", "inverse-path-loss"]) {
      const { rows, userRows: users } = await simulate({
        ...small,
        ...link,
        power,
        precoder: ["zf", "rzf", "tr"],
        frames: 1000,
      });
      for (const row of rows) {
        const { precoder, csiError, measuredCsiError, gainLowDb, gainHighDb } = row;
        const { gammaExact } = scaleFactors({ ...link, power, precoder, csiError });
        assertMeetsSinr(row, 4 / gammaExact.reduce((sum, sinr) => sum + 1 / sinr, 0));
        // A user has about twice the standard error of all four; frames' powers scatter by 10 %.
        for (const user of users.filter((one) => one.precoder === precoder)) {
          assertNear(user.sinrDb, toDb(gammaExact[user.user]), 2 * (gainHighDb - gainLowDb));
        }
        assertNear(row.txPowerRatio, 1, 4 * 0.1 / Math.sqrt(1000));
        assertNear(row.symbolScale, 1, 4 * 0.1 / Math.sqrt(1000));
        if (csiError) assertRelative(measuredCsiError, csiError, 4 / Math.sqrt(1000 * 48 * 12));
      }
    }
  });
}

Deno.test("with ε = 0.1 at (64, 16, 10 dB), ZF reaches 14.05 dB and robust RZF 14.10 dB", async () => {
  const { rows } = await simulate({
    channel: "rayleigh",
    snrDb: 10,
    csiError: 0.1,
    regularization: "robust",
    frames: 60,
  });
  // These are (M − K)/σ²_eff and γ_exact at σ²_eff = (σ² + Kε)/(1 − ε).
  rows.forEach((row, at) => assertNear(row.sinrDb, [14.05, 14.10][at], 0.05));
});

Deno.test("drawn path losses pool by rank, where near users suffer without (25)", async () => {
  const { userRows: users } = await simulate({
    ...small,
    snrDb: -5,
    precoder: "rzf",
    power: "inverse-path-loss",
    frames: 200,
  });
  assert.deepEqual(users.map((user) => user.pathLossDb), [null, null, null, null]);
  for (const k of [1, 2, 3]) assert.ok(users[k].sinrDb > users[k - 1].sinrDb + 0.5);
});

Deno.test("bins and the waveform give the same estimates to 1e-9", async () => {
  const scenarios = fc.record({
    users: fc.integer({ min: 1, max: 7 }),
    antennas: fc.constantFrom(8, 11, 35),
    taps: fc.integer({ min: 1, max: 12 }),
    frameLength: fc.constantFrom(12, 13, 25, 97, 300),
    waveform: fc.constantFrom("single-carrier", "ofdm"),
    modulation: fc.constantFrom(undefined, "64qam"),
    seed: fc.nat(),
  });
  const knowledge = fc.constantFrom({}, { csiError: 0.1 }, { pilots: "lmmse", ...ageing }, {
    cyclicPrefix: 12,
  });
  await fc.assert(
    fc.asyncProperty(scenarios, knowledge, async (scenario, known) => {
      const options = {
        ...scenario,
        ...known,
        channel: "rayleigh",
        precoder: ["zf", "rzf", "tr"],
        snrDb: [-20, 20],
        frames: 2,
      };
      const [bins, waveform] = await Promise.all(["bins", "waveform"].map(async (propagation) => ({
        frames: await simulateFrame({ ...options, propagation }),
        rows: (await simulate({ ...options, propagation, onWarning() {} })).rows,
      })));
      bins.frames.forEach((frame, at) => {
        assertArraysNear(frame.estimates, waveform.frames[at].estimates, 1e-9);
        assertNear(bins.rows[at].sinrDb, waveform.rows[at].sinrDb, 1e-9);
        assertNear(bins.rows[at].txPowerRatio, waveform.rows[at].txPowerRatio, 1e-9);
        assert.equal(bins.rows[at].bitErrors, waveform.rows[at].bitErrors);
      });
    }),
    { seed: 6, numRuns: 40 },
  );
});

for (const cyclicPrefix of [5, 2, 0]) {
  Deno.test(`a simulated frame with a prefix of ${cyclicPrefix} is the link's, step by step`, async () => {
    const size = { antennas: 7, users: 3 },
      key = { seed: 9, frame: 4 },
      pathLossDb = [0, 9, 4],
      snrDb = 3;
    // Behind a short prefix, equal SINRs would need other powers than the paper's.
    const power = cyclicPrefix < 5 ? "inverse-path-loss" : "equal-sinr";
    const warn = console.warn, heard = [];
    console.warn = (warning) => heard.push(warning);
    const [frame] = await simulateFrame({
      ...size,
      ...key,
      taps: 6,
      frameLength: 17,
      precoder: "rzf",
      snrDb,
      pathLossDb,
      power,
      cyclicPrefix,
    })
      .finally(() => console.warn = warn);
    assert.equal(
      heard.filter((warning) => /previous frame leaks/.test(warning)).length,
      +(cyclicPrefix < 5),
    );

    const taps = drawChannel({ ...size, ...key, taps: 6 }),
      symbols = drawSymbols({ users: 3, frameLength: 17, ...key });
    const before = withScratch((space) =>
      new Stream(key, "previous-symbols").fillSymbols(Rows.packed(space, 3, 17), constellation())
        .read()
    );
    const factors = scaleFactors({ ...size, snrDb, pathLossDb, power });
    const [previous, samples] = [before, symbols].map((sent) =>
      precode({ channel: taps, symbols: sent, factors, cyclicPrefix })
    );
    const clean = receive({
      received: propagate({ channel: taps, samples, previous, pathLossDb }),
      factors,
      cyclicPrefix,
    });
    const noise = new Stream(key, "noise").normal([3, 17]);
    const scaledNoise = ComplexArray.build([3, 17], (k, n) => {
      const scale = factors.userScale[k] * Math.sqrt(fromDb(-snrDb));
      return { re: scale * noise.get(k, n).re, im: scale * noise.get(k, n).im };
    });
    assertArraysNear(frame.symbols, symbols, 0);
    // The users also take out the share of their gain that a short prefix loses.
    const stepwise = clean.plus(scaledNoise);
    const kept = stepwise.dividedBy(frame.estimates).mean(1);
    const late = [1, 2, 3, 4, 5].map((tap) => Math.max(0, tap - cyclicPrefix) / 17 / 6);
    // The taps are nearly equal, and a calibration has a standard error of up to 0.01 here.
    for (const { re } of kept.values()) {
      assertNear(re, 1 - late.reduce((a, b) => a + b), cyclicPrefix < 5 ? 0.04 : 1e-9);
    }
    assertArraysNear(frame.estimates.times(kept.real()), stepwise, 1e-9);
  });
}
