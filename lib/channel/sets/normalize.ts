// Scales each user of a channel set to unit mean power, and keeps the differences as path loss.
import type { ComplexArray } from "../../numeric/complex_array.ts";
import { toDb } from "../../numeric/decibels.ts";
import { peakOf } from "../../numeric/lists.ts";
import { option } from "../../options/diagnostics.ts";
import { InputError, inputError } from "../../options/errors.ts";
import { LIMITS } from "../../options/limits.ts";
import type { ChannelSet } from "./channel_set.ts";

type Powers = Pick<ChannelSet, "pathLossDb" | "referencePowerDb">;

/** The share of a set's bins that carry anything. */
export function usedShare({ usedBins, frameLength }: Omit<ChannelSet, keyof Powers>): number {
  return usedBins ? usedBins.length / frameLength! : 1;
}

/** Works in place. A user that is as good as all zero becomes so, and has infinite path loss. */
export function normalizeUsers(set: Omit<ChannelSet, keyof Powers>, name: string): Powers {
  const { data, shape: [realizations, antennas, users] } = set.channels;
  // Dividing by the peak first keeps the squares from overflow and underflow.
  const peaks = new Float64Array(users);
  const energies = new Float64Array(users);
  forEachRow(set.channels, (user, start, end) => {
    peaks[user] = Math.max(peaks[user], peakOf(data, start, end));
  });
  forEachRow(set.channels, (user, start, end) => {
    const peak = peaks[user] || 1;
    let energy = energies[user];
    for (let at = start; at < end; at++) {
      const share = data[at] / peak;
      energy += share * share;
    }
    energies[user] = energy;
  });
  const sizes = energies.map((energy) =>
    Math.sqrt(energy / (realizations * antennas * usedShare(set)))
  );
  const amplitudes = peaks.map((peak, user) => peak * sizes[user]);
  const strongest = amplitudes.reduce((most, amplitude) => Math.max(most, amplitude));
  if (strongest === 0) {
    throw inputError(
      "all-zero",
      `${name} is all zero; check `,
      option("var"),
      " and ",
      option("select"),
      ".",
    );
  }
  if (!Number.isFinite(strongest)) {
    throw new InputError(`${name} has values that overflow; scale it down.`);
  }
  const pathLossDb = Array.from(amplitudes, (amplitude) => {
    const lossDb = 2 * toDb(strongest / amplitude);
    // Users of equal power get equal figures, whatever the rounding at the array's scale.
    return lossDb <= LIMITS.pathLossDb ? Number(lossDb.toFixed(10)) : Infinity;
  });
  for (const array of set.paths ? [set.channels, set.paths.gains] : [set.channels]) {
    const { data } = array;
    forEachRow(array, (user, start, end) => {
      const peak = peaks[user];
      const size = sizes[user];
      if (pathLossDb[user] === Infinity) data.fill(0, start, end);
      else for (let at = start; at < end; at++) data[at] = data[at] / peak / size;
    });
  }
  return { pathLossDb, referencePowerDb: 2 * toDb(strongest) };
}

function forEachRow(
  { data, shape: [, , users, length] }: ComplexArray,
  visit: (user: number, start: number, end: number) => void,
): void {
  for (let start = 0, user = 0; start < data.length; start += 2 * length) {
    visit(user, start, start + 2 * length);
    user++;
    if (user === users) user = 0;
  }
}
