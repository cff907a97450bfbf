// Covariances that are Toeplitz, as those of a uniform line of antennas are.
//
// Such an R is the corner of a circulant matrix of about twice its size, which the DFT makes diagonal.
import { fastLength, Fourier } from "../kernels/fourier.ts";
import type { Stream } from "../kernels/random.ts";
import { Rows } from "../kernels/rows.ts";
import { Doubles, withScratch } from "../kernels/workspace.ts";
import { holding } from "../numeric/column_products.ts";
import { ComplexArray, readEntries } from "../numeric/complex_array.ts";
import { indices } from "../numeric/lists.ts";
import { once } from "../numeric/once.ts";
import {
  addTo,
  type ChannelSampler,
  type Covariances,
  negligiblePower,
  rootSampler,
} from "./covariances.ts";

/**
 * The first row of R for Gaussian local scattering, with a small spread s in radians:
 * R[m, n] = gain·exp(iπ(n − m)·sin θ)·exp(−½(π(n − m)·s·cos θ)²).
 */
export function localScattering(
  antennas: number,
  gain: number,
  azimuth: number,
  spread: number,
): Float64Array {
  const firstRow = new Float64Array(2 * antennas);
  const decay = Math.PI * spread * Math.cos(azimuth);
  const turn = Math.PI * Math.sin(azimuth);
  for (let lag = 0; lag < antennas; lag++) {
    const exponent = -0.5 * (lag * decay) ** 2;
    // Far smaller numbers would slow all later arithmetic.
    if (exponent < -60) break;
    firstRow[2 * lag] = gain * Math.exp(exponent) * Math.cos(lag * turn);
    firstRow[2 * lag + 1] = gain * Math.exp(exponent) * Math.sin(lag * turn);
  }
  return firstRow;
}

/** The same for independent antennas. */
export function independentAntennas(antennas: number, gain: number): Float64Array {
  return new Float64Array(2 * antennas).fill(gain, 0, 1);
}

export class ToeplitzCovariances implements Covariances {
  readonly #size: number;
  readonly #circle: number;
  /** The eigenvalues of each user's circulant matrix, as complex numbers. */
  readonly #spectra = once(() =>
    withScratch((workspace) => {
      const fourier = new Fourier(workspace, this.#circle);
      const column = Rows.padded(workspace, 1, this.#circle);
      return this.firstRows.map((firstRow) => {
        writeCirculantColumn(firstRow, column.clear().view(0));
        return fourier.response(column, column).view(0).slice();
      });
    })
  );

  constructor(readonly firstRows: readonly Float64Array[]) {
    this.#size = firstRows[0].length / 2;
    this.#circle = fastLength(2 * this.#size - 1);
  }

  matrix(user: number): ComplexArray {
    return toeplitzMatrix(this.firstRows[user]);
  }

  scaled(factors: readonly number[]): Covariances {
    return new ToeplitzCovariances(
      this.firstRows.map((row, user) => row.map((part) => part * factors[user])),
    );
  }

  sum(users: readonly number[]): ComplexArray {
    const total = new Float64Array(2 * this.#size);
    for (const user of users) addTo(total, this.firstRows[user]);
    return toeplitzMatrix(total);
  }

  /**
   * Both corners of a Toeplitz matrix are the same matrix, one size smaller. So P = RQ⁻¹R changes
   * along a diagonal by P[m, n] − P[m − 1, n − 1] = x[m]·x[n]* − y[m − 1]·y[n − 1]*, where x and y
   * are the first and last columns of RQ⁻¹, over the root of Q⁻¹[0, 0].
   */
  sumOfSandwiches(users: readonly number[], inverse: ComplexArray): ComplexArray {
    const size = this.#size;
    const ends = inverse.take([0, size - 1], 1).times(inverse.get(0, 0).re ** -0.5).transpose();
    const firstRows = ComplexArray.stack(
      users.map((user) => holding([size], this.firstRows[user])),
    );
    const solved = firstRows.conj().matmul(inverse.transpose());
    // For each user: x, y and the first column of P.
    const columns = withScratch((workspace) => {
      const target = Rows.packed(workspace, 3, size);
      return ComplexArray.stack(
        users.map((user, at) => {
          this.multiply([user], ends.concat(solved.take([at], 0), 0), [target]);
          return target.read();
        }),
        1,
      );
    });
    const [x, y] = [0, 1].map((at) => columns.slice(at));
    return sumAlongDiagonals(
      readEntries(columns.slice(2).sum(0)),
      readEntries(x.transpose().matmul(x.conj())),
      readEntries(y.transpose().matmul(y.conj())),
    );
  }

  multiply(users: readonly number[], y: ComplexArray, targets: readonly Rows[]): void {
    const spectra = this.#spectra();
    targets[0].workspace.borrow((workspace) => {
      const fourier = new Fourier(workspace, this.#circle);
      const [bins, products] = indices(2).map(() =>
        Rows.padded(workspace, y.shape[0], this.#circle)
      );
      const spectrum = Rows.padded(workspace, 1, this.#circle);
      fourier.forward(Rows.from(workspace, y), bins);
      users.forEach((user, at) => {
        products.setProducts(bins, spectrum.write(spectra[user]));
        targets[at].copy(fourier.inverse(products, products).window(0, this.#size));
      });
    });
  }

  /**
   * A channel is the start of the inverse DFT of independent bins. Where the correlation reaches
   * across the whole array, some bins would need a negative power, and a root of R serves instead.
   */
  sampler(users: readonly number[], noise: number): ChannelSampler {
    const methods = users.map((user): Float64Array | ((random: Stream, h: Rows) => void) => {
      const powers = this.#spectra()[user].filter((_, at) => at % 2 === 0);
      const least = negligiblePower(this.firstRows[user][0], noise);
      if (powers.some((power) => power < -least)) return rootSampler(this.matrix(user), noise);
      return powers.map((power) => Math.sqrt(Math.max(0, power)));
    });
    return (random, targets) =>
      targets[0].workspace.borrow((workspace) => {
        const fourier = new Fourier(workspace, this.#circle);
        const deviations = new Doubles(workspace, this.#circle);
        const bins = Rows.padded(workspace, targets[0].count, this.#circle);
        methods.forEach((method, at) => {
          if (typeof method === "function") return method(random, targets[at]);
          random.fillNormal(bins).scaleColumns(deviations.write(method));
          targets[at].copy(fourier.inverse(bins, bins).window(0, this.#size));
        });
      });
  }
}

function toeplitzMatrix(firstRow: Float64Array): ComplexArray {
  const size = firstRow.length / 2;
  // Each row is a window on one list of the lags from 1 − M to M − 1.
  const lags = new Float64Array(2 * (2 * size - 1));
  for (let lag = 1; lag < size; lag++) {
    lags[2 * (size - 1 - lag)] = firstRow[2 * lag];
    lags[2 * (size - 1 - lag) + 1] = -firstRow[2 * lag + 1];
  }
  lags.set(firstRow, 2 * (size - 1));
  const data = new Float64Array(2 * size ** 2);
  for (let m = 0; m < size; m++) {
    data.set(lags.subarray(2 * (size - 1 - m), 2 * (2 * size - 1 - m)), 2 * m * size);
  }
  return holding([size, size], data);
}

/** Fills the zeros of `column` with the first column of a circulant matrix whose corner is R. */
function writeCirculantColumn(firstRow: Float64Array, column: Float64Array): void {
  for (let at = 0; at < firstRow.length; at += 2) {
    const opposite = (column.length - at) % column.length;
    column[opposite] = firstRow[at];
    column[opposite + 1] = firstRow[at + 1];
    column[at] = firstRow[at];
    column[at + 1] = -firstRow[at + 1];
  }
}

/** The Hermitian P with P[m, n] = P[m − 1, n − 1] + added[m, n] − removed[m − 1, n − 1]. */
function sumAlongDiagonals(
  firstColumn: Float64Array,
  added: Float64Array,
  removed: Float64Array,
): ComplexArray {
  const size = firstColumn.length / 2;
  const p = new Float64Array(2 * size ** 2);
  for (let m = 0; m < size; m++) {
    for (let n = 0; n <= m; n++) {
      const at = 2 * (m * size + n);
      const before = at - 2 * (size + 1);
      const re = n === 0 ? firstColumn[2 * m] : p[before] + added[at] - removed[before];
      const im = n === 0
        ? firstColumn[2 * m + 1]
        : p[before + 1] + added[at + 1] - removed[before + 1];
      const mirror = 2 * (n * size + m);
      p[at] = p[mirror] = re;
      p[at + 1] = n === m ? 0 : im;
      p[mirror + 1] = -p[at + 1];
    }
  }
  return holding([size, size], p);
}
