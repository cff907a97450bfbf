// WMMSE as a benchmark: it loses to no simpler precoder, and says whom it leaves out.
import assert from "node:assert/strict";
import { ComplexArray, createChannelSet, drawChannel, simulate } from "scmimo";
import { loadChannel } from "scmimo/io";
import { indices } from "../../lib/numeric/lists.ts";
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
