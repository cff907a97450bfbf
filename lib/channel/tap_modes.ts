// The eigenvectors of each tap's covariance, along which an MMSE estimate of the whole array acts.
import { groupBy, indices, sum } from "../numeric/lists.ts";
import { once } from "../numeric/once.ts";
import { type ChannelCovariances, checkMatrixCount, type Modes, modesOf } from "./covariances.ts";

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

function findGroups({ antennas, users, profile, covariances }: KnownModel): TapGroup[][] {
  const { kind, parts, modes, matrixOf } = covariances!;
  const profiles = parts?.profiles() ?? [profile];
  const weighted = indices(profile.length).map((tap) => {
    const weights = profiles.map((own) => own[tap]);
    const power = sum(weights);
    return { tap, power, shares: weights.map((weight) => weight / power) };
  });
  const groups = groupBy(weighted.filter(({ power }) => power > 0), ({ shares }) => shares.join());
  const count = kind === "per-user" ? users : 1;
  checkMatrixCount(count * groups.length, antennas);
  return indices(count).map((user) =>
    groups.map((group) => ({
      taps: group.map(({ tap }) => tap),
      powers: group.map(({ power }) => power),
      modes: modes?.() ?? modesOf(parts ? parts.matrixOf(user, group[0].shares) : matrixOf(user)),
    }))
  );
}

/**
 * The error variance that an MMSE estimate leaves along each mode, summed over a group's taps. Each tap
 * is observed in noise of the variance ν, and one of power p keeps pν/(p + ν).
 */
export function modeErrors({ powers, modes }: TapGroup, tapNoise: number): Float64Array {
  return modes.values.map((value) => {
    let error = 0;
    for (const power of powers) error += power * value / (power * value + tapNoise);
    return error * tapNoise;
  });
}

/** The rest of their variance, p²/(p + ν), which is that of the estimate. */
export function modeEstimates({ powers, modes }: TapGroup, tapNoise: number): Float64Array {
  return modes.values.map((value) => {
    let variance = 0;
    for (const power of powers) variance += (power * value) ** 2 / (power * value + tapNoise);
    return variance;
  });
}
