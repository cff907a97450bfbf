// Solves for many regularizations from one reduction of W.
import {
  add,
  ALL_LANES,
  div,
  greaterLanes,
  im,
  minus,
  mul,
  neg,
  PACKET,
  plus,
  put,
  re,
  splat,
  sub,
  triangle,
} from "../../../numeric/algebra/assembly/simd";
import { reflectFour, tridiagonalize } from "./tridiagonal";

/**
 * Of two sheets (see solve.ts), `u` becomes (W + ρI)⁻¹u and `product` W times that, but only the
 * one that is `wanted` is taken back from T's basis. Returns a bit for each lane in which the
 * eigenvalues of W pass `floor`.
 */
export function solveByReduction(
  matrix: usize,
  size: usize,
  tally: usize,
  solves: usize,
  u: usize,
  product: usize,
  wanted: usize,
  pitch: usize,
  floor: f64,
  work: usize,
): i32 {
  const band = work, width = solves * PACKET;
  tridiagonalize(matrix, size, band, band + size * PACKET);
  for (let i = size - 1; i > 0; i--) reflectAll(matrix, i, true, u, width, pitch);
  // The product's sheet holds the pivots' reciprocals until it is needed.
  eliminate(band, size, tally, u, product, width, pitch);
  for (let column: usize = 0; column < width; column += PACKET) {
    const energy = substitute(band, size, u + column, product + column, pitch);
    v128.store(tally + column, add(im(tally + column), energy), 16);
  }
  for (let i: usize = 1; i < size; i++) reflectAll(matrix, i, false, wanted, width, pitch);
  return floor > 0 ? lanesAbove(band, size, floor) : ALL_LANES;
}

export function reflectAll(
  matrix: usize,
  row: usize,
  adjoint: bool,
  sheet: usize,
  width: usize,
  pitch: usize,
): void {
  const v = matrix + triangle(row) * PACKET, tau = v + row * PACKET;
  const tr = re(tau), ti = adjoint ? neg(im(tau)) : im(tau);
  for (const end = sheet + width; sheet < end; sheet += 4 * PACKET) {
    reflectFour(v, tau - PACKET, tr, ti, sheet, pitch);
  }
}

/** Sturm's test: the pivots of T − floor·I are all positive only if the eigenvalues are. */
export function lanesAbove(band: usize, size: usize, floor: f64): i32 {
  let pivot = splat(1), regular = ALL_LANES;
  for (let at = band; at < band + size * PACKET; at += PACKET) {
    pivot = sub(sub(re(at), splat(floor)), div(mul(im(at), im(at)), pivot));
    regular &= greaterLanes(pivot, splat(0));
  }
  return regular;
}

/** The way down through T + ρI. The solves are innermost, as each step waits for a division. */
export function eliminate(
  band: usize,
  size: usize,
  tally: usize,
  u: usize,
  reciprocals: usize,
  width: usize,
  pitch: usize,
): void {
  for (let c: usize = 0; c < width; c += PACKET) {
    const reciprocal = div(splat(1), add(re(band), re(tally + c)));
    v128.store(reciprocals + c, reciprocal);
    put(u + c, mul(re(u + c), reciprocal), mul(im(u + c), reciprocal));
  }
  for (
    let at = band + PACKET;
    at < band + size * PACKET;
    at += PACKET, u += pitch, reciprocals += pitch
  ) {
    const own = re(at), coupling = im(at), squared = mul(coupling, coupling);
    for (let c: usize = 0; c < width; c += PACKET) {
      const pivot = minus(add(own, re(tally + c)), squared, re(reciprocals + c));
      const reciprocal = div(splat(1), pivot), y = u + c + pitch;
      const real = minus(re(y), coupling, re(u + c)), imaginary = minus(im(y), coupling, im(u + c));
      put(y, mul(real, reciprocal), mul(imaginary, reciprocal));
      v128.store(reciprocals + c + pitch, reciprocal);
    }
  }
}

/** The way back up one column, which also writes Tu over the reciprocals. Returns uᴴTu. */
function substitute(band: usize, size: usize, u: usize, product: usize, pitch: usize): v128 {
  let at = band + (size - 1) * PACKET, y = u + (size - 1) * pitch, z = product + (size - 1) * pitch;
  let yr = re(y), yi = im(y), zr = mul(re(at), yr), zi = mul(re(at), yi);
  let energyR = splat(0), energyI = energyR;
  while (at > band) {
    const coupling = im(at), factor = mul(coupling, re(z - pitch));
    at -= PACKET;
    y -= pitch;
    const nextR = minus(re(y), factor, yr), nextI = minus(im(y), factor, yi);
    put(y, nextR, nextI);
    zr = plus(zr, coupling, nextR);
    zi = plus(zi, coupling, nextI);
    put(z, zr, zi);
    energyR = plus(energyR, yr, zr);
    energyI = plus(energyI, yi, zi);
    zr = plus(mul(coupling, yr), re(at), nextR);
    zi = plus(mul(coupling, yi), re(at), nextI);
    yr = nextR;
    yi = nextI;
    z -= pitch;
  }
  put(z, zr, zi);
  return add(plus(energyR, yr, zr), plus(energyI, yi, zi));
}
