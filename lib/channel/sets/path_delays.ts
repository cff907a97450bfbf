// Gives each path gain its delay, from delays that are stored with fewer axes.
import { stridesOf } from "../../numeric/algebra/shapes.ts";
import { ComplexArray } from "../../numeric/complex_array.ts";
import { option } from "../../options/diagnostics.ts";
import { InputError, inputError, quote } from "../../options/errors.ts";
import type { Layout } from "./layout.ts";
import { hasImaginary } from "./placement.ts";

/**
 * The axes of the gains that the delays keep, by the two ranks. Sionna's gains are [batch, rx,
 * rx antenna, tx, tx antenna, path, time], and its ray tracer's lack the batch.
 */
const SIONNA_LAYOUTS: Readonly<Record<string, readonly number[]>> = {
  "7,4": [0, 1, 3, 5],
  "7,6": [0, 1, 2, 3, 4, 5],
  "6,3": [0, 2, 4],
  "6,5": [0, 1, 2, 3, 4],
};
/** DeepMIMO's and QuaDRiGa's gains, whose delays are [user, path] and perhaps time. */
const PER_USER = { axes: "user,user,antenna,path", layout: [0, 3, 4] };

/**
 * One delay for each of the `gains`, which `layout` has placed. An unused path, which may be padded
 * with NaN, gets the gain 0 and the delay −1.
 */
export function delayOfEachGain(
  delays: unknown,
  gains: ComplexArray,
  layout: Layout,
): ComplexArray {
  const given = toDelayArray(delays);
  const offsets = offsetsInto(given.shape, layout);
  const seconds = ComplexArray.zeros(gains.shape);
  const { data } = gains;
  let at = 0;
  const fill = (axis: number, start: number): void => {
    for (const offset of offsets[axis]) {
      if (axis + 1 < offsets.length) {
        fill(axis + 1, start + offset);
        continue;
      }
      const delay = given.data[2 * (start + offset)];
      const isDelay = Number.isFinite(delay);
      if (!isDelay && (data[at] || data[at + 1])) {
        throw new InputError(
          `The array of delays has ${delay} at ${layout.describe(at)}, where the gain is not 0; ` +
            "give each used path a delay in seconds.",
        );
      }
      if (!isDelay || delay < 0) {
        data[at] = 0;
        data[at + 1] = 0;
      }
      seconds.data[at] = isDelay ? delay : -1;
      at += 2;
    }
  };
  fill(0, 0);
  return seconds;
}

/** For each axis of the placed gains, how far into the delays each of its places leads. */
function offsetsInto(shape: readonly number[], layout: Layout): number[][] {
  const isOwn = (_: unknown, axis: number): boolean => layout.axes[axis] !== "part";
  const stored = layout.stored.filter(isOwn);
  const strides = stridesOf(shape);
  const targets = matchAxes(shape, stored.map(({ length }) => length), layout.axes.filter(isOwn));
  return layout.shape.map((_, axis) =>
    layout.indicesOn(layout.merged[axis].name).map((index) =>
      shape.reduce((offset, own, at) => {
        if (own === 1) return offset;
        const { merged, step, length } = stored[targets[at]];
        return merged === axis ? offset + Math.floor(index / step) % length * strides[at] : offset;
      }, 0)
    )
  );
}

function toDelayArray(delays: unknown): ComplexArray {
  const array = Array.isArray(delays) && delays.every((delay) => typeof delay === "number")
    ? ComplexArray.build([delays.length], (path) => ({ re: delays[path], im: 0 }))
    : delays;
  if (!(array instanceof ComplexArray)) {
    throw inputError(
      "wrong-type",
      option("delays"),
      ` must be a list of seconds or a ComplexArray, but is ${quote(delays)}.`,
    );
  }
  if (hasImaginary(array.data)) {
    throw inputError("complex-delays", "The delays are complex; give real delays in seconds.");
  }
  return array;
}

/** For each axis of the delays that is longer than 1, the axis of the gains that it runs along. */
function matchAxes(
  given: readonly number[],
  shape: readonly number[],
  axes: readonly string[],
): readonly number[] {
  const mayLack = (axis: number): boolean => axes[axis] !== "path" || shape[axis] === 1;
  const fits = (layout: readonly number[]): boolean =>
    given.every((length, axis) => length === 1 || length === shape[layout[axis]]) &&
    shape.every((_, axis) => mayLack(axis) || given[layout.indexOf(axis)] > 1);
  const usual = [
    given.length === shape.length ? [...shape.keys()] : undefined,
    SIONNA_LAYOUTS[`${shape.length},${given.length}`],
    String(axes).startsWith(PER_USER.axes) ? PER_USER.layout : undefined,
  ].find((layout) => layout && fits(layout));
  if (usual) return usual;

  // Axes of length 1 are passed over, so the limit on entries bounds this search.
  const layouts: number[][] = [];
  const extend = (layout: number[], from: number): void => {
    const length = given[layout.length];
    if (length === undefined) {
      if (fits(layout)) layouts.push(layout);
    } else if (length === 1) extend([...layout, -1], from);
    else {
      for (let axis = from; axis < shape.length && layouts.length < 2; axis++) {
        if (shape[axis] === length) extend([...layout, axis], axis + 1);
        if (!mayLack(axis)) break;
      }
    }
  };
  extend([], 0);
  if (layouts.length === 1) return layouts[0];
  throw new InputError(
    `Delays of shape [${given.join(", ")}] fit gains of shape [${shape.join(", ")}] in ` +
      `${layouts.length ? "more than one" : "no"} way; give them the gains' axes, with length 1 ` +
      "where they do not vary.",
  );
}
