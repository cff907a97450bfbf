// Calibration finds each point's factors before any frame is measured. "Calibration" in
// docs/methods.md has the method. There are three steps, and a link takes only those that it needs.
//
// 1. The statistics of B = AᵀF come from the paper's integrals, or from one pass over sampled bins. That
//    pass also finds what a short prefix and errors of reciprocity do, since both are linear.
// 2. Where users equalize, the power rule needs a sample of single bins too.
// 3. What depends on the powers is measured with the powers in place, in rounds. That is nonlinear
//    hardware, and whatever `needsRanks` names.
//
// A `PointModel` then turns the factors into each frame's powers. tally.ts says when a step has drawn
// enough. Each step sends the same draws through all the points.
import { Workspace } from "../../kernels/workspace.ts";
import { combineErrors } from "../../numeric/intervals.ts";
import type { Groups } from "../../numeric/jackknife.ts";
import { groupBy, indices } from "../../numeric/lists.ts";
import type { Sampled, Sampler } from "../../numeric/sampling.ts";
import { wishartStatistics } from "../../precoding/link_point.ts";
import { ignoresNoise } from "../../precoding/power_rules.ts";
import type { LinkStatistics } from "../../precoding/sinr_model.ts";
import { affordableBinDraws, affordableFrames } from "../cost.ts";
import { type FactorError, type PointFactors, UNCALIBRATED } from "../factors.ts";
import { type FrameLosses, PathLosses } from "../path_loss.ts";
import { matrixKey } from "../routes.ts";
import type { LinkSetup } from "../setup.ts";
import { binPlan } from "./bin_plan.ts";
import { GainSampleTally } from "./gain_sample.ts";
import { analyseHardware, hardwareSetup } from "./hardware.ts";
import { analyseRanks } from "./ranks.ts";
import { Rounds } from "./rounds.ts";
import { StatisticsTally } from "./statistics.ts";
import {
  CalibrationTally,
  type Finding,
  type RoundGoal,
  rowVariance,
  shortfallWarning,
  type TallyPlan,
} from "./tally.ts";

/** Sum rates are compared over this many draws of the path losses, which are the same in each round. */
const TYPICAL_FRAMES = 16;

export interface CalibrationGoal {
  readonly seed: number;
  /** The standard error that the factors may leave in the logarithm of a row's SINR. */
  readonly wantedError: number;
  /** Names all that the statistics depend on, so that swept values which agree in it share them. */
  readonly subject: string;
}

/** The factors of the `wanted` points, by point. Those in `stored` are taken as they are. */
export async function findFactors(
  setup: LinkSetup,
  sampler: Sampler,
  wanted: readonly number[],
  stored: readonly (PointFactors | undefined)[],
  goal: CalibrationGoal,
): Promise<PointFactors[]> {
  if (setup.scaling === "frame") return setup.points.map(() => UNCALIBRATED);
  const calibration = new Calibration(setup, sampler, goal, stored);
  const lacking = wanted.filter((at) => !stored[at]);
  await calibration.findStatistics(lacking);
  if (setup.knowledge.equalizes) await calibration.sampleGains(wanted);
  await calibration.measureInRounds(lacking);
  return calibration.factors;
}

class Calibration {
  readonly factors: PointFactors[];
  readonly #typical: FrameLosses[];

  constructor(
    readonly setup: LinkSetup,
    readonly sampler: Sampler,
    readonly goal: CalibrationGoal,
    readonly stored: readonly (PointFactors | undefined)[],
  ) {
    this.factors = [...stored] as PointFactors[];
    const losses = new PathLosses(new Workspace(), setup.ensemble.model.users, setup.pathLoss);
    this.#typical = indices(setup.pathLoss.fixedDb ? 1 : TYPICAL_FRAMES)
      .map((frame) => structuredClone(losses.draw({ seed: goal.seed, frame, calibration: true })));
  }

  async findStatistics(wanted: readonly number[]): Promise<void> {
    const { setup, sampler, factors, goal: { wantedError, subject } } = this;
    const { ensemble, points, hasLinearImpairments: isImpaired, knowledge: { equalizes } } = setup;
    const exactOf = (at: number): LinkStatistics | undefined =>
      setup.isCalibrated(points[at]) ? undefined : wishartStatistics(ensemble.model, points[at]);
    const known = sampler.memory.of<PointFactors>(subject);
    const nameOf = (at: number): string =>
      `${points[at].precoder.name} ${points[at].snrDb} ${setup.powerAt(points[at])}`;
    for (const at of wanted) {
      const statistics = isImpaired ? undefined : exactOf(at);
      factors[at] = statistics ? { statistics } : known.get(nameOf(at))!;
    }
    const link = { ensemble, equalizes, isImpaired, wantedError, losses: this.#typical[0] };
    const sampled = await sampler.sample({
      task: "statistics",
      groups: this.#groupByMatrix(wanted.filter((at) => !factors[at])),
      createTally: (at) =>
        new StatisticsTally({
          ...link,
          point: points[at],
          use: setup.useOf(points[at]),
          exact: exactOf(at),
        }),
    });
    for (const one of sampled) {
      this.#take(one, one.tally.errorAt(points[one.point].noiseVariance));
      if (!one.wasCutShort) known.set(nameOf(one.point), factors[one.point]);
    }
  }

  async sampleGains(wanted: readonly number[]): Promise<void> {
    const { setup, factors } = this;
    const allocated = this.#alive(wanted).filter((at) =>
      !ignoresNoise(setup.powerAt(setup.points[at]))
    );
    const isPerFrame = setup.pathLoss.fixedDb === undefined;
    const sampled = await this.sampler.sample({
      task: "gain sample",
      groups: this.#groupByMatrix(allocated),
      createTally: (at) =>
        new GainSampleTally(setup.ensemble, !("variances" in factors[at].statistics), isPerFrame),
    });
    for (const { point: at, estimate, wasCutShort } of sampled) {
      factors[at] = {
        ...factors[at],
        gainSample: estimate,
        ...wasCutShort && !this.stored[at] && { isUnfinished: true },
      };
    }
  }

  async measureInRounds(wanted: readonly number[]): Promise<void> {
    const { setup, sampler, factors } = this;
    const { ensemble, points } = setup;

    const measured = setup.isNonlinear ? hardwareSetup(setup) : undefined;
    let open = this.#alive(wanted).filter((at) => measured || this.#needsRanks(at))
      .map((at) => new Rounds(setup, at, factors[at], this.#typical));
    while (open.length > 0) {
      for (const { point, assumed } of open) factors[point] = { ...assumed, ranks: undefined };
      await this.#measure("ranks", open.filter(({ point }) => this.#needsRanks(point)), (at) => ({
        affordable: affordableBinDraws(ensemble, points[at], { keepsFramesApart: true }),
        passes: binPlan(ensemble).passes,
        analyse: (groups, goal) => analyseRanks(groups, setup, goal),
      }));
      await this.#measure("hardware", measured ? open : [], (at) => ({
        affordable: affordableFrames(setup, measured!, points[at]),
        analyse: (groups, goal) => analyseHardware(groups, setup, factors[at], goal),
      }));
      open = open.filter((rounds) => {
        const at = rounds.point;
        if (this.#alive([at]).length === 0) return false;
        const { factors: best, isFinal } = rounds.finish(factors[at]);
        factors[at] = !isFinal && sampler.isOutOfTime ? { ...best, isUnfinished: true } : best;
        return !isFinal && !factors[at].isUnfinished;
      });
    }
  }

  /**
   * A file's drawn users differ with their path losses. And users that equalize have only a sample of
   * their gains, whose chance would leave unlike users with unequal SINRs.
   */
  #needsRanks(at: number): boolean {
    const { setup } = this;
    if (setup.pathLoss.ofFrame) return setup.isCalibrated(setup.points[at]);
    const balances = setup.power === "equal-sinr" && setup.pathLoss.fixedDb !== undefined;
    return balances && this.factors[at].gainSample?.usersAreAlike === false;
  }

  /** One task of a round. */
  async #measure(task: string, open: Rounds[], stepOf: (at: number) => RoundStep): Promise<void> {
    const { setup, factors, goal: { wantedError } } = this;
    const sampled = await this.sampler.sample({
      task,
      groups: this.#alive(open.map(({ point }) => point)).map((at) => [at]),
      shared: [...factors],
      createTally(at) {
        const rounds = open.find(({ point }) => point === at)!;
        const { analyse, ...plan } = stepOf(at);
        const balances = setup.powerAt(setup.points[at]) === "equal-sinr";
        return new CalibrationTally(
          { ...plan, wantedError, least: rounds.draws[task] },
          (groups) => {
            const finding = analyse(groups, { balances, wantedError });
            return {
              ...finding,
              isProvisional: !rounds.isSettledBy({ ...factors[at], ...finding.factors }),
            };
          },
        );
      },
    });
    for (const one of sampled) {
      open.find(({ point }) => point === one.point)!.draws[task] = one.tally.draws;
      const freedom = Math.max(1, one.tally.sums.count - 1);
      this.#take(one, { variance: rowVariance(one.estimate.uncertainties), freedom });
    }
  }

  /** A finding joins a point's factors, and its error adds to theirs. */
  #take({ point: at, estimate, wasCutShort }: Sampled<CalibrationTally>, added: FactorError): void {
    const before: PointFactors | undefined = this.factors[at];
    const { error, freedom } = combineErrors(before?.error ? [before.error, added] : [added]);
    const warning = before?.warning ?? shortfallWarning(this.setup.points[at], estimate);
    this.factors[at] = {
      ...before,
      ...estimate.factors,
      error: { ...added, ...before?.error, variance: error ** 2, freedom },
      ...wasCutShort ? { isUnfinished: true } : { warning },
    };
  }

  #alive(wanted: readonly number[]): number[] {
    return this.sampler.isStopped ? [] : wanted.filter((at) => !this.sampler.hasFailed(at));
  }

  /** Points with the same F share its statistics. */
  #groupByMatrix(wanted: readonly number[]): number[][] {
    const { setup, setup: { points, ensemble } } = this;
    return groupBy(
      wanted,
      (at) =>
        `${matrixKey(points[at])} ${ensemble.estimateKey(points[at])} ${setup.powerAt(points[at])}`,
    );
  }
}

interface RoundStep extends Omit<TallyPlan, "wantedError"> {
  analyse(groups: Groups, goal: RoundGoal): Finding;
}
