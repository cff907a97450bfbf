// Reading the entries of arrays without copying them.
import type { Fill } from "./algebra/pool.ts";
import { Storage } from "./algebra/views.ts";
import { ComplexArray, readEntries } from "./complex_array.ts";

/** An array that takes over `data`, to which nobody may write afterwards. */
export function holding(shape: readonly number[], data: Float64Array): ComplexArray {
  return new ComplexArray(shape, Storage.of({ shape, data }) as unknown as Float64Array);
}

/** An array in the pool, if that is open. `fill` is called again if it is read after the pool has moved on. */
export function pooled(shape: readonly number[], fill: Fill): ComplexArray {
  return new ComplexArray(shape, Storage.ofOperation({ shape, fill }) as unknown as Float64Array);
}

/** A product of lent arrays, formed now and only once. */
export function formed(product: ComplexArray): ComplexArray {
  readEntries(product);
  return product;
}

/** The real part of aᴴb for each column of each matrix. */
export function columnProducts(left: ComplexArray, right: ComplexArray): Float64Array {
  const [count, rows, columns] = left.shape;
  const a = readEntries(left);
  const b = readEntries(right);
  const products = new Float64Array(count * columns);
  for (let row = 0, at = 0; row < count * rows; row++) {
    const start = Math.floor(row / rows) * columns;
    for (let k = 0; k < columns; k++, at += 2) {
      products[start + k] += a[at] * b[at] + a[at + 1] * b[at + 1];
    }
  }
  return products;
}
