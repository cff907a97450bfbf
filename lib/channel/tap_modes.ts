// The eigenvectors of each tap's covariance, along which an MMSE estimate of the whole array acts.
import { groupBy, indices, sum } from "../numeric/lists.ts";
import { once } from "../numeric/once.ts";
import {
  type ChannelCovariances,
  checkMatrixCount,
  countMatrices,
  type Modes,
  modesOf,
} from "./covariances.ts";

/** Taps whose covariances are multiples of one matrix: tap `taps[i]` has `powers[i]` times it. */
export interface TapGroup {
  readonly taps: readonly number[];
  readonly powers: readonly number[];
  readonly modes: Modes;
}

interface KnownModel {
  readonly antennas: number;
  readonly users: number;
  readonly profile: Float64Array;
  readonly covariances?: ChannelCovariances;
}

/** The groups of each user, or one list for all. They are found once, when they are first needed. */
const known = new WeakMap<ChannelCovariances, () => TapGroup[][]>();

/** A tap with no power is in no group. */
export function tapGroupsOf(model: KnownModel, user: number): readonly TapGroup[] {
  const covariances = model.covariances!;
  if (!known.has(covariances)) known.set(covariances, once(() => findGroups(model)));
  const lists = known.get(covariances)!();
  return lists[user % lists.length];
}

/** How many matrices must be split into their modes. */
export function countDecompositions(model: KnownModel): number {
  const covariances = model.covariances!;
  return covariances.modes ? 0 : countMatrices(covariances, model.users) * groupTaps(model).length;
}

/** Taps that have the same shares of the channel's parts. */
function groupTaps(
  { profile, covariances }: KnownModel,
): { tap: number; power: number; shares: number[] }[][] {
  const profiles = covariances!.parts?.profiles() ?? [profile];
  const weighted = indices(profile.length).map((tap) => {
    const weights = profiles.map((own) => own[tap]);
    const power = sum(weights);
    return { tap, power, shares: weights.map((weight) => weight / power) };
  });
  return groupBy(weighted.filter(({ power }) => power > 0), ({ shares }) => shares.join());
}

function findGroups(model: KnownModel): TapGroup[][] {
  const { parts, modes, matrixOf } = model.covariances!;
  const groups = groupTaps(model);
  const count = countMatrices(model.covariances!, model.users);
  checkMatrixCount(count * groups.length, model.antennas);
  return indices(count).map((user) =>
    groups.map((group) => ({
      taps: group.map(({ tap }) => tap),
      powers: group.map(({ power }) => power),
      modes: modes?.() ?? modesOf(parts ? parts.matrixOf(user, group[0].shares) : matrixOf(user)),
    }))
  );
}

/** Along each mode, summed over some taps. */
export interface ModeVariances {
  readonly estimates: Float64Array;
  readonly errors: Float64Array;
}

/**
 * How an MMSE estimate splits a group's variance. A tap of power p that is observed in noise of the
 * variance ν gives the estimate p²/(p + ν), and leaves the error pν/(p + ν).
 */
export function splitVariances(
  { powers, modes: { values } }: TapGroup,
  tapNoise: number,
): ModeVariances {
  const estimates = new Float64Array(values.length);
  const errors = new Float64Array(values.length);
  for (let mode = 0; mode < values.length; mode++) {
    for (let tap = 0; tap < powers.length; tap++) {
      const power = powers[tap] * values[mode];
      const weight = power / (power + tapNoise);
      estimates[mode] += weight * power;
      errors[mode] += weight * tapNoise;
    }
  }
  return { estimates, errors };
}
