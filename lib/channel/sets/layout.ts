// Where the entries of a stored array belong, once its axes are merged, reordered and thinned.
import { countEntries, stridesOf } from "../../numeric/algebra/shapes.ts";
import { MAX_ENTRIES } from "../../numeric/complex_array.ts";
import { asList, distinct, indices } from "../../numeric/lists.ts";
import { checkCount, suggest } from "../../options/checks.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError, quote } from "../../options/errors.ts";
import { parseField } from "../../options/fields.ts";
import { spellAxis } from "./axes.ts";

/**
 * The indices to keep on some axes, from 0 and in the order wanted, such as `{ user: [0, 5] }`. A
 * string may hold ranges start:step:stop, as in `{ realization: "0:1:6,8:1:19" }`.
 */
export type Selection = Readonly<Record<string, number | readonly number[] | string>>;

/** All the stored axes of one name, flattened with the first of them slowest. */
export interface MergedAxis {
  readonly name: string;
  /** As stored. */
  readonly length: number;
  /** The stored indices that a selection keeps. */
  readonly kept?: readonly number[];
  /** For each stored index, its place in `kept` plus 1, or 0. */
  readonly places?: Int32Array;
  /** Doubles from one place to the next in the result. */
  readonly stride: number;
}

/** One stored axis. */
export interface StoredAxis {
  readonly length: number;
  /** Which of the merged axes it belongs to. */
  readonly merged: number;
  /** How far one step along it moves that axis's index. */
  readonly step: number;
}

/** A selection lets an array pass the limit on entries, but all of them are still read. */
const MAX_STORED_ENTRIES = 2 ** 33;

export class Layout {
  /** Of the result. */
  readonly shape: readonly number[];
  /** The result's axes, and last `part`, which tells real from imaginary. */
  readonly merged: readonly MergedAxis[];
  readonly stored: readonly StoredAxis[];

  /** Messages call the array `name`. A wanted axis that it lacks gets length 1. */
  constructor(
    readonly name: string,
    shape: readonly number[],
    readonly axes: readonly string[],
    wanted: readonly string[],
    select: Selection = {},
  ) {
    const names = [...wanted, "part"];
    const lengthOf = (axis: string, from = 0): number =>
      countEntries(shape.filter((_, at) => at >= from && axes[at] === axis));
    const selection = checkSelection(select, axes, lengthOf);
    const counts = names.map((axis) => selection.get(axis)?.length ?? lengthOf(axis));
    const extent = (lengths: readonly number[]): number =>
      countEntries(lengths.map((length) => Math.max(length, 1)));
    this.shape = counts.slice(0, -1);
    if (
      extent(this.shape) > MAX_ENTRIES || extent(shape) > MAX_STORED_ENTRIES ||
      names.some((axis) => lengthOf(axis) > MAX_ENTRIES)
    ) {
      throw inputError(
        "too-large",
        `${name} claims the shape [${shape.join(", ")}], past the limit of ${MAX_ENTRIES} ` +
          "entries; save fewer realizations, or keep some with ",
        option("select"),
        ".",
      );
    }
    if (axes.includes("part") && counts.at(-1) !== 2) {
      throw inputError(
        "wrong-axes",
        `${name} has an axis part of length ${counts.at(-1)}, not 2 for real and ` +
          "imaginary; check the order of its ",
        option("axes"),
        ".",
      );
    }
    const strides = stridesOf([...this.shape, 2]);
    this.merged = names.map((axis, at) => {
      const kept = selection.get(axis);
      const length = lengthOf(axis);
      const places = kept && new Int32Array(length);
      kept?.forEach((index, place) => {
        places![index] = place + 1;
      });
      return { name: axis, length, kept, places, stride: strides[at] };
    });
    this.stored = axes.map((axis, at) => ({
      length: shape[at],
      merged: names.indexOf(axis),
      step: lengthOf(axis, at + 1),
    }));
  }

  /** The stored index of each place on one of the result's axes. */
  indicesOn(axis: string): readonly number[] {
    const { kept, length } = this.merged.find(({ name }) => name === axis)!;
    return kept ?? indices(length);
  }

  /** Names the entry that holds the result's double number `at`, by its stored indices. */
  describe(at: number): string {
    return this.shape.flatMap((length, axis) => {
      const { name, kept, stride } = this.merged[axis];
      const place = Math.floor(at / stride) % length;
      return this.axes.includes(name) ? [`${name} ${kept?.[place] ?? place}`] : [];
    }).join(", ");
  }
}

function checkSelection(
  select: Selection,
  axes: readonly string[],
  lengthOf: (axis: string) => number,
): Map<string, readonly number[]> {
  if (typeof select !== "object" || select === null || Array.isArray(select)) {
    throw inputError(
      "bad-selection",
      option("select"),
      ` must give lists by axis, such as { user: [0, 5] }, but is ${quote(select)}.`,
    );
  }
  const selection = new Map<string, readonly number[]>();
  for (const [key, value] of Object.entries(select)) {
    const axis = spellAxis(key);
    const kept = asList<number | string>(value).flatMap((item) =>
      typeof item === "string" ? parseField("select", "numbers", item) as number[] : item
    );
    if (!axes.includes(axis)) {
      throw inputError(
        "bad-selection",
        option("select"),
        ` names ${quote(key)}, which is not an axis here; ${suggest(key, distinct(axes))}`,
      );
    }
    for (const index of kept) {
      checkCount([option("select"), ` ${axis}`], index, 0, lengthOf(axis) - 1);
    }
    if (kept.length === 0 || distinct(kept).length < kept.length || selection.has(axis)) {
      throw inputError(
        "bad-selection",
        option("select"),
        ` ${axis} is ${quote(kept)}; give one list, with each index once.`,
      );
    }
    selection.set(axis, kept);
  }
  return selection;
}
