// The figure of one or several results, with axes that follow from what was swept and measured.
import { checkKeys } from "../../options/checks.ts";
import { type WarningOptions, Warnings } from "../../simulation/results/warnings.ts";
import { type Figure, plot } from "../figures/plot.ts";
import { chooseAxes } from "./axes.ts";
import { coloursOf, curveMarks } from "./curve_marks.ts";
import { checkDrawable, drawableRows, partsOf } from "./curve_parts.ts";
import { listCurves } from "./curves.ts";
import { checkLook, LOOK_KEYS, type LookOptions, rgbOf, sizeOf } from "./look.ts";
import { plotMap } from "./network_map.ts";
import { listPoints } from "./points.ts";
import { needsLogAxis, scalesOf } from "./result_scales.ts";
import { readRuns } from "./runs.ts";
import { Wording } from "./wording.ts";

/** What `simulate`, `simulateNetwork`, `merge` or `loadResult` gave, or the rows of `theory` or `requiredSnr`. */
export type DrawableResult =
  | { readonly rows: readonly object[]; readonly scenario?: object; readonly name?: string }
  | readonly object[];

/** Options of {@linkcode plotResult}. */
export interface PlotResultOptions extends LookOptions, WarningOptions {
  /** One result, or a list of several for the same axes. */
  readonly result: DrawableResult | readonly DrawableResult[];
  /** The column on the horizontal axis. Default: the swept one with the most values. */
  readonly x?: string;
  /** The column on the vertical axis. Default: your own metric, an error rate, the rate, or the gain. */
  readonly y?: string;
  /** Draws the CDF of users' SINRs or rates, of which `x` names one. A link needs `distribution`. */
  readonly cdf?: boolean;
  /** Draws the stations of a network, and the users of its first drop. */
  readonly map?: boolean;
}

/**
 * Draws results as a journal figure: markers with their 95 % intervals, and lines for the theory
 * where there is one. The legend names each curve by what differs between them.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { theory } from "scmimo";
 * import { plotResult } from "scmimo/display";
 *
 * const result = theory({ antennas: 8, users: 2, snrDb: [-10, 0, 10] });
 * const { svg } = plotResult({ result, label: { gainDb: "Array gain (dB)" }, yRange: [6, 10] });
 * assert.match(svg, /Array gain/);
 * ```
 */
export function plotResult(options: PlotResultOptions): Figure {
  checkKeys("plotResult", options, [
    "result",
    "x",
    "y",
    "cdf",
    "map",
    ...LOOK_KEYS,
    "onWarning",
    "onDiagnostic",
  ]);
  checkLook(options);
  if (options.map) return plotMap(options.result, options);
  const warnings = new Warnings(options);
  const runs = readRuns(options.result, options);
  const points = listPoints(runs);
  const axes = chooseAxes(runs, points, options, (warning) => warnings.add(warning));
  const isLog = !options.cdf && needsLogAxis(runs, axes.y);
  for (const run of runs) {
    const warning = checkDrawable(run, axes, isLog, runs.length > 1 ? ` of ${run.name}` : "");
    if (warning) warnings.add(warning);
  }
  const curves = listCurves(points, axes)
    .map((curve) => ({ ...curve, rows: drawableRows(curve.rows, axes, isLog) }))
    .filter(({ rows }) => rows.length > 0);

  const wording = new Wording(options.label ?? {});
  const names = wording.curves(curves);
  const colours = coloursOf(curves, options.colors?.map(rgbOf));
  const drawn = partsOf(curves, axes, isLog, wording)
    .map((parts, at) => ({ name: names[at], colour: colours[at], ...parts }));
  const scales = scalesOf(drawn, { runs, axes, isLog, wording }, options);
  const marks = curveMarks(drawn, axes.x, axes.y, wording);
  wording.checkAllUsed();
  return plot({ ...sizeOf(options.width), ...scales, marks });
}
