// Each frame's users, drawn from the positions of a channel set.
import { type FrameKey, Stream } from "../../kernels/random.ts";
import { checkCount } from "../../options/checks.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError } from "../../options/errors.ts";
import { LIMITS } from "../../options/limits.ts";
import type { ChannelSet } from "./channel_set.ts";
import { presentUsers } from "./presence.ts";

/** What one frame takes from a set. */
export interface Choice {
  readonly realization: number;
  readonly users: readonly number[];
}

/**
 * Draws one of the realizations `starts`, and `count` different users that are present both in it
 * and `ageingSteps` later.
 */
export function userDrawer(
  { channels }: ChannelSet,
  starts: readonly number[],
  count: number | undefined,
  ageingSteps: number,
): (key: FrameKey) => Choice {
  if (count === undefined) {
    throw inputError(
      "missing-option",
      option("drawUsers"),
      " needs the number of users in a frame; give it with ",
      option("users"),
      ".",
    );
  }
  checkCount("users", count, 1, LIMITS.users);
  const pools = starts.map((realization) => {
    const present = presentUsers(channels, realization);
    if (ageingSteps === 0) return Int32Array.from(present);
    const later = new Set(presentUsers(channels, realization + ageingSteps));
    return Int32Array.from(present.filter((user) => later.has(user)));
  });
  const short = pools.findIndex((pool) => pool.length < count);
  if (short >= 0) {
    const when = ageingSteps > 0 ? " in it or in the step that it ages to" : "";
    throw inputError(
      "too-few-users",
      option("users"),
      ` is ${count}, but realization ${starts[short]} of the set has only ` +
        `${pools[short].length} that are not blocked${when}; draw fewer, or leave it out ` +
        "with ",
      option("select"),
      ".",
    );
  }
  return (key) => {
    const [first, ...draws] = new Stream(key, "users").uniform(1 + count);
    const start = Math.floor(first * starts.length);
    const pool = pools[start];
    // The first steps of a Fisher–Yates shuffle, which leave the pool as it is.
    const moved = new Map<number, number>();
    const users = draws.map((draw, at) => {
      const place = at + Math.floor(draw * (pool.length - at));
      const user = moved.get(place) ?? pool[place];
      moved.set(place, moved.get(at) ?? pool[at]);
      return user;
    });
    return { realization: starts[start], users };
  };
}
