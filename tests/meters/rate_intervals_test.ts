// The intervals of the sum rate, of each user's rate and of the throughput. tests/validation/mean_coverage.ts
// measures their coverage on many more links.
import assert from "node:assert/strict";
import { simulate } from "scmimo";
import { assertNear, assertRelative, meanOf } from "../support/assert.ts";

const small = {
  channel: "rayleigh",
  antennas: 8,
  users: 3,
  taps: 2,
  frameLength: 32,
  precoder: "rzf",
  snrDb: 0,
  frames: 30,
  workers: 1,
  onWarning() {},
};
const LINKS = {
  "fixed losses": { pathLossDb: [0, 10, 20], power: "equal" },
  "drawn losses": { power: "equal" },
  "an equalizer": { equalizer: "bin", scaling: "frame", power: "equal" },
  "the uplink": { link: "uplink", pathLossDb: 0 },
};
const SEEDS = 50;

for (const [name, changes] of Object.entries(LINKS)) {
  Deno.test(`with ${name}, a rate's interval is as wide as the rate varies over seeds`, async () => {
    const results = [];
    for (let seed = 0; seed < SEEDS; seed++) {
      results.push(await simulate({ ...small, ...changes, seed }));
    }
    for (const [table, column] of [["rows", "spectralEfficiency"], ["userRows", "rate"]]) {
      const rows = results.map((result) => result[table].at(-1));
      const deviation = meanOf(rows.map((row) => row[column])).error * Math.sqrt(SEEDS);
      const width = meanOf(rows.map((row) => row[`${column}High`] - row[`${column}Low`])).mean;
      // Student's quantile is 2.045. A deviation from 50 seeds has a standard error of 10 %; this allows 3.5.
      assertRelative(width / (2 * 2.045), deviation, 0.35, column);
    }
    const [{ rows: [row], userRows }] = results;
    assertRelative(
      userRows.reduce((total, { rate }) => total + rate, 0),
      row.spectralEfficiency,
      1e-12,
    );
  });
}

Deno.test("one frame gives no interval, and a user that is never served has a rate of zero", async () => {
  const { rows: [one], userRows: [user] } = await simulate({ ...small, frames: 1 });
  assert.deepEqual([one.spectralEfficiencyLow, user.rateHigh, user.gainLowDb], [null, null, null]);
  const { userRows } = await simulate({
    ...small,
    pathLossDb: [0, 0, 60],
    power: "max-sum-rate",
    snrDb: -50,
    mcs: 4,
    frameLength: 64,
  });
  const { rate, rateLow, rateHigh, throughput, throughputHigh } = userRows[2];
  assert.deepEqual([rate, rateLow, rateHigh, throughput, throughputHigh], [0, 0, 0, 0, 0]);
});

Deno.test("where every user is served, the throughput's interval is the block error rate's", async () => {
  const { rows, userRows } = await simulate({
    ...small,
    frameLength: 64,
    mcs: 10,
    snrDb: [-30, -3, 20],
  });
  const whole = rows.at(-1).throughput;
  for (const row of [...rows, ...userRows]) {
    const most = "user" in row ? whole / 3 : whole;
    assertNear(row.throughputLow, most * (1 - row.blerHigh), 1e-12);
    assertNear(row.throughputHigh, most * (1 - row.blerLow), 1e-12);
  }
});
