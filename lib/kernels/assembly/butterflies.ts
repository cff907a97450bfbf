// One pass of an FFT for each radix: in place, on packets, by decimation in time.
//
// From `first` to `end` lie transforms of `step` bytes, and a pass joins each `radix` of them into
// one. Entry k of part j is turned by the root of unity j·k·`spacing` bytes into `roots`. The loop
// over k is outermost, so that its roots stay in registers.
import {
  add,
  im,
  minus,
  mul,
  PACKET,
  plus,
  put,
  re,
  splatAfter,
  splatAt,
  splatDouble,
  sub,
} from "../../numeric/algebra/assembly/simd";

// V8 builds a literal vector anew at each use, but keeps a loaded one in a register.
const TWO = memory.data<f64>([2]);
const EIGHTHS = memory.data<f64>([Math.SQRT1_2]);
const THIRDS = memory.data<f64>([0.5, 0.8660254037844386]);
const COSINES = memory.data<f64>([0.30901699437494745, -0.8090169943749475]);
const SINES = memory.data<f64>([0.9510565162951535, 0.5877852522924731]);

/** The real part of a packet times c + i·s. */
function turnedRe(packet: usize, c: v128, s: v128): v128 {
  return minus(mul(re(packet), c), im(packet), s);
}

function turnedIm(packet: usize, c: v128, s: v128): v128 {
  return plus(mul(im(packet), c), re(packet), s);
}

/** The same, added to `sum`. */
function plusRe(sum: v128, packet: usize, c: v128, s: v128): v128 {
  return minus(plus(sum, re(packet), c), im(packet), s);
}

function plusIm(sum: v128, packet: usize, c: v128, s: v128): v128 {
  return plus(plus(sum, im(packet), c), re(packet), s);
}

/** Only ever the first pass, which has no turns. */
export function radix2(first: usize, end: usize): void {
  for (let a = first; a < end; a += 2 * PACKET) {
    const ar = re(a), ai = im(a), br = re(a + PACKET), bi = im(a + PACKET);
    put(a, add(ar, br), add(ai, bi));
    put(a + PACKET, sub(ar, br), sub(ai, bi));
  }
}

/** The first two passes in one, where the only turns are by eighths of a circle. */
export function radix8(first: usize, end: usize): void {
  const root = splatDouble(EIGHTHS);
  for (let a = first; a < end; a += 8 * PACKET) {
    const b = a + PACKET,
      c = b + PACKET,
      d = c + PACKET,
      e = d + PACKET,
      f = e + PACKET,
      g = f + PACKET,
      h = g + PACKET;
    const abR = sub(re(a), re(b)),
      abI = sub(im(a), im(b)),
      efR = sub(re(e), re(f)),
      efI = sub(im(e), im(f));
    const cdR = sub(re(c), re(d)),
      cdI = sub(im(c), im(d)),
      ghR = sub(re(g), re(h)),
      ghI = sub(im(g), im(h));
    const p0r = add(re(a), re(b)),
      p0i = add(im(a), im(b)),
      p2r = add(re(e), re(f)),
      p2i = add(im(e), im(f));
    const p1r = add(re(c), re(d)),
      p1i = add(im(c), im(d)),
      p3r = add(re(g), re(h)),
      p3i = add(im(g), im(h));
    let xr = add(p0r, p2r), xi = add(p0i, p2i), yr = add(p1r, p3r), yi = add(p1i, p3i);
    put(a, add(xr, yr), add(xi, yi));
    put(e, sub(xr, yr), sub(xi, yi));
    xr = sub(p0r, p2r);
    xi = sub(p0i, p2i);
    yr = sub(p1r, p3r);
    yi = sub(p1i, p3i);
    put(c, add(xr, yi), sub(xi, yr));
    put(g, sub(xr, yi), add(xi, yr));
    xr = add(abR, efI);
    xi = sub(abI, efR);
    yr = add(cdR, ghI);
    yi = sub(cdI, ghR);
    let tr = add(yr, yi), ti = sub(yi, yr);
    put(b, plus(xr, root, tr), plus(xi, root, ti));
    put(f, minus(xr, root, tr), minus(xi, root, ti));
    xr = sub(abR, efI);
    xi = add(abI, efR);
    yr = sub(cdR, ghI);
    yi = add(cdI, ghR);
    tr = sub(yi, yr);
    ti = add(yr, yi);
    put(d, plus(xr, root, tr), minus(xi, root, ti));
    put(h, minus(xr, root, tr), plus(xi, root, ti));
  }
}

// A "lack" is y − x, found from the sum x + y in one step as (x + y) − 2x.

export function radix3(first: usize, end: usize, step: usize, roots: usize, spacing: usize): void {
  const two = splatDouble(TWO), half = splatDouble(THIRDS), sine = splatDouble(THIRDS + 8);
  for (let start = first, turn: usize = 0; start < first + step; start += PACKET, turn += spacing) {
    const c1 = splatAt(roots + turn), s1 = splatAfter(roots + turn);
    const c2 = splatAt(roots + 2 * turn), s2 = splatAfter(roots + 2 * turn);
    let a = start;
    do {
      const b = a + step, c = b + step;
      const br = turnedRe(b, c1, s1), bi = turnedIm(b, c1, s1);
      const sumR = plusRe(br, c, c2, s2), sumI = plusIm(bi, c, c2, s2);
      const lackR = minus(sumR, two, br), lackI = minus(sumI, two, bi);
      const ar = re(a), ai = im(a);
      put(a, add(ar, sumR), add(ai, sumI));
      const midR = minus(ar, half, sumR), midI = minus(ai, half, sumI);
      put(b, minus(midR, sine, lackI), plus(midI, sine, lackR));
      put(c, plus(midR, sine, lackI), minus(midI, sine, lackR));
      a = c + step;
    } while (a < end);
  }
}

export function radix4(first: usize, end: usize, step: usize, roots: usize, spacing: usize): void {
  const two = splatDouble(TWO);
  for (let start = first, turn: usize = 0; start < first + step; start += PACKET, turn += spacing) {
    const c1 = splatAt(roots + turn), s1 = splatAfter(roots + turn);
    const c2 = splatAt(roots + 2 * turn), s2 = splatAfter(roots + 2 * turn);
    const c3 = splatAt(roots + 3 * turn), s3 = splatAfter(roots + 3 * turn);
    let a = start;
    do {
      const b = a + step, c = b + step, d = c + step;
      const br = turnedRe(b, c1, s1), bi = turnedIm(b, c1, s1);
      const oddR = plusRe(br, d, c3, s3), oddI = plusIm(bi, d, c3, s3);
      const lackR = minus(oddR, two, br), lackI = minus(oddI, two, bi);
      const ar = re(a), ai = im(a), cr = turnedRe(c, c2, s2), ci = turnedIm(c, c2, s2);
      const evenR = add(ar, cr), gapR = sub(ar, cr), evenI = add(ai, ci), gapI = sub(ai, ci);
      put(a, add(evenR, oddR), add(evenI, oddI));
      put(c, sub(evenR, oddR), sub(evenI, oddI));
      put(b, sub(gapR, lackI), add(gapI, lackR));
      put(d, add(gapR, lackI), sub(gapI, lackR));
      a = d + step;
    } while (a < end);
  }
}

export function radix5(first: usize, end: usize, step: usize, roots: usize, spacing: usize): void {
  const two = splatDouble(TWO), cos1 = splatDouble(COSINES), cos2 = splatDouble(COSINES + 8);
  const sin1 = splatDouble(SINES), sin2 = splatDouble(SINES + 8);
  for (let start = first, turn: usize = 0; start < first + step; start += PACKET, turn += spacing) {
    const w1 = roots + turn, w2 = w1 + turn, w3 = w2 + turn, w4 = w3 + turn;
    let a = start;
    do {
      const b = a + step, c = b + step, d = c + step, e = d + step;
      let cosine = splatAt(w1), sine = splatAfter(w1);
      const br = turnedRe(b, cosine, sine), bi = turnedIm(b, cosine, sine);
      cosine = splatAt(w4);
      sine = splatAfter(w4);
      const outerR = plusRe(br, e, cosine, sine), outerI = plusIm(bi, e, cosine, sine);
      const outerLackR = minus(outerR, two, br), outerLackI = minus(outerI, two, bi);
      cosine = splatAt(w2);
      sine = splatAfter(w2);
      const cr = turnedRe(c, cosine, sine), ci = turnedIm(c, cosine, sine);
      cosine = splatAt(w3);
      sine = splatAfter(w3);
      const innerR = plusRe(cr, d, cosine, sine), innerI = plusIm(ci, d, cosine, sine);
      const innerLackR = minus(innerR, two, cr), innerLackI = minus(innerI, two, ci);
      const ar = re(a), ai = im(a);
      put(a, add(ar, add(outerR, innerR)), add(ai, add(outerI, innerI)));

      let evenR = plus(plus(ar, cos1, outerR), cos2, innerR);
      let evenI = plus(plus(ai, cos1, outerI), cos2, innerI);
      let oddR = plus(mul(sin1, outerLackR), sin2, innerLackR);
      let oddI = plus(mul(sin1, outerLackI), sin2, innerLackI);
      put(b, sub(evenR, oddI), add(evenI, oddR));
      put(e, add(evenR, oddI), sub(evenI, oddR));

      evenR = plus(plus(ar, cos2, outerR), cos1, innerR);
      evenI = plus(plus(ai, cos2, outerI), cos1, innerI);
      oddR = minus(mul(sin2, outerLackR), sin1, innerLackR);
      oddI = minus(mul(sin2, outerLackI), sin1, innerLackI);
      put(c, sub(evenR, oddI), add(evenI, oddR));
      put(d, add(evenR, oddI), sub(evenI, oddR));
      a = e + step;
    } while (a < end);
  }
}
