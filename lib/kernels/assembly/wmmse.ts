// The rounds of the weighted-MMSE precoder, with a bin in each lane. It is for doubles only.
//
// For H = P^-½·Aᵀ the precoder has the form F = HᴴY, so all the work is on G = HHᴴ and B = GY. Each
// round takes user k's MMSE receiver u_k and the weight w_k = 1 + SINR_k, and then sets
//
//   Y = S·R·diag(√w),   R = (SGS + I)⁻¹,   S² = diag(w|u|²)/Σ_k w_k|u_k|²·n_k,
//
// where n_k is the user's noise for a unit of transmit power. This is the step of Christensen, Agarwal,
// de Carvalho and Cioffi (2008), scaled so that its matrix is Hermitian.
import {
  add,
  COMPLEX,
  div,
  gather,
  greater,
  im,
  innerProduct,
  LANES,
  leadingLanes,
  mul,
  neg,
  PACKET,
  plus,
  put,
  re,
  root,
  scatter,
  splat,
  splatDouble,
  sub,
  triangle,
} from "../../numeric/algebra/assembly/simd";
import { inverseScratchBytes, invert } from "./solver/inverse";
import { multiplySheet } from "./solver/solve";

/** A bin's rounds end once its rate grows by no more than this share. */
const SETTLED: f64 = 1e-5;
const ROUNDING: f64 = 1e-14;
/** A user under this SINR is left out, before its numbers leave the range of doubles. */
const LEAST_SINR: f64 = 1e-60;

/** Y and B are sheets, as in solver/solve.ts. */
function pitchOf(users: usize): usize {
  return (users + (users & 1)) * PACKET;
}

export function climbScratchBytes(users: usize): usize {
  return 3 * users * pitchOf(users) + (users * users + triangle(users) + 2 * users + 1) * PACKET +
    inverseScratchBytes(users);
}

/**
 * Runs rounds in each bin until it settles, and leaves in `weights` the best Y that it met. That and
 * `grams` have the axes [bin, user, user]. For each bin it writes doubles to `results`: the sum rate in
 * nats, the transmit power, and each user's SINR.
 */
export function climbBins(
  grams: usize,
  weights: usize,
  noise: usize,
  users: usize,
  bins: usize,
  rounds: i32,
  results: usize,
  scratch: usize,
): void {
  const matrixBytes = users * users * COMPLEX;
  const pitch = pitchOf(users);
  const sheet = users * pitch;
  const best = scratch;
  const y = best + sheet;
  const b = y + sheet;
  const g = b + sheet;
  // A packet for each user has its SINR and w|u|², and one more has the sum rate and the power.
  const receivers = g + users * users * PACKET;
  const totals = receivers + users * PACKET;
  const work = totals + PACKET;
  memory.fill(best, 0, 2 * sheet);

  for (let bin: usize = 0; bin < bins; bin += LANES) {
    const lanes = min(LANES, bins - bin);
    const first = bin * matrixBytes;
    const next = (lanes - 1) * matrixBytes;
    gatherMatrices(g, users * PACKET, grams + first, next, users);
    gatherMatrices(best, pitch, weights + first, next, users);
    multiplySheet(b, g, best, users, users, pitch);
    writeReceivers(receivers, g, best, b, noise, users);

    let open = leadingLanes(lanes);
    for (let round = 0; round < rounds && v128.any_true(open); round++) {
      const before = re(totals);
      runRound(y, b, g, receivers, noise, users, work);
      writeReceivers(receivers, g, y, b, noise, users);
      const isBetter = v128.and(open, greater(re(totals), before));
      for (let at: usize = 0; at < sheet; at += 16) {
        v128.store(best + at, v128.bitselect(v128.load(y + at), v128.load(best + at), isBetter));
      }
      open = v128.and(open, greater(re(totals), mul(before, splat(1 + SETTLED))));
    }
    if (rounds > 0) {
      multiplySheet(b, g, best, users, users, pitch);
      writeReceivers(receivers, g, best, b, noise, users);
      scatterMatrices(weights + first, next, best, pitch, users);
    }

    for (let lane: usize = 0; lane < lanes; lane++, results += (users + 2) * 8) {
      store<f64>(results, load<f64>(totals + 8 * lane));
      store<f64>(results, load<f64>(totals + 8 * lane, 16), 8);
      for (let k: usize = 0; k < users; k++) {
        store<f64>(results + 8 * k, load<f64>(receivers + k * PACKET + 8 * lane), 16);
      }
    }
  }
}

/** The second lane's matrix lies `next` bytes after the first. */
function gatherMatrices(row: usize, pitch: usize, entry: usize, next: usize, size: usize): void {
  for (const end = row + size * pitch; row < end; row += pitch) {
    for (let to = row; to < row + size * PACKET; to += PACKET, entry += COMPLEX) {
      gather(to, to + 16, entry, entry + next, 0, 0);
    }
  }
}

function scatterMatrices(entry: usize, next: usize, row: usize, pitch: usize, size: usize): void {
  for (const end = row + size * pitch; row < end; row += pitch) {
    for (let from = row; from < row + size * PACKET; from += PACKET, entry += COMPLEX) {
      scatter(entry, entry + next, 0, 0, re(from), im(from));
    }
  }
}

/** What the users' receivers make of Y and B = GY. */
function writeReceivers(
  receivers: usize,
  g: usize,
  y: usize,
  b: usize,
  noise: usize,
  users: usize,
): void {
  const pitch = pitchOf(users);
  const bytes = users * PACKET;
  let power = splat(0);
  for (let k: usize = 0, row = y; k < users; k++, row += pitch) {
    power = add(power, innerProduct(row, b + k * pitch, bytes)); // tr YᴴGY
    // Where G is singular, that sum cancels, and must not pass for less than its rounding.
    const gain = re(g + k * (bytes + PACKET));
    power = plus(power, mul(gain, splat(ROUNDING)), innerProduct(row, row, bytes));
  }

  // Π(1 + SINR) − 1 keeps the digits of small SINRs, and needs few logarithms.
  let excess = splat(0);
  let rate = splat(0);
  for (let k: usize = 0, row = b; k < users; k++, row += pitch) {
    const own = row + k * PACKET;
    const after = own + PACKET;
    const signal = innerProduct(own, own, PACKET);
    const interference = add(
      innerProduct(row, row, own - row),
      innerProduct(after, after, row + bytes - after),
    );
    const disturbance = plus(interference, splatDouble(noise + 8 * k), power);
    const isServed = greater(signal, mul(disturbance, splat(LEAST_SINR)));
    const sinr = v128.and(div(signal, disturbance), isServed);
    put(receivers + k * PACKET, sinr, v128.and(div(sinr, add(signal, disturbance)), isServed));
    excess = plus(add(excess, sinr), excess, sinr);
    if (k % 8 != 7 && k != users - 1) continue;
    const first = Math.log1p(f64x2.extract_lane(excess, 0));
    rate = add(rate, f64x2(first, Math.log1p(f64x2.extract_lane(excess, 1))));
    excess = splat(0);
  }
  put(receivers + bytes, rate, power);
}

/** Writes the next Y, and its B. As SGS·R = I − R, only the diagonal of B needs a product with G. */
function runRound(
  y: usize,
  b: usize,
  g: usize,
  receivers: usize,
  noise: usize,
  users: usize,
  work: usize,
): void {
  const pitch = pitchOf(users);
  const bytes = users * PACKET;
  // A packet for each user has S_kk and √w.
  const scales = work;
  const inverse = scales + bytes;
  let loading = splat(0);
  for (let k: usize = 0; k < users; k++) {
    loading = plus(loading, im(receivers + k * PACKET), splatDouble(noise + 8 * k));
  }
  for (let at: usize = 0; at < bytes; at += PACKET) {
    const isServed = greater(re(receivers + at), splat(0));
    const scale = root(div(im(receivers + at), loading));
    const weight = root(add(re(receivers + at), splat(1)));
    put(scales + at, v128.and(scale, isServed), v128.and(weight, isServed));
  }

  for (let k: usize = 0, to = inverse; k < users; k++) {
    for (let at: usize = 0, row = g + k * bytes; at <= k * PACKET; at += PACKET, to += PACKET) {
      const scale = mul(re(scales + k * PACKET), re(scales + at));
      put(to, mul(re(row + at), scale), mul(im(row + at), scale));
    }
  }
  invert(inverse, users, 1, 0, inverse + triangle(users) * PACKET);

  for (let k: usize = 0; k < users; k++) {
    const scale = re(scales + k * PACKET);
    const reciprocal = v128.and(div(splat(-1), scale), greater(scale, splat(0)));
    for (let j: usize = 0, at = k * pitch; j < users; j++, at += PACKET) {
      const entry = inverse + (triangle(max(j, k)) + min(j, k)) * PACKET;
      const weight = im(scales + j * PACKET);
      const real = mul(re(entry), weight);
      const imaginary = mul(im(entry), j > k ? neg(weight) : weight);
      put(y + at, mul(real, scale), mul(imaginary, scale));
      put(b + at, mul(real, reciprocal), mul(imaginary, reciprocal));
    }
  }
  for (let k: usize = 0; k < users; k++) {
    let real = splat(0), imaginary = real;
    let entry = y + k * PACKET;
    for (let at = g + k * bytes; at < g + (k + 1) * bytes; at += PACKET, entry += pitch) {
      real = plus(real, re(at), re(entry));
      imaginary = plus(imaginary, im(at), im(entry));
    }
    put(b + k * (pitch + PACKET), sub(real, imaginary), splat(0));
  }
}
