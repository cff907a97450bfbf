import Papa from "papaparse";
import { InputError, quote } from "../numeric/errors.ts";
import { type CsvHeader, isKnownColumn, isValueColumn, spellColumn } from "./csv_header.ts";
import { DecimalMarks, parseNumber } from "./csv_numbers.ts";
import { checkLimit } from "./variable.ts";

/** The rows of a long-form CSV, by column. */
export interface Rows {
  /** Each row's line in the file. */
  lines: number[];
  /** The names of the index columns. */
  axes: string[];
  /** One list for each index column. */
  indices: number[][];
  re: number[];
  im: number[];
  delay: number[];
}

/** A spreadsheet's error values, such as #N/A and #DIV/0!, are not comments. */
const COMMENT = /^(%|#(?!N\/A|[A-Z/0]+[!?]))/;

/** Parses the rows below a header, and names the line of the first that is wrong. */
export function readRows({ body, columns, delimiter, line }: CsvHeader, fileName: string): Rows {
  const rows: Rows = { lines: [], axes: [], indices: [], re: [], im: [], delay: [] };
  const marks = new DecimalMarks(delimiter);
  const refuse = (cause: string): InputError =>
    new InputError(`${fileName}, line ${line}, ${cause}.`);

  const readCell = (cell: string | undefined, column: string, indices: number[]): void => {
    if (!cell) {
      throw refuse(
        `has nothing in column ${
          quote(column)
        }; complete the row, or copy the file again if it is truncated`,
      );
    }
    const misfit = (wanted: string): InputError =>
      refuse(`has ${quote(cell)} in column ${quote(column)}; put ${wanted} there`);
    if (!isValueColumn(column)) {
      const index = parseIndex(cell);
      if (index === undefined) throw misfit("a whole-number index");
      indices.push(index);
      return;
    }
    const value = parseNumber(cell);
    marks.note(cell, line);
    if (column === "value") {
      if (value === undefined) throw misfit("a finite number such as 1.5-2i");
      rows.re.push(value.re);
      rows.im.push(value.im);
    } else if (value?.im === 0) rows[column as "re" | "im" | "delay"].push(value.re);
    else throw misfit("a finite real number such as -1.5e-3");
  };

  let used: number[] | undefined;
  const step = ({ data }: { data: string[] }): void => {
    line++;
    const cells = data.map((cell) => cell.trim());
    const width = cells.findLastIndex((cell) => cell !== "") + 1;
    if (width === 0 || COMMENT.test(cells[0]) || repeatsHeader(cells, columns)) return;
    if (width > columns.length) {
      throw refuse(
        `has ${width} cells under a header of ${columns.length}; remove the extra ones, or ` +
          "separate cells with semicolons if numbers have decimal commas",
      );
    }
    if (used === undefined) {
      used = findUsedColumns(columns, cells);
      rows.axes = used.map((at) => columns[at]).filter((column) => !isValueColumn(column));
      checkLimit(fileName, "axes", rows.axes.length);
      rows.indices = rows.axes.map(() => []);
    }
    let axis = 0;
    for (const at of used) {
      readCell(cells[at], columns[at], rows.indices[axis]);
      if (!isValueColumn(columns[at])) axis++;
    }
    rows.lines.push(line);
  };
  // Fast mode would split the whole text into lines at once.
  Papa.parse(body, { delimiter, newline: "\n", fastMode: false, step });

  const doubt = marks.doubt();
  if (doubt !== undefined) {
    throw new InputError(
      `${fileName} ${doubt}; write all numbers with a decimal point and no grouping.`,
    );
  }
  if (rows.lines.length === 0) {
    throw new InputError(`${fileName} has no rows below its header; save it again.`);
  }
  return rows;
}

/**
 * Leaves out remarks, and columns with no name such as pandas's row numbers. That misreads nothing:
 * without a column that tells entries apart, two rows collide and the file is refused.
 */
function findUsedColumns(columns: readonly string[], firstRow: readonly string[]): number[] {
  return [...columns.keys()].filter((at) =>
    isKnownColumn(columns[at]) ||
    (columns[at] !== "" && parseIndex(firstRow[at] ?? "") !== undefined)
  );
}

function parseIndex(cell: string): number | undefined {
  const value = parseNumber(cell);
  return value?.im === 0 && Number.isSafeInteger(value.re) ? value.re : undefined;
}

/** Files that were joined have their header more than once. */
function repeatsHeader(cells: readonly string[], columns: readonly string[]): boolean {
  return !/^\d/.test(cells[0]) &&
    columns.every((column, at) => spellColumn(cells[at] ?? "") === column);
}
