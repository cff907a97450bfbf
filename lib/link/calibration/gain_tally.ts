// One precoder's draws of B, added up in groups whose spread gives the factors' uncertainty.
import { indices, sum } from "../../numeric/lists.ts";
import { InputError } from "../../options/errors.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import type { LinkStatistics } from "../../precoding/sinr_model.ts";
import type { Ensemble } from "../estimation/ensemble.ts";
import { isCheckDue, phasesOf, SIGNIFICANT, TARGET_UNCERTAINTY } from "./factors.ts";
import { Groups, type Series, withControl } from "./groups.ts";
import { type SamplingPlan, samplingPlan } from "./plan.ts";
import { type SampleLayout, sampleLayout } from "./sample_layout.ts";

const GROUPS = 32;
/** Fewer groups, where each has this many entries of B. */
const LARGE_ENTRIES = 2 ** 14, GROUPS_IF_LARGE = 8;
/** A control variate's slope is fitted only to this many values or more. */
const LEAST_FITTED = 24;
/** Users then come out equal to within about 0.02 dB. */
const TARGET_IMBALANCE = 0.005;
/** Unequal users bias no result, so that target is worth drawing only this many taps. */
const MOST_BALANCING_TAPS = 2 ** 25;
/** A target may prolong calibration by this factor. */
const MOST_PROLONGED = 256;

export interface GainEstimate {
  readonly statistics: LinkStatistics;
  readonly phases?: readonly number[];
  /** Where they were sampled, with the variance of the logarithm of their mean. */
  readonly estimateGains?: { readonly means: readonly number[]; readonly variance: number };
  /** Each group's share of the matrices, and its means in the sampler's layout. */
  readonly shares: readonly number[];
  readonly groups: readonly Float64Array[];
  readonly gain: Series;
  readonly power: Series;
  readonly channel: Series;
  /** The largest relative standard error among the mean gains and the transmit power. */
  readonly uncertainty: number;
  /** The largest relative standard error that a user's interference leaves in its SINR. */
  readonly imbalance: number;
  /** The most standard error that this can leave in the logarithm of an error power. */
  readonly worstEffect: number;
}

export class GainTally {
  draws = 0;
  readonly plan: SamplingPlan;
  readonly #layout: SampleLayout;
  readonly #groups: Float64Array[];

  /** `wantedEffect` is a bound on `worstEffect`, where a narrow interval is asked for. */
  constructor(
    readonly ensemble: Ensemble,
    readonly point: LinkPoint,
    readonly wantedEffect: number = Infinity,
    /** Whether the allocation evens out the users' interference, and so needs it precisely. */
    readonly balances: boolean = true,
    /** A user that equalizes has no use for its mean gain, so the RMS gain stands for it. */
    readonly usesMeanGain: boolean = true,
  ) {
    const { users } = ensemble.model;
    const { independent = Infinity } = ensemble.realizations;
    const count = Math.min(independent, users ** 2 > LARGE_ENTRIES ? GROUPS_IF_LARGE : GROUPS);
    this.plan = samplingPlan(ensemble);
    this.#layout = sampleLayout(users);
    this.#groups = indices(count).map(() => new Float64Array(this.#layout.width));
  }

  /** Adds the next draw, and says whether that was enough. */
  add(record: Float64Array): boolean {
    const { realizations, antennas, users, taps } = this.ensemble.model, { length } = this.#groups;
    const { visits, leastDraws, mostDraws } = this.plan,
      frame = Math.floor(this.draws / visits);
    // Neighbouring realizations may resemble each other, so they share a group.
    const { independent = 0 } = this.ensemble.realizations;
    const track = realizations ? Math.floor(frame % realizations * independent / realizations) : 0;
    const group =
      this.#groups[realizations ? Math.floor(track * length / independent) : frame % length];
    for (let at = 0; at < group.length; at++) group[at] += record[at];
    this.draws++;
    if (this.draws < leastDraws) return false;
    if (realizations) return true;
    if (!isCheckDue(this.draws)) return false;
    const { uncertainty, imbalance, worstEffect } = this.estimate();
    if (worstEffect > this.wantedEffect) return this.draws >= MOST_PROLONGED * mostDraws;
    const isBalanced = !this.balances || imbalance <= TARGET_IMBALANCE ||
      this.draws * antennas * users * taps >= MOST_BALANCING_TAPS;
    return (uncertainty <= TARGET_UNCERTAINTY && isBalanced) || this.draws >= mostDraws;
  }

  estimate(): GainEstimate {
    const { users } = this.ensemble.model;
    const layout = this.#layout;
    const groups = new Groups(this.#groups, layout.count);
    const { raw, phases } = this.#gains(groups);
    this.#checkGains(raw.means);
    const channel = this.#seriesAt(groups, layout.channel);
    const controls = this.#controlVariates(groups, channel);
    const gain = controls.reduce(withControl, raw);
    const power = controls.reduce(withControl, this.#seriesAt(groups, layout.power));

    // A user's own precoder may treat alike users differently.
    const agrees = ({ means, deviations }: Series): boolean =>
      means.every((mean, k) =>
        Math.abs(mean * users / sum(means) - 1) <=
          SIGNIFICANT * groups.errorOf(deviations[k]) + 1e-9
      );
    const isPooled = this.ensemble.usersAreAlike &&
      (this.point.precoder.gram !== undefined || (agrees(gain) && agrees(power)));
    const squares = indices(users * users).map((entry) =>
      groups.meanOf(groups.valuesAt(layout.squares + entry))
    );
    const allGains = groups.pooledDeviations(gain);
    const allPowers = groups.pooledDeviations(power);
    const ratios = this.#seriesAt(groups, layout.estimateGain);
    const hasRatios = ratios.means.some((mean) => mean !== 0);
    const errors = [
      allPowers,
      ...isPooled ? [allGains] : gain.deviations,
      ...hasRatios ? ratios.deviations : [],
    ].map((row) => groups.errorOf(row));
    // The noise's share of the error power lies between 0 and 1.
    const effects = [0, 1].map((share) =>
      groups.errorOf(allPowers.map((one, at) => share * one - 2 * allGains[at]))
    );
    return {
      statistics: (isPooled ? pooled : separate)(gain.means, power.means, raw.means, squares),
      phases,
      estimateGains: hasRatios
        ? { means: ratios.means, variance: groups.errorOf(groups.pooledDeviations(ratios)) ** 2 }
        : undefined,
      shares: groups.shares,
      groups: groups.means,
      gain,
      power,
      channel,
      uncertainty: Math.max(...errors),
      imbalance: isPooled ? 0 : this.#imbalance(groups, raw, power),
      worstEffect: Math.max(...effects),
    };
  }

  #valuesAt(groups: Groups, start: number): number[][] {
    return indices(this.ensemble.model.users).map((k) => groups.valuesAt(start + k));
  }

  #seriesAt(groups: Groups, start: number): Series {
    return groups.seriesOf(this.#valuesAt(groups, start));
  }

  /** Each user's gain, along its phase where it has one. */
  #gains(groups: Groups): { raw: Series; phases?: number[] } {
    const { users } = this.ensemble.model;
    const layout = this.#layout;
    if (!this.usesMeanGain) {
      const rms = indices(users).map((k) =>
        groups.valuesAt(layout.squares + k * users + k).map(Math.sqrt)
      );
      return { raw: groups.seriesOf(rms) };
    }
    const real = this.#valuesAt(groups, layout.real);
    const imaginary = this.#valuesAt(groups, layout.imaginary);
    const phases = this.point.precoder.gram ? undefined : phasesOf(
      real.map((row) => groups.meanOf(row)),
      imaginary.map((row) => groups.meanOf(row)),
      imaginary.map((row) => groups.errorOfValues(row)),
    );
    if (phases === undefined) return { raw: groups.seriesOf(real) };
    const inPhase = real.map((row, k) =>
      row.map((one, at) => one * Math.cos(phases[k]) + imaginary[k][at] * Math.sin(phases[k]))
    );
    return { raw: groups.seriesOf(inPhase), phases };
  }

  /** A built-in model's power and that of the noise are known, so their chance part can be taken out. */
  #controlVariates(groups: Groups, channel: Series): (Series & { truth: number })[] {
    const { model, isEstimated, realizations } = this.ensemble;
    if (realizations.isSet || model.users * groups.shares.length < LEAST_FITTED) return [];
    const known = [
      ...model.sample ? [] : [{ ...channel, truth: sum(model.profile) }],
      ...isEstimated && !this.ensemble.needsWholeBand
        ? [{ ...this.#seriesAt(groups, this.#layout.noise), truth: 1 }]
        : [],
    ];
    return known.filter(({ means, deviations, truth }) =>
      means.every((mean, k) =>
        Math.abs(mean / truth - 1) < SIGNIFICANT * groups.errorOf(deviations[k])
      )
    );
  }

  /** Where users differ, equal SINRs also need each one's interference, beside the least noise. */
  #imbalance(groups: Groups, gain: Series, power: Series): number {
    const { users } = this.ensemble.model;
    const noise = this.#leastNoise() * sum(power.means) / users;
    const errors = gain.means.map((mean, k) => {
      const start = this.#layout.squares + k * users;
      const leaks = groups.means.map((group, at) =>
        sum(group.subarray(start, start + users)) - mean ** 2 * (1 + 2 * gain.deviations[k][at])
      );
      return groups.errorOfValues(leaks) / (groups.meanOf(leaks) + noise + 1e-9 * mean ** 2);
    });
    return Math.max(0, ...errors);
  }

  /** The σ² that F is meant for, or 0 where it serves every SNR. It is the same in any sweep. */
  #leastNoise(): number {
    const { regularization, uplinkNoiseVariance } = this.point;
    if (regularization > 0 && regularization < Infinity) return regularization;
    return this.ensemble.usesPilots ? uplinkNoiseVariance : 0;
  }

  #checkGains(means: readonly number[]): void {
    const user = means.findIndex((mean) => !Number.isFinite(1 / mean ** 2 + mean ** 2));
    if (user < 0) return;
    throw new InputError(
      `The precoder ${this.point.precoder.name} gives user ${user} a mean gain of ${
        means[user]
      }; ` +
        "return an F for which the diagonal of AᵀF is neither zero nor out of range.",
    );
  }
}

type List = readonly number[];

function separate(
  meanGains: List,
  columnPowers: List,
  rawGains: List,
  squares: List,
): LinkStatistics {
  const variances = [...squares], users = meanGains.length;
  rawGains.forEach((gain, k) => {
    variances[k * users + k] = Math.max(0, squares[k * users + k] - gain ** 2);
  });
  return { meanGains, columnPowers, variances };
}

function pooled(gains: List, powers: List, rawGains: List, squares: List): LinkStatistics {
  const users = gains.length, isOwn = (entry: number): boolean => entry % (users + 1) === 0;
  const total = (own: boolean): number => sum(squares.filter((_, entry) => isOwn(entry) === own));
  return {
    meanGain: sum(gains) / users,
    columnPower: sum(powers) / users,
    diagonalVariance: Math.max(0, total(true) / users - (sum(rawGains) / users) ** 2),
    offDiagonalVariance: total(false) / users / Math.max(1, users - 1),
  };
}
