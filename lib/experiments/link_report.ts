// What is stored of the link's points, and the tables that the meters make of it.
import type { PointFactors } from "../link/factors.ts";
import { SOURCE_FIELDS } from "../link/sources/sources.ts";
import { TRANSMITTER_FIELDS } from "../link/transmitters/transmitters.ts";
import type { Readings, SetupFacts } from "../meters/meter.ts";
import { METER_FIELDS, METER_TABLES, metersOf } from "../meters/meters.ts";
import { metricColumns, metricWarnings } from "../meters/metrics/columns.ts";
import { chooseValues, type IsTaken, type ShownValues } from "../meters/metrics/names.ts";
import { joinMetrics, type MetricTotals } from "../meters/metrics/totals.ts";
import { indices, sum } from "../numeric/lists.ts";
import { layOutRecord, type RecordLayout } from "../numeric/records.ts";
import { type Diagnostic, diagnostic, option } from "../options/diagnostics.ts";
import { KNOWLEDGE_FIELDS } from "../precoding/link_point.ts";
import type { PointTotals, Report, SetupTotals, StopReason } from "../simulation/experiment.ts";

/** One precoder at one SNR. */
export interface StoredPoint {
  readonly precoder: string;
  readonly snrDb: number;
  /** ε in closed form. */
  readonly csiError: number;
  /** Whether the precoder shares the power itself. */
  readonly setsPowers?: boolean;
  /** What calibration found, once it has. */
  factors?: PointFactors;
  /** The frames that came from a checkpoint of version 1 or 2, which lack the later quantities. */
  readonly earlierFrames?: number;
  /** Whether any of its frames or factors came from a checkpoint of version 3 or earlier. */
  readonly predatesVersion4?: boolean;
  /** The totals of each of the user's own metrics. */
  metrics?: readonly MetricTotals[];
}

/** The columns that the meters may give. */
export const COLUMN_NAMES = new RegExp(
  "^(user|stoppedBy|probability|evm|bits|symbols|blocks|payloadBits|meanMcs|txPowerRatio|symbolScale|" +
    "measuredCsiError|\\w+Errors|(spectralEfficiency|throughput|rate)(Low|High)?|" +
    "(ber|ser|bler|expectedBer)(Low|High|IsUpperBound)?|" +
    "(sinr|worstUserSinr|gain|leakage|snr|papr)(Low|High)?Db|(up|down)link\\w+)$",
);

/** The options that decide which meters are on. */
const METER_SWITCHES = {
  ...METER_FIELDS,
  ...SOURCE_FIELDS,
  ...TRANSMITTER_FIELDS,
  ...KNOWLEDGE_FIELDS,
};

type LinkTotals = SetupTotals<SetupFacts, StoredPoint>;

export function recordLayout(facts: SetupFacts): RecordLayout {
  return layOutRecord(metersOf(facts.scenario).map((meter) => meter.quantities(facts) as object));
}

/** Shards share their factors, unless a time budget cut some calibration short. */
export function mergePoints(parts: readonly StoredPoint[]): StoredPoint {
  const varianceOf = ({ factors }: StoredPoint): number =>
    factors?.isUnfinished ? Infinity : factors ? factors.error?.variance ?? 0 : -1;
  const roughest = parts.reduce((worst, part) =>
    varianceOf(part) > varianceOf(worst) ? part : worst
  );
  return {
    ...roughest,
    earlierFrames: sum(parts.map((part) => part.earlierFrames ?? 0)),
    predatesVersion4: parts.some((part) => part.predatesVersion4),
    metrics: parts.map((part) => part.metrics).reduce(joinMetrics),
  };
}

export function readingsOf(setup: SetupFacts, totals: PointTotals<StoredPoint>): Readings {
  const { precoder, snrDb, csiError, draws, moments, sums, factors } = totals;
  return {
    setup,
    point: { antennas: setup.antennas, users: setup.users, precoder, snrDb },
    frames: draws,
    ...{ moments, sums } as unknown as Pick<Readings, "moments" | "sums">,
    csiError,
    setsPowers: totals.setsPowers ?? false,
    factorError: factors?.error,
    earlierFrames: totals.earlierFrames ?? 0,
    predatesVersion4: totals.predatesVersion4 ?? false,
    usersAreAlike: !factors || !("variances" in factors.statistics),
  };
}

export function reportLink(setup: LinkTotals, stoppedBy: readonly StopReason[]): Report {
  const meters = metersOf(setup.scenario);
  const tables: Record<string, object[]> = { rows: [], userRows: [] };
  for (const key of Object.values(METER_TABLES)) tables[key] = [];
  const all = setup.points.map((totals) => readingsOf(setup, totals));
  const { values } = metricValues(setup);
  all.forEach((readings, at) => {
    const ofMetrics = (user?: number): object[] =>
      values[at].map((value) => metricColumns(readings, value, user));
    tables.rows.push(
      Object.assign(rowOf(setup, readings), ...ofMetrics(), { stoppedBy: stoppedBy[at] }),
    );
    for (const user of indices(setup.users)) {
      tables.userRows.push(Object.assign(userRowOf(setup, readings, user), ...ofMetrics(user)));
    }
    const point = { ...readings.point, ...setup.swept };
    for (const meter of meters) {
      for (
        const [name, table] of Object.entries<{ rows(of: Readings): object[] }>(meter.tables ?? {})
      ) {
        tables[name].push(...table.rows(readings).map((row) => ({ ...point, ...row })));
      }
    }
  });
  const warnings = all.length > 0 ? meters.flatMap((meter) => meter.warnings?.(all) ?? []) : [];
  return {
    tables,
    warnings: [...factorWarnings(setup), ...warnings, ...metricWarnings(all, values)],
  };
}

function rowOf({ scenario, swept }: LinkTotals, readings: Readings): object {
  const columns = metersOf(scenario).map((meter) => meter.columns(readings));
  return Object.assign({ ...readings.point, ...swept, frames: readings.frames }, ...columns);
}

function userRowOf({ scenario, swept }: LinkTotals, readings: Readings, user: number): object {
  const columns = metersOf(scenario).map((meter) => meter.userColumns?.(readings, user));
  // A module's swept parameter may have one of these names, and then keeps its column.
  const kept = Object.entries(swept).filter(([name]) => ["alpha", "userPower"].includes(name));
  return Object.assign({ ...readings.point, ...swept, user }, ...columns, Object.fromEntries(kept));
}

/** The values of the user's own metrics that get columns, and why others do not. */
export function metricValues(setup: LinkTotals): ShownValues {
  const measured = setup.points.find(({ metrics, failure }) => metrics && !failure);
  if (measured === undefined) return { values: setup.points.map(() => []), failures: new Map() };
  const readings = readingsOf(setup, measured);
  const row = { ...rowOf(setup, readings), stoppedBy: "" };
  const userRow = userRowOf(setup, readings, 0);
  // Another swept value may switch on a meter that is off here.
  const mayDiffer = Object.keys(setup.swept).some((key) => key in METER_SWITCHES);
  const isTaken: IsTaken = (name, isList) =>
    Object.hasOwn(row, name) || (isList && Object.hasOwn(userRow, name)) ||
    (mayDiffer && COLUMN_NAMES.test(name));
  return chooseValues(setup.points.map(({ metrics }) => metrics ?? []), isTaken);
}

function factorWarnings({ scenario, points }: LinkTotals): Diagnostic[] {
  if (scenario.scaling === "calibrated" && points.some(({ factors }) => !factors)) {
    return [
      diagnostic(
        "earlier-release",
        "This checkpoint is of version 1 and holds no factors, so its intervals leave out their " +
          "uncertainty and may be far too narrow; resume it with more frames, or run it anew.",
      ),
    ];
  }
  const unfinished = points.filter(({ factors }) => factors?.isUnfinished);
  if (unfinished.length > 0) {
    const [{ precoder, snrDb }] = unfinished;
    const subject = `${precoder} at ${Number(snrDb.toFixed(2))} dB`;
    const others = unfinished.length > 1 ? `, and of ${unfinished.length - 1} more,` : "";
    return [diagnostic(
      "rough-calibration",
      `Calibration of ${subject}${others} ran out of time, so the powers and ` +
        "the SINRs may be far off; give a longer ",
      option("timeBudget"),
      ". A run that resumes from a checkpoint calibrates again, and drops these frames.",
    )];
  }
  // Of the calibrations that fell short, the worst speaks for all.
  const [rough] = points.flatMap(({ factors }) => factors?.warning ? [factors] : [])
    .sort((a, b) => (b.error?.variance ?? 0) - (a.error?.variance ?? 0));
  return rough ? [diagnostic("rough-calibration", rough.warning!)] : [];
}
