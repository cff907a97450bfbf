// Cholesky's factorization W + ρI = LLᴴ on packed lower triangles of packets, and solves with it.
import {
  add,
  ALL_LANES,
  div,
  greaterLanes,
  im,
  minus,
  mul,
  neg,
  PACKET,
  plus,
  put,
  re,
  root,
  splat,
  sub,
  triangle,
} from "../../../numeric/algebra/assembly/simd";
import { multiplyHermitian } from "./tridiagonal";

/**
 * Factorizes in place, and keeps 1/Lᵢᵢ on the diagonal. A negative pivot leaves a NaN. Any `rows`
 * past the matrix's `size` are multiplied by L⁻ᴴ.
 */
export function factorize(matrix: usize, size: usize, rows: usize, regularization: v128): void {
  for (let j: usize = 0, own = matrix; j < size; j++, own += j * PACKET) {
    const bytes = j * PACKET;
    let real = add(re(own + bytes), regularization), imaginary = splat(0);
    for (let at = own; at < own + bytes; at += PACKET) {
      real = minus(real, re(at), re(at));
      imaginary = plus(imaginary, im(at), im(at));
    }
    const scale = div(splat(1), root(sub(real, imaginary)));
    put(own + bytes, scale, splat(0));
    for (let i = j + 1; i < rows; i += 2) {
      const a = matrix + triangle(i) * PACKET, b = i + 1 < rows ? a + (i + 1) * PACKET : a;
      eliminate(own, a, b, bytes);
    }
  }
}

/**
 * One step of multiplying two rows by L⁻ᴴ: their entries at `bytes`, from those before and a row of
 * L. The two share each load of that row, and may be the same.
 */
export function eliminate(row: usize, a: usize, b: usize, bytes: usize): void {
  let ar = re(a + bytes), ai = im(a + bytes), br = re(b + bytes), bi = im(b + bytes);
  for (const end = row + bytes; row < end; row += PACKET, a += PACKET, b += PACKET) {
    const lr = re(row), li = im(row);
    ar = minus(minus(ar, re(a), lr), im(a), li);
    ai = plus(minus(ai, im(a), lr), re(a), li);
    br = minus(minus(br, re(b), lr), im(b), li);
    bi = plus(minus(bi, im(b), lr), re(b), li);
  }
  const scale = re(row);
  put(a, mul(ar, scale), mul(ai, scale));
  put(b, mul(br, scale), mul(bi, scale));
}

/** As `solveByReduction`, with a factorization for each solve, and both sheets filled. */
export function solveByFactors(
  matrix: usize,
  size: usize,
  tally: usize,
  solves: usize,
  u: usize,
  product: usize,
  pitch: usize,
  floor: f64,
  factor: usize,
): i32 {
  const bytes = size * PACKET, y = factor + triangle(size) * PACKET, z = y + bytes;
  let doubted = floor > 0;
  for (let column: usize = 0; column < solves * PACKET; column += PACKET) {
    const regularization = re(tally + column);
    // As a last row, uᴴ becomes uᴴL⁻ᴴ with the factorization, and then uᴴL⁻ᴴL⁻¹.
    memory.copy(factor, matrix, y - factor);
    for (let at = y, from = u + column; at < z; at += PACKET, from += pitch) {
      put(at, re(from), neg(im(from)));
    }
    factorize(factor, size, size + 1, regularization);
    for (let end = bytes, row = y; end > 0;) {
      row -= end;
      end -= PACKET;
      const real = mul(re(y + end), re(row + end)), imaginary = mul(im(y + end), re(row + end));
      put(y + end, real, neg(imaginary));
      for (let at = y, from = row; at < y + end; at += PACKET, from += PACKET) {
        const lr = re(from), li = im(from);
        put(
          at,
          plus(minus(re(at), real, lr), imaginary, li),
          minus(minus(im(at), real, li), imaginary, lr),
        );
      }
    }
    multiplyHermitian(matrix, bytes, y, z);
    let energy = im(tally + column);
    for (let at: usize = 0, to = column; at < bytes; at += PACKET, to += pitch) {
      put(u + to, re(y + at), im(y + at));
      put(product + to, re(z + at), im(z + at));
      energy = add(energy, plus(mul(re(y + at), re(z + at)), im(y + at), im(z + at)));
    }
    v128.store(tally + column, energy, 16);
    if (doubted) {
      const least = boundEigenvalues(matrix, factor, size, regularization);
      doubted = greaterLanes(least, splat(floor)) != ALL_LANES;
    }
  }
  return doubted ? lanesAboveByFactors(matrix, size, floor) : ALL_LANES;
}

/** A bit for each lane in which the eigenvalues pass `floor`. The matrix is lost. */
export function lanesAboveByFactors(matrix: usize, size: usize, floor: f64): i32 {
  factorize(matrix, size, size, splat(-floor));
  return greaterLanes(splat(Infinity), re(matrix + (triangle(size) - 1) * PACKET));
}

/**
 * A number under every eigenvalue of W, which mostly spares a factorization of W − floor·I. If K
 * positive numbers have the mean m, the least is over m/e times the product of their ratios to m.
 */
function boundEigenvalues(matrix: usize, factor: usize, size: usize, regularization: v128): v128 {
  let trace = splat(0), ratio = splat(3);
  for (let k: usize = 1; k <= size; k++) {
    trace = add(trace, re(matrix + (triangle(k) - 1) * PACKET));
  }
  const mean = plus(regularization, trace, splat(1 / f64(size)));
  for (let k: usize = 1; k <= size; k++) {
    const scale = re(factor + (triangle(k) - 1) * PACKET);
    ratio = mul(ratio, mul(mean, mul(scale, scale)));
  }
  return sub(div(mean, ratio), regularization);
}
