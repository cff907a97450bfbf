// The points of a figure, each with its settings: the keys of its row, and the options of its run.
import { CHANNEL_FIELDS } from "../../channel/models.ts";
import { SCENARIO_FIELDS } from "../../experiments/fields.ts";
import { NETWORK_SCENARIO_FIELDS } from "../../experiments/network/scenario.ts";
import { TARGET_FIELDS } from "../../experiments/required_snr.ts";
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

/** A scenario leaves these out at their defaults. Any other option that it lacks has no part in its link. */
const IMPLIED = "link channel normalization equalizer csiError reciprocityPhase reciprocityGainDb"
  .split(" ");

export function listPoints(runs: readonly Run[]): Point[] {
  const scenarios = runs.flatMap(({ scenario }) => scenario ? [scenario] : []);
  const options = runs.map(({ scenario }) => scenario && optionsOf(scenario, scenarios));
  const keys = distinct([
    ...options.flatMap((own) => Object.keys(own ?? {})),
    ...runs.flatMap(({ keys }) => keys),
  ]);
  const differing = keys.filter((key) => {
    const values = runs.flatMap(({ scenario }, at) =>
      scenario ? [JSON.stringify(options[at]![key] ?? fieldsOf(scenario)[key]?.default)] : []
    );
    return !NO_SETTINGS.includes(key) &&
      (distinct(values).length > 1 || runs.some((run) => run.keys.includes(key)));
  });
  return runs.flatMap((run, at) => {
    const own = options[at];
    // With pilots, ε is no option of the run, but a result in its rows.
    const fixed = differing.filter((key) =>
      own && !run.keys.includes(key) && (key in own || !run.columns.includes(key))
    );
    return run.rows.map((row) => {
      const settings = Object.fromEntries([
        // A table with no precoder is that of one method, which its name says.
        ...runs.length > 1 && !run.keys.includes("precoder") ? [["precoder", run.name]] : [],
        ...run.keys.map((key) => [key, row[key] ?? null]),
        ...fixed.filter((key) => appliesTo(key, row.precoder, run.scenario!)).map((
          key,
        ) => [key, shown(own![key], run)]),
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
  return "drops" in scenario ? NETWORK_SCENARIO_FIELDS : { ...SCENARIO_FIELDS, ...TARGET_FIELDS };
}

/** A run's options, less those that only follow from another difference among `all` the scenarios. */
function optionsOf(scenario: Row, all: readonly Row[]): Row {
  const fields = fieldsOf(scenario);
  const differs = (key: string): boolean =>
    distinct(all.map((one) => JSON.stringify(one[key]))).length > 1;
  const following = [
    ...Object.keys(CHANNEL_FIELDS).some(differs) ? ["cyclicPrefix"] : [],
    // A file brings its own path losses, and its numbers of bins and realizations.
    ...differs("channel") && all.some(({ realizations }) => realizations)
      ? [...Object.keys(PATH_LOSS_FIELDS), "frameLength", "realizations"]
      : [],
    // All the scalings but this one aim at the same factors.
    ...scenario.scaling === "frame" ? [] : ["scaling"],
  ];
  const implied = IMPLIED.filter((key) => key in fields && !(key === "csiError" && scenario.pilots))
    .map((key) => [key, fields[key].default]);
  const given = { ...Object.fromEntries(implied), ...scenario };
  const options = Object.entries(given).filter(([key]) => !following.includes(key))
    .sort(([a], [b]) => Number(b === "channel") - Number(a === "channel"));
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
