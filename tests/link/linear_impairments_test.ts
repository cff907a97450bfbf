// A short prefix and errors of reciprocity are calibrated as statistics, and tested here on real frames.
import assert from "node:assert/strict";
import { createChannelSet, drawChannel, simulate } from "scmimo";
import { assertNear } from "../support/assert.ts";

const LINK = {
  channel: "rayleigh",
  antennas: 16,
  users: 4,
  taps: 16,
  frameLength: 64,
  cyclicPrefix: 2,
  precoder: "rzf",
  snrDb: 30,
  workers: 1,
  onWarning() {},
};
const APART = { pathLossDb: [0, 7, 14, 20] };
const LATE_PATHS = {
  channel: "tdl-c",
  taps: undefined,
  sampleRate: 7.68e6,
  frameLength: 128,
  cyclicPrefix: 1,
};
const ONE_CHANNEL = {
  channel: createChannelSet({
    array: drawChannel({ antennas: 6, users: 4, taps: 16 }),
    axes: ["antenna", "user", "tap"],
  }),
  antennas: undefined,
  taps: undefined,
};

function spreadDb({ userRows }) {
  const sinrs = userRows.map(({ sinrDb }) => sinrDb);
  return Math.max(...sinrs) - Math.min(...sinrs);
}

Deno.test("behind a short prefix ZF has the SINR of a simulation in NumPy", async () => {
  // NumPy convolved 6000 frames sample by sample. 600 frames leave a standard error of 0.02 dB.
  const { rows: [row] } = await simulate({ ...LINK, precoder: "zf", pathLossDb: 0, frames: 600 });
  assertNear(row.sinrDb, 9.41, 0.08);
});

for (
  const [name, changes] of Object.entries({
    "whole taps": {},
    "an equalizer": { equalizer: "bin", normalization: "bin", antennas: 6 },
    "OFDM and an equalizer": { equalizer: "bin", normalization: "bin", waveform: "ofdm" },
    "paths between samples": LATE_PATHS,
    "one channel of a file": ONE_CHANNEL,
    "an estimate and errors of reciprocity": {
      csiError: 0.05,
      reciprocityPhase: 15,
      reciprocityGainDb: 1,
    },
  })
) {
  Deno.test(`behind a short prefix users are unbiased and equal, with ${name}`, async () => {
    const result = await simulate({ ...LINK, ...APART, ...changes, frames: 1200 });
    // A user's SINR has a standard error of up to 0.06 dB here, and its scale one of 0.3 %.
    assert.ok(spreadDb(result) < 0.3, `${spreadDb(result)} dB`);
    for (const { symbolScale } of result.userRows) assertNear(symbolScale, 1, 0.012);
  });
}

for (const [name, changes] of Object.entries({ "whole taps": {}, "late paths": LATE_PATHS })) {
  Deno.test(`the uplink's equalizer expects the leak that it gets from ${name}`, async () => {
    const scenario = {
      ...LINK,
      ...APART,
      ...changes,
      link: "uplink",
      powerControl: 0.5,
      equalizer: "bin",
    };
    const { rows: [row], userRows } = await simulate({ ...scenario, frames: 300 });
    for (const { symbolScale } of userRows) assertNear(symbolScale, 1, 0.01);
    // The rate comes from the calibrated leak, and the SINRs from the symbols. 0.1 bit is 0.3 dB.
    const measured = userRows.reduce(
      (total, { gainDb }) => total + Math.log2(1 + 10 ** (gainDb / 10 + 3)),
      0,
    );
    assertNear(
      row.spectralEfficiency * (1 + scenario.cyclicPrefix / scenario.frameLength),
      measured,
      4 * 0.1,
    );
  });
}

Deno.test("the linear impairments take one pass, at any frame length", async () => {
  const passesAt = async (frameLength) => {
    const draws = [];
    const onProgress = ({ note }) => note && draws.push(Number(note.match(/\d+/)));
    await simulate({ ...LINK, ...APART, reciprocityPhase: 5, frameLength, frames: 1, onProgress });
    return 1 + draws.filter((count, at) => count < draws[at - 1]).length;
  };
  assert.deepEqual([await passesAt(64), await passesAt(2048)], [1, 1]);
});

Deno.test("on one channel, equalizing users are balanced over many errors of reciprocity", async () => {
  const hardware = { cyclicPrefix: undefined, reciprocityPhase: 10, equalizer: "bin" };
  const result = await simulate({
    ...LINK,
    ...ONE_CHANNEL,
    ...hardware,
    pathLossDb: 0,
    frames: 4000,
  });
  // A user's SINR has a standard error of 0.05 dB.
  assert.ok(spreadDb(result) < 0.3, `${spreadDb(result)} dB`);
});
