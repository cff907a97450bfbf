// Blocks of samples through a matrix of filters, as a product in each bin: see ../channel_filter.ts.
//
// A *bank* holds the spectra of a set of rows in each lane. A set is the taps that lead to one output,
// or one block of the inputs. A bank's axes are [shelf, bin, row], and the last shelf is narrower.
import { bufferOf, lengthOf, placeOf, transform } from "./fft";
import { pack, unpack } from "./fft_rows";
import {
  im,
  LANES,
  minus,
  mul,
  PACKET,
  plus,
  put,
  re,
  REAL,
  splat,
  splatAfter,
  splatAt,
} from "../../numeric/algebra/assembly/simd";

// A row is written with a stride of this many packets, which is slow once few of them share a page.
const SHELF: usize = 16;

/**
 * Fills a bank from the first of some sets of rows of `given` entries, and scales the real and
 * imaginary parts.
 */
export function fillBank(
  plan: usize,
  bank: usize,
  first: usize,
  setStride: usize,
  sets: usize,
  stride: usize,
  rows: usize,
  given: usize,
  realScale: f64,
  imaginaryScale: f64,
): void {
  const bins = lengthOf(plan), buffer = bufferOf(plan), end = buffer + bins * PACKET;
  const real = splat(realScale), imaginary = splat(imaginaryScale);
  for (let row: usize = 0; row < rows; row++, first += stride) {
    pack(plan, buffer, given, first, setStride, sets, false);
    transform(plan, buffer, given);
    const shelf = row - row % SHELF, pitch = min(SHELF, rows - shelf) * PACKET;
    let to = bank + (shelf * bins + row - shelf) * PACKET;
    for (let from = buffer; from < end; from += PACKET, to += pitch) {
      put(to, mul(re(from), real), mul(im(from), imaginary));
    }
  }
}

/**
 * Multiplies two banks of taps by each of `count` blocks, summing over the rows. Each block and bank
 * of taps give a buffer for `finishBlock`. Those lie `gap` bytes apart, with axes [block, bank].
 */
export function multiplyBanks(
  plan: usize,
  firstTaps: usize,
  secondTaps: usize,
  blocks: usize,
  count: usize,
  rows: usize,
  buffers: usize,
  gap: usize,
): void {
  const bins = lengthOf(plan);
  for (let bin: usize = 0; bin < bins; bin++) {
    for (let block: usize = 0; block < count; block += 2) {
      const x = blocks + block / LANES * bins * rows * PACKET + block % LANES * REAL;
      const to = buffers + 2 * block * gap + placeOf(plan, bin);
      multiplyBin(firstTaps, secondTaps, x, bin, bins, rows, to, gap);
    }
  }
}

/** For two blocks. The sums are stored with their imaginary parts first, for an inverse transform. */
function multiplyBin(
  a: usize,
  b: usize,
  x: usize,
  bin: usize,
  bins: usize,
  rows: usize,
  to: usize,
  gap: usize,
): void {
  let r0 = splat(0), i0 = r0, r1 = r0, i1 = r0, r2 = r0, i2 = r0, r3 = r0, i3 = r0;
  for (let shelf: usize = 0; shelf < rows; shelf += SHELF) {
    const width = min(SHELF, rows - shelf);
    let at = (shelf * bins + bin * width) * PACKET;
    const end = at + width * PACKET;
    do {
      const ar = re(a + at), ai = im(a + at), br = re(b + at), bi = im(b + at);
      let part = splatAt(x + at);
      r0 = plus(r0, ar, part);
      i0 = plus(i0, ai, part);
      r1 = plus(r1, br, part);
      i1 = plus(i1, bi, part);
      part = splatAfter(x + at);
      r2 = plus(r2, ar, part);
      i2 = plus(i2, ai, part);
      r3 = plus(r3, br, part);
      i3 = plus(i3, bi, part);
      part = splatAt(x + at + 16);
      r0 = minus(r0, ai, part);
      i0 = plus(i0, ar, part);
      r1 = minus(r1, bi, part);
      i1 = plus(i1, br, part);
      part = splatAfter(x + at + 16);
      r2 = minus(r2, ai, part);
      i2 = plus(i2, ar, part);
      r3 = minus(r3, bi, part);
      i3 = plus(i3, br, part);
      at += PACKET;
    } while (at < end);
  }
  put(to, i0, r0);
  put(to + gap, i1, r1);
  put(to + 2 * gap, i2, r2);
  put(to + 3 * gap, i3, r3);
}

/** Takes a buffer back to time, and writes `count` samples of each lane, from `skipped` on. */
export function finishBlock(
  plan: usize,
  buffer: usize,
  skipped: usize,
  count: usize,
  first: usize,
  stride: usize,
  rows: usize,
): void {
  transform(plan, buffer, lengthOf(plan));
  unpack(buffer + skipped * PACKET, count, first, stride, rows, true, 1);
}
