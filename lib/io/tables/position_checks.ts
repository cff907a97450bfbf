// Refuses a table of positions that reads well, but is a track or is not in metres.
import type { Position } from "../../network/options.ts";
import { groupBy } from "../../numeric/lists.ts";
import { InputError, quote } from "../../options/errors.ts";
import { lettersOf } from "./position_header.ts";

/** What a row stands for. */
export type PlaceKind = "user" | "station";

const TIME = /^(t|time|timestamp|timestep|step|snapshot|frame|slot|drop)(s|ms|sec|seconds|index)?$/;
const IDENTITY = /^((user|ue|node|device|station)s?(id|no|number|index|name)?|id|name)$/;

/** A track has each user once for each time. A column of times alone may only say when each was seen. */
export function checkOneRowEach(
  rows: readonly { line: number; cells: readonly string[] }[],
  labels: readonly string[],
  fileName: string,
  kind: PlaceKind,
): void {
  const [time, identity] = [TIME, IDENTITY].map((pattern) =>
    labels.findIndex((label) => pattern.test(lettersOf(label)))
  );
  if (time < 0) return;
  const ofOneUser = identity < 0 ? [rows] : groupBy(rows, ({ cells }) => cells[identity]);
  for (const [first, ...later] of ofOneUser) {
    const other = later.find(({ cells }) => cells[time] !== first.cells[time]);
    if (other === undefined) continue;
    throw new InputError(
      `${fileName} is a track: lines ${first.line} and ${other.line} differ in the column ` +
        `${
          quote(labels[time])
        }, and each row would become a ${kind} of its own; keep the rows of ` +
        "one time, or remove that column.",
    );
  }
}

/**
 * Users that all stand within one unit of each other are in degrees or kilometres, far more often
 * than in one square metre.
 */
export function checkNotDegrees(
  positions: readonly Position[],
  fileName: string,
  kind: PlaceKind,
): void {
  const spread = positions.reduce(
    (most, { x, y }) => Math.max(most, Math.abs(x - positions[0].x), Math.abs(y - positions[0].y)),
    0,
  );
  if (spread === 0 || spread >= 1) return;
  throw new InputError(
    `${fileName} has all its ${kind}s within ${
      Number(spread.toPrecision(2))
    } of each other, so it ` +
      "seems to hold degrees of latitude and longitude, or kilometres; convert them to metres " +
      'or, if they are metres, name the columns "x (m)" and "y (m)".',
  );
}
