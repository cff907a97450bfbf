// Where the link depends on the powers: what each round assumes, and when the rounds are over.
import { centred, sum } from "../../numeric/lists.ts";
import { ignoresNoise, type PowerRule } from "../../precoding/power_rules.ts";
import type { Allocation, ImpairmentTable, PointFactors } from "../factors.ts";
import { affordableBinDraws, affordableFrames } from "../cost.ts";
import { binPlan } from "../estimation/bin_plan.ts";
import { type FrameLosses, typicalLosses } from "../path_loss.ts";
import type { PointModel } from "../receivers/point_model.ts";
import type { LinkSetup } from "../setup.ts";
import { analyseHardware, hardwareFrameLength } from "./hardware.ts";
import { analyseRanks } from "./ranks.ts";
import { CalibrationTally } from "./tally.ts";

/** A round is the last if it finds the SINRs off by less, which is 0.65 dB. It corrects most of that. */
const SETTLED = 0.15;
/** Weights for a noise that is off by this, which is 3 dB, change what they pass by a few percent. */
const WEIGHTS_SETTLED = 0.7;
/** Directional channels take up to about six. */
const MOST_ROUNDS = 10;
/** A step goes at most this much further than the last finding, as chance in the findings grows with it. */
const MOST_EXTRAPOLATION = 3;

interface Round {
  readonly assumed: PointFactors;
  readonly found: Allocation;
  /** The logarithm of each user's error power over the assumed one. */
  readonly misses: readonly number[];
  readonly sumRate: number;
}

type RoundTask = "ranks" | "hardware";

export class Rounds {
  /** The factors under which the next round sends. */
  assumed: PointFactors;
  isOver = false;
  readonly needs: Record<RoundTask, boolean>;
  readonly #rule: PowerRule;
  readonly #typical: readonly FrameLosses[];
  readonly #earlier: Round[] = [];
  readonly #tallies: Partial<Record<RoundTask, CalibrationTally>> = {};
  #model: PointModel;
  #isLast = false;

  /**
   * A file's drawn users differ with their path losses. And users that equalize have only a sample of
   * their gains, whose chance would leave unlike users with unequal SINRs.
   */
  static needsRanks(setup: LinkSetup, at: number, { gainSample }: PointFactors): boolean {
    if (setup.pathLoss.ofFrame) return setup.samplesStatistics(setup.points[at]);
    const balances = setup.power === "equal-sinr" && setup.pathLoss.fixedDb !== undefined;
    return balances && gainSample?.usersAreAlike === false;
  }

  constructor(
    readonly setup: LinkSetup,
    readonly at: number,
    readonly start: PointFactors,
    readonly goal: { seed: number; wantedError: number },
  ) {
    this.needs = { ranks: Rounds.needsRanks(setup, at, start), hardware: setup.isNonlinear };
    this.#rule = setup.powerRuleAt(setup.points[at]);
    this.#typical = typicalLosses(setup.pathLoss, setup.ensemble.model.users, goal.seed);
    // Equal powers show what the hardware does even to a user that the best rate would leave out.
    const showsAll = this.#rule === "max-sum-rate" && setup.isNonlinear;
    this.assumed = showsAll ? { ...start, allocation: { rule: "equal" } } : start;
    this.#model = setup.modelOf(setup.points[at], this.assumed);
  }

  /** `sent` are the factors under which its draws are made. */
  createTally(task: RoundTask, sent: PointFactors): CalibrationTally {
    const { setup, setup: { ensemble }, goal: { wantedError } } = this;
    const point = setup.points[this.at];
    const goal = { setup, sent, wantedError, balances: this.#rule === "equal-sinr" };
    const affordable = task === "ranks"
      ? affordableBinDraws(ensemble, point, { keepsFramesApart: true })
      : affordableFrames(ensemble, point, hardwareFrameLength(setup));
    const passes = task === "ranks" ? binPlan(ensemble).passes : undefined;
    // With fewer draws than the last round, chance would undo what that found.
    const plan = { affordable, passes, wantedError, least: this.#tallies[task]?.draws };
    return this.#tallies[task] = new CalibrationTally(plan, (groups) => {
      const finding = task === "ranks" ? analyseRanks(groups, goal) : analyseHardware(groups, goal);
      return { ...finding, isProvisional: !this.#isSettledBy({ ...sent, ...finding.factors }) };
    });
  }

  /** Takes the factors that a round has measured, and returns the best so far. */
  finish(measured: PointFactors): PointFactors {
    this.isOver = this.#isSettledBy(measured);
    // Other powers might serve other users, for whom nothing was measured.
    if (this.isOver && this.#rule !== "equal-sinr") return measured;
    const found = this.#allocationOf(measured);
    const sumRate = this.#rule === "max-sum-rate" ? this.#model.sumRate(this.#typical, found) : 0;
    const round = { assumed: this.assumed, found, misses: this.#missesOf(found), sumRate };
    const before = this.#earlier.at(-1);
    // Serving fewer users turns the distortion toward them, which may cost more than it gains.
    const isWorse = before !== undefined && sumRate < before.sumRate;
    const allocation = before && this.#rule === "equal-sinr" ? extrapolate(round, before) : found;
    const factors = { ...measured, allocation: isWorse ? before.assumed.allocation : allocation };
    this.#earlier.push(round);
    this.#isLast = isWorse || this.#earlier.length + 1 === MOST_ROUNDS;
    this.assumed = { ...factors, error: this.start.error, warning: this.start.warning };
    this.#model = this.setup.modelOf(this.setup.points[this.at], this.assumed);
    return factors;
  }

  /** Whether the `measured` factors are so near the assumed ones that no further round is needed. */
  #isSettledBy(measured: PointFactors): boolean {
    if (this.#isLast) return true;
    if (this.assumed.allocation?.rule) return false;
    const misses = this.#missesOf(this.#allocationOf(measured));
    // An MMSE equalizer's weights need the distortion too, but only roughly.
    const largest = Math.max(...misses.map(Math.abs));
    if (this.setup.knowledge.weighsNoise && largest > WEIGHTS_SETTLED) return false;
    // Equal SINRs stay equal under a miss that all users share.
    const compared = this.#rule === "equal-sinr" ? misses : [0, ...misses];
    return ignoresNoise(this.#rule) || Math.max(...compared) - Math.min(...compared) <= SETTLED;
  }

  #allocationOf({ impairments, ranks }: PointFactors): Allocation {
    const errorFactors = this.#rule === "equal-sinr" ? ranks?.errorFactors : undefined;
    return { impairments, errorFactors };
  }

  #missesOf(found: Allocation): number[] {
    const assumed = this.#model.errorPowersIn(this.#typical[0], this.assumed.allocation);
    const errors = this.#model.errorPowersIn(this.#typical[0], found);
    return Array.from(errors, (error, k) => Math.log(error / assumed[k])).filter(Number.isFinite);
  }
}

/**
 * The power rule takes distortion as fixed, but some of it follows a user's own power, so each round
 * corrects only a part of the miss. The secant through two rounds tells how much further to go.
 */
function extrapolate(now: Round, before: Round): Allocation {
  const [misses, earlier] = [now.misses, before.misses].map(centred);
  const corrected = misses.map((miss, k) => earlier[k] - miss);
  const secant = sum(misses.map((miss, k) => miss * corrected[k])) /
    sum(corrected.map((part) => part ** 2));
  const step = Math.max(-0.5, Math.min(MOST_EXTRAPOLATION, secant || 0));
  const further = (table: ImpairmentTable, last: ImpairmentTable): ImpairmentTable => ({
    ...table,
    distortions: table.distortions.map((value, at) => {
      const ratio = value / last.distortions[at];
      return ratio > 0 && ratio < Infinity ? value * ratio ** step : value;
    }),
  });
  const [{ impairments }, { impairments: last }] = [now.found, before.found];
  if (!impairments || !last) return now.found;
  const byRank = impairments.byRank && further(impairments.byRank, last.byRank!);
  const byUser = further(impairments.byUser, last.byUser);
  return { ...now.found, impairments: { byUser, byRank } };
}
