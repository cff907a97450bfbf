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
import { sum } from "../numeric/lists.ts";
import { MEAN, type OffsetsOf, sumsOf } from "../numeric/records.ts";
import {
  detectsWithEstimate,
  type Readings,
  type SetupFacts,
  type SinrQuantities,
} from "./meter.ts";
import { framesOfUser } from "./user_totals.ts";

/** Takes the measured error power of the user at one `place` in the frame's order. */
type RateRecorder = (
  reception: Reception,
  place: number,
  errorPower: number,
  record: Float64Array,
) => void;

/** A mismatch counts from this many standard errors. */
const SIGNIFICANT = 3;

type RateQuantities = Pick<
  SinrQuantities,
  "sumRate" | "mismatch" | "userMismatch" | "userExpectedRate" | "userErrorOverExpected"
>;

export function rateQuantities({ scenario, users, isWishart }: SetupFacts): RateQuantities {
  if (detectsWithEstimate(scenario) && !isWishart) {
    return { sumRate: MEAN, mismatch: MEAN, userMismatch: sumsOf(users) };
  }
  if (knowledgeOf(scenario).followsFading) return { sumRate: MEAN };
  // A calibrated uplink has the same arrival powers in every frame.
  if (scenario.pathLossDb !== undefined || scenario.link === "uplink") return {};
  return { userExpectedRate: sumsOf(users), userErrorOverExpected: sumsOf(users) };
}

export function rateRecorder(at: OffsetsOf<RateQuantities>): RateRecorder {
  const { sumRate, mismatch, userMismatch, userExpectedRate, userErrorOverExpected } = at;
  if (sumRate !== undefined) {
    return (reception, place, _errorPower, record) => {
      const user = reception.frame.order[place];
      record[sumRate] += meanRate(reception.errorPowers(user)) / Math.LN2;
      if (mismatch === undefined || userMismatch === undefined) return;
      record[userMismatch + place] = mismatchOf(reception, user);
      record[mismatch] += record[userMismatch + place];
    };
  }
  if (userExpectedRate === undefined || userErrorOverExpected === undefined) return () => {};
  return ({ frame, errorPowers }, place, errorPower, record) => {
    const [expected] = errorPowers(frame.order[place]);
    record[userExpectedRate + place] = Math.log1p(1 / expected);
    record[userErrorOverExpected + place] = errorPower / expected;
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

/**
 * What that mismatch takes from the sum rate, in nats, once each user's decoder has scaled its
 * variance.
 */
export function mismatchLoss(
  { frames, moments: { mismatch }, sums: { userMismatch = [] } }: Readings,
): number {
  // At a low SNR, the chance in a mismatch that is not there would swamp the rate.
  if (!mismatch || !(Math.abs(mismatch.mean) > SIGNIFICANT * mismatch.standardError)) return 0;
  return sum(userMismatch.map((total) => Math.log(Math.max(Number.EPSILON, 1 + total / frames))));
}

/** In nats for each symbol. `sinrs` are the users' SINRs, pooled over the frames. */
export function sumRate(readings: Readings, sinrs: readonly number[]): number {
  const { frames, earlierFrames, moments, sums } = readings;
  if (moments.sumRate?.count) {
    return Math.max(0, moments.sumRate.mean * Math.LN2 - mismatchLoss(readings));
  }
  const { userExpectedRate, userErrorOverExpected } = sums;
  if (!userExpectedRate || !userErrorOverExpected || earlierFrames > 0) {
    return sum(sinrs.map(Math.log1p));
  }
  return sum(sinrs.map((_, user) => {
    const served = framesOfUser(readings, user);
    if (served === 0) return 0;
    // The steady SINR that has the expected rate, moved to the level that was measured.
    const steady = Math.expm1(userExpectedRate[user] / served);
    const level = served / userErrorOverExpected[user];
    return Math.log1p(steady * level) * served / frames;
  }));
}
