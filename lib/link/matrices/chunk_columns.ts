// Moves signals between rows of bins and the columns that a chunk's matrices multiply.
import type { Rows } from "../../kernels/rows.ts";
import { ComplexArray } from "../../numeric/complex_array.ts";
import type { BinChunk } from "./channel_chunks.ts";

/** Each row times its scale, with axes [matrix, row, one of the matrix's bins]. */
export function readColumns(
  { matrices, bins }: BinChunk,
  rows: Rows,
  scales?: Float64Array,
): ComplexArray {
  const { count } = rows;
  const width = bins.length / matrices.length;
  const data = new Float64Array(2 * count * bins.length);
  const step = width === 1 ? 2 * count : 2;
  for (let index = 0; index < count; index++) {
    const row = rows.view(index);
    const scale = scales?.[index] ?? 1;
    for (let at = 0, to = 2 * index * width; at < bins.length; at++, to += step) {
      data[to] = scale * row[2 * bins[at]];
      data[to + 1] = scale * row[2 * bins[at] + 1];
    }
  }
  return new ComplexArray([matrices.length, count, width], data);
}

/** Writes an array with those axes to its place in the rows. */
export function writeColumns(
  { bins }: BinChunk,
  { data, shape: [, count, width] }: ComplexArray,
  target: Rows,
): void {
  const step = width === 1 ? 2 * count : 2;
  for (let index = 0; index < count; index++) {
    const row = target.view(index);
    for (let at = 0, from = 2 * index * width; at < bins.length; at++, from += step) {
      row[2 * bins[at]] = data[from];
      row[2 * bins[at] + 1] = data[from + 1];
    }
  }
}
