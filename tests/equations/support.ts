import * as math from "mathjs";
import {
  ComplexArray,
  drawChannel,
  drawSymbols,
  precode,
  propagate,
  receive,
  scaleFactors,
} from "scmimo";
import { binMatrix, dftMatrix, toComplexArray, toMatrix } from "scmimo/reference";
import { assertArraysNear } from "../support/assert.ts";

export const [M, K, N, L] = [6, 3, 10, 4];
export const pathLossDb = [0, 7, 20];
export const pathLoss = pathLossDb.map((loss) => 10 ** (loss / 10));
export const taps = drawChannel({ channel: "rayleigh", antennas: M, users: K, taps: L });
export const symbols = drawSymbols({ users: K, frameLength: N });
export const F = dftMatrix({ frameLength: N });
export const BINS = [...Array(N).keys()];

export const times = (...factors) => factors.reduce((a, b) => math.multiply(a, b));
export const powerOf = (values, exponent) =>
  math.matrix(math.diag(values.map((v) => v ** exponent)));
export const A = (bin) => binMatrix({ channel: taps, frameLength: N, bin });
/** Bin n of signals that are the rows of an array, as a column. */
export const inBin = (signals, bin) => math.column(times(toMatrix(signals), F), bin);
export const trace = (matrix) => math.re(math.trace(matrix));

export function assertMatricesNear(actual, expected, tolerance = 1e-11) {
  assertArraysNear(toComplexArray(actual), toComplexArray(expected), tolerance);
}

export function withoutPrefix(frames) {
  return ComplexArray.build([frames.shape[0], N], (row, n) => frames.get(row, L - 1 + n));
}

/** One frame through the library, and the noise that it was given. */
export function sendFrame(options) {
  const factors = scaleFactors({ antennas: M, users: K, pathLossDb, ...options });
  const samples = precode({ channel: taps, symbols, factors });
  const air = { channel: taps, samples, pathLossDb: options.pathLossDb ?? pathLossDb };
  const clean = propagate(air), received = propagate({ ...air, snrDb: options.snrDb });
  return {
    factors,
    samples: withoutPrefix(samples),
    clean: withoutPrefix(clean),
    received: withoutPrefix(received),
    noise: withoutPrefix(received.minus(clean)),
    estimates: receive({ received, factors, cyclicPrefix: L - 1 }),
  };
}

/** Independent M×K matrices with unit Rayleigh entries. */
export function randomMatrices(count) {
  return Array.from({ length: count }, (_, frame) => {
    const { data } = drawChannel({ channel: "rayleigh", antennas: M, users: K, taps: 1, frame });
    return toMatrix(new ComplexArray([M, K], data));
  });
}

/** Simpson's rule on [0, 80], past which no density here has weight. */
export function integrate(f) {
  const panels = 4000, step = 80 / panels;
  let sum = f(0) + f(80);
  for (let at = 1; at < panels; at++) sum += (at % 2 ? 4 : 2) * f(at * step);
  return sum * step / 3;
}
