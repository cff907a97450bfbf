// What a model knows of the covariances of its channels, across the antennas.
import { holding } from "../numeric/column_products.ts";
import type { ComplexArray } from "../numeric/complex_array.ts";
import { indices, sum } from "../numeric/lists.ts";
import { pivotedRoot } from "../numeric/positive/positive.ts";
import { type MessagePart, option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";

/** Θ = U·diag(values)·Uᴴ. */
export interface Modes {
  readonly values: Float64Array;
  /** U, with axes [antenna, mode]. */
  vectors(): ComplexArray;
}

/** Each user's Θ_k = E aaᴴ in a bin, whose diagonal has a mean of 1. */
export interface SpatialCovariances {
  /** Whether all users have I, or one other matrix, or each its own. */
  readonly kind: "identity" | "shared" | "per-user";
  matrixOf(user: number): ComplexArray;
  /** Those of a shared matrix, where they have a closed form. */
  modes?(): Modes;
}

/** Independent parts of a channel, such as its clusters, that arrive from different directions. */
export interface ChannelParts {
  /** The share of each part's power on each tap. */
  profiles(): readonly Float64Array[];
  /** The sum of the parts' covariances under these weights. */
  matrixOf(user: number, weights: readonly number[]): ComplexArray;
}

/** Why a link has no theory. */
export interface Obstacle {
  /** It completes the words "There is no theory, because". */
  readonly cause: string;
  /** It names the option that is in the way. */
  readonly advice: readonly MessagePart[];
}

export interface ChannelCovariances extends SpatialCovariances {
  /** Absent where tap l has the covariance profile[l]·Θ_k. */
  readonly parts?: ChannelParts;
  /** They are not where a path between two samples reaches several taps. */
  readonly tapsAreIndependent: boolean;
  /** Why not every bin is Rayleigh fading with the covariance Θ_k. */
  readonly obstacle?: Obstacle;
  /** Absent where the bins are exactly Gaussian. */
  readonly departure?: Departure;
}

/** How a model differs from Rayleigh fading with its covariances. */
export interface Departure {
  /** It completes the words "The theory may be off, because". */
  readonly cause: readonly MessagePart[];
  /** By about this share, the variance of a user's own gain is larger. */
  readonly gainVarianceExcess: number;
  /** How far all else may move a SINR. */
  errorDb(): number;
}

/** How many different matrices the users have. */
export function countMatrices({ kind }: SpatialCovariances, users: number): number {
  return kind === "per-user" ? users : 1;
}

/** The least (tr Θ_k)²/tr Θ_k², which is M on independent antennas and 1 for a single direction. */
export function leastDimensions(
  covariances: SpatialCovariances,
  users: number,
): number {
  const { modes, matrixOf } = covariances;
  const values = modes?.().values;
  if (values) return values.length ** 2 / sum(values.map((value) => value ** 2));
  return Math.min(
    ...indices(countMatrices(covariances, users)).map((user) => 1 / matrixOf(user).meanPower()),
  );
}

/** What is under this share of an antenna's power is lost in double precision. */
export const NEGLIGIBLE_POWER = 1e-13;

/** As many entries as 128 users have on 512 antennas. The theory holds up to five such lists of 512 MiB. */
const MOST_ENTRIES = 2 ** 25;

/** Refuses so many M×M matrices, if they would not fit in memory. */
export function checkMatrixCount(count: number, antennas: number): void {
  if (count * antennas ** 2 <= MOST_ENTRIES) return;
  const gibibytes = (entries: number): string => (16 * entries / 2 ** 30).toFixed(1);
  throw inputError(
    "too-large",
    `This needs ${count} covariance matrices of ${antennas} × ${antennas}, which take ` +
      `${gibibytes(count * antennas ** 2)} GiB, past the limit of ${
        gibibytes(MOST_ENTRIES)
      } GiB; ` +
      "use fewer ",
    option("antennas"),
    " or ",
    option("users"),
    ".",
  );
}

export function leaveOut(cause: string, key: string): Obstacle {
  return { cause, advice: ["leave ", option(key), " out"] };
}

export function lineOfSight(alternative: string): Obstacle {
  return {
    cause: "the channel has a line of sight",
    advice: ["use a model with none, such as ", option("channel", alternative)],
  };
}

/** Rounding may leave an eigenvalue just below 0. */
export function modesOf(matrix: ComplexArray): Modes {
  const { values, vectors } = matrix.eigh();
  return {
    values: Float64Array.from(values.values(), ({ re }) => Math.max(0, re)),
    vectors: () => vectors,
  };
}

/** Those of a matrix with no negative one, from its root. That is quicker than {@linkcode modesOf}. */
export function eigenvaluesOf(matrix: ComplexArray): Float64Array {
  const root = pivotedRoot(matrix, NEGLIGIBLE_POWER * matrix.shape[0])!;
  return Float64Array.from(root.adjoint().singularValues().values(), ({ re }) => re ** 2);
}

/** The Hermitian Toeplitz matrix with this first column, of real and imaginary parts. */
export function toeplitz(column: Float64Array): ComplexArray {
  const size = column.length / 2;
  const data = new Float64Array(2 * size ** 2);
  for (let i = 0, at = 0; i < size; i++) {
    for (let j = 0; j < size; j++, at += 2) {
      const lag = 2 * Math.abs(i - j);
      data[at] = column[lag];
      data[at + 1] = Math.sign(i - j) * column[lag + 1];
    }
  }
  return holding([size, size], data);
}

/** share·Θ_k + (1 − share)·I. */
export function weakened(spatial: SpatialCovariances, share: number): SpatialCovariances {
  const { kind, modes } = spatial;
  return {
    kind,
    matrixOf: (user) => spatial.matrixOf(user).times(share).plusIdentity(1 - share),
    modes: modes && (() => {
      const { values, vectors } = modes();
      return { values: values.map((value) => share * value + 1 - share), vectors };
    }),
  };
}
