// The statistics of B from the sums of its draws, and how precise they are.
import {
  groupCount,
  type Groups,
  inPolarForm,
  mayBeZero,
  PartialSums,
  type Quantities,
  withControl,
} from "../../numeric/jackknife.ts";
import { indices, sum } from "../../numeric/lists.ts";
import { InputError } from "../../options/errors.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import { type LinkStatistics, pooled, pooledMatrix } from "../../precoding/sinr_model.ts";
import { affordableDraws, binDrawFlops } from "../cost.ts";
import type { Ensemble } from "../estimation/ensemble.ts";
import type { FactorError, LinearImpairments, PointFactors } from "../factors.ts";
import { type BinNeeds, binPlan } from "./bin_plan.ts";
import { type BinLayout, binLayout } from "./bin_record.ts";
import { factorError, type Operation, Outcomes } from "./factor_error.ts";
import { linearImpairmentsFrom } from "./linear_impairments.ts";
import { CalibrationTally, type Finding, shortfallWarning, uncertaintiesOf } from "./tally.ts";

export interface StatisticsPlan extends Operation, BinNeeds {
  readonly ensemble: Ensemble;
  readonly point: LinkPoint;
  readonly wantedError: number;
  /** The statistics of B, where they are known and only the linear impairments are sampled. */
  readonly exact?: LinkStatistics;
}

export interface SampledStatistics extends Finding {
  readonly factors: PointFactors;
  /** How far their chance moves a row at this noise variance. */
  errorAt(noiseVariance: number): FactorError;
}

export class StatisticsTally extends CalibrationTally<SampledStatistics> {
  /** A set's draws by realization, whose spread tells how other sets would differ. */
  readonly #byRealization: PartialSums;
  readonly #visits: number;

  constructor(readonly link: StatisticsPlan) {
    const { ensemble, point, wantedError } = link;
    const { passes, visits } = binPlan(ensemble, link);
    const affordable = affordableDraws(ensemble, binDrawFlops(ensemble, point, link));
    const byRealization = new PartialSums();
    super({ affordable, wantedError, passes }, (groups) => analyse(link, groups, byRealization));
    this.#byRealization = byRealization;
    this.#visits = visits;
  }

  override add(record: Float64Array): boolean {
    const { realizations } = this.link.ensemble;
    const frame = Math.floor(this.draws / this.#visits);
    if (realizations.isSample) {
      this.#byRealization.add(realizations.groupOf(frame, groupCount(record)), record);
    }
    return super.add(record);
  }
}

export function statisticsWarning(
  { precoder, snrDb }: LinkPoint,
  finding: Finding,
): string | undefined {
  const hint = precoder.isOwn ? "; the users receive AᵀFs, so F needs A*" : "";
  return shortfallWarning(`${precoder.name} at ${Number(snrDb.toFixed(2))} dB`, finding, hint);
}

function analyse(
  plan: StatisticsPlan,
  groups: Groups,
  byRealization: PartialSums,
): SampledStatistics {
  const { ensemble, point, wantedError } = plan;
  const { realizations } = ensemble;
  const layout = binLayout(ensemble, plan);
  const factorsOf = factorsFrom(plan, groups, layout);
  const factors = factorsOf(groups.total);
  const replicates = groups.replicates.map(factorsOf);
  const outcomes = new Outcomes(factors, plan, leastNoise(ensemble, point));
  const predictions = replicates.map((replicate) => outcomes.predictionOf(replicate));
  return {
    factors,
    uncertainties: uncertaintiesOf(predictions, outcomes.errorPowers, wantedError),
    errorAt(noiseVariance) {
      const atNoise = new Outcomes(factors, plan, noiseVariance);
      if (!realizations.isSample) return factorError(atNoise, replicates);
      const sets = byRealization.groups();
      const powersOf = meansAt(layout, layout.channel, ensemble.model.users);
      const usual = powersOf(sets.total);
      const channelPowers = sets.replicates.map((sums) =>
        powersOf(sums).map((power, k) => power / usual[k])
      );
      return factorError(atNoise, sets.replicates.map(factorsOf), {
        realizations: realizations.count!,
        channelPowers,
      });
    },
  };
}

/** The σ² that F is meant for or, where one F serves every SNR, a negligible one. So a point's draws are the same in any sweep. */
function leastNoise(
  { usesPilots }: Ensemble,
  { regularization, uplinkNoiseVariance }: LinkPoint,
): number {
  if (regularization > 0 && regularization < Infinity) return regularization;
  return usesPilots ? uplinkNoiseVariance : 1e-12;
}

function meansAt(layout: BinLayout, start: number, users: number): Quantities {
  return (sums) => indices(users).map((k) => sums[start + k] / sums[layout.count]);
}

/** All the draws decide on phases, pooling and control variates. The result then takes any of their sums. */
function factorsFrom(
  plan: StatisticsPlan,
  groups: Groups,
  layout: BinLayout,
): (sums: Float64Array) => PointFactors {
  const { ensemble, point, exact, equalizes, isUplink } = plan;
  const { users } = ensemble.model;
  const means = (start: number): Quantities => meansAt(layout, start, users);
  // The uplink's effective channel is Bᵀ.
  const entryOf = (k: number, j: number): number => isUplink ? j * users + k : k * users + j;
  const { sizesOf: rawGainsOf, phasesOf } = gainsFrom(plan, groups, layout);
  checkGains(point, rawGainsOf(groups.total));

  // A user's own precoder may treat alike users differently.
  const agree = (quantities: Quantities): boolean =>
    mayBeZero(
      groups,
      (sums) => quantities(sums).map((value, _, all) => value * users / sum(all) - 1),
    );
  const areAlike = ensemble.usersAreAlike &&
    (point.precoder.gram !== undefined || (agree(rawGainsOf) && agree(means(layout.power))));
  const controls = exact ? [] : controlVariates(ensemble, layout);
  const [gainsOf, powersOf] = [rawGainsOf, means(layout.power)].map((raw) =>
    controls.reduce(
      (quantities, control) => withControl(groups, quantities, control, areAlike),
      raw,
    )
  );
  const statisticsOf = (sums: Float64Array): LinkStatistics => {
    const rawGains = rawGainsOf(sums);
    const meanGain = sum(rawGains) / users;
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
    ? linearImpairmentsFrom(groups, { users, equalizes, layout }, entryOf)
    : undefined;
  const hasEstimateGains = groups.total[layout.estimateGain] !== 0;
  return (sums) => {
    const impaired = impairedOf?.(sums);
    return {
      statistics: exact ?? statisticsOf(sums),
      phases: phasesOf?.(sums),
      estimateGains: hasEstimateGains && !exact ? means(layout.estimateGain)(sums) : undefined,
      linearImpairments: impaired && areAlike ? pooledImpairments(impaired) : impaired,
    };
  };
}

/** A user that equalizes has no use for its mean gain, so the RMS gain stands for it. */
function gainsFrom(
  { ensemble, point, equalizes }: StatisticsPlan,
  groups: Groups,
  layout: BinLayout,
): ReturnType<typeof inPolarForm> {
  const { users } = ensemble.model;
  if (equalizes) {
    return {
      sizesOf: (sums) =>
        indices(users).map((k) =>
          Math.sqrt(sums[layout.squares + k * users + k] / sums[layout.count])
        ),
    };
  }
  const [realOf, imaginaryOf] = [layout.real, layout.imaginary].map((start) =>
    meansAt(layout, start, users)
  );
  if (point.precoder.gram) return { sizesOf: realOf };
  return inPolarForm(groups, (sums) => {
    const imaginary = imaginaryOf(sums);
    return realOf(sums).map((re, k) => ({ re, im: imaginary[k] }));
  });
}

/** A built-in model's power and that of the noise are known, so the chance in them can be taken out. */
function controlVariates(
  { model, isEstimated, needsWholeBand, realizations }: Ensemble,
  layout: BinLayout,
): Quantities[] {
  const missOf = (start: number, truth: number): Quantities => (sums) =>
    meansAt(layout, start, model.users)(sums).map((mean) => Math.log(mean / truth));
  if (realizations.isSet) return [];
  return [
    ...model.sample ? [] : [missOf(layout.channel, sum(model.profile))],
    ...isEstimated && !needsWholeBand ? [missOf(layout.noise, 1)] : [],
  ];
}

function pooledImpairments({ gains, phases, leaks }: LinearImpairments): LinearImpairments {
  const gain = sum(gains) / gains.length;
  const { diagonal, offDiagonal } = pooledMatrix(leaks);
  return {
    gains: gains.map(() => gain),
    phases,
    leaks: leaks.map((_, at) => at % (gains.length + 1) === 0 ? diagonal : offDiagonal),
  };
}

function checkGains({ precoder }: LinkPoint, gains: readonly number[]): void {
  const user = gains.findIndex((gain) => !Number.isFinite(1 / gain ** 2 + gain ** 2));
  if (user < 0) return;
  throw new InputError(
    `The precoder ${precoder.name} gives user ${user} a mean gain of ${gains[user]}; ` +
      "return an F for which the diagonal of AᵀF is neither zero nor out of range.",
  );
}
