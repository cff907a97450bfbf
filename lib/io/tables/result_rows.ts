// Parses a table of results with named columns, as programs, spreadsheets and people save it.
import Papa from "papaparse";
import { sum } from "../../numeric/lists.ts";
import { InputError, quote } from "../../options/errors.ts";
import { MAX_TITLE_LINES, squeeze } from "./csv_header.ts";
import { DecimalMarks, isComment, isSummary, parseNumber } from "./csv_numbers.ts";

export type Cell = number | string | boolean | null;

interface Line {
  /** From 1. */
  readonly number: number;
  /** Less any empty ones at its end. */
  readonly cells: readonly string[];
}

/** A comma may be a decimal mark, and a space may be part of a name, so they are tried last. */
const DELIMITERS = [";", "\t", "|", ",", " "];
const MISSING = /^(|-|na|n\/a|#n\/a|nan|null)$/i;
const INFINITE = /^([+\-−]?)(inf|infinity|∞)$/i;
const PERCENT = /[ _]*(in )?[([]?%[)\]]?$/;
const UNIT = /^[([]?(|-+|:?-+:?|%|db|dbm|bits?\/s(\/hz)?|bps\/hz|ratio|linear)[)\]]?$/i;

/** A cell that is no number stays text. Whoever needs its number then refuses it. */
export function readResultRows(text: string, fileName: string): Record<string, Cell>[] {
  const { header, delimiter } = findHeader(text, fileName);
  const names = header.cells.map((name) => name.replace(PERCENT, ""));
  const repeated = names.find((name, at) => name !== "" && names.indexOf(name) < at);
  if (repeated !== undefined) {
    throw new InputError(
      `${fileName}, line ${header.number}, has the column ${quote(repeated)} twice; keep one.`,
    );
  }
  const below = splitLines(text, delimiter, fileName).filter(({ number }) =>
    number > header.number
  );
  const lines = withoutRowNumbers(below.filter((line) => isRow(line, header)), names.length);
  for (const { number, cells } of lines) {
    if (isSummary(cells[0])) {
      throw new InputError(
        `${fileName}, line ${number}, holds ${quote(cells[0])}, and not a result; remove that row.`,
      );
    }
    // Between spaces an empty cell leaves no trace, and would shift those after it.
    if (cells.length === names.length || (cells.length < names.length && delimiter !== " ")) {
      continue;
    }
    throw new InputError(
      `${fileName}, line ${number}, has ${cells.length} cells under a header of ${names.length}; give each ` +
        "column one name and one cell, and separate cells with semicolons if numbers have decimal commas.",
    );
  }
  const units = below.find((line) => line.cells.length > 0 && isUnits(line))?.cells ?? [];
  const isPercent = header.cells.map((name, at) =>
    PERCENT.test(name) || PERCENT.test(units[at] ?? "")
  );
  const otherMark = minorDecimalMark(lines, delimiter, fileName);
  return lines.map(({ cells }) =>
    Object.fromEntries(names.flatMap((name, at) => {
      // pandas and R give no name to their column of row numbers.
      if (name === "") return [];
      const cell = cells[at] ?? "";
      const read = readCell(cell, otherMark);
      const value = typeof read === "number" && isPercent[at] && !cell.endsWith("%")
        ? read / 100
        : read;
      const isBound = typeof value === "number" && cell.startsWith("<");
      return isBound ? [[name, value], [`${name}IsUpperBound`, true]] : [[name, value]];
    }))
  );
}

/** The line of names above the numbers. A title or a note above it has fewer cells. */
function findHeader(text: string, fileName: string): { header: Line; delimiter: string } {
  const top = text.split("\n", 2 * MAX_TITLE_LINES).join("\n");
  for (const delimiter of DELIMITERS) {
    const lines = splitLines(top, delimiter).filter((line) =>
      line.cells.length > 0 && !isUnits(line)
    );
    const candidates = lines.flatMap((line, at) => {
      const next = lines.slice(at + 1).find(({ cells }) => !isComment(cells[0]));
      if (hasNumbers(line) || !next || !hasNumbers(next)) return [];
      // numpy.savetxt puts "#" before a header.
      const cells = line.cells.with(0, line.cells[0].replace(/^[#%]+ */, ""));
      const width = Math.min(cells.filter(Boolean).length, next.cells.length);
      const rank = 2 * width - Number(isComment(line.cells[0])) -
        Number(cells.length !== next.cells.length) / 2;
      return width < 2 ? [] : [{ header: { ...line, cells }, rank }];
    });
    const best = candidates.findLast(({ rank }) => candidates.every((other) => other.rank <= rank));
    // Files that were joined have their header more than once.
    const first = best &&
      candidates.find(({ header }) => String(header.cells) === String(best.header.cells));
    if (first) return { header: first.header, delimiter };
  }
  throw new InputError(
    `${fileName} has no line of column names with numbers below it; start the table with a line ` +
      "that names its columns.",
  );
}

/** With a `fileName`, it refuses a stray quotation mark, which would swallow the lines after it. */
function splitLines(text: string, delimiter: string, fileName?: string): Line[] {
  const lines: Line[] = [];
  let number = 0;
  const step = ({ data, errors }: { data: string[]; errors: unknown[] }): void => {
    number++;
    const more = data.flatMap((cell) => cell.includes("\n") ? cell.split("\n").slice(1) : []);
    const looksLikeRow = (line: string): boolean =>
      line.split(delimiter).filter(isNumber).length > 1;
    if (fileName && (errors.length > 0 || more.some(looksLikeRow))) {
      throw new InputError(
        `${fileName}, line ${number}, has a stray quotation mark; remove it, or quote the whole cell.`,
      );
    }
    const cells = data.map((cell) => cell.trim());
    lines.push({ number, cells: cells.slice(0, cells.findLastIndex(Boolean) + 1) });
    number += more.length;
  };
  // A printed table has a space after the sign of an upper bound.
  Papa.parse(squeeze(text.replace(/< +(?=\d)/g, "<"), delimiter), {
    delimiter,
    newline: "\n",
    step,
  });
  return lines;
}

/** Not a comment, a line of units, the header again, or a note of one cell. */
function isRow(line: Line, header: Line): boolean {
  const { cells } = line;
  if (cells.length === 0 || isComment(cells[0]) || isUnits(line)) return false;
  return hasNumbers(line) || (cells.length > 1 && String(cells) !== String(header.cells));
}

function isUnits({ cells }: Line): boolean {
  return cells.every((cell) => UNIT.test(cell));
}

function hasNumbers({ cells }: Line): boolean {
  return cells.some(isNumber);
}

function isNumber(cell: string): boolean {
  return numberIn(cell) !== undefined;
}

function numberIn(cell: string): number | undefined {
  const [, digits, percent] = /^<?(.*?) ?(%?)$/s.exec(cell)!;
  const value = parseNumber(digits);
  return value?.im === 0 ? value.re / (percent ? 100 : 1) : undefined;
}

/** R's write.table numbers the rows, in a column that the header lacks. */
function withoutRowNumbers(lines: readonly Line[], width: number): readonly Line[] {
  const areNumbered = lines.length > 2 &&
    lines.every(({ cells }, at) => cells.length === width + 1 && cells[0] === String(at + 1));
  return areNumbered ? lines.map((line) => ({ ...line, cells: line.cells.slice(1) })) : lines;
}

/** The mark that fewer numbers have. A cell with it, such as a swept list "0,10", is not taken for a number. */
function minorDecimalMark(lines: readonly Line[], delimiter: string, fileName: string): string {
  const countWith = (mark: string): number =>
    sum(
      lines.map(({ cells }) =>
        cells.filter((cell) => cell.includes(mark) && isNumber(cell)).length
      ),
    );
  const commas = countWith(",");
  if (commas === 0 || commas < countWith(".")) return ",";
  const marks = new DecimalMarks(delimiter);
  for (const { cells, number } of lines) {
    for (const cell of cells) if (cell.includes(",") && isNumber(cell)) marks.note(cell, number);
  }
  marks.check(fileName);
  return ".";
}

/** A text that has the `otherMark` is no number. */
export function readCell(cell: string, otherMark: string = ","): Cell {
  if (MISSING.test(cell)) return null;
  if (/^(true|false)$/i.test(cell)) return cell.toLowerCase() === "true";
  const [, sign] = INFINITE.exec(cell) ?? [];
  if (sign !== undefined) return sign === "" || sign === "+" ? Infinity : -Infinity;
  // Our own tables put an apostrophe before text that a spreadsheet would run.
  return (cell.includes(otherMark) ? undefined : numberIn(cell)) ??
    cell.replace(/^'(?=\s*[=+\-@])/, "");
}
