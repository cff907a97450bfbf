// Checks of a system's size, SNR and path losses.
import { fromDb } from "../numeric/decibels.ts";
import { asList, indices } from "../numeric/lists.ts";
import { checkCount, checkNumber } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { inputError, quote } from "../options/errors.ts";
import { LIMITS } from "../options/limits.ts";

/** The size of the system. */
export interface ArraySize {
  /** M, the base station's antennas: 1 to 4096. */
  antennas: number;
  /** K, the users: 1 to 256. */
  users: number;
}

/** A system size and an input SNR. */
export interface OperatingPoint extends ArraySize {
  /** The input SNR 1/σ², from −80 to 80 dB. */
  snrDb: number;
}

/** The keys of an {@linkcode OperatingPoint}. */
export const POINT_KEYS: readonly string[] = ["antennas", "users", "snrDb"];

/** The range of a regularization ρ that is given as a number. */
export const REGULARIZATION_RANGE = [1e-12, 1e12] as const;

export function checkSize({ antennas, users }: ArraySize): void {
  checkCount("antennas", antennas, 1, LIMITS.antennas);
  checkCount("users", users, 1, LIMITS.users);
}

/** σ² for an SNR in decibels. */
export function noiseVarianceAt(snrDb: unknown, name: string = "snrDb"): number {
  return fromDb(-checkNumber(name, snrDb, -LIMITS.snrDb, LIMITS.snrDb));
}

/** Each user's path loss in decibels, from one value for all users or one for each. */
export function pathLossesDb(pathLossDb: number | readonly number[], users: number): number[] {
  const list = asList(pathLossDb);
  if (list.length !== 1 && list.length !== users) {
    throw inputError(
      "wrong-length",
      option("pathLossDb"),
      ` has ${list.length} values, ${quote(list)}, for ${users} users; give one value ` +
        "for all, or one for each.",
    );
  }
  const limit = LIMITS.pathLossDb;
  return indices(users).map((user) =>
    checkNumber("pathLossDb", list[user % list.length], -limit, limit)
  );
}

/** The diagonal of P. */
export function pathLosses(pathLossDb: number | readonly number[], users: number): Float64Array {
  return Float64Array.from(pathLossesDb(pathLossDb, users), fromDb);
}
