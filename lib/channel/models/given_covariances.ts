// A user's own covariance matrices: checked, scaled to unit power, and drawn from.
import { Rows } from "../../kernels/rows.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { SingularMatrixError } from "../../numeric/algebra/equations.ts";
import { bracket } from "../../numeric/algebra/shapes.ts";
import { holding } from "../../numeric/column_products.ts";
import { ComplexArray, readEntries } from "../../numeric/complex_array.ts";
import { toDb } from "../../numeric/decibels.ts";
import { indices, peakOf } from "../../numeric/lists.ts";
import { pivotedRoot, solvePositive } from "../../numeric/positive/positive.ts";
import { type Diagnostic, diagnostic, option } from "../../options/diagnostics.ts";
import { type InputError, inputError, quote } from "../../options/errors.ts";
import { LIMITS } from "../../options/limits.ts";
import { type ArraySize, checkSize } from "../../theory/checks.ts";
import {
  checkMatrixCount,
  countMatrices,
  NEGLIGIBLE_POWER,
  type SpatialCovariances,
} from "../covariances.ts";
import type { GainDrawer } from "./antenna_array.ts";
import type { AntennaLaw } from "./fading_model.ts";

export interface GivenCovariances extends ArraySize, SpatialCovariances {
  /** How much weaker than the strongest each user's matrix was. */
  readonly pathLossDb: readonly number[];
  readonly warnings: readonly Diagnostic[];
}

/** A matrix that was saved with four decimals has errors of up to this share of its diagonal. */
const ROUNDING = 1e-4;

/** Single precision needs less than this on the diagonal, and it moves no usual result. */
const TELLING_LOAD = 1e-5;

/** The size is that of the matrices. `asked` may only repeat it, or give the users who share one. */
export function readCovariances(given: unknown, asked: Partial<ArraySize>): GivenCovariances {
  const raw = listMatrices(given);
  const isShared = (given as ComplexArray).shape.length === 2 || raw.length === 1;
  const usualUsers = (given as ComplexArray).shape.length === 2 ? 16 : raw.length;
  const size = {
    antennas: raw[0].shape[0],
    users: isShared ? asked.users ?? usualUsers : raw.length,
  };
  checkSize(size);
  for (const key of ["antennas", "users"] as const) {
    if ((asked[key] ?? size[key]) === size[key]) continue;
    throw inputError(
      "size-mismatch",
      option(key),
      ` is ${quote(asked[key])}, but `,
      option("covariances"),
      ` is for ${size[key]}; leave `,
      option(key),
      " out.",
    );
  }
  const checked = raw.map((matrix, user) =>
    checkMatrix(matrix, isShared ? "its matrix" : `the matrix of user ${user}`)
  );
  const strongest = Math.max(...checked.map(({ powerDb }) => powerDb));
  // Users of equal power get equal figures, whatever the rounding at the array's scale.
  const lossesDb = checked.map(({ powerDb }) => Number((strongest - powerDb).toFixed(10)));
  const lost = lossesDb.findIndex((lossDb) => lossDb > LIMITS.pathLossDb);
  if (lost >= 0) {
    throw refusal(`user ${lost} is over ${LIMITS.pathLossDb} dB weaker than another; leave it out`);
  }
  const matrices = checked.map(({ matrix }) => matrix);
  return {
    ...size,
    kind: kindOf(matrices),
    matrixOf: (user) => matrices[user % matrices.length],
    pathLossDb: indices(size.users).map((user) => lossesDb[user % lossesDb.length]),
    warnings: loadWarnings(Math.max(...checked.map(({ load }) => load))),
  };
}

function refusal(fault: string): InputError {
  return inputError("bad-covariances", "In ", option("covariances"), `, ${fault}.`);
}

/** MATLAB's habit is [antenna, antenna, user]. Where K = M, the order with Hermitian matrices is meant. */
function listMatrices(given: unknown): ComplexArray[] {
  // A worker is sent the shape and the data alone.
  const { shape, data } = (given ?? {}) as ComplexArray;
  if (!(data instanceof Float64Array)) {
    const advice = typeof given === "string"
      ? "give a file's name on the command line, or read it first with loadArray of scmimo/io"
      : "make one with ComplexArray.from";
    throw inputError(
      "wrong-type",
      option("covariances"),
      ` must be a ComplexArray, but is ${quote(given)}; ${advice}.`,
    );
  }
  const [first, middle, last] = shape.length === 2 ? [1, ...shape] : shape;
  if (![2, 3].includes(shape.length) || data.length === 0 || ![first, last].includes(middle)) {
    throw wrongShape(shape);
  }
  if (shape.length === 2 && middle !== last) throw wrongShape(shape);
  checkMatrixCount(data.length / 2 / middle ** 2, middle);
  const array = holding([first, middle, last], data);
  const listOf = (stack: ComplexArray): ComplexArray[] =>
    indices(stack.shape[0]).map((user) => stack.slice(user));
  if (middle !== last) return listOf(array.moveAxis(2, 0));
  const stated = listOf(array);
  if (first !== middle || stated.every(isHermitian)) return stated;
  const turned = listOf(array.moveAxis(2, 0));
  return turned.every(isHermitian) ? turned : stated;
}

function wrongShape(shape: readonly number[]): InputError {
  return inputError(
    "wrong-shape",
    option("covariances"),
    ` has the shape ${bracket(shape)}; give one square matrix for all users, or ` +
      "[user, antenna, antenna].",
  );
}

function peakEntry(matrix: ComplexArray): number {
  const entries = readEntries(matrix);
  return peakOf(entries, 0, entries.length);
}

function isHermitian(matrix: ComplexArray): boolean {
  return peakEntry(matrix.minus(matrix.adjoint())) <= 2 * ROUNDING * peakEntry(matrix);
}

/** The matrix at unit mean power, with the `load` that its diagonal needed to undo rounding. */
function checkMatrix(
  given: ComplexArray,
  name: string,
): { matrix: ComplexArray; powerDb: number; load: number } {
  const [antennas] = given.shape;
  const odd = readEntries(given).find((value) => !Number.isFinite(value));
  if (odd !== undefined) throw refusal(`${name} holds ${odd}; every entry must be finite`);
  const peak = peakEntry(given);
  if (peak === 0) throw refusal(`${name} is all zero; give every user some power`);
  const bounded = given.dividedBy(peak);
  if (!isHermitian(bounded)) {
    throw refusal(`${name} is not Hermitian; give E aaᴴ, in which the second factor is conjugated`);
  }
  const power = bounded.trace().values()[0].re / antennas;
  const unit = bounded.plus(bounded.adjoint()).dividedBy(2 * power);
  const load = power > 0 ? leastLoad(unit) : undefined;
  if (load === undefined) {
    throw refusal(
      `${name} is not positive semidefinite, by more than rounding to four decimals explains; ` +
        "give E aaᴴ with more digits, or set its negative eigenvalues to 0",
    );
  }
  const matrix = load > 0 ? unit.plusIdentity(load).dividedBy(1 + load) : unit;
  return { matrix, powerDb: toDb(peak) + toDb(power), load };
}

/** About the least δ for which Θ + δI has no negative eigenvalue. Rounding explains up to √M times its own size. */
function leastLoad(matrix: ComplexArray): number | undefined {
  const [antennas] = matrix.shape;
  const stack = matrix.reshape([1, antennas, antennas]);
  const isPositive = (load: number): boolean => {
    try {
      solvePositive(stack.plusIdentity(load), ComplexArray.zeros([1, antennas, 1]));
      return true;
    } catch (error) {
      if (error instanceof SingularMatrixError) return false;
      throw error;
    }
  };
  if (isPositive(NEGLIGIBLE_POWER * antennas)) return 0;
  let load = ROUNDING * Math.sqrt(antennas);
  if (!isPositive(load)) return undefined;
  while (isPositive(load / 2)) load /= 2;
  return load;
}

function kindOf([first, ...others]: readonly ComplexArray[]): SpatialCovariances["kind"] {
  const isLikeFirst = (matrix: ComplexArray): boolean =>
    peakEntry(matrix.minus(first)) < NEGLIGIBLE_POWER;
  if (!others.every(isLikeFirst)) return "per-user";
  return isLikeFirst(first.identityLike()) ? "identity" : "shared";
}

function loadWarnings(load: number): Diagnostic[] {
  if (load < TELLING_LOAD) return [];
  return [diagnostic(
    "rounded-covariances",
    "Rounding has left negative eigenvalues in ",
    option("covariances"),
    `, so up to ${
      load.toPrecision(1)
    } of each antenna's power was made independent. That can raise ` +
      "the SINR of users who share a few directions; save the matrices with more digits.",
  )];
}

export function givenAntennas(given: GivenCovariances): AntennaLaw {
  return {
    // A run's description has their digest here.
    settings: { covariances: "given" },
    covariances: given,
    isIndependent: given.kind === "identity",
    usersAreAlike: given.kind !== "per-user",
    createDrawer: (workspace, paths) => createRootDrawer(workspace, given, paths),
  };
}

/** Draws L·w for a root L of each user's matrix, and independent Gaussian w. */
function createRootDrawer(
  workspace: Workspace,
  given: GivenCovariances,
  paths: number,
): GainDrawer {
  const { antennas, users } = given;
  const count = countMatrices(given, users);
  const room = Rows.packed(workspace, count * antennas, antennas);
  const independent = Rows.packed(workspace, antennas, paths);
  let roots: Rows[] | undefined;
  const writeRoot = (user: number): Rows => {
    const root = pivotedRoot(given.matrixOf(user), NEGLIGIBLE_POWER * antennas)!;
    return room.select(user * antennas, antennas).window(0, root.shape[1]).write(root.data);
  };
  return (target, stream) => {
    roots ??= indices(count).map(writeRoot);
    for (let user = 0; user < users; user++) {
      const root = roots[user % count];
      const sources = stream.fillNormal(independent.select(0, root.length));
      target.select(user, antennas, users).setProduct(root, sources);
    }
  };
}
