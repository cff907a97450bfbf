import { frameKey } from "../kernels/random.ts";
import { Rows } from "../kernels/rows.ts";
import { withScratch } from "../kernels/workspace.ts";
import { checkChoice, checkKeys } from "../numeric/checks.ts";
import type { ComplexArray } from "../numeric/complex_array.ts";
import { InputError, quote } from "../numeric/errors.ts";
import { sum } from "../numeric/lists.ts";
import { type ArraySize, checkSize } from "../theory/checks.ts";
import type { ChannelSet } from "./channel_set.ts";
import { listedProfile, tdlProfile } from "./delay_profile.ts";
import { fadingModel } from "./fading_model.ts";
import { CHANNEL_KEYS, type ChannelModel, type ChannelName, type ChannelOptions } from "./model.ts";
import { paperModel } from "./paper_model.ts";
import { functionModel, setModel } from "./supplied_models.ts";
import { TDL_PROFILES, type TdlName } from "./tdl_profiles.ts";

type ModelBuilder = (size: ArraySize, options: ChannelOptions) => ChannelModel;

function tdl(name: TdlName): ModelBuilder {
  return (size, options) => fadingModel(size, tdlProfile(TDL_PROFILES[name], options), options);
}

const MODELS: Record<ChannelName, ModelBuilder> = {
  paper: paperModel,
  rayleigh: (size, options) => fadingModel(size, listedProfile(options), options),
  "tdl-a": tdl("tdl-a"),
  "tdl-b": tdl("tdl-b"),
  "tdl-c": tdl("tdl-c"),
  "tdl-d": tdl("tdl-d"),
  "tdl-e": tdl("tdl-e"),
};

export const CHANNEL_NAMES = Object.keys(MODELS) as ChannelName[];

export function createModel(options: ChannelOptions): ChannelModel {
  const { channel = "paper", antennas = 64, users = 16 } = options;
  if (typeof channel === "object") return checkedSetModel(channel, options);
  const size = { antennas, users };
  checkSize(size);
  if (typeof channel === "function") return functionModel(channel, size);
  if (/\.\w+$/.test(channel)) {
    throw new InputError(
      `channel is ${quote(channel)}; read a file first, with loadChannel of scmimo/io.`,
    );
  }
  return MODELS[checkChoice("channel", channel, CHANNEL_NAMES)](size, options);
}

function checkedSetModel(set: ChannelSet, options: ChannelOptions): ChannelModel {
  if (set?.channels?.shape?.length !== 4) {
    throw new InputError(
      `channel must be a model's name, a function or a channel set, but is ${quote(set)}; ` +
        "make a set with createChannelSet or loadChannel.",
    );
  }
  const model = setModel(set);
  checkSize(model);
  if (!(Math.abs(sum(model.profile) - 1) < 1e-6)) {
    throw new InputError(
      `The channel set has a mean power of ${
        sum(model.profile)
      }, not 1; make it with createChannelSet.`,
    );
  }
  for (const key of ["antennas", "users"] as const) {
    if ((options[key] ?? model[key]) === model[key]) continue;
    throw new InputError(
      `${key} is ${quote(options[key])}, but the given channel has ${
        model[key]
      }; leave ${key} out.`,
    );
  }
  return model;
}

/** The model's own warning, and a sentence for each option that does nothing for it. */
export function modelWarnings(options: ChannelOptions, model: ChannelModel): string[] {
  const name = typeof options.channel === "string" ? `channel ${options.channel}` : "this channel";
  const idle = CHANNEL_KEYS
    .filter((key) => !["channel", "antennas", "users"].includes(key))
    .filter((key) => options[key] !== undefined && !(key in model.settings))
    .map((key) => `${key} has no effect on ${name} with these settings.`);
  return model.warning ? [model.warning, ...idle] : idle;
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
 * uses for the same seed and frame.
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
export function drawChannel(options: ChannelOptions & DrawOptions = {}): ComplexArray {
  checkKeys("drawChannel", options, [...CHANNEL_KEYS, ...DRAW_KEYS]);
  const model = createModel(options), key = frameKey(options);
  for (const warning of modelWarnings(options, model)) console.warn(warning);
  const { antennas, users, taps } = model;
  return withScratch((workspace) => {
    const target = Rows.packed(workspace, antennas * users, taps);
    model.createDrawer(workspace).draw(target, key);
    return target.read([antennas, users, taps]);
  });
}
