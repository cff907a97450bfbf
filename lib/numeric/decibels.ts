/** A power ratio in decibels: 10·log₁₀ of it. */
export function toDb(ratio: number): number {
  return 10 * Math.log10(ratio);
}

/** The power ratio that a number of decibels stands for. */
export function fromDb(decibels: number): number {
  return 10 ** (decibels / 10);
}
