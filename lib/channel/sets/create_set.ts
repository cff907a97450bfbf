// Makes a channel set from an array.
import { ComplexArray } from "../../numeric/complex_array.ts";
import { checkBoolean, checkKeys } from "../../options/checks.ts";
import { type Diagnostic, option } from "../../options/diagnostics.ts";
import { inputError, quote } from "../../options/errors.ts";
import { reopenable } from "../../runtime/reopen.ts";
import { arrangeTaps, layOutChannel } from "./arrange_taps.ts";
import { CHANNEL_AXES, checkAxes, checkRank, SET_AXES } from "./axes.ts";
import type { ChannelSet, ChannelSetOptions, ReadingOptions } from "./channel_set.ts";
import type { Layout } from "./layout.ts";
import { normalizeUsers } from "./normalize.ts";
import { Placement } from "./placement.ts";
import { checkServable, presenceWarnings, repeatWarnings } from "./presence.ts";
import { sharedZeros } from "./shared_zeros.ts";

export const READING_KEYS = ["axes", "select", "binOrder", "sampleRate", "pulse", "drawUsers"];

/**
 * A channel set from an array in memory, which is left unchanged. Each user's Σ|h|² over the taps
 * is scaled to a mean of 1 over realizations and antennas, and the differences become path loss.
 *
 * @example
 * ```ts
 * import { ComplexArray, createChannelSet } from "scmimo";
 * import assert from "node:assert/strict";
 *
 * const array = ComplexArray.build([4, 2], (_, user) => ({ re: 0, im: user ? 1e-6 : 1e-5 }));
 * const set = createChannelSet({ array, axes: ["antenna", "user"] });
 * assert.deepEqual(set.channels.shape, [1, 4, 2, 1]);
 * assert.deepEqual(set.pathLossDb, [0, 20]);
 * ```
 */
export function createChannelSet(options: ChannelSetOptions): ChannelSet {
  checkKeys("createChannelSet", options, ["array", "delays", ...READING_KEYS]);
  const { array } = options;
  const name = "The channel";
  if (!(array instanceof ComplexArray)) {
    throw inputError(
      "wrong-type",
      option("array"),
      ` must be a ComplexArray, but is ${quote(array)}.`,
    );
  }
  const named = options.axes ?? (array.shape.length === 4 ? SET_AXES : undefined);
  const axes = named === undefined ? undefined : checkAxes(named, CHANNEL_AXES);
  checkRank(name, array.shape, axes, CHANNEL_AXES);
  const layout = layOutChannel(name, array.shape, axes, options, "delays");
  const placed = sharedZeros(layout.shape);
  new Placement({ layout, data: placed.data }).writer(array.shape, "last")(array.data, 2);
  const set = finishChannelSet(placed, layout, options);
  // Only paths have a default that has ever changed, and a set of taps need not keep its array.
  return set.pulse ? reopenable(set, options, createChannelSet) : set;
}

/** The set in an array that `layout` has placed, whose memory it takes over. */
export function finishChannelSet(
  placed: ComplexArray,
  layout: Layout,
  options: ReadingOptions,
  readingWarnings: readonly Diagnostic[] = [],
): ChannelSet {
  const drawUsers = checkBoolean("drawUsers", options.drawUsers ?? false);
  const taps = arrangeTaps(placed, layout, options);
  if (taps.tapsOfVersion1) normalizeUsers({ channels: taps.tapsOfVersion1 }, layout.name);
  const powers = { ...taps, ...normalizeUsers(taps, layout.name) };
  const diagnostics = [
    ...readingWarnings,
    ...taps.diagnostics ?? [],
    ...presenceWarnings(powers, layout),
    ...repeatWarnings(powers, layout),
  ];
  const warnings = diagnostics.map(({ text }) => text);
  const set = { ...powers, warnings, diagnostics };
  const [, antennas, users] = set.channels.shape;
  // More users than antennas may be a grid, which only a simulation can tell.
  if (users <= antennas && !drawUsers) checkServable(set);
  return set;
}
