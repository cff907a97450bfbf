// How two runs' descriptions differ, which keeps foreign draws out of a checkpoint or a merge.
import { distinct } from "../../numeric/lists.ts";
import { type MessagePart, option } from "../../options/diagnostics.ts";
import { shorten } from "../../options/errors.ts";
import type { Experiment, Facts, Options } from "../experiment.ts";
import type { Checkpoint } from "./checkpoint.ts";

export interface Difference {
  readonly key: string;
  /** Such as "its seed is 2, not 1". */
  readonly phrase: readonly MessagePart[];
  /** Our value, and theirs. */
  readonly wanted: unknown;
  readonly found: unknown;
}

const withoutDigests = (text: string): string => text.replace(/sha256:\w+/g, "");

/** Computed fractions, such as a file's path losses, may differ this much between runtimes. */
const ROUNDING = 1e-10;

function areAlike(ours: unknown, theirs: unknown): boolean {
  if (Array.isArray(ours) && Array.isArray(theirs)) {
    return ours.length === theirs.length && ours.every((item, at) => areAlike(item, theirs[at]));
  }
  const isFraction = (value: unknown): value is number =>
    typeof value === "number" && !Number.isInteger(value);
  if (isFraction(ours) && isFraction(theirs)) {
    return Math.abs(ours - theirs) <= ROUNDING * Math.abs(ours);
  }
  return JSON.stringify(ours) === JSON.stringify(theirs);
}

/** All the differences, with the likeliest cause of the others first. */
export function listDifferences(
  { fields }: Experiment,
  ours: Options,
  theirs: Options,
): Difference[] {
  const differences = distinct([...Object.keys(ours), ...Object.keys(theirs)]).flatMap((key) => {
    if (areAlike(ours[key], theirs[key])) return [];
    const [wanted, found] = [ours[key], theirs[key]].map((value) =>
      JSON.stringify(value) ?? "unset"
    );
    const isDigest = withoutDigests(wanted) === withoutDigests(found);
    const subject = key in fields || key === "shard" ? option(key) : key;
    const contrast = isDigest
      ? "another, or its file or code has changed since"
      : `${shorten(found)}, not ${shorten(wanted)}`;
    const phrase = ["its ", subject, ` is ${contrast}`];
    // A digest, and a key with no default of its own, may only follow from another key.
    const hasOwnDefault = fields[key]?.default !== undefined || key === "set";
    const rank = isDigest ? 1 : hasOwnDefault ? 0 : 2;
    return [{ key, phrase, wanted: ours[key], found: theirs[key], rank }];
  });
  return differences.sort((a, b) => a.rank - b.rank);
}

/**
 * A stored setup's description, in the terms of `other`. An old one may lack a key whose value it
 * took by default, or have a value under an alias.
 */
export function storedDescription(run: Checkpoint, at: number, other: Facts): Options {
  const theirs = other.scenario as Options;
  const implied = Object.entries(run.defaults).filter(([key]) => key in theirs);
  const stored: Options = { ...Object.fromEntries(implied), ...run.totals[at].scenario };
  const { aliases = {} } = run.totals[at];
  const renamed = Object.entries(other.aliases ?? {})
    .filter(([key, names]) =>
      [stored[key], ...aliases[key] ?? []].some((name) => names.includes(name as string))
    )
    .map(([key]) => key);
  return { ...stored, ...Object.fromEntries(renamed.map((key) => [key, theirs[key]])) };
}

/** The first way in which another run differs from ours, as far as both have been planned. */
export function compareRuns(
  experiment: Experiment,
  ours: Checkpoint,
  theirs: Checkpoint,
): Difference | undefined {
  const outline = ({ experiment, scenario }: Checkpoint): Options => (
    { experiment, sweep: scenario.sweep }
  );
  const [difference] = listDifferences(experiment, outline(ours), outline(theirs));
  if (difference) return difference;
  for (let at = 0; at < Math.min(ours.totals.length, theirs.totals.length); at++) {
    const wanted = storedDescription(ours, at, theirs.totals[at]);
    const found = storedDescription(theirs, at, { ...ours.totals[at], scenario: wanted });
    const [difference] = listDifferences(experiment, wanted, found);
    if (difference) return difference;
  }
}
