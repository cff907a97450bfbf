// Taps from the path gains and delays that a user brings.
import type { ComplexArray } from "../numeric/complex_array.ts";
import { type Diagnostic, option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import { readOption } from "../options/fields.ts";
import { LIMITS } from "../options/limits.ts";
import {
  type DelayPulse,
  isFractional,
  type Pulse,
  PULSE_FIELDS,
  PulseGrid,
  sincOfVersion1,
  USUAL_REACH,
} from "./fractional_delay.ts";
import type { RowPaths } from "./model.ts";
import { sharedZeros } from "./sets/shared_zeros.ts";

/** The paths behind taps with exact pulses, as plain data. */
export interface Paths {
  /** With axes [realization, antenna, user, path]. */
  readonly gains: ComplexArray;
  /** In samples, one for each gain; −1 for an unused path. */
  readonly delays: Float64Array;
  /** The taps on each side of a pulse's delay. */
  readonly reach: number;
}

/** Paths as taps. */
export interface SampledPaths {
  /** With axes [realization, antenna, user, tap]. */
  readonly taps: ComplexArray;
  /** With the windowed sinc: the same but for rounding. */
  readonly tapsOfVersion1?: ComplexArray;
  /** The samples of prefix that cover them. */
  readonly span: number;
  readonly pulse: Pulse;
  /** Where the taps have tails that need no prefix. */
  readonly paths?: Paths;
  readonly warnings: readonly Diagnostic[];
}

/**
 * Taps from path gains and delays in seconds, both [realization, antenna, user, path]. Each user's
 * first arrival in each realization becomes delay 0, as its receiver's timing would make it; the
 * differences between antennas stay.
 */
export function samplePaths(
  gains: ComplexArray,
  seconds: ComplexArray,
  options: { sampleRate: number; pulse?: Pulse },
): SampledPaths {
  const [realizations, , users] = gains.shape;
  const pulse = readOption(PULSE_FIELDS, options, "pulse");
  const delays = excessDelays(gains, seconds, options.sampleRate);
  const longest = delays.reduce((most, delay) => Math.max(most, delay), 0);
  if (longest > LIMITS.frameLength) {
    throw inputError(
      "delays-too-long",
      `The delays span ${longest.toPrecision(3)} samples, past the limit of ` +
        `${LIMITS.frameLength}; give them in seconds and `,
      option("sampleRate"),
      " in hertz.",
    );
  }
  const reach = reachFor(realizations * users);
  const grid = new PulseGrid(pulse, delays.some(isFractional), reach);
  const length = grid.lead ? Math.ceil(longest) + 2 * grid.lead + 1 : Math.round(longest) + 1;
  const isSinc = pulse === "windowed-sinc" && grid.lead > 0;
  return {
    taps: addPulses(gains, delays, length, (delay) => grid.at(delay)),
    ...isSinc && { tapsOfVersion1: addPulses(gains, delays, length, sincOfVersion1) },
    span: grid.span(longest, length),
    pulse,
    paths: grid.hasTails ? { gains, delays, reach } : undefined,
    warnings: grid.warnings,
  };
}

function addPulses(
  gains: ComplexArray,
  delays: Float64Array,
  length: number,
  pulseAt: (delay: number) => DelayPulse,
): ComplexArray {
  const [realizations, antennas, users, paths] = gains.shape;
  const taps = sharedZeros([realizations, antennas, users, length]);
  const from = gains.data;
  const to = taps.data;
  // Antennas mostly share their delays, so each user's path keeps its last pulse.
  const recent: { delay: number; pulse: DelayPulse }[] = [];
  for (let at = 0; at < delays.length; at++) {
    const delay = delays[at];
    if (delay < 0) continue;
    const slot = at % (users * paths);
    if (recent[slot]?.delay !== delay) recent[slot] = { delay, pulse: pulseAt(delay) };
    const { start, weights } = recent[slot].pulse;
    const first = Math.floor(at / paths) * length + start;
    for (let tap = 0; tap < weights.length; tap++) {
      to[2 * (first + tap)] += weights[tap] * from[2 * at];
      to[2 * (first + tap) + 1] += weights[tap] * from[2 * at + 1];
    }
  }
  return taps;
}

/** The paths of one realization, antenna and user, counted as the rows of the taps are. */
export function pathsOfRow({ gains, delays, reach }: Paths, row: number): RowPaths {
  const count = gains.shape[3];
  return {
    gains: gains.data.subarray(2 * row * count, 2 * (row + 1) * count),
    delays: delays.subarray(row * count, (row + 1) * count),
    grid: new PulseGrid("exact", true, reach),
  };
}

/**
 * A pulse's phase leaves the ramp near the band's edge. That averages out over many users'
 * channels; a few get longer pulses, whose edge is narrower.
 */
function reachFor(channels: number): number {
  return USUAL_REACH * Math.min(4, Math.ceil(8 / Math.sqrt(channels)));
}

/** Each path's delay in samples after its user's first arrival, or −1 for an unused path. */
function excessDelays(gains: ComplexArray, delays: ComplexArray, sampleRate: number): Float64Array {
  const [realizations, antennas, users, paths] = gains.shape;
  const parts = gains.data;
  const times = delays.data;
  const groupOf = (at: number): number =>
    Math.floor(at / (antennas * users * paths)) * users + Math.floor(at / paths) % users;
  const isUsed = (at: number): boolean =>
    times[2 * at] >= 0 && (parts[2 * at] !== 0 || parts[2 * at + 1] !== 0);
  const earliest = new Float64Array(realizations * users).fill(Infinity);
  for (let at = 0; at < gains.size; at++) {
    if (isUsed(at)) earliest[groupOf(at)] = Math.min(earliest[groupOf(at)], times[2 * at]);
  }
  return new Float64Array(gains.size).map((_, at) =>
    isUsed(at) ? (times[2 * at] - earliest[groupOf(at)]) * sampleRate : -1
  );
}
