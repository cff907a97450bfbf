// From a point's factors to its powers and the SINRs to expect, whatever their source. The power rule,
// the receivers' scales, the meters and calibration itself all read them here.
import { sum } from "../../numeric/lists.ts";
import { type PowerRule, sharePower } from "../../precoding/power_rules.ts";
import {
  areAlike,
  leakOf,
  type LinkStatistics,
  meanErrorPower,
  meanGainModel,
  meanGainOf,
  type SinrModel,
  withLeaks,
} from "../../precoding/sinr_model.ts";
import type { Allocation, PointFactors } from "../factors.ts";
import type { Waveform } from "../framing.ts";
import type { FrameLosses } from "../path_loss.ts";
import { SampledModel } from "./sampled_model.ts";

/** What the hardware and the prefix do to one user. */
export interface UserImpairment {
  /** The size and phase of the factor on its gain. */
  readonly gain: number;
  readonly phase?: number;
  /** The power of the white noise that would add as much error, were that factor 1. */
  readonly distortion: number;
  /** Its mean power, which a rate counts. */
  readonly meanDistortion: number;
}

const UNIMPAIRED: UserImpairment = { gain: 1, distortion: 0, meanDistortion: 0 };

type ImpairmentTables = Pick<PointFactors, "impairments" | "linearImpairments">;

interface ImpairedUser {
  readonly user: number;
  readonly rank: number;
  /** The tables state each distortion as a share of this power. */
  readonly reference: number;
  /** Where these are given, the leak of the linear impairments counts as distortion too. */
  readonly powers?: Float64Array;
}

export function impairmentOf(
  { impairments, linearImpairments: linear }: ImpairmentTables,
  { user, rank, reference, powers }: ImpairedUser,
): UserImpairment {
  if (impairments === undefined && linear === undefined) return UNIMPAIRED;
  const { byUser, byRank } = impairments ?? {};
  const entryOf = (list: "gains" | "distortions" | "meanDistortions", absent: number): number =>
    (byUser?.[list][user] ?? absent) * (byRank?.[list][rank] ?? 1);
  const linearGain = linear?.gains[user] ?? 1;
  const scale = reference / linearGain ** 2;
  const leak = powers ? leakOf(linear?.leaks, user, powers) : 0;
  const isTurned = (byUser?.phases ?? linear?.phases) !== undefined;
  return {
    gain: entryOf("gains", 1) * linearGain,
    phase: isTurned ? (byUser?.phases?.[user] ?? 0) + (linear?.phases?.[user] ?? 0) : undefined,
    distortion: entryOf("distortions", 0) * scale + leak,
    meanDistortion: entryOf("meanDistortions", 0) * scale + leak,
  };
}

/** A list by rank in path loss, as a list by user. */
function byUserIn({ order }: FrameLosses, byRank: readonly number[]): Float64Array {
  const values = new Float64Array(order.length);
  order.forEach((k, rank) => values[k] = byRank[rank]);
  return values;
}

/** What a point's factors are used for. */
export interface PointUse {
  readonly users: number;
  readonly rule: PowerRule;
  readonly noiseVariance: number;
  readonly waveform?: Waveform;
  /** A detector has no budget, and passes the noise of its own column of F. */
  readonly isUplink?: boolean;
}

export class PointModel {
  readonly sinr: SinrModel;
  #last?: { pathLoss: Float64Array; powers: Float64Array; statistics?: LinkStatistics };

  constructor(readonly factors: PointFactors, readonly use: PointUse) {
    const { statistics, gainSample } = factors;
    const leaks = factors.linearImpairments?.leaks;
    this.sinr = gainSample
      ? new SampledModel(
        gainSample,
        statistics,
        gainSample.hasBinSinrs ? "ofdm" : use.waveform!,
        use.users,
        leaks,
      )
      : meanGainModel(withLeaks(statistics, leaks), use.users);
  }

  /** The rule in force. Until ZF allows for any distortion, q = p gives it equal SINRs at every SNR. */
  get rule(): PowerRule {
    const { statistics, allocation, linearImpairments, gainSample, ranks } = this.factors;
    const hasOnlyNoise = areAlike(statistics) && statistics.offDiagonalVariance === 0 &&
      !(allocation ?? linearImpairments ?? gainSample ?? ranks);
    if (this.use.rule === "equal-sinr" && hasOnlyNoise) return "inverse-path-loss";
    return allocation?.rule ?? this.use.rule;
  }

  /** The variance of each user's noise: σ²p_k on the downlink, and σ² at each antenna on the uplink. */
  thermalNoiseIn({ pathLoss }: FrameLosses): Float64Array {
    const { noiseVariance, isUplink } = this.use;
    return pathLoss.map((loss) => isUplink ? noiseVariance : loss * noiseVariance);
  }

  /** Each user's noise and distortion together, as its error and as its rate count them. */
  noiseIn(
    { pathLoss, order }: FrameLosses,
    { impairments }: Allocation = this.factors.allocation ?? {},
  ): { noise: Float64Array; meanNoise: Float64Array } {
    const noise = new Float64Array(pathLoss.length);
    const meanNoise = new Float64Array(pathLoss.length);
    const budget = sum(pathLoss);
    const { noiseVariance, isUplink } = this.use;
    const weights = isUplink ? this.sinr.columnPowers : pathLoss;
    const tables = { impairments, linearImpairments: this.factors.linearImpairments };
    order.forEach((user, rank) => {
      const reference = isUplink ? meanGainOf(this.factors.statistics, user) ** 2 : budget;
      const { gain, distortion, meanDistortion } = impairmentOf(tables, { user, rank, reference });
      const thermal = weights[user] * noiseVariance / gain ** 2;
      noise[user] = thermal + distortion;
      meanNoise[user] = thermal + meanDistortion;
    });
    return { noise, meanNoise };
  }

  /** Each user's t_k = β²q_k. Fixed path losses are allocated only once. */
  powersIn(losses: FrameLosses): Float64Array {
    const { pathLoss } = losses;
    if (this.#last?.pathLoss.every((loss, k) => loss === pathLoss[k])) return this.#last.powers;
    const { rule } = this;
    const errorFactors = this.factors.allocation?.errorFactors;
    const { noise, meanNoise } = this.noiseIn(losses);
    const shared = this.use.isUplink ? pathLoss.map(() => 1) : sharePower(this.sinr, rule, {
      pathLoss,
      noise: rule === "max-sum-rate" ? meanNoise : noise,
      errorFactors: errorFactors && byUserIn(losses, errorFactors),
    });
    const powerRatio = this.factors.ranks?.powerRatio ?? 1;
    const powers = shared.map((power) => power / powerRatio);
    this.#last = { pathLoss: pathLoss.slice(), powers };
    return powers;
  }

  /** Each user's mean 1/SINR under any powers. */
  errorPowersAt(powers: Float64Array, losses: FrameLosses): number[] {
    const { noise } = this.noiseIn(losses);
    const statistics = this.sinr.statisticsAt(powers, noise);
    return Array.from(noise, (own, k) => meanErrorPower(statistics, k, powers, own));
  }

  /** The same under its own powers, on a link that is as `found` says. */
  errorPowersIn(losses: FrameLosses, found: Allocation = {}): Float64Array {
    const powers = this.powersIn(losses);
    const last = this.#last!;
    const statistics = last.statistics ??= this.sinr.statisticsAt(
      powers,
      this.noiseIn(losses).noise,
    );
    const { noise } = this.noiseIn(losses, found);
    const factors = found.errorFactors && byUserIn(losses, found.errorFactors);
    return powers.map((_, k) =>
      (factors?.[k] ?? 1) * meanErrorPower(statistics, k, powers, noise[k])
    );
  }

  /** The sum rate in nats over frames with these path losses, on such a link. */
  sumRate(frames: readonly FrameLosses[], found: Allocation): number {
    const rates = frames.map((losses) =>
      this.sinr.sumRate(this.powersIn(losses), this.noiseIn(losses, found).meanNoise)
    );
    return sum(rates) / frames.length;
  }
}
