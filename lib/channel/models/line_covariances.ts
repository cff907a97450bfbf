// The covariances on a line of antennas, for each way in which it can be correlated.
import { ComplexArray } from "../../numeric/complex_array.ts";
import { indices } from "../../numeric/lists.ts";
import { once } from "../../numeric/once.ts";
import { type Modes, type SpatialCovariances, toeplitz } from "../covariances.ts";
import {
  type LineOptions,
  type PlaneWave,
  scatteredWaves,
  steeringPhase,
} from "./antenna_array.ts";

export function lineCovariances(
  antennas: number,
  { correlation = 0, angularSpread, angles }: LineOptions,
): SpatialCovariances {
  if (angularSpread !== undefined) {
    const waves = scatteredWaves(antennas, angularSpread);
    return { kind: "per-user", matrixOf: (user) => waveCovariance(antennas, angles![user], waves) };
  }
  const column = new Float64Array(2 * antennas).map((_, at) =>
    at % 2 ? 0 : correlation ** (at / 2)
  );
  return {
    kind: correlation === 0 || antennas === 1 ? "identity" : "shared",
    matrixOf: () => toeplitz(column),
    modes: once(() => exponentialModes(antennas, correlation)),
  };
}

/** The covariance of independent plane waves, each at an offset in degrees from `angle`. */
export function waveCovariance(
  antennas: number,
  angle: number,
  waves: readonly PlaneWave[],
): ComplexArray {
  const steps = waves.map(({ offset }) => steeringPhase(1, angle + offset));
  return toeplitz(sumWaves(antennas, waves.map(({ power }) => power), steps));
}

/** Σ power·exp(i·m·step) over the waves, as real and imaginary parts for each m under `count`. */
export function sumWaves(
  count: number,
  powers: readonly number[],
  steps: readonly number[],
): Float64Array {
  const sums = new Float64Array(2 * count);
  for (let wave = 0; wave < powers.length; wave += 2) {
    addWavePair(sums, powers[wave], steps[wave], powers[wave + 1] ?? 0, steps[wave + 1] ?? 0);
  }
  return sums;
}

/** Each product waits for the one before it, so two waves take no longer than one. */
function addWavePair(
  sums: Float64Array,
  power: number,
  step: number,
  otherPower: number,
  otherStep: number,
): void {
  const cos = Math.cos(step);
  const sin = Math.sin(step);
  const otherCos = Math.cos(otherStep);
  const otherSin = Math.sin(otherStep);
  let re = power;
  let im = 0;
  let otherRe = otherPower;
  let otherIm = 0;
  const { length } = sums;
  for (let at = 0; at < length; at += 2) {
    sums[at] += re + otherRe;
    sums[at + 1] += im + otherIm;
    const turned = re * cos - im * sin;
    im = re * sin + im * cos;
    re = turned;
    const otherTurned = otherRe * otherCos - otherIm * otherSin;
    otherIm = otherRe * otherSin + otherIm * otherCos;
    otherRe = otherTurned;
  }
}

/** Halving an interval of π this often leaves only rounding. */
const BISECTIONS = 56;

/**
 * The modes of r^|i − j| are sin(mθ + φ) for m = 1, …, M, with tan φ = r·sin θ/(1 − r·cos θ) and
 * (M + 1)θ + 2φ a multiple of π (Kac, Murdock and Szegő).
 */
function exponentialModes(antennas: number, r: number): Modes {
  const shiftAt = (theta: number): number =>
    Math.atan2(r * Math.sin(theta), 1 - r * Math.cos(theta));
  const thetas = Float64Array.from(indices(antennas), (mode) => {
    let [low, high] = [mode, mode + 1].map((end) => end * Math.PI / (antennas + 1));
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (low + high) / 2;
      if ((antennas + 1) * middle + 2 * shiftAt(middle) < (mode + 1) * Math.PI) low = middle;
      else high = middle;
    }
    return low;
  });
  const vectors = (): ComplexArray => {
    const shifts = thetas.map(shiftAt);
    const sines = ComplexArray.build(
      [antennas, antennas],
      (m, mode) => ({ re: Math.sin((m + 1) * thetas[mode] + shifts[mode]), im: 0 }),
    );
    return sines.dividedBy(sines.norm(-2));
  };
  return {
    values: thetas.map((theta) => (1 - r ** 2) / ((1 - r) ** 2 + 4 * r * Math.sin(theta / 2) ** 2)),
    vectors: once(vectors),
  };
}
