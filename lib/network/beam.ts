// What some realizations show of one user's combiner v, and of its beam before any scaling to the mean power.
import type { Complex } from "../numeric/algebra/literals.ts";
import { indices } from "../numeric/lists.ts";
import { Moments } from "../numeric/moments.ts";

/** The realizations are also taken in two halves, and a variance needs two in each. */
export const LEAST_HALVED = 4;

/** The mean and variance of complex values. */
class ComplexMoments {
  readonly #parts = [new Moments(), new Moments()] as const;

  add(re: number, im: number): void {
    this.#parts[0].add(re);
    this.#parts[1].add(im);
  }

  merge(other: ComplexMoments): void {
    this.#parts.forEach((part, at) => part.merge(other.#parts[at]));
  }

  get variance(): number {
    const [re, im] = this.#parts;
    return (re.squares + im.squares) / (re.count - 1);
  }

  /** |E x|². The square of a sample mean is too large by the variance of that mean. */
  get squaredMean(): number {
    const [re, im] = this.#parts;
    return Math.max(0, re.mean ** 2 + im.mean ** 2 - this.variance / re.count);
  }
}

/** What a combiner passes at one of its scales, for a decoder that knows only the mean gain. */
class MeanGainLink {
  readonly gain: ComplexMoments = new ComplexMoments();
  /** The sum of the power of all that the gain does not explain. */
  rest = 0;

  /** Adds a realization in which v is multiplied by `scale`. */
  add(gain: Complex, rest: number, scale: Complex): void {
    this.gain.add(gain.re * scale.re - gain.im * scale.im, gain.re * scale.im + gain.im * scale.re);
    this.rest += rest * (scale.re ** 2 + scale.im ** 2);
  }
}

export class Beam {
  count = 0;
  /** Σ log₂(1 + SINR) and Σ 1/(1 + SINR) of the uplink. */
  uplinkRate = 0;
  uplinkError = 0;
  /** The uplink with v as it was given, and with v scaled to vᴴĥ = 1. */
  readonly asGiven: MeanGainLink = new MeanGainLink();
  readonly atUnitGain: MeanGainLink = new MeanGainLink();
  /** Σ ‖w‖², and Σ |h_iᴴw|² for every user i. */
  power = 0;
  readonly heard: Float64Array;
  /** The mean of its own user's h_kᴴw, given the pilots. */
  readonly expectedGain: ComplexMoments = new ComplexMoments();
  /** For each user of its own cell: h_iᴴw, and its square in each realization. */
  readonly gains: readonly ComplexMoments[];
  readonly squares: number[][];

  constructor(users: number, own: number) {
    this.heard = new Float64Array(users);
    this.gains = indices(own).map(() => new ComplexMoments());
    this.squares = indices(own).map(() => []);
  }

  /** The realizations of all the parts together. */
  static of(parts: readonly Beam[]): Beam {
    const whole = new Beam(parts[0].heard.length, parts[0].gains.length);
    for (const part of parts) {
      for (const key of ["count", "uplinkRate", "uplinkError", "power"] as const) {
        whole[key] += part[key];
      }
      for (const key of ["asGiven", "atUnitGain"] as const) {
        whole[key].gain.merge(part[key].gain);
        whole[key].rest += part[key].rest;
      }
      part.heard.forEach((power, user) => whole.heard[user] += power);
      whole.expectedGain.merge(part.expectedGain);
      part.gains.forEach((gain, index) => {
        whole.gains[index].merge(gain);
        whole.squares[index] = whole.squares[index].concat(part.squares[index]);
      });
    }
    return whole;
  }
}
