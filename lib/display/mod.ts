/**
 * Figures, tables and progress bars for notebooks, and their export for a paper.
 *
 * @module
 */
import * as Plot from "@observablehq/plot";
// @ts-types="./tables/polars.d.ts"
import pl from "./tables/polars.ts";

/** Polars and Observable Plot, in the versions that scmimo is tested with. */
export { pl, Plot };
export { type AxisOptions, figure, type FigureOptions } from "./figures/figure.ts";
export { type Figure, plot } from "./figures/plot.ts";
export { help } from "./help.ts";
export type { LookOptions } from "./results/look.ts";
export { type DrawableResult, plotResult, type PlotResultOptions } from "./results/plot_result.ts";
export { saveFigure, type SaveFigureOptions } from "./figures/save_figure.ts";
export type { SeriesOptions } from "./figures/series.ts";
export type { PlotOptions } from "./plot/draw_plot.ts";
export type { CurveOptions, GuideOptions, SimulatedPointsOptions } from "./plot/marks.ts";
export { guide, simulatedPoints, theoryLine, upperBounds } from "./plot/marks.ts";
export { type ProgressBar, progressBar } from "./progress_bar.ts";
export type { TableData } from "./rows.ts";
export { toFrame } from "./tables/frame.ts";
export { saveTable, type SaveTableOptions } from "./tables/save_table.ts";
export { type Table, table, type TableOptions } from "./tables/table.ts";
