// From the checkpoints of a run's shards to its result.
import { groupBy, indices } from "../../numeric/lists.ts";
import { mergeTotals } from "../../numeric/records.ts";
import { diagnostic, type MessagePart, option } from "../../options/diagnostics.ts";
import { InputError, inputError } from "../../options/errors.ts";
import type { Experiment, SetupTotals } from "../experiment.ts";
import { type Checkpoint, type CheckpointStore, openStore, StoppingRule } from "./checkpoint.ts";
import { compareRuns } from "./differences.ts";
import { type FailureOptions, Failures } from "./failures.ts";
import { type Result, summarize, warningsOfSetups, withWarnings } from "./summary.ts";

/** Options of {@linkcode merge}. */
export interface MergeOptions extends FailureOptions {
  /** The checkpoint of each shard, in any order. */
  checkpoints: readonly CheckpointStore[];
  /** Merges what there is when shards are missing or unfinished. Default: false. */
  partial?: boolean;
}

type NamedCheckpoint = Checkpoint & { name: string };

/** The shards must be of one of these `experiments`. */
export async function mergeShards(
  experiments: readonly Experiment[],
  options: MergeOptions,
): Promise<Result> {
  if (!options.checkpoints?.length) throw new InputError("merge needs at least one checkpoint.");
  const shards: NamedCheckpoint[] = [];
  for (const store of options.checkpoints) {
    const checkpoint = await openStore(store).load();
    if (!checkpoint) throw new InputError(`There is no checkpoint ${store.name}; check the path.`);
    shards.push({ ...checkpoint, name: store.name });
  }
  const experiment = experiments.find(({ name }) => name === shards[0].experiment)!;
  checkOneRun(experiment, shards);
  shards.sort((a, b) => a.shard.index - b.shard.index);
  const gaps = findGaps(experiment, shards);
  if (gaps.length > 0 && !options.partial) {
    throw inputError(
      "missing-shards",
      `${gaps.join(", and ")}; run those to the end, or merge with `,
      option("partial", true),
      ".",
    );
  }
  const furthest = shards.reduce((most, one) =>
    one.totals.length > most.totals.length ? one : most
  );
  const totals = furthest.totals.map((_, at) =>
    mergeSetup(experiment, shards.flatMap((one) => one.totals[at] ?? []))
  );
  const whole = { ...furthest, shard: { index: 0, count: 1 }, totals };
  const result = summarize(experiment, whole, "unfinished");
  const failures = new Failures(experiment, options);
  for (const setup of totals) failures.collect(setup);
  const missing = gaps.map((gap) => diagnostic("missing-shards", `${gap}.`));
  return failures.check(
    withWarnings(result, [...missing, ...warningsOfSetups(totals), ...result.diagnostics]),
  );
}

function mergeSetup(experiment: Experiment, setups: readonly SetupTotals[]): SetupTotals {
  const layout = experiment.layoutOf(setups[0]);
  const points = setups[0].points.map((first, at) => {
    const parts = setups.map((setup) => setup.points[at]);
    return {
      ...experiment.mergePoints?.(parts) ?? first,
      ...mergeTotals(layout, parts),
      failure: parts.find((part) => part.failure)?.failure,
    };
  });
  return { ...setups[0], points };
}

function checkOneRun(experiment: Experiment, shards: NamedCheckpoint[]): void {
  // The odd one out is the foreign one, wherever it stands in the list.
  const keyOf = ({ totals, shard }: Checkpoint): string =>
    JSON.stringify([Object.entries(totals[0].scenario).sort(), shard.count]);
  const [[usual]] = groupBy(shards, keyOf).sort((a, b) => b.length - a.length);
  const seen = new Map<number, string>();
  for (const one of shards) {
    const { name, shard: { index, count } } = one;
    const foreign = (
      cause: readonly MessagePart[],
      advice: MessagePart[] = ["leave it out"],
    ): InputError =>
      inputError(
        "foreign-shard",
        `${name} is foreign to the run of ${usual.name}: `,
        ...cause,
        "; ",
        ...advice,
        ".",
      );
    const difference = compareRuns(experiment, usual, one);
    if (difference) {
      const { key, phrase, wanted, found } = difference;
      const today = experiment.fields[key]?.default;
      const isChangedDefault = key in usual.defaults && key in one.defaults && today !== undefined;
      if (!isChangedDefault) throw foreign(phrase);
      const [newer, earlier] = wanted === today ? [usual.name, found] : [name, wanted];
      throw foreign(
        phrase,
        [`that default has changed, so run ${newer} anew with `, option(key, earlier)],
      );
    }
    if (count !== usual.shard.count) {
      throw foreign([`it is one of ${count} shards, not ${usual.shard.count}`]);
    }
    if (seen.has(index)) {
      throw new InputError(
        `Shard ${index}/${count} is repeated, in ${seen.get(index)} and ${name}; give it once.`,
      );
    }
    seen.set(index, name);
  }
}

function findGaps(experiment: Experiment, shards: NamedCheckpoint[]): string[] {
  const { count } = shards[0].shard;
  const present = new Set(shards.map(({ shard }) => shard.index));
  const missing = indices(count).filter((index) => !present.has(index));
  const unfinished = shards.filter(({ totals, setups, shard }) => {
    const rule = new StoppingRule(experiment, shard);
    return totals.length < setups || totals.some((setup) => rule.unfinished(setup).length > 0);
  });
  const phrase = (names: string[], state: string): string[] => {
    const listed = names.slice(0, 50).join(", ") + (names.length > 50 ? " and more" : "");
    if (names.length === 0) return [];
    return [names.length === 1 ? `Shard ${listed} is ${state}` : `Shards ${listed} are ${state}`];
  };
  return [
    ...phrase(missing.map((index) => `${index}/${count}`), "missing"),
    ...phrase(
      unfinished.map(({ shard, name }) => `${shard.index}/${count} (${name})`),
      "unfinished",
    ),
  ];
}
