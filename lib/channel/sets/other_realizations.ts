// Clarke's ageing of a channel set, whose change comes from its other realizations.
import type { Stream } from "../../kernels/random.ts";
import type { Complex } from "../../numeric/algebra/literals.ts";
import { ComplexArray } from "../../numeric/complex_array.ts";
import { type Diagnostic, option } from "../../options/diagnostics.ts";
import { whiteAgeingWarning } from "../ageing.ts";
import type { RowPaths } from "../model.ts";
import type { ChannelSet } from "./channel_set.ts";
import type { Choice } from "./drawn_users.ts";
import { isPresent } from "./presence.ts";

/** The number of tracks that a set holds. Without time steps, each realization is one. */
export function countTracks({ channels, timeSteps = 1 }: ChannelSet): number {
  return channels.shape[0] / timeSteps;
}

/**
 * For each of a frame's users, a realization from another track in which it is not blocked. One
 * that is blocked in all of those keeps the frame's own.
 */
export function drawOtherRealizations(
  set: ChannelSet,
  { realization, users }: Choice,
  random: Stream,
): number[] {
  const { channels, timeSteps = 1 } = set;
  const [count] = channels.shape;
  const others = count - timeSteps;
  const nextTrack = realization - realization % timeSteps + timeSteps;
  return random.uniform(users.length).map((draw, at) => {
    for (let tried = 0; tried < others; tried++) {
      const other = (nextTrack + (Math.floor(draw * others) + tried) % others) % count;
      if (isPresent(channels, other, users[at])) return other;
    }
    return realization;
  });
}

/** The paths behind `kept`·old + √(1 − kept²)·fresh, with the fresh ones turned back by `turn`. */
export function mixPaths(old: RowPaths, fresh: RowPaths, kept: number, turn: Complex): RowPaths {
  const added = new ComplexArray([fresh.delays.length], fresh.gains.slice())
    .times({ re: turn.re, im: -turn.im })
    .times(Math.sqrt(1 - kept ** 2));
  return {
    gains: Float64Array.of(...old.gains.map((part) => kept * part), ...added.data),
    delays: Float64Array.of(...old.delays, ...fresh.delays),
    grid: old.grid,
  };
}

export function loneTrackWarning({ timeSteps = 1 }: ChannelSet): Diagnostic {
  return timeSteps > 1
    ? whiteAgeingWarning(
      "The channel has only one track",
      "bring more tracks, or age it by its own steps with ",
      option("ageingSteps"),
    )
    : whiteAgeingWarning("The channel has only one realization", "bring more realizations");
}
