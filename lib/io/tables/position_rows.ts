// Parses a table of positions, and names the line of the first row that is wrong.
import Papa from "papaparse";
import type { StationPlace } from "../../network/options.ts";
import { InputError, quote } from "../../options/errors.ts";
import { splitLine, squeeze } from "./csv_header.ts";
import { DecimalMarks, isComment, isSummary, parseIndex, parseNumber } from "./csv_numbers.ts";
import { checkNotDegrees, checkOneRowEach, type PlaceKind } from "./position_checks.ts";
import {
  AXES,
  columnOf,
  findPositionHeader,
  groupColumnOf,
  isAxis,
  isMetres,
  type PositionHeader,
  statesMetres,
  withoutStationPrefixes,
} from "./position_header.ts";

/** What programs write for an empty cell. */
const MISSING = /^(|-|nan|na|#?n\/a|null|none)$/i;

interface Row {
  line: number;
  cells: string[];
}

/** Only stations have a group. */
export function readPositions(text: string, fileName: string, kind: PlaceKind): StationPlace[] {
  const lines = (kind === "station" ? withoutStationPrefixes(text) : text).split("\n");
  const header = findPositionHeader(lines, fileName);
  const { labels, delimiter } = header;
  const columns = AXES.map((axis) => columnOf(axis, header, fileName));
  const groupColumn = kind === "station" ? groupColumnOf(header, fileName) : undefined;
  // Joined files repeat their header, and some tables have a line of units.
  const isLabel = (cell: string = "", at: number): boolean =>
    isMetres(cell) || cell.replace(/ +(?=[([])/g, "") === labels[at];
  const rows = withoutRowNumbers(splitRows(lines, header, fileName), header, lines)
    .filter(({ cells }) => !columns.every((at) => isLabel(cells[at], at)));
  if (rows.length === 0) {
    throw new InputError(`${fileName} has no rows below its header; add one for each ${kind}.`);
  }

  const marks = new DecimalMarks(delimiter);
  const groupOf = groupReader();
  const positions = rows.map(({ line, cells }) => {
    const refuse = (cause: string): InputError =>
      new InputError(`${fileName}, line ${line}, ${cause}.`);
    const width = cells.findLastIndex((cell) => cell !== "") + 1;
    // Between spaces an empty cell leaves no trace, and would shift those after it.
    if (width > labels.length || (delimiter === " " && width < labels.length)) {
      throw refuse(
        `has ${width} cells in a table of ${labels.length} columns; give each column one name and ` +
          "one cell, and separate cells with semicolons if numbers have decimal commas",
      );
    }
    if (isSummary(cells[0])) {
      throw refuse(`holds ${quote(cells[0])}, and not a ${kind}; remove that row`);
    }
    const [x, y] = columns.map((at) => {
      const cell = cells[at] ?? "";
      const value = parseNumber(cell);
      marks.note(cell, line);
      if (value?.im === 0) return value.re;
      throw refuse(
        `has ${cell ? quote(cell) : "nothing"} in column ${quote(labels[at])}; ` +
          "put a plain number of metres there, such as 120.5",
      );
    });
    if (groupColumn === undefined) return { x, y };
    const group = groupOf(cells[groupColumn] ?? "");
    if (group !== undefined) return { x, y, group };
    throw refuse(
      `has no group in column ${
        quote(labels[groupColumn])
      }; give every station a number or a name there`,
    );
  });
  marks.check(fileName);
  checkOneRowEach(rows, labels, fileName, kind);
  if (!columns.every((at) => statesMetres(labels[at]))) checkNotDegrees(positions, fileName, kind);
  return positions;
}

/**
 * Reads a group as a number, or as a name that keeps its first spelling, whatever the case of the
 * others.
 */
function groupReader(): (cell: string) => number | string | undefined {
  const spellings = new Map<string, string>();
  return (cell) => {
    if (MISSING.test(cell)) return undefined;
    const value = parseNumber(cell);
    if (value?.im === 0) return value.re;
    const key = cell.normalize("NFKC").toLowerCase().replace(/\s/g, "");
    if (!spellings.has(key)) spellings.set(key, cell);
    return spellings.get(key);
  };
}

/** The rows below the header, less comments and empty ones. */
function splitRows(lines: readonly string[], header: PositionHeader, fileName: string): Row[] {
  const { delimiter, labels } = header;
  const below = lines.slice(header.line);
  const isNamedRow = namedRowTest(below, header);
  const body = below.map((text) => isComment(text.trim()) && !isNamedRow(text) ? "" : text);
  const rows: Row[] = [];
  let line = header.line;
  const step = ({ data, errors }: { data: string[]; errors: unknown[] }): void => {
    line++;
    // A remark may have several lines, but not ones that look like rows.
    const more = data.flatMap((cell) => cell.split("\n").slice(1));
    const looksLikeRow = (text: string): boolean =>
      text.split(delimiter).length >= labels.length - 1 && /\d/.test(text);
    if (errors.length > 0 || more.some(looksLikeRow)) {
      throw new InputError(
        `${fileName}, line ${line}, has a stray quotation mark; remove it, or quote the whole cell.`,
      );
    }
    const cells = data.map((cell) => cell.trim());
    if (cells.some((cell) => cell !== "")) rows.push({ line, cells });
    line += more.length;
  };
  Papa.parse(squeeze(body.join("\n"), delimiter), { delimiter, newline: "\n", step });
  return rows;
}

/**
 * A whole row whose first cell is a name such as #1 is a user, and no comment. Where other rows
 * start with a plain number, it is one of those that has been commented out.
 */
function namedRowTest(
  lines: readonly string[],
  { delimiter, labels }: PositionHeader,
): (text: string) => boolean {
  const cellsOf = (text: string): string[] => splitLine(text, delimiter).map((cell) => cell.trim());
  const startsWithNames = !isAxis(labels[0]) &&
    !lines.some((text) => parseIndex(cellsOf(text)[0] ?? "") !== undefined);
  return (text) => {
    const cells = cellsOf(text);
    return startsWithNames && /^#\d+$/.test(cells[0]) && cells.length >= labels.length;
  };
}

/** R's write.table and pandas' to_string number the rows, in a column that the header lacks. */
function withoutRowNumbers(rows: Row[], header: PositionHeader, lines: readonly string[]): Row[] {
  const isNumberedFrom = (base: number): boolean =>
    rows.every(({ cells, line }, at) =>
      cells.length === header.labels.length + 1 && cells.at(-1) !== "" &&
      parseIndex(cells[0]) === base + at &&
      // Without R's quotes, one more comma may be a decimal mark.
      (header.delimiter !== "," || lines[line - 1].startsWith('"'))
    );
  if (![0, 1].some(isNumberedFrom)) return rows;
  return rows.map(({ line, cells }) => ({ line, cells: cells.slice(1) }));
}
