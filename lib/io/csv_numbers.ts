import type { Complex } from "../numeric/complex_array.ts";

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

  /** What is in doubt, if anything. */
  doubt(): string | undefined {
    if (this.#comma === undefined) return undefined;
    if (this.#point !== undefined) {
      return `mixes decimal marks, in ${this.#point} and ${this.#comma}`;
    }
    return this.#commaIsDecimal ? undefined : `has ${this.#comma}, whose comma may group thousands`;
  }
}
