import * as math from "mathjs";
import { prepareChannel, theory, wishartDensity } from "scmimo";
import {
  printedDensity,
  rzfMatrix,
  rzfMatrixByAntennas,
  toMatrix,
  zfMatrix,
} from "scmimo/reference";
import { assertMean, assertNear, assertRelative } from "../support/assert.ts";
import {
  A,
  assertMatricesNear,
  BINS,
  inBin,
  integrate,
  K,
  M,
  N,
  pathLoss,
  powerOf,
  randomMatrices,
  sendFrame,
  symbols,
  taps,
  times,
  trace,
} from "./support.ts";

const size = { antennas: M, users: K }, snrDb = -3, regularization = 10 ** 0.3;
const [exact] = theory({ ...size, snrDb });
const zf = sendFrame({ snrDb, precoder: "zf" });
const rzf = sendFrame({ snrDb, power: "inverse-path-loss" });
const sent = (bin) => times(powerOf(pathLoss, 0.5), inBin(symbols, bin));
const gainOf = (weights) => trace(times(math.ctranspose(weights), weights)) / K;
const matrices = randomMatrices(2000);

Deno.test("(6) under ZF each user gets its own symbols back, scaled by β_ZF", () => {
  for (const bin of BINS) {
    const received = times(powerOf(pathLoss, -0.5), math.transpose(A(bin)), inBin(zf.samples, bin));
    assertMatricesNear(times(1 / exact.betaZf, received), inBin(symbols, bin));
  }
});

Deno.test("(7) ZF sends β_ZF A*(AᵀA*)⁻¹ P^½ s", () => {
  for (const bin of BINS) {
    const expected = times(exact.betaZf, zfMatrix({ matrix: A(bin) }), sent(bin));
    assertMatricesNear(inBin(zf.samples, bin), expected);
  }
});

Deno.test("(8) β_ZF = √(M − K) keeps the mean transmit power", () => {
  assertNear(exact.betaZf, Math.sqrt(M - K), 0);
  assertMean(matrices.map((matrix) => gainOf(zfMatrix({ matrix }))), 1 / (M - K));
});

Deno.test("(9) RZF sends β_RZF (A*Aᵀ + σ²I)⁻¹ A* P^½ s", () => {
  for (const bin of BINS) {
    const weights = rzfMatrixByAntennas({ matrix: A(bin), regularization });
    assertMatricesNear(inBin(rzf.samples, bin), times(exact.betaRzf, weights, sent(bin)));
  }
});

Deno.test("(10) the K×K form equals (9), and its inverse is the conjugate of the uplink's", () => {
  const prepared = prepareChannel({ channel: taps, frameLength: N, regularization });
  for (const bin of BINS) {
    const matrix = A(bin), weights = rzfMatrix({ matrix, regularization });
    assertMatricesNear(weights, rzfMatrixByAntennas({ matrix, regularization }));
    const gram = times(math.ctranspose(matrix), matrix);
    const uplink = math.inv(math.add(gram, times(regularization, math.identity(K))));
    assertMatricesNear(toMatrix(prepared.inverse(bin)), uplink);
    assertMatricesNear(weights, times(math.conj(matrix), math.conj(uplink)));
  }
});

Deno.test("(11) β_RZF = 1/√λ_β keeps the mean transmit power", () => {
  const gains = matrices.map((matrix) => gainOf(rzfMatrix({ matrix, regularization })));
  assertMean(gains, 1 / exact.betaRzf ** 2);
});

Deno.test("(12) the Laguerre sum is the density of an eigenvalue of W", () => {
  for (const eigenvalue of [0, 0.01, 1, 5, 12, 30]) {
    const point = { ...size, eigenvalue };
    assertRelative(wishartDensity(point), printedDensity(point), 1e-11);
  }
  const moment = (order) =>
    integrate((z) => z ** order * printedDensity({ ...size, eigenvalue: z }));
  assertNear(moment(0), 1, 1e-8);
  const grams = matrices.map((matrix) => times(math.transpose(matrix), math.conj(matrix)));
  assertMean(grams.map((W) => trace(W) / K), moment(1));
  assertMean(grams.map((W) => trace(times(W, W, W)) / K), moment(3));
});

Deno.test("(13) λ_β is the mean of z/(z + σ²)² under (12)", () => {
  const integrand = (z) =>
    printedDensity({ ...size, eigenvalue: z }) * z / (z + regularization) ** 2;
  assertRelative(exact.lambdaBeta, integrate(integrand), 1e-7);
});
