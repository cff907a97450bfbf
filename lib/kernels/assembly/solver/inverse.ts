// (W + ρI)⁻¹ of (10) by Cholesky factorization, as packed lower triangles of packets.
import {
  add,
  ALL_LANES,
  COMPLEX,
  greaterLanes,
  im,
  LANES,
  minus,
  neg,
  PACKET,
  plus,
  put,
  re,
  splat,
  triangle,
} from "../../../numeric/algebra/assembly/simd";
import { eliminate, factorize } from "./cholesky";
import { multiplyHermitian } from "./tridiagonal";
import { gatherTile, scatterTile, tileBins } from "../tiles";

/** The bins of u that `applyInverses` keeps in the first cache. */
const APPLIED_BINS: usize = 16 * LANES;

export function inverseScratchBytes(users: usize): usize {
  return max(users + 1, APPLIED_BINS / LANES + 1) * users * PACKET;
}

/**
 * Writes a triangle for each packet of bins. Returns −1, or the first bin whose inverse has a trace past
 * 1/`floor`, which makes it singular.
 */
export function invertBins(
  matrix: usize,
  gram: usize,
  stride: usize,
  users: usize,
  bins: usize,
  regularization: f64,
  floor: f64,
  scratch: usize,
): i32 {
  const entries = triangle(users), slot = entries * PACKET, tile = tileBins(slot);
  for (let first: usize = 0; first < bins; first += tile) {
    const count = min(tile, bins - first);
    gatherTile(matrix, slot, gram + first * COMPLEX, stride, entries, count);
    for (let bin = first; bin < first + count; bin += LANES, matrix += slot) {
      const regular = invert(matrix, users, regularization, floor, scratch);
      if (regular != ALL_LANES) return i32(bin) + ctz(~regular);
    }
  }
  return -1;
}

/** Makes W into (W + ρI)⁻¹, and returns a bit for each lane that is not singular. */
export function invert(
  matrix: usize,
  users: usize,
  regularization: f64,
  floor: f64,
  scratch: usize,
): i32 {
  factorize(matrix, users, users, splat(regularization));
  invertFactor(matrix, users, scratch);
  const trace = multiplyFactors(scratch, users, matrix);
  // A negative pivot leaves a NaN, which fails this test too.
  return greaterLanes(splat(1 / floor), trace);
}

/** Multiplies each bin of the rows by its inverse R, or by R*, as R*u = (Ru*)*. */
export function applyInverses(
  matrix: usize,
  rows: usize,
  stride: usize,
  users: usize,
  bins: usize,
  conjugate: bool,
  scratch: usize,
): void {
  // Each product takes the place of the vector before it.
  const slot = users * PACKET, vectors = scratch + slot;
  for (let first: usize = 0; first < bins; first += APPLIED_BINS) {
    const count = min(APPLIED_BINS, bins - first), at = rows + first * COMPLEX;
    const bytes = (count + LANES - 1) / LANES * slot;
    gatherTile(vectors, slot, at, stride, users, count);
    if (conjugate) conjugateAll(vectors, bytes);
    for (let u = vectors; u < vectors + bytes; u += slot, matrix += triangle(users) * PACKET) {
      multiplyHermitian(matrix, slot, u, u - slot);
    }
    if (conjugate) conjugateAll(scratch, bytes);
    scatterTile(at, stride, scratch, PACKET, slot, users, count);
  }
}

function conjugateAll(packet: usize, bytes: usize): void {
  for (const end = packet + bytes; packet < end; packet += PACKET) {
    v128.store(packet, neg(im(packet)), 16);
  }
}

/** Writes Z = L⁻ᴴ as a full matrix, from the last zero of each row on, and uses one row more. */
function invertFactor(factor: usize, size: usize, square: usize): void {
  const pitch = size * PACKET;
  for (let i: usize = 0; i < size; i++) {
    const row = factor + triangle(i) * PACKET;
    for (let j: usize = 0; j <= i; j += 2) {
      const a = square + j * (pitch + PACKET), b = a + pitch, bytes = (i - j) * PACKET;
      put(a + bytes, splat(j == i ? 1 : 0), splat(0));
      put(b + bytes, splat(j + 1 == i ? 1 : 0), splat(0));
      eliminate(row + j * PACKET, a, b, bytes);
    }
  }
}

/** Writes the lower triangle of ZZᴴ, and returns its trace. */
function multiplyFactors(square: usize, size: usize, matrix: usize): v128 {
  const pitch = size * PACKET;
  let trace = splat(0);
  for (let i: usize = 0; i < size; i++, matrix += i * PACKET) {
    const own = square + i * (pitch + PACKET), end = square + (i + 1) * pitch;
    for (let j: usize = 0; j <= i; j += 2) {
      let ar = splat(0), ai = ar, br = ar, bi = ar;
      for (let at = own, a = own - (i - j) * pitch; at < end; at += PACKET, a += PACKET) {
        const zr = re(at), zi = im(at), b = a + pitch;
        ar = plus(plus(ar, re(a), zr), im(a), zi);
        ai = minus(plus(ai, re(a), zi), im(a), zr);
        br = plus(plus(br, re(b), zr), im(b), zi);
        bi = minus(plus(bi, re(b), zi), im(b), zr);
      }
      put(matrix + j * PACKET, ar, ai);
      if (j < i) put(matrix + (j + 1) * PACKET, br, bi);
    }
    put(matrix + i * PACKET, re(matrix + i * PACKET), splat(0));
    trace = add(trace, re(matrix + i * PACKET));
  }
  return trace;
}
