import type { ChannelSize } from "../kernels/gram.ts";
import type { FrameKey, RandomStream } from "../kernels/random.ts";
import type { Rows } from "../kernels/rows.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { ComplexArray } from "../numeric/complex_array.ts";
import type { ChannelSet } from "./channel_set.ts";
import type { TdlName } from "./tdl_profiles.ts";

/** The built-in channel models. */
export type ChannelName = "paper" | "rayleigh" | TdlName;

/**
 * A user's own model. It returns taps with axes [antenna, user, tap], of one shape and of unit mean
 * power per antenna and user, and takes all of its randomness from `random`.
 */
export type ChannelFunction = (
  request: { antennas: number; users: number; random: RandomStream },
) => ComplexArray;

/** Where the taps come from. */
export interface ChannelOptions {
  /** A built-in model, realizations from `loadChannel`, or a function. Default: `"paper"`. */
  channel?: ChannelName | ChannelSet | ChannelFunction;
  /** M. Default: 64, or that of a channel set. */
  antennas?: number;
  /** K. Default: 16, or that of a channel set. */
  users?: number;
  /** L, the length of the exponential profile. Default: 130. */
  taps?: number;
  /** Samples over which the exponential profile's power falls by a factor e. Default: 25. */
  rollOff?: number;
  /** Powers of any delay profile, in place of the exponential one: one for each tap or delay. */
  delayProfileDb?: readonly number[];
  /** The delays of `delayProfileDb` in seconds. Default: one sample apart. */
  delays?: readonly number[];
  /** The RMS delay spread of a TDL model, in seconds. Default: 300e-9. */
  delaySpread?: number;
  /** Samples per second, for delays given in seconds. Default: 30.72e6. */
  sampleRate?: number;
  /** The range of the per-antenna power of `"paper"`. Default: [0.1, 2]. */
  antennaPowerRange?: readonly number[];
  /** r: antennas i and j have correlation r^|i − j|. Default: 0. */
  correlation?: number;
  /** Local scattering: the standard deviation of the angles around each user's, in degrees. */
  angularSpread?: number;
  /** Each user's angle from broadside, in degrees. Default: spread evenly over ±60. */
  angles?: readonly number[];
}

export const CHANNEL_KEYS = [
  "channel",
  "antennas",
  "users",
  "taps",
  "rollOff",
  "delayProfileDb",
  "delays",
  "delaySpread",
  "sampleRate",
  "antennaPowerRange",
  "correlation",
  "angularSpread",
  "angles",
] as const;

/** An ensemble of channels. */
export interface ChannelModel extends ChannelSize {
  /** The mean power of each tap. */
  readonly profile: Float64Array;
  /** The options that shape this model, with their defaults filled in. */
  readonly settings: ChannelOptions;
  /** Whether the paper's integrals hold. */
  readonly isWishart: boolean;
  /** Whether swapping users leaves the ensemble as it is. */
  readonly usersAreAlike: boolean;
  /** The realizations, where there are only so many. */
  readonly set?: ChannelSet;
  /** Numbers that tell a user's set or function from any other. */
  readonly sample?: Float64Array;
  readonly warning?: string;
  createDrawer(workspace: Workspace): ChannelDrawer;
}

/** Writes taps into M·K packed rows. */
export interface ChannelDrawer {
  draw(target: Rows, key: FrameKey): void;
  /** Writes what to add to correlation × (the frame's channel) to get the aged channel. */
  drawInnovation(target: Rows, key: FrameKey, correlation: number): void;
}
