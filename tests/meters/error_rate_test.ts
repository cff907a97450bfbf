import assert from "node:assert/strict";
import {
  ComplexArray,
  demodulate,
  drawSymbols,
  errorRates,
  fft,
  simulate,
  simulateFrame,
  toDb,
} from "scmimo";
import { assertNear, assertRelative } from "../support/assert.ts";

const small = {
  channel: "rayleigh",
  antennas: 8,
  users: 4,
  taps: 8,
  frameLength: 256,
  precoder: "zf",
  workers: 1,
};

Deno.test("under ZF, error rates meet the Gray QAM formula down to 1e-5", async () => {
  for (
    const [modulation, snrDb] of [["qpsk", 6.6], ["16qam", 13.5], ["64qam", 19.6], ["256qam", 25.5]]
  ) {
    for (const waveform of ["single-carrier", "ofdm"]) {
      const { rows } = await simulate({
        ...small,
        modulation,
        waveform,
        snrDb: [snrDb - 20, snrDb - 5, snrDb],
        targetErrors: 60,
      });
      for (const row of rows) {
        const { ber, ser } = errorRates({ modulation, sinrDb: row.snrDb + toDb(4) });
        // The interval spans about four standard errors.
        assertNear(row.ber, ber, row.berHigh - row.berLow, `${modulation} at ${row.snrDb} dB`);
        assertNear(row.ser, ser, row.serHigh - row.serLow);
        assert.ok(
          row.stoppedBy === "errors" && row.bitErrors >= 60 && row.berHigh < 2 * row.berLow,
        );
      }
      assert.ok(rows[2].berLow < 1e-5);
    }
  }
});

Deno.test("the counts are those of demodulating the estimates", async () => {
  const scenario = { ...small, modulation: "64qam", precoder: "tr", snrDb: 0, frameLength: 33 };
  const [{ symbols, estimates }] = await simulateFrame(scenario);
  const [sent, decided] = [symbols, estimates].map((one) =>
    demodulate({ symbols: one, modulation: "64qam" }).flat()
  );
  const wrong = sent.flatMap((bit, at) => bit === decided[at] ? [] : [Math.floor(at / 6)]);
  const { rows: [row] } = await simulate({ ...scenario, frames: 1 });
  assert.deepEqual([row.bitErrors, row.symbolErrors, row.bits, row.symbols], [
    wrong.length,
    new Set(wrong).size,
    792,
    132,
  ]);
  assertRelative(row.sinrDb, -toDb(estimates.minus(symbols).meanPower()), 1e-12);
  assert.deepEqual([row.gainLowDb, row.berLow, row.berHigh], [null, 0, 1]);
});

Deno.test("errors that cluster in frames widen the interval", async () => {
  const { rows: [row] } = await simulate({
    ...small,
    antennas: 2,
    users: 1,
    taps: 1,
    precoder: "tr",
    modulation: "qpsk",
    snrDb: 5,
    frames: 400,
  });
  assert.ok(row.berHigh - row.berLow > 3 * 4 * Math.sqrt(row.ber / row.bits));
});

Deno.test("a point with no errors shows an upper bound", async () => {
  const { rows: [row] } = await simulate({ ...small, modulation: "qpsk", snrDb: 30, frames: 10 });
  assert.deepEqual([row.bitErrors, row.berIsUpperBound, row.berLow, row.ber], [
    0,
    true,
    0,
    row.berHigh,
  ]);
  assert.ok(row.ber > 3 / row.symbols && row.ber < 5 / row.symbols);
});

Deno.test("Eb/N0 and spectral efficiency count the prefix", async () => {
  const { rows: [row], userRows: users } = await simulate({
    ...small,
    modulation: "16qam",
    cyclicPrefix: 64,
    ebN0Db: 3,
    frames: 5,
  });
  assertNear(row.snrDb, 3 + toDb(4 * 0.8), 1e-12);
  assert.equal(row.ebN0Db, 3);
  const rates = users.map((user) => Math.log2(1 + 10 ** (user.sinrDb / 10)));
  assertRelative(row.spectralEfficiency, 0.8 * rates.reduce((a, b) => a + b), 1e-12);
});

Deno.test("at symbol rate, peaks follow the law of Gaussian samples, but for the single-carrier uplink", async () => {
  for (const waveform of ["single-carrier", "ofdm"]) {
    const scenario = {
      ...small,
      precoder: "tr",
      antennas: 32,
      users: 32,
      taps: 64,
      pathLossDb: 0,
      snrDb: 0,
      frames: 40,
    };
    const { rows: [row], paprRows: papr } = await simulate({
      ...scenario,
      waveform,
      papr: true,
      oversampling: 1,
    });
    // A sum of 256 tones is only nearly Gaussian, and the histogram's step is 0.1 dB.
    const median = toDb(-Math.log(1 - 0.5 ** (1 / 256)));
    assertNear(row.downlinkPaprDb, median, 0.1);
    assertNear(row.uplinkPaprDb, waveform === "ofdm" ? median : 0, 0.1);
    assert.equal(papr[0].probability, 1);
  }
});

Deno.test("oversampled peaks are those of the zero-padded spectrum", async () => {
  const spectrum = fft(drawSymbols({ users: 1, frameLength: 64 }));
  const padded = ComplexArray.build(
    [256],
    (n) => n < 32 || n >= 224 ? spectrum.get(0, n % 64) : { re: 0, im: 0 },
  );
  const samples = fft(padded, { inverse: true });
  const expected = toDb(
    Math.max(...samples.values().map(({ re, im }) => re ** 2 + im ** 2)) / samples.meanPower(),
  );
  const { paprRows: papr } = await simulate({
    ...small,
    users: 1,
    frameLength: 64,
    snrDb: 0,
    papr: true,
    frames: 1,
  });
  assertNear(
    papr.findLast((row) => row.link === "uplink").paprDb,
    Math.floor(10 * expected) / 10,
    1e-9,
  );
});

Deno.test("where the SINR fades, a bound allows for the frames that were not drawn", async () => {
  // The rare frame in which time reversal's gain is far from M holds all the errors: 3e-4 overall.
  const scenario = {
    ...small,
    antennas: 64,
    users: 1,
    taps: 1,
    precoder: "tr",
    snrDb: 30,
    modulation: "16qam",
  };
  const { rows: [row] } = await simulate({ ...scenario, frames: 20 });
  assert.ok(row.berIsUpperBound && row.ber > 3e-4 && row.ber < 5 / 20);
});
