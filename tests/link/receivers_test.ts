// Allocation, scaling and rates under each kind of receiver, against NumPy and closed forms.
import assert from "node:assert/strict";
import { ComplexArray, createChannelSet, drawChannel, simulate, toDb } from "scmimo";
import { assertNear, assertRelative } from "../support/assert.ts";

const rayleigh = (antennas, users, frameLength, taps) => (
  { channel: "rayleigh", antennas, users, frameLength, taps }
);
const BIN = { normalization: "bin", equalizer: "bin" };
const run = (scenario) => simulate({ workers: 1, onWarning() {}, ...scenario });
const rateOf = async (scenario) => (await run(scenario)).rows[0].spectralEfficiency;
const spreadDb = ({ userRows }) =>
  Math.max(...userRows.map((row) => row.sinrDb)) - Math.min(...userRows.map((row) => row.sinrDb));

Deno.test("equalizing users of a Rayleigh file get ZF's (M − K)/σ² under the default rule", async () => {
  const draws = [...Array(50).keys()].map((frame) =>
    drawChannel({ channel: "rayleigh", antennas: 8, users: 4, taps: 8, frame })
  );
  const channel = createChannelSet({ array: ComplexArray.stack(draws) });
  const link = { channel, frameLength: 64, precoder: "zf", waveform: "ofdm", snrDb: 40, ...BIN };
  const result = await run(link);
  // 1600 fades of 1/g, whose deviation is 58 %, leave 0.06 dB; a user's 6400 symbols leave 0.07.
  assertNear(result.rows[0].sinrDb, 40 + toDb(4), 0.25);
  assert.ok(spreadDb(result) < 0.4);
});

Deno.test("equal-sinr is equal for unlike users, under every receiver and impairment", async () => {
  const link = {
    ...rayleigh(8, 3, 64, 8),
    angles: [-40, 0, 10],
    angularSpread: 20,
    pathLossDb: [0, 6, 15],
    precoder: "rzf",
    snrDb: 15,
    frames: 400,
  };
  for (
    const change of [
      BIN,
      { ...BIN, waveform: "ofdm" },
      { equalizer: "bin", precoder: "tr" },
      { dacBits: 2 },
      { cyclicPrefix: 2 },
    ]
  ) {
    const result = await run({ ...link, ...change });
    // A user's SINR has a standard error of up to 0.09 dB, from the frames and the calibration.
    assert.ok(spreadDb(result) < 0.5, `${JSON.stringify(change)}: ${spreadDb(result)} dB`);
    for (const { symbolScale } of result.userRows) assertNear(symbolScale, 1, 0.02);
    assert.doesNotMatch(result.warnings.join(), /apart|biased/);
  }
});

Deno.test("max-sum-rate maximizes the rate of users that equalize", async () => {
  const link = { ...rayleigh(8, 4, 64, 8), ...BIN, waveform: "ofdm", precoder: "zf", snrDb: 10 };
  const rate = await rateOf({ ...link, pathLossDb: [0, 10, 20, 30], power: "max-sum-rate" });
  // SciPy finds the best powers for Σ E log₂(1 + g·q/(σ²p)), with g ~ Gamma(5), at this rate.
  // 3200 fades leave a standard error of 0.04.
  assertNear(rate, 31.24, 0.16);
});

Deno.test("a beam whose mean gain is zero serves a user that equalizes", async () => {
  // Each user gets the DFT beam that is strongest for it, with no correction of its phase.
  const beams = ComplexArray.build([4, 4], (m, j) => ({ re: 0, im: Math.PI * m * j / 2 })).exp();
  const codebook = ({ channel }) => {
    const gains = channel.transpose().matmul(beams).abs();
    return channel.map((_, bin, m, k) => {
      const sizes = [0, 1, 2, 3].map((j) => gains.get(bin, k, j).re);
      return beams.get(m, sizes.indexOf(Math.max(...sizes)));
    });
  };
  const { rows: [row], warnings } = await run({
    ...rayleigh(4, 2, 16, 1),
    ...BIN,
    precoder: codebook,
    pathLossDb: [0, 10],
    snrDb: 10,
    power: "max-sum-rate",
    frames: 1000,
  });
  // A frame's rate has a deviation of 0.85.
  assertNear(row.spectralEfficiency, 7.62, 0.11);
  assert.doesNotMatch(warnings.join(), /needs A\*/);
});

Deno.test("max-sum-rate serves one of two users that share a channel", async () => {
  const array = ComplexArray.build([8, 2], (m, k) => ({ re: 0, im: 0.02 * m * k })).exp();
  const channel = createChannelSet({ array, axes: ["antenna", "user"] });
  const link = { channel, precoder: "mrt", snrDb: 10, frameLength: 256, power: "max-sum-rate" };
  // The error power of 25 600 symbols has a standard error of 0.6 %, or 0.009 bits.
  assertNear(await rateOf(link), Math.log2(1 + 2 * 8 * 10), 0.04);
});

Deno.test("behind a short prefix the SINR is that of the unbiased estimate", async () => {
  const link = { ...rayleigh(16, 4, 128, 32), pathLossDb: 0, precoder: "zf", snrDb: -15 };
  const { rows: [row] } = await run({ ...link, cyclicPrefix: 0 });
  // NumPy convolves frames sample by sample to this SINR, and the rate is 4·log₂(1 + SINR).
  assertNear(row.sinrDb, -5.30, row.gainHighDb - row.gainLowDb);
  assertNear(row.spectralEfficiency, 1.49, 0.04);
  assertNear(row.symbolScale, 1, 0.01);
});

Deno.test("an equalizing user's rate does not depend on the frame's length", async () => {
  const link = { ...BIN, pathLossDb: 0, precoder: "zf", power: "equal", snrDb: 0, frames: 1000 };
  const rates = [];
  for (const length of [1, 16]) {
    rates.push(await rateOf({ ...link, ...rayleigh(16, 4, length, 1) }));
  }
  assertRelative(rates[0], rates[1], 1e-12);
  // This is 4·E log₂(1 + g) for g ~ Gamma(13). A frame's rate has a deviation of 0.85.
  assertNear(rates[0], 15.04, 0.11);
});

Deno.test("a user without an equalizer gets no credit for fading that it does not know", async () => {
  const link = {
    ...rayleigh(8, 2, 64, 1),
    precoder: "mrt",
    snrDb: 20,
    power: "equal",
    frames: 2000,
  };
  const drawn = await rateOf({ ...link, pathLossRangeDb: [0, 0] });
  assertRelative(drawn, await rateOf({ ...link, pathLossDb: 0 }), 1e-12);
  // An error power has a standard error of 2.4 %.
  assertNear(drawn, 2 * Math.log2(1 + 8 / 2.01), 0.2);
});

Deno.test("a rate is the mean over the path losses that users know", async () => {
  const link = { ...rayleigh(64, 4, 128, 32), precoder: "mrt", snrDb: 10, frames: 300 };
  // NumPy averages Σ log₂(1 + M·p_k/(tr P + σ²p_k)) to this. A frame's rate has a deviation of 1.3.
  assertNear(await rateOf({ ...link, power: "inverse-path-loss" }), 11.01, 0.3);
});

Deno.test("an OFDM user's rate counts each bin's own interference", async () => {
  const link = { ...rayleigh(8, 4, 64, 8), ...BIN, waveform: "ofdm", precoder: "mrt", snrDb: 10 };
  // NumPy gives this from single Rayleigh matrices. A frame's rate has a deviation of 0.4.
  assertNear(await rateOf({ ...link, pathLossDb: 0, power: "equal", frames: 200 }), 7.26, 0.12);
});

Deno.test("a miss that calibration should have prevented is named, with no advice of more frames", async () => {
  // Once a frame has been measured, and so after calibration, this stage turns one user's signal down.
  let isCalibrated = false;
  const onProgress = ({ done }) => isCalibrated = done > 0;
  const transmitter = ({ samples }) =>
    !isCalibrated
      ? samples
      : samples.map((value, m) => m ? value : { re: 0.8 * value.re, im: 0.8 * value.im });
  const array = ComplexArray.build([8, 8], (m, k) => ({ re: +(m === k), im: 0 }));
  const { warnings } = await run({
    channel: createChannelSet({ array, axes: ["antenna", "user"] }),
    precoder: "mrt",
    frameLength: 64,
    snrDb: 10,
    transmitter,
    onProgress,
  });
  for (const fault of [/biased/, /SINRs \d\.\d dB apart/]) {
    assert.match(warnings.find((one) => fault.test(one)), /calibration does not fit this link/);
  }
  assert.doesNotMatch(warnings.join(), /more frames/);
});
