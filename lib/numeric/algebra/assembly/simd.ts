// Two layouts serve every kernel.
//
// A *row* is a list of complex doubles as (re, im) pairs. Kernels take and give rows.
// A *duo* is two complex numbers as one vector of real parts and one of imaginary parts, so that
// complex arithmetic needs no shuffles. Kernels work on duos: two bins, or two rows, at a time.

export const COMPLEX: usize = 16;
export const DUO: usize = 32;

export function splat(value: f64): v128 {
  return f64x2.splat(value);
}

/** The double at `at`, in both lanes. */
export function splatAt(at: usize): v128 {
  return v128.load64_splat(at);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}

export function neg(a: v128): v128 {
  return f64x2.neg(a);
}

/** sum + a·b, fused where the processor can. */
export function plus(sum: v128, a: v128, b: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_madd(a, b, sum);
  return add(sum, mul(a, b));
}

/** sum − a·b, fused where the processor can. */
export function minus(sum: v128, a: v128, b: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_nmadd(a, b, sum);
  return sub(sum, mul(a, b));
}

export function firstLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

export function secondLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

export function swapLanes(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 0);
}

export function sumLanes(a: v128): f64 {
  return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
}

export function re(duo: usize): v128 {
  return v128.load(duo);
}

export function im(duo: usize): v128 {
  return v128.load(duo, 16);
}

export function put(duo: usize, real: v128, imaginary: v128): void {
  v128.store(duo, real);
  v128.store(duo, imaginary, 16);
}

/** Stores the product of (ar + i·ai) and (br + i·bi). */
export function putProduct(duo: usize, ar: v128, ai: v128, br: v128, bi: v128): void {
  put(duo, minus(mul(ar, br), ai, bi), plus(mul(ar, bi), ai, br));
}

/** Writes two neighbouring bins of a row, which is padded to an even length. */
export function putBins(row: usize, real: v128, imaginary: v128): void {
  put(row, firstLanes(real, imaginary), secondLanes(real, imaginary));
}

/** The number of entries in the first `rows` rows of a packed lower triangle. */
export function triangle(rows: usize): usize {
  return (rows * (rows + 1)) >> 1;
}
