// Loads a channel set from a file on disk.
import type { ChannelSet } from "../channel/sets/channel_set.ts";
import { READING_KEYS } from "../channel/sets/create_set.ts";
import { checkKeys } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { inputError, quote } from "../options/errors.ts";
import { reopenable } from "../runtime/reopen.ts";
import { readChannel, type ReadChannelOptions } from "./arrays/read_channel.ts";
import { type LoadArrayOptions, openArrayFile } from "./load_array.ts";

/** Where a channel is stored, and what its axes mean. */
export interface LoadChannelOptions extends Pick<LoadArrayOptions, "file">, ReadChannelOptions {}

/**
 * A channel set from a file: each user is scaled to unit mean power, and the differences are kept
 * as path loss.
 */
export async function loadChannel(options: LoadChannelOptions): Promise<ChannelSet> {
  checkKeys("loadChannel", options, [
    "file",
    "var",
    "imagVar",
    "delayVar",
    "onProgress",
    ...READING_KEYS,
  ]);
  const { onProgress } = options;
  if (onProgress !== undefined && typeof onProgress !== "function") {
    throw inputError(
      "wrong-type",
      option("onProgress"),
      ` must be a function, but is ${quote(onProgress)}.`,
    );
  }
  const set = await readChannel(await openArrayFile(options.file), options);
  return reopenable(set, { ...options, onProgress: undefined }, loadChannel);
}
