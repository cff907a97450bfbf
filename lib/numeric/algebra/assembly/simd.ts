// Two layouts serve every kernel, in both precisions.
//
// A *row* is a list of complex doubles as (re, im) pairs. Kernels take and give rows.
// A *packet* is a vector of real parts and then one of imaginary parts, so that complex arithmetic
// needs no shuffles. Its *lanes* are two doubles or, in the build for single precision, four singles.
// Kernels work on packets, so on that many bins or rows at a time.

export const IS_SINGLE: bool = isDefined(SINGLE_PRECISION);
/** The bytes of one lane, of a row's entry, and of a packet. */
export const REAL: usize = IS_SINGLE ? 4 : 8;
export const COMPLEX: usize = 16;
export const PACKET: usize = 32;
export const LANES: usize = 16 / REAL;
/** A bit for each lane. */
export const ALL_LANES: i32 = IS_SINGLE ? 15 : 3;

export function splat(value: f64): v128 {
  return IS_SINGLE ? f32x4.splat(f32(value)) : f64x2.splat(value);
}

/** The number of a lane's size at `at`, in every lane. */
export function splatAt(at: usize): v128 {
  return IS_SINGLE ? v128.load32_splat(at) : v128.load64_splat(at);
}

/** The same for the number after it. */
export function splatAfter(at: usize): v128 {
  return IS_SINGLE ? v128.load32_splat(at, 4) : v128.load64_splat(at, 8);
}

/** The double at `at`, in every lane. */
export function splatDouble(at: usize): v128 {
  return IS_SINGLE ? splat(load<f64>(at)) : v128.load64_splat(at);
}

export function add(a: v128, b: v128): v128 {
  return IS_SINGLE ? f32x4.add(a, b) : f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return IS_SINGLE ? f32x4.sub(a, b) : f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return IS_SINGLE ? f32x4.mul(a, b) : f64x2.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return IS_SINGLE ? f32x4.div(a, b) : f64x2.div(a, b);
}

export function neg(a: v128): v128 {
  return IS_SINGLE ? f32x4.neg(a) : f64x2.neg(a);
}

export function root(a: v128): v128 {
  return IS_SINGLE ? f32x4.sqrt(a) : f64x2.sqrt(a);
}

export function larger(a: v128, b: v128): v128 {
  return IS_SINGLE ? f32x4.pmax(a, b) : f64x2.pmax(a, b);
}

/** A mask of the lanes in which a > b. A NaN is greater than nothing. */
export function greater(a: v128, b: v128): v128 {
  return IS_SINGLE ? f32x4.gt(a, b) : f64x2.gt(a, b);
}

/** The same as a bit for each lane. */
export function greaterLanes(a: v128, b: v128): i32 {
  return IS_SINGLE ? i32x4.bitmask(greater(a, b)) : i64x2.bitmask(greater(a, b));
}

/** A mask of the first `count` lanes. */
export function leadingLanes(count: usize): v128 {
  return greater(splat(f64(count)), IS_SINGLE ? f32x4(0, 1, 2, 3) : f64x2(0, 1));
}

/** sum + a·b, fused where the processor can. */
export function plus(sum: v128, a: v128, b: v128): v128 {
  if (!ASC_FEATURE_RELAXED_SIMD) return add(sum, mul(a, b));
  else return IS_SINGLE ? f32x4.relaxed_madd(a, b, sum) : f64x2.relaxed_madd(a, b, sum);
}

/** sum − a·b, fused where the processor can. */
export function minus(sum: v128, a: v128, b: v128): v128 {
  if (!ASC_FEATURE_RELAXED_SIMD) return sub(sum, mul(a, b));
  else return IS_SINGLE ? f32x4.relaxed_nmadd(a, b, sum) : f64x2.relaxed_nmadd(a, b, sum);
}

// These three move the halves of vectors, which in double precision are the lanes.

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
  const pair = IS_SINGLE ? f64x2.add(lowDoubles(a), highDoubles(a)) : a;
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

function lowDoubles(singles: v128): v128 {
  return f64x2.promote_low_f32x4(singles);
}

function highDoubles(singles: v128): v128 {
  return f64x2.promote_low_f32x4(secondLanes(singles, singles));
}

/** The entries of rows at two addresses, as singles. */
function singlesAt(first: usize, second: usize): v128 {
  return firstLanes(
    f32x4.demote_f64x2_zero(v128.load(first)),
    f32x4.demote_f64x2_zero(v128.load(second)),
  );
}

export function re(packet: usize): v128 {
  return v128.load(packet);
}

export function im(packet: usize): v128 {
  return v128.load(packet, 16);
}

export function put(packet: usize, real: v128, imaginary: v128): void {
  v128.store(packet, real);
  v128.store(packet, imaginary, 16);
}

/** Stores the product of (ar + i·ai) and (br + i·bi). */
export function putProduct(packet: usize, ar: v128, ai: v128, br: v128, bi: v128): void {
  put(packet, minus(mul(ar, br), ai, bi), plus(mul(ar, bi), ai, br));
}

/** Re Σ a·b* over some packets. */
export function innerProduct(a: usize, b: usize, bytes: usize): v128 {
  let real = splat(0), imaginary = real;
  for (let at: usize = 0; at < bytes; at += PACKET) {
    real = plus(real, re(a + at), re(b + at));
    imaginary = plus(imaginary, im(a + at), im(b + at));
  }
  return add(real, imaginary);
}

/** Stores the parts of a row's entry for each lane. Doubles have no lanes for `c` and `d`. */
export function gather(
  reals: usize,
  imaginaries: usize,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
): void {
  const low = IS_SINGLE ? singlesAt(a, b) : v128.load(a);
  const high = IS_SINGLE ? singlesAt(c, d) : v128.load(b);
  v128.store(reals, IS_SINGLE ? v128.shuffle<f32>(low, high, 0, 2, 4, 6) : firstLanes(low, high));
  v128.store(
    imaginaries,
    IS_SINGLE ? v128.shuffle<f32>(low, high, 1, 3, 5, 7) : secondLanes(low, high),
  );
}

/** The reverse. Where addresses are equal, the first of their lanes is what stays there. */
export function scatter(a: usize, b: usize, c: usize, d: usize, real: v128, imaginary: v128): void {
  if (IS_SINGLE) {
    const high = v128.shuffle<f32>(real, imaginary, 2, 6, 3, 7);
    v128.store(d, highDoubles(high));
    v128.store(c, lowDoubles(high));
    const low = v128.shuffle<f32>(real, imaginary, 0, 4, 1, 5);
    v128.store(b, highDoubles(low));
    v128.store(a, lowDoubles(low));
  } else {
    v128.store(b, secondLanes(real, imaginary));
    v128.store(a, firstLanes(real, imaginary));
  }
}

/** Writes neighbouring bins of a row, which is padded to whole packets. */
export function putBins(row: usize, real: v128, imaginary: v128): void {
  if (IS_SINGLE) scatter(row, row + 16, row + 32, row + 48, real, imaginary);
  else put(row, firstLanes(real, imaginary), secondLanes(real, imaginary));
}

/** Adds to them. */
export function addBins(row: usize, real: v128, imaginary: v128): void {
  if (IS_SINGLE) {
    const low = v128.shuffle<f32>(real, imaginary, 0, 4, 1, 5);
    const high = v128.shuffle<f32>(real, imaginary, 2, 6, 3, 7);
    addEntries(row, lowDoubles(low), highDoubles(low));
    addEntries(row + 32, lowDoubles(high), highDoubles(high));
  } else addEntries(row, firstLanes(real, imaginary), secondLanes(real, imaginary));
}

function addEntries(row: usize, first: v128, second: v128): void {
  put(row, f64x2.add(v128.load(row), first), f64x2.add(v128.load(row, 16), second));
}

/** The number of entries in the first `rows` rows of a packed lower triangle. */
export function triangle(rows: usize): usize {
  return (rows * (rows + 1)) >> 1;
}
