// Rapp's amplifier on rows of samples, and the sums that tell what a transmitter did to them.
import {
  add,
  COMPLEX,
  div,
  im,
  mul,
  PACKET,
  plus,
  put,
  re,
  splat,
} from "../../numeric/algebra/assembly/simd";
import { bufferOf, lengthOf, placeOf, placesOf, transform } from "./fft";
import { interpolateLanes, unpack } from "./fft_rows";

/** Σ|x|² of `count` packets, in each lane. */
function energies(at: usize, count: usize): v128 {
  let total = splat(0);
  for (const end = at + count * PACKET; at < end; at += PACKET) {
    total = add(total, plus(mul(re(at), re(at)), im(at), im(at)));
  }
  return total;
}

function sumOfLanes(values: v128, isPaired: bool = true): f64 {
  return f64x2.extract_lane(values, 0) + (isPaired ? f64x2.extract_lane(values, 1) : 0);
}

/**
 * Interpolates each row, makes x into x/(1 + (|x|²/saturation)²)^¼, and keeps what stays in the
 * band. Returns the energy in one neighbouring band over that. `wide` has room for a fine transform.
 */
export function amplifyRows(
  coarsePlan: usize,
  finePlan: usize,
  address: usize,
  stride: usize,
  rows: usize,
  saturation: f64,
  wide: usize,
): f64 {
  const coarse = lengthOf(coarsePlan);
  const fine = lengthOf(finePlan);
  const band = bufferOf(coarsePlan);
  // The band has `above` bins from DC up, and `below` under it.
  const below = coarse >> 1;
  const above = coarse - below;
  const lowest = wide + (fine - below) * PACKET;
  const perSaturation = splat(1 / saturation);
  const scale = splat(1 / f64(fine));
  let inBand: f64 = 0;
  let beside: f64 = 0;
  for (let row: usize = 0; row < rows; row += 2) {
    const isPaired = row + 1 < rows;
    const first = address + row * stride;
    let at = interpolateLanes(coarsePlan, finePlan, first, stride, rows - row);
    let place = placesOf(finePlan);
    for (const end = at + fine * PACKET; at < end; at += PACKET, place += 4) {
      const real = im(at);
      const imaginary = re(at);
      const drive = mul(plus(mul(real, real), imaginary, imaginary), perSaturation);
      const gain = div(scale, f64x2.sqrt(f64x2.sqrt(plus(splat(1), drive, drive))));
      put(wide + load<usize>(place), mul(real, gain), mul(imaginary, gain));
    }
    transform(finePlan, wide, fine);
    const upper = energies(wide + above * PACKET, coarse);
    const lower = energies(lowest - coarse * PACKET, coarse);
    beside += sumOfLanes(add(upper, lower), isPaired) / 2;
    inBand += sumOfLanes(add(energies(wide, above), energies(lowest, below)), isPaired);
    for (let n: usize = 0; n < coarse; n++) {
      const bin = n < above ? wide + n * PACKET : lowest + (n - above) * PACKET;
      put(band + placeOf(coarsePlan, n), im(bin), re(bin));
    }
    transform(coarsePlan, band, coarse);
    unpack(band, coarse, first, stride, rows - row, true, 1);
  }
  return inBand > 0 ? beside / inBand : 0;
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
  store<f64>(sums, load<f64>(sums) + sumOfLanes(before));
  store<f64>(sums, load<f64>(sums, 8) + sumOfLanes(after), 8);
  store<f64>(sums, load<f64>(sums, 16) + sumOfLanes(along), 16);
  store<f64>(sums, load<f64>(sums, 24) + imaginary, 24);
}
