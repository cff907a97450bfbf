// Finds the columns x and y of a table of positions, below any title.
import { InputError, quote } from "../../options/errors.ts";
import { DELIMITERS, MAX_HEADER_LENGTH, MAX_TITLE_LINES, splitLine } from "./csv_header.ts";
import { isComment, parseNumber } from "./csv_numbers.ts";

export interface PositionHeader {
  /** The header's line, from 1; 0 for a bare table of two columns. */
  line: number;
  delimiter: string;
  labels: string[];
}

export const AXES = ["x", "y"] as const;
const PLACE = "(?:user|ue|pos|position|loc|location|coord|coordinate)*";
const METRES = "(?:m|metres?|meters?)";
const GROUP = /^(pilot)?(reuse)?groups?(id|no|number|index|name)?$/;

/** In a table of stations, "bs_x" or "station_x" is "x". In one of users, it is not. */
export function withoutStationPrefixes(text: string): string {
  return text.replace(/(?<![\p{L}\d])(?:station|bs|site)[_.]?(?=[xy](?![a-z]))/giu, "");
}

export function findPositionHeader(lines: readonly string[], fileName: string): PositionHeader {
  const top = lines.slice(0, MAX_TITLE_LINES).map((text) => text.slice(0, MAX_HEADER_LENGTH));
  let header: PositionHeader | undefined;
  // A title may speak of x and y too, so the header is the last such line above the numbers.
  for (const [at, text] of top.entries()) {
    const isRemark = isComment(text.trim());
    if (header && !isRemark && splitLine(text, header.delimiter).some(isNumber)) break;
    if (header && isRemark && !isComment(top[header.line - 1].trim())) continue;
    header = readings(text, at + 1).find(namesBothAxes) ?? header;
  }
  return header ?? bareHeader(top, fileName);
}

/** The place of the one column that holds an axis in metres. */
export function columnOf(axis: string, { labels, line }: PositionHeader, fileName: string): number {
  const found = labels.filter((label) => isInMetres(axis, label));
  // R calls its row numbers X, once it has read them back.
  const wanted = found.length > 1 ? found.filter((label) => label !== "X") : found;
  if (wanted.length === 1) return labels.indexOf(wanted[0]);
  const place = `${fileName}, line ${line},`;
  if (found.length > 1) throw new InputError(`${place} has the columns ${quote(found)}; keep one.`);
  const label = labels.find((label) => mentions(axis, label));
  throw new InputError(
    `${place} has the column ${quote(label)}, which is not known to hold ${axis} in metres; ` +
      `convert it to metres if need be, and name it ${axis}.`,
  );
}

/** The place of any column of pilot groups. One that only seems to hold them is not silently ignored. */
export function groupColumnOf(
  { labels, line }: PositionHeader,
  fileName: string,
): number | undefined {
  const found = labels.filter((label) => GROUP.test(lettersOf(label)));
  if (found.length === 1) return labels.indexOf(found[0]);
  const place = `${fileName}, line ${line},`;
  if (found.length > 1) throw new InputError(`${place} has the columns ${quote(found)}; keep one.`);
  const similar = labels.find((label) => /gr[ou]*p|pilot|reuse/.test(lettersOf(label)));
  if (similar === undefined) return undefined;
  throw new InputError(
    `${place} has the column ${quote(similar)}; name it group if stations with the same entry ` +
      "share their pilots, and else remove it.",
  );
}

export function isMetres(cell: string): boolean {
  return new RegExp(`^${METRES}$`).test(lettersOf(cell));
}

/** Whether a column's name gives its unit, as "x (m)" does. */
export function statesMetres(label: string): boolean {
  return new RegExp(`${METRES}$`).test(lettersOf(label));
}

export function isAxis(label: string): boolean {
  return AXES.some((axis) => isInMetres(axis, label));
}

/** A line as each delimiter would split it. */
function readings(text: string, line: number): PositionHeader[] {
  // numpy.savetxt puts "#" before a header, and a unit in brackets belongs to the name before it.
  const tidy = text.replace(/^ *[#%]+ */, "").replace(/ +(?=[([])/g, "");
  return DELIMITERS.map((delimiter) => ({
    line,
    delimiter,
    labels: splitLine(tidy, delimiter).map((cell) => cell.trim()),
  }));
}

function namesBothAxes({ labels }: PositionHeader): boolean {
  const [x, y] = AXES.map((axis) => labels.findIndex((label) => mentions(axis, label)));
  return x >= 0 && y >= 0 && x !== y;
}

/** MATLAB's writematrix and numpy.savetxt write no names. */
function bareHeader(lines: readonly string[], fileName: string): PositionHeader {
  const first = lines.findIndex((text) => text.trim() !== "");
  if (first < 0) throw new InputError(`${fileName} is empty; give it the columns x and y.`);
  const bare = readings(lines[first], 0)
    .find(({ labels }) => labels.length === 2 && labels.every(isNumber));
  // pandas calls nameless columns 0 and 1.
  if (bare && bare.labels.join() !== "0,1") return { ...bare, labels: [...AXES] };
  if (/\b(lat|latitude)\b/i.test(lines[first])) {
    throw new InputError(
      `${fileName}, line ${first + 1}, has latitudes and longitudes; convert them to metres, ` +
        "in the columns x and y.",
    );
  }
  const missing = AXES.filter((axis) => !mentions(axis, lines[first]));
  throw new InputError(
    `${fileName}, line ${first + 1}, has no column ${
      (missing.length ? missing : AXES).join(" or ")
    } ` +
      `in ${
        quote(lines[first])
      }; start the table with a line that names its columns, such as "x,y".`,
  );
}

function isNumber(cell: string): boolean {
  return parseNumber(cell)?.im === 0;
}

function isInMetres(axis: string, label: string): boolean {
  return new RegExp(`^${PLACE}${axis}${PLACE}(?:(?:in)?${METRES})?$`).test(lettersOf(label));
}

function mentions(axis: string, label: string): boolean {
  const words = label.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").toLowerCase().split(/\P{L}+/u);
  return words.includes(axis) || isInMetres(axis, label);
}

export function lettersOf(label: string): string {
  return label.toLowerCase().replace(/[\s_.,/()[\]"-]/g, "");
}
