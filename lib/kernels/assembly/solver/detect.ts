// The uplink's detector in each bin, for many ρ at once: (W* + ρI)⁻¹z, for a signal z and a noise z.
//
// Where all the ρ have one signal, both vectors go into the basis of W's reduction once, and are then
// copied for each ρ.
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
import { gatherTile, ownSignalOf, scatterTile, tileBins, tileBytes } from "../tiles";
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

/** For a packet of bins: W, a sheet, and C. */
function slotBytes(users: usize, solves: usize, withCross: bool): usize {
  return (triangle(users) + (withCross ? users * users : 0)) * PACKET +
    users * pitchOf(solves);
}

export function detectScratchBytes(users: usize, solves: usize): usize {
  return (users + 1) * pitchOf(solves) + 2 * users * PACKET +
    tileBytes(slotBytes(users, solves, true));
}

/**
 * Each solve is a record of two doubles: ρ, and a factor on its results. Solve c writes the signal
 * from row 2c·users of `target`, and the noise after it. With a table of `ownSignals`, each has its own.
 *
 * Returns −1, or the first bin in which W has
 * an eigenvalue under a positive `floor`.
 */
export function detectBins(
  gram: usize,
  cross: usize,
  signal: usize,
  ownSignals: usize,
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
  const sheetAt = triangle(users) * PACKET, crossAt = sheetAt + users * pitch;
  const shifts = scratch, reciprocals = shifts + pitch, band = reciprocals + users * pitch;
  const work = band + users * PACKET, slots = work + users * PACKET, tile = tileBins(slot);
  for (let c: usize = 0; c < 2 * solves; c++) {
    put(shifts + c * PACKET, splatDouble(records + (c >> 1) * 16), splat(0));
  }

  for (let first: usize = 0; first < bins; first += tile) {
    const count = min(tile, bins - first), at = first * COMPLEX;
    gatherTile(slots, slot, gram + at, stride, triangle(users), count);
    // Column 0 has the noise, and those after it the signals.
    const signals = ownSignals ? solves : 1;
    for (let c: usize = 0; c < signals; c++) {
      const rows = ownSignals ? ownSignalOf(ownSignals, c) : signal;
      for (let k: usize = 0; k < users; k++) {
        gatherTile(
          slots + sheetAt + k * pitch + (c + 1) * PACKET,
          slot,
          rows + k * stride + at,
          stride,
          1,
          count,
        );
      }
    }
    for (let k: usize = 0; k < users; k++) {
      gatherTile(slots + sheetAt + k * pitch, slot, noise + k * stride + at, stride, 1, count);
    }
    if (input == THROUGH_CROSS) {
      gatherTile(slots + crossAt, slot, cross + at, stride, users * users, count);
    }
    for (let bin: usize = 0, matrix = slots; bin < count; bin += LANES, matrix += slot) {
      const sheet = matrix + sheetAt;
      for (let entry = matrix; entry < sheet; entry += PACKET) {
        v128.store(entry, neg(im(entry)), 16);
      }
      for (let c: usize = 1; input != MATCHED && c <= signals; c++) {
        copyPackets(band, PACKET, sheet + c * PACKET, pitch, users);
        if (input == THROUGH_GRAM) multiplyHermitian(matrix, users * PACKET, band, work);
        else multiplyTransposed(work, matrix + crossAt, band, users);
        copyPackets(sheet + c * PACKET, pitch, work, PACKET, users);
      }
      clearColumns(sheet, pitch, users, signals + 1);
      tridiagonalize(matrix, users, band, work);
      for (let i = users - 1; i > 0; i--) {
        reflectAll(matrix, i, true, sheet, (signals + 1) * PACKET, pitch);
      }
      spreadColumns(sheet, pitch, users, records, solves, signals);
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

function copyPackets(to: usize, toStep: usize, from: usize, fromStep: usize, count: usize): void {
  for (; count > 0; count--, to += toStep, from += fromStep) put(to, re(from), im(from));
}

/** Fills the columns from `first` up to a multiple of four with zeros. */
function clearColumns(sheet: usize, pitch: usize, users: usize, first: usize): void {
  for (; users > 0; users--, sheet += pitch) {
    for (let c = first; c & 3; c++) put(sheet + c * PACKET, splat(0), splat(0));
  }
}

/**
 * Each solve's two columns become its signal and the noise, times its factor. The last go first, to
 * overwrite no signal.
 */
function spreadColumns(
  sheet: usize,
  pitch: usize,
  users: usize,
  records: usize,
  solves: usize,
  signals: usize,
): void {
  for (let row = sheet; row < sheet + users * pitch; row += pitch) {
    const noiseR = re(row), noiseI = im(row);
    for (let c = solves; c-- > 0;) {
      const factor = splatDouble(records + 16 * c + 8), signal = row + min(c + 1, signals) * PACKET;
      put(row + 2 * c * PACKET, mul(re(signal), factor), mul(im(signal), factor));
      put(row + (2 * c + 1) * PACKET, mul(noiseR, factor), mul(noiseI, factor));
    }
  }
  clearColumns(sheet, pitch, users, 2 * solves);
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
