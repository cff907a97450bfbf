// Arithmetic entry by entry. It is bound by memory, so the kernels pay only for results in the pool.
import { InputError } from "../../options/errors.ts";
import { stretch } from "./layout.ts";
import { OPERAND_ENTRIES, workspaceHolding } from "./pool.ts";
import { ENTRY_BYTES } from "./workspace.ts";
import type { Operation } from "./views.ts";
import {
  allocate,
  bracket,
  broadcast,
  type Entries,
  indexAt,
  mismatch,
  type Positions,
  positionsOf,
  type Shape,
  squaresOf,
  stretchedStrides,
} from "./shapes.ts";

/** Writes `out[at]` up to `out[end]` from entries of `x` and `y`, which start at `i` and `j`. */
type RowOperation = (
  out: Float64Array,
  at: number,
  end: number,
  x: Float64Array,
  i: number,
  xStep: number,
  y: Float64Array,
  j: number,
  yStep: number,
) => void;

const OPERATIONS = {
  plus(out, at, end, x, i, xStep, y, j, yStep): void {
    for (; at < end; at += 2, i += xStep, j += yStep) {
      out[at] = x[i] + y[j];
      out[at + 1] = x[i + 1] + y[j + 1];
    }
  },
  minus(out, at, end, x, i, xStep, y, j, yStep): void {
    for (; at < end; at += 2, i += xStep, j += yStep) {
      out[at] = x[i] - y[j];
      out[at + 1] = x[i + 1] - y[j + 1];
    }
  },
  times(out, at, end, x, i, xStep, y, j, yStep): void {
    for (; at < end; at += 2, i += xStep, j += yStep) {
      const re = x[i], im = x[i + 1], c = y[j], d = y[j + 1];
      out[at] = re * c - im * d;
      out[at + 1] = re * d + im * c;
    }
  },
  // Smith's method, which squares nothing and so does not overflow early.
  dividedBy(out, at, end, x, i, xStep, y, j, yStep): void {
    for (; at < end; at += 2, i += xStep, j += yStep) {
      const re = x[i], im = x[i + 1], c = y[j], d = y[j + 1];
      if (d === 0) {
        out[at] = re / c;
        out[at + 1] = im / c;
      } else if (Math.abs(c) >= Math.abs(d)) {
        const ratio = d / c, scale = c + d * ratio;
        out[at] = (re + im * ratio) / scale;
        out[at + 1] = (im - re * ratio) / scale;
      } else {
        const ratio = c / d, scale = c * ratio + d;
        out[at] = (re * ratio + im) / scale;
        out[at + 1] = (im * ratio - re) / scale;
      }
    }
  },
} satisfies Record<string, RowOperation>;

export type Arithmetic = keyof typeof OPERATIONS;

/** The numbers by which `assembly/arithmetic.ts` knows the operations. */
const CODES: Record<Arithmetic, number> = { plus: 0, minus: 1, times: 2, dividedBy: 3 };

/** The sum, difference, product or quotient of two arrays, which broadcast. */
export function combination(method: Arithmetic, left: Shape, right: Shape): Operation {
  const shape = broadcast(method, left, right);
  const xStrides = stretchedStrides(left, shape);
  const yStrides = stretchedStrides(right, shape);
  const xStep = xStrides.at(-1) ?? 0;
  const yStep = yStrides.at(-1) ?? 0;
  // The last axes make one long row for as far as both operands step evenly through them.
  let axes = shape.length;
  let length = 1;
  while (
    axes > 0 && xStrides[axes - 1] === xStep * length && yStrides[axes - 1] === yStep * length
  ) {
    length *= shape[--axes];
  }
  // The rows along the next axis are evenly spaced, so only the axes before it need a table.
  const rows = shape[axes - 1] ?? 1;
  const outer = shape.slice(0, Math.max(axes - 1, 0));
  const xDown = xStrides[axes - 1] ?? 0;
  const yDown = yStrides[axes - 1] ?? 0;
  const width = 2 * length;
  const operation: RowOperation = OPERATIONS[method];
  const fill = (out: Float64Array, x: Float64Array, y: Float64Array): void => {
    if (method === "dividedBy") checkDivisor({ shape: right, data: y });
    const xStarts = positionsOf(outer, xStrides);
    const yStarts = positionsOf(outer, yStrides);
    const pool = x.length + y.length <= 2 * OPERAND_ENTRIES ? workspaceHolding(out) : undefined;
    if (pool) {
      return pool.borrow(() => {
        const xAddress = pool.addressOf(x);
        const yAddress = pool.addressOf(y);
        for (let block = 0; block < xStarts.length; block++) {
          pool.kernels.combineRows(
            CODES[method],
            out.byteOffset + ENTRY_BYTES * block * rows * length,
            rows,
            length,
            xAddress + ENTRY_BYTES * xStarts[block],
            ENTRY_BYTES * xStep,
            ENTRY_BYTES * xDown,
            yAddress + ENTRY_BYTES * yStarts[block],
            ENTRY_BYTES * yStep,
            ENTRY_BYTES * yDown,
          );
        }
      });
    }
    for (let block = 0, at = 0; block < xStarts.length; block++) {
      for (let row = 0; row < rows; row++, at += width) {
        const i = 2 * (xStarts[block] + row * xDown);
        const j = 2 * (yStarts[block] + row * yDown);
        operation(out, at, at + width, x, i, 2 * xStep, y, j, 2 * yStep);
      }
    }
  };
  return { shape, fill };
}

function checkDivisor({ shape, data }: Entries): void {
  for (let at = 0; at < data.length; at += 2) {
    if (data[at] !== 0 || data[at + 1] !== 0) continue;
    const place = shape.length === 0
      ? ""
      : ` at ${bracket(indexAt(shape, at / 2))} of shape ${bracket(shape)}`;
    throw new InputError(`dividedBy got a divisor of 0${place}; add a small number to it.`);
  }
}

/** Writes a function of re + i·im to `out[at]` and `out[at + 1]`, which hold zeros. */
type EntryFunction = (re: number, im: number, out: Float64Array, at: number) => void;

const FUNCTIONS = {
  real: (re, _im, out, at) => out[at] = re,
  imag: (_re, im, out, at) => out[at] = im,
  abs: (re, im, out, at) => out[at] = modulus(re, im),
  // Adding 0 turns −0 into 0, so that conjugating a real number moves it across no branch cut.
  phase: (re, im, out, at) => out[at] = Math.atan2(im + 0, re + 0),
  round(re, im, out, at): void {
    out[at] = Math.sign(re) * Math.round(Math.abs(re));
    out[at + 1] = Math.sign(im) * Math.round(Math.abs(im));
  },
  sign(re, im, out, at): void {
    out[at] = Math.sign(re) + 0;
    out[at + 1] = Math.sign(im) + 0;
  },
  exp(re, im, out, at): void {
    const length = Math.exp(re);
    out[at] = length * Math.cos(im);
    out[at + 1] = im === 0 ? 0 : length * Math.sin(im);
  },
  sqrt(re, im, out, at): void {
    const larger = Math.sqrt(modulus(re, im) / 2 + Math.abs(re) / 2);
    const smaller = larger === 0 ? 0 : Math.abs(im) / (2 * larger);
    out[at] = re >= 0 ? larger : smaller;
    out[at + 1] = (im < 0 ? -1 : 1) * (re >= 0 ? smaller : larger);
  },
} satisfies Record<string, EntryFunction>;

/** A function of each entry. */
export function apply(name: keyof typeof FUNCTIONS, { shape, data }: Entries): Entries {
  const result = allocate(shape), entry: EntryFunction = FUNCTIONS[name];
  for (let at = 0; at < data.length; at += 2) entry(data[at], data[at + 1], result.data, at);
  return result;
}

/** `Math.hypot` is slow, and needed only where the squares leave the range of doubles. */
export function modulus(re: number, im: number): number {
  const square = re * re + im * im;
  return square > 1e-290 && square < Infinity ? Math.sqrt(square) : Math.hypot(re, im);
}

/** Each matrix with `amount` added to its diagonal: a number, a row or a column for each. */
export function plusIdentity(amount: Shape, array: Shape): Operation {
  const { size } = squaresOf("plusIdentity", array);
  const shape = broadcast("plusIdentity", array, amount);
  if (
    Math.min(amount.at(-1) ?? 1, amount.at(-2) ?? 1) > 1 || shape.at(-1) !== size ||
    shape.at(-2) !== size
  ) {
    const rule = "the second must hold one number, row or column for each matrix";
    throw mismatch("plusIdentity", array, amount, rule);
  }
  const strides = stretchedStrides(amount, shape);
  const step = strides.at(-1)! + strides.at(-2)!;
  const fill = (out: Float64Array, amounts: Float64Array, data: Float64Array): void => {
    out.set(stretch({ shape: array, data }, shape).data);
    addToDiagonals(out, size, amounts, positionsOf(shape.slice(0, -2), strides), step);
  };
  return { shape, fill };
}

function addToDiagonals(
  out: Float64Array,
  size: number,
  amounts: Float64Array,
  starts: Positions,
  step: number,
): void {
  for (let matrix = 0; matrix < starts.length; matrix++) {
    let at = 2 * matrix * size * size;
    for (let row = 0, from = 2 * starts[matrix]; row < size; row++, from += 2 * step) {
      out[at] += amounts[from];
      out[at + 1] += amounts[from + 1];
      at += 2 * size + 2;
    }
  }
}

/** The result of an operation, in memory of its own. */
export function evaluate({ shape, fill }: Operation, ...operands: Entries[]): Entries {
  const result = allocate(shape);
  fill(result.data, ...operands.map(({ data }) => data));
  return result;
}

/** The result of a `combination`. */
export function combine(method: Arithmetic, left: Entries, right: Entries): Entries {
  return evaluate(combination(method, left.shape, right.shape), left, right);
}

/** An identity in the place of each square matrix. */
export function identities(shape: Shape): Operation {
  const { size } = squaresOf("identityLike", shape);
  const fill = (out: Float64Array): void => {
    out.fill(0);
    for (let start = 0; start < out.length; start += 2 * size * size) {
      for (let row = 0; row < size; row++) out[start + 2 * row * (size + 1)] = 1;
    }
  };
  return { shape, fill };
}
