// The paper's look-up tables over K and SNR.
import { toDb } from "../numeric/decibels.ts";
import { indices } from "../numeric/lists.ts";
import { checkCount, checkKeys, checkNumber } from "../options/checks.ts";
import { LIMITS } from "../options/limits.ts";

/** What a table gives for one K and σ². */
export interface LookupValues {
  /** α (19). */
  alpha: number;
  /** β_RZF (11). */
  betaRzf: number;
  /** σ²_od, for the allocation (25). */
  offDiagonalVariance: number;
}

/** The paper's two-dimensional tables for one M. */
export interface LookupTable {
  /** M. */
  readonly antennas: number;
  /** The SNR of the first column. */
  readonly minSnrDb: number;
  /** The SNR of the last column. The columns are evenly spaced. */
  readonly maxSnrDb: number;
  /** The largest error in α², β² or σ²_od that was found halfway between columns. */
  readonly maxErrorDb: number;
  /** For each quantity, a row for each K from 1 up. */
  readonly values: Readonly<Record<keyof LookupValues, readonly (readonly number[])[]>>;
  /** The link that it was made for. Every table that is built or loaded has this. */
  readonly madeFor?: TableLink;
}

/** The channel and the estimate that a table is for. */
export interface TableLink {
  /** `"rayleigh"` or `"paper"`. */
  readonly channel: string;
  /** r, unless the table is for a given matrix. */
  readonly correlation?: number;
  /** The SHA-256 digest of that matrix. */
  readonly covariances?: string;
  /** ε, where it is the same at every SNR. */
  readonly csiError?: number;
  /** The estimator, and what its error depends on. */
  readonly pilots?: string;
  /** L. */
  readonly taps?: number;
  /** The decay length of the delay profile, in samples. */
  readonly rollOff?: number;
  /** N. */
  readonly frameLength?: number;
  /** The SNR of the pilots and of ρ, where that is not the column's. */
  readonly uplinkSnrDb?: number;
  /** Where the values come from. */
  readonly method: "exact" | "large-system";
  /** The least K at which a SINR of this theory may be off by more than 0.2 dB, if there is one. */
  readonly roughFromUsers?: number;
}

/** What every table of format version 1 was made for. */
export const PAPER_LINK: TableLink = { channel: "rayleigh", correlation: 0, method: "exact" };

/** The extent of a table. */
export interface LookupTableOptions {
  /** M. */
  antennas: number;
  /** The largest K. Default: M, or 256 if that is less. */
  maxUsers?: number;
  /** Default: −80 dB. */
  minSnrDb?: number;
  /** Default: 80 dB. */
  maxSnrDb?: number;
}

/** The power that each is raised to in the error: α and β scale amplitudes. */
const LOOKUP_QUANTITIES = { alpha: 2, betaRzf: 2, offDiagonalVariance: 1 } as const;
const NAMES = Object.keys(LOOKUP_QUANTITIES) as (keyof LookupValues)[];
// Cubic interpolation of the logarithms at this spacing stays well within 0.01 dB.
const MAX_STEP_DB = 2;

/** Tabulates values over K and SNR, and measures the error of interpolating them. */
export function tabulate(
  options: LookupTableOptions,
  valuesFor: (users: number) => (snrDb: number) => LookupValues,
): LookupTable {
  const antennas = checkCount("antennas", options.antennas, 1, LIMITS.antennas);
  const mostUsers = Math.min(antennas, LIMITS.users), limit = LIMITS.snrDb;
  const maxUsers = checkCount("maxUsers", options.maxUsers ?? mostUsers, 1, LIMITS.users);
  const minSnrDb = checkNumber("minSnrDb", options.minSnrDb ?? -limit, -limit, limit - 1);
  const maxSnrDb = checkNumber("maxSnrDb", options.maxSnrDb ?? limit, minSnrDb + 1, limit);
  const gaps = Math.max(3, Math.ceil((maxSnrDb - minSnrDb) / MAX_STEP_DB));

  const values: Record<keyof LookupValues, number[][]> = {
    alpha: [],
    betaRzf: [],
    offDiagonalVariance: [],
  };
  let maxErrorDb = 0;
  for (let users = 1; users <= maxUsers; users++) {
    const valuesAt = valuesFor(users);
    const at = (column: number): LookupValues =>
      valuesAt(Math.min(maxSnrDb, minSnrDb + column * (maxSnrDb - minSnrDb) / gaps));
    const columns = indices(gaps + 1).map(at), halfway = indices(gaps).map((gap) => at(gap + 0.5));
    for (const name of NAMES) {
      const row = columns.map((column) => Number(column[name].toPrecision(8)));
      values[name].push(row);
      halfway.forEach((exact, gap) => {
        const ratio = exact[name] === 0 ? 1 : interpolate(row, gap + 0.5) / exact[name];
        maxErrorDb = Math.max(maxErrorDb, LOOKUP_QUANTITIES[name] * Math.abs(toDb(ratio)));
      });
    }
  }
  return { antennas, minSnrDb, maxSnrDb, maxErrorDb: Number(maxErrorDb.toPrecision(2)), values };
}

/**
 * Reads a table between its columns. A point outside the table is an error.
 *
 * @example
 * ```ts
 * import { buildLookupTable, lookUp } from "scmimo";
 * import assert from "node:assert/strict";
 *
 * const table = buildLookupTable({ antennas: 8, minSnrDb: -20, maxSnrDb: 20 });
 * assert.equal(lookUp({ table, users: 4, snrDb: -10 }).alpha.toFixed(3), "2.552");
 * ```
 */
export function lookUp(
  options: {
    /** What `buildLookupTable` or `loadLookupTable` gave. */
    table: LookupTable;
    /** K, at most that of the table. */
    users: number;
    /** One input SNR within its range. */
    snrDb: number;
  },
): LookupValues {
  checkKeys("lookUp", options, ["table", "users", "snrDb"]);
  const { values, minSnrDb, maxSnrDb } = options.table;
  const users = checkCount("For this table, users", options.users, 1, values.alpha.length);
  const snrDb = checkNumber("For this table, snrDb", options.snrDb, minSnrDb, maxSnrDb);
  const read = (name: keyof LookupValues): number => {
    const row = values[name][users - 1];
    return interpolate(row, (snrDb - minSnrDb) / (maxSnrDb - minSnrDb) * (row.length - 1));
  };
  return {
    alpha: read("alpha"),
    betaRzf: read("betaRzf"),
    offDiagonalVariance: read("offDiagonalVariance"),
  };
}

/** Lagrange's cubic through the logarithms of the four nearest columns. */
function interpolate(row: readonly number[], column: number): number {
  if (row[0] === 0) return 0; // σ²_od of a single user
  const first = Math.max(0, Math.min(Math.floor(column) - 1, row.length - 4));
  let logarithm = 0;
  for (let i = 0; i < 4; i++) {
    let weight = 1;
    for (let j = 0; j < 4; j++) if (j !== i) weight *= (column - first - j) / (i - j);
    logarithm += weight * Math.log(row[first + i]);
  }
  return Math.exp(logarithm);
}
