import { ComplexArray } from "../numeric/complex_array.ts";
import { InputError } from "../numeric/errors.ts";
import { LIMITS } from "../numeric/limits.ts";
import { type DelayPulse, delayPulse, pulseLead } from "./fractional_delay.ts";

/**
 * Taps from path gains and delays in seconds, both [realization, antenna, user, path]. Each user's
 * first arrival in each realization becomes delay 0, as its receiver's timing would make it; the
 * differences between antennas stay.
 */
export function pathsToTaps(
  gains: ComplexArray,
  delays: ComplexArray,
  sampleRate: number,
): ComplexArray {
  const [realizations, antennas, users, paths] = gains.shape;
  const samples = excessDelays(gains, delays, sampleRate);
  const longest = samples.reduce((most, delay) => Math.max(most, delay), 0);
  if (longest > LIMITS.frameLength) {
    throw new InputError(
      `The delays span ${
        longest.toPrecision(3)
      } samples, past the limit of ${LIMITS.frameLength}; ` +
        "give them in seconds and --sample-rate in hertz.",
    );
  }
  const lead = pulseLead(samples);
  const length = lead ? Math.ceil(longest) + 2 * lead + 1 : Math.round(longest) + 1;
  const taps = ComplexArray.zeros([realizations, antennas, users, length]);
  // Antennas mostly share their delays, so each user's path keeps its last pulse.
  const recent: { delay: number; pulse: DelayPulse }[] = [];
  for (let at = 0; at < samples.length; at++) {
    const delay = samples[at];
    if (delay < 0) continue;
    const slot = at % (users * paths);
    if (recent[slot]?.delay !== delay) recent[slot] = { delay, pulse: delayPulse(delay + lead) };
    const { start, weights } = recent[slot].pulse;
    const first = Math.floor(at / paths) * length + start;
    for (let tap = 0; tap < weights.length; tap++) {
      taps.data[2 * (first + tap)] += weights[tap] * gains.data[2 * at];
      taps.data[2 * (first + tap) + 1] += weights[tap] * gains.data[2 * at + 1];
    }
  }
  return taps;
}

/** Each path's delay in samples after its user's first arrival, or −1 for an unused path. */
function excessDelays(gains: ComplexArray, delays: ComplexArray, sampleRate: number): Float64Array {
  const [realizations, antennas, users, paths] = gains.shape;
  const groupOf = (at: number): number =>
    Math.floor(at / (antennas * users * paths)) * users + Math.floor(at / paths) % users;
  const isUsed = (at: number): boolean =>
    delays.data[2 * at] >= 0 && (gains.data[2 * at] !== 0 || gains.data[2 * at + 1] !== 0);
  const earliest = new Float64Array(realizations * users).fill(Infinity);
  for (let at = 0; at < gains.size; at++) {
    if (isUsed(at)) earliest[groupOf(at)] = Math.min(earliest[groupOf(at)], delays.data[2 * at]);
  }
  return new Float64Array(gains.size).map((_, at) =>
    isUsed(at) ? (delays.data[2 * at] - earliest[groupOf(at)]) * sampleRate : -1
  );
}
