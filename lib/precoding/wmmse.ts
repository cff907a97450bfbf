// The weighted-MMSE precoder, which climbs to a local maximum of the sum rate in each bin.
//
// The rounds in wmmse_rounds.ts work on G and Y, for F = HᴴY.
// No round lowers the rate, but the rounds are slow at a high SNR. So each bin climbs from the best
// of ZF, ZF on some of the users, and RZF, each at its best powers. It also climbs from time
// reversal, which ends higher at a low SNR.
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
/** A user with less of its channel outside the span of the others would make W singular. */
const LEAST_OUTSIDE = 1e-8;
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
  solves: 800,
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
    let ofSome = g.times(0);
    for (const inverse of growingInverses(gram, losses, Math.min(antennas, users))) {
      ofSome = best(ofSome, withUnitColumns(g, inverse.times(amplitudes.transpose())));
    }
    const starts = [
      g.identityLike().times(amplitudes),
      best(...loadings.map(inverseStart), withBestPowers(g, ofSome, noise)),
    ];
    let y = best(...starts.map((start) => climb(g, start, noise, parameters.rounds)));
    for (const share of NEGLIGIBLE) y = best(withoutWeakUsers(g, y, noise, share), y);
    const scales = receiversOf(g, y, noise).powers.map((power) => power && power ** -0.5);
    return channel.conj().matmul(y.times(perBin(scales, 1)).dividedBy(amplitudes.transpose()));
  },
};

/**
 * The inverse of W among one user, then two, and so on, with zeros for the others. Each step adds
 * the user whose channel is strongest outside the span of those before it.
 */
function* growingInverses(
  gram: ComplexArray,
  losses: readonly number[],
  most: number,
): Generator<ComplexArray> {
  const [bins, users] = gram.shape;
  const gains = gram.diagonal().values().map(({ re }) => re);
  const chosen = new Float64Array(bins * users);
  let inverse = gram.times(0);
  for (let count = 0; count < most; count++) {
    const inSpan = columnProducts(gram, inverse.matmul(gram));
    for (let bin = 0; bin < bins; bin++) {
      const strengths = losses.map((loss, k) => {
        const at = bin * users + k;
        const outside = gains[at] - inSpan[at];
        return !chosen[at] && outside > LEAST_OUTSIDE * gains[at] ? outside / loss : 0;
      });
      const strongest = Math.max(...strengths);
      if (strongest > 0) chosen[bin * users + strengths.indexOf(strongest)] = 1;
    }
    const row = perBin(chosen, users);
    const mask = row.transpose().matmul(row);
    inverse = gram.times(mask).plusIdentity(row.times(-1).plus(1)).inverse().times(mask);
    yield inverse;
  }
}

function withUnitColumns(g: ComplexArray, y: ComplexArray): ComplexArray {
  const scales = columnProducts(y, g.matmul(y)).map((power) => power > 0 ? power ** -0.5 : 0);
  return y.times(perBin(scales, g.shape[1]));
}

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
  const rates = candidates.map((y) => receiversOf(g, y, noise).rates.map((rate) => rate || 0));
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
