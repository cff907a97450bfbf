// A channel model from the realizations that a user brings.
import { type FrameKey, Stream } from "../../kernels/random.ts";
import type { Rows } from "../../kernels/rows.ts";
import type { Complex } from "../../numeric/algebra/literals.ts";
import { distinct, indices, sum } from "../../numeric/lists.ts";
import { option } from "../../options/diagnostics.ts";
import { InputError, inputError, quote } from "../../options/errors.ts";
import { type Field, readOption } from "../../options/fields.ts";
import { type ArraySize, checkSize } from "../../theory/checks.ts";
import { agePaths } from "../aged_paths.ts";
import {
  ageToWhite,
  clarkeAgeing,
  drawTurns,
  mixAged,
  type MotionOptions,
  turnBack,
} from "../ageing.ts";
import type { ChannelDrawer, ChannelModel, LinkContext, RowPaths } from "../model.ts";
import { pathsOfRow } from "../paths.ts";
import { foldTaps, tapProfile } from "../taps.ts";
import type { ChannelSet } from "./channel_set.ts";
import { type Choice, userDrawer } from "./drawn_users.ts";
import { usedShare } from "./normalize.ts";
import {
  countTracks,
  drawOtherRealizations,
  loneTrackWarning,
  mixPaths,
} from "./other_realizations.ts";
import { checkServable, warningsOf } from "./presence.ts";
import { listStarts, measureAgeing } from "./time_steps.ts";

/** How frames are taken from a channel set. */
export interface SetOptions {
  /** Each frame draws `users` of the set's users. Default: false. */
  drawUsers?: boolean;
  /** The downlink goes through the channel this many time steps after the one it precodes from. */
  ageingSteps?: number;
}

export const SET_FIELDS: Record<keyof SetOptions, Field> = {
  drawUsers: { kind: "switch", help: "each frame draws its users from those of the file" },
  ageingSteps: {
    kind: "number",
    placeholder: "n",
    help: "precode from one time step of the file, and send through a later one",
  },
};

/** Frame f uses realization f mod R, unless it draws its users. */
export function setModel(
  set: ChannelSet,
  options: SetOptions & MotionOptions & Partial<ArraySize> & LinkContext,
): ChannelModel {
  if (set?.channels?.shape?.length !== 4) {
    throw inputError(
      "wrong-type",
      option("channel"),
      ` must be a model's name, a function or a channel set, but is ${quote(set)}; make ` +
        "a set with createChannelSet or loadChannel.",
    );
  }
  const drawUsers = readOption(SET_FIELDS, options, "drawUsers");
  const { ageingSteps = 0 } = options;
  const starts = listStarts(set, options);
  const choose = drawUsers
    ? userDrawer(set, starts, options.users, ageingSteps)
    : allUsers(set, starts);
  const channels = foldTaps(set.channels, set.span, options.frameLength);
  const { data, shape: [, antennas, positions, taps] } = channels;
  const { paths } = set;
  const users = drawUsers ? options.users! : positions;
  const stepped = ageingSteps > 0 ? measureAgeing(set, starts, ageingSteps, drawUsers) : undefined;
  const clarke = clarkeAgeing(options);
  const profile = unitProfile(set);

  const tracks = countTracks(set);
  const agesToWhite = clarke.ageing !== undefined && tracks === 1;

  /** The set's row that a frame's row comes from, given a realization for each user. */
  const sourceRow = (choice: Choice, row: number, realizations: readonly number[]): number =>
    (realizations[row % users] * antennas + Math.floor(row / users)) * positions +
    choice.users[row % users];
  const stepsLater = (choice: Choice, steps: number): number[] =>
    choice.users.map(() => choice.realization + steps);
  const write = (target: Rows, choice: Choice, realizations: readonly number[]): void => {
    const together = drawUsers || distinct(realizations).length > 1 ? 1 : antennas * users;
    for (let row = 0; row < antennas * users; row += together) {
      const start = 2 * taps * sourceRow(choice, row, realizations);
      target.select(row, together).write(data.subarray(start, start + 2 * taps * together));
    }
  };
  const model: ChannelModel = {
    antennas,
    users,
    taps,
    span: set.span ?? taps - 1,
    grid: paths && pathsOfRow(paths, 0).grid,
    ...clarke,
    ...stepped && { ageing: stepped.ageing },
    settings: {
      ...clarke.settings,
      ...set.pulse && { pulse: set.pulse },
      ...options.drawUsers !== undefined && { drawUsers },
      ...options.ageingSteps !== undefined && { ageingSteps },
    },
    profile: channels === set.channels ? profile : scaledProfile({ ...set, channels }),
    isWishart: false,
    usersAreAlike: drawUsers && clarke.userAgeing!.length === 1,
    realizations: drawUsers ? undefined : starts.length,
    tracks: drawUsers || tracks === starts.length ? undefined : tracks,
    // One bin is a flat channel, which fits any frame.
    frameLength: set.frameLength === 1 ? undefined : set.frameLength,
    usedBins: set.usedBins,
    pathLossDb: drawUsers
      ? (key) => choose(key).users.map((user) => set.pathLossDb[user])
      : set.pathLossDb,
    sample: set.channels.data,
    warnings: [
      ...warningsOf(set, drawUsers),
      ...stepped?.warnings ?? [],
      ...agesToWhite ? [loneTrackWarning(set)] : [],
    ],
    createDrawer(workspace) {
      let choice: Choice;
      const draw: ChannelDrawer["draw"] = (target, key) => {
        choice = choose(key);
        write(target, choice, stepsLater(choice, 0));
      };
      const pathsIn = (realizations: readonly number[], row: number): RowPaths =>
        pathsOfRow(paths!, sourceRow(choice, row, realizations));
      const pathsAt = paths &&
        ((row: number): RowPaths => pathsIn(stepsLater(choice, ageingSteps), row));
      if (clarke.ageing === undefined) {
        const age = (target: Rows): void => write(target, choice, stepsLater(choice, ageingSteps));
        return { draw, age, paths: pathsAt };
      }
      if (agesToWhite) {
        // Only a short prefix can tell along which paths the new part of a channel arrives.
        const isShort = (options.cyclicPrefix ?? Infinity) < model.span;
        return pathsAt && isShort
          ? { draw, ...agePaths(model, pathsAt) }
          : { draw, age: ageToWhite(workspace, model), paths: pathsAt };
      }
      const kept = clarke.userAgeing!;
      let others: number[];
      let turns: Complex[];
      return {
        draw,
        age(target, drawn, key) {
          const random = new Stream(key, "ageing");
          others = drawOtherRealizations(set, choice, random);
          turns = drawTurns(random, users);
          write(target, choice, others);
          turnBack(target, turns);
          mixAged(target, drawn, kept);
        },
        paths: pathsAt &&
          ((row) =>
            mixPaths(
              pathsAt(row),
              pathsIn(others, row),
              kept[row % kept.length],
              turns[row % users],
            )),
      };
    },
  };
  checkSize(model);
  for (const key of ["antennas", "users"] as const) {
    if ((options[key] ?? model[key]) === model[key]) continue;
    const drawing = key === "users" ? [" or ", option("drawUsers", true)] : [];
    throw inputError(
      "size-mismatch",
      option(key),
      ` is ${quote(options[key])}, but the given channel has ${model[key]}; leave `,
      option(key),
      " out, or keep some with ",
      option("select"),
      ...drawing,
      ".",
    );
  }
  return model;
}

function allUsers(set: ChannelSet, starts: readonly number[]): (key: FrameKey) => Choice {
  checkServable(set);
  const users = indices(set.channels.shape[2]);
  return ({ frame }) => ({ realization: starts[frame % starts.length], users });
}

/** The mean power of each tap, scaled so that blocked users and empty bins do not count. */
function scaledProfile(set: ChannelSet): Float64Array {
  const { data, shape: [, , users, taps] } = set.channels;
  const blocked = (set.pathLossDb ?? []).filter((loss) => loss === Infinity).length;
  const share = usedShare(set) * (1 - blocked / users);
  return tapProfile(data, taps).map((power) => power / share);
}

function unitProfile(set: ChannelSet): Float64Array {
  const profile = scaledProfile(set);
  if (Math.abs(sum(profile) - 1) < 1e-6) return profile;
  throw new InputError(
    `The channel set has a mean power of ${sum(profile)}, not 1; make it with createChannelSet.`,
  );
}
