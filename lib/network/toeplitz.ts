// Shortcuts for covariances that are Toeplitz, as those of a uniform line of antennas are.
import { fastLength, Fourier } from "../kernels/fourier.ts";
import type { Stream } from "../kernels/random.ts";
import { Rows } from "../kernels/rows.ts";
import { Doubles, withScratch } from "../kernels/workspace.ts";
import { holding } from "../numeric/column_products.ts";
import { ComplexArray, readEntries } from "../numeric/complex_array.ts";
import { indices } from "../numeric/lists.ts";

/** Draws `count` channels, as rows. */
export type ChannelSampler = (count: number, random: Stream) => ComplexArray;

/** Writes to the row `lags` the eigenvalues of a circulant matrix whose corner is R. */
function circulantSpectrum(r: ComplexArray, fourier: Fourier, lags: Rows): Rows {
  const firstRow = readEntries(r);
  const circle = lags.clear().view(0);
  for (let lag = 0; lag < r.shape[0]; lag++) {
    const opposite = (lags.length - lag) % lags.length;
    circle[2 * opposite] = firstRow[2 * lag];
    circle[2 * opposite + 1] = firstRow[2 * lag + 1];
    circle[2 * lag] = firstRow[2 * lag];
    circle[2 * lag + 1] = -firstRow[2 * lag + 1];
  }
  return fourier.response(lags, lags);
}

/**
 * Draws channels as the start of the inverse DFT of independent bins. It is undefined if that needs
 * a bin of power under −`least`, as when the correlation reaches across the whole array.
 */
export function circulantSampler(r: ComplexArray, least: number): ChannelSampler | undefined {
  const [size] = r.shape;
  const length = fastLength(2 * size - 1);
  const powers = withScratch((workspace) => {
    const lags = Rows.padded(workspace, 1, length);
    const spectrum = circulantSpectrum(r, new Fourier(workspace, length), lags).view(0);
    return indices(length).map((bin) => spectrum[2 * bin]);
  });
  if (powers.some((power) => power < -least)) return undefined;
  const deviations = powers.map((power) => Math.sqrt(Math.max(0, power)));
  return (count, random) =>
    withScratch((workspace) => {
      const fourier = new Fourier(workspace, length);
      const factors = new Doubles(workspace, length);
      const bins = Rows.padded(workspace, count, length);
      const packed = Rows.packed(workspace, count, size);
      factors.view().set(deviations);
      random.fillNormal(bins).scaleColumns(factors);
      packed.copy(fourier.inverse(bins, bins).window(0, size));
      return ComplexArray.copyOf([count, size], packed.viewAll());
    });
}

/** Ry for each R, and each row y. It is a convolution with R's lags, which the FFT does. */
export function toeplitzProducts(
  matrices: readonly ComplexArray[],
  y: ComplexArray,
): ComplexArray[] {
  const [count, size] = y.shape;
  const length = fastLength(2 * size - 1);
  return withScratch((workspace) => {
    const fourier = new Fourier(workspace, length);
    const spectra = fourier.forward(Rows.from(workspace, y), Rows.padded(workspace, count, length));
    const lags = Rows.padded(workspace, 1, length);
    const products = Rows.padded(workspace, count, length);
    const packed = Rows.packed(workspace, count, size);
    return matrices.map((r) => {
      products.setProducts(spectra, circulantSpectrum(r, fourier, lags));
      packed.copy(fourier.inverse(products, products).window(0, size));
      return ComplexArray.copyOf(y.shape, packed.viewAll());
    });
  });
}

/**
 * From Q⁻¹, to what gives C = R − RQ⁻¹R for each R, in M² steps.
 *
 * Both corners of a Toeplitz matrix are the same matrix, one size smaller. So P = RQ⁻¹R changes along
 * a diagonal by P[m, n] − P[m − 1, n − 1] = x[m]·x[n]* − y[m − 1]·y[n − 1]*, where x and y are the
 * first and last columns of RQ⁻¹, over the root of Q⁻¹[0, 0].
 */
export function toeplitzError(inverse: ComplexArray): (r: ComplexArray) => ComplexArray {
  const [size] = inverse.shape;
  const ends = inverse.take([0, size - 1], 1).times(inverse.get(0, 0).re ** -0.5);
  return (r) => {
    const columns = ends.concat(inverse.matmul(r.take([0], 1)), 1);
    // Row m holds x[m], y[m] and P[m, 0].
    const t = readEntries(r.matmul(columns));
    const c = new Float64Array(readEntries(r));
    // By the diagonal m − n, its latest entry of P.
    const p = new Float64Array(2 * size);
    for (let m = 0; m < size; m++) {
      p[2 * m] = t[6 * m + 4];
      p[2 * m + 1] = m === 0 ? 0 : t[6 * m + 5];
      for (let n = 0; n <= m; n++) {
        const lag = 2 * (m - n);
        if (n > 0) {
          const i = 6 * m;
          const j = 6 * n;
          p[lag] += t[i] * t[j] + t[i + 1] * t[j + 1] - t[i - 4] * t[j - 4] - t[i - 3] * t[j - 3];
          p[lag + 1] += t[i + 1] * t[j] - t[i] * t[j + 1] -
            (t[i - 3] * t[j - 4] - t[i - 4] * t[j - 3]);
        }
        const below = 2 * (m * size + n);
        const above = 2 * (n * size + m);
        c[below] -= p[lag];
        c[below + 1] -= p[lag + 1];
        c[above] = c[below];
        c[above + 1] = -c[below + 1];
      }
    }
    return holding(r.shape, c);
  };
}
