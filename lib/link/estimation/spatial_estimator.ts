// The MMSE estimator of the whole array. It multiplies the least-squares estimate of tap l, a vector
// over the antennas, by T_l(T_l + νI)⁻¹, for that tap's covariance T_l and its noise ν = σ²/N.
import { countMatrices } from "../../channel/covariances.ts";
import type { ChannelModel } from "../../channel/model.ts";
import { splitVariances, type TapGroup, tapGroupsOf } from "../../channel/tap_modes.ts";
import { Rows } from "../../kernels/rows.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { type ComplexArray, readEntries } from "../../numeric/complex_array.ts";
import { indices, mean, sum } from "../../numeric/lists.ts";
import type { Estimator, EstimatorStage, Observation } from "./estimator.ts";
import { pilotEstimator } from "./pilot_estimator.ts";

type KnownModel = Pick<ChannelModel, "antennas" | "users" | "taps" | "profile" | "covariances">;

export function spatialEstimator(model: KnownModel, frameLength: number): Estimator {
  const { users, covariances } = model;
  const unlikeUsers = indices(countMatrices(covariances!, users));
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
    create: (workspace) => createStage(workspace, model, frameLength),
  };
}

/** Each tap is turned to its modes once for all SNRs. There the filter is one weight for each mode. */
function createStage(workspace: Workspace, model: KnownModel, frameLength: number): EstimatorStage {
  const { antennas, users, taps } = model;
  const observe = pilotEstimator({ ...model, frameLength, estimator: "ls" }).create(workspace);
  const [signal, noise] = [0, 1].map(() => Rows.packed(workspace, antennas * users, taps));
  const forEachUser = (
    all: Rows,
    visit: (rows: Rows, groups: readonly TapGroup[], user: number) => void,
  ): Rows => {
    for (const user of indices(users)) {
      visit(all.select(user, antennas, users), tapGroupsOf(model, user), user);
    }
    return all;
  };
  let last: Observation | undefined;
  return (observation, pilotNoise, target, toBins = (rows) => rows) => {
    if (observation !== last) {
      observe(observation, 0, signal);
      observe(observation, 1, noise).mix(noise, 1, signal, -1);
      for (const part of [signal, noise]) {
        forEachUser(part, (rows, groups) => turn(rows, groups, "to modes"));
      }
      last = observation;
    }
    forEachUser(target.mix(signal, 1, noise, Math.sqrt(pilotNoise)), (rows, groups, user) => {
      weigh(rows, groups, pilotNoise / (observation.arrivalPowers?.[user] ?? 1) / frameLength);
    });
    const toAntennas = (all: Rows): Rows =>
      forEachUser(all, (rows, groups) => turn(rows, groups, "to antennas"));
    // Where all taps have the same modes, so have the bins, and they may be fewer.
    return tapGroupsOf(model, 0).length === 1
      ? toAntennas(toBins(target))
      : toBins(toAntennas(target));
  };
}

/** Multiplies each column of one user's rows by the Uᴴ or the U of its group. A lone group has them all. */
function turn(
  rows: Rows,
  groups: readonly TapGroup[],
  direction: "to modes" | "to antennas",
): void {
  const matrixOf = ({ modes }: TapGroup): ComplexArray =>
    direction === "to modes" ? modes.vectors().adjoint() : modes.vectors();
  const before = rows.read();
  if (groups.length === 1) return void rows.write(readEntries(matrixOf(groups[0]).matmul(before)));
  const after = new Float64Array(2 * before.size);
  for (const group of groups) {
    const turned = readEntries(matrixOf(group).matmul(before.take(group.taps, 1)));
    for (let m = 0, at = 0; m < rows.count; m++) {
      for (const tap of group.taps) {
        after[2 * (m * rows.length + tap)] = turned[at++];
        after[2 * (m * rows.length + tap) + 1] = turned[at++];
      }
    }
  }
  rows.write(after);
}

/** A mode of power p keeps the share p/(p + ν), and a tap in no group keeps nothing. */
function weigh(rows: Rows, groups: readonly TapGroup[], tapNoise: number): void {
  const powers = new Float64Array(rows.length);
  for (let mode = 0; mode < rows.count; mode++) {
    for (const { taps, powers: shares, modes } of groups) {
      for (let at = 0; at < taps.length; at++) powers[taps[at]] = shares[at] * modes.values[mode];
    }
    const entries = rows.view(mode);
    for (let tap = 0; tap < powers.length; tap++) {
      const weight = powers[tap] / (powers[tap] + tapNoise);
      entries[2 * tap] *= weight;
      entries[2 * tap + 1] *= weight;
    }
  }
}
