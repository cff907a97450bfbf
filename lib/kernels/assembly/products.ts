// Products and sums of whole rows, one complex number to a vector.
import { add, COMPLEX, mul, plus, splat, splatAt, swapLanes } from "./simd";

/** sum + a·b, or sum + conj(a)·b: `sign` is (−1, 1) for the first and (1, −1) for the second. */
function plusProduct(sum: v128, a: usize, b: v128, sign: v128): v128 {
  return plus(plus(sum, splatAt(a), b), mul(v128.load64_splat(a, 8), sign), swapLanes(b));
}

/** target[n] += Σⱼ a[j][n]·b[j][n] over `terms` rows, with a conjugated on request. */
export function addProducts(
  target: usize,
  a: usize,
  aStride: usize,
  b: usize,
  bStride: usize,
  terms: usize,
  length: usize,
  conjugate: bool,
): void {
  const sign = conjugate ? f64x2(1, -1) : f64x2(-1, 1), end = target + length * COMPLEX;
  // Four rows at a time keep enough loads in flight to run at the speed of memory.
  for (; terms >= 4; terms -= 4, a += 4 * aStride, b += 4 * bStride) {
    for (let to = target, x = a, y = b; to < end; to += COMPLEX, x += COMPLEX, y += COMPLEX) {
      let direct = v128.load(to), crossed = splat(0);
      let factor = v128.load(y);
      direct = plus(direct, splatAt(x), factor);
      crossed = plus(crossed, v128.load64_splat(x, 8), factor);
      factor = v128.load(y + bStride);
      direct = plus(direct, splatAt(x + aStride), factor);
      crossed = plus(crossed, v128.load64_splat(x + aStride, 8), factor);
      factor = v128.load(y + 2 * bStride);
      direct = plus(direct, splatAt(x + 2 * aStride), factor);
      crossed = plus(crossed, v128.load64_splat(x + 2 * aStride, 8), factor);
      factor = v128.load(y + 3 * bStride);
      direct = plus(direct, splatAt(x + 3 * aStride), factor);
      crossed = plus(crossed, v128.load64_splat(x + 3 * aStride, 8), factor);
      v128.store(to, plus(direct, swapLanes(crossed), sign));
    }
  }
  for (; terms > 0; terms--, a += aStride, b += bStride) {
    for (let to = target, x = a, y = b; to < end; to += COMPLEX, x += COMPLEX, y += COMPLEX) {
      v128.store(to, plusProduct(v128.load(to), x, v128.load(y), sign));
    }
  }
}

/** The matrix product: target[i] = Σⱼ weights[i][j]·source[j]. */
export function combineRows(
  target: usize,
  targetStride: usize,
  rows: usize,
  weights: usize,
  weightsStride: usize,
  source: usize,
  sourceStride: usize,
  terms: usize,
  length: usize,
): void {
  const sign = f64x2(-1, 1), bytes = length * COMPLEX;
  for (; rows > 0; rows--, target += targetStride, weights += weightsStride) {
    const end = weights + terms * COMPLEX;
    let at: usize = 0;
    for (; at + 4 * COMPLEX <= bytes; at += 4 * COMPLEX) {
      let d0 = splat(0), c0 = d0, d1 = d0, c1 = d0, d2 = d0, c2 = d0, d3 = d0, c3 = d0;
      for (let w = weights, x = source + at; w < end; w += COMPLEX, x += sourceStride) {
        const real = splatAt(w), imaginary = v128.load64_splat(w, 8);
        const x0 = v128.load(x),
          x1 = v128.load(x, 16),
          x2 = v128.load(x, 32),
          x3 = v128.load(x, 48);
        d0 = plus(d0, real, x0);
        c0 = plus(c0, imaginary, x0);
        d1 = plus(d1, real, x1);
        c1 = plus(c1, imaginary, x1);
        d2 = plus(d2, real, x2);
        c2 = plus(c2, imaginary, x2);
        d3 = plus(d3, real, x3);
        c3 = plus(c3, imaginary, x3);
      }
      v128.store(target + at, plus(d0, swapLanes(c0), sign));
      v128.store(target + at, plus(d1, swapLanes(c1), sign), 16);
      v128.store(target + at, plus(d2, swapLanes(c2), sign), 32);
      v128.store(target + at, plus(d3, swapLanes(c3), sign), 48);
    }
    for (; at < bytes; at += COMPLEX) {
      let sum = splat(0);
      for (let w = weights, x = source + at; w < end; w += COMPLEX, x += sourceStride) {
        sum = add(sum, plusProduct(splat(0), w, v128.load(x), sign));
      }
      v128.store(target + at, sum);
    }
  }
}

/** target = aScale·a + bScale·b, row by row. The target may be either source. */
export function mixRows(
  target: usize,
  targetStride: usize,
  a: usize,
  aStride: usize,
  aScale: f64,
  b: usize,
  bStride: usize,
  bScale: f64,
  rows: usize,
  length: usize,
): void {
  const aFactor = splat(aScale), bFactor = splat(bScale);
  for (; rows > 0; rows--, target += targetStride, a += aStride, b += bStride) {
    for (let at: usize = 0; at < length * COMPLEX; at += COMPLEX) {
      v128.store(target + at, plus(mul(v128.load(a + at), aFactor), v128.load(b + at), bFactor));
    }
  }
}

/** Multiplies entry n of every row by the double `factors[n]`. */
export function scaleColumns(
  row: usize,
  stride: usize,
  rows: usize,
  length: usize,
  factors: usize,
): void {
  for (; rows > 0; rows--, row += stride) {
    for (let n: usize = 0; n < length; n++) {
      const at = row + n * COMPLEX;
      v128.store(at, mul(v128.load(at), splatAt(factors + n * 8)));
    }
  }
}

/** Multiplies row i by the double `factors[i]`. */
export function scaleRows(
  row: usize,
  stride: usize,
  rows: usize,
  length: usize,
  factors: usize,
): void {
  for (; rows > 0; rows--, row += stride, factors += 8) {
    const factor = splatAt(factors), end = row + length * COMPLEX;
    for (let at = row; at < end; at += COMPLEX) v128.store(at, mul(v128.load(at), factor));
  }
}
