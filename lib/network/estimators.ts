// Channel estimates from shared pilots.
//
// For each pilot a station sees z = Σh + noise over its sharers, with covariance Q = ΣR + I/(pτ). It
// estimates each of them as ĥ = Ez, which leaves the error covariance C = R − ER − REᴴ + EQEᴴ.
import type { Rows } from "../kernels/rows.ts";
import { type ComplexArray, readEntries } from "../numeric/complex_array.ts";
import { type Covariances, sumOf } from "./covariances.ts";
import type { NetworkEstimator } from "./options.ts";
import type { MatrixBatch } from "./matrix_batch.ts";

/** The estimator of one pilot, for some of the users who share it. */
export interface PilotEstimator {
  /** Writes each user's ĥ. `z` has a row for each realization. */
  estimate(
    users: readonly number[],
    z: ComplexArray,
    channels: MatrixBatch,
    into: MatrixBatch,
  ): void;
  /** Σ C. */
  errorSum(users: readonly number[]): ComplexArray;
}

export const ESTIMATORS: Record<
  NetworkEstimator,
  (q: ComplexArray, covariances: Covariances) => PilotEstimator
> = {
  "mmse"(q, covariances) {
    const inverse = q.inverse();
    return {
      estimate(users, z, _channels, into) {
        const targets = users.map((user): Rows => into.column(user));
        covariances.multiply(users, z.matmul(inverse.transpose()), targets);
      },
      errorSum: (users) =>
        covariances.sum(users).minus(covariances.sumOfSandwiches(users, inverse)),
    };
  },
  "ew-mmse": (q, covariances) =>
    diagonalEstimator(q, covariances, (r) => r.diagonal().dividedBy(q.diagonal()).real()),
  "ls": (q, covariances) => diagonalEstimator(q, covariances, () => q.identityLike().diagonal()),
  "exact": (q) => ({
    estimate: (users, _z, channels, into) =>
      users.forEach((user) => into.column(user).copy(channels.column(user))),
    errorSum: () => q.times(0),
  }),
};

/** E is diagonal, and `diagonalOf` gives it as a real column. */
function diagonalEstimator(
  q: ComplexArray,
  covariances: Covariances,
  diagonalOf: (r: ComplexArray) => ComplexArray,
): PilotEstimator {
  const diagonals: ComplexArray[] = [];
  const weightsOf = (user: number): ComplexArray =>
    diagonals[user] ??= diagonalOf(covariances.matrix(user));
  return {
    estimate: (users, z, _channels, into) =>
      users.forEach((user) =>
        into.column(user).write(readEntries(z.times(weightsOf(user).transpose())))
      ),
    errorSum: (users) =>
      sumOf(users, (user) => {
        const r = covariances.matrix(user);
        const e = weightsOf(user);
        const row = e.transpose();
        return r.minus(r.times(e)).minus(r.times(row)).plus(q.times(e).times(row));
      }),
  };
}

/** Whether the error is independent of the estimate, which the uplink's first two bounds need. */
export function hasIndependentError(estimator: NetworkEstimator): boolean {
  return estimator === "mmse" || estimator === "exact";
}
