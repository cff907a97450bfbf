// Channel realizations that a user brings.
import type { ComplexArray } from "../../numeric/complex_array.ts";
import type { Diagnostic } from "../../options/diagnostics.ts";
import type { Pulse } from "../fractional_delay.ts";
import type { Paths } from "../paths.ts";
import type { Selection } from "./layout.ts";

/** Channel realizations that a user brings, each user normalized to unit mean power. */
export interface ChannelSet {
  /**
   * Impulse responses h, with axes [realization, antenna, user, tap]. Each time step counts as a
   * realization.
   */
  readonly channels: ComplexArray;
  /**
   * How much weaker each user was than the strongest, before normalization; Infinity if blocked.
   */
  readonly pathLossDb: readonly number[];
  /** The strongest user's mean power before normalization. */
  readonly referencePowerDb: number;
  /** The number of bins, where the set was given per bin: then the only frame length it fits. */
  readonly frameLength?: number;
  /** The bins that carry anything, in FFT order, where some are zero throughout. */
  readonly usedBins?: readonly number[];
  /** With an axis `time`: each group of this many realizations is one track. */
  readonly timeSteps?: number;
  /** With an axis `path`: the samples of prefix that cover the last path. */
  readonly span?: number;
  /** With an axis `path`: how the paths became taps. */
  readonly pulse?: Pulse;
  /** The paths themselves, where they fall between samples. */
  readonly paths?: Paths;
  /** With the windowed sinc: `channels` as they were rounded in checkpoints of version 1. */
  readonly tapsOfVersion1?: ComplexArray;
  /** What to know of the array. A simulation passes these on. */
  readonly warnings?: readonly string[];
  /** The same warnings, each with its code and the options that it names. */
  readonly diagnostics?: readonly Diagnostic[];
}

/** A channel array, and what its axes mean. */
export interface ChannelSetOptions {
  /** Taps, frequency bins, path gains or narrowband gains, at any scale. */
  array: ComplexArray;
  /**
   * A name for each axis in order, from `realization`, `time`, `antenna`, `user`, `part` (real and
   * imaginary) and one of `tap`, `bin` or `path`. Axes of one name are flattened. Default, for four
   * axes only: realization, antenna, user, tap.
   */
  axes?: readonly string[];
  /** The indices to keep on some axes, from 0, such as `{ user: [0, 5, 7] }`. Default: all. */
  select?: Selection;
  /** Whether a `bin` axis starts at DC or has it at index ⌊N/2⌋. Default: "fft", DC first. */
  binOrder?: "fft" | "centred";
  /**
   * Delays in seconds along a `path` axis, in any order; a negative one marks an unused path. They
   * may lack the axes along which they do not vary.
   */
  delays?: ComplexArray | readonly number[];
  /** The sample rate in hertz at which paths become taps. */
  sampleRate?: number;
  /** How a path between samples becomes taps. Default: "exact". */
  pulse?: Pulse;
  /**
   * The users are positions to draw from, so some may be blocked. Needless where they outnumber
   * the antennas. Default: false.
   */
  drawUsers?: boolean;
}

/** The options that an array in memory and one in a file have in common. */
export type ReadingOptions = Omit<ChannelSetOptions, "array">;
