// The weighted-MMSE precoder, which climbs to a local maximum of the sum rate in each bin.
//
// The rounds in wmmse_rounds.ts work on G and Y, for F = HᴴY.
// No round lowers the rate, but the rounds are slow at a high SNR. So each bin climbs from the better
// of ZF and RZF at their best powers, and also from time reversal, which ends higher at a low SNR.
import { columnProducts } from "../numeric/column_products.ts";
import { ComplexArray } from "../numeric/complex_array.ts";
import { chunks, indices, sum } from "../numeric/lists.ts";
import type { Precoder } from "./precoder.ts";
import { meanGainModel } from "./sinr_model.ts";
import { maximizeSumRate } from "./sum_rate.ts";
import { climb, receiversOf } from "./wmmse_rounds.ts";

/** The options of `wmmse`. */
export interface WmmseOptions {
  /** The most rounds of `wmmse`. Default: 100. */
  rounds?: number;
}

/** Users with SINRs under these shares of the best one get nothing, unless that lowers the rate. */
const NEGLIGIBLE = [1e-8, 1e-4];
/** This share of tr W gives ZF an inverse in any bin, and is far under the weakest noise. */
const LEAST_LOADING = 1e-12;
/** The powers of a start need only be close to their best, as the rounds go on from there. */
const START_TOLERANCE = 1e-7;

export const WMMSE: Precoder<WmmseOptions> = {
  name: "wmmse",
  fields: {
    rounds: {
      kind: "number",
      placeholder: "n",
      help: "most rounds of wmmse",
      default: 100,
      range: [0, 100_000],
      whole: true,
      isParameter: true,
    },
  },
  setsPowers: true,
  readsPathLoss: true,
  assumesKnownGains: true,
  matrix({ channel, gram, pathLoss, noiseVariance, regularization, csiError, parameters }) {
    const [, antennas, users] = channel.shape;
    const losses = pathLoss.values().map(({ re }) => re);
    const noise = losses.map((loss) => noiseVariance / sum(losses) + csiError / loss);
    const amplitudes = pathLoss.sqrt();
    const g = gram.dividedBy(amplitudes.transpose().matmul(amplitudes));
    const best = (...candidates: ComplexArray[]): ComplexArray =>
      bestInEachBin(g, candidates, noise);
    const inverseStart = (loading: number): ComplexArray => {
      const least = gram.diagonal().real().sum(-2).plus(1).times(LEAST_LOADING);
      const y = gram.plusIdentity(least.plus(loading)).inverse().times(amplitudes.transpose());
      return withBestPowers(g, y, noise);
    };
    const loadings = users <= antennas ? [0, regularization] : [regularization];
    const starts = [g.identityLike().times(amplitudes), best(...loadings.map(inverseStart))];
    let y = best(...starts.map((start) => climb(g, start, noise, parameters.rounds)));
    for (const share of NEGLIGIBLE) y = best(withoutWeakUsers(g, y, noise, share), y);
    const scales = receiversOf(g, y, noise).powers.map((power) => power && power ** -0.5);
    return channel.conj().matmul(y.times(perBin(scales, 1)).dividedBy(amplitudes.transpose()));
  },
};

/** Y with its columns at the powers of the largest sum rate, which for ZF is water-filling. */
function withBestPowers(g: ComplexArray, y: ComplexArray, noise: readonly number[]): ComplexArray {
  const [bins, users] = g.shape;
  const b = g.matmul(y);
  const columnPowers = columnProducts(y, b);
  const { data } = b;
  const amplitudes = new Float64Array(bins * users);
  for (let bin = 0; bin < bins; bin++) {
    const variances = new Float64Array(users * users);
    for (let at = 0, from = 2 * bin * users * users; at < variances.length; at++, from += 2) {
      variances[at] = data[from] ** 2 + data[from + 1] ** 2;
    }
    const meanGains = indices(users).map((k) => Math.sqrt(variances[k * users + k]));
    for (let k = 0; k < users; k++) variances[k * users + k] = 0;
    // A user with no channel in this bin has a column of no power, and any price keeps it at 0.
    const own = columnPowers.subarray(bin * users, (bin + 1) * users).map((power) =>
      power > 0 ? power : 1
    );
    const model = meanGainModel({ meanGains, columnPowers: own, variances }, users);
    const powers = maximizeSumRate(
      { ...model, tolerance: START_TOLERANCE },
      Float64Array.from(noise),
      1,
      [],
      true,
    );
    amplitudes.set(powers.map(Math.sqrt), bin * users);
  }
  return y.times(perBin(amplitudes, users));
}

function withoutWeakUsers(
  g: ComplexArray,
  y: ComplexArray,
  noise: readonly number[],
  share: number,
): ComplexArray {
  const [, users] = g.shape;
  const { sinrs } = receiversOf(g, y, noise);
  const least = chunks([...sinrs], users).map((inBin) => share * Math.max(...inBin));
  return y.times(
    perBin(sinrs.map((sinr, at) => Number(sinr > least[Math.floor(at / users)])), users),
  );
}

/** In each bin, the first candidate whose sum rate is the largest but for rounding. */
function bestInEachBin(
  g: ComplexArray,
  candidates: ComplexArray[],
  noise: readonly number[],
): ComplexArray {
  const rates = candidates.map((y) => receiversOf(g, y, noise).rates);
  const [bins] = g.shape;
  const chosen = indices(bins).map((bin) => {
    const most = Math.max(...rates.map((own) => own[bin]));
    return bins * rates.findIndex((own) => own[bin] >= most * (1 - 1e-12)) + bin;
  });
  return candidates.reduce((all, y) => all.concat(y, 0)).take(chosen, 0);
}

/** Real numbers with axes [bin, 1, column]. */
function perBin(values: Float64Array, columns: number): ComplexArray {
  return ComplexArray.fromReal([...values]).reshape([-1, 1, columns]);
}
