// Which users of a channel set are there to be served, and what to say where not all are.
import type { ComplexArray } from "../../numeric/complex_array.ts";
import { indices } from "../../numeric/lists.ts";
import {
  type Diagnostic,
  diagnostic,
  type MessagePart,
  option,
} from "../../options/diagnostics.ts";
import { InputError } from "../../options/errors.ts";
import { LIMITS } from "../../options/limits.ts";
import type { ChannelSet } from "./channel_set.ts";
import type { Layout } from "./layout.ts";
import { findRepeats } from "./repeated_users.ts";

const MAX_NAMED = 8;
const MAX_RANGES = 200;
/** Ranges of indices up to this length are written out. */
const SHORT_RANGE = 4;
/** For a set that has no diagnostics of its own. */
const UNSERVABLE = diagnostic(
  "draw-users",
  "The channel set has blocked users, or too many; choose users with ",
  option("select"),
  ", or let each frame draw some with ",
  option("drawUsers", true),
  ".",
);

/** A set's warnings, less those that drawing its users answers. */
export function warningsOf(set: ChannelSet, drawUsers = false): Diagnostic[] {
  // A program may have built the set without `diagnostics`, or have changed only its `warnings`.
  const { warnings = [], diagnostics = [] } = set;
  const byText = new Map(diagnostics.map((warning) => [warning.text, warning]));
  return warnings
    .map((text) => byText.get(text) ?? diagnostic("channel-set", text))
    .filter((warning) => !(drawUsers && offersDrawing(warning)));
}

export function offersDrawing({ code }: Diagnostic): boolean {
  return code === "draw-users";
}

/** The users whose channel is not all zero in one realization. */
export function presentUsers(channels: ComplexArray, realization: number): number[] {
  return indices(channels.shape[2]).filter((user) => isPresent(channels, realization, user));
}

export function isPresent(channels: ComplexArray, realization: number, user: number): boolean {
  const { data, shape: [, antennas, users, taps] } = channels;
  const width = 2 * taps;
  const end = (realization + 1) * antennas * users * width;
  for (let row = (realization * antennas * users + user) * width; row < end; row += users * width) {
    for (let at = row; at < row + width; at++) if (data[at] !== 0) return true;
  }
  return false;
}

/** Warnings of too many users, or of blocked or absent ones, by the indices that the file has. */
export function presenceWarnings(set: ChannelSet, layout: Layout): Diagnostic[] {
  const [, antennas, users] = set.channels.shape;
  const stored = layout.indicesOn("user");
  const blocked = stored.filter((_, user) => set.pathLossDb[user] === Infinity);
  const served = stored.filter((_, user) => set.pathLossDb[user] < Infinity);
  const zeros = `is all zero for ${nameSome("user", blocked)} (or more than ` +
    `${LIMITS.pathLossDb} dB below the strongest)`;
  const few = served.slice(0, Math.min(4, Math.ceil(antennas / 2)));
  const offer = (
    chosen: readonly number[],
  ): MessagePart[] => [
    "choose users with ",
    ...selecting("user", chosen),
    ", or let each frame draw some with ",
    option("drawUsers", true),
    " and ",
    option("users", few.length),
    ".",
  ];
  if (users > Math.min(antennas, LIMITS.users)) {
    const also = blocked.length > 0 ? `, and ${zeros}` : "";
    const tooMany = diagnostic(
      "draw-users",
      `${layout.name} has ${users} users for ${antennas} antennas${also}; check that `,
      option("axes"),
      " has not swapped the two, then ",
      ...offer(few),
    );
    return [tooMany, ...absenceWarnings(set, layout, served.length)];
  }
  if (blocked.length > 0) {
    return [
      diagnostic(
        "draw-users",
        `${layout.name} ${zeros}; check `,
        option("axes"),
        ", then ",
        ...offer(served),
      ),
    ];
  }
  return absenceWarnings(set, layout, users);
}

/** A warning of users that share a channel, by the indices that the file has. */
export function repeatWarnings({ channels }: ChannelSet, layout: Layout): Diagnostic[] {
  const repeats = findRepeats(channels);
  if (repeats.length === 0) return [];
  const stored = layout.indicesOn("user");
  const [{ realization, users: [first, second] }] = repeats;
  const [realizations, timeSteps] = layout.shape;
  const place = realizations > 1
    ? ` in realization ${layout.indicesOn("realization")[Math.floor(realization / timeSteps)]}`
    : "";
  const others = repeats.length > 1 ? `, and ${repeats.length - 1} more repeat another's` : "";
  const repeated = new Set(repeats.map(({ users }) => users[1]));
  const kept = stored.filter((_, user) => !repeated.has(user));
  return [
    diagnostic(
      "repeated-users",
      `In ${layout.name.replace(/^The /, "the ")}, users ${stored[first]} and ` +
        `${stored[second]} have the same channel up to a factor${place}${others}, so ZF ` +
        "fails in any frame that serves both; use the precoder rzf, or keep one of them with ",
      ...selecting("user", kept),
      ".",
    ),
  ];
}

/** Refuses a set whose users cannot all be served at once, in the words of its warning. */
export function checkServable(set: ChannelSet): void {
  if (!set.warnings?.length) return;
  const { pathLossDb } = set;
  if (pathLossDb.length <= LIMITS.users && !pathLossDb.includes(Infinity)) return;
  const reason = set.diagnostics ? warningsOf(set).find(offersDrawing) : UNSERVABLE;
  if (reason) throw new InputError(reason);
}

function absenceWarnings(set: ChannelSet, layout: Layout, served: number): Diagnostic[] {
  const [realizations, timeSteps] = layout.shape;
  const { channels, pathLossDb } = set;
  const isTrack = realizations === 1 && timeSteps > 1;
  const axis = isTrack ? "time" : "realization";
  const lacking = new Set<number>();
  const absent = new Set<number>();
  for (let at = 0; at < channels.shape[0]; at++) {
    const present = presentUsers(channels, at);
    if (present.length === served) continue;
    lacking.add(isTrack ? at : Math.floor(at / timeSteps));
    const isPresent = new Set(present);
    pathLossDb.forEach((loss, user) => loss < Infinity && !isPresent.has(user) && absent.add(user));
  }
  if (lacking.size === 0) return [];
  const among = (name: string, places: Set<number>, isIn: boolean): number[] =>
    layout.indicesOn(name).filter((_, place) => places.has(place) === isIn);
  const [name, kept] = lacking.size < layout.indicesOn(axis).length
    ? [axis, among(axis, lacking, false)]
    : ["user", among("user", absent, false)];
  const users = nameSome("user", among("user", absent, true));
  const places = nameSome(isTrack ? "time step" : axis, among(axis, lacking, true));
  const leavingOut = kept.length > 0
    ? ["leave that out with ", ...selecting(name, kept), ", or "]
    : [];
  return [
    diagnostic(
      "draw-users",
      `${layout.name} has no channel for ${users} in ${places}, which lowers every user's ` +
        "SINR and makes ZF fail; ",
      ...leavingOut,
      "pass over absent users with ",
      option("drawUsers", true),
      ".",
    ),
  ];
}

function nameSome(noun: string, list: readonly number[]): string {
  const rest = list.length > MAX_NAMED ? ` and ${list.length - MAX_NAMED} more` : "";
  return `${noun}${list.length > 1 ? "s" : ""} ${list.slice(0, MAX_NAMED).join(", ")}${rest}`;
}

/** The option that keeps these indices, with long ranges as start:1:stop. */
function selecting(axis: string, kept: readonly number[]): MessagePart[] {
  const ranges: number[][] = [];
  for (const index of kept) {
    if (ranges.at(-1)?.at(-1) === index - 1) ranges.at(-1)!.push(index);
    else ranges.push([index]);
  }
  const shown = ranges.slice(0, MAX_RANGES);
  const isLong = (range: readonly number[]): boolean => range.length > SHORT_RANGE;
  const texts = shown.map((range) =>
    isLong(range) ? `${range[0]}:1:${range.at(-1)}` : range.join()
  );
  const mention = option("select", { [axis]: shown.some(isLong) ? texts.join() : shown.flat() });
  return ranges.length > MAX_RANGES ? [mention, " (the first of them)"] : [mention];
}
