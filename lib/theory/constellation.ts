import type { SymbolGrid } from "../kernels/random.ts";
import { checkChoice } from "../numeric/checks.ts";

/** Square Gray-coded constellations of unit mean power. */
export type Modulation = "qpsk" | "16qam" | "64qam" | "256qam";
export const MODULATIONS: readonly Modulation[] = ["qpsk", "16qam", "64qam", "256qam"];

export interface Constellation extends SymbolGrid {
  readonly bitsPerSymbol: number;
}

export function constellation(modulation: unknown = "qpsk"): Constellation {
  const bitsPerAxis = MODULATIONS.indexOf(checkChoice("modulation", modulation, MODULATIONS)) + 1;
  const levels = 2 ** bitsPerAxis;
  return { levels, spacing: Math.sqrt(6 / (levels ** 2 - 1)), bitsPerSymbol: 2 * bitsPerAxis };
}

/** The bits that a level carries: neighbours differ in one. */
export function grayCode(level: number): number {
  return level ^ (level >> 1);
}

/** The share of the samples that carry symbols. */
export function prefixEfficiency(frameLength: number, cyclicPrefix: number): number {
  return frameLength / (frameLength + cyclicPrefix);
}

/**
 * Eb/N0 over the input SNR 1/σ². A frame spends N + prefix samples of unit energy on N·b bits, so
 * Eb/N0 = (N + prefix)/(N·b·σ²). Like the input SNR, it is taken before the array's gain.
 */
export function energyPerBit(
  { bitsPerSymbol }: Constellation,
  frameLength: number,
  cyclicPrefix: number,
): number {
  return 1 / (bitsPerSymbol * prefixEfficiency(frameLength, cyclicPrefix));
}
