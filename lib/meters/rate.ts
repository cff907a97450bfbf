// The sum rate: the mean, over what each user knows, of ln(1 + its SINR given that).
//
// - With an equalizer or under frame scaling, a user knows its gains, and each frame's rate follows from those.
// - A base station with an estimate may expect the wrong error power, as on correlated antennas. The
//   rate is then the bound of a decoder with that mismatch, which measured errors set.
// - Otherwise it knows only the path losses. Where they are fixed, that leaves one SINR.
// - Where they are drawn, no two frames share them. The receiver's model then tells how the SINR
//   moves with them, and the measured errors tell its level.
import { meanRate } from "../link/receivers/equalizer.ts";
import { knowledgeOf } from "../link/receivers/knowledge.ts";
import type { Reception } from "../link/receivers/reception.ts";
import { indices, sum } from "../numeric/lists.ts";
import { MEAN, type OffsetsOf, sumsOf } from "../numeric/records.ts";
import {
  detectsWithEstimate,
  type Readings,
  type SetupFacts,
  type SinrQuantities,
} from "./meter.ts";
import { framesOfUser, userSinr } from "./user_totals.ts";

/** Takes the measured error power at each place in the frame's order; none for a user with no power. */
type RateRecorder = (
  reception: Reception,
  errorPowers: ReadonlyMap<number, number>,
  record: Float64Array,
) => void;

/** A mismatch counts from this many standard errors. */
const SIGNIFICANT = 3;

type UserSums = "userExpectedRate" | "userErrorOverExpected" | "userMismatch";
type RateQuantities = Pick<
  SinrQuantities,
  "sumRate" | "expectedSumRate" | "errorOverExpected" | "mismatch" | UserSums | `${UserSums}Squares`
>;

export function rateQuantities({ scenario, users, isWishart }: SetupFacts): RateQuantities {
  const perUser = sumsOf(users);
  const expected = { userExpectedRate: perUser, userExpectedRateSquares: perUser };
  if (detectsWithEstimate(scenario) && !isWishart) {
    const mismatch = { mismatch: MEAN, userMismatch: perUser, userMismatchSquares: perUser };
    return { sumRate: MEAN, ...expected, ...mismatch };
  }
  if (knowledgeOf(scenario).followsFading) return { sumRate: MEAN, ...expected };
  // A calibrated uplink has the same arrival powers in every frame.
  if (scenario.pathLossDb !== undefined || scenario.link === "uplink") {
    return { errorOverExpected: MEAN };
  }
  return {
    ...expected,
    expectedSumRate: MEAN,
    errorOverExpected: MEAN,
    userErrorOverExpected: perUser,
    userErrorOverExpectedSquares: perUser,
  };
}

export function rateRecorder(given: OffsetsOf<RateQuantities>): RateRecorder {
  const at = given as Required<typeof given>;
  const writeExpected = (record: Float64Array, place: number, rate: number): void => {
    record[at.userExpectedRate + place] = rate;
    record[at.userExpectedRateSquares + place] = rate ** 2;
  };
  if (given.sumRate !== undefined) {
    return (reception, errorPowers, record) => {
      for (const place of errorPowers.keys()) {
        const user = reception.frame.order[place];
        const rate = meanRate(reception.errorPowers(user));
        record[at.sumRate] += rate / Math.LN2;
        writeExpected(record, place, rate);
        if (given.mismatch === undefined) continue;
        const mismatch = mismatchOf(reception, user);
        record[at.mismatch] += mismatch;
        record[at.userMismatch + place] = mismatch;
        record[at.userMismatchSquares + place] = mismatch ** 2;
      }
    };
  }
  return (reception, errorPowers, record) => {
    let weights = 0;
    for (const [place, errorPower] of errorPowers) {
      const expected = reception.errorPowers(reception.frame.order[place])[0];
      const ratio = errorPower / expected;
      // A user's rate moves with the logarithm of its error power, by SINR/(1 + SINR).
      const weight = 1 / (1 + expected);
      weights += weight;
      record[at.errorOverExpected] += weight * ratio;
      if (given.expectedSumRate === undefined) continue;
      const rate = Math.log1p(1 / expected);
      record[at.expectedSumRate] += rate;
      writeExpected(record, place, rate);
      record[at.userErrorOverExpected + place] = ratio;
      record[at.userErrorOverExpectedSquares + place] = ratio ** 2;
    }
    record[at.errorOverExpected] /= weights || 1;
  };
}

/**
 * A decoder that expects the error power e takes s as Gaussian around ŝ/(1 + e), with the variance
 * e/(1 + e). This is the mean squared distance from there over that variance, less 1. The noise and
 * the symbols' power are integrated out.
 */
function mismatchOf(reception: Reception, user: number): number {
  const received = reception.received.view(user);
  const sent = reception.sent.view(user);
  const gain = reception.gain[user];
  const expected = reception.errorPowers(user);
  const noise = reception.noiseVariance(user);
  let total = 0;
  for (let n = 0; 2 * n < sent.length; n++) {
    const e = expected[n % expected.length];
    if (e === Infinity) continue;
    const re = gain * received[2 * n] - sent[2 * n];
    const im = gain * received[2 * n + 1] - sent[2 * n + 1];
    const errorPower = re * re + im * im + (typeof noise === "number" ? noise : noise[n]);
    const bias = re * sent[2 * n] + im * sent[2 * n + 1];
    total += (errorPower / e - 1 - 2 * bias) / (1 + e);
  }
  return 2 * total / sent.length;
}

/** What that mismatch takes from a user's rate, in nats, once its decoder has scaled its variance. */
function userLoss({ frames, moments: { mismatch }, sums }: Readings, user: number): number {
  // At a low SNR, the chance in a mismatch that is not there would swamp the rate.
  if (!mismatch || !(Math.abs(mismatch.mean) > SIGNIFICANT * mismatch.standardError)) return 0;
  return Math.log(Math.max(Number.EPSILON, 1 + sums.userMismatch![user] / frames));
}

/** What it takes from the sum rate. */
export function mismatchLoss(readings: Readings): number {
  return sum(indices(readings.setup.users).map((user) => userLoss(readings, user)));
}

/** A rate of share·ln(1 + sinr) nats for each symbol, for the share of the frames that give any power. */
export interface SteadyRate {
  readonly sinr: number;
  readonly share: number;
}

/** The steady SINR that gives a user its rate. */
export function steadyRate(readings: Readings, user: number): SteadyRate {
  const { frames, earlierFrames, moments, sums: { userExpectedRate, userErrorOverExpected } } =
    readings;
  const served = framesOfUser(readings, user);
  if (served === 0) return { sinr: 0, share: 0 };
  const share = served / frames;
  if (moments.sumRate?.count) {
    const rate = Math.max(0, userExpectedRate![user] / frames - userLoss(readings, user));
    return { sinr: Math.expm1(rate / share), share };
  }
  if (!userExpectedRate || !userErrorOverExpected || earlierFrames > 0) {
    return { sinr: userSinr(readings, user), share: 1 };
  }
  // The SINR that has the expected rate is moved to the level that was measured.
  const level = served / userErrorOverExpected[user];
  return { sinr: Math.expm1(userExpectedRate[user] / served) * level, share };
}

export function steadyRates(readings: Readings): SteadyRate[] {
  return indices(readings.setup.users).map((user) => steadyRate(readings, user));
}

/** The sum of some rates, were the error powers higher by a factor. */
export function totalRate(rates: readonly SteadyRate[], factor: number = 1): number {
  return sum(rates.map(({ sinr, share }) => share * Math.log1p(sinr / factor)));
}

/** In nats for each symbol. */
export function sumRate(readings: Readings): number {
  const { sumRate: ofFrames } = readings.moments;
  if (!ofFrames?.count) return totalRate(steadyRates(readings));
  return Math.max(0, ofFrames.mean * Math.LN2 - mismatchLoss(readings));
}
