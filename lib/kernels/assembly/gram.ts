// W = AᵀA* of (7) and (10), for a packet of bins at a time.
import {
  addBins,
  COMPLEX,
  im,
  LANES,
  minus,
  PACKET,
  plus,
  re,
  splat,
  triangle,
} from "../../numeric/algebra/assembly/simd";
import { gatherTile, PACKET_SPAN, tileBins } from "./tiles";

// Longer tiles read the rows no faster, and push the operands out of the first cache.
const MAX_TILE: usize = 8 * LANES;

/**
 * Adds Σₘ left[m][i]·conj(right[m][j]) over a block of antennas to the row of entry (i, j).
 * Where `left` is `right` the product is Hermitian and only its packed lower triangle is kept.
 * `scratch` holds a tile of slots of 2·users·antennas + 2 packets.
 */
export function accumulateGram(
  left: usize,
  right: usize,
  stride: usize,
  antennas: usize,
  users: usize,
  bins: usize,
  gram: usize,
  gramStride: usize,
  scratch: usize,
): void {
  const hermitian = left == right, column = antennas * PACKET;
  const rights = hermitian ? 0 : users * column, slot = rights + users * column + 2 * PACKET;
  const tile = min(tileBins(slot), MAX_TILE);
  for (let first: usize = 0; first < bins; first += tile) {
    const count = min(tile, bins - first), at = first * COMPLEX;
    for (let k: usize = 0; k < users; k++) {
      const to = scratch + k * column, row = k * stride + at;
      gatherTile(to, slot, left + row, users * stride, antennas, count);
      if (!hermitian) gatherTile(to + rights, slot, right + row, users * stride, antennas, count);
    }
    for (let i: usize = 0; i < users; i += 2) {
      const paired = i + 1 < users, width = hermitian ? i + 1 : users;
      const upper = gram + at + (hermitian ? triangle(i) : i * users) * gramStride;
      for (let j: usize = 0; j < width; j += 2) {
        const both = j + 1 < users;
        let a = scratch + i * column,
          b = scratch + rights + j * column,
          to = upper + j * gramStride;
        for (const end = to + count * COMPLEX; to < end; to += PACKET_SPAN, a += slot, b += slot) {
          const lower = to + width * gramStride;
          addBlock(
            a,
            paired ? a + column : a,
            b,
            both ? b + column : b,
            column,
            to,
            j + 1 < width ? to + gramStride : 0,
            paired ? lower : 0,
            paired && both ? lower + gramStride : 0,
          );
        }
      }
    }
  }
}

/** A 2×2 block of entries: eight sums and their operands fill the sixteen registers. */
function addBlock(
  a0: usize,
  a1: usize,
  b0: usize,
  b1: usize,
  bytes: usize,
  to00: usize,
  to01: usize,
  to10: usize,
  to11: usize,
): void {
  let r00 = splat(0), i00 = r00, r01 = r00, i01 = r00, r10 = r00, i10 = r00, r11 = r00, i11 = r00;
  let at: usize = 0;
  do {
    const a0r = re(a0 + at), a0i = im(a0 + at), a1r = re(a1 + at), a1i = im(a1 + at);
    let b = re(b0 + at);
    r00 = plus(r00, a0r, b);
    i00 = plus(i00, a0i, b);
    r10 = plus(r10, a1r, b);
    i10 = plus(i10, a1i, b);
    b = re(b1 + at);
    r01 = plus(r01, a0r, b);
    i01 = plus(i01, a0i, b);
    r11 = plus(r11, a1r, b);
    i11 = plus(i11, a1i, b);
    b = im(b0 + at);
    r00 = plus(r00, a0i, b);
    i00 = minus(i00, a0r, b);
    r10 = plus(r10, a1i, b);
    i10 = minus(i10, a1r, b);
    b = im(b1 + at);
    r01 = plus(r01, a0i, b);
    i01 = minus(i01, a0r, b);
    r11 = plus(r11, a1i, b);
    i11 = minus(i11, a1r, b);
    at += PACKET;
  } while (at < bytes);
  addToBins(to00, r00, i00);
  addToBins(to01, r01, i01);
  addToBins(to10, r10, i10);
  addToBins(to11, r11, i11);
}

// Address 0 stands for an entry that is not kept.
function addToBins(row: usize, real: v128, imaginary: v128): void {
  if (row == 0) return;
  addBins(row, real, imaginary);
}
