// Each point's factors: the statistics of B, and then what the link makes of its allocation.
import { fromDb } from "../../numeric/decibels.ts";
import { groupBy, indices } from "../../numeric/lists.ts";
import type { Sampler } from "../../numeric/sampling.ts";
import { wishartStatistics } from "../../precoding/link_point.ts";
import { ignoresNoise } from "../../precoding/power_rules.ts";
import { transposed } from "../../precoding/sinr_model.ts";
import { matrixKey } from "../routes.ts";
import type { LinkSetup } from "../setup.ts";
import { calibrationWarning, factorError } from "./factor_error.ts";
import { type CalibrationGoal, type PointFactors, UNCALIBRATED } from "./factors.ts";
import { GainSampleTally } from "./gain_sample.ts";
import { GainTally } from "./gain_tally.ts";
import { samplingPlan } from "./plan.ts";
import { refineFactors } from "./refine_factors.ts";

/** The factors of the `wanted` points, by point. Those in `stored` are taken as they are. */
export async function findFactors(
  setup: LinkSetup,
  sampler: Sampler,
  wanted: readonly number[],
  stored: readonly (PointFactors | undefined)[],
  goal: CalibrationGoal,
): Promise<PointFactors[]> {
  if (setup.scaling === "frame") return setup.points.map(() => UNCALIBRATED);
  const factors = [...stored] as PointFactors[];
  const alive = (): number[] =>
    sampler.isStopped ? [] : wanted.filter((at) => !sampler.hasFailed(at));
  const lacking = (): number[] => alive().filter((at) => !stored[at]);

  for (const at of lacking().filter((at) => !setup.isCalibrated(setup.points[at]))) {
    factors[at] = { statistics: wishartStatistics(setup.ensemble.model, setup.points[at]) };
  }
  await calibrateGains(setup, sampler, lacking().filter((at) => !factors[at]), factors, goal);
  if (setup.knowledge.equalizes) {
    const allocated = alive().filter((at) => !ignoresNoise(setup.powerAt(setup.points[at])));
    await sampleGains(setup, sampler, allocated, factors);
  }
  await refineFactors(setup, sampler, lacking(), factors, goal);
  return factors;
}

/** Points with the same F share its draws. */
function groupByMatrix({ points, ensemble }: LinkSetup, wanted: readonly number[]): number[][] {
  return groupBy(wanted, (at) => `${matrixKey(points[at])} ${ensemble.estimateKey(points[at])}`);
}

async function calibrateGains(
  setup: LinkSetup,
  sampler: Sampler,
  wanted: readonly number[],
  factors: PointFactors[],
  { wantedEffect }: CalibrationGoal,
): Promise<void> {
  const { ensemble, points } = setup;
  const { users, realizations } = ensemble.model;
  const usesMeanGain = !setup.knowledge.equalizes;
  const isUplink = setup.direction === "uplink";
  const balances = usesMeanGain && setup.power === "equal-sinr";
  const sampled = await sampler.sample({
    task: "gains",
    groups: groupByMatrix(setup, wanted),
    mostDraws: realizations && samplingPlan(ensemble).mostDraws,
    createTally: (at) => new GainTally(ensemble, points[at], wantedEffect, balances, usesMeanGain),
  });
  const pathLoss = Float64Array.from(
    indices(users),
    (k) => fromDb(setup.pathLoss.fixedDb?.[k] ?? 0),
  );
  for (const { point, tally, estimate, wasCutShort } of sampled) {
    const operation = { power: setup.powerAt(points[point]), pathLoss, usesMeanGain, isUplink };
    factors[point] = {
      statistics: isUplink ? transposed(estimate.statistics) : estimate.statistics,
      phases: estimate.phases,
      estimateGains: estimate.estimateGains?.means,
      error: factorError(estimate, points[point], operation, realizations),
      warning: calibrationWarning(tally, estimate, wasCutShort),
    };
  }
}

async function sampleGains(
  setup: LinkSetup,
  sampler: Sampler,
  wanted: readonly number[],
  factors: PointFactors[],
): Promise<void> {
  const sampled = await sampler.sample({
    task: "gain sample",
    groups: groupByMatrix(setup, wanted),
    createTally: (at) =>
      new GainSampleTally(
        setup.ensemble,
        !("variances" in factors[at].statistics),
        setup.pathLoss.fixedDb === undefined,
      ),
  });
  for (const { point, estimate } of sampled) {
    factors[point] = { ...factors[point], gainSample: estimate };
  }
}
