// The intervals of error rates where there are no errors, and where a channel set is run many times.
import assert from "node:assert/strict";
import { ComplexArray, createChannelSet, drawChannel, simulate } from "scmimo";

const quiet = { workers: 1, onWarning() {} };
const equalized = {
  precoder: "zf",
  normalization: "bin",
  equalizer: "bin",
  power: "equal",
  pathLossDb: 0,
  frameLength: 64,
  ...quiet,
};

function flatSet(realizations, antennas, users, seed) {
  const { data } = drawChannel({
    channel: "rayleigh",
    antennas: realizations * antennas,
    users,
    taps: 1,
    seed,
  });
  return createChannelSet({ array: new ComplexArray([realizations, antennas, users, 1], data) });
}

/** The QPSK bit error rate of one user who combines Rayleigh branches, each at this SNR (Proakis). */
function diversityBer(branches, snrDb) {
  const perBit = 10 ** (snrDb / 10) / 2;
  const single = (1 - Math.sqrt(perBit / (1 + perBit))) / 2;
  let total = 0;
  let choices = 1;
  for (let k = 0; k < branches; k++) {
    total += choices * (1 - single) ** k;
    choices *= (branches + k) / (k + 1);
  }
  return single ** branches * total;
}

/** Asserts that 95 % of the rows hold the truth, less three standard errors. */
function assertHolds(rows, column, truth) {
  const held = rows.filter((row) => row[`${column}Low`] <= truth && truth <= row[`${column}High`]);
  const least = 0.95 - 3 * Math.sqrt(0.95 * 0.05 / rows.length);
  assert.ok(held.length >= least * rows.length, `${column}: ${held.length} of ${rows.length}`);
}

Deno.test("with no errors, ZF and RZF get bounds of one order", async () => {
  const link = {
    channel: "rayleigh",
    antennas: 12,
    users: 8,
    frameLength: 256,
    taps: 8,
    precoder: ["zf", "rzf"],
    snrDb: 10,
    ...quiet,
  };
  for (
    const [column, options] of [["ber", { modulation: "qpsk" }], ["bler", { mcs: 4, frames: 20 }]]
  ) {
    const { rows: [zf, rzf] } = await simulate({ ...link, ...options });
    assert.ok(zf[`${column}IsUpperBound`] && rzf[`${column}IsUpperBound`]);
    assert.ok(Math.abs(Math.log2(rzf[column] / zf[column])) < 1);
  }
});

Deno.test("a bound falls smoothly with the SNR on a fading link", async () => {
  const snrDb = [20, 21, 22, 23, 24];
  const { rows } = await simulate({
    ...equalized,
    channel: flatSet(30, 4, 1, 1),
    modulation: "qpsk",
    snrDb,
    frames: 30,
  });
  rows.slice(1).forEach((row, at) => {
    assert.ok(row.berIsUpperBound && row.ber <= rows[at].ber && row.ber > rows[at].ber / 2);
  });
});

Deno.test("intervals hold the rate of other fades, however often a set's are repeated", async () => {
  const [often, rarely] = [[], []];
  for (let seed = 0; seed < 30; seed++) {
    const link = { channel: flatSet(20, 2, 1, seed), modulation: "qpsk", expectedErrors: true };
    const { rows } = await simulate({ ...equalized, ...link, snrDb: [0, 15], frames: 200, seed });
    often.push(rows[0]);
    rarely.push(rows[1]);
  }
  assertHolds(often, "ber", diversityBer(2, 0));
  assertHolds(often, "expectedBer", diversityBer(2, 0));
  assertHolds(rarely, "ber", diversityBer(2, 15));
  assert.ok(rarely.filter((row) => row.berIsUpperBound).length >= 5);
});

Deno.test("more passes over a set do not narrow the interval of a block error rate", async () => {
  const link = { ...equalized, channel: flatSet(20, 6, 4, 1), mcs: 4, snrDb: -2 };
  const once = await simulate({ ...link, frames: 20 });
  const often = await simulate({ ...link, frames: 400 });
  // As new frames, 20 passes would make an interval 4.5 times narrower.
  for (const table of ["rows", "userRows"]) {
    const [wide, narrow] = [once, often].map(({ [table]: [row] }) => row.blerHigh - row.blerLow);
    assert.ok(narrow > wide / 1.5, `${table}: ${narrow} after ${wide}`);
  }
});
