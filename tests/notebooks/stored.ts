// The stored notebooks: their cells, and the texts of their code and prose.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { NOTEBOOKS } from "../../tools/jupyter.ts";
import { selectNotebooks } from "../../tools/notebooks.ts";

export const notebooks = selectNotebooks(NOTEBOOKS, []).map((path) => {
  const { cells } = JSON.parse(readFileSync(path, "utf8"));
  const texts = (type) =>
    cells.filter((cell) => cell.cell_type === type).map((cell) => [cell.source].flat().join(""));
  return { name: basename(path), cells, code: texts("code"), prose: texts("markdown").join("\n") };
});
