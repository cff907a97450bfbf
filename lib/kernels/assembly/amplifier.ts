// Rapp's amplifier on rows of samples, and the sums that tell what a transmitter did to them.
import {
  add,
  COMPLEX,
  div,
  im,
  LANES,
  leadingLanes,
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
  sumLanes,
} from "../../numeric/algebra/assembly/simd";
import { bufferOf, lengthOf, placeOf, transform } from "./fft";
import { pack, unpack } from "./fft_rows";

/** For each bin, three sums over the phases: for the band, and two for the bands beside it. */
const SUMS: usize = 3 * PACKET;

export function amplifierScratchBytes(length: usize): usize {
  return length * (2 * PACKET + SUMS);
}

/**
 * Interpolates each row, makes x into x/(1 + (|x|²/saturation)²)^¼, and keeps what stays in the
 * band. Returns the energy in one neighbouring band over that.
 *
 * The samples of one phase p, at the times n + p/phases, are taken together, so that no transform is
 * longer than a row. Row p of the `ramps` has exp(2πi·f·p/phases) for the frequency f of each bin,
 * and then for f = 1.
 */
export function amplifyRows(
  plan: usize,
  address: usize,
  stride: usize,
  rows: usize,
  saturation: f64,
  ramps: usize,
  phases: usize,
  scratch: usize,
): f64 {
  const length = lengthOf(plan);
  const bytes = length * PACKET;
  const samples = bufferOf(plan);
  const spectrum = scratch;
  const amplified = spectrum + bytes;
  const sums = amplified + bytes;
  const perSaturation = splat(1 / saturation);
  let inBand: f64 = 0;
  let beside: f64 = 0;
  for (let row: usize = 0; row < rows; row += LANES, address += LANES * stride) {
    pack(plan, spectrum, length, address, stride, rows - row, false);
    // The first phase is the row itself.
    for (let at: usize = 0; at < bytes; at += PACKET) {
      putAmplified(amplified + at, re(spectrum + at), im(spectrum + at), perSaturation);
    }
    transform(plan, spectrum, length);
    memory.fill(sums, 0, length * SUMS);
    for (let phase: usize = 0; phase < phases; phase++) {
      const ramp = ramps + phase * (length + 1) * COMPLEX;
      if (phase > 0) {
        interpolate(plan, samples, spectrum, ramp);
        for (let n: usize = 0, at = samples; n < length; n++, at += PACKET) {
          putAmplified(amplified + placeOf(plan, n), im(at), re(at), perSaturation);
        }
      }
      transform(plan, amplified, length);
      addPhase(sums, amplified, ramp, length);
    }
    const used = leadingLanes(rows - row);
    inBand += energyOf(sums, length, used);
    beside += energyOf(sums + PACKET, length, used) + energyOf(sums + 2 * PACKET, length, used);
    for (let n: usize = 0, at = sums; n < length; n++, at += SUMS) {
      put(samples + placeOf(plan, n), im(at), re(at));
    }
    transform(plan, samples, length);
    unpack(samples, length, address, stride, rows - row, true, 1 / f64(phases * length));
  }
  return inBand > 0 ? beside / inBand : 0;
}

function putAmplified(to: usize, real: v128, imaginary: v128, perSaturation: v128): void {
  const drive = mul(plus(mul(real, real), imaginary, imaginary), perSaturation);
  const gain = div(splat(1), root(root(plus(splat(1), drive, drive))));
  put(to, mul(real, gain), mul(imaginary, gain));
}

/** The samples of one phase, with real and imaginary parts swapped. */
function interpolate(plan: usize, samples: usize, spectrum: usize, ramp: usize): void {
  const length = lengthOf(plan);
  const scale = splat(1 / f64(length));
  for (let n: usize = 0; n < length; n++, spectrum += PACKET, ramp += COMPLEX) {
    const cosine = mul(splatDouble(ramp), scale);
    const sine = mul(splatDouble(ramp + 8), scale);
    putProduct(samples + placeOf(plan, n), im(spectrum), re(spectrum), cosine, neg(sine));
  }
  transform(plan, samples, length);
}

/**
 * Turns a phase's bins back, as z. The bands beside this one have Σ z·exp(∓iθ) for θ = 2πp/phases, so
 * their mean energy is that of Σ z·cos θ plus that of Σ z·sin θ.
 */
function addPhase(sums: usize, bins: usize, ramp: usize, length: usize): void {
  const end = ramp + length * COMPLEX;
  const even = splatDouble(end);
  const odd = splatDouble(end + 8);
  for (; ramp < end; ramp += COMPLEX, bins += PACKET, sums += SUMS) {
    const cosine = splatDouble(ramp);
    const sine = splatDouble(ramp + 8);
    const real = plus(mul(re(bins), cosine), im(bins), sine);
    const imaginary = minus(mul(im(bins), cosine), re(bins), sine);
    const second = sums + PACKET;
    const third = second + PACKET;
    put(sums, add(re(sums), real), add(im(sums), imaginary));
    put(second, plus(re(second), even, real), plus(im(second), even, imaginary));
    put(third, plus(re(third), odd, real), plus(im(third), odd, imaginary));
  }
}

/** Σ|x|² of one of the sums, in the `used` lanes. */
function energyOf(at: usize, length: usize, used: v128): f64 {
  let total = splat(0);
  for (const end = at + length * SUMS; at < end; at += SUMS) {
    total = add(total, plus(mul(re(at), re(at)), im(at), im(at)));
  }
  return sumLanes(v128.and(total, used));
}

/** Adds Σ|x|², Σ|y|², and the two parts of Σy·x* over a row of each, to four doubles. */
export function addCorrelation(x: usize, y: usize, length: usize, sums: usize): void {
  let before = splat(0);
  let after = splat(0);
  let along = splat(0);
  let across = splat(0);
  for (const end = x + length * COMPLEX; x < end; x += COMPLEX, y += COMPLEX) {
    const a = v128.load(x);
    const b = v128.load(y);
    before = plus(before, a, a);
    after = plus(after, b, b);
    along = plus(along, a, b);
    across = plus(across, a, v128.shuffle<f64>(b, b, 1, 0));
  }
  const imaginary = f64x2.extract_lane(across, 0) - f64x2.extract_lane(across, 1);
  store<f64>(sums, load<f64>(sums) + sumLanes(before));
  store<f64>(sums, load<f64>(sums, 8) + sumLanes(after), 8);
  store<f64>(sums, load<f64>(sums, 16) + sumLanes(along), 16);
  store<f64>(sums, load<f64>(sums, 24) + imaginary, 24);
}
