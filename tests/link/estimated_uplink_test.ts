// The uplink of a base station that has only an estimate, and detectors that have no power budget.
import assert from "node:assert/strict";
import { simulate } from "scmimo";
import { checkpointFile } from "scmimo/io";
import { indices, sum } from "../../lib/numeric/lists.ts";
import { FORMULAS } from "../mixes/mix.ts";
import { assertNear, assertRelative } from "../support/assert.ts";
import { inTempFolder } from "../support/data.ts";

const UPLINK = {
  link: "uplink",
  channel: "rayleigh",
  taps: 1,
  pathLossDb: 0,
  precoder: "zf",
  workers: 1,
  onWarning() {},
};

/** E log₂(1 + scale·g) for g ~ Gamma(shape), by the midpoint rule. */
function gammaRate(shape, scale) {
  const points = indices(8000).map((at) => (at + 0.5) / 100);
  const weights = points.map((g) => g ** (shape - 1) * Math.exp(-g));
  return sum(points.map((g, at) => weights[at] * Math.log2(1 + scale * g))) / sum(weights);
}

Deno.test("a base station equalizes with its estimate, and reaches Ngo's rate", async () => {
  const [antennas, users] = [16, 10];
  // Pilots of 10 symbols at −10 dB leave ε = ½ by LMMSE, and least squares has the same SINR.
  const exact = users * gammaRate(antennas - users + 1, 0.5 / (10 + users * 0.5));
  for (
    const change of [
      { pilots: "lmmse", equalizer: "bin" },
      { pilots: "ls", equalizer: "bin", waveform: "ofdm" },
      { csiError: 0.5, scaling: "frame" },
      { csiError: 0.5, scaling: "frame", precoder: FORMULAS.zfFormula },
    ]
  ) {
    const { rows: [row] } = await simulate({
      ...UPLINK,
      antennas,
      users,
      frameLength: 10,
      snrDb: -10,
      frames: 600,
      ...change,
    });
    // A frame's rate has a deviation of 0.8, so 0.13 is four standard errors. True gains would give 3.41.
    assertNear(row.spectralEfficiency, exact, 0.13, JSON.stringify(change));
    // A frame's scale has a deviation of 0.15.
    assertNear(row.symbolScale, 1, 0.025, JSON.stringify(change));
  }
});

Deno.test("on correlated antennas, calibration takes out the estimate's bias, and the rate is one that is reached", async () => {
  const link = {
    ...UPLINK,
    antennas: 16,
    users: 4,
    taps: 4,
    frameLength: 32,
    correlation: 0.9,
    csiError: 0.1,
    snrDb: 30,
    equalizer: "bin",
    frames: 200,
  };
  const calibrated = await simulate(link);
  const byFrame = await simulate({ ...link, scaling: "frame" });
  // The standard error is 0.004.
  assertNear(calibrated.rows[0].symbolScale, 1, 0.016);
  assert.match(calibrated.warnings.join(), /estimates each antenna alone/);
  assert.match(byFrame.warnings.join(), /scaled by 0.8.*has only an estimate/);
  // The fades are mild, so the rate lies near that of the measured SINR, and not at the one that
  // the base station expects.
  for (const { rows: [row] } of [calibrated, byFrame]) {
    const pooled = Math.log2(1 + 10 ** (calibrated.rows[0].sinrDb / 10));
    assertNear(row.spectralEfficiency * 35 / 32 / 4, pooled, 0.2);
  }
  const independent = await simulate({
    ...link,
    correlation: 0,
    angularSpread: undefined,
    frames: 1,
  });
  assert.doesNotMatch(independent.warnings.join(), /each antenna alone/);
});

Deno.test("each user's estimation error is a share of its own power", async () => {
  const link = {
    ...UPLINK,
    antennas: 8,
    users: 2,
    frameLength: 16,
    powerControl: 0,
    pathLossDb: [0, 20],
    snrDb: 10,
    scaling: "frame",
    frames: 200,
  };
  // A pilot of N symbols that arrives at the power g leaves ε = σ²/(σ² + N·g).
  for (
    const [change, errors] of [[{ csiError: 0.1 }, [0.1, 0.1]], [{ pilots: "lmmse" }, [
      0.1 / 16.1,
      0.1 / 0.26,
    ]]]
  ) {
    const { rows: [row], userRows } = await simulate({ ...link, ...change });
    for (
      const [found, exact] of [
        [row, sum(errors) / 2],
        ...userRows.map((one) => [one, errors[one.user]]),
      ]
    ) {
      assertRelative(found.csiError, exact, 1e-12);
      // The mean of 1600 exponential values has a standard error of 2.5 %.
      assertRelative(found.measuredCsiError, exact, 0.1);
    }
  }
});

Deno.test("ZF detects as many users as antennas, with the error rate of one Rayleigh branch", async () => {
  const link = {
    ...UPLINK,
    antennas: 2,
    users: 2,
    frameLength: 8,
    modulation: "bpsk",
    snrDb: 10,
    frames: 3000,
  };
  for (const change of [{ equalizer: "bin" }, {}]) {
    const { rows: [row], warnings } = await simulate({ ...link, ...change });
    // The interval is four standard errors wide.
    assertNear(row.ber, (1 - Math.sqrt(10 / 11)) / 2, row.berHigh - row.berLow);
    assert.match(warnings.join(), /no finite mean/);
  }
});

Deno.test("a detector that hears no user is named, and the others keep their rows", async () => {
  const zero = ({ channel }) => channel.conj().times(0);
  const huge = ({ channel }) => channel.conj().times(1e160);
  for (
    const change of [{ scaling: "frame" }, { equalizer: "bin" }, {}, {
      link: "downlink",
      scaling: "frame",
    }]
  ) {
    const failures = [];
    const link = {
      ...UPLINK,
      antennas: 8,
      users: 2,
      taps: 4,
      frameLength: 32,
      snrDb: 0,
      frames: 2,
      ...change,
    };
    const { rows } = await simulate({
      ...link,
      precoder: ["rzf", zero, huge],
      onFailure: (text) => failures.push(text),
    });
    assert.deepEqual(rows.map(({ precoder }) => precoder), ["rzf"]);
    assert.match(failures.sort().join(), /precoder huge .*precoder zero /);
  }
});

Deno.test("far under the noise, the rate from an estimate keeps its digits", async () => {
  const link = {
    ...UPLINK,
    antennas: 8,
    users: 3,
    frameLength: 16,
    snrDb: -40,
    pilots: "lmmse",
    equalizer: "bin",
  };
  const known = 16 / (16 + 1e4);
  const { rows: [row] } = await simulate(link);
  // The mean of 300 gains with the law Gamma(6) has a standard error of about 3 %.
  assertRelative(row.spectralEfficiency, 3 * gammaRate(6, known / (1e4 + 3 * (1 - known))), 0.12);
});

const UNEQUAL = {
  ...UPLINK,
  antennas: 6,
  users: 2,
  frameLength: 8,
  powerControl: 0,
  pathLossDb: [0, 20],
  csiError: 0.2,
  snrDb: 20,
};

Deno.test("a weak user's estimation error is as weak as its signal", async () => {
  const { rows: [row] } = await simulate({ ...UNEQUAL, equalizer: "bin", frames: 400 });
  const noise = 0.01 + 0.2 * 1.01;
  // A frame's rate has a deviation of 0.7, so 0.14 is four standard errors.
  assertNear(row.spectralEfficiency, gammaRate(5, 0.8 / noise) + gammaRate(5, 0.008 / noise), 0.14);
});

Deno.test("the uplink's statistics give what each stream leaks into each detector", () =>
  inTempFolder(async (folder) => {
    const file = `${folder}/run.json`;
    await simulate({ ...UNEQUAL, frames: 1, checkpoint: checkpointFile({ file }) });
    const { variances, columnPowers } =
      JSON.parse(Deno.readTextFileSync(file)).content.totals[0].points[0].factors.statistics;
    // ZF passes ε·g_j·E‖f_k‖² of user j's error. Calibration leaves a standard error of about 2 %.
    assertRelative(variances[1], 0.2 * 0.01 * columnPowers[0], 0.08);
    assertRelative(variances[2], 0.2 * columnPowers[1], 0.08);
  }));
