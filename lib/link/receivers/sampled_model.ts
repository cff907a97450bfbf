// The SINR of equalizing users at any powers, from a sample of the effective channel B = AᵀF.
import { indices, sum } from "../../numeric/lists.ts";
import { onceEach } from "../../numeric/once.ts";
import {
  leakOf,
  type LinkStatistics,
  meanInterference,
  perUser,
  type RateSlopes,
  type SinrModel,
  type UserStatistics,
} from "../../precoding/sinr_model.ts";
import type { GainSample } from "../factors.ts";
import type { Waveform } from "../framing.ts";
import { type BlockErrors, blockErrors, equalizerWeights, meanRate } from "./equalizer.ts";

/** A user without power has the slopes of this share of the largest power. */
const LEAST_SHARE = 1e-12;

export class SampledModel implements SinrModel {
  readonly columnPowers: ArrayLike<number>;
  readonly isLinear: boolean;
  /** Far under the sample's own error. */
  readonly tolerance = 1e-5;
  /** The doubles of one bin in a frame of the sample. */
  readonly #stride: number;
  /** Lists with an entry for each bin of a frame. Fresh ones would cost more than the arithmetic. */
  readonly #listsOf = onceEach((bins: number) => indices(3).map(() => new Float64Array(bins)));

  constructor(
    readonly sample: GainSample,
    readonly statistics: LinkStatistics,
    readonly waveform: Waveform,
    readonly users: number,
    readonly leaks?: readonly number[],
  ) {
    this.columnPowers = perUser(statistics, users).columnPowers;
    this.isLinear = waveform === "ofdm";
    this.#stride = users * (sample.usersAreAlike ? 2 : users);
  }

  statisticsAt(powers: Float64Array, noise: Float64Array): UserStatistics {
    const { users, columnPowers } = this;
    const meanGains = new Float64Array(users);
    const variances = new Float64Array(users * users);
    for (let k = 0; k < users; k++) {
      const row = variances.subarray(k * users, (k + 1) * users);
      let noiseGain = 0;
      let intersymbol = 0;
      for (const frame of this.sample.frames) {
        const errors = this.#errorsIn(frame, k, powers, noise[k]);
        const share = 1 / (errors.errorPowers.length * this.sample.frames.length);
        this.#addInterference(frame, k, errors.noiseGains, row, share);
        noiseGain += sum(errors.noiseGains) * share;
        intersymbol += errors.intersymbol * share;
      }
      row[k] = intersymbol / powers[k];
      for (let j = 0; j < users; j++) {
        row[j] = Math.max(0, row[j] / noiseGain + (this.leaks?.[k * users + j] ?? 0));
      }
      meanGains[k] = (noiseGain * powers[k]) ** -0.5;
    }
    return { meanGains, columnPowers, variances };
  }

  sumRate(powers: Float64Array, noise: Float64Array): number {
    const { frames } = this.sample;
    const served = indices(this.users).filter((k) => powers[k] > 0);
    const rates = served.flatMap((k) =>
      frames.map((frame) => meanRate(this.#errorsIn(frame, k, powers, noise[k]).errorPowers))
    );
    return sum(rates) / frames.length;
  }

  /** A single carrier's weights are near their optimum, so they are held fixed. */
  slopes(given: Float64Array, noise: Float64Array): RateSlopes {
    const least = LEAST_SHARE * Math.max(...given);
    const powers = given.map((power) => Math.max(power, least));
    const prices = new Float64Array(this.users);
    const floors = powers.map((power, k) => {
      let slope = 0;
      for (const frame of this.sample.frames) {
        const { errorPowers, intersymbol, noiseGains } = this.#errorsIn(frame, k, powers, noise[k]);
        const share = 1 / (errorPowers.length * this.sample.frames.length);
        // ln(1 + 1/e) falls by 1/(e + e²) for a unit of error power e.
        const losses = errorPowers.map((error) => share / (error * (1 + error)));
        const harms = noiseGains.map((gain, bin) => gain * losses[bin % losses.length]);
        this.#addInterference(frame, k, harms, prices);
        const harm = sum(harms);
        for (let j = 0; this.leaks && j < this.users; j++) {
          prices[j] += harm * this.leaks[k * this.users + j];
        }
        slope += sum(losses.map((loss, at) => loss && loss * (errorPowers[at] - intersymbol)));
      }
      return Math.max(0, power / slope - power);
    });
    return { floors, prices };
  }

  /** Where user k's row starts, within a bin. */
  #rowOf(user: number): number {
    return this.sample.usersAreAlike ? this.users - user : user * this.users;
  }

  /** The errors are valid until the next call. */
  #errorsIn(frame: Float64Array, user: number, powers: Float64Array, given: number): BlockErrors {
    const { users } = this;
    const noise = given + leakOf(this.leaks, user, powers);
    const [signal, interference, weights] = this.#listsOf(frame.length / this.#stride);
    const stride = this.#stride;
    const start = this.#rowOf(user);
    interference.fill(0);
    for (let j = 0; j < users; j++) {
      const power = powers[j];
      const target = j === user ? signal.fill(0) : interference;
      for (let bin = 0, at = start + j; bin < target.length; bin++, at += stride) {
        target[bin] += frame[at] * power;
      }
    }
    const meanDisturbance = meanInterference(this.statistics, user, powers) + noise;
    const binPowers = { signal, interference, noise, meanDisturbance };
    return blockErrors(
      this.waveform,
      binPowers,
      equalizerWeights(this.waveform, binPowers, weights),
    );
  }

  /** Adds share·Σ_bins weight·|B_kj|² to the total of each other user j. */
  #addInterference(
    frame: Float64Array,
    user: number,
    weights: Float64Array,
    totals: Float64Array,
    share: number = 1,
  ): void {
    const stride = this.#stride;
    for (let j = 0; j < totals.length; j++) {
      if (j === user) continue;
      let total = 0;
      for (let bin = 0, at = this.#rowOf(user) + j; bin < weights.length; bin++, at += stride) {
        total += weights[bin] * frame[at];
      }
      totals[j] += share * total;
    }
  }
}
