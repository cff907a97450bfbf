// Moves bins between rows and *slots*, each of which has one packet from every row.
//
// Memory is slow to serve short pieces of many rows, so a kernel takes a whole tile of slots at once.
import {
  COMPLEX,
  gather,
  im,
  LANES,
  PACKET,
  putBins,
  re,
} from "../../numeric/algebra/assembly/simd";

/** A tile stays in the second cache. */
const TILE_BYTES: usize = 768 * 1024;
/** The bytes of a row that one packet stands for. */
export const PACKET_SPAN: usize = LANES * COMPLEX;

/** The bins in a tile, which are whole cache lines of a row. */
export function tileBins(slot: usize): usize {
  return max(TILE_BYTES / (2 * slot), 1) * 2 * LANES;
}

/** Room for a tile of slots of this size, or of any smaller one. */
export function tileBytes(slot: usize): usize {
  return max(TILE_BYTES, 2 * slot);
}

/** The last bin fills any lanes past it. */
export function gatherTile(
  packet: usize,
  slot: usize,
  row: usize,
  stride: usize,
  rows: usize,
  bins: usize,
): void {
  for (; rows > 0; rows--, row += stride, packet += PACKET) {
    let to = packet, at = row;
    for (const end = row + bins / LANES * PACKET_SPAN; at < end; at += PACKET_SPAN, to += slot) {
      gather(to, to + 16, at, at + 16, at + 32, at + 48);
    }
    const last = row + (bins - 1) * COMPLEX;
    if (at <= last) gather(to, to + 16, at, min(at + 16, last), min(at + 32, last), last);
  }
}

/** The packets of successive rows are `pitch` bytes apart. */
export function scatterTile(
  row: usize,
  stride: usize,
  packet: usize,
  pitch: usize,
  slot: usize,
  rows: usize,
  bins: usize,
): void {
  for (; rows > 0; rows--, row += stride, packet += pitch) {
    for (let at = row, from = packet; at < row + bins * COMPLEX; at += PACKET_SPAN, from += slot) {
      putBins(at, re(from), im(from));
    }
  }
}

/** The first row of a solve's own signal, from a table of addresses as doubles. */
export function ownSignalOf(table: usize, solve: usize): usize {
  return usize(load<f64>(table + 8 * solve));
}
