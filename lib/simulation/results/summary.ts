// From totals to the tables of a result.
import { groupBy } from "../../numeric/lists.ts";
import { type Diagnostic, distinctDiagnostics } from "../../options/diagnostics.ts";
import type { Experiment, Options, SetupTotals, StopReason, SweptValues } from "../experiment.ts";
import { atEach, atSome } from "../sweep.ts";
import { type Checkpoint, StoppingRule } from "./checkpoint.ts";

/** What every experiment's result has. It also has a list of rows for each of its other tables. */
export interface Result {
  scenario: Options;
  rows: object[];
  warnings: string[];
  diagnostics: Diagnostic[];
}

/** The tables with these warnings, both as text and as data. */
export function withWarnings(
  tables: Omit<Result, "warnings" | "diagnostics">,
  warnings: readonly Diagnostic[],
): Result {
  const diagnostics = distinctDiagnostics(warnings);
  return { ...tables, warnings: diagnostics.map(({ text }) => text), diagnostics };
}

/** The setups' own warnings. One that holds at only some of the swept values says at which. */
export function warningsOfSetups(setups: readonly SetupTotals[]): Diagnostic[] {
  return distinctDiagnostics(setups.flatMap(({ warnings = [] }) => warnings)).map((warning) => {
    const where = setups.filter(({ warnings }) =>
      warnings?.some(({ text }) => text === warning.text)
    );
    return atSome(where, setups, warning);
  });
}

/** `cutShortBy` is the reason given for points that are not finished. */
export function summarize(
  experiment: Experiment,
  { scenario, shard, totals }: Checkpoint,
  cutShortBy: StopReason,
): Result {
  const rule = new StoppingRule(experiment, shard);
  const tables: Record<string, object[]> = {};
  const found: { swept: SweptValues; warning: Diagnostic }[] = [];
  for (const setup of totals) {
    const points = setup.points.filter(({ draws, failure }) => draws > 0 && !failure);
    const stoppedBy = points.map((point) => rule.reason(setup, point) ?? cutShortBy);
    const report = experiment.report({ ...setup, points }, stoppedBy);
    for (const [name, rows] of Object.entries(report.tables)) {
      tables[name] ??= [];
      for (const row of rows) tables[name].push(row);
    }
    found.push(...report.warnings.map((warning) => ({ swept: setup.swept, warning })));
  }
  const warnings = groupBy(found, ({ warning }) => warning.text).flatMap((alike) =>
    atEach(alike, totals, alike[0].warning)
  );
  return withWarnings({ scenario, rows: [], ...tables }, [
    ...experiment.compare?.(totals) ?? [],
    ...warnings,
  ]);
}
