import type { ComplexArray } from "../numeric/complex_array.ts";

/** Channel realizations that a user brings, each user normalized to unit mean power. */
export interface ChannelSet {
  /** Impulse responses h, with axes [realization, antenna, user, tap]. */
  readonly taps: ComplexArray;
  /** How much weaker each user was than the strongest, before normalization. */
  readonly pathLossDb: readonly number[];
  /** The number of bins, where the set was given per bin: then the only frame length it fits. */
  readonly frameLength?: number;
}
