import assert from "node:assert/strict";
import * as math from "mathjs";
import { scaleFactors, simulate, theory } from "scmimo";
import { effectiveMatrix, printedAllocation, printedSinr } from "scmimo/reference";
import { assertMean, assertMeetsSinr, assertRelative } from "../support/assert.ts";
import {
  A,
  assertMatricesNear,
  BINS,
  inBin,
  K,
  M,
  pathLoss,
  pathLossDb,
  powerOf,
  randomMatrices,
  sendFrame,
  symbols,
  times,
} from "./support.ts";

const point = { antennas: M, users: K, snrDb: -3 }, noiseVariance = 10 ** 0.3;
const [exact] = theory(point), { alpha, betaRzf } = exact;
const quantities = { ...exact, noiseVariance, pathLoss };
const effective = (matrix) => effectiveMatrix({ matrix, regularization: noiseVariance });
const samples = randomMatrices(2000).map(effective);

/** Asserts that user k's interference from the others, plus its noise, is 1/γ. */
function assertSinrs(q, sinrs) {
  sinrs.forEach((sinr, k) => {
    const noise = alpha ** 2 / betaRzf ** 2 * noiseVariance * pathLoss[k] / q[k];
    const leak = (B, j) => j === k ? 0 : alpha ** 2 * math.abs(B.get([k, j])) ** 2 * q[j] / q[k];
    assertMean(samples.map((B) => q.reduce((sum, _, j) => sum + leak(B, j), noise)), 1 / sinr);
  });
}

Deno.test("(20) γ_k counts the others' interference, which is worst for near users", () => {
  const printed = printedSinr(quantities);
  assertSinrs(pathLoss, printed);
  assert.ok(printed[0] < printed[1] && printed[1] < printed[2]);
  const { gammaPrinted } = scaleFactors({ ...point, pathLossDb, power: "inverse-path-loss" });
  printed.forEach((sinr, k) => assertRelative(gammaPrinted[k], sinr, 1e-12));
});

Deno.test("(21) γ_eq is (20) at equal path loss, and is 1/(α − 1) once σ²_d is counted", () => {
  assertRelative(printedSinr({ ...quantities, pathLoss: [5, 5, 5] })[0], exact.gammaEq, 1e-12);
  assertMean(samples.map((B) => (math.re(B.get([0, 0])) - 1 / alpha) ** 2), exact.diagonalVariance);
  assertRelative(1 / exact.gammaEq + alpha ** 2 * exact.diagonalVariance, alpha - 1, 1e-12);
});

Deno.test("(22) under Q the estimate is α Q^-½ B Q^½ s + α Q^-½ P^½ w/β_RZF", () => {
  const { estimates, noise } = sendFrame({ snrDb: point.snrDb }), q = printedAllocation(quantities);
  for (const bin of BINS) {
    const signal = times(effective(A(bin)), powerOf(q, 0.5), inBin(symbols, bin));
    const scaledNoise = times(1 / betaRzf, powerOf(pathLoss, 0.5), inBin(noise, bin));
    assertMatricesNear(
      inBin(estimates, bin),
      times(alpha, powerOf(q, -0.5), math.add(signal, scaledNoise)),
    );
  }
});

Deno.test("(23) gives each user's SINR for any powers that sum to tr P", () => {
  const total = math.sum(pathLoss), userPower = [0.2, 0.5, 0.3].map((share) => share * total);
  assertSinrs(userPower, printedSinr({ ...quantities, userPower }));
});

Deno.test("(24) when the SINRs are equal, they equal γ_eq whatever the path losses", () => {
  for (const losses of [pathLossDb, [-10, 40, 3]]) {
    const { gammaPrinted } = scaleFactors({ ...point, pathLossDb: losses });
    for (const sinr of gammaPrinted) assertRelative(sinr, exact.gammaEq, 1e-12);
  }
});

Deno.test("(25) the q_k sum to tr P, and bring even the worst simulated user to γ_exact", async () => {
  const { userPower } = scaleFactors({ ...point, pathLossDb });
  printedAllocation(quantities).forEach((q, k) => assertRelative(userPower[k], q, 1e-12));
  assertRelative(math.sum(userPower), math.sum(pathLoss), 1e-12);
  const scenario = {
    ...point,
    channel: "rayleigh",
    taps: 32,
    frameLength: 128,
    precoder: "rzf",
    pathLossDb,
  };
  const { rows: [row] } = await simulate({ ...scenario, frames: 2000, workers: 1 });
  assertMeetsSinr(row, exact.gammaExact);
  // One user of three has √3 times the standard error of them all.
  assert.ok(row.sinrDb - row.worstUserSinrDb < Math.sqrt(K) * (row.gainHighDb - row.gainLowDb));
});
