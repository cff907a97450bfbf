import Papa from "papaparse";
import { countEntries, stridesOf } from "../channel/reorder.ts";
import { ComplexArray } from "../numeric/complex_array.ts";
import { InputError, quote } from "../numeric/errors.ts";
import { type CsvHeader, findHeader, isIndexColumn, spellColumn } from "./csv_header.ts";
import { DecimalMarks, parseNumber } from "./csv_numbers.ts";
import { formatBytes } from "./files.ts";
import { decodeText } from "./text.ts";
import { checkLimit, FILE_LIMITS, type Variable } from "./variable.ts";

/** The rows of a file, by column. */
interface Rows {
  lines: number[];
  /** One list for each index column. */
  indices: number[][];
  re: number[];
  im: number[];
  delay: number[];
}

/** The array in a long-form CSV, one entry a row, and its column of delays if it has one. */
export function listCsv(bytes: Uint8Array, fileName: string): Variable[] {
  if (bytes.length > FILE_LIMITS.textBytes) {
    throw new InputError(
      `${fileName} passes the limit of ${
        formatBytes(FILE_LIMITS.textBytes)
      } for CSV; save it as .npy.`,
    );
  }
  const header = findHeader(decodeText(bytes, fileName), fileName);
  const axes = header.columns.filter(isIndexColumn);
  checkLimit(fileName, "axes", axes.length);
  const values = header.columns.filter((column) => column !== "" && !isIndexColumn(column));
  if (!/^(delay,)?(im,re|value)$/.test(values.sort().join())) {
    throw new InputError(
      `${fileName} has the value columns ${
        quote(values)
      } on line ${header.line}; keep one re and ` +
        "one im, or one value.",
    );
  }
  const rows = readRows(header, fileName);
  const { shape, places } = placeRows(rows, axes, fileName);
  const variable = (name: string, re: number[], im: number[]): Variable => {
    const array = ComplexArray.zeros(shape);
    for (const [row, place] of places.entries()) {
      array.data[2 * place] = re[row];
      array.data[2 * place + 1] = im[row] ?? 0;
    }
    return { name, shape, axes, read: () => array };
  };
  const delays = values.includes("delay") ? [variable("delay", rows.delay, [])] : [];
  return [variable("", rows.re, rows.im), ...delays];
}

function readRows({ body, columns, delimiter, line }: CsvHeader, fileName: string): Rows {
  const indices = columns.filter(isIndexColumn).map((): number[] => []);
  const rows: Rows = { lines: [], indices, re: [], im: [], delay: [] };
  const marks = new DecimalMarks(delimiter);
  const refuse = (cause: string): never => {
    throw new InputError(`${fileName}, line ${line}, ${cause}.`);
  };
  const step = ({ data }: { data: string[] }): void => {
    line++;
    const cells = data.map((cell) => cell.trim());
    if (cells.every((cell) => cell === "") || /^[#%]/.test(cells[0])) return;
    // Files that were joined repeat their header.
    if (
      columns.every((column, at) =>
        !/^\d/.test(cells[at] ?? "") && spellColumn(cells[at] ?? "") === column
      )
    ) return;
    if (cells.findLastIndex((cell) => cell !== "") >= columns.length) {
      refuse(
        `has ${cells.length} cells under a header of ${columns.length}; remove the extra ones, ` +
          "or separate cells with semicolons if numbers have decimal commas",
      );
    }
    let axis = 0;
    for (const [at, column] of columns.entries()) {
      if (column === "") continue;
      const cell = cells[at];
      if (!cell) {
        refuse(
          `has nothing in column ${
            quote(column)
          }; complete the row, or copy the file again if it is truncated`,
        );
      }
      const value = parseNumber(cell);
      if (isIndexColumn(column)) {
        if (value?.im === 0 && Number.isSafeInteger(value.re)) indices[axis++].push(value.re);
        else {refuse(
            `has ${quote(cell)} in column ${
              quote(column)
            }; put a whole-number index there, or remove that row or column`,
          );}
      } else if (value === undefined || (value.im !== 0 && column !== "value")) {
        const example = column === "value"
          ? "number such as 1.5-2i"
          : "real number such as -1.5e-3";
        refuse(`has ${quote(cell)} in column ${quote(column)}; put a finite ${example} there`);
      } else {
        marks.note(cell, line);
        rows[column === "value" ? "re" : column as "re" | "im" | "delay"].push(value.re);
        if (column === "value") rows.im.push(value.im);
      }
    }
    rows.lines.push(line);
  };
  // Fast mode would split the whole text into lines at once.
  Papa.parse(body, { delimiter, newline: "\n", fastMode: false, step });
  const doubt = marks.doubt();
  if (doubt) {
    throw new InputError(
      `${fileName} ${doubt}; write all numbers with a decimal point and no grouping.`,
    );
  }
  if (rows.lines.length === 0) {
    throw new InputError(`${fileName} has no rows below its header; save it again.`);
  }
  return rows;
}

/** The shape that the indices span, and each row's place in it. Every place must have one row. */
function placeRows(
  { lines, indices }: Rows,
  axes: readonly string[],
  fileName: string,
): { shape: number[]; places: number[] } {
  const bases = indices.map((column, axis) => {
    const base = column.reduce((least, index) => Math.min(least, index));
    if (base === 0 || base === 1) return base;
    throw new InputError(
      `${fileName} counts column ${quote(axes[axis])} from ${base}, on line ` +
        `${lines[column.indexOf(base)]}; count from 0 or 1.`,
    );
  });
  const shape = indices.map((column, axis) =>
    column.reduce((most, index) => Math.max(most, index)) - bases[axis] + 1
  );
  const strides = stridesOf(shape);
  const places = lines.map((_, row) =>
    indices.reduce((place, column, axis) => place + (column[row] - bases[axis]) * strides[axis], 0)
  );
  const describe = (place: number): string =>
    axes.map((name, axis) =>
      `${name} ${Math.floor(place / strides[axis]) % shape[axis] + bases[axis]}`
    )
      .join(", ");
  // A gap, if there is one, shows among the first places, so a wild index allocates nothing.
  const seenOn = new Uint32Array(lines.length + 1);
  for (const [row, place] of places.entries()) {
    if (seenOn[place]) {
      throw new InputError(
        `${fileName} has ${describe(place) || "its only entry"} on both line ${
          seenOn[place]
        } and ` +
          `line ${lines[row]}; remove one, or add an index column that tells them apart.`,
      );
    }
    if (place < seenOn.length) seenOn[place] = lines[row];
  }
  if (countEntries(shape) !== lines.length) {
    throw new InputError(
      `${fileName} has no row for ${
        describe(seenOn.indexOf(0))
      }, so it is truncated or incomplete; ` +
        `give every entry of [${shape.join(", ")}] a row, zeros too.`,
    );
  }
  return { shape, places };
}
