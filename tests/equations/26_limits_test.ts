import * as math from "mathjs";
import { asymptotes, theory } from "scmimo";
import { assertRelative } from "../support/assert.ts";
import {
  A,
  assertMatricesNear,
  BINS,
  inBin,
  K,
  M,
  pathLoss,
  powerOf,
  sendFrame,
  symbols,
  times,
} from "./support.ts";

const size = { antennas: M, users: K };

Deno.test("(26) at low SNR, β_RZF tends to σ²/√M and α to σ²/M", () => {
  const [exact] = theory({ ...size, snrDb: -80 }), { lowSnr } = asymptotes({ ...size, snrDb: -80 });
  // The next terms are smaller by (M + K)/σ².
  for (const { alpha, betaRzf } of [exact, lowSnr]) {
    assertRelative(betaRzf, 1e8 / Math.sqrt(M), 1e-7);
    assertRelative(alpha, 1e8 / M, 1e-7);
  }
  assertRelative(exact.gammaExact, lowSnr.gamma, 1e-7);
});

Deno.test("(27) at low SNR the estimate is that of time reversal, with noise w/√M", () => {
  const { estimates, noise } = sendFrame({ snrDb: -80, power: "inverse-path-loss" });
  for (const bin of BINS) {
    const gram = times(math.transpose(A(bin)), math.conj(A(bin)));
    const signal = times(
      1 / M,
      powerOf(pathLoss, -0.5),
      gram,
      powerOf(pathLoss, 0.5),
      inBin(symbols, bin),
    );
    assertMatricesNear(
      inBin(estimates, bin),
      math.add(signal, times(M ** -0.5, inBin(noise, bin))),
      1e-5,
    );
  }
});

Deno.test("(28) at high SNR the estimate is s + w/√(M − K)", () => {
  const { estimates, noise } = sendFrame({ snrDb: 80 });
  for (const bin of BINS) {
    const expected = math.add(inBin(symbols, bin), times((M - K) ** -0.5, inBin(noise, bin)));
    // The noise is near 1e-4, and what is left of the interference near 1e-8.
    assertMatricesNear(inBin(estimates, bin), expected, 2e-7);
  }
  const [exact] = theory({ ...size, snrDb: 80 }), { highSnr } = asymptotes({ ...size, snrDb: 80 });
  assertRelative(exact.alpha, highSnr.alpha, 1e-7);
  assertRelative(exact.betaRzf, highSnr.betaRzf, 1e-7);
  assertRelative(exact.gammaExact, highSnr.gamma, 1e-7);
});
