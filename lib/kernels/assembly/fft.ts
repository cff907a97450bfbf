// The Fourier transform of a row of packets, in place. Lengths made of 2, 3 and 5 run directly; any
// other runs as Bluestein's convolution at a padded length.
//
// Entry n goes in at `placeOf(plan, n)`, and the result comes out in order. Swapping real and
// imaginary parts before and after makes the transform an inverse one.
import { radix2, radix3, radix4, radix5, radix8 } from "./butterflies";
import {
  COMPLEX,
  im,
  IS_SINGLE,
  mul,
  PACKET,
  put,
  putProduct,
  re,
  REAL,
  splat,
  splatAfter,
  splatAt,
} from "../../numeric/algebra/assembly/simd";

// A plan is a header, the places, a buffer of packets, and a table of the roots of unity, as doubles and
// then as singles. For Bluestein's method the table has the chirp and a filter, and after it come a
// spare buffer and the padded plan.
const HEADER: usize = 64;
// A transform up to this size is finished while it is in the first cache.
const CACHE_BYTES: usize = 24 * 1024;

export function lengthOf(plan: usize): usize {
  return load<usize>(plan);
}

/** The address of a list of each entry's place, in bytes. */
export function placesOf(plan: usize): usize {
  return plan + HEADER;
}

export function placeOf(plan: usize, n: usize): usize {
  return load<usize>(placesOf(plan) + 4 * n);
}

/** Room for one transform, which any kernel may use. */
export function bufferOf(plan: usize): usize {
  return placesOf(plan) + wholeLines(4 * lengthOf(plan));
}

/** The bytes of an entry of the table. */
const ROOT: usize = 2 * REAL;

function rootsOf(plan: usize): usize {
  return IS_SINGLE ? load<usize>(plan, 8) : bufferOf(plan) + lengthOf(plan) * PACKET;
}

/** 0 for a length that runs directly. */
function paddedPlanOf(plan: usize): usize {
  return load<usize>(plan, 4);
}

function wholeLines(bytes: usize): usize {
  return (bytes + 63) & ~63;
}

export function planBytes(length: usize, padded: usize): usize {
  const own = HEADER + wholeLines(4 * length) + length * PACKET;
  const entry = COMPLEX + COMPLEX / 2;
  if (padded == length) return wholeLines(own + length * entry);
  return wholeLines(own + (length + padded) * entry) + wholeLines(padded * PACKET) +
    planBytes(padded, padded);
}

/** `padded` is `length` if that runs directly, or else such a length ≥ 2·length − 1. */
export function buildPlan(plan: usize, length: usize, padded: usize): void {
  const isDirect = padded == length;
  const inner = isDirect ? 0 : plan + planBytes(length, padded) - planBytes(padded, padded);
  store<usize>(plan, length);
  store<usize>(plan, inner, 4);
  for (let n: usize = 0; n < length; n++) {
    const halfTurns = isDirect ? u64(2 * n) : (u64(n) * u64(n)) % u64(2 * length);
    const angle = -Math.PI * f64(halfTurns) / f64(length);
    v128.store(rootsOf(plan) + n * COMPLEX, f64x2(Math.cos(angle), Math.sin(angle)));
    store<usize>(placesOf(plan) + 4 * n, (isDirect ? reverseDigits(n, length) : n) * PACKET);
  }
  if (!isDirect) buildFilter(plan, inner, length, padded);

  const doubles: usize = 2 * (isDirect ? length : length + padded);
  const singles = rootsOf(plan) + 8 * doubles;
  store<usize>(plan, singles, 8);
  for (let at: usize = 0; at < doubles; at++) {
    store<f32>(singles + 4 * at, f32(load<f64>(rootsOf(plan) + 8 * at)));
  }
}

function buildFilter(plan: usize, inner: usize, length: usize, padded: usize): void {
  buildPlan(inner, padded, padded);
  const buffer = bufferOf(inner), filter = rootsOf(plan) + length * COMPLEX;
  memory.fill(buffer, 0, padded * PACKET);
  for (let n: usize = 0; n < length; n++) {
    const chirp = rootsOf(plan) + n * COMPLEX;
    const real = mul(splatAt(chirp), splat(1 / f64(padded)));
    const imaginary = mul(splatAt(chirp + 8), splat(-1 / f64(padded)));
    put(buffer + placeOf(inner, n), real, imaginary);
    put(buffer + placeOf(inner, (padded - n) % padded), real, imaginary);
  }
  transform(inner, buffer, padded);
  for (let n: usize = 0; n < padded; n++) {
    v128.store(filter + n * COMPLEX, v128.load(buffer + n * PACKET + 8));
  }
}

/** The radix of the last pass of a transform of this size. */
function lastRadix(size: usize): usize {
  return size % 5 == 0 ? 5 : size % 3 == 0 ? 3 : size % 4 == 0 ? 4 : 2;
}

function reverseDigits(n: usize, size: usize): usize {
  let place: usize = 0;
  while (n > 0) {
    const radix = lastRadix(size);
    size /= radix;
    place += n % radix * size;
    n /= radix;
  }
  return place;
}

/** Transforms the `given` entries that are in their places, followed by zeros. */
export function transform(plan: usize, buffer: usize, given: usize): void {
  if (paddedPlanOf(plan) != 0) return convolveWithChirp(plan, buffer, given);
  // Pruning: the passes that would only add zeros to an entry leave copies of it.
  const length = lengthOf(plan);
  let copies = length;
  while (copies > length / given) copies /= lastRadix(copies);
  for (let n = given; n < length / copies; n++) put(buffer + placeOf(plan, n), splat(0), splat(0));
  for (let offset = PACKET; offset < copies * PACKET; offset += PACKET) {
    for (let at = buffer; at < buffer + length * PACKET; at += copies * PACKET) {
      put(at + offset, re(at), im(at));
    }
  }
  join(plan, buffer, length * PACKET, length, copies);
}

/** Turns `bytes` of transforms of size `done` into transforms of size `size`. */
function join(plan: usize, first: usize, bytes: usize, size: usize, done: usize): void {
  if (size == done) return;
  if (size == 8 && done == 1) return radix8(first, first + bytes);
  const radix = lastRadix(size), part = size / radix, step = part * PACKET, end = first + bytes;
  if (bytes <= CACHE_BYTES) join(plan, first, bytes, part, done);
  else for (let at = first; at < end; at += step) join(plan, at, step, part, done);
  const roots = rootsOf(plan), spacing = lengthOf(plan) / size * ROOT;
  if (radix == 4) radix4(first, end, step, roots, spacing);
  else if (radix == 3) radix3(first, end, step, roots, spacing);
  else if (radix == 5) radix5(first, end, step, roots, spacing);
  else radix2(first, end);
}

function convolveWithChirp(plan: usize, buffer: usize, given: usize): void {
  const inner = paddedPlanOf(plan), length = lengthOf(plan), padded = lengthOf(inner);
  const chirp = rootsOf(plan), filter = chirp + length * ROOT;
  const spectrum = bufferOf(inner), reversed = inner - padded * PACKET;
  for (let n: usize = 0; n < given; n++) {
    putTurned(spectrum + placeOf(inner, n), buffer + n * PACKET, chirp + n * ROOT);
  }
  transform(inner, spectrum, given);
  for (let n: usize = 0; n < padded; n++) {
    putTurned(reversed + placeOf(inner, n), spectrum + n * PACKET, filter + n * ROOT);
  }
  // A second forward transform is the inverse, read backwards.
  transform(inner, reversed, padded);
  for (let n: usize = 0; n < length; n++) {
    putTurned(buffer + n * PACKET, reversed + (n == 0 ? 0 : padded - n) * PACKET, chirp + n * ROOT);
  }
}

/** Stores a packet times the complex number at `factor`. */
function putTurned(to: usize, packet: usize, factor: usize): void {
  putProduct(to, re(packet), im(packet), splatAt(factor), splatAfter(factor));
}
