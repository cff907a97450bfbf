/**
 * Figures, tables and progress bars for notebooks, and their export for a paper.
 *
 * @module
 */
export type { AxisOptions } from "./axis.ts";
export { type Figure, figure, type FigureOptions } from "./figure.ts";
export { toFrame } from "./frame.ts";
export type { GuideOptions } from "./guides.ts";
export { type ProgressBar, progressBar } from "./progress_bar.ts";
export type { TableData } from "./rows.ts";
export { saveFigure, type SaveFigureOptions } from "./save_figure.ts";
export { saveTable, type SaveTableOptions } from "./save_table.ts";
export type { SeriesOptions } from "./series.ts";
export { type Table, table, type TableOptions } from "./table.ts";
