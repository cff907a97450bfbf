// Greedy user selection for zero forcing, in one bin.
import { indices } from "../numeric/lists.ts";

/** A user with less of its channel outside the span of the others would make G singular. */
const LEAST_OUTSIDE = 1e-8;

/**
 * Each step adds the user whose channel is strongest outside the span of those before it. Returns the
 * set on the way whose sum rate is the largest under ZF with equal powers. `gram` has the doubles of G.
 */
export function selectUsers(gram: Float64Array, noise: readonly number[], most: number): number[] {
  const users = noise.length;
  const table = gram.slice();
  const diagonalOf = (matrix: Float64Array, k: number): number => matrix[2 * k * (users + 1)];
  const chosen: number[] = [];
  let best = { rate: 0, count: 0 };
  let others = indices(users);
  while (chosen.length < most) {
    others = others.filter((k) => diagonalOf(table, k) > LEAST_OUTSIDE * diagonalOf(gram, k));
    if (others.length === 0) break;
    const user = others.reduce((a, b) => diagonalOf(table, b) > diagonalOf(table, a) ? b : a);
    sweep(table, users, user);
    chosen.push(user);
    let rate = 0;
    for (const k of chosen) {
      rate += Math.log1p(-1 / (diagonalOf(table, k) * noise[k] * chosen.length));
    }
    if (rate > best.rate * (1 + 1e-12)) best = { rate, count: chosen.length };
  }
  return chosen.slice(0, best.count);
}

/**
 * The sweep operator, on the lower half of a Hermitian table. Among the swept users it leaves minus the
 * inverse of their G, and on the diagonal of the others what lies outside their span.
 */
function sweep(table: Float64Array, size: number, user: number): void {
  const column = new Array<number>(2 * size);
  for (let k = 0; k < size; k++) {
    const at = 2 * (Math.max(k, user) * size + Math.min(k, user));
    column[2 * k] = table[at];
    column[2 * k + 1] = k < user ? -table[at + 1] : table[at + 1];
  }
  const reciprocal = 1 / column[2 * user];
  for (let i = 0; i < size; i++) {
    const re = column[2 * i] * reciprocal;
    const im = column[2 * i + 1] * reciprocal;
    for (let j = 0, at = 2 * i * size; j <= 2 * i; j += 2, at += 2) {
      table[at] -= re * column[j] + im * column[j + 1];
      table[at + 1] -= im * column[j] - re * column[j + 1];
    }
  }
  for (let k = 0; k < size; k++) {
    const at = 2 * (Math.max(k, user) * size + Math.min(k, user));
    table[at] = k === user ? -reciprocal : column[2 * k] * reciprocal;
    table[at + 1] = (k < user ? -1 : 1) * column[2 * k + 1] * reciprocal;
  }
}
