// A table of the report: headings in words, and each interval in the cell of its value.
import { columnNames, escapeHtml, formatColumn, type Row } from "../display/format.ts";
import { axisLabel } from "../display/labels.ts";
import { intervalNames } from "../meters/column_names.ts";
import type { DrawnSheet } from "./studies.ts";

/** Text in which `x_abc` has a subscript. */
export function withSubscripts(text: string): string {
  return escapeHtml(text).replace(/_(\p{L}+)/gu, "<sub>$1</sub>");
}

/** Each cell repeats its heading, which a narrow screen shows in place of the first row. */
export function renderTable({ rows, headings = {} }: DrawnSheet): string {
  const names = columnNames(rows);
  const cellsOf = (name: string): string[] =>
    formatColumn(rows as Row[], name).cells.map((cell) =>
      escapeHtml(cell).replace(/^-(?=\d)/, "−")
    );
  const endsOf = (name: string): string[] =>
    intervalNames(name).filter((end) => names.includes(end));
  const ends = names.flatMap(endsOf);
  const columns = names.filter((name) => !ends.includes(name)).map((name) => {
    const heading = withSubscripts(headings[name] ?? axisLabel(name));
    const kind = formatColumn(rows as Row[], name).isNumeric ? ' class="value"' : "";
    const [lows, highs] = endsOf(name).map(cellsOf);
    const cells = cellsOf(name).map((value, at) => {
      const interval = highs ? ` <small>(${lows[at]} to ${highs[at]})</small>` : "";
      return `<td${kind}><b>${heading}</b><span>${value}${interval}</span></td>`;
    });
    return { heading: `<th${kind}>${heading}</th>`, cells };
  });
  const body = rows.map((_, at) => `<tr>${columns.map(({ cells }) => cells[at]).join("")}</tr>`);
  return `<table class="sheet"><thead><tr>${
    columns.map(({ heading }) => heading).join("")
  }</tr></thead>
<tbody>${body.join("\n")}</tbody></table>`;
}
