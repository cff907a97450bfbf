// The effective channel B = AᵀF of F = Â*R·D in each bin, from K×K matrices alone.
//
// R = (W + ρI)⁻¹, and the diagonal D is I or gives F unit columns. Before D, B is CR for C = AᵀÂ*,
// which is I − ρR where the channel is known, and ‖F e_k‖² = R_kk − ρ(R²)_kk.
import {
  add,
  ALL_LANES,
  COMPLEX,
  div,
  greater,
  greaterLanes,
  im,
  innerProduct,
  IS_SINGLE,
  LANES,
  larger,
  leadingLanes,
  minus,
  mul,
  neg,
  PACKET,
  plus,
  put,
  putBins,
  re,
  root,
  splat,
  splatDouble,
  sumLanes,
  triangle,
} from "../../../numeric/algebra/assembly/simd";
import { gatherTile, ownSignalOf, tileBins, tileBytes } from "../tiles";
import { lanesAboveByFactors } from "./cholesky";
import { eigenScratchBytes, inFours, invertByEigenvalues, REALS } from "./eigen";
import { inverseScratchBytes, invert } from "./inverse";
import { multiplyHermitian } from "./tridiagonal";

/** Under this, B_kk = 1 − ρR_kk would lose too many digits. */
const LEAST_DIFFERENCE: f64 = IS_SINGLE ? 0.05 : 1e-3;

/** At this share of the strongest user, an eigendecomposition leaves a user ten digits. */
const FAINT_SHARE: f64 = 1e-6;

/** For a packet of bins: W, two vectors, C*, any inverses, and whether those have been written. */
function slotBytes(users: usize, withCross: bool, inverses: usize): usize {
  const cross = withCross ? users * users : 0;
  return ((1 + inFours(inverses)) * triangle(users) + 2 * users + cross + 1) * PACKET;
}

function workBytes(users: usize, inverses: usize): usize {
  return max(inverseScratchBytes(users), inverses ? eigenScratchBytes(users, inverses) : 0);
}

export function gainScratchBytes(users: usize, solves: usize, decomposes: bool): usize {
  const inverses = decomposes ? solves : 0;
  return (triangle(users) + users * users + 5 * users) * PACKET + workBytes(users, inverses) +
    tileBytes(slotBytes(users, true, inverses));
}

/**
 * Each solve is a record of doubles: ρ, the energy that it sends, and K amplitudes. It writes four
 * blocks of K rows to `target`: B_kk; the interference and ‖F e_k‖² as the two parts of a number; and
 * two signals. On the downlink, where `noise` is 0, those are B·v and R·D·v for the scaled `signal`
 * v. On the uplink they are D·Rᵀ times the `signal` and the `noise`. Any `squares` get |B_kj|² of the
 * last solve, as [bin, k, j], in double precision only. With a table of `ownSymbols`, each solve
 * has its own s, of which the uplink's signal is W*s.
 *
 * Returns −1, or the first bin in which W has an eigenvalue under a positive `leastEigenvalue`, or
 * W + ρI has one under about `floor`.
 */
export function gainBins(
  gram: usize,
  cross: usize,
  signal: usize,
  ownSymbols: usize,
  noise: usize,
  target: usize,
  squares: usize,
  stride: usize,
  users: usize,
  bins: usize,
  records: usize,
  solves: usize,
  unitColumns: bool,
  decomposes: bool,
  leastEigenvalue: f64,
  floor: f64,
  scratch: usize,
): i32 {
  const vector = users * PACKET;
  const signalAt = triangle(users) * PACKET;
  const crossAt = signalAt + 2 * vector;
  const inversesAt = crossAt + (cross ? users * vector : 0);
  const slot = slotBytes(users, cross != 0, decomposes ? solves : 0);
  const isDecomposedAt = slot - PACKET;
  const tile = tileBins(slot);
  const recordBytes = (users + 2) * 8;
  const spare = scratch;
  const powers = spare + signalAt;
  const own = powers + users * vector;
  const columns = own + vector;
  const sent = columns + vector;
  const first = sent + vector;
  const second = first + vector;
  const work = second + vector;
  const slots = work + workBytes(users, decomposes ? solves : 0);

  for (let start: usize = 0; start < bins; start += tile) {
    const count = min(tile, bins - start);
    const at = start * COMPLEX;
    gatherTile(slots, slot, gram + at, stride, triangle(users), count);
    gatherTile(slots + signalAt, slot, signal + at, stride, users, count);
    if (noise) gatherTile(slots + signalAt + vector, slot, noise + at, stride, users, count);
    if (cross) gatherTile(slots + crossAt, slot, cross + at, stride, users * users, count);
    for (let bin: usize = 0, w = slots; bin < count; bin += LANES, w += slot) {
      // Rᵀz = (R·z*)*, and a row of CR is the conjugate of R times that row of C*.
      for (let entry = w + (noise ? signalAt : crossAt); entry < w + inversesAt; entry += PACKET) {
        v128.store(entry, neg(im(entry)), 16);
      }
      let regular = ALL_LANES;
      if (leastEigenvalue > 0) {
        memory.copy(spare, w, signalAt);
        regular = lanesAboveByFactors(spare, users, leastEigenvalue);
      }
      const isDecomposed = decomposes && !hasFaintUser(w, users);
      store<bool>(w + isDecomposedAt, isDecomposed);
      if (isDecomposed) {
        const to = w + inversesAt;
        regular &= invertByEigenvalues(to, w, users, records, recordBytes, solves, floor, work);
      }
      if (regular != ALL_LANES) return i32(start + bin) + ctz(~regular);
    }

    for (let solve: usize = 0; solve < solves; solve++) {
      const record = records + solve * recordBytes;
      const regularization = load<f64>(record);
      const inverts = regularization < Infinity;
      if (ownSymbols) {
        gatherTile(
          slots + signalAt,
          slot,
          ownSignalOf(ownSymbols, solve) + at,
          stride,
          users,
          count,
        );
      }
      for (let bin: usize = 0, w = slots; bin < count; bin += LANES, w += slot) {
        if (ownSymbols && noise) matchSymbols(w, w + signalAt, sent, vector);
        const isDecomposed = load<bool>(w + isDecomposedAt);
        const inverse = isDecomposed ? w + inversesAt + solve * signalAt : spare;
        if (inverts && !isDecomposed) {
          memory.copy(inverse, w, signalAt);
          const regular = invert(inverse, users, regularization, floor, work);
          if (regular != ALL_LANES) return i32(start + bin) + ctz(~regular);
        }
        const c = cross ? w + crossAt : 0;
        const areLarge = writeOwnGains(
          inverts ? inverse : w,
          w,
          regularization,
          users,
          powers,
          own,
          columns,
        );
        if (c) writeCrossGains(inverts ? inverse : 0, c, users, powers, own, work);
        scaleColumns(columns, own, users, unitColumns);

        if (noise) {
          detect(inverts ? inverse : 0, columns, w + signalAt, first, users);
          detect(inverts ? inverse : 0, columns, w + signalAt + vector, second, users);
        } else {
          for (let k: usize = 0, at: usize = 0; k < users; k++, at += PACKET) {
            const scale = mul(re(columns + at), splatDouble(record + 16 + 8 * k));
            put(sent + at, mul(re(w + signalAt + at), scale), mul(im(w + signalAt + at), scale));
          }
          if (inverts) multiplyHermitian(inverse, vector, sent, second);
          else memory.copy(second, sent, vector);
          if (inverts && areLarge) {
            subtractScaled(first, sent, splat(regularization), second, vector);
          } else multiplyHermitian(w, vector, second, first);
          const energy = innerProduct(second, first, vector);
          if (c) multiplyConjugate(first, c, second, users);
          const total = sumLanes(v128.and(energy, leadingLanes(count - bin)));
          store<f64>(record + 8, load<f64>(record + 8) + total);
        }

        writeInterference(powers, columns, record + 16, sent, users, noise != 0);
        const block = users * stride;
        let row = target + 4 * solve * block + at + bin * COMPLEX;
        for (let k: usize = 0; k < vector; k += PACKET, row += stride) {
          putBins(row, re(own + k), im(own + k));
          putBins(row + block, re(sent + k), im(columns + k));
          putBins(row + 2 * block, re(first + k), im(first + k));
          putBins(row + 3 * block, re(second + k), im(second + k));
        }
        if (squares) {
          writeSquares(squares + (start + bin) * users * users * 8, powers, columns, own, users);
        }
      }
    }
  }
  return -1;
}

/** Makes s into z* = Ws*. */
function matchSymbols(gram: usize, symbols: usize, work: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += PACKET) {
    put(work + at, re(symbols + at), neg(im(symbols + at)));
  }
  multiplyHermitian(gram, bytes, work, symbols);
}

/** Whether a user's entries of W would drown in the rounding of the others', which eigenvectors mix in. */
function hasFaintUser(gram: usize, users: usize): bool {
  let strongest = splat(0);
  for (let k: usize = 0; k < users; k++) {
    strongest = larger(strongest, re(gram + (triangle(k) + k) * PACKET));
  }
  const least = mul(strongest, splat(FAINT_SHARE));
  for (let k: usize = 0; k < users; k++) {
    if (greaterLanes(re(gram + (triangle(k) + k) * PACKET), least) != ALL_LANES) return true;
  }
  return false;
}

/**
 * For a known channel: |B_kj|² beside a diagonal of zeros, B_kk, and ‖F e_k‖² as the second part of
 * `columns`. `matrix` is R, or W for an infinite ρ. Returns whether no B_kk is small.
 */
function writeOwnGains(
  matrix: usize,
  gram: usize,
  regularization: f64,
  users: usize,
  powers: usize,
  own: usize,
  columns: usize,
): bool {
  let areLarge = true;
  const inverts = regularization < Infinity;
  const factor = splat(inverts ? regularization * regularization : 1);
  const pitch = users * REALS;
  for (let k: usize = 0, entry = matrix; k < users; k++, entry += PACKET) {
    let total = splat(0);
    let across = powers + k * pitch;
    let down = powers + k * REALS;
    for (
      let column = columns;
      column < columns + k * PACKET;
      column += PACKET, entry += PACKET, across += REALS, down += pitch
    ) {
      const square = plus(mul(re(entry), re(entry)), im(entry), im(entry));
      total = add(total, square);
      v128.store(column, add(re(column), square));
      v128.store(across, mul(square, factor));
      v128.store(down, mul(square, factor));
    }
    let gain = inverts ? minus(splat(1), splat(regularization), re(entry)) : re(entry);
    if (inverts && greaterLanes(splat(LEAST_DIFFERENCE), gain)) {
      const isSmall = greater(splat(LEAST_DIFFERENCE), gain);
      gain = v128.bitselect(productDiagonal(gram, matrix, k, users), gain, isSmall);
      areLarge = false;
    }
    put(own + k * PACKET, gain, splat(0));
    v128.store(across, splat(0));
    put(columns + k * PACKET, total, re(entry));
  }
  // R_kk − ρ(R²)_kk = R_kk·B_kk − ρ·Σ_j≠k |R_kj|².
  for (let at: usize = 0; inverts && at < users * PACKET; at += PACKET) {
    const power = minus(
      mul(im(columns + at), re(own + at)),
      splat(regularization),
      re(columns + at),
    );
    v128.store(columns + at, larger(power, splat(0)), 16);
  }
  return areLarge;
}

/** Entry (k, k) of the product of two Hermitian matrices that commute. */
function productDiagonal(a: usize, b: usize, k: usize, size: usize): v128 {
  let total = splat(0);
  for (let j: usize = 0; j < size; j++) {
    const at = (triangle(max(j, k)) + min(j, k)) * PACKET;
    total = plus(plus(total, re(a + at), re(b + at)), im(a + at), im(b + at));
  }
  return total;
}

/** The same |B_kj|² and B_kk for B = CR, from C*. With no `inverse`, R is I. */
function writeCrossGains(
  inverse: usize,
  conjugate: usize,
  users: usize,
  powers: usize,
  own: usize,
  work: usize,
): void {
  const vector = users * PACKET;
  for (let k: usize = 0; k < vector; k += PACKET, conjugate += vector) {
    if (inverse) multiplyHermitian(inverse, vector, conjugate, work);
    const row = inverse ? work : conjugate;
    put(own + k, re(row + k), neg(im(row + k)));
    for (let entry = row; entry < row + vector; entry += PACKET, powers += REALS) {
      v128.store(powers, plus(mul(re(entry), re(entry)), im(entry), im(entry)));
    }
    v128.store(powers - (vector - k) / PACKET * REALS, splat(0));
  }
}

/** Writes D as the first part of `columns`, and applies it. A column of zeros stays so. */
function scaleColumns(columns: usize, own: usize, users: usize, unitColumns: bool): void {
  for (let at: usize = 0; at < users * PACKET; at += PACKET) {
    const power = im(columns + at);
    const scale = unitColumns
      ? v128.and(div(splat(1), root(power)), greater(power, splat(0)))
      : splat(1);
    put(columns + at, scale, mul(power, mul(scale, scale)));
    put(own + at, mul(re(own + at), scale), mul(im(own + at), scale));
  }
}

/** Wu = v − ρu for u = R·v, which is quicker than the product wherever B_kk is not small. */
function subtractScaled(result: usize, v: usize, scale: v128, u: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += PACKET) {
    put(result + at, minus(re(v + at), scale, re(u + at)), minus(im(v + at), scale, im(u + at)));
  }
}

/** received = C·weights, from C*. */
function multiplyConjugate(received: usize, entry: usize, weights: usize, users: usize): void {
  const vector = users * PACKET;
  for (let k: usize = 0; k < vector; k += PACKET) {
    let real = splat(0);
    let imaginary = splat(0);
    for (let at = weights; at < weights + vector; at += PACKET, entry += PACKET) {
      real = plus(plus(real, re(entry), re(at)), im(entry), im(at));
      imaginary = minus(plus(imaginary, re(entry), im(at)), im(entry), re(at));
    }
    put(received + k, real, imaginary);
  }
}

/** result = D·Rᵀz, from z*. */
function detect(
  inverse: usize,
  columns: usize,
  conjugate: usize,
  result: usize,
  users: usize,
): void {
  const vector = users * PACKET;
  if (inverse) multiplyHermitian(inverse, vector, conjugate, result);
  else memory.copy(result, conjugate, vector);
  for (let at: usize = 0; at < vector; at += PACKET) {
    put(
      result + at,
      mul(re(result + at), re(columns + at)),
      neg(mul(im(result + at), re(columns + at))),
    );
  }
}

/** The power of the other streams, as the first part of each of `results`. */
function writeInterference(
  powers: usize,
  columns: usize,
  amplitudes: usize,
  results: usize,
  users: usize,
  isUplink: bool,
): void {
  for (let k: usize = 0; k < users; k++) {
    const scale = mul(re(columns + k * PACKET), splatDouble(amplitudes + 8 * k));
    v128.store(results + k * PACKET, mul(scale, scale), 16);
  }
  // The uplink takes the columns of |B|², and each stream's own scale.
  const pitch = users * REALS;
  const down = isUplink ? REALS : pitch;
  const across = isUplink ? pitch : REALS;
  const end = results + users * PACKET;
  // Two streams go together, so that one sum need not wait for the other.
  for (let k: usize = 0; k < users; k += 2) {
    const next = min(k + 1, users - 1);
    let first = splat(0), second = first;
    let a = powers + k * down, b = powers + next * down;
    for (let at = results; at < end; at += PACKET, a += across, b += across) {
      const weight = isUplink ? splat(1) : im(at);
      first = plus(first, re(a), weight);
      second = plus(second, re(b), weight);
    }
    const to = results + k * PACKET, toNext = results + next * PACKET;
    v128.store(to, isUplink ? mul(first, im(to)) : first);
    v128.store(toNext, isUplink ? mul(second, im(toNext)) : second);
  }
}

function writeSquares(
  target: usize,
  powers: usize,
  columns: usize,
  own: usize,
  users: usize,
): void {
  const next = users * users * 8;
  for (let k: usize = 0; k < users; k++) {
    for (
      let column = columns;
      column < columns + users * PACKET;
      column += PACKET, powers += REALS, target += 8
    ) {
      const square = column == columns + k * PACKET
        ? innerProduct(own + k * PACKET, own + k * PACKET, PACKET)
        : mul(re(powers), mul(re(column), re(column)));
      store<f64>(target, f64x2.extract_lane(square, 0));
      store<f64>(target + next, f64x2.extract_lane(square, 1));
    }
  }
}
