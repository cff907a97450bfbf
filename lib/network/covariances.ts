// The spatial covariances of the users' channels at one station, and draws of channels that have them.
import type { Stream } from "../kernels/random.ts";
import type { Rows } from "../kernels/rows.ts";
import { formed, holding } from "../numeric/column_products.ts";
import { checkArray, ComplexArray, readEntries } from "../numeric/complex_array.ts";
import { indices } from "../numeric/lists.ts";
import { pivotedRoot } from "../numeric/positive/positive.ts";
import { option } from "../options/diagnostics.ts";
import { InputError, inputError } from "../options/errors.ts";

/** A root leaves out what is under this share of an antenna's power. */
const ROOT_TOLERANCE = 1e-10;
/** Or under this share of the noise, and at most ten times that of the antenna's power. */
const NOISE_TOLERANCE = 1e-6;

/** Fills the rows of each user's target with draws of h ~ CN(0, R). */
export type ChannelSampler = (random: Stream, targets: readonly Rows[]) => void;

/** Each user's R, over the noise power in milliwatts. */
export interface Covariances {
  matrix(user: number): ComplexArray;
  /** The same with each user's R times its factor. */
  scaled(factors: readonly number[]): Covariances;
  /** Σ R. */
  sum(users: readonly number[]): ComplexArray;
  /** Σ RQ⁻¹R. */
  sumOfSandwiches(users: readonly number[], inverse: ComplexArray): ComplexArray;
  /** Writes Ry to each user's target, for each row y. */
  multiply(users: readonly number[], y: ComplexArray, targets: readonly Rows[]): void;
  /** `noise` is the least power beside which the channels are seen. */
  sampler(users: readonly number[], noise: number): ChannelSampler;
}

/** Covariances with no structure: each user's matrix times any factor. */
export function denseCovariances(
  matrices: readonly ComplexArray[],
  factors: readonly number[] = [],
): Covariances {
  const matrix = (user: number): ComplexArray =>
    (factors[user] ?? 1) === 1 ? matrices[user] : formed(matrices[user].times(factors[user]));
  return {
    matrix,
    scaled: (more) =>
      denseCovariances(matrices, more.map((factor, user) => factor * (factors[user] ?? 1))),
    sum: (users) => sumOf(users, matrix),
    sumOfSandwiches: (users, inverse) =>
      sumOf(users.map(matrix), (r) => r.matmul(inverse).matmul(r)),
    multiply: (users, y, targets) =>
      users.forEach((user, at) =>
        targets[at].write(readEntries(y.matmul(matrix(user).transpose())))
      ),
    sampler(users, noise) {
      const samplers = users.map((user) => rootSampler(matrix(user), noise));
      return (random, targets) => samplers.forEach((draw, at) => draw(random, targets[at]));
    },
  };
}

/** Draws h as Lw. */
export function rootSampler(r: ComplexArray, noise: number): (random: Stream, h: Rows) => void {
  const root = rootOf(r, noise)!.transpose();
  return (random, h) => h.write(readEntries(random.normal([h.count, root.shape[0]]).matmul(root)));
}

/** What draws may leave out of an antenna's `power`. */
export function negligiblePower(power: number, noise: number): number {
  return Math.max(ROOT_TOLERANCE * power, NOISE_TOLERANCE * Math.min(noise, 10 * power));
}

/** An L with R = LLᴴ and as few columns as R's rank, unless R has a negative eigenvalue. */
export function rootOf(covariance: ComplexArray, noise: number = 0): ComplexArray | undefined {
  const power = covariance.diagonal().real().max().values()[0].re;
  return pivotedRoot(covariance, negligiblePower(power, noise));
}

export function sumOf<Item>(
  items: readonly Item[],
  termOf: (item: Item) => ComplexArray,
): ComplexArray {
  const first = termOf(items[0]);
  const total = new Float64Array(readEntries(first));
  for (const item of items.slice(1)) addTo(total, readEntries(termOf(item)));
  return holding(first.shape, total);
}

export function addTo(total: Float64Array, term: Float64Array): void {
  for (let at = 0; at < total.length; at++) total[at] += term[at];
}

/** Refuses covariances that are not [station, user, antenna, antenna], or not those of any channel. */
export function checkCovariances(given: unknown): ComplexArray {
  // A worker is sent the shape and the data alone.
  const { shape, data } = (given ?? {}) as ComplexArray;
  const array = data instanceof Float64Array
    ? new ComplexArray(shape, data)
    : given as ComplexArray;
  const [stations, users, rows, columns] = checkArray("covariances", array, [
    "station",
    "user",
    "antenna",
    "antenna",
  ]);
  if (rows !== columns) {
    throw inputError(
      "wrong-shape",
      option("covariances"),
      ` must end in square matrices, but has ${rows} × ${columns}.`,
    );
  }
  for (const station of indices(stations)) {
    for (const user of indices(users)) {
      const matrix = array.slice(station, user);
      const isHermitian = matrix.minus(matrix.adjoint()).meanPower() <= 1e-12 * matrix.meanPower();
      if (isHermitian && rootOf(matrix)) continue;
      throw new InputError(
        `The covariance of user ${user} at station ${station} must be Hermitian with no negative eigenvalue, in double precision.`,
      );
    }
  }
  return array;
}
