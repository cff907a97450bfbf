// The covariance on a panel of clusters of rays, averaged over the rays' random coupling.
import { holding } from "../../numeric/column_products.ts";
import type { ComplexArray } from "../../numeric/complex_array.ts";
import { RADIANS } from "./antenna_array.ts";
import { sumWaves } from "./line_covariances.ts";
import { type Panel, zenithAt } from "./panel.ts";

/** A cluster as it leaves the panel. A ray takes one azimuth and one zenith, in degrees. */
export interface ClusterRays {
  readonly azimuths: readonly number[];
  readonly zeniths: readonly number[];
  /** The power of a ray's vertical field, and the horizontal one's amplitude relative to that. */
  readonly rayPower: number;
  readonly crossAmplitude: number;
}

/**
 * The covariance of two antennas depends only on how far apart they are. This has its real and
 * imaginary parts for a vertical field, with axes [rows apart + rows − 1, columns apart ≥ 0].
 */
export function clusterLags(
  panel: Panel,
  { azimuths, zeniths, rayPower }: ClusterRays,
): Float64Array {
  const { columns, rows } = panel;
  const lags = new Float64Array(2 * (2 * rows - 1) * columns);

  const sines = azimuths.map((azimuth) => Math.sin(azimuth * RADIANS));
  for (const degrees of zeniths) {
    const { sine } = zenithAt(degrees);
    const powers = azimuths.map((azimuth) =>
      rayPower * panel.gain(azimuth, degrees) / zeniths.length
    );
    const alongRow = sumWaves(columns, powers, sines.map((own) => Math.PI * sine * own));
    for (let row = 0, at = 0; row < 2 * rows - 1; row++) {
      const phase = (row - rows + 1) * Math.PI * Math.cos(degrees * RADIANS);
      const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
      for (let from = 0; from < alongRow.length; from += 2, at += 2) {
        lags[at] += alongRow[from] * cos - alongRow[from + 1] * sin;
        lags[at + 1] += alongRow[from] * sin + alongRow[from + 1] * cos;
      }
    }
  }
  return lags;
}

/** The sum of some clusters' covariances under these weights, from the `lags` of each. */
export function panelCovariance(
  { columns, rows, slants }: Panel,
  clusters: readonly ClusterRays[],
  lags: readonly Float64Array[],
  weights: readonly number[],
): ComplexArray {
  const places = columns * rows;
  const antennas = places * slants.length;
  const data = new Float64Array(2 * antennas ** 2);
  slants.forEach((first, upper) =>
    slants.forEach((second, left) => {
      // The two fields of a ray have independent phases.
      const total = new Float64Array(lags[0].length);
      clusters.forEach(({ crossAmplitude }, cluster) => {
        const taken = Math.cos(first) * Math.cos(second) +
          crossAmplitude ** 2 * Math.sin(first) * Math.sin(second);
        const weight = weights[cluster] * taken;
        for (let at = 0; at < total.length; at++) total[at] += weight * lags[cluster][at];
      });
      for (let i = 0; i < places; i++) {
        for (let j = 0; j < places; j++) {
          const across = i % columns - j % columns;
          const up = Math.floor(i / columns) - Math.floor(j / columns);
          // The opposite distance has the conjugate.
          const sign = across < 0 ? -1 : 1;
          const from = 2 * ((sign * up + rows - 1) * columns + sign * across);
          const to = 2 * ((upper * places + i) * antennas + left * places + j);
          data[to] = total[from];
          data[to + 1] = sign * total[from + 1];
        }
      }
    })
  );
  return holding([antennas, antennas], data);
}
