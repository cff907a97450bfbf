import * as math from "mathjs";
import { sampleWishart, simulate, theory } from "scmimo";
import { effectiveMatrix, printedDensity } from "scmimo/reference";
import { assertMean, assertNear, assertRelative } from "../support/assert.ts";
import {
  A,
  assertMatricesNear,
  BINS,
  inBin,
  integrate,
  K,
  M,
  pathLoss,
  powerOf,
  randomMatrices,
  sendFrame,
  symbols,
  times,
} from "./support.ts";

const size = { antennas: M, users: K }, snrDb = -3, regularization = 10 ** 0.3;
const [{ alpha, betaRzf, lambdaAlpha }] = theory({ ...size, snrDb });
const matrices = randomMatrices(2000);
const inverseOf = (matrix) =>
  math.inv(
    math.add(
      times(math.transpose(matrix), math.conj(matrix)),
      times(regularization, math.identity(K)),
    ),
  );
const throughLosses = (matrix) =>
  times(
    powerOf(pathLoss, -0.5),
    effectiveMatrix({ matrix, regularization }),
    powerOf(pathLoss, 0.5),
  );

function assertMeanIsIdentityTimes(samples, factor) {
  for (let at = 0; at < K * K; at++) {
    const i = Math.floor(at / K), j = at % K, entries = samples.map((one) => one.get([i, j]));
    assertMean(entries.map((entry) => entry.re), i === j ? factor : 0, `entry ${i}, ${j}`);
    assertMean(entries.map((entry) => entry.im), 0, `entry ${i}, ${j}`);
  }
}

Deno.test("(14) the estimate is α P^-½ B P^½ s + α w/β_RZF", () => {
  const { estimates, noise } = sendFrame({ snrDb, power: "inverse-path-loss" });
  for (const bin of BINS) {
    const signal = times(alpha, throughLosses(A(bin)), inBin(symbols, bin));
    assertMatricesNear(
      inBin(estimates, bin),
      math.add(signal, times(alpha / betaRzf, inBin(noise, bin))),
    );
  }
});

Deno.test("(15) with α, the estimate is unbiased under any path loss", () => {
  assertMeanIsIdentityTimes(matrices.map((matrix) => times(alpha, throughLosses(matrix))), 1);
});

Deno.test("(16) B = I − σ²(W + σ²I)⁻¹", () => {
  for (const matrix of matrices.slice(0, 10)) {
    const expected = math.subtract(math.identity(K), times(regularization, inverseOf(matrix)));
    assertMatricesNear(effectiveMatrix({ matrix, regularization }), expected);
  }
});

Deno.test("(17) the mean of (W + σ²I)⁻¹ is λ_α I", () => {
  assertMeanIsIdentityTimes(matrices.map(inverseOf), lambdaAlpha);
});

Deno.test("(18) λ_α is the mean of 1/(z + σ²) under (12), as 10⁴ random matrices confirm", () => {
  const integrand = (z) => printedDensity({ ...size, eigenvalue: z }) / (z + regularization);
  assertRelative(lambdaAlpha, integrate(integrand), 1e-7);
  const sample = sampleWishart({ ...size, snrDb });
  assertNear(sample.lambdaAlpha, lambdaAlpha, 4 * sample.lambdaAlphaError);
});

Deno.test("(19) α = 1/(1 − σ²λ_α) leaves simulated symbols at their own size", async () => {
  assertRelative(alpha, 1 / (1 - regularization * lambdaAlpha), 1e-13);
  const scenario = {
    ...size,
    channel: "rayleigh",
    taps: 16,
    frameLength: 64,
    precoder: "rzf",
    snrDb,
    frames: 20,
  };
  const scales = [];
  for (let seed = 0; seed < 30; seed++) {
    scales.push((await simulate({ ...scenario, seed })).rows[0].symbolScale);
  }
  assertMean(scales, 1);
});
