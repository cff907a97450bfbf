import assert from "node:assert/strict";
import * as fc from "fast-check";
import { errorRates, scaleFactors, theory, toDb } from "scmimo";
import { allocatePower } from "../../lib/precoding/power_rules.ts";
import { perUser } from "../../lib/precoding/sinr_model.ts";
import { assertNear, assertRefused, assertRelative } from "../support/assert.ts";

const point = { antennas: 64, users: 16, snrDb: 10 };

Deno.test("time reversal reaches M/(K + σ²), and ZF (M − K)/σ²", () => {
  assertRelative(scaleFactors({ ...point, precoder: "tr" }).gammaExact[0], 64 / 16.1, 1e-13);
  assertRelative(scaleFactors({ ...point, precoder: "zf" }).gammaExact[0], 480, 1e-13);
});

Deno.test("an MMSE estimate acts as noise (σ² + Kε)/(1 − ε), under any path loss", () => {
  const noise = (0.1 + 1.6) / 0.9, pathLossDb = Array.from({ length: 16 }, (_, k) => k);
  const options = { ...point, csiError: 0.1, regularization: "robust", pathLossDb };
  const zf = scaleFactors({ ...options, precoder: "zf" }), rzf = scaleFactors(options);
  const [effective] = theory({ ...point, snrDb: -toDb(noise) });
  assertRelative(rzf.regularization, 1.7, 1e-13);
  for (const sinr of zf.gammaExact) assertRelative(sinr, 48 / noise, 1e-12);
  for (const sinr of rzf.gammaExact) assertRelative(sinr, effective.gammaExact, 1e-12);
  assert.deepEqual([zf, rzf].map((one) => toDb(one.gammaExact[0]).toFixed(2)), ["14.05", "14.10"]);
});

Deno.test("the robust regularization is the best one, whatever spoils the estimate", () => {
  const ageing = { doppler: 100, ageingDelay: 1e-3 };
  for (const knowledge of [{}, { csiError: 0.2 }, { csiError: 0.5, pilots: "ls", ...ageing }]) {
    const at = (regularization) =>
      scaleFactors({ antennas: 8, users: 6, snrDb: 0, ...knowledge, regularization });
    const best = at("robust");
    for (const factor of [0.95, 1.05]) {
      assert.ok(at(best.regularization * factor).gammaExact[0] < best.gammaExact[0]);
    }
  }
});

Deno.test("the reused inverse carries the uplink's noise", () => {
  assertRelative(scaleFactors({ ...point, uplinkSnrDb: -20 }).regularization, 100, 1e-13);
});

Deno.test("the general allocation reduces to (25) for users that are alike", () => {
  const statistics = {
    meanGain: 0.4,
    columnPower: 0.02,
    diagonalVariance: 3e-3,
    offDiagonalVariance: 2e-3,
  };
  const pathLoss = Float64Array.of(1, 30, 1000);
  const [closed, general] = [statistics, perUser(statistics, 3)]
    .map((one) => allocatePower(one, "equal-sinr", pathLoss, 2));
  closed.forEach((power, k) => assertRelative(general[k], power, 1e-10));
});

Deno.test("the general allocation equalizes any users, within the budget", async () => {
  const decades = (count, min, max) =>
    fc.array(fc.integer({ min: 10 * min, max: 10 * max }), { minLength: count, maxLength: count })
      .map((list) => Float64Array.from(list, (tenths) => 10 ** (tenths / 10)));
  const inputs = [
    decades(4, -3, 0),
    decades(4, -4, 2),
    decades(16, -20, 0),
    decades(4, -10, 10),
    decades(1, -8, 8),
  ];
  await fc.assert(
    fc.property(...inputs, (meanGains, columnPowers, variances, pathLoss, [noise]) => {
      const statistics = { meanGains, columnPowers, variances };
      const sent = allocatePower(statistics, "equal-sinr", pathLoss, noise);
      const dot = (weights) => sent.reduce((sum, power, j) => sum + weights[j] * power, 0);
      const sinrs = sent.map((power, k) =>
        power * meanGains[k] ** 2 / (dot(variances.subarray(4 * k)) + noise * pathLoss[k])
      );
      for (const sinr of sinrs) assertRelative(sinr, sinrs[0], 1e-8);
      assertRelative(dot(columnPowers), pathLoss.reduce((a, b) => a + b), 1e-12);
    }),
    { seed: 2, numRuns: 500 },
  );
});

Deno.test("error rates meet the textbook forms", () => {
  // Q(1), Q(3), Q(5) and Q(10).
  const [q1, q3, q5, q10] = [
    0.15865525393145707,
    1.3498980316300946e-3,
    2.866515718791939e-7,
    7.619853024160526e-24,
  ];
  assertRelative(errorRates({ sinrDb: 0 }).ber, q1, 1e-12);
  assertRelative(errorRates({ sinrDb: 20 }).ber, q10, 1e-10);
  const { ber, ser } = errorRates({ modulation: "16qam", sinrDb: toDb(5) });
  assertRelative(ber, (3 * q1 + 2 * q3 - q5) / 4, 1e-12);
  assertRelative(ser, 1 - (1 - 1.5 * q1) ** 2, 1e-12);
  assertNear(errorRates({ modulation: "256qam", sinrDb: -200 }).ber, 0.5, 1e-8);
});

Deno.test("scaleFactors refuses bad input", async () => {
  for (
    const [change, pattern] of [
      [{ precoder: "zf", users: 64 }, /ZF has no finite mean power.*rzf/],
      [{ pathLossDb: [1, 2] }, /2 values.*16 users/],
      [{ csiError: 1 }, /csiError/],
      [{ pilots: "ls" }, /also give the csiError/],
      [{ regularization: "mmse" }, /noise, robust or a number/],
      [{ doppler: 5 }, /both doppler.*ageingDelay/],
    ]
  ) await assertRefused(() => scaleFactors({ ...point, ...change }), pattern);
});
