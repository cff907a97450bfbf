// Memory that each call of a precoder's formula, or of a metric, reuses for its intermediate results.
//
// A fresh array costs more than the arithmetic that fills it, and most results die with their call.
// One that is read after its memory was reused is computed again, from operands that never change.
import { AlgebraWorkspace, ENTRY_BYTES } from "./workspace.ts";
import { BUILDS } from "./compiled.ts";

/** Writes every double of a result. */
export type Fill = (out: Float64Array) => void;

/** Room for the results of one call, and for copies of the operands of one operation. */
const RESULT_ENTRIES = 2 ** 19;
export const OPERAND_ENTRIES = 2 ** 17;
/** Bounds the depth of the recursion that computes a result again. */
const MOST_RESULTS = 200;

let pool: { workspace: AlgebraWorkspace; doubles: Float64Array } | undefined;
let isOpen = false;
let calls = 0;
let usedDoubles = 0;
let results = 0;

function createPool(): NonNullable<typeof pool> {
  const workspace = new AlgebraWorkspace(BUILDS);
  const start = workspace.room(RESULT_ENTRIES);
  // Growing later would detach the views, so it is done now, with a margin for alignment.
  workspace.borrow(() => workspace.reserve(ENTRY_BYTES * OPERAND_ENTRIES + 1024));
  return { workspace, doubles: workspace.view(start, 2 * RESULT_ENTRIES) };
}

/** Runs `call` with its results in the memory of the previous call. */
export function withPool<T>(call: () => T): T {
  if (isOpen) return call();
  calls++;
  usedDoubles = 0;
  results = 0;
  isOpen = true;
  try {
    return call();
  } finally {
    isOpen = false;
  }
}

/** Whether a result of `size` entries can go in the pool now. */
export function poolHasRoom(size: number): boolean {
  return isOpen && results < MOST_RESULTS && usedDoubles + 2 * size <= 2 * RESULT_ENTRIES;
}

/** The pool's workspace, if `data` lies in it. */
export function workspaceHolding(data: Float64Array): AlgebraWorkspace | undefined {
  return data.buffer === pool?.doubles.buffer ? pool.workspace : undefined;
}

/** A result in memory of its own. */
export function fillFresh(size: number, fill: Fill): Float64Array {
  const data = new Float64Array(2 * size);
  fill(data);
  return data;
}

/** Computes a result in the pool, which must have room. Returns what gives its doubles for ever. */
export function fillPooled(size: number, fill: Fill): () => Float64Array {
  pool ??= createPool();
  const call = calls;
  let data = pool.doubles.subarray(usedDoubles, usedDoubles + 2 * size);
  let refill: Fill | undefined = fill;
  usedDoubles += 2 * size;
  results++;
  fill(data);
  return () => {
    if (refill && call !== calls) {
      data = fillFresh(size, refill);
      refill = undefined;
    }
    return data;
  };
}
