// The list of channel models, and drawing from one.
import { frameKey } from "../kernels/random.ts";
import { Rows } from "../kernels/rows.ts";
import { withScratch } from "../kernels/workspace.ts";
import type { ComplexArray } from "../numeric/complex_array.ts";
import { checkChoice, checkCount, checkKeys } from "../options/checks.ts";
import { type Diagnostic, diagnostic, option } from "../options/diagnostics.ts";
import { inputError, quote } from "../options/errors.ts";
import type { Field } from "../options/fields.ts";
import { LIMITS } from "../options/limits.ts";
import { type ParameterValues, readParametersOf } from "../options/parameters.ts";
import { checkSize } from "../theory/checks.ts";
import { checkMotion, motionWarnings } from "./ageing.ts";
import type { ChannelFunction, ChannelModel, LinkContext, ModelFamily } from "./model.ts";
import { angleWarnings } from "./models/antenna_array.ts";
import { CDL } from "./models/cdl_model.ts";
import { functionModel } from "./models/function_model.ts";
import { PAPER } from "./models/paper_model.ts";
import { RAYLEIGH } from "./models/rayleigh_model.ts";
import { TDL } from "./models/tdl_model.ts";
import type { ChannelSet } from "./sets/channel_set.ts";
import { SET_FIELDS, setModel, type SetOptions } from "./sets/set_model.ts";

/** The names, options, flags and types of the built-in channels all follow from this list. */
const BUILT_IN = [
  PAPER,
  RAYLEIGH,
  TDL,
  CDL,
] as const;

type OptionsOf<List> = List extends readonly [ModelFamily<string, infer Options>, ...infer Rest]
  ? Options & OptionsOf<Rest>
  : unknown;
type BuiltInOptions = OptionsOf<typeof BUILT_IN>;

/** The built-in channel models. */
export type ChannelName = typeof BUILT_IN[number]["names"][number];

/** Where the taps come from. */
export interface ChannelOptions extends BuiltInOptions, SetOptions {
  /** A built-in model, realizations from `loadChannel`, or a function. Default: `"paper"`, or `"rayleigh"` with `covariances`. */
  channel?: ChannelName | ChannelSet | ChannelFunction<never>;
  /** M. Default: 64, or that of a channel set. */
  antennas?: number;
  /** K. Default: 16, or that of a channel set. */
  users?: number;
}

export const CHANNEL_NAMES: ChannelName[] = BUILT_IN.flatMap(({ names }) => names);

/** Every option of a channel, but its size. */
export const CHANNEL_FIELDS: Record<Exclude<keyof ChannelOptions, "antennas" | "users">, Field> =
  Object.assign(
    {
      channel: {
        kind: "text",
        placeholder: "name|file",
        help: `${CHANNEL_NAMES.join(", ")}, a .npy, .npz, .mat, .h5 or .csv file, or a module`,
        default: "paper",
        choices: CHANNEL_NAMES,
        takesCode: true,
      },
    },
    ...BUILT_IN.map(({ fields }) => fields),
    SET_FIELDS,
  );

export const CHANNEL_KEYS = [
  "antennas",
  "users",
  ...Object.keys(CHANNEL_FIELDS),
] as (keyof ChannelOptions)[];

export function createModel(options: ChannelOptions & LinkContext): ChannelModel {
  const model = chooseModel(options);
  checkMotion(options, model.users);
  return model;
}

/** The channel that was asked for, or the default. */
export function channelOf<Channel>(
  { channel, covariances }: { channel?: Channel; covariances?: unknown },
): Channel | ChannelName {
  return channel ?? (covariances === undefined ? "paper" : "rayleigh");
}

function chooseModel(options: ChannelOptions & LinkContext): ChannelModel {
  const { antennas = 64, users = 16 } = options;
  const channel = channelOf(options);
  if (options.covariances !== undefined && channel !== "rayleigh") {
    throw inputError(
      "rival-options",
      option("covariances"),
      " makes a Rayleigh channel; give ",
      option("channel", "rayleigh"),
      ", or leave it out.",
    );
  }
  if (typeof channel === "object") return setModel(channel, options);
  const size = { antennas, users };
  checkSize(size);
  if (typeof channel === "function") return functionModel(channel, size, options);
  if (/\.\w+$/.test(channel)) {
    throw inputError(
      "wrong-type",
      option("channel"),
      ` is ${quote(channel)}; read a file first, with loadChannel of scmimo/io.`,
    );
  }
  const name = checkChoice("channel", channel, CHANNEL_NAMES);
  const families: readonly Omit<ModelFamily<string, ChannelOptions>, "fields">[] = BUILT_IN;
  return families.find(({ names }) => names.includes(name))!.create(size, options, name);
}

/** The model's own warnings, and one for each option that does nothing for it. */
export function modelWarnings(options: ChannelOptions, model: ChannelModel): Diagnostic[] {
  const name = typeof options.channel === "string" ? `channel ${options.channel}` : "this channel";
  const idle = CHANNEL_KEYS
    .filter((key) => !["channel", "antennas", "users"].includes(key))
    .filter((key) => options[key] !== undefined && !(key in model.settings))
    .map((key) =>
      diagnostic("no-effect", option(key), ` has no effect on ${name} with these settings.`)
    );
  return [...model.warnings, ...motionWarnings(options), ...angleWarnings(options), ...idle];
}

/** The seed and the frame number, which together fix every random draw. */
export interface DrawOptions {
  /** Default: 1. */
  seed?: number;
  /** Default: 0. */
  frame?: number;
}

export const DRAW_KEYS = ["seed", "frame"] as const;

/**
 * The impulse responses h of one frame, with axes [antenna, user, tap]: those that `simulate`
 * uses for the same seed and frame. With `frameLength`, the tails of pulses between samples wrap
 * around to fit a frame of that length. `set` changes the parameters of your own model.
 *
 * @example
 * ```ts
 * import { drawChannel } from "scmimo";
 * import assert from "node:assert/strict";
 *
 * const taps = drawChannel({ channel: "rayleigh", antennas: 8, users: 2, taps: 16 });
 * assert.deepEqual(taps.shape, [8, 2, 16]);
 * ```
 */
export function drawChannel(
  options: ChannelOptions & DrawOptions & { frameLength?: number; set?: ParameterValues } = {},
): ComplexArray {
  checkKeys("drawChannel", options, [...CHANNEL_KEYS, ...DRAW_KEYS, "frameLength", "set"]);
  checkCount("frameLength", options.frameLength ?? 1, 1, LIMITS.frameLength);
  const model = createModel({ ...options, set: readParametersOf([options.channel], options.set) });
  const key = frameKey(options);
  for (const warning of modelWarnings(options, model)) console.warn(warning.text);
  const { antennas, users, taps } = model;
  return withScratch((workspace) => {
    const target = Rows.packed(workspace, antennas * users, taps);
    model.createDrawer(workspace).draw(target, key);
    return target.read([antennas, users, taps]);
  });
}
