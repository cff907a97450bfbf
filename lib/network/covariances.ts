// The spatial covariances of the channels, and draws of channels that have them.
import { holding } from "../numeric/column_products.ts";
import { checkArray, ComplexArray } from "../numeric/complex_array.ts";
import { indices } from "../numeric/lists.ts";
import { pivotedRoot } from "../numeric/positive/positive.ts";
import { option } from "../options/diagnostics.ts";
import { InputError, inputError } from "../options/errors.ts";
import { type ChannelSampler, circulantSampler } from "./toeplitz.ts";

/** A root leaves out what is under this share of an antenna's power. */
const ROOT_TOLERANCE = 1e-10;
/** Or under this share of the noise, and at most ten times that of the antenna's power. */
const NOISE_TOLERANCE = 1e-6;

/**
 * Gaussian local scattering on a uniform line of antennas, for a small spread s in radians:
 * R[m, n] = gain·exp(iπ(n − m)·sin θ)·exp(−½(π(n − m)·s·cos θ)²).
 */
export function localScattering(
  antennas: number,
  gain: number,
  azimuth: number,
  spread: number,
): ComplexArray {
  // R is Toeplitz, so each row is a window on one list of the lags from 1 − M to M − 1.
  const lags = new Float64Array(2 * (2 * antennas - 1));
  const decay = Math.PI * spread * Math.cos(azimuth);
  const turn = Math.PI * Math.sin(azimuth);
  for (let at = 0; at < 2 * antennas - 1; at++) {
    const lag = at - antennas + 1;
    const exponent = -0.5 * (lag * decay) ** 2;
    // Far smaller numbers would slow all later arithmetic.
    if (exponent < -60) continue;
    lags[2 * at] = gain * Math.exp(exponent) * Math.cos(lag * turn);
    lags[2 * at + 1] = gain * Math.exp(exponent) * Math.sin(lag * turn);
  }
  const data = new Float64Array(2 * antennas ** 2);
  for (let m = 0; m < antennas; m++) {
    data.set(lags.subarray(2 * (antennas - 1 - m), 2 * (2 * antennas - 1 - m)), 2 * m * antennas);
  }
  return holding([antennas, antennas], data);
}

/** The power that draws may leave out. `noise` is the least beside which the channel is seen. */
function negligiblePower(covariance: ComplexArray, noise: number): number {
  const power = covariance.diagonal().real().max().values()[0].re;
  return Math.max(ROOT_TOLERANCE * power, NOISE_TOLERANCE * Math.min(noise, 10 * power));
}

/** An L with R = LLᴴ and as few columns as R's rank, unless R has a negative eigenvalue. */
export function rootOf(covariance: ComplexArray, noise: number = 0): ComplexArray | undefined {
  return pivotedRoot(covariance, negligiblePower(covariance, noise));
}

/** Draws h ~ CN(0, R): by the FFT where that is possible, and else as Lw. */
export function samplerOf(r: ComplexArray, isToeplitz: boolean, noise: number): ChannelSampler {
  const circulant = isToeplitz && circulantSampler(r, negligiblePower(r, noise));
  if (circulant) return circulant;
  const root = rootOf(r, noise)!.transpose();
  return (count, random) => random.normal([count, root.shape[0]]).matmul(root);
}

/** Refuses covariances that are not [station, user, antenna, antenna], or not those of any channel. */
export function checkCovariances(given: unknown): ComplexArray {
  // A worker is sent the shape and the data alone.
  const { shape, data } = (given ?? {}) as ComplexArray;
  const array = data instanceof Float64Array
    ? new ComplexArray(shape, data)
    : given as ComplexArray;
  const [stations, users, rows, columns] = checkArray("covariances", array, [
    "station",
    "user",
    "antenna",
    "antenna",
  ]);
  if (rows !== columns) {
    throw inputError(
      "wrong-shape",
      option("covariances"),
      ` must end in square matrices, but has ${rows} × ${columns}.`,
    );
  }
  for (const station of indices(stations)) {
    for (const user of indices(users)) {
      const matrix = array.slice(station, user);
      const isHermitian = matrix.minus(matrix.adjoint()).meanPower() <= 1e-12 * matrix.meanPower();
      if (isHermitian && rootOf(matrix)) continue;
      throw new InputError(
        `The covariance of user ${user} at station ${station} must be Hermitian with no negative eigenvalue, in double precision.`,
      );
    }
  }
  return array;
}
