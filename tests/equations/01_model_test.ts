import * as math from "mathjs";
import { ComplexArray, fft, prepareChannel } from "scmimo";
import { circulantMatrix, receivedSignal, toComplexArray, toMatrix } from "scmimo/reference";
import { assertArraysNear } from "../support/assert.ts";
import {
  A,
  assertMatricesNear,
  BINS,
  F,
  inBin,
  K,
  L,
  M,
  N,
  pathLoss,
  pathLossDb,
  powerOf,
  sendFrame,
  taps,
  times,
} from "./support.ts";

const frame = sendFrame({ snrDb: 3 });

Deno.test("(1) with a prefix, linear convolution is the sum of circulant products", () => {
  const expected = receivedSignal({ channel: taps, samples: toMatrix(frame.samples), pathLossDb });
  assertMatricesNear(toMatrix(frame.clean), expected);
});

Deno.test("(2) each column of H is the padded impulse response, shifted down once more", () => {
  const response = taps.slice(2, 1);
  const H = toComplexArray(circulantMatrix({ response, frameLength: N }));
  const column = [...response.values(), ...Array(N - L).fill({ re: 0, im: 0 })];
  for (const j of BINS) {
    assertArraysNear(ComplexArray.build([N], (i) => H.get(i, j)), ComplexArray.from(column), 0);
    column.unshift(column.pop());
  }
});

Deno.test("(3) the unitary DFT diagonalizes H, leaving the plain DFT of the taps", () => {
  const response = taps.slice(0, 2), eigenvalues = fft(response, { length: N });
  const expected = ComplexArray.build(
    [N, N],
    (i, j) => i === j ? eigenvalues.get(i) : { re: 0, im: 0 },
  );
  assertMatricesNear(times(F, math.ctranspose(F)), math.identity(N));
  const H = circulantMatrix({ response, frameLength: N });
  assertMatricesNear(times(F, H, math.ctranspose(F)), toMatrix(expected));
});

Deno.test("(4) entry (m, k) of a bin's matrix is that bin's eigenvalue of H_{m,k}", () => {
  const prepared = prepareChannel({ channel: taps, frameLength: N, regularization: 1 });
  const eigenvalues = (m, k) =>
    times(F, circulantMatrix({ response: taps.slice(m, k), frameLength: N }), math.ctranspose(F));
  const expected = ComplexArray.build([M, K], (m, k) => eigenvalues(m, k).get([7, 7]));
  assertArraysNear(prepared.matrix(7), expected, 1e-12);
  for (const bin of BINS) assertMatricesNear(toMatrix(prepared.matrix(bin)), A(bin));
});

Deno.test("(5) in each bin, r = P^-½ Aᵀ x + w", () => {
  for (const bin of BINS) {
    const signal = times(
      powerOf(pathLoss, -0.5),
      math.transpose(A(bin)),
      inBin(frame.samples, bin),
    );
    assertMatricesNear(inBin(frame.received, bin), math.add(signal, inBin(frame.noise, bin)));
  }
});
