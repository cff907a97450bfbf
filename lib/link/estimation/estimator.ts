// What an estimator of the channel is: it gives the estimate, and the law of that estimate's error.
import { type FrameKey, Stream } from "../../kernels/random.ts";
import type { Rows } from "../../kernels/rows.ts";
import { Doubles, type Workspace } from "../../kernels/workspace.ts";
import { sum } from "../../numeric/lists.ts";

/** In any one bin, the estimate is the response of the weighted taps plus Gaussian noise. */
export interface EstimateLaw {
  readonly weights: Float64Array;
  readonly deviation: number;
  /** Where the noise is not equally strong in all bins: what `deviation` is multiplied by in each. */
  readonly binScales?: Float64Array;
}

/** One frame's taps, with axes [antenna × user, tap]. */
export interface Observation {
  readonly key: FrameKey;
  readonly channel: Rows;
  /** The mean power g_k of each user's taps, where that is not 1. */
  readonly arrivalPowers?: Float64Array;
}

/**
 * Writes the estimated taps. The same observation may come again, under other noise. An estimator with no
 * law may be given `toBins`. It then returns the estimate in those bins, and uses the target as scratch.
 */
export type EstimatorStage = (
  observation: Observation,
  pilotNoise: number,
  target: Rows,
  toBins?: (taps: Rows) => Rows,
) => Rows;

export interface Estimator {
  /** Whether the estimate depends on the noise of the pilots. */
  readonly usesPilots: boolean;
  /** ε, the variance of the estimate's error in a bin. */
  errorVariance(pilotNoise: number): number;
  /** The law for a user whose taps have this mean power. Absent where the antennas are mixed. */
  law?(pilotNoise: number, arrivalPower: number): EstimateLaw;
  /** In place of a law: the ε of one user's MMSE estimate, over the power of its channel. */
  userError?(pilotNoise: number, arrivalPower: number, user: number): number;
  create(workspace: Workspace): EstimatorStage;
}

/** Visits the rows of each user with its g_k or, where all are 1, all the rows at once. */
export function forEachArrival(
  arrivalPowers: Float64Array | undefined,
  visit: (select: (rows: Rows) => Rows, arrivalPower: number) => void,
): void {
  if (arrivalPowers === undefined) return visit((rows) => rows, 1);
  const users = arrivalPowers.length;
  arrivalPowers.forEach((power, k) =>
    visit((rows) => rows.select(k, rows.count / users, users), power)
  );
}

/**
 * An MMSE estimate with the error variance ε: Â = (1 − ε)A + √(ε(1 − ε))·Z, which is independent of
 * its error. `profile` has the mean power of each tap of Z.
 */
export function estimatorWithError(csiError: number, profile: Float64Array): Estimator {
  const noisePower = csiError * (1 - csiError);
  return {
    usesPilots: false,
    errorVariance: () => csiError,
    law: (_pilotNoise, arrivalPower) => ({
      weights: profile.map(() => 1 - csiError),
      deviation: Math.sqrt(noisePower * sum(profile) * arrivalPower),
    }),
    create(workspace) {
      const amplitudes = new Doubles(workspace, profile.length);
      return ({ key, channel, arrivalPowers }, _pilotNoise, target) => {
        new Stream(key, "estimation").fillNormal(target);
        target.scaleColumns(amplitudes.write(profile.map(Math.sqrt)));
        forEachArrival(arrivalPowers, (select, power) => {
          select(target).mix(
            select(target),
            Math.sqrt(noisePower * power),
            select(channel),
            1 - csiError,
          );
        });
        return target;
      };
    },
  };
}
