// Numbers as people and their programs write them in a table.
import type { Complex } from "../../numeric/complex_array.ts";
import { InputError } from "../../options/errors.ts";

const UNSIGNED = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
const REAL = new RegExp(`^[+-]?${UNSIGNED}$`, "i");
const COMPLEX = new RegExp(`^(?:([+-]?${UNSIGNED})(?=[+-]))?([+-]?)(${UNSIGNED})?\\*?[ij]$`);
/** Longer than any number, and short enough that matching takes no time. */
const MAX_CELL_LENGTH = 200;

/**
 * The finite number in a cell, such as 1.5, 1,5E-3, 1+2i or (1 - 2j), or undefined. A comma is
 * taken as the decimal mark.
 */
export function parseNumber(cell: string): Complex | undefined {
  if (cell.length > MAX_CELL_LENGTH) return undefined;
  const value = parseTidy(cell) ?? parseTidy(tidy(cell));
  return Number.isFinite(value?.re) && Number.isFinite(value?.im) ? value : undefined;
}

/** The whole number in a cell, or undefined. */
export function parseIndex(cell: string): number | undefined {
  const value = parseNumber(cell);
  return value?.im === 0 && Number.isSafeInteger(value.re) ? value.re : undefined;
}

/** A spreadsheet's error values, such as #N/A and #DIV/0!, are not comments. */
export function isComment(cell: string): boolean {
  return /^(%|#(?!N\/A|[A-Z/0]+[!?]))/.test(cell);
}

/** Whether a row that starts with this cell sums up the others. */
export function isSummary(cell: string): boolean {
  return /^(total|sum|mean|average):?$/i.test(cell);
}

function parseTidy(text: string): Complex | undefined {
  if (REAL.test(text)) return { re: Number(text), im: 0 };
  const match = COMPLEX.exec(text);
  if (match === null) return undefined;
  return { re: Number(match[1] ?? 0), im: Number(match[2] + (match[3] ?? 1)) };
}

function tidy(cell: string): string {
  // Brackets around a real number may be an accountant's minus sign, so they stay and fail.
  return cell.toLowerCase().replace(/^\((.*[ij])\)$/, "$1").trim()
    .replace(/[\u2212\u2013]/g, "-")
    .replace(/\s*([+-])\s*/g, "$1").replace("+-", "-")
    .replace(/(?<=[\d.])d(?=[+-]?\d)/g, "e")
    .replaceAll(",", ".");
}

/** Watches a file's numbers for a comma or point that may group thousands. */
export class DecimalMarks {
  #point?: string;
  #comma?: string;
  #commaIsDecimal: boolean;

  /** Semicolons between cells show that commas are decimal marks. */
  constructor(delimiter: string) {
    this.#commaIsDecimal = delimiter === ";";
  }

  /** Takes note of one cell. */
  note(cell: string, line: number): void {
    if (cell.includes(".")) this.#point ??= `"${cell}" on line ${line}`;
    if (!cell.includes(",")) return;
    this.#comma ??= `"${cell}" on line ${line}`;
    this.#commaIsDecimal ||= !/^[+-]?[1-9]\d{0,2},\d{3}$/.test(cell);
  }

  /** Refuses a file that leaves the marks in doubt. */
  check(fileName: string): void {
    const doubt = this.#doubt();
    if (doubt === undefined) return;
    throw new InputError(
      `${fileName} ${doubt}; write all numbers with a decimal point and no grouping.`,
    );
  }

  #doubt(): string | undefined {
    if (this.#comma === undefined) return undefined;
    if (this.#point !== undefined) {
      return `mixes decimal marks, in ${this.#point} and ${this.#comma}`;
    }
    return this.#commaIsDecimal ? undefined : `has ${this.#comma}, whose comma may group thousands`;
  }
}
