// Copies stored numbers straight to their places, a piece at a time, so that no array is held twice.
import { option } from "../../options/diagnostics.ts";
import { type InputError, inputError } from "../../options/errors.ts";
import type { Layout, MergedAxis } from "./layout.ts";

/** Takes the next entries of an array: `width` numbers for each, real part first. */
export type Writer = (numbers: Float32Array | Float64Array, width: 1 | 2) => void;

interface Destination {
  readonly layout: Layout;
  readonly data: Float64Array;
  /** Told of each piece, for progress. */
  readonly onNumbers?: (count: number) => void;
}

/** The result, or the share of it that one stored array fills. */
export class Placement {
  constructor(
    readonly destination: Destination,
    /** The index on each merged axis at which this share starts. */
    readonly origin: readonly number[] = destination.layout.merged.map(() => 0),
    /** How many of the leading stored axes are fixed. */
    readonly depth = 0,
  ) {}

  /** The share of one element of a stack, or undefined if the selection keeps none of it. */
  element(index: number): Placement | undefined {
    const { layout } = this.destination;
    const { merged, step } = layout.stored[this.depth];
    const first = this.origin[merged] + index * step;
    if (layout.merged[merged].places?.subarray(first, first + step).some(Boolean) === false) return;
    return new Placement(this.destination, this.origin.with(merged, first), this.depth + 1);
  }

  /** Where imaginary parts go that are stored apart from the real ones. */
  imaginary(): Placement {
    const { layout } = this.destination;
    if (layout.axes.includes("part") || this.origin.at(-1)) throw complexAlready(layout);
    return new Placement(this.destination, this.origin.with(-1, 1), this.depth);
  }

  /**
   * For an array of `shape`, which may fall short of the share, with its first or last axis
   * fastest.
   */
  writer(shape: readonly number[], fastest: "first" | "last"): Writer {
    const { layout, data, onNumbers } = this.destination;
    const { merged } = layout;
    const axes = shape.map((length, axis) => ({ ...layout.stored[this.depth + axis], length }))
      .filter(({ length }) => length > 1);
    if (fastest === "last") axes.reverse();
    const [inner = { length: 1, merged: 0, step: 0 }, ...outer] = axes;
    const index = [...this.origin];
    const counters = outer.map(() => 0);
    const isRealOnly = layout.axes.includes("part") || this.origin.at(-1) === 1;
    let column = 0;

    const nextRow = (): void => {
      column = 0;
      for (let axis = 0; axis < outer.length; axis++) {
        const { length, merged, step } = outer[axis];
        index[merged] += step;
        counters[axis]++;
        if (counters[axis] < length) return;
        index[merged] -= step * length;
        counters[axis] = 0;
      }
    };
    return (numbers, width) => {
      if (width === 2 && isRealOnly && hasImaginary(numbers)) throw complexAlready(layout);
      const { places, stride } = merged[inner.merged];
      const { step } = inner;
      const hasBoth = width === 2 && !isRealOnly;
      for (let from = 0; from < numbers.length;) {
        const count = Math.min(inner.length - column, (numbers.length - from) / width);
        const start = offsetOf(merged, index, inner.merged);
        const end = from + count * width;
        let at = index[inner.merged] + column * step;
        for (; start >= 0 && from < end; from += width, at += step) {
          const place = places ? places[at] - 1 : at;
          if (place < 0) continue;
          data[start + place * stride] = numbers[from];
          if (hasBoth) data[start + place * stride + 1] = numbers[from + 1];
        }
        from = end;
        column += count;
        if (column === inner.length) nextRow();
      }
      onNumbers?.(numbers.length);
    };
  }
}

/** Whether any of these complex entries is not real. */
export function hasImaginary(numbers: Float32Array | Float64Array): boolean {
  for (let at = 1; at < numbers.length; at += 2) if (numbers[at] !== 0) return true;
  return false;
}

/** The offset that all the axes but one give, or −1 where the selection drops the entry. */
function offsetOf(merged: readonly MergedAxis[], index: readonly number[], but: number): number {
  let offset = 0;
  for (let axis = 0; axis < merged.length; axis++) {
    if (axis === but) continue;
    const { places, stride } = merged[axis];
    const place = places ? places[index[axis]] - 1 : index[axis];
    if (place < 0) return -1;
    offset += place * stride;
  }
  return offset;
}

function complexAlready({ name }: Layout): InputError {
  return inputError(
    "imaginary-twice",
    `${name} would get its imaginary parts twice; use an axis part or `,
    option("imagVar"),
    " only for real arrays, and only one of the two.",
  );
}
