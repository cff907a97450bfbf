// Singular values and vectors, and the eigenvalues and eigenvectors of Hermitian matrices.
import { InputError } from "../../options/errors.ts";
import { combine, evaluate, plusIdentity } from "./entrywise.ts";
import { checkFinite, nameMatrix } from "./equations.ts";
import { diagonal, moveAxis } from "./layout.ts";
import { matmul } from "./products.ts";
import { qr } from "./qr.ts";
import { norm, sum } from "./reductions.ts";
import { allocate, type Entries, matricesOf, squaresOf } from "./shapes.ts";
import { ADJOINT, Storage } from "./views.ts";
import { ENTRY_BYTES, withWorkspace } from "./workspace.ts";

/** The share of its norm by which rounding may keep a matrix from being Hermitian. */
const HERMITIAN_TOLERANCE = 1e-8;

/** The singular values of each matrix, as a falling column. No Gram matrix squares their range. */
export function singularValues(array: Entries): Entries {
  const { rows, columns } = matricesOf("singularValues", array.shape);
  checkFinite("singularValues", array);
  const scale = scaleOf(array), wide = rows > columns ? moveAxis(array, -1, -2) : array;
  const lengths = norm(orthogonalizeRows(combine("dividedBy", wide, scale)), -1);
  return sortRows(combine("times", lengths, scale), lengths, -1);
}

/** The eigenvalues of each Hermitian matrix, as a rising column, and its eigenvectors as columns. */
export function eigh(array: Entries): { values: Entries; vectors: Entries } {
  squaresOf("eigh", array.shape);
  const unit = checkHermitian("eigh", array);
  // Shifted to be positive definite, a matrix has its eigenvectors for singular vectors.
  const shift = { shape: [], data: Float64Array.of(2, 0) };
  const rows = orthogonalizeRows(evaluate(plusIdentity(shift.shape, unit.shape), shift, unit));
  const left = combine("dividedBy", rows, norm(rows, -1));
  // vᴴAv keeps the digits that taking the shift off again would lose.
  const conjugates = moveAxis(adjoint(left), -1, -2);
  const values = sum(
    combine(
      "times",
      Storage.ofProduct(Storage.of(left), Storage.of(array), matmul).read(),
      conjugates,
    ),
    -1,
  );
  for (let at = 1; at < values.data.length; at += 2) values.data[at] = 0;
  return { values: sortRows(values, values, 1), vectors: adjoint(sortRows(left, values, 1)) };
}

/** Returns each matrix divided by its norm, if all are finite and Hermitian. */
export function checkHermitian(method: string, array: Entries): Entries {
  checkFinite(method, array);
  const unit = combine("dividedBy", array, scaleOf(array));
  const skew = norm(combine("minus", unit, adjoint(unit)), undefined).data;
  const odd = skew.findIndex((distance) => distance > HERMITIAN_TOLERANCE);
  if (odd >= 0) {
    throw new InputError(
      `${method} found that ${nameMatrix(array.shape, odd / 2)} is not Hermitian; ` +
        "a.plus(a.adjoint()).dividedBy(2) is the nearest that is.",
    );
  }
  return unit;
}

/** A = U·diag(s)·Vᴴ for each matrix, with as many singular values as its shorter side. */
export function svd(array: Entries): { u: Entries; s: Entries; vh: Entries } {
  const { rows, columns } = matricesOf("svd", array.shape);
  checkFinite("svd", array);
  if (rows < columns) {
    const { u, s, vh } = svd(adjoint(array));
    return { u: adjoint(vh), s, vh: adjoint(u) };
  }
  const scale = scaleOf(array);
  const wide = adjoint(combine("dividedBy", array, scale));
  // Rotating the rows of Aᴴ = V·diag(s)·Uᴴ until they are orthogonal leaves diag(s)·Uᴴ.
  const rotated = orthogonalizeRows(wide);
  const lengths = norm(rotated, -1);
  // QR, unlike a division by s, gives orthonormal vectors for singular values of 0 too.
  const u = qr(adjoint(sortRows(rotated, lengths, -1))).q;
  const { q, r } = qr(Storage.ofProduct(Storage.of(wide), Storage.of(u), matmul).read());
  // AᴴU = V·diag(s), so R is diag(s) but for signs.
  const signs = diagonal(r);
  for (let at = 0; at < signs.data.length; at += 2) signs.data[at] = signs.data[at] < 0 ? -1 : 1;
  const s = sortRows(combine("times", lengths, scale), lengths, -1);
  return { u, s, vh: combine("times", adjoint(q), signs) };
}

function adjoint(array: Entries): Entries {
  return Storage.of(array).turn("adjoint", ADJOINT).read();
}

/** The norm of each matrix, or 1 for a matrix of zeros. */
function scaleOf(array: Entries): Entries {
  const scale = norm(array, undefined);
  for (let at = 0; at < scale.data.length; at += 2) scale.data[at] ||= 1;
  return scale;
}

function orthogonalizeRows(array: Entries): Entries {
  const [rows, columns] = array.shape.slice(-2);
  return withWorkspace((workspace) => {
    const a = workspace.copyIn(array);
    for (let at = 0; at < array.data.byteLength; at += ENTRY_BYTES * rows * columns) {
      workspace.kernels.orthogonalizeRows(a + at, rows, columns);
    }
    return workspace.copyOut(a, array.shape);
  });
}

/** The rows of each matrix in the order of a real column of keys: rising for 1, falling for −1. */
function sortRows({ shape, data }: Entries, keys: Entries, direction: 1 | -1): Entries {
  const result = allocate(shape), rows = shape.at(-2)!, width = 2 * shape.at(-1)!;
  for (let first = 0; first * width < data.length; first += rows) {
    Array.from({ length: rows }, (_, row) => first + row)
      .sort((one, other) => direction * (keys.data[2 * one] - keys.data[2 * other]))
      .forEach((row, rank) =>
        result.data.set(data.subarray(row * width, (row + 1) * width), (first + rank) * width)
      );
  }
  return result;
}
