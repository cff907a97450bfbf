// One MCS for each user, and the best MCS in each frame.
import assert from "node:assert/strict";
import {
  ComplexArray,
  createChannelSet,
  drawChannel,
  merge,
  requiredSnr,
  simulate,
  simulateFrame,
} from "scmimo";
import { transportFormat } from "scmimo/coding";
import { checkpointFile } from "scmimo/io";
import ownRzf from "../../examples/precoders/rzf.ts";

import { McsChooser } from "../../lib/coding/mcs_choice.ts";
import { informationCurve } from "../../lib/coding/mutual_information.ts";
import { thresholdDb } from "../../lib/coding/thresholds.ts";
import { fromDb, toDb } from "../../lib/numeric/decibels.ts";
import { indices, sum } from "../../lib/numeric/lists.ts";
import { blockSender } from "../../tools/gaussian_blocks.ts";
import { assertNear, assertRefused, assertRowsNear } from "../support/assert.ts";
import { run } from "../support/command.ts";
import { inTempFolder } from "../support/data.ts";

const LINK = {
  antennas: 6,
  users: 3,
  frameLength: 66,
  taps: 3,
  channel: "rayleigh",
  frames: 3,
  workers: 1,
  onWarning() {},
};
const LOSSES = { pathLossDb: [0, 4, 9] };
const measured = ({ sinrDb, symbolScale, blocks, blockErrors, throughput, meanMcs }) => (
  { sinrDb, symbolScale, blocks, blockErrors, throughput, meanMcs }
);
const usersOf = async (options) => (await simulate({ ...LINK, ...options })).userRows.map(measured);

Deno.test("the information of QAM meets that of two binary channels, and its limits", () => {
  // Binary signalling carries half a bit at Es/N0 = −2.82 dB, which is Eb/N0 = 0.19 dB.
  assertNear(informationCurve("qpsk").sinrDbFor(1), 0.187, 0.01);
  for (const [modulation, bits] of [["qpsk", 2], ["16qam", 4], ["64qam", 6], ["256qam", 8]]) {
    const curve = informationCurve(modulation);
    assertNear(curve.bitsAt(39), bits, 1e-6);
    assert.equal(curve.bitsAt(-Infinity), 0);
    for (const db of [-10, 0, 10]) assert.ok(curve.bitsAt(db) < Math.log2(1 + fromDb(db)));
  }
});

Deno.test("a threshold loses at most 10 % of the blocks, and 1 dB under it far more", () => {
  for (
    const [mcs, mcsTable, frameLength] of [[0, 1, 256], [12, 1, 300], [28, 1, 128], [24, 2, 200]]
  ) {
    const isLost = blockSender(transportFormat({ mcs, mcsTable, frameLength }), 7);
    const lostAt = (sinrDb) => indices(400).filter(() => isLost(sinrDb)).length / 400;
    const threshold = thresholdDb(mcs, mcsTable, frameLength);
    // 400 blocks leave a standard error of 1.5 %.
    assert.ok(lostAt(threshold) < 0.1 + 3 * 0.015 && lostAt(threshold - 1) > 0.25, `MCS ${mcs}`);
  }
  assert.ok(thresholdDb(4, 1, 64) > thresholdDb(4, 1, 2048) + 0.5);
});

Deno.test("bins are combined by their information, and the weakest code block decides", () => {
  const chooser = new McsChooser(1, 2048);
  const bins = (dbOf) => indices(2048).map((bin) => fromDb(-dbOf(bin)));
  for (const db of [-9, -3.3, 8.1, 30]) {
    assert.equal(chooser.choose(bins(() => db)), chooser.choose([fromDb(-db)]));
  }
  assert.equal(chooser.choose([Infinity]), null);
  // With every other bin dead, 64-QAM carries three bits at most, and MCS 17 has 2.6.
  assert.equal(chooser.choose(bins((bin) => bin % 2 ? 40 : -Infinity)), 17);
  // MCS 28 has two code blocks here.
  assert.ok(chooser.choose(bins((bin) => bin < 1024 ? 40 : 17)) < 28);
});

Deno.test("each user has its own MCS, in the order of the users' table", async () => {
  const mcs = [20, 10, 2];
  const { rows: [row], userRows } = await simulate({ ...LINK, mcs, snrDb: 40, precoder: "zf" });
  const sizes = mcs.map((mcs) => transportFormat({ mcs, frameLength: 66 }).payloadBits);
  assert.deepEqual(userRows.map(({ meanMcs }) => meanMcs), mcs);
  userRows.forEach(({ throughput }, user) => assertNear(throughput, sizes[user] / 68, 1e-12));
  assertNear(row.throughput, sum(sizes) / 68, 1e-12);
  assertNear(row.ebN0Db, 40 + toDb(68 * 3 / sum(sizes)), 1e-9);
  assertRowsNear(
    await usersOf({ mcs: [7, 7, 7], snrDb: 0 }),
    await usersOf({ mcs: 7, snrDb: 0 }),
    1e-12,
  );
});

Deno.test("the users' converters are calibrated on their own constellations", async () => {
  const link = {
    link: "uplink",
    taps: 1,
    dacBits: 2,
    precoder: "zf",
    snrDb: 30,
    frames: 40,
    frameLength: 256,
  };
  // Calibrated together, their scales would be 1.21, 0.88 and 0.90.
  for (const losses of [{}, LOSSES, { pathLossDb: 0 }]) {
    for (const { symbolScale } of await usersOf({ ...link, ...losses, mcs: [2, 22, 12] })) {
      assertNear(symbolScale, 1, 0.02);
    }
  }
});

Deno.test("under ZF the best MCS is the highest whose threshold the SINR passes", async () => {
  const link = { ...LOSSES, power: "inverse-path-loss", precoder: "zf" };
  for (const snrDb of [-14, -5, 3.3, 11]) {
    const passed = indices(29).filter((mcs) => thresholdDb(mcs, 1, 66) <= snrDb + toDb(6 - 3));
    for (const { meanMcs, blocks, throughput } of await usersOf({ ...link, mcs: "best", snrDb })) {
      assert.equal(meanMcs, passed.at(-1) ?? null);
      if (meanMcs === null) assert.deepEqual([blocks, throughput], [0, 0]);
    }
  }
});

const ROUTES = {
  "direct": {},
  "direct, with an estimate": { csiError: 0.05 },
  "in singles": { precision: "single", antennas: 24 },
  "through the antennas, behind a short prefix": { cyclicPrefix: 1 },
  "with gains": { equalizer: "bin", normalization: "bin" },
  "with gains of an estimate": { equalizer: "bin", waveform: "ofdm", csiError: 0.05 },
  "scaled by frame": { scaling: "frame" },
  "with matrices": { precoder: ownRzf, equalizer: "bin", scaling: "frame", csiError: 0.05 },
  "with one F for all SNRs": { precoder: ({ channel }) => channel.conj() },
};

Deno.test("points that choose together give what each gives with its choice fixed", async () => {
  for (const [name, route] of Object.entries(ROUTES)) {
    for (const direction of [{ power: "equal" }, { link: "uplink", powerControl: 0.5 }]) {
      const link = { ...LOSSES, ...route, ...direction, frames: 1, snrDb: [2, 5, 8, 11, 14, 17] };
      const { userRows } = await simulate({ ...LINK, ...link, mcs: "best" });
      const points = Map.groupBy(userRows, ({ precoder, snrDb }) => `${precoder} ${snrDb}`)
        .values();
      const served = [...points].filter((users) => users.every(({ blocks }) => blocks > 0));
      assert.ok(served.length > 2, name);
      for (const users of [served[0], served.at(-1)]) {
        const fixed = await simulate({
          ...LINK,
          ...link,
          mcs: users.map(({ meanMcs }) => meanMcs),
        });
        const same = fixed.userRows.filter((row) =>
          row.precoder === users[0].precoder && row.snrDb === users[0].snrDb
        );
        assertRowsNear(users.map(measured), same.map(measured), route.precision ? 1e-4 : 1e-8);
      }
    }
  }
});

Deno.test("a module of RZF chooses as the built-in one does", async () => {
  for (
    const link of [{ equalizer: "bin", csiError: 0.1 }, {
      link: "uplink",
      equalizer: "bin",
      waveform: "ofdm",
    }]
  ) {
    const [builtIn, own] = await Promise.all(
      ["rzf", ownRzf].map((precoder) =>
        usersOf({ ...link, ...LOSSES, scaling: "frame", precoder, mcs: "best", snrDb: [-3, 9] })
      ),
    );
    assertRowsNear(own, builtIn, 1e-8);
  }
});

Deno.test("an uplink's module is predicted from the interference at each detector", async () => {
  // With unit columns B is not Hermitian, so its rows and its columns give other SINRs.
  const link = {
    ...LOSSES,
    link: "uplink",
    normalization: "bin",
    powerControl: 0,
    scaling: "frame",
  };
  const [builtIn, own] = await Promise.all(
    ["tr", ({ channel }) => channel.conj()].map((precoder) =>
      usersOf({ ...link, precoder, mcs: "best", snrDb: 20 })
    ),
  );
  assertRowsNear(own, builtIn, 1e-8);
});

Deno.test("the choice does not see the true channel", async () => {
  const old = drawChannel({ antennas: 6, users: 3, taps: 3 });
  // Opposite turns of the antennas leave the size of the correlation with the old channel the same.
  const [one, other] = await Promise.all([1, -1].map((sign) => {
    const turns = ComplexArray.build(
      [6, 1, 1],
      (m) => [Math.cos(0.2 * m), sign * Math.sin(0.2 * m)],
    );
    const array = ComplexArray.stack([old, old.times(turns)]);
    const channel = createChannelSet({ array, axes: ["time", "antenna", "user", "tap"] });
    const link = { channel, taps: undefined, ageingSteps: 1, scaling: "frame", precoder: "zf" };
    return usersOf({ ...link, mcs: "best", pathLossDb: 0, snrDb: [4, 8, 12, 16], frames: 1 });
  }));
  assert.ok(one.every(({ blocks }) => blocks === 1));
  assert.deepEqual(one.map(({ meanMcs }) => meanMcs), other.map(({ meanMcs }) => meanMcs));
  assert.ok(one.some(({ sinrDb }, at) => Math.abs(sinrDb - other[at].sinrDb) > 0.5));
});

Deno.test("a choice that does not know the hardware shows in the errors, and warns", async () => {
  const link = { ...LINK, mcs: "best", scaling: "frame", precoder: "zf", snrDb: 15, frames: 20 };
  const [{ rows: [ideal] }, { rows: [rounded], warnings }] = await Promise.all(
    [{}, { dacBits: 1 }].map((changes) => simulate({ ...link, ...changes })),
  );
  assert.equal(rounded.meanMcs, ideal.meanMcs);
  assert.ok(ideal.blerLow < 0.1 && rounded.bler > 0.5);
  assert.match(warnings.join(), /blocks are lost.*knows nothing of a signal's distortion/);
});

Deno.test("where the SINR fades, at most 12 % of the blocks are lost", async () => {
  const links = [
    { link: "uplink", taps: 1 },
    { link: "uplink", frameLength: 256 },
    { normalization: "bin", taps: 1, power: "equal" },
    { normalization: "bin", equalizer: "bin", waveform: "ofdm", power: "equal", frameLength: 256 },
    { scaling: "frame", csiError: 0.1, antennas: 12, taps: 16 },
    { link: "uplink", antennas: 3, taps: 8, frameLength: 128 },
  ];
  for (const link of links) {
    const { rows } = await simulate({
      ...LINK,
      ...link,
      mcs: "best",
      precoder: "zf",
      snrDb: [-3, 6, 14],
      frames: 100,
    });
    // At the 3 % that are usual, 300 blocks have a standard error of 1 %.
    for (const row of rows) assert.ok(row.blockErrors <= 0.12 * row.blocks, JSON.stringify(link));
  }
});

Deno.test("high code rates get a margin where OFDM's bins share one SINR but not one noise", async () => {
  const link = {
    link: "uplink",
    waveform: "ofdm",
    users: 2,
    taps: 21,
    angularSpread: 2,
    frameLength: 256,
  };
  for (const scaling of [undefined, "frame"]) {
    const { rows } = await simulate(
      { ...LINK, ...link, scaling, mcs: "best", precoder: "zf", snrDb: [15, 18, 21], frames: 60 },
    );
    // Without it a quarter are lost. At 3 %, 120 blocks have a standard error of 1.6 %.
    for (const row of rows) assert.ok(row.blockErrors <= 0.12 * row.blocks, `${row.snrDb} dB`);
  }
});

Deno.test("a sample of the bins chooses as all of them do, on correlated antennas too", async () => {
  const link = { link: "uplink", antennas: 8, frameLength: 512, taps: 21, mcs: "best", snrDb: 6 };
  const choicesOf = async (options) => (await usersOf(options)).map(({ meanMcs }) => meanMcs);
  // A module's prediction looks at every bin.
  const ownZf = (input) => ownRzf({ ...input, regularization: 0 });
  for (const [changes, tolerance] of [[{ angularSpread: 1 }, 0], [{ antennas: 16 }, 0.34]]) {
    const sampled = await choicesOf({ ...link, ...changes, precoder: "zf" });
    const whole = await choicesOf({ ...link, ...changes, precoder: ownZf });
    // One step in one of the three frames is allowed where the sample is used.
    sampled.forEach((mcs, user) => assert.ok(Math.abs(mcs - whole[user]) <= tolerance));
  }
});

Deno.test("receivers that follow the fading are predicted with the errors of reciprocity", async () => {
  const link = { ...LINK, antennas: 32, mcs: "best", precoder: "zf", snrDb: 10, frames: 20 };
  for (const receivers of [{ equalizer: "bin" }, { scaling: "frame" }]) {
    for (const errors of [{ reciprocityPhase: 25 }, { reciprocityGainDb: 3 }]) {
      const { rows: [row] } = await simulate({ ...link, ...receivers, ...errors });
      const allowed = new McsChooser(1, 66).choose([fromDb(-row.sinrDb)]);
      // A step is about 1 dB. The prediction counts a user's own gain error, which it knows, as noise.
      assert.ok(
        row.meanMcs <= allowed + 0.5 && row.meanMcs >= allowed - 3,
        `${row.meanMcs}, ${allowed}`,
      );
    }
  }
});

Deno.test("the interval of a sum allows for the loss of its largest block", async () => {
  const { rows: [row], userRows: [, , largest] } = await simulate(
    { ...LINK, mcs: [0, 0, 28], snrDb: 40, precoder: "zf", frames: 30 },
  );
  // With no loss in 30 blocks, a tenth of them may be lost.
  assert.equal(row.blockErrors, 0);
  assert.ok(row.throughput - row.throughputLow > 0.1 * largest.throughput);
});

Deno.test("each point's symbols are its own, for a metric too", async () => {
  const link = { ...LINK, ...LOSSES, mcs: "best", precoder: "zf", snrDb: [-3, 25] };
  const levelsOf = (symbols) => new Set(symbols.values().map(({ re }) => re.toFixed(6))).size;
  const frames = await simulateFrame(link);
  assert.deepEqual(frames.map(({ symbols }) => levelsOf(symbols)), [2, 8]);
  const metric = ({ symbols, estimates }) => ({
    levels: levelsOf(symbols),
    error: estimates.minus(symbols).meanPower(),
  });
  const { rows } = await simulate({ ...link, metric });
  assert.deepEqual(rows.map(({ levels }) => levels), [2, 8]);
  for (const { error, sinrDb } of rows) assertNear(-toDb(error), sinrDb, 1e-9);
});

Deno.test("the command line takes lists and best, in sweeps and shards too", () =>
  inTempFolder(async (folder) => {
    const flags =
      "--antennas 6 --users 3 --frame-length 66 --taps 3 --frames 4 --snr-db 5 --precoder zf";
    const swept = await run(`simulate ${flags} --sweep mcs=4;4,10,16;Best --format json`, folder);
    assert.deepEqual(JSON.parse(swept.stdout).map(({ mcs }) => mcs), [4, "4,10,16", "best"]);
    const link = { ...LINK, mcs: "best", snrDb: [0, 9], power: "equal", frames: 4 };
    const checkpoints = [0, 1].map((index) => checkpointFile({ file: `${folder}/${index}.json` }));
    for (const [index, checkpoint] of checkpoints.entries()) {
      await simulate({ ...link, checkpoint, shard: { index, count: 2 } });
    }
    assertRowsNear((await merge({ checkpoints })).rows, (await simulate(link)).rows, 1e-9);
  }));

Deno.test("what cannot go with these is refused", async () => {
  for (
    const [options, pattern] of [
      [{ mcs: [4, 10] }, /has 2 indices, but there are 3 users/],
      [{ mcs: [4, 10, 29] }, /from 0 to 28.*29/],
      [{ mcs: [4, 10, 28], mcsTable: 2 }, /table 2.*28/],
      [{ mcs: "good" }, /a list of numbers or best/],
      [{ mcs: ["best"] }, /a list of numbers or best/],
      [{ mcs: [4, 10, 16], modulation: "qpsk" }, /MCS 10 sends 16qam/],
      [{ mcs: [4, 10, 16], expectedErrors: true }, /needs one modulation/],
      [{ mcs: "best", modulation: "qpsk" }, /chooses its own modulation/],
      [{ mcs: "best", ebN0Db: 0 }, /depend on the SNR/],
      [{ mcs: "best", frameLength: 31 }, /32 to 65536 symbols/],
      [{ mcs: "best", precoder: "examples/precoders/one_bit.ts" }, /sees the symbols/],
    ]
  ) await assertRefused(() => simulate({ ...LINK, ...options }), pattern);
  await assertRefused(
    () => requiredSnr({ ...LINK, mcs: "best", targetBler: 0.1 }),
    /give the index of an MCS/,
  );
});
