// The likeliest names for a channel's axes, from its lengths and the habits of the usual tools.
import { groupBy } from "../../numeric/lists.ts";
import { MAY_BE_RAGGED } from "./named_axes.ts";
import type { NumericVariable } from "./variable.ts";

/** The commonest first. Sionna's have six and seven axes. */
const LAYOUTS: readonly string[][] = [
  "antenna,user",
  "user,antenna",
  "antenna,user,tap",
  "realization,antenna,user",
  "realization,user,antenna",
  "user,antenna,tap",
  "antenna,user,realization",
  "antenna,user,bin",
  "user,antenna,bin",
  "bin,antenna,user",
  "realization,antenna,user,tap",
  "antenna,user,tap,realization",
  "realization,time,antenna,user",
  "user,user,antenna,bin",
  "user,user,antenna,tap",
  "realization,user,antenna,tap",
  "realization,bin,antenna,user",
  "realization,antenna,user,bin",
  "realization,user,antenna,bin",
  "user,user,antenna,tap,time",
  "user,user,antenna,bin,time",
  "realization,time,antenna,user,tap",
  "user,user,antenna,antenna,tap,time",
  "user,user,antenna,antenna,time,bin",
  "realization,user,user,antenna,antenna,tap,time",
  "realization,user,user,antenna,antenna,time,bin",
].map((layout) => layout.split(","));

/** A layout fits if it has no more doubt than this above the likeliest. */
const DOUBT_MARGIN = 2;
const MAX_GUESSES = 6;

/**
 * The layouts that fit, the likeliest first; none if a stack's elements differ on other than a tap
 * axis. With the shape of some `delays`, a tap axis that they can run along becomes a path axis.
 */
export function guessAxes(
  { shape, isReal, name, ragged = [] }: NumericVariable,
  delays?: readonly number[],
): string[][] {
  // Sionna RT has its pair first, and most others have it last.
  const ends = shape.length > 6 ? [0, shape.length - 1] : [shape.length - 1, 0];
  const part = isReal && shape.length > 2 ? ends.find((axis) => shape[axis] === 2) : undefined;
  const lengths = shape.filter((_, axis) => axis !== part);
  const isStack = name.includes(":");
  const hasPaths = (axes: readonly string[]): boolean =>
    delays?.includes(lengths[axes.indexOf("tap")]) ?? false;
  // MATLAB code often keeps a first axis of length 1, such as that of its one cell.
  const padded = lengths[0] === 1 && lengths.length > 3
    ? LAYOUTS.map((axes) => ["realization", ...axes])
    : [];
  const scored = [...LAYOUTS, ...padded].filter((axes) => axes.length === lengths.length).map((
    axes,
  ) => ({
    axes,
    doubt: doubtOf(axes, lengths) + (delays && !hasPaths(axes) ? 4 : 0) +
      (isStack && !["user", "realization"].includes(axes[0]) ? 4 : 0),
  }));
  if (scored.length === 0) {
    const axes = lengths.map((_, axis) =>
      ["user", "antenna"][lengths.length - 1 - axis] ?? "realization"
    );
    scored.push({ axes, doubt: 0 });
  }
  const readable = scored.map(({ axes, doubt }) => {
    const named = hasPaths(axes) ? axes.map((axis) => axis === "tap" ? "path" : axis) : axes;
    return { axes: part === undefined ? named : named.toSpliced(part, 0, "part"), doubt };
  }).filter(({ axes }) => ragged.every((axis) => MAY_BE_RAGGED.includes(axes[axis])))
    .sort((a, b) => a.doubt - b.doubt);
  const fitting = readable.filter(({ doubt }) => doubt <= readable[0].doubt + DOUBT_MARGIN);
  // The name of an axis of length 1 changes nothing.
  return groupBy(fitting, ({ axes }) => axes.filter((_, axis) => shape[axis] > 1).join())
    .map(([{ axes }]) => axes).slice(0, MAX_GUESSES);
}

/** Counts the ways in which these lengths would be unusual. */
function doubtOf(axes: readonly string[], lengths: readonly number[]): number {
  const lengthOf = (name: string): number =>
    lengths.reduce((all, length, axis) => axes[axis] === name ? all * length : all, 1);
  const [antennas, users, bins] = ["antenna", "user", "bin"].map(lengthOf);
  // The second of two user axes is the receiver's antennas, and the first may be a whole grid.
  const isPerReceiver = axes.indexOf("user") !== axes.lastIndexOf("user");
  const isPowerOfTwo = (length: number): boolean => Number.isInteger(Math.log2(length));
  const doubts: [isUnusual: boolean, weight: number][] = [
    [isPerReceiver && lengths[axes.lastIndexOf("user")] > 1, 2],
    [!isPerReceiver && users > antennas, 3],
    [!isPerReceiver && 2 * users > antennas, 0.5],
    [!isPerReceiver && users > 16, 1],
    [!isPerReceiver && users === 1, 2],
    [antennas < 4, 2],
    [antennas > 256, 1],
    [!isPowerOfTwo(antennas), 1],
    [lengthOf("tap") === 2 || lengthOf("tap") >= 64, 1],
    [axes.includes("bin") && (bins < 32 || (bins % 12 !== 0 && !isPowerOfTwo(bins))), 1],
    [axes.length === 4 && lengthOf("time") > 1, 1],
    [axes.includes("realization") && lengthOf("realization") < 4, 1],
  ];
  return doubts.reduce((total, [isUnusual, weight]) => isUnusual ? total + weight : total, 0);
}
