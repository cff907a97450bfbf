// What a channel model is given, and what it gives the link.
import type { ChannelSize } from "../kernels/gram.ts";
import type { FrameKey, RandomStream } from "../kernels/random.ts";
import type { Rows } from "../kernels/rows.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { ComplexArray } from "../numeric/complex_array.ts";
import type { Diagnostic } from "../options/diagnostics.ts";
import type { Field } from "../options/fields.ts";
import type { ParameterValues } from "../options/parameters.ts";
import type { OwnCode } from "../runtime/own_code.ts";
import type { ArraySize } from "../theory/checks.ts";
import type { ChannelCovariances } from "./covariances.ts";
import type { PulseGrid } from "./fractional_delay.ts";
import type { AngleOptions } from "./models/antenna_array.ts";

/**
 * A user's own model. It returns taps with axes [antenna, user, tap], of one shape and of unit mean
 * power per antenna and user, and takes all of its randomness from `random`.
 */
export type ChannelFunction<Parameters = Readonly<Record<string, number>>> = (
  request: ChannelRequest<Parameters>,
) => ComplexArray;

/** What a user's own model is given. */
export interface ChannelRequest<Parameters = Readonly<Record<string, number>>> {
  /** M. */
  antennas: number;
  /** K. */
  users: number;
  /** The source of all of its randomness. */
  random: RandomStream;
  /** The `parameters` that it declares, as `set` and `sweep` have changed them. */
  parameters: Parameters;
}

/** Some options of a channel, by their keys. */
export type ModelSettings = AngleOptions & Readonly<Record<string, unknown>>;

/** What a model may read of the link that it serves. */
export interface LinkContext {
  readonly frameLength?: number;
  readonly cyclicPrefix?: number;
  readonly pilots?: string;
  readonly set?: ParameterValues;
}

/** The built-in models of one file. */
export interface ModelFamily<Name extends string, Options> {
  readonly names: readonly Name[];
  /** Every option that they read. */
  readonly fields: Record<keyof Options, Field>;
  create(size: ArraySize, options: Options & LinkContext, name: Name): ChannelModel;
}

/** An ensemble of channels. */
export interface ChannelModel extends ChannelSize {
  /** Where it is a user's function. */
  readonly own?: OwnCode<ChannelRequest>;
  /** The mean power of each tap. */
  readonly profile: Float64Array;
  /** The samples of prefix that cover the paths. Any taps beyond are the tails of their pulses. */
  readonly span: number;
  /** The pulses, where they have such tails. */
  readonly grid?: PulseGrid;
  /** The options that shape this model, with their defaults filled in. */
  readonly settings: ModelSettings;
  /** Absent where only draws can tell, as for a user's set or function. */
  readonly covariances?: ChannelCovariances;
  /** Whether the paper's integrals are its usual scale factors. */
  readonly isWishart: boolean;
  /** Whether swapping users leaves the ensemble as it is. */
  readonly usersAreAlike: boolean;
  /** Where it ages: the correlation of the downlink's channel with the uplink's, over all users. */
  readonly ageing?: number;
  /** Where it ages by Clarke's law alone: each user's correlation, or one for all. */
  readonly userAgeing?: readonly number[];
  /** Where there are only so many: frame f takes realization f modulo this. */
  readonly realizations?: number;
  /** Where those are the time steps of fewer tracks: how many tracks. */
  readonly tracks?: number;
  /** The only frame length that it fits, where it is given per bin. */
  readonly frameLength?: number;
  /** The bins that carry anything, in rising order, where some of `frameLength` are empty. */
  readonly usedBins?: readonly number[];
  /** Its own path losses: fixed, or drawn with each frame's users. */
  readonly pathLossDb?: readonly number[] | ((key: FrameKey) => readonly number[]);
  /** Numbers that tell a user's set or function from any other. */
  readonly sample?: Float64Array;
  readonly warnings: readonly Diagnostic[];
  /** Why the paper's integrals are only approximate here, for a run that takes them. */
  readonly wishartWarning?: Diagnostic;
  createDrawer(workspace: Workspace): ChannelDrawer;
}

/** Writes taps into M·K packed rows. */
export interface ChannelDrawer {
  /** The channel that the uplink meets. */
  draw(target: Rows, key: FrameKey): void;
  /** What has become of the last draw by the downlink. Only called where the channel ages. */
  age(target: Rows, drawn: Rows, key: FrameKey): void;
  /** Where the pulses have tails: the paths behind a row of the downlink's last channel. */
  paths?(row: number): RowPaths;
}

/** The paths between one antenna and one user. */
export interface RowPaths {
  /** Real and imaginary parts. */
  readonly gains: Float64Array;
  /** In samples. */
  readonly delays: Float64Array;
  readonly grid: PulseGrid;
}
