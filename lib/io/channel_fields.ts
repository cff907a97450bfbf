// The keys that say how to read a channel file, and loading the file that a scenario names.
import { CHANNEL_NAMES } from "../channel/models.ts";
import type { Scenario } from "../experiments/scenario.ts";
import { suggest } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { inputError, quote } from "../options/errors.ts";
import { type Field, isPath, parseField } from "../options/fields.ts";
import { isModulePath } from "../runtime/own_module.ts";
import type { LoadChannelOptions } from "./load_channel.ts";

/** The keys, in scenario files and as flags, that say how to read a channel file. */
export const CHANNEL_FILE_FIELDS: Record<
  "var" | "imagVar" | "axes" | "select" | "binOrder" | "delayVar",
  Field
> = {
  var: {
    kind: "text",
    placeholder: "name",
    help:
      "the array in the file of channels or covariances; 'H{:}' and 'ue(:).h' stack (default: its only one)",
  },
  imagVar: {
    kind: "text",
    placeholder: "name",
    help: "the imaginary parts, where they are stored apart from the real ones",
  },
  axes: {
    kind: "words",
    placeholder: "list",
    help: "its axes in order: realization, time, antenna, user, part, and tap, bin or path",
  },
  select: {
    kind: "assignments",
    placeholder: "axis=list",
    help: "keep only these indices, from 0, as in user=0,5,7; repeatable",
  },
  binOrder: { kind: "word", placeholder: "order", help: "fft or centred (default: fft)" },
  delayVar: { kind: "text", placeholder: "name", help: "the delays in seconds, for a path axis" },
};

/** Keys and values as they were typed, not yet checked. */
export type TypedScenario = Record<string, unknown>;

/** Whether a `channel` value names a file of arrays, and not a model or a module. */
export function isChannelFile(channel: unknown): channel is string {
  return typeof channel === "string" && isPath(channel) && !isModulePath(channel);
}

/** Keys that shape a model, and that the reader takes where the channel is a file. */
const SHARED_KEYS = ["sampleRate", "pulse"];

/**
 * Splits flags or a scenario's keys into the options of `loadChannel`, but `file`, and the rest.
 */
export function splitReading(
  typed: TypedScenario,
): { reading: Omit<LoadChannelOptions, "file">; rest: TypedScenario } {
  const keys = [...Object.keys(CHANNEL_FILE_FIELDS), ...SHARED_KEYS];
  const part = (isReading: boolean): TypedScenario =>
    Object.fromEntries(Object.entries(typed).filter(([key]) => keys.includes(key) === isReading));
  return { reading: part(true), rest: part(false) };
}

/** The scenario, with any channel file loaded. */
export async function withChannel(
  typed: TypedScenario,
  onProgress?: LoadChannelOptions["onProgress"],
): Promise<Scenario> {
  if (isChannelFile(typed.channel)) {
    const { reading, rest } = splitReading(typed);
    const { loadChannel } = await import("./load_channel.ts");
    const options = {
      ...reading,
      file: typed.channel,
      drawUsers: rest.drawUsers as boolean,
      onProgress,
    };
    return { ...rest, channel: await loadChannel(options) };
  }
  const scenario = { ...typed };
  if (!isModulePath(typed.channel) && typeof scenario.channel === "string") {
    const name = parseField("channel", "word", scenario.channel) as string;
    scenario.channel = name;
    if (!CHANNEL_NAMES.some((known) => known === name)) {
      throw inputError(
        "unknown-choice",
        option("channel"),
        ` is ${quote(name)}, which is neither a model nor a .npy, .npz, .mat, .h5 or .csv ` +
          `file; ${suggest(name, CHANNEL_NAMES)}`,
      );
    }
  }
  const idle = Object.keys(CHANNEL_FILE_FIELDS).find((key) => typed[key] !== undefined);
  if (idle) {
    throw inputError(
      "no-effect",
      option(idle),
      " applies to a channel file; give one, or drop ",
      option(idle),
      ".",
    );
  }
  return scenario;
}
