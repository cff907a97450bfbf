// Where the link depends on the powers: what each round assumes, and when the rounds are over.
import { sum } from "../../numeric/lists.ts";
import { ignoresNoise, type PowerRule } from "../../precoding/power_rules.ts";
import type { Allocation, ImpairmentTable, PointFactors } from "../factors.ts";
import type { FrameLosses } from "../path_loss.ts";
import type { PointModel } from "../receivers/point_model.ts";
import type { LinkSetup } from "../setup.ts";

/** A round is the last if it finds the users' SINRs off by less than this, which is 0.65 dB. It corrects most of that. */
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

export class Rounds {
  /** The factors under which the next round sends. */
  assumed: PointFactors;
  /** The draws of the last round of each task. With fewer, chance would undo what it found. */
  readonly draws: Record<string, number> = {};
  readonly #rule: PowerRule;
  readonly #earlier: Round[] = [];
  #model: PointModel;
  #isLast = false;

  /** `typical` has the path losses of some frames. */
  constructor(
    readonly setup: LinkSetup,
    readonly point: number,
    readonly start: PointFactors,
    readonly typical: readonly FrameLosses[],
  ) {
    this.#rule = setup.powerAt(setup.points[point]);
    // Equal powers show what the hardware does even to a user that the best rate would leave out.
    const showsAll = this.#rule === "max-sum-rate" && setup.isNonlinear;
    this.assumed = showsAll ? { ...start, allocation: { rule: "equal" } } : start;
    this.#model = setup.modelOf(setup.points[point], this.assumed);
  }

  /** Whether the `found` factors are so near the assumed ones that no further round is needed. */
  isSettledBy(found: Partial<PointFactors>): boolean {
    if (this.#isLast) return true;
    if (this.assumed.allocation?.rule) return false;
    const misses = this.#missesOf(this.#allocationOf({ ...this.assumed, ...found }));
    // An MMSE equalizer's weights need the distortion too, but only roughly.
    if (
      this.setup.knowledge.weighsNoise && misses.some((miss) => Math.abs(miss) > WEIGHTS_SETTLED)
    ) return false;
    if (ignoresNoise(this.#rule)) return true;
    // Equal SINRs stay equal under a miss that all users share.
    const compared = this.#rule === "equal-sinr" ? misses : [0, ...misses];
    return Math.max(...compared) - Math.min(...compared) <= SETTLED;
  }

  /** Takes the factors that a round has measured. Returns the best so far, and whether they are final. */
  finish(measured: PointFactors): { factors: PointFactors; isFinal: boolean } {
    const isFinal = this.isSettledBy(measured);
    const seeksRate = this.#rule === "max-sum-rate";
    // Other powers might serve other users, for whom nothing was measured.
    if (isFinal && (seeksRate || ignoresNoise(this.#rule))) return { factors: measured, isFinal };
    const found = this.#allocationOf(measured);
    const sumRate = seeksRate ? this.#model.sumRate(this.typical, found) : 0;
    const round = { assumed: this.assumed, found, misses: this.#missesOf(found), sumRate };
    const before = this.#earlier.at(-1);
    // Serving fewer users turns the distortion toward them, which may cost more than it gains.
    const isWorse = before !== undefined && sumRate < before.sumRate;
    const allocation = before && this.#rule === "equal-sinr" ? extrapolate(round, before) : found;
    const factors = { ...measured, allocation: isWorse ? before.assumed.allocation : allocation };
    this.#earlier.push(round);
    this.#isLast = isWorse || this.#earlier.length + 1 === MOST_ROUNDS;
    this.assumed = { ...factors, error: this.start.error, warning: this.start.warning };
    this.#model = this.setup.modelOf(this.setup.points[this.point], this.assumed);
    return { factors, isFinal };
  }

  #allocationOf({ impairments, ranks }: PointFactors): Allocation {
    return {
      impairments,
      errorFactors: this.#rule === "equal-sinr" ? ranks?.errorFactors : undefined,
    };
  }

  #missesOf(found: Allocation): number[] {
    const [losses] = this.typical;
    const assumed = this.#model.errorPowersIn(losses, this.assumed.allocation);
    const misses = [...this.#model.errorPowersIn(losses, found)].map((error, k) =>
      Math.log(error / assumed[k])
    );
    return misses.filter(Number.isFinite);
  }
}

/**
 * The power rule takes distortion as fixed, but some of it follows a user's own power, so each round
 * corrects only a part of the miss. The secant through two rounds tells how much further to go.
 */
function extrapolate(now: Round, before: Round): Allocation {
  const [misses, earlier] = [now.misses, before.misses].map((all) =>
    all.map((miss) => miss - sum(all) / all.length)
  );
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
  return {
    ...now.found,
    impairments: { byUser: further(impairments.byUser, last.byUser), byRank },
  };
}
