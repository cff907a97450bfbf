// Channel estimates from shared pilots.
//
// A user's data arrive through d·h, and its pilot through b·h, where d and b are the amplitudes of its
// powers. For each pilot a station sees z = Σb·h + noise over its sharers, with the covariance Q. It
// estimates each d·h as Ez. For R = E (d·h)(d·h)ᴴ and X = E (d·h)zᴴ, that leaves the error covariance
// C = R − EX − XEᴴ + EQEᴴ.
import type { Rows } from "../kernels/rows.ts";
import { type ComplexArray, readEntries } from "../numeric/complex_array.ts";
import { type Covariances, sumOf } from "./covariances.ts";
import type { NetworkEstimator } from "./options.ts";
import type { MatrixBatch } from "./matrix_batch.ts";

/** The estimator of one pilot, for some of the users who share it. */
export interface PilotEstimator {
  /** Writes the estimate of each user's d·h. `z` has a row for each realization. */
  estimate(
    users: readonly number[],
    z: ComplexArray,
    channels: MatrixBatch,
    into: MatrixBatch,
  ): void;
  /** Σ C. */
  errorSum(users: readonly number[]): ComplexArray;
}

/** What a station knows of all the users' channels. */
export interface ChannelStatistics {
  /** Each user's R and X. */
  readonly covariances: Covariances;
  readonly crossCovariances: Covariances;
  /** Each user's d and b. */
  readonly dataAmplitudes: readonly number[];
  readonly pilotAmplitudes: readonly number[];
}

export const ESTIMATORS: Record<
  NetworkEstimator,
  (q: ComplexArray, statistics: ChannelStatistics) => PilotEstimator
> = {
  "mmse"(q, { covariances, crossCovariances }) {
    const inverse = q.inverse();
    return {
      estimate(users, z, _channels, into) {
        const targets = users.map((user): Rows => into.column(user));
        crossCovariances.multiply(users, z.matmul(inverse.transpose()), targets);
      },
      errorSum: (users) =>
        covariances.sum(users).minus(crossCovariances.sumOfSandwiches(users, inverse)),
    };
  },
  "ew-mmse": (q, statistics) =>
    diagonalEstimator(
      q,
      statistics,
      (user) => statistics.crossCovariances.matrix(user).diagonal().dividedBy(q.diagonal()).real(),
    ),
  "ls": (q, statistics) =>
    diagonalEstimator(
      q,
      statistics,
      (user) =>
        q.identityLike().diagonal().times(
          statistics.dataAmplitudes[user] / statistics.pilotAmplitudes[user],
        ),
    ),
  "exact": (q, { dataAmplitudes }) => ({
    estimate: (users, _z, channels, into) =>
      users.forEach((user) =>
        into.column(user).copy(channels.column(user)).scale(dataAmplitudes[user])
      ),
    errorSum: () => q.times(0),
  }),
};

/** E is diagonal, and `diagonalOf` gives it as a real column. */
function diagonalEstimator(
  q: ComplexArray,
  { covariances, crossCovariances }: ChannelStatistics,
  diagonalOf: (user: number) => ComplexArray,
): PilotEstimator {
  const diagonals: ComplexArray[] = [];
  const weightsOf = (user: number): ComplexArray => diagonals[user] ??= diagonalOf(user);
  return {
    estimate: (users, z, _channels, into) =>
      users.forEach((user) =>
        into.column(user).write(readEntries(z.times(weightsOf(user).transpose())))
      ),
    errorSum: (users) =>
      sumOf(users, (user) => {
        const r = covariances.matrix(user);
        const x = crossCovariances.matrix(user);
        const e = weightsOf(user);
        const row = e.transpose();
        return r.minus(x.times(e)).minus(x.times(row)).plus(q.times(e).times(row));
      }),
  };
}

/** Whether the error is independent of the estimate, which the uplink's first two bounds need. */
export function hasIndependentError(estimator: NetworkEstimator): boolean {
  return estimator === "mmse" || estimator === "exact";
}
