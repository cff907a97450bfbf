// The MMSE estimator of the whole array. It multiplies the least-squares estimate of tap l, a vector
// over the antennas, by T_l(T_l + νI)⁻¹, for that tap's covariance T_l and its noise ν = σ²/N.
import type { ChannelModel } from "../../channel/model.ts";
import { splitVariances, type TapGroup, tapGroupsOf } from "../../channel/tap_modes.ts";
import type { Rows } from "../../kernels/rows.ts";
import { holding } from "../../numeric/column_products.ts";
import { readEntries } from "../../numeric/complex_array.ts";
import { indices, mean, sum } from "../../numeric/lists.ts";
import type { Estimator } from "./estimator.ts";
import { pilotEstimator } from "./pilot_estimator.ts";

type KnownModel = Pick<ChannelModel, "antennas" | "users" | "taps" | "profile" | "covariances">;

export function spatialEstimator(model: KnownModel, frameLength: number): Estimator {
  const { antennas, users, covariances } = model;
  const leastSquares = pilotEstimator({ ...model, frameLength, estimator: "ls" });
  const unlikeUsers = indices(covariances!.kind === "per-user" ? users : 1);
  // Users who share a covariance mostly share their noise too.
  const lastErrors: { tapNoise: number; error: number }[] = [];
  const userError = (pilotNoise: number, arrivalPower: number, given: number): number => {
    const user = given % unlikeUsers.length;
    const tapNoise = pilotNoise / arrivalPower / frameLength;
    if (lastErrors[user]?.tapNoise !== tapNoise) {
      const errors = tapGroupsOf(model, user).map((group) =>
        mean(splitVariances(group, tapNoise).errors)
      );
      lastErrors[user] = { tapNoise, error: sum(errors) };
    }
    return lastErrors[user].error;
  };
  return {
    usesPilots: true,
    errorVariance: (pilotNoise) => mean(unlikeUsers.map((user) => userError(pilotNoise, 1, user))),
    userError,
    create(workspace) {
      const observe = leastSquares.create(workspace);
      return (observation, pilotNoise, target) => {
        observe(observation, pilotNoise, target);
        for (const user of indices(users)) {
          const tapNoise = pilotNoise / (observation.arrivalPowers?.[user] ?? 1) / frameLength;
          filterTaps(target.select(user, antennas, users), tapGroupsOf(model, user), tapNoise);
        }
        return target;
      };
    },
  };
}

/** Works in place on one user's taps, with axes [antenna, tap]. A tap in no group becomes 0. */
function filterTaps(rows: Rows, groups: readonly TapGroup[], tapNoise: number): void {
  const observed = rows.read();
  const filtered = new Float64Array(2 * observed.size);
  for (const { taps, powers, modes } of groups) {
    const vectors = modes.vectors();
    const alongModes = readEntries(vectors.adjoint().matmul(observed.take(taps, 1))).slice();
    for (let mode = 0, at = 0; mode < rows.count; mode++) {
      for (let column = 0; column < taps.length; column++, at += 2) {
        const power = powers[column] * modes.values[mode];
        const weight = power / (power + tapNoise);
        alongModes[at] *= weight;
        alongModes[at + 1] *= weight;
      }
    }
    const estimates = readEntries(vectors.matmul(holding([rows.count, taps.length], alongModes)));
    for (let m = 0, at = 0; m < rows.count; m++) {
      for (let column = 0; column < taps.length; column++, at += 2) {
        const to = 2 * (m * rows.length + taps[column]);
        filtered[to] = estimates[at];
        filtered[to + 1] = estimates[at + 1];
      }
    }
  }
  rows.write(filtered);
}
