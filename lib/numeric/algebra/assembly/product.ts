// The product of two matrices, either of which may be read transposed or conjugated.
import { conj, timesI } from "./complex";
import {
  COMPLEX,
  firstLanes,
  minus,
  mul,
  PACKET,
  plus,
  put,
  putBins,
  secondLanes,
  splat,
  splatAfter,
  splatAt,
} from "./simd";

/** A row of a panel: four columns, as two packets. */
const PANEL_ROW: usize = 2 * PACKET;

/** The bits that say how a factor is read. */
const CONJUGATED = 1, TRANSPOSED = 2;

/** c = a·b, or with `lowerHalf` at least its lower half. `scratch` holds 4·inner + 8 entries. */
export function multiply(
  c: usize,
  a: usize,
  aForm: i32,
  b: usize,
  bForm: i32,
  rows: usize,
  inner: usize,
  columns: usize,
  lowerHalf: bool,
  scratch: usize,
): void {
  const stride = columns * COMPLEX;
  const aDown = aForm & TRANSPOSED ? COMPLEX : inner * COMPLEX;
  const aAcross = aForm & TRANSPOSED ? rows * COMPLEX : COMPLEX;
  const bDown = bForm & TRANSPOSED ? COMPLEX : stride;
  const bAcross = bForm & TRANSPOSED ? inner * COMPLEX : COMPLEX;
  // a*·b is (a·b*)*, which leaves the inner loop with one form.
  const bSign: f64 = (aForm ^ bForm) & CONJUGATED ? -1 : 1,
    cSign: f64 = aForm & CONJUGATED ? -1 : 1;
  if (columns == 1) return multiplyVector(c, cSign, a, aDown, aAcross, b, bSign, rows, inner);
  const edge = scratch, panel = scratch + 2 * PANEL_ROW, end = panel + inner * PANEL_ROW;
  for (let column: usize = 0; column < columns; column += 4) {
    const width = min<usize>(4, columns - column);
    packPanel(panel, end, b + column * bAcross, bDown, bAcross, width, bSign);
    for (let row = lowerHalf ? column : 0; row < rows; row += 2) {
      const from = a + row * aDown, to = c + row * stride + column * COMPLEX;
      const isPair = row + 1 < rows;
      if (isPair && width == 4) {
        multiplyTile(to, to + stride, cSign, from, from + aDown, aAcross, panel, end);
        continue;
      }
      multiplyTile(
        edge,
        edge + PANEL_ROW,
        cSign,
        from,
        isPair ? from + aDown : from,
        aAcross,
        panel,
        end,
      );
      for (let at: usize = 0; at < width * COMPLEX; at += COMPLEX) {
        v128.store(to + at, v128.load(edge + at));
        if (isPair) v128.store(to + stride + at, v128.load(edge + PANEL_ROW + at));
      }
    }
  }
}

/** One column would leave three quarters of a panel empty. Two rows share each load of it here. */
function multiplyVector(
  c: usize,
  cSign: f64,
  a: usize,
  down: usize,
  across: usize,
  b: usize,
  bSign: f64,
  rows: usize,
  inner: usize,
): void {
  const end = b + inner * COMPLEX;
  for (let row: usize = 0; row < rows; row += 2, a += 2 * down, c += 2 * COMPLEX) {
    const isPair = row + 1 < rows;
    const next = isPair ? down : 0;
    let real0 = splat(0), imaginary0 = real0, real1 = real0, imaginary1 = real0;
    for (let at = b, from = a; at != end; at += COMPLEX, from += across) {
      const x = splatAt(at), y = splatAfter(at);
      const first = v128.load(from), second = v128.load(from + next);
      real0 = plus(real0, first, x), imaginary0 = plus(imaginary0, first, y);
      real1 = plus(real1, second, x), imaginary1 = plus(imaginary1, second, y);
    }
    const signs = f64x2(1, cSign);
    v128.store(c, mul(plus(real0, timesI(imaginary0), splat(bSign)), signs));
    if (isPair) v128.store(c, mul(plus(real1, timesI(imaginary1), splat(bSign)), signs), 16);
  }
}

/** Makes a square matrix Hermitian, from its lower half. */
export function mirrorLowerHalf(c: usize, size: usize): void {
  const stride = size * COMPLEX;
  for (let row: usize = 0; row < size; row++) {
    let below = c + row * stride, above = c + row * COMPLEX;
    for (; below != above; below += COMPLEX, above += stride) {
      v128.store(above, conj(v128.load(below)));
    }
    store<f64>(below, 0, 8);
  }
}

/** Copies up to four columns into packets. The last one fills what is left of the panel. */
function packPanel(
  panel: usize,
  end: usize,
  from: usize,
  down: usize,
  across: usize,
  width: usize,
  sign: f64,
): void {
  const last = (width - 1) * across, second = min(across, last), third = min(2 * across, last);
  const signs = splat(sign);
  for (; panel != end; panel += PANEL_ROW, from += down) {
    const b0 = v128.load(from), b1 = v128.load(from + second);
    const b2 = v128.load(from + third), b3 = v128.load(from + last);
    put(panel, firstLanes(b0, b1), mul(secondLanes(b0, b1), signs));
    put(panel + PACKET, firstLanes(b2, b3), mul(secondLanes(b2, b3), signs));
  }
}

/** Two rows times a panel. The eight sums and their factors just fit the registers. */
function multiplyTile(
  c0: usize,
  c1: usize,
  sign: f64,
  a0: usize,
  a1: usize,
  step: usize,
  panel: usize,
  end: usize,
): void {
  let r00 = splat(0), i00 = r00, r01 = r00, i01 = r00, r10 = r00, i10 = r00, r11 = r00, i11 = r00;
  for (; panel != end; panel += PANEL_ROW, a0 += step, a1 += step) {
    const br0 = v128.load(panel), bi0 = v128.load(panel, 16);
    const br1 = v128.load(panel, 32), bi1 = v128.load(panel, 48);
    let x = splatAt(a0);
    r00 = plus(r00, x, br0), i00 = plus(i00, x, bi0);
    r01 = plus(r01, x, br1), i01 = plus(i01, x, bi1);
    x = splatAt(a1);
    r10 = plus(r10, x, br0), i10 = plus(i10, x, bi0);
    r11 = plus(r11, x, br1), i11 = plus(i11, x, bi1);
    x = v128.load64_splat(a0, 8);
    r00 = minus(r00, x, bi0), i00 = plus(i00, x, br0);
    r01 = minus(r01, x, bi1), i01 = plus(i01, x, br1);
    x = v128.load64_splat(a1, 8);
    r10 = minus(r10, x, bi0), i10 = plus(i10, x, br0);
    r11 = minus(r11, x, bi1), i11 = plus(i11, x, br1);
  }
  const signs = splat(sign);
  putBins(c0, r00, mul(i00, signs));
  putBins(c0 + PACKET, r01, mul(i01, signs));
  putBins(c1, r10, mul(i10, signs));
  putBins(c1 + PACKET, r11, mul(i11, signs));
}
