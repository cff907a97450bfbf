// W and AᵀÂ* of one chunk of bins as matrices, from the rows that the kernels interpolate.
import type { Rows } from "../../kernels/rows.ts";
import { ComplexArray } from "../../numeric/complex_array.ts";

/** `rows` has a packed lower triangle or, if not `isHermitian`, every entry. */
export function readMatrices(
  rows: Rows,
  users: number,
  bins: readonly number[],
  isHermitian: boolean,
): ComplexArray {
  const size = 2 * users * users;
  const data = new Float64Array(size * bins.length);
  for (let i = 0, row = 0; i < users; i++) {
    for (let j = 0; j < (isHermitian ? i + 1 : users); j++, row++) {
      const entries = rows.view(row);
      const entry = 2 * (i * users + j);
      const mirrored = isHermitian ? 2 * (j * users + i) : entry;
      for (let at = 0, start = 0; at < bins.length; at++, start += size) {
        const re = entries[2 * bins[at]];
        const im = isHermitian && i === j ? 0 : entries[2 * bins[at] + 1];
        data[start + mirrored] = re;
        data[start + mirrored + 1] = -im;
        data[start + entry] = re;
        data[start + entry + 1] = im;
      }
    }
  }
  return new ComplexArray([bins.length, users, users], data);
}
