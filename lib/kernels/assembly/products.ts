// Products and sums of whole rows, one complex number to a vector.
import {
  add,
  COMPLEX,
  firstLanes,
  mul,
  plus,
  secondLanes,
  splat,
  splatAt,
  swapLanes,
} from "../../numeric/algebra/assembly/simd";

// Products of complex numbers are summed as `direct` = Σ (ar·br, ai·bi) and
// `crossed` = Σ (ar·bi, ai·br), and folded once at the end, with the sign (−1, 1).
function fold(direct: v128, crossed: v128, sign: v128): v128 {
  return plus(firstLanes(direct, crossed), secondLanes(direct, crossed), sign);
}

/** target[i][n] = a[i][n]·b[n], or with `adds` that much more than it was. */
export function multiplyRows(
  target: usize,
  targetStride: usize,
  a: usize,
  aStride: usize,
  b: usize,
  rows: usize,
  length: usize,
  adds: bool,
): void {
  for (; rows > 0; rows--, target += targetStride, a += aStride) {
    for (let at: usize = 0; at < length * COMPLEX; at += COMPLEX) {
      const x = v128.load(a + at), y = v128.load(b + at);
      const product = fold(mul(x, y), mul(x, swapLanes(y)), f64x2(-1, 1));
      v128.store(target + at, adds ? add(v128.load(target + at), product) : product);
    }
  }
}

function dot(a: usize, aStride: usize, b: usize, bStride: usize, terms: usize, sign: v128): v128 {
  let direct = splat(0), crossed = direct;
  for (; terms > 0; terms--, a += aStride, b += bStride) {
    direct = plus(direct, v128.load(a), v128.load(b));
    crossed = plus(crossed, v128.load(a), swapLanes(v128.load(b)));
  }
  return fold(direct, crossed, sign);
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
      v128.store(target + at, dot(weights, COMPLEX, source + at, sourceStride, terms, sign));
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

export function clearRows(row: usize, stride: usize, rows: usize, length: usize): void {
  for (; rows > 0; rows--, row += stride) memory.fill(row, 0, length * COMPLEX);
}

export function copyRows(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  rows: usize,
  length: usize,
): void {
  for (; rows > 0; rows--, target += targetStride, source += sourceStride) {
    memory.copy(target, source, length * COMPLEX);
  }
}

/** target[i][n] = source[n][i]. */
export function transposeRows(
  target: usize,
  targetStride: usize,
  rows: usize,
  length: usize,
  source: usize,
  sourceStride: usize,
): void {
  // A few source rows at a time, as each may lie in a page of its own.
  for (let first: usize = 0; first < length; first += 16) {
    const bytes = min<usize>(16, length - first) * COMPLEX;
    for (let row: usize = 0; row < rows; row++) {
      let to = target + row * targetStride + first * COMPLEX;
      let from = source + first * sourceStride + row * COMPLEX;
      for (const end = to + bytes; to < end; to += COMPLEX, from += sourceStride) {
        v128.store(to, v128.load(from));
      }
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
