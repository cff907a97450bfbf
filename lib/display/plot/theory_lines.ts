// Lines of theory in looks, and with keys in the legend, that tell how far each can be trusted.
import type * as Plot from "@observablehq/plot";
import type { LineKind } from "../../experiments/theory/theory_lines.ts";
import { groupBy } from "../../numeric/lists.ts";
import type { Row } from "../format.ts";
import { type CurveOptions, theoryLine } from "./marks.ts";

/** From the most to the least trusted. */
export const THEORY_KINDS: Record<
  LineKind,
  { name: string; look: Pick<CurveOptions, "strokeWidth" | "strokeOpacity"> }
> = {
  "exact": { name: "Exact theory", look: {} },
  "large-system": { name: "Large-system theory", look: { strokeWidth: 2.2, strokeOpacity: 0.55 } },
  "rough": { name: "Rough theory", look: { strokeWidth: 3.4, strokeOpacity: 0.25 } },
};

/** That of the least trusted row, by its column `theory`. */
export function kindOfLine(rows: readonly object[]): LineKind {
  const kinds = Object.keys(THEORY_KINDS) as LineKind[];
  return kinds.findLast((kind) => rows.some((row) => (row as Row).theory === kind)) ?? "exact";
}

/** A figure in which all is exact needs no keys. */
export function theoryLines(rows: readonly object[], options: CurveOptions): Plot.Markish {
  if (kindOfLine(rows) === "exact") return theoryLine(rows, options);
  const curves = groupBy(
    rows as Row[],
    (row) => JSON.stringify([row[options.stroke!], row[options.symbol!]]),
  );
  return groupBy(curves, kindOfLine).map((alike) => {
    const kind = kindOfLine(alike[0]);
    const { name, look } = THEORY_KINDS[kind];
    const channels = { key: () => name, keyOrder: () => Object.keys(THEORY_KINDS).indexOf(kind) };
    return theoryLine(alike.flat(), { ...options, ...look, channels });
  });
}
