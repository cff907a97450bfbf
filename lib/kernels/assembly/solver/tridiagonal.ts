// W = Q T Qᴴ with T real and tridiagonal, in each lane. One such reduction serves every
// regularization, because W + ρI = Q (T + ρI) Qᴴ.
//
// Q is a product of Householder's reflectors I − τvvᴴ. Row i of the packed lower triangle ends up
// with v, whose last entry is 1, in its first i entries, and with τ in its last.
import {
  add,
  div,
  greater,
  im,
  IS_SINGLE,
  minus,
  mul,
  neg,
  PACKET,
  plus,
  put,
  putProduct,
  re,
  root,
  splat,
  sub,
  triangle,
} from "../../../numeric/algebra/assembly/simd";

// A squared length under this is zero: its reciprocal would overflow.
export const NEGLIGIBLE: f64 = IS_SINGLE ? 1e-30 : 1e-280;

/** Duo i of `band` gets Tᵢᵢ and T[i][i − 1] in place of its parts. `work` holds `size` packets. */
export function tridiagonalize(matrix: usize, size: usize, band: usize, work: usize): void {
  for (let i = size - 1; i > 0; i--) {
    const v = matrix + triangle(i) * PACKET, bytes = i * PACKET, diagonal = re(v + bytes);
    put(band + bytes, diagonal, makeReflector(v, bytes));
    multiplyHermitian(matrix, bytes, v, work);
    reflectBothSides(matrix, bytes, v, work);
  }
  put(band, re(matrix), splat(0));
}

/** Turns a row into the reflector that leaves of it one real number, which is returned. */
function makeReflector(row: usize, bytes: usize): v128 {
  const last = row + bytes - PACKET, one = splat(1), lastR = re(last), lastI = im(last);
  let real = mul(lastR, lastR), imaginary = mul(lastI, lastI);
  for (let at = row; at < last; at += PACKET) {
    real = plus(real, re(at), re(at));
    imaginary = plus(imaginary, im(at), im(at));
  }
  const squared = add(real, imaginary), isNonzero = greater(squared, splat(NEGLIGIBLE));
  // The norm takes the sign of the last entry, so that their sum does not cancel.
  const norm = v128.or(root(squared), v128.and(lastR, splat(-0.0))), sum = add(lastR, norm);
  const overNorm = v128.and(div(one, norm), isNonzero);
  const scale = v128.and(div(one, plus(mul(lastI, lastI), sum, sum)), isNonzero);
  const scaleR = mul(sum, scale), scaleI = mul(lastI, scale);
  // The reflector acts on the column, which is the conjugate of the row.
  for (let at = row; at < last; at += PACKET) putProduct(at, re(at), neg(im(at)), scaleR, scaleI);
  put(last, one, splat(0));
  put(last + PACKET, mul(sum, overNorm), neg(mul(lastI, overNorm)));
  return neg(norm);
}

// The next two take the rows of W's leading block in pairs, which share each load of the vectors.
// Of an odd number of rows the first, a single entry, goes alone.

/** product = Wv. */
export function multiplyHermitian(matrix: usize, bytes: usize, v: usize, product: usize): void {
  put(product, mul(re(matrix), re(v)), mul(re(matrix), im(v)));
  for (let end = bytes & PACKET, a = matrix + end; end < bytes; end += 2 * PACKET) {
    const b = a + end + PACKET;
    const ownAr = re(v + end), ownAi = im(v + end);
    const ownBr = re(v + end + PACKET), ownBi = im(v + end + PACKET);
    let wr = re(b + end), wi = im(b + end);
    let ar = plus(plus(mul(re(a + end), ownAr), wr, ownBr), wi, ownBi);
    let ai = minus(plus(mul(re(a + end), ownAi), wr, ownBi), wi, ownBr);
    let br = minus(plus(mul(re(b + end + PACKET), ownBr), wr, ownAr), wi, ownAi);
    let bi = plus(plus(mul(re(b + end + PACKET), ownBi), wr, ownAi), wi, ownAr);
    for (let at: usize = 0; at < end; at += PACKET) {
      const vr = re(v + at), vi = im(v + at), to = product + at;
      wr = re(a + at);
      wi = im(a + at);
      ar = minus(plus(ar, wr, vr), wi, vi);
      ai = plus(plus(ai, wr, vi), wi, vr);
      const real = plus(plus(re(to), wr, ownAr), wi, ownAi);
      const imaginary = minus(plus(im(to), wr, ownAi), wi, ownAr);
      wr = re(b + at);
      wi = im(b + at);
      br = minus(plus(br, wr, vr), wi, vi);
      bi = plus(plus(bi, wr, vi), wi, vr);
      put(to, plus(plus(real, wr, ownBr), wi, ownBi), minus(plus(imaginary, wr, ownBi), wi, ownBr));
    }
    put(product + end, ar, ai);
    put(product + end + PACKET, br, bi);
    a = b + end + 2 * PACKET;
  }
}

/** W −= vpᴴ + pvᴴ, after p = Wv has become τp − ½|τ|²(vᴴp)v. */
function reflectBothSides(matrix: usize, bytes: usize, v: usize, p: usize): void {
  let real = splat(0), imaginary = real;
  for (let at: usize = 0; at < bytes; at += PACKET) {
    real = plus(real, re(v + at), re(p + at));
    imaginary = plus(imaginary, im(v + at), im(p + at));
  }
  const tr = re(v + bytes), ti = im(v + bytes);
  const half = mul(add(real, imaginary), mul(plus(mul(tr, tr), ti, ti), splat(0.5)));
  for (let at: usize = 0; at < bytes; at += PACKET) {
    const pr = re(p + at), pi = im(p + at);
    put(
      p + at,
      minus(minus(mul(tr, pr), ti, pi), half, re(v + at)),
      minus(plus(mul(tr, pi), ti, pr), half, im(v + at)),
    );
  }
  if (bytes & PACKET) lowerDiagonal(matrix, re(v), im(v), re(p), im(p));
  for (let end = bytes & PACKET, a = matrix + end; end < bytes; end += 2 * PACKET) {
    const b = a + end + PACKET;
    const avr = re(v + end), avi = im(v + end), apr = re(p + end), api = im(p + end);
    const bvr = re(v + end + PACKET), bvi = im(v + end + PACKET);
    const bpr = re(p + end + PACKET), bpi = im(p + end + PACKET);
    for (let at: usize = 0; at <= end; at += PACKET) {
      const pr = re(p + at), pi = im(p + at), vr = re(v + at), vi = im(v + at);
      put(
        a + at,
        minus(minus(minus(minus(re(a + at), avr, pr), avi, pi), apr, vr), api, vi),
        plus(minus(plus(minus(im(a + at), avi, pr), avr, pi), api, vr), apr, vi),
      );
      put(
        b + at,
        minus(minus(minus(minus(re(b + at), bvr, pr), bvi, pi), bpr, vr), bpi, vi),
        plus(minus(plus(minus(im(b + at), bvi, pr), bvr, pi), bpi, vr), bpr, vi),
      );
    }
    lowerDiagonal(b + end + PACKET, bvr, bvi, bpr, bpi);
    a = b + end + 2 * PACKET;
  }
}

function lowerDiagonal(entry: usize, vr: v128, vi: v128, pr: v128, pi: v128): void {
  const half = plus(mul(vr, pr), vi, pi);
  v128.store(entry, sub(re(entry), add(half, half)));
}

/**
 * Applies I − τvvᴴ to four neighbouring columns of a sheet, which share each load of v. `end` is
 * the address of v's last entry.
 */
export function reflectFour(
  v: usize,
  end: usize,
  tr: v128,
  ti: v128,
  sheet: usize,
  pitch: usize,
): void {
  const last = sheet + (end - v) / PACKET * pitch;
  let r0 = re(last), i0 = im(last);
  let r1 = re(last + PACKET), i1 = im(last + PACKET);
  let r2 = re(last + 2 * PACKET), i2 = im(last + 2 * PACKET);
  let r3 = re(last + 3 * PACKET), i3 = im(last + 3 * PACKET);
  for (let at = v, y = sheet; at < end; at += PACKET, y += pitch) {
    const vr = re(at), vi = im(at);
    r0 = plus(plus(r0, vr, re(y)), vi, im(y));
    i0 = minus(plus(i0, vr, im(y)), vi, re(y));
    r1 = plus(plus(r1, vr, re(y + PACKET)), vi, im(y + PACKET));
    i1 = minus(plus(i1, vr, im(y + PACKET)), vi, re(y + PACKET));
    r2 = plus(plus(r2, vr, re(y + 2 * PACKET)), vi, im(y + 2 * PACKET));
    i2 = minus(plus(i2, vr, im(y + 2 * PACKET)), vi, re(y + 2 * PACKET));
    r3 = plus(plus(r3, vr, re(y + 3 * PACKET)), vi, im(y + 3 * PACKET));
    i3 = minus(plus(i3, vr, im(y + 3 * PACKET)), vi, re(y + 3 * PACKET));
  }
  const a0 = minus(mul(tr, r0), ti, i0), b0 = plus(mul(tr, i0), ti, r0);
  put(last, sub(re(last), a0), sub(im(last), b0));
  const a1 = minus(mul(tr, r1), ti, i1), b1 = plus(mul(tr, i1), ti, r1);
  put(last + PACKET, sub(re(last + PACKET), a1), sub(im(last + PACKET), b1));
  const a2 = minus(mul(tr, r2), ti, i2), b2 = plus(mul(tr, i2), ti, r2);
  put(last + 2 * PACKET, sub(re(last + 2 * PACKET), a2), sub(im(last + 2 * PACKET), b2));
  const a3 = minus(mul(tr, r3), ti, i3), b3 = plus(mul(tr, i3), ti, r3);
  put(last + 3 * PACKET, sub(re(last + 3 * PACKET), a3), sub(im(last + 3 * PACKET), b3));
  for (let at = v, y = sheet; at < end; at += PACKET, y += pitch) {
    const vr = re(at), vi = im(at);
    put(y, plus(minus(re(y), vr, a0), vi, b0), minus(minus(im(y), vr, b0), vi, a0));
    put(
      y + PACKET,
      plus(minus(re(y + PACKET), vr, a1), vi, b1),
      minus(minus(im(y + PACKET), vr, b1), vi, a1),
    );
    put(
      y + 2 * PACKET,
      plus(minus(re(y + 2 * PACKET), vr, a2), vi, b2),
      minus(minus(im(y + 2 * PACKET), vr, b2), vi, a2),
    );
    put(
      y + 3 * PACKET,
      plus(minus(re(y + 3 * PACKET), vr, a3), vi, b3),
      minus(minus(im(y + 3 * PACKET), vr, b3), vi, a3),
    );
  }
}
