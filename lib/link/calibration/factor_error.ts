// How far the chance in a calibration moves a point's error power: a linearized jackknife.
import { indices, sum } from "../../numeric/lists.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import { allocatePower, type PowerRule } from "../../precoding/power_rules.ts";
import { perUser } from "../../precoding/sinr_model.ts";
import { type FactorError, TARGET_UNCERTAINTY, varianceOfMean } from "./factors.ts";
import type { GainEstimate, GainTally } from "./gain_tally.ts";
import { sampleLayout } from "./sample_layout.ts";

export interface Operation {
  readonly power: PowerRule;
  /** Fixed path losses, or typical ones. */
  readonly pathLoss: Float64Array;
  /** Whether the users scale by their mean gain, and do not know their gain in each bin. */
  readonly usesMeanGain: boolean;
  /** A detector has no budget, and passes the noise of its own column of F. */
  readonly isUplink: boolean;
}

/**
 * A mean gain that is too high by x scales the error power by 1 − 2x. A column power that is too
 * high by x takes that much from the budget, which raises the noise's share of the error. A channel
 * set is also the sample that is measured, and was normalized by its own power: both count too.
 */
export function factorError(
  estimate: GainEstimate,
  { noiseVariance }: LinkPoint,
  { power: rule, pathLoss, usesMeanGain, isUplink }: Operation,
  realizations?: number,
): FactorError {
  const { statistics, shares, groups, gain, power, channel } = estimate, users = pathLoss.length;
  const { meanGains, columnPowers, variances } = perUser(statistics, users);
  const sent = isUplink
    ? pathLoss.map(() => 1)
    : allocatePower(statistics, rule, pathLoss, noiseVariance);
  const served = indices(users).filter((k) => sent[k] > 0);
  const overServed = (term: (k: number) => number): number => sum(served.map(term));
  const signal = (k: number): number => meanGains[k] ** 2 * sent[k];
  const noise = (k: number): number =>
    noiseVariance * (isUplink ? columnPowers[k] : pathLoss[k]) / signal(k);
  const leak = (k: number, squares: ArrayLike<number>, start: number): number =>
    overServed((j) => squares[start + (isUplink ? j * users + k : k * users + j)] * sent[j]) /
    signal(k);
  const errors = indices(users).map((k) => sent[k] && noise(k) + leak(k, variances, 0));
  const error = sum(errors), noiseShare = overServed(noise) / error;

  const isPooled = !("variances" in statistics);
  const budgetShare = (k: number): number =>
    isPooled
      ? 1 / served.length
      : isUplink
      ? noise(k) / overServed(noise)
      : columnPowers[k] * sent[k] / sum(pathLoss);
  // Equal SINRs pass one user's wrong gain on to all, through the budget.
  const moved = isPooled ? 1 : rule === "equal-sinr" ? noiseShare : 0;
  const gainShare = (k: number): number =>
    usesMeanGain || realizations ? moved * budgetShare(k) + (1 - moved) * errors[k] / error : 0;
  // On the uplink the column powers scale no factor, but they are a set's own noise.
  const powerShare = isUplink && !realizations ? 0 : noiseShare;
  const ofFactors = shares.map((_, at) =>
    overServed((k) =>
      powerShare * budgetShare(k) * power.deviations[k][at] -
      2 * gainShare(k) * gain.deviations[k][at]
    )
  );
  const freedom = Math.max(1, shares.length - 1);
  const ofEstimateGains = 4 * (estimate.estimateGains?.variance ?? 0);
  if (!realizations) {
    return { variance: varianceOfMean(ofFactors, shares) + ofEstimateGains, freedom };
  }

  const ofChannels = groups.map((group, at) =>
    overServed((k) =>
        noise(k) + leak(k, group, sampleLayout(users).squares) - 1 - 2 * gain.deviations[k][at]
      ) / error - 1
  );
  const all = ofFactors.map((value, at) =>
    value + ofChannels[at] +
    noiseShare * overServed((k) => budgetShare(k) * channel.deviations[k][at])
  );
  return {
    variance: varianceOfMean(all, shares) + ofEstimateGains,
    freedom,
    betweenRealizations: realizations * varianceOfMean(ofChannels, shares),
  };
}

/** Says so if a calibration ended far short of its target. */
export function calibrationWarning(
  { point: { precoder, snrDb }, draws, plan, ensemble }: GainTally,
  { uncertainty }: GainEstimate,
  wasCutShort: boolean,
): string | undefined {
  const subject = `Calibration of ${precoder.name} at ${Number(snrDb.toFixed(2))} dB`;
  const { realizations } = ensemble.model, percent = `${(100 * uncertainty).toFixed(1)} %`;
  if (wasCutShort) {
    const reached = realizations && draws < realizations * plan.visits
      ? `${Math.ceil(draws / plan.visits)} of the ${realizations} realizations`
      : `${draws} draws`;
    return `${subject} ran out of time after ${reached}, so its power and bias are rough; give a ` +
      "longer timeBudget, and start any checkpoint anew.";
  }
  if (realizations || uncertainty <= 4 * TARGET_UNCERTAINTY) return undefined;
  const hint = !precoder.gram && uncertainty > 0.2 ? "; the users receive AᵀFs, so F needs A*" : "";
  return `${subject} gave up at a standard error of ${percent}, so its power and bias may be off ` +
    `by about that much${hint}.`;
}
