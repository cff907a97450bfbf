// The uplink's detector in each bin, for many ρ at once: (W* + ρI)⁻¹z, for a signal z and a noise z.
//
// Both vectors go into the basis of W's reduction once, and are then copied for each ρ.
import {
  ALL_LANES,
  COMPLEX,
  im,
  LANES,
  minus,
  mul,
  neg,
  PACKET,
  plus,
  put,
  re,
  splat,
  splatDouble,
  triangle,
} from "../../../numeric/algebra/assembly/simd";
import { gatherTile, scatterTile, tileBins, tileBytes } from "../tiles";
import { multiplyHermitian, tridiagonalize } from "./tridiagonal";
import { eliminate, lanesAbove, reflectAll } from "./tridiagonal_solve";

// What the signal's rows hold.
const MATCHED = 0; // z = Âᴴy
const THROUGH_GRAM = 1; // s, of which z = W*s
const THROUGH_CROSS = 2; // s, of which z = Cᵀs, with C = AᵀÂ*

/** Two columns for each solve, filled up to a multiple of four, and an extra cache line. */
function pitchOf(solves: usize): usize {
  return ((2 * solves + 3) & ~3) * PACKET + 64;
}

/** For a packet of bins: W, the signal, the noise, a sheet of results, and C. */
function slotBytes(users: usize, solves: usize, withCross: bool): usize {
  return (triangle(users) + 2 * users + (withCross ? users * users : 0)) * PACKET +
    users * pitchOf(solves);
}

export function detectScratchBytes(users: usize, solves: usize): usize {
  return (users + 1) * pitchOf(solves) + 2 * users * PACKET +
    tileBytes(slotBytes(users, solves, true));
}

/**
 * Each solve is a record of two doubles: ρ, and a factor on its results. Solve c writes the signal
 * from row 2c·users of `target`, and the noise after it. Returns −1, or the first bin in which W has
 * an eigenvalue under a positive `floor`.
 */
export function detectBins(
  gram: usize,
  cross: usize,
  signal: usize,
  noise: usize,
  target: usize,
  stride: usize,
  users: usize,
  bins: usize,
  records: usize,
  solves: usize,
  input: i32,
  floor: f64,
  scratch: usize,
): i32 {
  const pitch = pitchOf(solves), width = 2 * solves * PACKET;
  const slot = slotBytes(users, solves, input == THROUGH_CROSS);
  const signalAt = triangle(users) * PACKET, noiseAt = signalAt + users * PACKET;
  const sheetAt = noiseAt + users * PACKET, crossAt = sheetAt + users * pitch;
  const shifts = scratch, reciprocals = shifts + pitch, band = reciprocals + users * pitch;
  const work = band + users * PACKET, slots = work + users * PACKET, tile = tileBins(slot);
  for (let c: usize = 0; c < 2 * solves; c++) {
    put(shifts + c * PACKET, splatDouble(records + (c >> 1) * 16), splat(0));
  }

  for (let first: usize = 0; first < bins; first += tile) {
    const count = min(tile, bins - first), at = first * COMPLEX;
    gatherTile(slots, slot, gram + at, stride, triangle(users), count);
    gatherTile(slots + signalAt, slot, signal + at, stride, users, count);
    gatherTile(slots + noiseAt, slot, noise + at, stride, users, count);
    if (input == THROUGH_CROSS) {
      gatherTile(slots + crossAt, slot, cross + at, stride, users * users, count);
    }
    for (let bin: usize = 0, matrix = slots; bin < count; bin += LANES, matrix += slot) {
      const sheet = matrix + sheetAt;
      for (let entry = matrix; entry < matrix + signalAt; entry += PACKET) {
        v128.store(entry, neg(im(entry)), 16);
      }
      if (input == THROUGH_GRAM) multiplyHermitian(matrix, users * PACKET, matrix + signalAt, work);
      if (input == THROUGH_CROSS) {
        multiplyTransposed(work, matrix + crossAt, matrix + signalAt, users);
      }
      startSheet(
        sheet,
        pitch,
        input == MATCHED ? matrix + signalAt : work,
        matrix + noiseAt,
        users,
      );
      tridiagonalize(matrix, users, band, work);
      for (let i = users - 1; i > 0; i--) reflectAll(matrix, i, true, sheet, PACKET, pitch);
      copyColumns(sheet, pitch, users, records, solves);
      eliminate(band, users, shifts, sheet, reciprocals, width, pitch);
      substituteAll(band, users, sheet, reciprocals, width, pitch);
      for (let i: usize = 1; i < users; i++) reflectAll(matrix, i, false, sheet, width, pitch);
      const regular = floor > 0 ? lanesAbove(band, users, floor) : ALL_LANES;
      if (regular != ALL_LANES) return i32(first + bin) + ctz(~regular);
    }
    for (let c: usize = 0; c < 2 * solves; c++) {
      const rows = target + c * users * stride + at;
      scatterTile(rows, stride, slots + sheetAt + c * PACKET, pitch, slot, users, count);
    }
  }
  return -1;
}

/** product = Cᵀv. */
function multiplyTransposed(product: usize, matrix: usize, v: usize, users: usize): void {
  for (let k: usize = 0; k < users; k++) {
    let real = splat(0), imaginary = real;
    for (let j: usize = 0, at = matrix + k * PACKET; j < users; j++, at += users * PACKET) {
      real = minus(plus(real, re(at), re(v + j * PACKET)), im(at), im(v + j * PACKET));
      imaginary = plus(plus(imaginary, re(at), im(v + j * PACKET)), im(at), re(v + j * PACKET));
    }
    put(product + k * PACKET, real, imaginary);
  }
}

/** The first four columns become the signal, the noise and zeros. */
function startSheet(sheet: usize, pitch: usize, signal: usize, noise: usize, users: usize): void {
  for (; users > 0; users--, sheet += pitch, signal += PACKET, noise += PACKET) {
    put(sheet, re(signal), im(signal));
    put(sheet + PACKET, re(noise), im(noise));
    put(sheet + 2 * PACKET, splat(0), splat(0));
    put(sheet + 3 * PACKET, splat(0), splat(0));
  }
}

/** Each solve's two columns become the first two, times its factor. */
function copyColumns(
  sheet: usize,
  pitch: usize,
  users: usize,
  records: usize,
  solves: usize,
): void {
  for (; users > 0; users--, sheet += pitch) {
    const signalR = re(sheet),
      signalI = im(sheet),
      noiseR = re(sheet + PACKET),
      noiseI = im(sheet + PACKET);
    for (let c: usize = 0; c < solves + (solves & 1); c++) {
      const factor = c < solves ? splatDouble(records + 16 * c + 8) : splat(0);
      put(sheet + 2 * c * PACKET, mul(signalR, factor), mul(signalI, factor));
      put(sheet + (2 * c + 1) * PACKET, mul(noiseR, factor), mul(noiseI, factor));
    }
  }
}

/** The way back up through T + ρI, in all columns. */
function substituteAll(
  band: usize,
  size: usize,
  sheet: usize,
  reciprocals: usize,
  width: usize,
  pitch: usize,
): void {
  for (let i = size - 1; i > 0; i--) {
    const coupling = im(band + i * PACKET), above = (i - 1) * pitch;
    for (let c: usize = 0; c < width; c += PACKET) {
      const y = sheet + above + c, factor = mul(coupling, re(reciprocals + above + c));
      put(y, minus(re(y), factor, re(y + pitch)), minus(im(y), factor, im(y + pitch)));
    }
  }
}
