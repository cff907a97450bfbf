// A metric's totals over some frames of one point. Those of one frame, and of a shard, join alike.
import { type Diagnostic, diagnostic } from "../../options/diagnostics.ts";
import { quote } from "../../options/errors.ts";

/** The moments of a value x over the frames, and those of the error power e of the same users. */
export interface Spread {
  readonly mean: number;
  /** The sums of (x − x̄)² and of (x − x̄)³. */
  readonly squares: number;
  readonly cubes: number;
  /** ē, and the sums of (e − ē)² and of (x − x̄)(e − ē). */
  readonly errorPower: number;
  readonly errorSquares: number;
  readonly products: number;
}

export interface ValueTotals {
  readonly name: string;
  readonly isProbability: boolean;
  /** Of the value or, for a list, of its mean over the users. */
  readonly overall: Spread;
  readonly byUser?: readonly Spread[];
}

export interface MetricTotals {
  readonly metric: string;
  /** What messages call the first of the frames. */
  readonly place: string;
  readonly frames: number;

  /** The values that every frame has given. */
  readonly values: readonly ValueTotals[];
  /** The first reason why some are missing. */
  readonly failure?: Diagnostic;
}

export function spreadOf(value: number, errorPower: number): Spread {
  return { mean: value, squares: 0, cubes: 0, errorPower, errorSquares: 0, products: 0 };
}

/** The totals of each metric over the frames of both lists. */
export function joinMetrics(
  first: readonly MetricTotals[] | undefined,
  second: readonly MetricTotals[] | undefined,
): readonly MetricTotals[] | undefined {
  return first && second ? first.map((one, at) => join(one, second[at])) : first ?? second;
}

function join(first: MetricTotals, second: MetricTotals): MetricTotals {
  const frames = first.frames + second.frames;
  const share = second.frames / frames;

  const weight = first.frames * share;
  // Pébay's formulas for the central moments of two samples together.
  const joinSpreads = (a: Spread, b: Spread): Spread => {
    const gap = b.mean - a.mean;
    const errorGap = b.errorPower - a.errorPower;
    return {
      mean: a.mean + gap * share,
      squares: a.squares + b.squares + gap ** 2 * weight,
      cubes: a.cubes + b.cubes + gap ** 3 * weight * (1 - 2 * share) +
        3 * gap * ((1 - share) * b.squares - share * a.squares),
      errorPower: a.errorPower + errorGap * share,
      errorSquares: a.errorSquares + b.errorSquares + errorGap ** 2 * weight,
      products: a.products + b.products + gap * errorGap * weight,
    };
  };
  const others = new Map(second.values.map((value) => [keyOf(value), value]));
  const values = first.values.flatMap((value) => {
    const other = others.get(keyOf(value));
    if (other === undefined) return [];
    const byUser = value.byUser?.map((spread, user) => joinSpreads(spread, other.byUser![user]));
    return [{
      ...value,
      overall: joinSpreads(value.overall, other.overall),
      ...byUser && { byUser },
    }];
  });
  const areAlike = values.length === first.values.length && values.length === others.size;
  const failure = first.failure ?? second.failure ??
    (areAlike ? undefined : changeOf(first, second));

  return { ...first, frames, values, ...failure && { failure } };
}

/** Values with the same key may share a column. */
export function keyOf(value: ValueTotals): string {
  return `${value.name} ${kindOf(value)}`;
}

function kindOf({ isProbability, byUser }: ValueTotals): string {
  if (byUser) return isProbability ? "a list of true or false" : "a list of numbers";
  return isProbability ? "true or false" : "a number";
}

/** The failure of a metric whose names, or kinds of values, differ between these frames. */
export function changeOf(first: MetricTotals, second: MetricTotals): Diagnostic | undefined {
  for (const [one, other] of [[second, first], [first, second]]) {
    const keys = new Set(other.values.map(keyOf));
    const odd = one.values.find((value) => !keys.has(keyOf(value)));
    if (odd === undefined) continue;
    const namesake = other.values.find(({ name }) => name === odd.name);
    const contrast = namesake
      ? `${kindOf(odd)} for ${quote(odd.name)} in ${one.place}, but ${kindOf(namesake)}`
      : `the name ${quote(odd.name)} in ${one.place}, but not`;
    return diagnostic(
      "bad-metric",
      `The metric ${one.metric} returned ${contrast} in ${other.place}, so that column is left ` +
        "out; return the same names, with the same kinds of values, in every frame.",
    );
  }
}
