// The rounds of the weighted-MMSE precoder, in each bin.
//
// For H = P^-½·Aᵀ the precoder has the form F = HᴴY, so all the work is on G = HHᴴ and B = GY. Each
// round takes user k's MMSE receiver u_k and the weight w_k = 1 + SINR_k, and then sets
//
//   Y = (diag(w|u|²)·G + μI)⁻¹·diag(w·u*),   μ = Σ_k w_k|u_k|²·n_k,
//
// where n_k is the user's noise for a unit of transmit power. (Christensen, Agarwal, de Carvalho and
// Cioffi, 2008.)
import { ComplexArray } from "../numeric/complex_array.ts";
import { indices, innerProduct } from "../numeric/lists.ts";

/** A bin's rounds end once its rate grows by no more than this share. */
const SETTLED = 1e-5;
const ROUNDING = 1e-14;

/** What the users' receivers make of a precoder. The arrays have the axes [bin, user, 1]. */
interface Receivers {
  readonly sinrs: Float64Array;
  /** w|u|² and w·u*. */
  readonly loads: ComplexArray;
  readonly targets: ComplexArray;
  /** For each bin: μ, the transmit power, and the sum rate. */
  readonly loading: ComplexArray;
  readonly powers: Float64Array;
  readonly rates: Float64Array;
}

/** Runs the rounds in each bin until it settles, and returns the best Y that it met. */
export function climb(
  g: ComplexArray,
  start: ComplexArray,
  noise: readonly number[],
  rounds: number,
): ComplexArray {
  const best = ComplexArray.copyOf(g.shape, start.data);
  const size = best.data.length / g.shape[0];
  let bins = indices(g.shape[0]);
  let grams = g;
  let receivers = receiversOf(g, start, noise);
  for (let round = 0; round < rounds && bins.length > 0; round++) {
    const { loads, targets, loading, rates } = receivers;
    // Each row is scaled to a diagonal of 1, as the users' weights differ by many powers of ten.
    const system = grams.times(loads).plusIdentity(loading);
    const diagonal = system.diagonal();
    const y = system.dividedBy(diagonal).solve(targets.dividedBy(diagonal).asDiagonal());
    receivers = receiversOf(grams, y, noise);
    const growths = receivers.rates.map((rate, at) => rate / rates[at] - 1);
    bins.forEach((bin, at) => {
      if (growths[at] > 0) best.data.set(y.data.subarray(at * size, (at + 1) * size), bin * size);
    });
    const open = indices(bins.length).filter((at) => growths[at] > SETTLED);
    if (open.length === bins.length) continue;
    bins = open.map((at) => bins[at]);
    if (bins.length === 0) break;
    grams = g.take(bins, 0);
    receivers = receiversOf(grams, y.take(open, 0), noise);
  }
  return best;
}

export function receiversOf(g: ComplexArray, y: ComplexArray, noise: readonly number[]): Receivers {
  const [bins, users] = g.shape;
  const b = g.matmul(y).data;
  const weights = y.data;
  const gains = g.data;
  const sinrs = new Float64Array(bins * users);
  const [loads, targets] = [0, 1].map(() => new Float64Array(2 * bins * users));
  const loading = new Float64Array(2 * bins);
  const [powers, rates] = [0, 1].map(() => new Float64Array(bins));
  const width = 2 * users;
  for (let bin = 0; bin < bins; bin++) {
    const [start, end] = [bin * users * width, (bin + 1) * users * width];
    powers[bin] = innerProduct(b.subarray(start, end), weights.subarray(start, end)).re; // tr YᴴGY
    // Where G is singular, that sum cancels, and must not pass for less than its rounding.
    for (let k = 0; k < users; k++) {
      const row = weights.subarray(start + k * width, start + (k + 1) * width);
      powers[bin] += ROUNDING * innerProduct(row, row).re * gains[start + k * width + 2 * k];
    }
    for (let k = 0; k < users; k++) {
      const row = start + k * width;
      const at = bin * users + k;
      const signal = b[row + 2 * k] ** 2 + b[row + 2 * k + 1] ** 2;
      let disturbance = noise[k] * powers[bin];
      for (let j = 0; j < users; j++) {
        if (j !== k) disturbance += b[row + 2 * j] ** 2 + b[row + 2 * j + 1] ** 2;
      }
      if (!(signal > 0)) continue;
      sinrs[at] = signal / disturbance;
      rates[bin] += Math.log1p(sinrs[at]);
      loads[2 * at] = sinrs[at] / (signal + disturbance);
      targets[2 * at] = b[row + 2 * k] / disturbance;
      targets[2 * at + 1] = b[row + 2 * k + 1] / disturbance;
      loading[2 * bin] += loads[2 * at] * noise[k];
    }
    // A bin with no channel at all gets no power.
    loading[2 * bin] ||= 1;
  }
  const columns = (data: Float64Array): ComplexArray =>
    new ComplexArray([bins, data.length / bins / 2, 1], data);
  return {
    sinrs,
    loads: columns(loads),
    targets: columns(targets),
    loading: columns(loading),
    powers,
    rates,
  };
}
