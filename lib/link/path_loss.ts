// Each frame's path losses: fixed, drawn from a range, or those of the users that a channel drew.
import type { ChannelModel } from "../channel/model.ts";
import { type FrameKey, Stream } from "../kernels/random.ts";
import { Doubles, withScratch, type Workspace } from "../kernels/workspace.ts";
import { fromDb } from "../numeric/decibels.ts";
import { indices } from "../numeric/lists.ts";
import { checkRange } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import type { Field } from "../options/fields.ts";
import { LIMITS } from "../options/limits.ts";
import { pathLossesDb } from "../theory/checks.ts";

/** How much weaker each user's channel is. */
export interface PathLossOptions {
  /** Fixed path losses: one for all users, or one for each. Default: those of a channel set. */
  pathLossDb?: number | readonly number[];
  /** Without fixed ones, each frame draws path losses uniformly from here. Default: [0, 20]. */
  pathLossRangeDb?: readonly number[];
}

const RANGE = [-LIMITS.pathLossDb, LIMITS.pathLossDb] as const, USUAL = [0, 20];

export const PATH_LOSS_FIELDS: Record<keyof PathLossOptions, Field> = {
  pathLossDb: {
    kind: "numbers",
    placeholder: "list",
    help: "fixed path loss: one value for all, or one per user",
    range: RANGE,
  },
  pathLossRangeDb: {
    kind: "numbers",
    placeholder: "low,high",
    help: "range of path losses drawn per frame",
    default: USUAL,
    range: RANGE,
  },
};

/** Exactly one of these is set. */
export interface PathLossLaw {
  readonly fixedDb?: readonly number[];
  readonly rangeDb?: readonly [number, number];
  readonly ofFrame?: (key: FrameKey) => readonly number[];
}

export function pathLossLaw(
  { pathLossDb, pathLossRangeDb }: PathLossOptions,
  model: ChannelModel,
): PathLossLaw {
  if (pathLossDb !== undefined && pathLossRangeDb !== undefined) {
    throw inputError(
      "rival-options",
      option("pathLossDb"),
      " and ",
      option("pathLossRangeDb"),
      " each set the path losses; give only one.",
    );
  }
  const given = pathLossDb ?? (pathLossRangeDb ? undefined : model.pathLossDb);
  if (typeof given === "function") return { ofFrame: given };
  if (given !== undefined) return { fixedDb: pathLossesDb(given, model.users) };
  return { rangeDb: checkRange("pathLossRangeDb", pathLossRangeDb ?? USUAL, ...RANGE) };
}

export interface FrameLosses {
  /** The diagonal of P. */
  readonly pathLoss: Float64Array;
  /** The users in the order of their totals: by path loss, where that is drawn. */
  readonly order: readonly number[];
}

export class PathLosses {
  readonly #drawnDb: Doubles;
  readonly #pathLoss: Float64Array;
  readonly #order: number[];

  constructor(workspace: Workspace, users: number, readonly law: PathLossLaw) {
    this.#drawnDb = new Doubles(workspace, users);
    this.#pathLoss = Float64Array.from(indices(users), (k) => fromDb(law.fixedDb?.[k] ?? 0));
    this.#order = indices(users);
  }

  draw(key: FrameKey): FrameLosses {
    const { rangeDb, ofFrame } = this.law, pathLoss = this.#pathLoss, order = this.#order;
    const drawn = rangeDb
      ? new Stream(key, "path-loss").fillUniform(this.#drawnDb, ...rangeDb)
      : ofFrame?.(key);
    if (drawn) {
      for (let k = 0; k < pathLoss.length; k++) pathLoss[k] = fromDb(drawn[k]);
      order.sort((a, b) => pathLoss[a] - pathLoss[b] || a - b);
    }
    return { pathLoss, order };
  }
}

/** Sum rates are compared over this many frames, which are the same for every allocation. */
const TYPICAL_FRAMES = 16;

/** The path losses of some frames that no run measures, or of one where they are fixed. */
export function typicalLosses(law: PathLossLaw, users: number, seed: number): FrameLosses[] {
  return withScratch((workspace) => {
    const losses = new PathLosses(workspace, users, law);
    return indices(law.fixedDb ? 1 : TYPICAL_FRAMES)
      .map((frame) => structuredClone(losses.draw({ seed, frame, calibration: true })));
  });
}
