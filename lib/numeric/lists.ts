// Small helpers on lists of numbers and items.

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** The values less their mean. */
export function centred(values: readonly number[]): number[] {
  const level = mean(values);
  return values.map((value) => value - level);
}

/** The largest size among the values from `start` to before `end`. */
export function peakOf(values: Float64Array, start: number, end: number): number {
  let peak = 0;
  for (let at = start; at < end; at++) if (Math.abs(values[at]) > peak) peak = Math.abs(values[at]);
  return peak;
}

/** 0, 1, …, count − 1. */
export function indices(count: number): number[] {
  const all: number[] = [];
  for (let index = 0; index + 1 <= count; index++) all.push(index);
  return all;
}

/** A value that may be one item or several, as a list. */
export function asList<T>(value: T | readonly T[]): readonly T[] {
  return Array.isArray(value) ? value : [value as T];
}

/** The items in order, without repeats. */
export function distinct<T>(items: readonly T[]): T[] {
  return [...new Set(items)];
}

/** The items that share a key, in the order in which each key first comes. */
export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    groups.get(key)?.push(item) ?? groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** Consecutive chunks of at most `size` items. */
export function chunks<T>(items: readonly T[], size: number): T[][] {
  return indices(Math.ceil(items.length / size))
    .map((index) => items.slice(index * size, (index + 1) * size));
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b), middle = (values.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** Σ a·b* of two lists of real and imaginary parts. */
export function innerProduct(a: Float64Array, b: Float64Array): { re: number; im: number } {
  let re = 0;
  let im = 0;
  for (let at = 0; at < a.length; at += 2) {
    re += a[at] * b[at] + a[at + 1] * b[at + 1];
    im += a[at + 1] * b[at] - a[at] * b[at + 1];
  }
  return { re, im };
}

/** The mean of a list of real and imaginary parts. */
export function complexMean(parts: Float64Array): { re: number; im: number } {
  let re = 0;
  let im = 0;
  for (let at = 0; at < parts.length; at += 2) {
    re += parts[at];
    im += parts[at + 1];
  }
  return { re: 2 * re / parts.length, im: 2 * im / parts.length };
}

/** a/b of two complex numbers. */
export function quotient(
  a: { re: number; im: number },
  b: { re: number; im: number },
): { re: number; im: number } {
  const size = b.re ** 2 + b.im ** 2;
  return { re: (a.re * b.re + a.im * b.im) / size, im: (a.im * b.re - a.re * b.im) / size };
}
