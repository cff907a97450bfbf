import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  asymptotes,
  sampleWishart,
  scaleFactors,
  simulate,
  theory,
  toDb,
  wishartDensity,
} from "scmimo";
import { allocatePower } from "../../lib/precoding/power_rules.ts";
import { assertMeetsSinr, assertNear, assertRefused, assertRelative } from "../support/assert.ts";

const small = {
  channel: "rayleigh",
  antennas: 8,
  users: 4,
  taps: 16,
  frameLength: 64,
  pathLossDb: 0,
  onWarning() {},
};
const sum = (values) => values.reduce((total, value) => total + value, 0);
const choose = (n, k) => k === 0 ? 1 : choose(n - 1, k - 1) * n / k;

/** The mean of Q(√(2γ)) under maximum-ratio combining of Rayleigh branches of mean γ each. */
function combined(branches, mean) {
  const miss = (1 - Math.sqrt(mean / (1 + mean))) / 2;
  return miss ** branches *
    sum(Array.from({ length: branches }, (_, k) => choose(branches - 1 + k, k) * (1 - miss) ** k));
}

Deno.test("ZF with unit columns and no equalizer has the SINR (E g)²/(Var g + σ²)", async () => {
  // g² is Gamma(5), whose root has the mean Γ(5.5)/Γ(5).
  const mean = 52.34277778455352 / 24;
  const { rows } = await simulate({
    ...small,
    precoder: "zf",
    normalization: "bin",
    snrDb: [0, 20],
    frames: 600,
  });
  for (const row of rows) {
    assertMeetsSinr(row, mean ** 2 / (5 - mean ** 2 + 10 ** (-row.snrDb / 10)));
    assertNear(row.txPowerRatio, 1, 0.01);
  }
});

Deno.test("with an equalizer, OFDM has the error rate of combining M − K + 1 branches", async () => {
  const { rows: [row] } = await simulate({
    ...small,
    precoder: "zf",
    normalization: "bin",
    equalizer: "bin",
    waveform: "ofdm",
    modulation: "qpsk",
    snrDb: 2,
    frames: 1000,
  });
  assertNear(row.ber, combined(5, 10 ** 0.2 / 2), row.berHigh - row.berLow);
  assert.ok(row.berHigh < 1.15 * row.berLow);
});

Deno.test("flat 8×1 MRT with 16-QAM floors under the paper's convention, and not under the textbook's", async () => {
  const link = { ...small, users: 1, taps: 1, precoder: "mrt", modulation: "16qam", frames: 4000 };
  const { rows: [floor] } = await simulate({ ...link, snrDb: 60 });
  assertNear(floor.ber, 4.5e-2, floor.berHigh - floor.berLow);
  const { rows: [row] } = await simulate({
    ...link,
    snrDb: 6,
    normalization: "bin",
    equalizer: "bin",
  });
  const term = (distance) => combined(8, distance ** 2 * 10 ** 0.6 / 10);
  assertNear(row.ber, (3 * term(1) + 2 * term(3) - term(5)) / 4, row.berHigh - row.berLow);
  assert.equal(row.precoder, "mrt");
});

Deno.test("a single carrier's equalizer is the unbiased MMSE one", async () => {
  const link = {
    ...small,
    antennas: 2,
    users: 1,
    taps: 256,
    rollOff: 1e9,
    frameLength: 256,
    precoder: "tr",
  };
  const { rows: [row] } = await simulate({
    ...link,
    snrDb: 0,
    normalization: "bin",
    equalizer: "bin",
    frames: 300,
  });
  // At σ² = 1 and g² ~ Gamma(2), the mean of 1/(1 + g²) is 1 − e·E₁(1).
  assertMeetsSinr(row, 1 / (1 - 0.5963473623231941) - 1);
  assertNear(row.symbolScale, 1, 0.005);
});

Deno.test("under ZF, max-sum-rate is water-filling, and equal is equal", async () => {
  const point = { antennas: 8, users: 4, snrDb: -15, precoder: "zf", pathLossDb: [0, 3, 6, 20] };
  const losses = point.pathLossDb.map((db) => 10 ** (db / 10)),
    floors = losses.map((loss) => loss * 10 ** 1.5 / 4);
  const level = (sum(losses) + sum(floors.slice(0, 3))) / 3,
    wanted = floors.map((floor) => Math.max(0, level - floor));
  scaleFactors({ ...point, power: "max-sum-rate" }).userPower.forEach((power, k) =>
    assertNear(power, wanted[k], 1e-9)
  );
  for (const power of scaleFactors({ ...point, power: "equal" }).userPower) {
    assertRelative(power, sum(losses) / 4, 1e-12);
  }

  const { rows: [row], userRows, warnings } = await simulate({
    ...small,
    ...point,
    power: "max-sum-rate",
    frames: 400,
  });
  assert.equal(userRows[3].sinrDb, -Infinity);
  assert.match(warnings.join(), /some users no power/);
  // A user's error power is a mean of 25 600 squares, whose standard error is 0.03 dB.
  for (const k of [0, 1, 2]) assertNear(userRows[k].sinrDb, toDb(wanted[k] / floors[k]), 0.12);
  assertRelative(
    row.spectralEfficiency,
    sum(wanted.map((power, k) => Math.log2(1 + power / floors[k]))) * 64 / 79,
    0.01,
  );
  assert.ok(
    Object.values(row).every((value) => typeof value === "string" || Number.isFinite(value)),
  );
});

Deno.test("no nearby allocation has a larger sum rate", async () => {
  const positive = (length, max) =>
    fc.array(fc.double({ min: 0.01, max, noNaN: true }), { minLength: length, maxLength: length });
  await fc.assert(
    fc.asyncProperty(
      positive(3, 2),
      positive(3, 2),
      positive(9, 0.3),
      positive(3, 100),
      (meanGains, columnPowers, variances, losses) => {
        const rateOf = (sent) =>
          sum(sent.map((own, k) =>
            Math.log1p(
              own * meanGains[k] ** 2 /
                (sum(sent.map((one, j) => variances[3 * k + j] * one)) + losses[k]),
            )
          ));
        const best = [
          ...allocatePower(
            { meanGains, columnPowers, variances },
            "max-sum-rate",
            Float64Array.from(losses),
            1,
          ),
        ];
        assertRelative(sum(best.map((one, k) => one * columnPowers[k])), sum(losses), 1e-9);
        for (const [from, to] of [[0, 1], [1, 0], [0, 2], [2, 0], [1, 2], [2, 1]]) {
          const moved = best.with(from, 0.99 * best[from]).with(
            to,
            best[to] + 0.01 * best[from] * columnPowers[from] / columnPowers[to],
          );
          assert.ok(rateOf(moved) <= rateOf(best) * (1 + 1e-6));
        }
      },
    ),
    { seed: 3, numRuns: 200, endOnFailure: true },
  );
});

Deno.test("with more users than antennas, RZF and time reversal meet their theory", async () => {
  const size = { antennas: 4, users: 7 };
  const { rows } = await simulate({
    ...small,
    ...size,
    precoder: ["rzf", "tr"],
    snrDb: [-5, 15, 80],
    frames: 300,
  });
  for (const row of rows) {
    const { snrDb } = row;
    assertMeetsSinr(
      row,
      row.precoder === "tr"
        ? 4 / (7 + 10 ** (-snrDb / 10))
        : theory({ ...size, snrDb })[0].gammaExact,
    );
    assertNear(row.txPowerRatio, 1, 0.03);
  }
  const [exact] = theory({ ...size, snrDb: 5 }),
    sampled = sampleWishart({ ...size, snrDb: 5, draws: 4000 });
  assertNear(exact.lambdaBeta, sampled.lambdaBeta, 4 * sampled.lambdaBetaError);
  assertNear(exact.lambdaAlpha, sampled.lambdaAlpha, 4 * sampled.lambdaAlphaError);
  assertRelative(scaleFactors({ ...size, snrDb: 5 }).gammaExact[0], exact.gammaExact, 1e-9);
  const [limit] = theory({ ...size, snrDb: 80 }), { highSnr } = asymptotes({ ...size, snrDb: 80 });
  for (const name of ["alpha", "betaRzf"]) assertRelative(limit[name], highSnr[name], 1e-6);
  assertRelative(wishartDensity({ antennas: 1, users: 2, eigenvalue: 1 }), Math.exp(-1) / 2, 1e-12);
  await assertRefused(() => simulate({ ...small, ...size, precoder: "zf" }), /ZF has no inverse/);
});

Deno.test("with an equalizer, the spectral efficiency is the ergodic one, and deep fades are warned of", async () => {
  const { rows: [row], warnings } = await simulate({
    ...small,
    antennas: 4,
    precoder: "zf",
    normalization: "bin",
    equalizer: "bin",
    waveform: "ofdm",
    frameLength: 256,
    snrDb: 0,
    frames: 300,
  });
  // For g² ~ Exp(1), the mean of ln(1 + g²) is e·E₁(1). Over 20 000 fades, its standard error is 0.5 %.
  assertRelative(row.spectralEfficiency, 4 * 0.5963473623231941 / Math.LN2 * 256 / 271, 0.02);
  assert.match(warnings.join(), /deepest fades/);
});
