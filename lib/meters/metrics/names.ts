// Which of the metrics' values get a column, and what their columns are called.
import { type Diagnostic, diagnostic } from "../../options/diagnostics.ts";
import { quote } from "../../options/errors.ts";
import { countName, intervalNames } from "../column_names.ts";
import { changeOf, keyOf, type MetricTotals, type ValueTotals } from "./totals.ts";

/** Whether a name is that of another column: of the rows or, for a list, of the users' table too. */
export type IsTaken = (name: string, isList: boolean) => boolean;

export interface ShownValues {
  /** For each point, the values that get their columns. */
  readonly values: readonly (readonly ValueTotals[])[];
  /** Why the others do not, by the subject of each sentence. */
  readonly failures: ReadonlyMap<string, Diagnostic>;
}

/** `points` has the totals of each metric, at each point of one setup. A point with no frames has none. */
export function chooseValues(
  points: readonly (readonly MetricTotals[])[],
  isTaken: IsTaken,
): ShownValues {
  const failures = new Map<string, Diagnostic>();
  const owners = new Map<string, string>();
  const measured = points.filter((totals) => totals.length > 0);
  const shownKeys = measured[0].map(({ metric }, at) => {
    const all = measured.map((totals) => totals[at]);
    const sound = all.filter(({ failure }) => !failure);
    const failure = all.find(({ failure }) => failure)?.failure ??
      sound.map((one) => changeOf(sound[0], one)).find(Boolean);
    if (failure) failures.set(`metric ${metric}`, failure);

    const soundKeys = sound.map(({ values }) => new Set(values.map(keyOf)));
    const candidates = new Map(
      all.flatMap(({ values }) => values).map((value) => [keyOf(value), value]),
    );
    const keys = new Set<string>();
    for (const [key, value] of candidates) {
      if (!soundKeys.every((known) => known.has(key))) continue;
      const columns = columnsOf(value);
      const clash = columns.find((name) => owners.has(name) || isTaken(name, !!value.byUser));
      if (clash === undefined) {
        keys.add(key);
        for (const name of columns) owners.set(name, metric);
      } else {
        failures.set(`column ${clash}`, clashOf(metric, value.name, clash, owners.get(clash)));
      }
    }
    return keys;
  });
  const values = points.map((totals) =>
    totals.flatMap(({ values }, at) => values.filter((value) => shownKeys[at].has(keyOf(value))))
  );
  return { values, failures };
}

function columnsOf({ name, isProbability }: ValueTotals): string[] {
  return [name, ...intervalNames(name), ...isProbability ? [countName(name)] : []];
}

function clashOf(metric: string, name: string, column: string, owner?: string): Diagnostic {
  const other = owner === undefined
    ? "the results already have"
    : `the metric ${owner} already gives`;
  return diagnostic(
    "metric-clash",
    `The metric ${metric} returned the name ${quote(name)}, but ${other} a column ${column}, so ` +
      "this value is left out; rename it.",
  );
}
