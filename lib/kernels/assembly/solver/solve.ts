// u = (W + ρI)⁻¹ diag(a) s in each bin, for many pairs of ρ and amplitudes a at once.
//
// The solves' vectors are the columns of a *sheet*: a row of packets for each user, `pitch` bytes
// apart, filled up with zeros to a multiple of four columns.
import {
  ALL_LANES,
  COMPLEX,
  im,
  LANES,
  leadingLanes,
  minus,
  mul,
  PACKET,
  plus,
  put,
  re,
  splat,
  splatDouble,
  sumLanes,
  triangle,
} from "../../../numeric/algebra/assembly/simd";
import { solveByFactors } from "./cholesky";
import { addErrors, emptyErrorSums, RUNNING_SUMS, startErrorSums } from "./error_sums";
import { gatherTile, ownSignalOf, scatterTile, tileBins, tileBytes } from "../tiles";
import { solveByReduction } from "./tridiagonal_solve";

// What the kernel writes for each solve.
const WEIGHTS = 0; // u
const THROUGH_GRAM = 1; // Wu: what the users receive
const THROUGH_CROSS = 2; // Cu, with C = AᵀÂ*: the same, when W comes from an estimate

/** A longer sum of energies would lose too many digits in singles. */
const TALLIED_BINS: usize = 4096;

/** The extra cache line keeps a column's entries out of each other's cache sets. */
function pitchOf(solves: usize): usize {
  return ((solves + 3) & ~3) * PACKET + 64;
}

/** For a packet of bins: W, s, the noise, any sheet of results, and C. */
function slotBytes(users: usize, sheetBytes: usize, withCross: bool): usize {
  return (triangle(users) + 2 * users + (withCross ? users * users : 0)) * PACKET + sheetBytes;
}

export function solveScratchBytes(users: usize, solves: usize): usize {
  const sheet = users * pitchOf(solves);
  return pitchOf(solves) + 3 * sheet + users * solves * RUNNING_SUMS +
    (triangle(users) + 2 * users) * PACKET + tileBytes(slotBytes(users, sheet, true));
}

/**
 * Each solve is a record of doubles: ρ, then the transmit energy Σ uᴴWu that is written here, then
 * one amplitude per user. With a table of `ownSymbols`, each has its own s.
 *
 * Solve c writes `users` rows from row c·users of any `target`. With the users'
 * `noise` it also fills in `errorRecords`, as error_sums.ts describes. Returns −1, or the first bin in
 * which W has an eigenvalue under a positive `floor`.
 */
export function solveBins(
  gram: usize,
  cross: usize,
  symbols: usize,
  ownSymbols: usize,
  noise: usize,
  errorRecords: usize,
  target: usize,
  stride: usize,
  users: usize,
  bins: usize,
  records: usize,
  solves: usize,
  output: i32,
  reduces: bool,
  floor: f64,
  scratch: usize,
): i32 {
  const pitch = pitchOf(solves), recordBytes = (users + 2) * 8;
  const sheetBytes = target ? users * pitch : 0;
  const slot = slotBytes(users, sheetBytes, output == THROUGH_CROSS);
  const sentAt = triangle(users) * PACKET, noiseAt = sentAt + users * PACKET;
  const sheetAt = noiseAt + users * PACKET, crossAt = sheetAt + sheetBytes;
  // A tally has a packet for each solve: its ρ, and its energy so far.
  const tally = scratch, amplitudes = tally + pitch;
  const spare = amplitudes + users * pitch, unkept = spare + users * pitch;
  const errorSums = unkept + users * pitch, work = errorSums + users * solves * RUNNING_SUMS;
  const slots = work + sheetAt, tile = tileBins(slot);
  if (noise) startErrorSums(errorSums, errorRecords, users * solves);
  for (let c: usize = 0; c < solves; c++) {
    const record = records + c * recordBytes;
    put(tally + c * PACKET, splatDouble(record), splat(0));
    store<f64>(record, 0, 8);
    for (let k: usize = 0; k < users; k++) {
      v128.store(amplitudes + (k * solves + c) * 16, splatDouble(record + 16 + 8 * k));
    }
  }

  for (let first: usize = 0; first < bins; first += tile) {
    const count = min(tile, bins - first), at = first * COMPLEX;
    gatherTile(slots, slot, gram + at, stride, triangle(users), count);
    gatherTile(slots + sentAt, slot, symbols + at, stride, users, count);
    for (let c: usize = 0; ownSymbols && c < solves; c++) {
      for (let k: usize = 0; k < users; k++) {
        const row = ownSignalOf(ownSymbols, c) + k * stride + at;
        gatherTile(slots + sheetAt + k * pitch + c * PACKET, slot, row, stride, 1, count);
      }
    }
    if (noise) gatherTile(slots + noiseAt, slot, noise + at, stride, users, count);
    if (output == THROUGH_CROSS) {
      gatherTile(slots + crossAt, slot, cross + at, stride, users * users, count);
    }
    for (let bin: usize = 0, matrix = slots; bin < count; bin += LANES, matrix += slot) {
      const results = target ? matrix + sheetAt : unkept, lanes = leadingLanes(count - bin);
      const u = output == WEIGHTS ? results : spare;
      const product = output == WEIGHTS ? spare : results;
      if (ownSymbols) scaleSheet(u, results, pitch, users, amplitudes, solves, lanes);
      else scaleSymbols(u, pitch, matrix + sentAt, users, amplitudes, solves, lanes);
      const wanted = output == THROUGH_GRAM ? product : u;
      const regular = reduces
        ? solveByReduction(matrix, users, tally, solves, u, product, wanted, pitch, floor, work)
        : solveByFactors(matrix, users, tally, solves, u, product, pitch, floor, work);
      if (regular != ALL_LANES) return i32(first + bin) + ctz(~regular);
      if (output == THROUGH_CROSS) {
        multiplySheet(product, matrix + crossAt, u, users, solves, pitch);
      }
      if (noise) {
        addErrors(
          errorSums,
          results,
          pitch,
          matrix + sentAt,
          matrix + noiseAt,
          users,
          solves,
          lanes,
        );
      }
      const done = first + bin + LANES;
      if (done % TALLIED_BINS != 0 && done < bins) continue;
      emptyTally(tally, records, recordBytes, solves);
      if (noise) emptyErrorSums(errorSums, errorRecords, users * solves);
    }
    for (let c: usize = 0; target && c < solves; c++) {
      const rows = target + c * users * stride + at;
      scatterTile(rows, stride, slots + sheetAt + c * PACKET, pitch, slot, users, count);
    }
  }
  return -1;
}

function emptyTally(tally: usize, records: usize, recordBytes: usize, solves: usize): void {
  for (; solves > 0; solves--, tally += PACKET, records += recordBytes) {
    store<f64>(records, load<f64>(records, 8) + sumLanes(im(tally)), 8);
    v128.store(tally, splat(0), 16);
  }
}

/** `lanes` masks the bins past the end of a row, which so add no energy. */
function scaleSymbols(
  sheet: usize,
  pitch: usize,
  sent: usize,
  users: usize,
  amplitudes: usize,
  solves: usize,
  lanes: v128,
): void {
  for (; users > 0; users--, sheet += pitch, sent += PACKET) {
    const real = v128.and(re(sent), lanes), imaginary = v128.and(im(sent), lanes);
    for (let to = sheet; to < sheet + solves * PACKET; to += PACKET, amplitudes += 16) {
      const amplitude = v128.load(amplitudes);
      put(to, mul(real, amplitude), mul(imaginary, amplitude));
    }
    for (let c = solves; c & 3; c++) put(sheet + c * PACKET, splat(0), splat(0));
  }
}

/** The same from a sheet with each solve's own symbols, which may be the same sheet. */
function scaleSheet(
  sheet: usize,
  sent: usize,
  pitch: usize,
  users: usize,
  amplitudes: usize,
  solves: usize,
  lanes: v128,
): void {
  for (; users > 0; users--, sheet += pitch, sent += pitch) {
    for (let at: usize = 0; at < solves * PACKET; at += PACKET, amplitudes += 16) {
      const amplitude = v128.and(v128.load(amplitudes), lanes);
      put(sheet + at, mul(re(sent + at), amplitude), mul(im(sent + at), amplitude));
    }
    for (let c = solves; c & 3; c++) put(sheet + c * PACKET, splat(0), splat(0));
  }
}

/** One sheet becomes a full matrix times another. */
export function multiplySheet(
  product: usize,
  matrix: usize,
  sheet: usize,
  users: usize,
  solves: usize,
  pitch: usize,
): void {
  for (let k: usize = 0; k < users; k++, product += pitch, matrix += users * PACKET) {
    for (let column: usize = 0; column < solves * PACKET; column += 2 * PACKET) {
      let r0 = splat(0), i0 = r0, r1 = r0, i1 = r0;
      for (
        let at = matrix, y = sheet + column;
        at < matrix + users * PACKET;
        at += PACKET, y += pitch
      ) {
        const cr = re(at), ci = im(at);
        r0 = minus(plus(r0, cr, re(y)), ci, im(y));
        i0 = plus(plus(i0, cr, im(y)), ci, re(y));
        r1 = minus(plus(r1, cr, v128.load(y, 32)), ci, v128.load(y, 48));
        i1 = plus(plus(i1, cr, v128.load(y, 48)), ci, v128.load(y, 32));
      }
      put(product + column, r0, i0);
      put(product + column + PACKET, r1, i1);
    }
  }
}
