// WMMSE as a benchmark: it loses to no simpler precoder, and says whom it leaves out.
import assert from "node:assert/strict";
import { ComplexArray, createChannelSet, drawChannel, simulate } from "scmimo";
import { loadChannel } from "scmimo/io";
import { indices } from "../../lib/numeric/lists.ts";
import { selectUsers } from "../../lib/precoding/user_selection.ts";
import { assertNear } from "../support/assert.ts";
import { projectPath } from "../support/data.ts";

const QUIET = { workers: 1, onWarning() {} };

Deno.test("WMMSE reaches ZF's water-filling on a badly conditioned channel at a high SNR", async () => {
  const channel = await loadChannel({
    file: projectPath("tests/fixtures/four_rays.npy"),
    axes: ["antenna", "user"],
  });
  const { rows } = await simulate({
    ...QUIET,
    channel,
    frameLength: 16,
    precoder: "wmmse",
    snrDb: [30, 40],
    frames: 1,
  });
  // NumPy's water-filling.
  assert.ok(rows[0].spectralEfficiency >= 35.71 && rows[1].spectralEfficiency >= 48.97);
});

Deno.test("in no bin does WMMSE lose to ZF or RZF, under any power rule", async () => {
  for (const frame of indices(24)) {
    const [antennas, users] = [[4, 4], [8, 3], [3, 5]][frame % 3];
    const array = drawChannel({
      channel: "rayleigh",
      antennas,
      users,
      taps: 1,
      correlation: [0, 0.95][frame % 2],
      frame,
    });
    const { rows } = await simulate({
      ...QUIET,
      channel: createChannelSet({ array: ComplexArray.stack([array]) }),
      frameLength: 2,
      frames: 1,
      pathLossDb: indices(users).map((user) => user * [0, 5, 20, 1][frame % 4]),
      snrDb: [-40, -10, 10, 25, 60],
      precoder: users <= antennas ? ["wmmse", "rzf", "zf"] : ["wmmse", "rzf"],
      sweep: { power: ["max-sum-rate", "equal", "equal-sinr"] },
    });
    for (const { snrDb, precoder, power, spectralEfficiency } of rows) {
      const best = rows.find((row) =>
        row.precoder === "wmmse" && row.snrDb === snrDb
      ).spectralEfficiency;
      // The rounds end at a growth of 1e-5.
      assert.ok(
        best >= spectralEfficiency * (1 - 1e-5),
        `channel ${frame}: ${best} loses to ${spectralEfficiency} of ${precoder} with ${power} at ${snrDb} dB`,
      );
    }
  }
});

Deno.test("the bins in which a user is sent nothing count in no SINR or error rate", async () => {
  // ZF that sends user 0 nothing in the upper half of the band, and is noiseless at 60 dB.
  const half = ({ channel, gram, frequencies }) =>
    channel.conj().matmul(gram.inverse()).map((entry, bin, _, user) =>
      user === 0 && frequencies.get(bin, 0, 0).re < 0 ? { re: 0, im: 0 } : entry
    );
  const { rows: [row], userRows, diagnostics } = await simulate({
    ...QUIET,
    channel: "rayleigh",
    antennas: 8,
    users: 2,
    taps: 4,
    frameLength: 32,
    pathLossDb: 0,
    snrDb: 60,
    frames: 20,
    waveform: "ofdm",
    equalizer: "bin",
    modulation: "16qam",
    expectedErrors: true,
    precoder: Object.assign(half, { setsPowers: true }),
  });
  assert.deepEqual([row.symbols, row.bitErrors, row.expectedBer], [20 * 48, 0, 0]);
  for (const { symbolScale, sinrDb } of [row, ...userRows]) {
    assertNear(symbolScale, 1, 1e-9);
    // The budget of 2 goes to 1.5 streams of the gain M − K. 320 errors have a standard error of 0.24 dB.
    assertNear(sinrDb, 60 + 10 * Math.log10(6 * 2 / 1.5), 1);
  }
  const codes = diagnostics.map(({ code }) => code);
  assert.ok(codes.includes("unserved-users") && !codes.includes("bias"));
});

Deno.test("every precoder that leaves users out is named", async () => {
  const link = {
    channel: "rayleigh",
    antennas: 8,
    users: 4,
    taps: 1,
    frameLength: 32,
    snrDb: -10,
    frames: 10,
  };
  const { diagnostics } = await simulate({
    ...QUIET,
    ...link,
    precoder: ["zf", "rzf", "wmmse"],
    power: "max-sum-rate",
  });
  const texts = diagnostics.filter(({ code }) => code === "unserved-users").map(({ text }) => text);
  assert.match(texts.join(), /With zf .* and rzf .*max-sum-rate.*With wmmse/);
});

Deno.test("on a singular channel WMMSE serves the users that it can, at any SNR", async () => {
  const link = { ...QUIET, frameLength: 2, frames: 1, precoder: "wmmse", snrDb: [30, 60, 80] };
  const run = async (array, pathLossDb) =>
    (await simulate({
      ...link,
      channel: createChannelSet({ array, axes: ["antenna", "user"] }),
      pathLossDb,
    })).rows;
  const turn = (phase) => ({ re: Math.cos(phase), im: Math.sin(phase) });
  // All users have one channel, so the strongest gets the budget of 111, at the gain M = 4.
  for (const row of await run(ComplexArray.build([4, 3], (m, k) => turn(m + k)), [0, 10, 20])) {
    assertNear(row.spectralEfficiency, Math.log2(1 + 4 * 111 * 10 ** (row.snrDb / 10)), 1e-4);
  }
  // Users 0 and 1 are orthogonal, and each can have half the budget at the gain M = 2.
  const wide = ComplexArray.build([2, 4], (m, k) => turn(m * [0, Math.PI, 1, 2][k]));
  for (const row of await run(wide, [0, 0, 30, 60])) {
    assertNear(row.spectralEfficiency, 2 * Math.log2(1 + 1_001_002 * 10 ** (row.snrDb / 10)), 1e-3);
  }
});

Deno.test("a bin in which one user's channel is zero does not count for that user", async () => {
  const bins = drawChannel({ channel: "rayleigh", antennas: 6, users: 2, taps: 16 })
    .map((entry, _, user, bin) => user === 1 && bin === 5 ? { re: 0, im: 0 } : entry);
  const channel = createChannelSet({ array: bins, axes: ["antenna", "user", "bin"] });
  const link = {
    ...QUIET,
    channel,
    precoder: "rzf",
    snrDb: 30,
    frames: 8,
    waveform: "ofdm",
    equalizer: "bin",
    modulation: "qpsk",
  };
  for (const scaling of ["calibrated", "frame"]) {
    const { rows: [row] } = await simulate({ ...link, scaling });
    assert.deepEqual([row.symbols, row.bitErrors], [8 * 31, 0]);
    assertNear(row.symbolScale, 1, 1e-3);
  }
});

Deno.test("user selection takes the users that add most, and stops at the best sum rate", () => {
  const select = (rows, noise, most) => {
    const h = ComplexArray.fromReal(rows);
    return selectUsers(h.matmul(h.adjoint()).data, rows.map(() => noise), most);
  };
  // User 1 is strong but nearly parallel to user 0, and user 3 is silent.
  const rows = [[3, 0], [2.9, 0.1], [0, 1], [0, 0]];
  assert.deepEqual(select(rows, 1e-3, 2), [0, 2]);
  assert.deepEqual(select(rows, 1e-3, 1), [0]);
  // ln(1 + 9/n) passes ln(1 + 9/2n) + ln(1 + 1/2n) once n > 9/16.
  assert.deepEqual(select(rows, 0.55, 2), [0, 2]);
  assert.deepEqual(select(rows, 0.57, 2), [0]);
  assert.deepEqual(select([[1, 1], [2, 2]], 1e-3, 2), [1]);
});

Deno.test("a run says where equal power in each bin can make WMMSE lose", async () => {
  const link = {
    ...QUIET,
    channel: "rayleigh",
    antennas: 2,
    users: 1,
    taps: 4,
    frameLength: 16,
    frames: 20,
  };
  const run = (changes) =>
    simulate({
      ...link,
      precoder: ["wmmse", "tr"],
      waveform: "ofdm",
      equalizer: "bin",
      ...changes,
    });
  const weak = await run({ snrDb: -20 });
  assert.ok(weak.rows[0].spectralEfficiency < weak.rows[1].spectralEfficiency);
  assert.match(weak.warnings.join(), /same power in every bin/);
  for (const changes of [{ snrDb: 10 }, { snrDb: -20, taps: 1 }]) {
    assert.doesNotMatch((await run(changes)).warnings.join(), /same power in every bin/);
  }
});
