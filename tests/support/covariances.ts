// Covariance matrices for tests.
import { ComplexArray } from "scmimo";
import { Stream } from "../../lib/kernels/random.ts";

/** r^|i − j|. */
export function exponential(antennas, r) {
  return ComplexArray.build([antennas, antennas], (i, j) => ({ re: r ** Math.abs(i - j), im: 0 }));
}

/** Complex matrices of some rank and of unit mean diagonal, with axes [user, antenna, antenna]. */
export function randomCovariances(users, antennas, rank, seed = 1) {
  const roots = new Stream({ seed, frame: 0 }, "fading").normal([users, antennas, rank]);
  const matrices = roots.matmul(roots.adjoint());
  return matrices.times(antennas).dividedBy(matrices.trace());
}
