import { checkNumber } from "../numeric/checks.ts";
import { LIMITS } from "../numeric/limits.ts";

/** The taps that one path excites. */
export interface DelayPulse {
  /** The tap that the first weight falls on. */
  start: number;
  /** Real weights of consecutive taps, with unit energy. */
  weights: Float64Array;
}

/** A pulse spans this many samples on each side of its delay. */
const HALF_WIDTH = 8;
/** Taps before delay 0 that hold the precursors, where some delay is fractional. */
const PULSE_LEAD = HALF_WIDTH - 1;
/** Seconds times a sample rate miss a whole number by rounding, in single precision too. */
const WHOLE_TOLERANCE = 1e-5;

/**
 * One Hann-windowed sinc pulse per path, on a common causal grid of `taps` taps. A whole-number
 * delay gives a single tap. If any delay is fractional, all are {@linkcode PULSE_LEAD} taps later.
 */
export function delayPulses(
  delaysInSamples: readonly number[],
): { taps: number; pulses: DelayPulse[] } {
  const lead = pulseLead(delaysInSamples);
  const pulses = delaysInSamples.map((delay) =>
    delayPulse(checkNumber("A delay in samples", delay, 0, LIMITS.frameLength) + lead)
  );
  const taps = pulses.reduce((end, { start, weights }) => Math.max(end, start + weights.length), 1);
  return { taps, pulses };
}

/** How many taps later all of these paths start. */
export function pulseLead(delaysInSamples: readonly number[] | Float64Array): number {
  return delaysInSamples.every(isWholeDelay) ? 0 : PULSE_LEAD;
}

/** Whether a delay in samples falls on a tap. */
function isWholeDelay(delay: number): boolean {
  return Math.abs(delay - Math.round(delay)) <= WHOLE_TOLERANCE;
}

/** The pulse centred on `position`, a delay that already includes any lead. */
export function delayPulse(position: number): DelayPulse {
  if (isWholeDelay(position)) return { start: Math.round(position), weights: Float64Array.of(1) };
  const start = Math.floor(position) - PULSE_LEAD;
  const weights = new Float64Array(2 * HALF_WIDTH);
  let energy = 0;
  for (let at = 0; at < weights.length; at++) {
    const angle = Math.PI * (start + at - position);
    weights[at] = Math.sin(angle) / angle * (1 + Math.cos(angle / HALF_WIDTH));
    energy += weights[at] ** 2;
  }
  for (let at = 0; at < weights.length; at++) weights[at] /= Math.sqrt(energy);
  return { start, weights };
}
