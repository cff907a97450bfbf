// Moves chunks of bins between rows and *slots*, each of which has a duo from every row for two bins.
//
// Memory is slow to serve short pieces of many rows, so a kernel takes a whole tile of slots at once.
import { COMPLEX, DUO, im, putBins, re } from "../../numeric/algebra/assembly/simd";

/** A tile stays in the second cache. */
const TILE_BYTES: usize = 768 * 1024;

/** The bins in a tile, which are whole cache lines of a row. */
export function tileBins(slot: usize): usize {
  return max(TILE_BYTES / (2 * slot), 1) << 2;
}

/** Room for a tile of slots of this size, or of any smaller one. */
export function tileBytes(slot: usize): usize {
  return max(TILE_BYTES, 2 * slot);
}

/** An odd last bin fills both lanes. The shuffle in `putBins` is its own inverse. */
export function gatherTile(
  duo: usize,
  slot: usize,
  row: usize,
  stride: usize,
  rows: usize,
  bins: usize,
): void {
  for (; rows > 0; rows--, row += stride, duo += DUO) {
    let to = duo, at = row;
    for (const end = row + (bins & ~1) * COMPLEX; at < end; at += DUO, to += slot) {
      putBins(to, re(at), im(at));
    }
    if (bins & 1) putBins(to, re(at), re(at));
  }
}

/** The duos of successive rows are `pitch` bytes apart. */
export function scatterTile(
  row: usize,
  stride: usize,
  duo: usize,
  pitch: usize,
  slot: usize,
  rows: usize,
  bins: usize,
): void {
  for (; rows > 0; rows--, row += stride, duo += pitch) {
    for (let at = row, from = duo; at < row + bins * COMPLEX; at += DUO, from += slot) {
      putBins(at, re(from), im(from));
    }
  }
}
