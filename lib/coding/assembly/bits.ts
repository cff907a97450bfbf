// Rows of bits, a byte each, and of their LLRs, in single precision.

/** Stands for certainty, yet cancels with its opposite where infinities would give a NaN. */
const CERTAIN: f32 = 1e6;

/** target += source, modulo 2. */
export function addBits(target: usize, source: usize, count: usize): void {
  for (; count >= 16; count -= 16, target += 16, source += 16) {
    v128.store(target, v128.xor(v128.load(target), v128.load(source)));
  }
  for (; count > 0; count--, target++, source++) {
    store<u8>(target, load<u8>(target) ^ load<u8>(source));
  }
}

/** target += source. */
export function addLlrs(target: usize, source: usize, count: usize): void {
  for (; count >= 4; count -= 4, target += 16, source += 16) {
    v128.store(target, f32x4.add(v128.load(target), v128.load(source)));
  }
  for (; count > 0; count--, target += 4, source += 4) {
    store<f32>(target, load<f32>(target) + load<f32>(source));
  }
}

/** Deals doubles out to a plane for each bit of a symbol. Returns false if one is a NaN. */
export function splitLlrs(
  llrs: usize,
  symbols: usize,
  bitsPerSymbol: usize,
  plane: usize,
  planeBytes: usize,
): bool {
  const step = 8 * bitsPerSymbol, high = f32x4.splat(CERTAIN), low = f32x4.neg(high);
  // The last pair of an odd count reads one symbol too many.
  memory.fill(llrs + symbols * step, 0, step);
  let isNan = i32x4.splat(0);
  for (let bit: usize = 0; bit < bitsPerSymbol; bit++, plane += planeBytes) {
    for (let n: usize = 0, at = llrs + 8 * bit; n < symbols; n += 2, at += 2 * step) {
      const pair = f32x4.demote_f64x2_zero(v128.load64_lane(at + step, v128.load64_zero(at), 1));
      isNan = v128.or(isNan, f32x4.ne(pair, pair));
      v128.store64_lane(plane + 4 * n, f32x4.pmin(f32x4.pmax(pair, low), high), 0);
    }
  }
  return !v128.any_true(isNan);
}

/** Two complex doubles in single precision. */
function narrowPair(at: usize): v128 {
  const first = f32x4.demote_f64x2_zero(v128.load(at));
  return v128.shuffle<f64>(first, f32x4.demote_f64x2_zero(v128.load(at, 16)), 0, 2);
}

/** Writes the planes of max-log LLRs for the QAM of TS 38.211, four symbols at a time. */
export function demapMaxLog(
  estimates: usize,
  variances: usize,
  symbols: usize,
  bitsPerSymbol: i32,
  spacing: f32,
  planes: usize,
  planeBytes: usize,
): void {
  const perSpacing = f32x4.splat(1 / spacing), squared = f32x4.splat(spacing * spacing);
  const half = f32x4.splat(0.5), one = f32x4.splat(1), signBit = f32x4.splat(-0.0);
  const mostLevels = f32x4.splat(f32(1 << (bitsPerSymbol / 2 - 1)));
  for (let at: usize = 0; at < 4 * symbols; at += 16, estimates += 64) {
    const front = narrowPair(estimates), back = narrowPair(estimates + 32);
    const weight = f32x4.div(squared, v128.load(variances + at));
    for (let axis = 0; axis < 2; axis++) {
      const parts = axis
        ? v128.shuffle<f32>(front, back, 1, 3, 5, 7)
        : v128.shuffle<f32>(front, back, 0, 2, 4, 6);
      // Each bit is the sign of `place`, with `levels` levels to a side, at ½, 1½, ….
      // Folding the axis at 0 gives the same picture for the next bit.
      let place = f32x4.mul(parts, perSpacing), levels = mostLevels;
      for (let bit = axis; bit < bitsPerSymbol; bit += 2) {
        const size = f32x4.abs(place);
        const inner = f32x4.pmin(f32x4.floor(size), f32x4.sub(levels, one));
        // (size + ½)² − (size − inner − ½)²
        const gap = f32x4.mul(f32x4.add(inner, one), f32x4.sub(f32x4.add(size, size), inner));
        v128.store(
          planes + bit * planeBytes + at,
          v128.xor(f32x4.mul(gap, weight), v128.and(place, signBit)),
        );
        levels = f32x4.mul(levels, half);
        place = f32x4.sub(levels, size);
      }
    }
  }
}
