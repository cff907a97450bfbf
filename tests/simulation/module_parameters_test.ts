// Parameters of channels and transmitters, and precoders that lack a swept parameter.
import assert from "node:assert/strict";
import { join } from "node:path";
import { calibrate, drawChannel, requiredSnr, simulate } from "scmimo";
import { checkpointFile } from "scmimo/io";
import { simulateNetwork } from "scmimo/network";
import rician from "../../examples/channels/rician.ts";
import { assertNear, assertRefused, assertRowsNear } from "../support/assert.ts";
import { inTempFolder, projectPath } from "../support/data.ts";

const small = {
  antennas: 4,
  users: 1,
  frameLength: 16,
  snrDb: 0,
  pathLossDb: 0,
  frames: 8,
  scaling: "frame",
  workers: 1,
  onWarning() {},
};
const rayleigh = { ...small, users: 2, channel: "rayleigh", taps: 2 };

/** A function that declares these parameters, and counts its calls. */
function counting(own, parameters) {
  const counted = Object.assign((request) => (counted.calls++, own(request)), {
    calls: 0,
    parameters,
  });
  return counted;
}

Deno.test("a channel's K-factor is swept on workers, from Rayleigh's rate to that of no fading", async () => {
  const channel = projectPath("examples/channels/rician.ts");
  const scenario = { ...small, antennas: 1, channel, precoder: "tr", frames: 400, workers: 2 };
  const { rows: [fading, steady] } = await simulate({ ...scenario, sweep: { kFactor: [0, 1e12] } });
  // E log₂(1 + |h|²) = e·E₁(1)/ln 2 for a Rayleigh h. The interval is 4 standard errors wide.
  assertNear(
    fading.spectralEfficiency,
    0.860347,
    fading.spectralEfficiencyHigh - fading.spectralEfficiencyLow,
  );
  assertNear(steady.spectralEfficiency, 1, 1e-5);
});

Deno.test("every call that takes a channel function takes its parameters", async () => {
  const set = { kFactor: 1e12 };
  const size = { antennas: 4, users: 1, channel: rician };
  for (const { re } of drawChannel({ ...size, set }).abs().values()) assertNear(re, 1, 1e-5);
  // Without fading, ‖F‖² of ZF is 1/M.
  assertNear(calibrate({ ...size, set, precoder: "zf", snrDb: 0 }).beta, 2, 1e-4);
  const [row] = await requiredSnr({ ...small, ...size, set, precoder: "tr", targetBer: 1e-3 });
  // QPSK needs a SINR of 9.80 dB, and the array gives 6.02 dB.
  assertNear(row.snrDb, 3.78, 0.02);
  await assertRefused(() => drawChannel({ ...size, set: { k: 1 } }), /the parameters are kFactor/);
});

Deno.test("a transmitter's parameter is swept, and a checkpoint tells a changed one", () =>
  inTempFolder(async (folder) => {
    const transmitter = counting(({ samples, parameters }) => samples.times(parameters.gain), {
      gain: 1,
    });
    const { rows } = await simulate({
      ...rayleigh,
      precoder: "zf",
      transmitter,
      sweep: { gain: [1, 0.5] },
    });
    assertNear(rows[1].txPowerRatio / rows[0].txPowerRatio, 0.25, 1e-12);
    for (
      const [own, set] of [[{ transmitter }, { gain: 2 }], [{ channel: rician, taps: undefined }, {
        kFactor: 9,
      }]]
    ) {
      const checkpoint = checkpointFile({ file: join(folder, `${Object.keys(set)}.json`) });
      await simulate({ ...rayleigh, ...own, checkpoint });
      await assertRefused(
        () => simulate({ ...rayleigh, ...own, checkpoint, set }),
        /its set is unset/,
      );
    }
  }));

Deno.test("a precoder that lacks the swept parameter runs once, and keeps all its rows", () =>
  inTempFolder(async (folder) => {
    const loaded = counting(
      ({ channel, gram, parameters }) =>
        channel.conj().matmul(gram.plusIdentity(parameters.w).inverse()),
      { w: 1 },
    );
    const frames = counting(() => ({ one: 1 }));
    const scenario = { ...rayleigh, precoder: ["mr", loaded], antennas: [4, 6], metric: frames };
    const sweep = { w: [0, 1, 2], taps: [1, 2] };
    const checkpoint = checkpointFile({ file: join(folder, "run.json") });
    await simulate({ ...scenario, sweep, frames: 3, checkpoint });
    const { rows } = await simulate({ ...scenario, sweep, checkpoint });
    // Two sizes and two numbers of taps, for MR and for each of three values.
    assert.equal(frames.calls, 8 * 2 * 2 * (1 + 3));
    for (const w of sweep.w) {
      const alone = await simulate({ ...scenario, set: { w }, sweep: { taps: sweep.taps } });
      assertRowsNear(rows.filter((row) => row.w === w), alone.rows, 0);
    }
  }));

Deno.test("so does a network's combiner, but nothing is shared across a channel's parameter", async () => {
  const plain = counting(({ ownEstimates }) => ownEstimates);
  const scaled = counting(({ ownEstimates, parameters }) => ownEstimates.plus(parameters.w), {
    w: 0,
  });
  const network = { cells: 1, antennas: 4, users: 2, drops: 20, realizations: 4, onWarning() {} };
  const { rows, userRows } = await simulateNetwork({
    ...network,
    precoder: [plain, scaled],
    sweep: { w: [0, 1, 2] },
  });
  // Planning tries each function once for each value.
  assert.deepEqual([plain.calls, scaled.calls], [20 + 3, 60 + 3]);
  assert.deepEqual(rows[4], { ...rows[0], w: 2 });
  assert.equal(userRows.length, 3 * 2 * 20 * 2);

  const link = await simulate({
    ...small,
    channel: rician,
    precoder: "mr",
    sweep: { kFactor: [0, 9] },
  });
  assert.notEqual(link.rows[0].sinrDb, link.rows[1].sinrDb);
});
