// The points of a figure, each with its settings: the keys of its row, and the options of its run.
import { CHANNEL_FIELDS } from "../../channel/models.ts";
import { SCENARIO_FIELDS } from "../../experiments/fields.ts";
import { NETWORK_SCENARIO_FIELDS } from "../../experiments/network/scenario.ts";
import { PATH_LOSS_FIELDS } from "../../link/path_loss.ts";
import { asList, distinct } from "../../numeric/lists.ts";
import type { Field } from "../../options/fields.ts";
import { RUN_FIELDS } from "../../simulation/run_options.ts";
import type { Row } from "../format.ts";
import type { Run } from "./runs.ts";

export interface Point {
  readonly run: Run;
  readonly row: Row;
  /** One that is unset is null, and one that is not known is absent. */
  readonly settings: Row;
}

/** The keys that have a column of their own, or that say only what to measure and for how long. */
const NO_SETTINGS = [
  ...Object.keys(RUN_FIELDS),
  ..."antennas users precoder snrDb ebN0Db frames drops metric papr distribution expectedErrors"
    .split(" "),
  ..."targetIntervalDb targetErrors targetBlockErrors propagation".split(" "),
];
/** A longer list is no name for a curve. */
const LONGEST_LIST = 4;

export function listPoints(runs: readonly Run[]): Point[] {
  const options = runs.map((run) => optionsOf(run, runs));
  const keys = distinct([...options.flatMap(Object.keys), ...runs.flatMap(({ keys }) => keys)]);
  const differs = (key: string): boolean =>
    runs.some((run) => run.keys.includes(key)) ||
    distinct(
        options.filter((_, at) => runs[at].scenario).map((own) => JSON.stringify(own[key] ?? null)),
      ).length > 1;
  const differing = keys.filter(differs);
  return runs.flatMap((run, at) => {
    const fixed = differing.filter((key) =>
      run.scenario && !run.keys.includes(key) && !NO_SETTINGS.includes(key)
    )
      .map((key) => [key, shown(options[at][key], run)] as const);
    return run.rows.map((row) => {
      const settings = Object.fromEntries([
        // A table with no precoder is that of one method, which its name says.
        ...runs.length > 1 && !run.keys.includes("precoder") ? [["precoder", run.name]] : [],
        ...run.keys.map((key) => [key, row[key] ?? null]),
        ...fixed.filter(([key]) => appliesTo(key, row.precoder, run.scenario!)),
      ]);
      return { run, row, settings };
    });
  });
}

/** The settings that differ among the points. */
export function varyingKeys(points: readonly Point[]): string[] {
  const values = new Map<string, Set<unknown>>();
  for (const { settings } of points) {
    for (const [key, value] of Object.entries(settings)) {
      values.set(key, (values.get(key) ?? new Set()).add(value));
    }
  }
  return [...values].filter(([, seen]) => seen.size > 1).map(([key]) => key);
}

function fieldsOf(scenario: Row): Readonly<Record<string, Field>> {
  return "drops" in scenario ? NETWORK_SCENARIO_FIELDS : SCENARIO_FIELDS;
}

/** A run's options with their defaults, less those that only follow from another difference. */
function optionsOf({ scenario }: Run, runs: readonly Run[]): Row {
  if (scenario === undefined) return {};
  const scenarios = runs.flatMap((run) => run.scenario ? [run.scenario] : []);
  const differs = (key: string): boolean =>
    distinct(scenarios.map((one) => JSON.stringify(one[key]))).length > 1;
  const following = [
    ...Object.keys(CHANNEL_FIELDS).some(differs) ? ["cyclicPrefix"] : [],
    // A file brings its own path losses and number of bins.
    ...differs("channel") && scenarios.some(({ realizations }) => realizations)
      ? [...Object.keys(PATH_LOSS_FIELDS), "frameLength"]
      : [],
    // All the scalings but this one aim at the same factors.
    ...scenario.scaling === "frame" ? [] : ["scaling"],
  ];
  const options = Object.entries(fieldsOf(scenario))
    .filter(([key]) => !NO_SETTINGS.includes(key) && !following.includes(key))
    .map(([key, field]) => [key, scenario[key] ?? field.default]);
  return { ...Object.fromEntries(options), ...scenario.set as Row };
}

/** A digest or a long list says nothing to a reader, so the run's name stands for it. */
function shown(value: unknown, { name }: Run): unknown {
  if (value === undefined) return null;
  const isLong = Array.isArray(value) &&
    (value.length > LONGEST_LIST || typeof value[0] === "object");
  if (isLong || String(value).startsWith("sha256:")) return name;
  return Array.isArray(value) ? value.join(",") : value;
}

/** A built-in precoder has no parameter of a module, unless that module is another stage. */
function appliesTo(key: string, precoder: unknown, scenario: Row): boolean {
  const field = fieldsOf(scenario)[key];
  if (field) return !field.isParameter || precoder === "wmmse";
  const hasOwnStage = scenario.metric || scenario.transmitter ||
    /^sha256:/.test(String(scenario.channel));
  return Boolean(hasOwnStage) || !asList(scenario.precoder).includes(precoder);
}
