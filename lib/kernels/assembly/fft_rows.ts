// Fourier transforms of rows, one in each lane.
import { bufferOf, lengthOf, placeOf, placesOf, transform } from "./fft";
import {
  COMPLEX,
  firstLanes,
  gather,
  im,
  LANES,
  minus,
  mul,
  PACKET,
  plus,
  put,
  re,
  scatter,
  secondLanes,
  splat,
  splatAt,
} from "../../numeric/algebra/assembly/simd";

/** Transforms rows of `given` entries, padded with zeros. Source and target may be the same. */
export function transformRows(
  plan: usize,
  source: usize,
  sourceStride: usize,
  given: usize,
  target: usize,
  targetStride: usize,
  rows: usize,
  inverse: bool,
  scale: f64,
): void {
  const buffer = bufferOf(plan);
  for (let row: usize = 0; row < rows; row += LANES) {
    const to = target + row * targetStride;
    pack(plan, buffer, given, source + row * sourceStride, sourceStride, rows - row, inverse);
    transform(plan, buffer, given);
    unpack(buffer, lengthOf(plan), to, targetStride, rows - row, inverse, scale);
  }
}

/**
 * Transforms rows of any length times the row `turns`. Entries that lie the transform's length
 * apart look the same in its bins, so they are summed first. It is for doubles only.
 */
export function transformTurned(
  plan: usize,
  source: usize,
  sourceStride: usize,
  given: usize,
  turns: usize,
  target: usize,
  targetStride: usize,
  rows: usize,
): void {
  const buffer = bufferOf(plan), length = lengthOf(plan), folded = min(given, length);
  for (let row: usize = 0; row < rows; row += 2) {
    const first = source + row * sourceStride, to = target + row * targetStride;
    const paired = usize(row + 1 < rows), second = first + paired * sourceStride;
    for (let n: usize = 0; n < folded; n++) {
      let real = splat(0), imaginary = real, at = n * COMPLEX;
      do {
        const a = v128.load(first + at), b = v128.load(second + at);
        const xr = firstLanes(a, b), xi = secondLanes(a, b);
        const c = splatAt(turns + at), s = splatAt(turns + at + 8);
        real = minus(plus(real, xr, c), xi, s);
        imaginary = plus(plus(imaginary, xi, c), xr, s);
        at += length * COMPLEX;
      } while (at < given * COMPLEX);
      put(buffer + placeOf(plan, n), real, imaginary);
    }
    transform(plan, buffer, folded);
    unpack(buffer, length, to, targetStride, rows - row, false, 1);
  }
}

/** Evaluates on a finer grid the trigonometric polynomial of least degree through each row. */
export function interpolateRows(
  coarsePlan: usize,
  finePlan: usize,
  source: usize,
  sourceStride: usize,
  target: usize,
  targetStride: usize,
  rows: usize,
): void {
  for (let row: usize = 0; row < rows; row += LANES) {
    const from = source + row * sourceStride, to = target + row * targetStride;
    const samples = interpolateLanes(coarsePlan, finePlan, from, sourceStride, rows - row);
    unpack(samples, lengthOf(finePlan), to, targetStride, rows - row, true, 1);
  }
}

/** Interpolates the first rows. Returns the address of packets with real and imaginary parts swapped. */
function interpolateLanes(
  coarsePlan: usize,
  finePlan: usize,
  first: usize,
  stride: usize,
  rows: usize,
): usize {
  const coarse = lengthOf(coarsePlan), fine = lengthOf(finePlan);
  const spectrum = bufferOf(coarsePlan), stuffed = bufferOf(finePlan);
  const scale = splat(1 / f64(coarse));
  pack(coarsePlan, spectrum, coarse, first, stride, rows, false);
  transform(coarsePlan, spectrum, coarse);
  memory.fill(stuffed, 0, fine * PACKET);
  for (let n: usize = 0, at = spectrum; n < coarse; n++, at += PACKET) {
    const place = placeOf(finePlan, n + n < coarse ? n : fine - coarse + n);
    put(stuffed + place, mul(im(at), scale), mul(re(at), scale));
  }
  transform(finePlan, stuffed, fine);
  return stuffed;
}

/** How far a lane's row lies from the first. The last of the `rows` serves any lanes past it. */
function offsetOf(lane: usize, stride: usize, rows: usize): usize {
  return min(lane, rows - 1) * stride;
}

/** Puts the entries of the first rows in their places for a transform. */
export function pack(
  plan: usize,
  buffer: usize,
  count: usize,
  first: usize,
  stride: usize,
  rows: usize,
  swapped: bool,
): void {
  const reals = buffer + (swapped ? 16 : 0), imaginaries = buffer + (swapped ? 0 : 16);
  const b = offsetOf(1, stride, rows), c = offsetOf(2, stride, rows), d = offsetOf(3, stride, rows);
  const end = first + count * COMPLEX;
  for (let at = placesOf(plan); first < end; at += 4, first += COMPLEX) {
    const place = load<usize>(at);
    gather(reals + place, imaginaries + place, first, first + b, first + c, first + d);
  }
}

export function unpack(
  packet: usize,
  count: usize,
  first: usize,
  stride: usize,
  rows: usize,
  swapped: bool,
  scale: f64,
): void {
  const reals = swapped ? 16 : 0, imaginaries = 16 - reals;
  const b = offsetOf(1, stride, rows), c = offsetOf(2, stride, rows), d = offsetOf(3, stride, rows);
  const factor = splat(scale);
  for (const end = first + count * COMPLEX; first < end; first += COMPLEX, packet += PACKET) {
    const real = mul(v128.load(packet + reals), factor);
    const imaginary = mul(v128.load(packet + imaginaries), factor);
    scatter(first, first + b, first + c, first + d, real, imaginary);
  }
}
