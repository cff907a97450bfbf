// Groups a figure's points into curves, each with the settings that tell it from the others.
import { asList, distinct, groupBy } from "../../numeric/lists.ts";
import { InputError, quote } from "../../options/errors.ts";
import type { Row } from "../format.ts";
import type { Axes } from "./axes.ts";
import { type Point, varyingKeys } from "./points.ts";
import { isOption, type Run } from "./runs.ts";

/** A key with its value. The key `run` stands for the run itself. */
export type Setting = readonly [key: string, value: unknown];

export interface Curve {
  readonly run: Run;
  /** With the precoder first. */
  readonly settings: readonly Setting[];
  readonly rows: readonly Row[];
  /** Where it joins the points of several runs: the curve of each. */
  readonly pieces?: readonly Curve[];
}

/** These may follow from other options, and so name a curve only where nothing else differs. */
const FOLLOWERS = ["scaling", "cyclicPrefix"];

export function listCurves(points: readonly Point[], { x, y, along }: Axes): Curve[] {
  const keys = varyingKeys(points).filter((key) => key !== along)
    .sort((a, b) => Number(b === "precoder") - Number(a === "precoder"));
  const ofRuns = groupBy(points, ({ run }) => run).flatMap((ofRun) =>
    groupBy(
      ofRun,
      ({ settings }) => settings.precoder && along !== "precoder" ? settings.precoder : "",
    )
      .flatMap((alike) => splitByKeys(alike, keys, [x, along ?? x]))
  );
  const nameOf = ({ settings }: Curve): string => JSON.stringify(settings).toLowerCase();
  const named = groupBy(ofRuns, nameOf).flatMap((alike) =>
    tellApart(withoutCopies(alike, [x, y]), along)
  );
  const curves = groupBy(named, ({ settings }) => JSON.stringify(settings[0])).flat();
  if (along === undefined) return curves;
  return curves.map((curve) => checkedOrder(curve, along));
}

/** The curves of one precoder in one run. A key that changes nothing in its rows gives no further curve. */
function splitByKeys(
  all: readonly Point[],
  keys: readonly string[],
  onAxis: readonly string[],
): Curve[] {
  const [{ run }] = all;
  let points = all;
  const kept = keys.filter((key) => {
    const parts = groupBy(points, ({ settings }) => settings[key]);
    const contentOf = (part: readonly Point[]): string =>
      JSON.stringify(part.map(({ row }) => ({ ...row, [key]: undefined, stoppedBy: undefined })));
    if (parts.length === 1 || distinct(parts.map(contentOf)).length > 1) return true;
    [points] = parts;
    return false;
  });
  return groupBy(points, ({ settings }) => JSON.stringify(kept.map((key) => settings[key]))).map((
    curve,
  ) => ({
    run,
    settings: namingSettings(kept.map((key) => [key, curve[0].settings[key]]), run),
    rows: curve.map(({ row, settings }) => ({
      ...row,
      ...Object.fromEntries(
        onAxis.filter((key) => key in settings).map((key) => [key, settings[key]]),
      ),
    })),
  }));
}

/** An option that a run leaves unset is not worth a word, unless it was swept or is all that differs. */
function namingSettings(settings: readonly Setting[], { keys, scenario }: Run): Setting[] {
  const known = settings.filter(([, value]) => value !== undefined);
  const set = known.filter(([key, value]) => value !== null || keys.includes(key));
  return set.length > 0 ? set : known.slice(0, 1).map((
    [key],
  ) => [key, scenario?.[key] ?? (isOption(key) ? null : "default")]);
}

/** Runs with one seed may each have the same baseline, which is then drawn once. */
function withoutCopies(curves: readonly Curve[], columns: readonly string[]): Curve[] {
  const rounded = (cell: unknown): unknown => typeof cell === "number" ? cell.toPrecision(9) : cell;
  const pointsOf = ({ run, rows }: Curve): string =>
    JSON.stringify([run.isTheory, rows.map((row) => columns.map((name) => rounded(row[name])))]);
  return groupBy(curves, pointsOf).map(([first]) => first);
}

/** Curves of several runs with the same settings are one curve in pieces, or else need more of a name. */
function tellApart(curves: readonly Curve[], along: string | undefined): readonly Curve[] {
  if (curves.length === 1) return curves;
  const rows = curves.flatMap((curve) => curve.rows);
  const countValues = (key: string): number =>
    distinct(curves.map(({ run }) => run.scenario?.[key])).length;
  const areKnown = curves.every(({ run }) => run.scenario);
  const haveSameCode = distinct(curves.map(codeOf)).length === 1;
  // Where each run has its own value on the axis, its scaling and prefix may only follow from that.
  const areAlike = !curves[0].run.keys.includes(along!) ||
    FOLLOWERS.every((key) => countValues(key) === 1);
  const arePieces = areKnown && areAlike && (haveSameCode || along === "precoder") &&
    along !== undefined &&
    distinct(rows.map((row) => row[along])).length === rows.length;
  if (arePieces) return [{ ...curves[0], rows, pieces: curves }];
  const key = areKnown && haveSameCode &&
    [...FOLLOWERS, "seed"].find((key) => countValues(key) === curves.length);
  return curves.map((curve) => {
    const { name, scenario } = curve.run;
    const last: Setting = key ? [key, scenario![key]] : ["run", name];
    return { ...curve, settings: [...curve.settings, last] };
  });
}

/** The digests of the user's code that made a curve. */
function codeOf({ run: { scenario = {} }, rows }: Curve): string {
  const own = asList(scenario.precoder).filter((name) =>
    String(name).startsWith(`${rows[0].precoder} `)
  );
  return JSON.stringify([own, scenario.metric]);
}

/** Two values at one place are two curves, which one line would join in a zigzag. */
function checkedOrder(curve: Curve, along: string): Curve {
  const repeated = groupBy(curve.rows, (row) => row[along])
    .find((rows) => distinct(rows.map((row) => JSON.stringify(row))).length > 1);
  if (repeated) {
    throw new InputError(
      `One curve of ${curve.run.name} has ${repeated.length} rows at ${along} = ${
        quote(repeated[0][along])
      }; ` +
        "keep one, or add a column such as precoder that tells them apart.",
    );
  }
  const isOrdered = curve.rows.every((row) => typeof row[along] === "number");
  return isOrdered
    ? { ...curve, rows: curve.rows.toSorted((a, b) => Number(a[along]) - Number(b[along])) }
    : curve;
}
