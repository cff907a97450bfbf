// The statistics of B from the sums of its draws, and how precise they are.
import type { Complex } from "../../numeric/complex_array.ts";
import {
  groupCount,
  type Groups,
  inPolarForm,
  mayBeZero,
  PartialSums,
  type Quantities,
  withControl,
} from "../../numeric/jackknife.ts";
import { centred, indices, mean, sum } from "../../numeric/lists.ts";
import { InputError } from "../../options/errors.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import { ignoresNoise } from "../../precoding/power_rules.ts";
import { type LinkStatistics, pooled } from "../../precoding/sinr_model.ts";
import { affordableBinDraws } from "../cost.ts";
import type { Ensemble } from "../estimation/ensemble.ts";
import type { FactorError, PointFactors } from "../factors.ts";
import { PointModel, type PointUse } from "../receivers/point_model.ts";
import { type BinNeeds, binPlan } from "../estimation/bin_plan.ts";
import { binLayout } from "./bin_record.ts";
import { calibratedGains, factorError, type Operation } from "./factor_error.ts";
import { linearImpairmentsFrom } from "./linear_impairments.ts";
import { CalibrationTally, type Finding, findingOf, type Prediction } from "./tally.ts";

export interface StatisticsPlan extends Operation, BinNeeds {
  readonly ensemble: Ensemble;
  readonly point: LinkPoint;
  readonly use: PointUse;
  readonly wantedError: number;
  /** The statistics of B, where they are known and only the linear impairments are sampled. */
  readonly exact?: LinkStatistics;
}

export class StatisticsTally extends CalibrationTally {
  /** A set's draws by realization, whose spread tells how other sets would differ. */
  readonly #byRealization = new PartialSums();

  constructor(readonly link: StatisticsPlan) {
    const { ensemble, point, wantedError } = link;
    const affordable = affordableBinDraws(ensemble, point, link);
    const { passes } = binPlan(ensemble, link);
    super({ affordable, wantedError, passes }, (groups) => analyse(link, groups));
  }

  override add(record: Float64Array): boolean {
    const { realizations } = this.link.ensemble;
    if (realizations.isSample) {
      const frame = Math.floor(this.draws * realizations.count! / this.plan.passes!.draws);
      this.#byRealization.add(realizations.groupOf(frame, groupCount(record)), record);
    }
    return super.add(record);
  }

  /** How far the chance in the statistics moves a row at this noise variance. */
  errorAt(noiseVariance: number): FactorError {
    const { link, link: { ensemble, losses: { pathLoss } } } = this;
    const { isSample, count } = ensemble.realizations;
    const groups = this.sums.groups();
    const factorsOf = factorsFrom(link, groups);
    const layout = binLayout(ensemble, link);
    const powerOf = (sums: Float64Array): number =>
      sum(pathLoss.map((loss, k) => loss * sums[layout.channel + k])) / sums[layout.count];
    const modelAt = (sums: Float64Array, scale: number = 1): PointModel =>
      modelOf(factorsOf(sums), link.use, scale * noiseVariance);
    const { replicates } = isSample ? this.#byRealization.groups() : groups;
    const asOtherSet = (sums: Float64Array): PointModel =>
      modelAt(sums, powerOf(sums) / powerOf(groups.total));
    const set = isSample
      ? { realizations: count!, otherSets: replicates.map(asOtherSet) }
      : undefined;
    return factorError(modelAt(groups.total), replicates.map((sums) => modelAt(sums)), link, set);
  }
}

/** Equal SINRs stand in for the costly search of `max-sum-rate`. */
function modelOf(factors: PointFactors, use: PointUse, noiseVariance: number): PointModel {
  const rule = ignoresNoise(use.rule) ? use.rule : "equal-sinr";
  return new PointModel(factors, { ...use, rule, noiseVariance });
}

function analyse(plan: StatisticsPlan, groups: Groups): Finding {
  const { ensemble, point: { regularization, uplinkNoiseVariance }, use, losses } = plan;
  // The σ² that F is meant for, and none where one F serves every SNR. So any sweep takes the same draws.
  const isRegularized = regularization > 0 && regularization < Infinity;
  const ofPilots = ensemble.usesPilots ? uplinkNoiseVariance : 1e-12;
  const noiseVariance = isRegularized ? regularization : ofPilots;
  const factorsOf = factorsFrom(plan, groups);
  const model = modelOf(factorsOf(groups.total), use, noiseVariance);
  const powers = model.powersIn(losses);
  // Users that equalize are balanced on a sample of single bins, which has no linear impairments.
  const balances = use.rule === "equal-sinr" && (!plan.equalizes || plan.isImpaired);
  const predictions = groups.replicates.map((sums): Prediction => {
    const other = modelOf(factorsOf(sums), use, noiseVariance);
    return {
      gains: calibratedGains(other, plan),
      power: use.isUplink ? 1 : sum(powers.map((power, k) => power * other.sinr.columnPowers[k])),
      balanced: balances ? other.errorPowersAt(powers, losses) : undefined,
    };
  });
  return findingOf(
    model.factors,
    predictions,
    model.errorPowersAt(powers, losses),
    plan.wantedError,
  );
}

/** All the draws decide on phases, pooling and control variates. The result then takes any of their sums. */
function factorsFrom(plan: StatisticsPlan, groups: Groups): (sums: Float64Array) => PointFactors {
  const { ensemble, point, exact, equalizes, use: { users, isUplink } } = plan;
  const { gram } = point.precoder;
  const layout = binLayout(ensemble, plan);
  const means = (start: number): Quantities => (sums) =>
    indices(users).map((k) => sums[start + k] / sums[layout.count]);
  // The uplink's effective channel is Bᵀ.
  const entryOf = (k: number, j: number): number => isUplink ? j * users + k : k * users + j;
  const gainOf = (sums: Float64Array, k: number): Complex => {
    const meanOf = (at: number): number => sums[at] / sums[layout.count];
    // A user that equalizes has no use for its mean gain, so the RMS gain stands for it.
    if (equalizes) return { re: Math.sqrt(meanOf(layout.squares + entryOf(k, k))), im: 0 };
    return { re: meanOf(layout.real + k), im: gram ? 0 : meanOf(layout.imaginary + k) };
  };
  const { sizesOf: rawGainsOf, phasesOf } = inPolarForm(
    groups,
    (sums) => indices(users).map((k) => gainOf(sums, k)),
  );
  checkGains(point, rawGainsOf(groups.total));

  // A user's own precoder may treat alike users differently.
  const agree = (of: Quantities): boolean =>
    mayBeZero(groups, (sums) => centred(of(sums).map((value) => Math.log(Math.abs(value)))));
  const areAlike = ensemble.usersAreAlike &&
    (!!gram || [rawGainsOf, means(layout.power)].every(agree));
  // A built-in model's power and that of the noise are known, so the chance in them can be taken out.
  const { model, realizations, drawsBinNoise } = ensemble;
  const missOf = (start: number, truth: number): Quantities => (sums) =>
    means(start)(sums).map((own) => Math.log(own / truth));
  const controls = exact || realizations.isSet ? [] : [
    ...model.sample ? [] : [missOf(layout.channel, sum(model.profile))],
    ...drawsBinNoise ? [missOf(layout.noise, 1)] : [],
  ];
  const [gainsOf, powersOf] = [rawGainsOf, means(layout.power)].map((raw) =>
    controls.reduce((own, control) => withControl(groups, own, control, areAlike), raw)
  );
  const statisticsOf = (sums: Float64Array): LinkStatistics => {
    const rawGains = rawGainsOf(sums);
    const meanGain = mean(rawGains);
    const variances: number[] = [];
    for (let k = 0; k < users; k++) {
      for (let j = 0; j < users; j++) {
        variances.push(sums[layout.squares + entryOf(k, j)] / sums[layout.count]);
      }
      variances[k * users + k] -= (areAlike ? meanGain : rawGains[k]) ** 2;
      if (!areAlike) variances[k * users + k] = Math.max(0, variances[k * users + k]);
    }
    const statistics = { meanGains: gainsOf(sums), columnPowers: powersOf(sums), variances };
    return areAlike ? pooled(statistics) : statistics;
  };

  const impairedOf = plan.isImpaired
    ? linearImpairmentsFrom(groups, { users, equalizes, layout, areAlike, entryOf })
    : undefined;
  const hasEstimateGains = groups.total[layout.estimateGain] !== 0;
  return (sums) => ({
    statistics: exact ?? statisticsOf(sums),
    phases: phasesOf?.(sums),
    estimateGains: hasEstimateGains && !exact ? means(layout.estimateGain)(sums) : undefined,
    linearImpairments: impairedOf?.(sums),
  });
}

function checkGains({ precoder }: LinkPoint, gains: readonly number[]): void {
  const user = gains.findIndex((gain) => !Number.isFinite(1 / gain ** 2 + gain ** 2));
  if (user < 0) return;
  throw new InputError(
    `The precoder ${precoder.name} gives user ${user} a mean gain of ${gains[user]}; ` +
      "return an F for which the diagonal of AᵀF is neither zero nor out of range.",
  );
}
