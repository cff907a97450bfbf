// Impulse responses as an array: its axes, delay profile and response, and its fit to a short frame.
import { ComplexArray } from "../numeric/complex_array.ts";
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";

export const TAP_AXES: readonly string[] = ["antenna", "user", "tap"];

/** The mean power of each tap, over packed rows of `taps` taps. */
export function tapProfile(data: Float64Array, taps: number): Float64Array {
  const profile = new Float64Array(taps);
  const rows = data.length / (2 * taps);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let tap = 0; tap < taps; tap++, at += 2) profile[tap] += data[at] ** 2 + data[at + 1] ** 2;
  }
  return profile.map((energy) => energy / rows);
}

/**
 * How many taps are left in a frame that holds the paths' `span`, but perhaps not their pulses'
 * tails. Those wrap around, which changes no bin. A bad frame length is left to the link to refuse.
 */
export function foldedLength(taps: number, span: number, frameLength: number = taps): number {
  const isShort = Number.isInteger(frameLength) && frameLength >= 1 && frameLength < taps;
  if (!isShort || span === taps - 1) return taps;
  if (frameLength > span) return frameLength;
  throw inputError(
    "short-frame",
    `A frame of ${frameLength} samples is shorter than the channel, whose paths span ` +
      `${span}; use a `,
    option("frameLength"),
    ` of at least ${span + 1}, or a shorter channel.`,
  );
}

/** Taps along the last axis, wrapped to their {@linkcode foldedLength}. */
export function foldTaps(array: ComplexArray, span?: number, frameLength?: number): ComplexArray {
  const taps = array.shape.at(-1)!;
  const length = foldedLength(taps, span ?? taps - 1, frameLength);
  return length === taps ? array : wrapTaps(array, length);
}

/** Taps with the same response in each bin of a frame, and no more of them than it has samples. */
export function fitTaps(array: ComplexArray, frameLength: number): ComplexArray {
  return array.shape.at(-1)! > frameLength ? wrapTaps(array, frameLength) : array;
}

/** The last axis wrapped around, or padded with zeros, to `length`. */
export function wrapTaps({ shape, data: from }: ComplexArray, length: number): ComplexArray {
  const wrapped = ComplexArray.zeros(shape.with(-1, length));
  const { data } = wrapped;
  const width = 2 * shape.at(-1)!;
  for (let row = 0, at = 0; row < data.length; row += 2 * length) {
    for (let part = 0, to = 0; part < width; part++) {
      data[row + to] += from[at++];
      to++;
      if (to === 2 * length) to = 0;
    }
  }
  return wrapped;
}

/** The matrix [antenna, user] at the frequency that turns each tap by `phaseOf` it. */
export function responseAt(
  { data, shape: [antennas, users, length] }: Pick<ComplexArray, "data" | "shape">,
  phaseOf: (tap: number) => number,
): ComplexArray {
  const phases = Float64Array.from({ length }, (_, tap) => phaseOf(tap));
  const [cos, sin] = [phases.map(Math.cos), phases.map(Math.sin)];
  const matrix = new Float64Array(2 * antennas * users);
  for (let to = 0, at = 0; to < matrix.length; to += 2) {
    for (let tap = 0; tap < length; tap++, at += 2) {
      matrix[to] += data[at] * cos[tap] - data[at + 1] * sin[tap];
      matrix[to + 1] += data[at] * sin[tap] + data[at + 1] * cos[tap];
    }
  }
  return new ComplexArray([antennas, users], matrix);
}
