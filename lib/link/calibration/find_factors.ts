// Calibration finds the factors of each point, which is one precoder at one SNR, before any frame is
// measured. "Calibration" in docs/methods.md has the method. A link takes only the steps that it needs:
//
// 1. The statistics of B = AᵀF come from the theory, or from one pass over sampled bins. That
//    pass also finds what a short prefix and errors of reciprocity do, since both are linear.
// 2. Where users equalize, the power rule needs a sample of single bins too.
// 3. What depends on the powers is measured with the powers in place, in rounds. The task "hardware"
//    measures the distortion. The task "ranks" corrects drawn or equalizing users by rank in path loss.
//
// tally.ts says when steps 1 and 3 have drawn enough. All the points see the same draws. The link then
// gets each frame's powers from the factors, through a `PointModel`.
import { combineErrors } from "../../numeric/intervals.ts";
import { groupBy } from "../../numeric/lists.ts";
import type { Sampled, Sampler } from "../../numeric/sampling.ts";
import { ignoresNoise } from "../../precoding/power_rules.ts";
import { areAlike, type LinkStatistics } from "../../precoding/sinr_model.ts";
import { type FactorError, type PointFactors, UNCALIBRATED } from "../factors.ts";
import { typicalLosses } from "../path_loss.ts";
import { matrixKey } from "../routes.ts";
import type { LinkSetup } from "../setup.ts";
import { GainSampleTally } from "./gain_sample.ts";
import { Rounds } from "./rounds.ts";
import { StatisticsTally } from "./statistics.ts";
import { type CalibrationTally, shortfallWarning } from "./tally.ts";

export interface CalibrationGoal {
  readonly seed: number;
  /** The standard error that the factors may leave in the logarithm of a row's SINR. */
  readonly wantedError: number;
  /** Names all that the statistics depend on, so that swept values which agree in it share them. */
  readonly subject: string;
}

interface Calibration extends CalibrationGoal {
  readonly setup: LinkSetup;
  readonly sampler: Sampler;
  /** What has been found so far, by point. */
  readonly factors: PointFactors[];
}

/** The factors of the `wanted` points, by point. `stored` has finished ones from a checkpoint. */
export async function findFactors(
  setup: LinkSetup,
  sampler: Sampler,
  wanted: readonly number[],
  stored: readonly (PointFactors | undefined)[],
  goal: CalibrationGoal,
): Promise<PointFactors[]> {
  if (setup.scaling === "frame") return setup.points.map(() => UNCALIBRATED);
  const calibration = { ...goal, setup, sampler, factors: [...stored] as PointFactors[] };
  const lacking = wanted.filter((at) => !stored[at]);
  const isAlive = (at: number): boolean => sampler.isAlive(at);
  await findStatistics(calibration, lacking);
  if (setup.knowledge.equalizes) await sampleGains(calibration, wanted.filter(isAlive), lacking);
  await measureInRounds(calibration, lacking.filter(isAlive));
  return calibration.factors;
}

async function findStatistics(calibration: Calibration, wanted: number[]): Promise<void> {
  const { setup, sampler, factors, wantedError } = calibration;
  const { ensemble, points, hasLinearImpairments: isImpaired, knowledge: { equalizes } } = setup;
  const exactOf = (at: number): LinkStatistics | undefined => setup.computedStatistics(points[at]);
  const known = sampler.memory.of<PointFactors>(calibration.subject);
  const nameOf = (at: number): string =>
    `${at} ${points[at].snrDb} ${setup.powerRuleAt(points[at])}`;
  for (const at of wanted) {
    const statistics = isImpaired ? undefined : exactOf(at);
    factors[at] = statistics ? { statistics } : known.get(nameOf(at))!;
  }
  const [losses] = typicalLosses(setup.pathLoss, ensemble.model.users, calibration.seed);
  const link = { ensemble, equalizes, isImpaired, wantedError, losses };
  const sampled = await sampler.sample({
    task: "statistics",
    groups: groupByMatrix(setup, wanted.filter((at) => !factors[at])),
    createTally(at) {
      const point = points[at];
      return new StatisticsTally({ ...link, point, use: setup.useOf(point), exact: exactOf(at) });
    },
  });
  for (const one of sampled) {
    take(calibration, one, one.tally.errorAt(points[one.point].noiseVariance));
    if (!one.wasCutShort) known.set(nameOf(one.point), factors[one.point]);
  }
}

/** The sample is not stored, so it is drawn for stored factors too. */
async function sampleGains(
  calibration: Calibration,
  wanted: number[],
  lacking: number[],
): Promise<void> {
  const { setup, sampler, factors } = calibration;
  const allocated = wanted.filter((at) => !ignoresNoise(setup.powerRuleAt(setup.points[at])));
  const sampled = await sampler.sample({
    task: "gain sample",
    groups: groupByMatrix(setup, allocated),
    createTally: (at) => new GainSampleTally(setup, areAlike(factors[at].statistics)),
  });
  for (const { point: at, estimate, wasCutShort } of sampled) {
    factors[at] = { ...factors[at], gainSample: estimate };
    if (wasCutShort && lacking.includes(at)) factors[at] = { ...factors[at], isUnfinished: true };
  }
}

async function measureInRounds(calibration: Calibration, wanted: number[]): Promise<void> {
  const { setup, sampler, factors } = calibration;
  const open = new Map(
    wanted.filter((at) => setup.isNonlinear || Rounds.needsRanks(setup, at, factors[at]))
      .map((at) => [at, new Rounds(setup, at, factors[at], calibration)]),
  );
  while (open.size > 0) {
    for (const [at, rounds] of open) factors[at] = { ...rounds.assumed, ranks: undefined };
    for (const task of ["ranks", "hardware"] as const) {
      const measured = [...open.keys()].filter((at) =>
        sampler.isAlive(at) && open.get(at)!.needs[task]
      );
      const sampled = await sampler.sample({
        task,
        groups: measured.map((at) => [at]),
        shared: [...factors],
        createTally: (at) => open.get(at)!.createTally(task, factors[at]),
      });
      for (const one of sampled) take(calibration, one, one.tally.rowError(one.estimate));
    }
    for (const [at, rounds] of open) {
      if (sampler.isAlive(at)) factors[at] = rounds.finish(factors[at]);
      if (!rounds.isOver && sampler.isOutOfTime) {
        factors[at] = { ...factors[at], isUnfinished: true };
      }
      if (rounds.isOver || factors[at].isUnfinished || !sampler.isAlive(at)) open.delete(at);
    }
  }
}

/** A step's finding joins a point's factors, and its error adds to theirs. */
function take(
  { setup, factors }: Calibration,
  sampled: Sampled<CalibrationTally>,
  added: FactorError,
): void {
  const { point: at, estimate, wasCutShort } = sampled;
  const before: PointFactors | undefined = factors[at];
  const { error, freedom } = combineErrors(before?.error ? [before.error, added] : [added]);
  const warning = before?.warning ?? shortfallWarning(setup.points[at], estimate);
  factors[at] = {
    ...before,
    ...estimate.factors,
    error: { ...added, ...before?.error, variance: error ** 2, freedom },
    ...wasCutShort ? { isUnfinished: true } : { warning },
  };
}

/** Points with the same F share its statistics. */
function groupByMatrix(setup: LinkSetup, wanted: readonly number[]): number[][] {
  return groupBy(wanted, (at) => {
    const point = setup.points[at];
    return `${matrixKey(point)} ${setup.ensemble.estimateKey(point)} ${setup.powerRuleAt(point)}`;
  });
}
