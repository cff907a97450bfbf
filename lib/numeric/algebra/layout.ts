// Moves entries about without changing them: axes, shapes, stacks and diagonals.
import { checkCount } from "../../options/checks.ts";
import { InputError, quote } from "../../options/errors.ts";
import {
  allocate,
  bracket,
  checkAxis,
  checkShape,
  countEntries,
  type Entries,
  matricesOf,
  mismatch,
  positionsOf,
  type Shape,
  stretchedStrides,
  stridesOf,
} from "./shapes.ts";

/** A new array of `shape` that steps through `source` by `strides`. A stride of 0 repeats. */
export function gather(source: Entries, shape: Shape, strides: readonly number[]): Entries {
  const result = allocate(shape), input = source.data, output = result.data;
  const length = shape.at(-1) ?? 1, step = 2 * (strides.at(-1) ?? 0);
  const starts = positionsOf(shape.slice(0, -1), strides);
  for (let row = 0, to = 0; row < starts.length; row++) {
    for (let from = 2 * starts[row], end = to + 2 * length; to < end; to += 2, from += step) {
      output[to] = input[from];
      output[to + 1] = input[from + 1];
    }
  }
  return result;
}

/** An array repeated to fill a shape to which it broadcasts. It may share the array's data. */
export function stretch(array: Entries, shape: Shape): Entries {
  const isSame = array.shape.length === shape.length &&
    shape.every((length, axis) => length === array.shape[axis]);
  if (isSame) return array;
  return gather(array, shape, stretchedStrides(array.shape, shape));
}

/** A copy whose axis i is axis `order[i]` of `array`. */
export function permute(array: Entries, order: readonly number[]): Entries {
  const strides = stridesOf(array.shape);
  return gather(array, order.map((axis) => array.shape[axis]), order.map((axis) => strides[axis]));
}

/** A copy with one axis in a new place, and the others in their old order. */
export function moveAxis(array: Entries, from: number, to: number): Entries {
  const order = [...array.shape.keys()];
  const moved = order.splice(checkAxis("moveAxis", array.shape, from), 1);
  order.splice(checkAxis("moveAxis", array.shape, to), 0, ...moved);
  return permute(array, order);
}

/** A copy in another shape, in which one length of −1 stands for whatever fits. */
export function reshape({ shape: old, data }: Entries, wanted: Shape): Entries {
  const free = Array.isArray(wanted) ? wanted.indexOf(-1) : -1, size = data.length / 2;
  const shape = free < 0
    ? wanted
    : wanted.with(free, Math.floor(size / checkShape(wanted.with(free, 1))) || 0);
  if (shape.includes?.(Infinity) || checkShape(shape) !== size) {
    throw new InputError(
      `reshape cannot turn shape ${bracket(old)} into ${
        bracket(wanted)
      }; both must hold ${size} entries.`,
    );
  }
  return { shape, data: new Float64Array(data) };
}

/** The chosen positions along one axis, in the order given. */
export function take({ shape, data }: Entries, indices: readonly number[], along: number): Entries {
  const axis = checkAxis("take", shape, along), length = shape[axis];
  if (!Array.isArray(indices)) {
    throw new InputError(`take needs a list of indices, but got ${quote(indices)}.`);
  }
  for (const index of indices) {
    checkCount(`An index on axis ${along} of shape ${bracket(shape)}`, index, 0, length - 1);
  }
  const result = allocate(shape.with(axis, indices.length)), width = 2 * stridesOf(shape)[axis];
  for (let to = 0, block = 0; to < result.data.length; block += length * width) {
    for (const index of indices) {
      for (let from = block + index * width, end = to + width; to < end;) {
        result.data[to++] = data[from++];
      }
    }
  }
  return result;
}

/** Arrays joined end to end along an axis that they have. */
export function concat(arrays: readonly Entries[], along: number): Entries {
  const first = arrays[0].shape, axis = checkAxis("concat", first, along);
  for (const { shape } of arrays) {
    if (
      shape.length === first.length &&
      shape.every((length, at) => at === axis || length === first[at])
    ) continue;
    throw mismatch("concat", first, shape, `they may differ on axis ${along} alone`);
  }
  const result = allocate(
    first.with(axis, arrays.reduce((sum, { shape }) => sum + shape[axis], 0)),
  );
  const widths = arrays.map(({ shape }) => 2 * countEntries(shape.slice(axis)));
  for (let to = 0, block = 0; to < result.data.length; block++) {
    arrays.forEach(({ data }, part) => {
      for (let from = block * widths[part], end = to + widths[part]; to < end;) {
        result.data[to++] = data[from++];
      }
    });
  }
  return result;
}

/** Arrays of one shape, joined along a new axis. */
export function stack(arrays: readonly Entries[], along: number): Entries {
  const first = arrays[0].shape, axis = checkAxis("stack", first, along, first.length + 1);
  const odd = arrays.find(({ shape }) => String(shape) !== String(first));
  if (odd) throw mismatch("stack", first, odd.shape, "they must be equal");
  return concat(arrays.map(({ data }) => ({ shape: first.toSpliced(axis, 0, 1), data })), axis);
}

/** The diagonal of each matrix, as a column. */
export function diagonal(array: Entries): Entries {
  const { batch, rows, columns } = matricesOf("diagonal", array.shape);
  const strides = [...stridesOf(array.shape).slice(0, -2), columns + 1, 0];
  return gather(array, [...batch, Math.min(rows, columns), 1], strides);
}

/** A diagonal matrix from each row or column. */
export function asDiagonal({ shape, data }: Entries): Entries {
  const [rows = 1, columns = 1] = shape.slice(-2), size = rows * columns;
  if (rows !== 1 && columns !== 1) {
    throw new InputError(
      `asDiagonal needs rows or columns on the last two axes, but got shape ${bracket(shape)}; ` +
        "reshape it to end in a 1.",
    );
  }
  const result = allocate([...shape.slice(0, -2), size, size]);
  for (let entry = 0; 2 * entry < data.length; entry++) {
    const at = 2 * (entry * size + entry % size);
    result.data[at] = data[2 * entry];
    result.data[at + 1] = data[2 * entry + 1];
  }
  return result;
}
