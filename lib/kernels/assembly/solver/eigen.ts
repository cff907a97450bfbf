// (W + ρI)⁻¹ = V·diag(1/(λ + ρ))·Vᴴ for many ρ, from one eigendecomposition of W in each lane.
import {
  add,
  ALL_LANES,
  div,
  greater,
  greaterLanes,
  im,
  IS_SINGLE,
  larger,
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
  splatDouble,
  sub,
  triangle,
} from "../../../numeric/algebra/assembly/simd";
import { NEGLIGIBLE, tridiagonalize } from "./tridiagonal";
import { reflectAll } from "./tridiagonal_solve";

/** One real number in each lane. */
export const REALS: usize = 16;
const ROUNDING: f64 = IS_SINGLE ? f32.EPSILON : f64.EPSILON;
/** With Wilkinson's shift, an eigenvalue takes two or three steps. */
const MOST_STEPS = 40;

export function inFours(count: usize): usize {
  return (count + 3) & ~3;
}

/** The bytes of a row of V, which is a sheet as in solve.ts. */
function pitchOf(size: usize): usize {
  return inFours(size) * PACKET + 64;
}

export function eigenScratchBytes(size: usize, solves: usize): usize {
  return (triangle(size) + 2 * size) * PACKET + size * pitchOf(size) +
    (size * size + (size + 1) * inFours(solves)) * REALS;
}

/**
 * Writes a packed lower triangle for each ρ, and up to three more. The ρ are doubles, `step` bytes
 * apart. Returns a bit for each lane in which every λ + ρ passes `floor`.
 */
export function invertByEigenvalues(
  inverses: usize,
  gram: usize,
  size: usize,
  regularizations: usize,
  step: usize,
  solves: usize,
  floor: f64,
  scratch: usize,
): i32 {
  const reflectors = scratch;
  const band = reflectors + triangle(size) * PACKET;
  const work = band + size * PACKET;
  const vectors = work + size * PACKET;
  const rotations = vectors + size * pitchOf(size);
  const weights = rotations + size * size * REALS;

  memory.copy(reflectors, gram, band - reflectors);
  tridiagonalize(reflectors, size, band, work);
  let trace = splat(0);
  for (let at = band; at < work; at += PACKET) trace = add(trace, re(at));
  const mean = mul(trace, splat(1 / f64(size)));
  diagonalize(band, size, rotations, mul(mean, splat(ROUNDING)));
  writeVectors(vectors, reflectors, rotations, size);
  const regular = writeWeights(weights, band, size, mean, regularizations, step, solves, floor);
  sumProjections(inverses, vectors, weights, size, solves, work);
  return regular;
}

/** Leaves T's eigenvalues on the band's diagonal, and its eigenvectors as the rows of `rotations`. */
function diagonalize(band: usize, size: usize, rotations: usize, tolerance: v128): void {
  memory.fill(rotations, 0, size * size * REALS);
  for (let i: usize = 0; i < size; i++) v128.store(rotations + i * (size + 1) * REALS, splat(1));
  for (let last = band + (size - 1) * PACKET; last > band; last -= PACKET) {
    for (let step = 0; step < MOST_STEPS && v128.any_true(passes(im(last), tolerance)); step++) {
      stepQr(band, last, rotations, size * REALS, tolerance);
    }
  }
}

function passes(value: v128, tolerance: v128): v128 {
  return greater(larger(value, neg(value)), tolerance);
}

/**
 * One QR step on the band up to `last`. The shift is explicit, as that also works in a lane whose T
 * has already split.
 */
function stepQr(band: usize, last: usize, row: usize, pitch: usize, tolerance: v128): void {
  const shift = wilkinsonShift(last);
  let pivot = sub(re(band), shift);
  let cosine = splat(1);
  let sine = splat(0);
  for (let at = band; at < last; at += PACKET, row += pitch) {
    const coupling = im(at + PACKET);
    const turnedCoupling = mul(cosine, coupling);
    const turnedPivot = mul(cosine, pivot);
    const squared = plus(mul(coupling, coupling), pivot, pivot);
    const isNonzero = greater(squared, splat(NEGLIGIBLE));
    const length = root(squared);
    const below = mul(sine, length);
    sine = v128.and(div(coupling, length), isNonzero);
    cosine = v128.bitselect(div(pivot, length), splat(1), isNonzero);
    const next = sub(re(at + PACKET), shift);
    const diagonal = plus(turnedPivot, sine, plus(mul(cosine, turnedCoupling), sine, next));
    pivot = minus(mul(cosine, next), sine, turnedCoupling);
    // A coupling that went on shrinking would become subnormal, which is slow.
    put(at, add(diagonal, shift), v128.and(below, passes(below, tolerance)));
    for (let entry = row; entry < row + pitch; entry += REALS) {
      const upper = v128.load(entry);
      const lower = v128.load(entry + pitch);
      v128.store(entry, plus(mul(cosine, upper), sine, lower));
      v128.store(entry + pitch, minus(mul(cosine, lower), sine, upper));
    }
  }
  const below = mul(sine, pivot);
  put(last, plus(shift, cosine, pivot), v128.and(below, passes(below, tolerance)));
}

/** The eigenvalue of the last 2×2 block that is nearer to its last entry. */
function wilkinsonShift(last: usize): v128 {
  const half = mul(sub(re(last - PACKET), re(last)), splat(0.5));
  const squared = mul(im(last), im(last));
  const length = root(plus(add(squared, splat(NEGLIGIBLE)), half, half));
  return sub(re(last), div(squared, add(half, v128.or(length, v128.and(half, splat(-0.0))))));
}

/** V = Q·rotationsᵀ. */
function writeVectors(vectors: usize, reflectors: usize, rotations: usize, size: usize): void {
  const pitch = pitchOf(size);
  for (let k: usize = 0; k < size; k++) {
    for (let i: usize = 0; i < inFours(size); i++) {
      const entry = i < size ? v128.load(rotations + (i * size + k) * REALS) : splat(0);
      put(vectors + k * pitch + i * PACKET, entry, splat(0));
    }
  }
  for (let i: usize = 1; i < size; i++) {
    reflectAll(reflectors, i, false, vectors, size * PACKET, pitch);
  }
}

/**
 * For each eigenvalue a row of 1/(λ + ρ) − 1/(mean + ρ), and then a row of 1/(mean + ρ). Taking that
 * multiple of I out keeps the digits beside the diagonal at a large ρ.
 */
function writeWeights(
  weights: usize,
  band: usize,
  size: usize,
  mean: v128,
  regularizations: usize,
  step: usize,
  solves: usize,
  floor: f64,
): i32 {
  const pitch = inFours(solves) * REALS;
  let regular = ALL_LANES;
  for (let c: usize = 0; c < inFours(solves); c++) {
    const regularization = splatDouble(regularizations + min(c, solves - 1) * step);
    const centre = div(splat(1), add(mean, regularization));
    let to = weights + c * REALS;
    for (let at = band; at < band + size * PACKET; at += PACKET, to += pitch) {
      const shifted = add(re(at), regularization);
      regular &= greaterLanes(shifted, splat(floor));
      v128.store(to, div(mul(sub(mean, re(at)), centre), shifted));
    }
    v128.store(to, centre);
  }
  return regular;
}

/** Entry (k, j) of an inverse is Σᵢ weightᵢ·V_ki·V_ji*. Four inverses share each load of the products. */
function sumProjections(
  inverses: usize,
  vectors: usize,
  weights: usize,
  size: usize,
  solves: usize,
  products: usize,
): void {
  const pitch = pitchOf(size);
  const bytes = size * PACKET;
  const down = inFours(solves) * REALS;
  const next = triangle(size) * PACKET;
  for (let a = vectors; a < vectors + size * pitch; a += pitch) {
    for (let b = vectors; b <= a; b += pitch, inverses += PACKET) {
      for (let at: usize = 0; at < bytes; at += PACKET) {
        putProduct(products + at, re(a + at), im(a + at), re(b + at), neg(im(b + at)));
      }
      for (let column = weights, to = inverses; column < weights + down; column += 4 * REALS) {
        sumFour(to, next, products, products + bytes, column, down);
        to += 4 * next;
      }
    }
    const centres = weights + size * down;
    for (let at = centres, to = inverses - PACKET; at < centres + down; at += REALS, to += next) {
      put(to, add(re(to), v128.load(at)), splat(0));
    }
  }
}

function sumFour(to: usize, next: usize, at: usize, end: usize, weights: usize, down: usize): void {
  let r0 = splat(0), i0 = r0, r1 = r0, i1 = r0, r2 = r0, i2 = r0, r3 = r0, i3 = r0;
  do {
    const real = re(at), imaginary = im(at);
    const w3 = v128.load(weights, 48), w2 = v128.load(weights, 32);
    const w1 = v128.load(weights, 16), w0 = v128.load(weights);
    r0 = plus(r0, real, w0), i0 = plus(i0, imaginary, w0);
    r1 = plus(r1, real, w1), i1 = plus(i1, imaginary, w1);
    r2 = plus(r2, real, w2), i2 = plus(i2, imaginary, w2);
    r3 = plus(r3, real, w3), i3 = plus(i3, imaginary, w3);
    weights += down;
    at += PACKET;
  } while (at < end);
  put(to, r0, i0);
  put(to + next, r1, i1);
  put(to + 2 * next, r2, i2);
  put(to + 3 * next, r3, i3);
}
