// Sums, means, extremes and norms along axes. Those axes stay, with a length of 1: without them a
// figure for each bin would broadcast along the users, silently if there were as many of each.
import { InputError, quote } from "../../options/errors.ts";
import { checkReal } from "./selection.ts";
import {
  allocate,
  bracket,
  checkAxis,
  countEntries,
  type Entries,
  type Positions,
  positionsOf,
  stridesOf,
} from "./shapes.ts";

/** One axis or several. Left out, it is the last two. */
type Axes = number | readonly number[] | undefined;

/** Writes to `out[to]` and `out[to + 1]` a figure of the entries at `start + offsets`. */
type Reduction = (
  data: Float64Array,
  start: number,
  offsets: Positions,
  out: Float64Array,
  to: number,
) => void;

function reduce(
  method: string,
  { shape, data }: Entries,
  axes: Axes,
  reduction: Reduction,
): Entries {
  const chosen = [axes ?? [...shape.keys()].slice(-2)].flat().map((axis) =>
    checkAxis(method, shape, axis)
  );
  if (new Set(chosen).size < chosen.length) {
    throw new InputError(`${method} got the axes ${quote(axes)}; name each axis once.`);
  }
  const kept = shape.map((length, axis) => chosen.includes(axis) ? 1 : length);
  const reduced = shape.map((length, axis) => chosen.includes(axis) ? length : 1);
  if (countEntries(reduced) === 0 && ["mean", "max", "min"].includes(method)) {
    throw new InputError(`${method} needs one entry or more, but got shape ${bracket(shape)}.`);
  }
  const strides = stridesOf(shape).map((stride) => 2 * stride);
  const result = allocate(kept), offsets = positionsOf(reduced, strides);
  positionsOf(kept, strides).forEach((start, at) =>
    reduction(data, start, offsets, result.data, 2 * at)
  );
  return result;
}

function total(divide: boolean): Reduction {
  return (data, start, offsets, out, to) => {
    let re = 0, im = 0;
    for (let term = 0; term < offsets.length; term++) {
      re += data[start + offsets[term]];
      im += data[start + offsets[term] + 1];
    }
    out[to] = divide ? re / offsets.length : re;
    out[to + 1] = divide ? im / offsets.length : im;
  };
}

export function sum(array: Entries, axes: Axes): Entries {
  return reduce("sum", array, axes, total(false));
}

export function mean(array: Entries, axes: Axes): Entries {
  return reduce("mean", array, axes, total(true));
}

/** The largest or the smallest of real entries. */
export function extreme(method: "max" | "min", array: Entries, axes: Axes): Entries {
  checkReal(method, array);
  const choose = Math[method];
  return reduce(method, array, axes, (data, start, offsets, out, to) => {
    let best = data[start];
    for (let term = 1; term < offsets.length; term++) {
      best = choose(best, data[start + offsets[term]]);
    }
    out[to] = best;
  });
}

/** Of the entries whose doubles lie from `start` to `end`. Four sums need not wait for each other. */
export function sumOfSquares(data: Float64Array, start: number, end: number): number {
  let a = 0, b = 0, c = 0, d = 0, at = start;
  for (; at + 4 <= end; at += 4) {
    a += data[at] * data[at];
    b += data[at + 1] * data[at + 1];
    c += data[at + 2] * data[at + 2];
    d += data[at + 3] * data[at + 3];
  }
  if (at < end) a += data[at] * data[at] + data[at + 1] * data[at + 1];
  return a + b + c + d;
}

function squaresAt(data: Float64Array, start: number, offsets: Positions): number {
  // The offsets rise, so the last one shows whether the entries are neighbours.
  const doubles = 2 * offsets.length;
  if (offsets[offsets.length - 1] === doubles - 2) {
    return sumOfSquares(data, start, start + doubles);
  }
  let squares = 0;
  for (let term = 0; term < offsets.length; term++) {
    const re = data[start + offsets[term]], im = data[start + offsets[term] + 1];
    squares += re * re + im * im;
  }
  return squares;
}

export function norm(array: Entries, axes: Axes): Entries {
  return reduce("norm", array, axes, (data, start, offsets, out, to) => {
    const squares = squaresAt(data, start, offsets);
    if (squares > 1e-290 && squares < Infinity) out[to] = Math.sqrt(squares);
    // The squares left the range of doubles, which the slower `Math.hypot` avoids.
    else {for (const at of offsets) {
        out[to] = Math.hypot(out[to], data[start + at], data[start + at + 1]);
      }}
  });
}
