// The precision inside the kernels, and the rule for when singles are good enough.
import type { Field } from "../options/fields.ts";

/** The arithmetic inside the kernels. Arrays hold doubles under both. */
export type Precision = "double" | "single";

export const PRECISION_FIELD: Field = {
  kind: "word",
  placeholder: "kind",
  help: "double, or single, which is faster and changes no SINR by more than 0.002 dB",
  default: "double",
  givesWayToParameter: true,
  choices: ["double", "single"],
};

/** How many numbers one instruction works on. */
export const LANES: Record<Precision, number> = { double: 2, single: 4 };

/** Rounding W to singles leaves an error of this power, over that of its largest diagonal entry. */
const ROUNDING_POWER = 2e-14;
/** Rounding moves all that follows from W by about 1e-7·κ, which must stay well under 0.002 dB. */
const MOST_CONDITION = 500;
/**
 * The error's power grows as κ while a frame keeps to its budget. Past this κ the frame may send far
 * more, so the error is taken to grow as κ².
 */
const USUAL_CONDITION = 10;
/**
 * The share of the noise's power that rounding may have. Its product with the noise averages out over
 * the symbols, and that with the interference only over the taps, from which W is formed.
 */
const [SHARE_PER_SYMBOL, SHARE_PER_TAP, MOST_SHARE] = [2e-9, 4e-8, 1e-4];
/** In a shorter frame the noise can be small by chance, and then any rounding shows. */
const LEAST_SYMBOLS = 8;
/** Powers between this and its inverse keep all products within the range of singles. */
const MOST_POWER = 1e9;

/** What a frame asks of the arithmetic. */
export interface Demands {
  /** W's largest diagonal entry, in the mean over the bins. */
  readonly strongest: number;
  /** The power of a typical stream as it is received, over the weakest noise. */
  readonly dynamicRange: number;
  readonly symbols: number;
  readonly taps: number;
}

/**
 * What W's eigenvalues must pass for singles to serve, or undefined if they never can. A large ρ does
 * not lower it: a weak user, or an equalizer in a fade, needs the digits of W itself.
 */
export function singleFloorOf(demands: Demands): number | undefined {
  const { strongest, dynamicRange, symbols, taps } = demands;
  const share = Math.min(SHARE_PER_SYMBOL * symbols, SHARE_PER_TAP * taps, MOST_SHARE);
  const allowed = share / (ROUNDING_POWER * dynamicRange);
  const condition = Math.min(MOST_CONDITION, allowed, Math.sqrt(USUAL_CONDITION * allowed));
  const canServe = condition > 1 && symbols >= LEAST_SYMBOLS && fitsSingles(strongest);
  return canServe ? strongest / condition : undefined;
}

export function fitsSingles(power: number): boolean {
  return power > 1 / MOST_POWER && power < MOST_POWER;
}

/** Something that is in singles if it has a `singleFloor`. */
export interface MaybeSingle {
  /** What W's eigenvalues must pass for singles to serve. */
  readonly singleFloor?: number;
}

export function precisionOf({ singleFloor }: MaybeSingle): Precision {
  return singleFloor === undefined ? "double" : "single";
}

/** W has an eigenvalue under its `singleFloor`, so the work must be done again in doubles. */
export class NeedsDoubles extends Error {}
