// RZF where W is singular although K ≤ M, against a module whose F takes no shortcut.
import assert from "node:assert/strict";
import { ComplexArray, createChannelSet, drawChannel, simulate } from "scmimo";
import { assertRefused, assertRelative } from "../support/assert.ts";

const drawn = drawChannel({ antennas: 8, users: 3, taps: 8 });
const axes = ["antenna", "user", "bin"];
const CHANNELS = {
  "two users share a channel": drawn.take([0, 0, 2], 1),
  "a user is silent in one bin": drawn.map((entry, _, user, bin) =>
    user === 1 && bin === 5 ? { re: 0, im: 0 } : entry
  ),
};

const product = ({ channel, gram, regularization }) =>
  channel.conj().matmul(gram.plusIdentity(regularization).inverse());

function plain(request) {
  const f = product(request);
  return new ComplexArray(f.shape, f.data.slice());
}

const link = { pathLossDb: 0, frames: 2, snrDb: [-20, 0, 10, 20, 30, 40, 60, 80], onWarning() {} };
const OPTIONS = [
  { power: "equal" },
  { power: "equal", scaling: "frame" },
  { link: "uplink", equalizer: "bin" },
];

Deno.test("a singular W spoils no SINR, power or rate, up to 80 dB", async () => {
  const channel = createChannelSet({ array: CHANNELS["two users share a channel"], axes });
  for (const options of [...OPTIONS, { power: "equal", normalization: "bin" }]) {
    const { rows } = await simulate({
      ...link,
      ...options,
      channel,
      precoder: [plain, product, "rzf"],
    });
    rows.forEach((row, at) => {
      for (const column of ["sinrDb", "txPowerRatio", "spectralEfficiency"]) {
        const label = `${column} of ${row.precoder} at ${row.snrDb} dB, ${JSON.stringify(options)}`;
        assertRelative(row[column], rows[at % link.snrDb.length][column], 1e-4, label);
      }
    });
  }
});

Deno.test("a user's silent bin has the same effect in a long list of SNRs as in a short one", async () => {
  const channel = createChannelSet({ array: CHANNELS["a user is silent in one bin"], axes });
  const uplink = { link: "uplink", equalizer: "bin", waveform: "ofdm" };
  for (const options of [{ power: "equal" }, uplink]) {
    const scenario = { ...link, ...options, channel, precoder: "rzf", normalization: "bin" };
    const { rows } = await simulate(scenario);
    const { rows: [alone] } = await simulate({ ...scenario, snrDb: 30 });
    for (const column of ["sinrDb", "spectralEfficiency"]) {
      assertRelative(rows[4][column], alone[column], 1e-6, column);
    }
    assert.ok(rows.every((row) => row.spectralEfficiency > 0));
  }
});

Deno.test("frame scaling gives advice that works for a user with no channel in a realization", async () => {
  const array = ComplexArray.stack([drawn, drawn.times([[1], [0], [1]])]);
  const scenario = {
    ...link,
    snrDb: 0,
    channel: createChannelSet({ array }),
    precoder: "rzf",
    scaling: "frame",
  };
  await assertRefused(
    () => simulate(scenario),
    /user 1 no gain in realization 1; .* use power: "equal"/,
  );
  assert.ok((await simulate({ ...scenario, power: "equal" })).rows[0].spectralEfficiency > 0);
});
