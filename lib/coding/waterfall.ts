// How steeply the best code of a given length goes from failing to succeeding.

/** The best code of N symbols fails as Q(log SINR/width), in the normal approximation: width². */
export function waterfallVariance(symbols: number, sinr: number): number {
  return (1 + 2 / sinr) / symbols;
}
