// The gains, errors and power that an allocation really gives, by rank in path loss.
//
// A file's drawn users bring their path losses with them, so a weak user's channel differs from a
// strong one's. Statistics of B alone cannot show that, and it is measured with the powers in place.
import type { Groups } from "../../numeric/jackknife.ts";
import { indices, sum } from "../../numeric/lists.ts";
import { leakOf, meanErrorPower, meanGainOf } from "../../precoding/sinr_model.ts";
import type { RankFactors } from "../factors.ts";
import type { FrameLosses } from "../path_loss.ts";
import type { PointModel } from "../receivers/point_model.ts";
import { SampledModel } from "../receivers/sampled_model.ts";
import type { LinkSetup } from "../setup.ts";
import { binLayout, binSquaresOf } from "./bin_record.ts";
import { type Finding, findingOf, type Prediction, type RoundGoal } from "./tally.ts";

/** A record has these for each rank in turn. The transmit power over the budget is split among them. */
const [DRAWN, POWER, SERVED, GAIN, ERROR, EXPECTED_ERROR, VALUES] = indices(7);

export function rankRecordWidth(users: number): number {
  return VALUES * users;
}

/** Turns a record of the `BinSampler` into one by rank. */
export function writeRankRecord(
  sample: Float64Array,
  { ensemble, knowledge, waveform }: LinkSetup,
  model: PointModel,
  losses: FrameLosses,
  record: Float64Array,
): void {
  const { users } = ensemble.model;
  const { statistics, phases, allocation, linearImpairments: { leaks } = {} } = model.factors;
  const layout = binLayout(ensemble, {});
  const count = sample[layout.count];
  if (count === 0) return;
  const powers = model.powersIn(losses);
  const { noise } = model.noiseIn(losses);
  const expected = model.errorPowersIn(losses, { impairments: allocation?.impairments });
  const frames = knowledge.equalizes ? binSquaresOf(sample, ensemble) : undefined;
  const equalized = frames &&
    new SampledModel({ frames, usersAreAlike: false }, statistics, waveform, users, leaks)
      .statisticsAt(powers, noise);

  const outcomeOf = (k: number): { gain: number; error: number } => {
    if (equalized) return { gain: 1, error: meanErrorPower(equalized, k, powers, noise[k]) };
    const meanGain = meanGainOf(statistics, k);
    const phase = phases?.[k] ?? 0;
    const inPhase = sample[layout.real + k] * Math.cos(phase) +
      sample[layout.imaginary + k] * Math.sin(phase);
    const gain = inPhase / count / meanGain;
    const arrived = sum(powers.map((power, j) => power * sample[layout.squares + k * users + j])) /
      count;
    const received = arrived + noise[k] + leakOf(leaks, k, powers);
    return { gain, error: received / (meanGain ** 2 * powers[k]) - 2 * gain + 1 };
  };
  losses.order.forEach((k, rank) => {
    const values = record.subarray(VALUES * rank);
    values[DRAWN] = 1;
    values[POWER] = powers[k] * sample[layout.power + k] / count / sum(losses.pathLoss);
    const { gain, error } = outcomeOf(k);
    // This leaves out a user with no power, and one that equalizes and has no gain at all.
    if (!Number.isFinite(error + expected[k])) return;
    values.set([1, gain, error, expected[k]], SERVED);
  });
}

export function analyseRanks(
  { total, replicates }: Groups,
  goal: RoundGoal,
): Finding {
  const ranks = indices(total.length / VALUES);
  const served = ranks.filter((rank) => total[VALUES * rank + SERVED] > 1);
  const meanOf = (sums: Float64Array, rank: number, value: number): number =>
    sums[VALUES * rank + value] / sums[VALUES * rank + SERVED];
  const factorsOf = (sums: Float64Array): RankFactors => {
    const gains = ranks.map((rank) => served.includes(rank) ? meanOf(sums, rank, GAIN) : 1);
    // The error of the unbiased estimate, from that of one which is scaled by the gain.
    const errorFactors = gains.map((gain, rank) => {
      const unbiased = (meanOf(sums, rank, ERROR) - (gain - 1) ** 2) / gain ** 2;
      return unbiased > 0 ? unbiased / meanOf(sums, rank, EXPECTED_ERROR) : 1;
    });
    // Under fixed path losses the statistics already keep the budget.
    const power = sum(ranks.map((rank) => sums[VALUES * rank + POWER])) / sums[DRAWN];
    return { gains, errorFactors, powerRatio: goal.setup.pathLoss.ofFrame && power || 1 };
  };
  const servedShares = ranks.map((rank) => total[VALUES * rank + SERVED] / total[DRAWN]);
  const predictions = replicates.map((sums): Prediction => {
    const { gains, errorFactors, powerRatio: power } = factorsOf(sums);
    return { gains, servedShares, power, balanced: goal.balances ? errorFactors : undefined };
  });
  const errorPowers = ranks.map((rank) => meanOf(total, rank, ERROR) || Infinity);
  return findingOf({ ranks: factorsOf(total) }, predictions, errorPowers, goal.wantedError);
}
