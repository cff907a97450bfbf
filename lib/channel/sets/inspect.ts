// A channel set in figures, one row a user.
import { checkArray, type ComplexArray } from "../../numeric/complex_array.ts";
import { checkKeys } from "../../options/checks.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError, quote } from "../../options/errors.ts";
import { tapProfile } from "../taps.ts";
import { SET_AXES } from "./axes.ts";
import type { ChannelSet } from "./channel_set.ts";
import { conditioning } from "./conditioning.ts";

/**
 * One user's row of {@linkcode inspectChannel}. Sizes and condition numbers are the whole set's.
 */
export type ChannelSummary = {
  /** The number of realizations. */
  realizations: number;
  /** The number of antennas, M. */
  antennas: number;
  /** The number of users, K. */
  users: number;
  /** The number of taps, L. */
  taps: number;
  /** How many bins are zero throughout, if any are. */
  emptyBins?: number;
  /** The user, from 0. */
  user: number;
  /** The user's mean power before normalization. */
  powerDb: number;
  /** How much weaker the user was than the strongest. */
  pathLossDb: number;
  /** The RMS width of the user's mean power delay profile. */
  delaySpreadSamples: number;
  /** Largest over smallest singular value of a bin's normalized matrix: the sample's median. */
  medianCondition: number;
  /** The largest condition number found; 1e12 stands for a singular matrix. */
  worstCondition: number;
};

const SET_KEYS: readonly (keyof ChannelSet)[] = [
  "channels",
  "pathLossDb",
  "referencePowerDb",
  "frameLength",
  "usedBins",
  "timeSteps",
  "span",
  "pulse",
  "paths",
  "tapsOfVersion1",
  "warnings",
  "diagnostics",
];

/**
 * Sizes, path loss, delay spread and conditioning of a channel set, in one row for each user that
 * is not blocked. The median condition is over at most 512 matrices, and the worst comes from a
 * search of all realizations and used bins.
 */
export function inspectChannel(set: ChannelSet): ChannelSummary[] {
  checkKeys("A channel set", set, SET_KEYS);
  const [realizations, antennas, users, taps] = checkArray(
    "A channel set",
    set.channels,
    SET_AXES,
  );
  const { usedBins, frameLength } = set;
  if (set.pathLossDb?.length !== users) {
    throw inputError(
      "wrong-length",
      option("pathLossDb"),
      ` must list ${users} users, but is ${quote(set.pathLossDb)}.`,
    );
  }
  const conditions = conditioning(set);
  const profiles = delayProfiles(set.channels);
  return set.pathLossDb.map((pathLossDb, user) => ({
    realizations,
    antennas,
    users,
    taps,
    ...usedBins && { emptyBins: frameLength! - usedBins.length },
    user,
    powerDb: set.referencePowerDb - pathLossDb,
    pathLossDb,
    delaySpreadSamples: delaySpread(
      profiles.subarray(user * taps, (user + 1) * taps),
      frameLength !== undefined,
    ),
    ...conditions,
  })).filter(({ pathLossDb }) => pathLossDb < Infinity);
}

/** The mean power of each [user, tap]. */
function delayProfiles({ data, shape: [, , users, taps] }: ComplexArray): Float64Array {
  return tapProfile(data, users * taps);
}

function delaySpread(profile: Float64Array, isCircular: boolean): number {
  const { length } = profile;
  const peak = profile.indexOf(profile.reduce((most, power) => Math.max(most, power)));
  let total = 0;
  let first = 0;
  let second = 0;
  for (const [tap, power] of profile.entries()) {
    // Taps from bins wrap round: the last ones are precursors, and lie close to the first.
    const delay = tap - peak - (isCircular ? length * Math.round((tap - peak) / length) : 0);
    total += power;
    first += power * delay;
    second += power * delay ** 2;
  }
  return total > 0 ? Math.sqrt(Math.max(second / total - (first / total) ** 2, 0)) : 0;
}
