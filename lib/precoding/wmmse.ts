// The weighted-MMSE precoder, which climbs to a local maximum of the sum rate in each bin.
//
// For H = P^-½·Aᵀ it has the form F = HᴴY, so all the work is on G = HHᴴ and Y.
// No round lowers the rate, but the rounds are slow at a high SNR. So each bin climbs from the best
// of ZF, ZF on some of the users, and RZF, each at its best powers. Where that leaves a user
// weak, it also climbs from time reversal, which may end higher.
import { columnProducts, formed } from "../numeric/column_products.ts";
import { ComplexArray, readEntries } from "../numeric/complex_array.ts";
import { indices, sum } from "../numeric/lists.ts";
import type { Precoder } from "./precoder.ts";
import { meanGainModel } from "./sinr_model.ts";
import { maximizeSumRate } from "./sum_rate.ts";
import { selectUsers } from "./user_selection.ts";
import {
  atUnitPower,
  bestInEachBin,
  type Candidate,
  climb,
  scaleColumns,
  split,
  type SumRateProblem,
} from "./wmmse_rounds.ts";

/** The options of `wmmse`. */
export interface WmmseOptions {
  /** The most rounds of `wmmse`. Default: 100. */
  rounds?: number;
}

/** Users with SINRs under these shares of the best one get nothing, unless that lowers the rate. */
const NEGLIGIBLE = [1e-8, 1e-4];
/** This share of tr W gives ZF an inverse in any bin, and is far under the weakest noise. */
const LEAST_LOADING = 1e-12;

/** Where every user passes this SINR, the climb from time reversal is long and ends no higher. */
const STRONG_SINR = 1;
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
  solves: 30,
  setsPowers: true,
  readsPathLoss: true,
  assumesKnownGains: true,
  matrix({ channel, gram, pathLoss, noiseVariance, regularization, csiError, parameters }) {
    const [bins, antennas, users] = channel.shape;
    const losses = pathLoss.values().map(({ re }) => re);
    const noise = losses.map((loss) => noiseVariance / sum(losses) + csiError / loss);
    const amplitudes = pathLoss.sqrt();
    const g = gram.dividedBy(amplitudes.transpose().matmul(amplitudes));
    const problem = { g, noise };
    const evaluate = (starts: Float64Array[]): Candidate[] => climb(problem, starts, 0);
    const least = gram.diagonal().real().sum(-2).plus(1).times(LEAST_LOADING);
    const startFrom = (inverse: ComplexArray): Candidate[] =>
      evaluate(withBestPowers(problem, inverse.times(amplitudes.transpose())));

    const selections = split(readEntries(g), bins).map((one) => selectUsers(one, noise, antennas));
    const loadings = users <= antennas ? [0, regularization] : [regularization];
    const starts = loadings.map((rho) => startFrom(gram.plusIdentity(least.plus(rho)).inverse()));
    if (selections.some(({ length }) => length < users)) {
      starts.push(startFrom(inverseAmong(gram.plusIdentity(least), selections)));
    }
    let best = climb(problem, bestInEachBin(...starts).map(({ y }) => y), parameters.rounds);
    const silence = new Float64Array(2 * users ** 2);
    const timeReversal = readEntries(ComplexArray.identity(users).times(amplitudes));
    // A start of zeros takes no rounds.
    const seconds = best.map(({ sinrs }) =>
      sinrs.every((sinr) => sinr > STRONG_SINR) ? silence : timeReversal
    );
    best = bestInEachBin(climb(problem, seconds, parameters.rounds), best);
    for (const share of NEGLIGIBLE) {
      const pruned = best.map((candidate) => withoutWeakUsers(candidate, share));
      if (pruned.some((y, bin) => y !== best[bin].y)) best = bestInEachBin(evaluate(pruned), best);
    }
    return channel.conj().matmul(atUnitPower(best).dividedBy(amplitudes.transpose()));
  },
};

/** In each bin the inverse among its chosen users, with zeros for the others. */
function inverseAmong(gram: ComplexArray, selections: readonly number[][]): ComplexArray {
  const everyone = indices(gram.shape[1]);
  const row = ComplexArray.fromReal(
    selections.map((chosen) => [everyone.map((k) => Number(chosen.includes(k)))]),
  );
  const mask = row.transpose().matmul(row);
  return gram.times(mask).plusIdentity(row.times(-1).plus(1)).inverse().times(mask);
}

/** Each bin's Y with its columns at the powers of the largest sum rate, which for ZF is water-filling. */
function withBestPowers({ g, noise }: SumRateProblem, y: ComplexArray): Float64Array[] {
  const [bins, users] = g.shape;
  const b = formed(g.matmul(y));
  const columnPowers = split(columnProducts(y, b), bins);
  const gains = split(readEntries(b), bins);
  const noises = Float64Array.from(noise);
  return split(readEntries(y), bins).map((weights, bin) => {
    const variances = new Float64Array(users * users);
    for (let at = 0; at < variances.length; at++) {
      variances[at] = gains[bin][2 * at] ** 2 + gains[bin][2 * at + 1] ** 2;
    }
    const meanGains = indices(users).map((k) => Math.sqrt(variances[k * users + k]));
    for (let k = 0; k < users; k++) variances[k * users + k] = 0;
    // A user with no channel in this bin has a column of no power, and any price keeps it at 0.
    const own = columnPowers[bin].map((power) => power > 0 ? power : 1);
    const model = meanGainModel({ meanGains, columnPowers: own, variances }, users);
    const powers = maximizeSumRate({ ...model, tolerance: START_TOLERANCE }, noises, 1, [], true);
    return scaleColumns(weights, powers.map(Math.sqrt));
  });
}

/** The same Y where no user's SINR is under this share of the best one. */
function withoutWeakUsers({ y, sinrs }: Candidate, share: number): Float64Array {
  const least = share * Math.max(...sinrs);
  const isWeak = (sinr: number): boolean => sinr <= least;
  return sinrs.some(isWeak) ? scaleColumns(y, sinrs.map((sinr) => Number(!isWeak(sinr)))) : y;
}
