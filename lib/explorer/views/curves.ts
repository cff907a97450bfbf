// Turns the layers of a view into the rows and columns that the library's marks draw.
import type { Markish } from "@observablehq/plot";
import { isUpperBound } from "../../display/format.ts";
import { guide, simulatedPoints, theoryLine } from "../../display/plot/marks.ts";
import { theoryLines } from "../../display/plot/theory_lines.ts";
import { controlOf } from "../settings/settings.ts";
import { choiceName } from "../settings/wording.ts";
import type { Layer } from "./view.ts";

export const SNR_LABEL = "Input SNR 1/σ^{2} (dB)";

/** A precoder keeps its colour, whichever others are shown. */
export const BY_PRECODER = {
  domain: controlOf("precoder").field.choices!.map((precoder) => precoderOf({ precoder })),
};

/** The rows of all layers, each with the name of its `curve` and of its `layer`. */
export function rowsOf<Source extends "theory" | "simulated", One extends Layer>(
  layers: readonly One[],
  source: Source,
  curveOf: (row: One[Source][number]) => string,
): (One[Source][number] & { curve: string; layer: string })[] {
  return layers.flatMap((layer) =>
    layer[source].map((row) => ({ ...row, curve: curveOf(row), layer: layer.name }))
  );
}

export function precoderOf({ precoder }: { precoder: string }): string {
  return choiceName("precoder", precoder);
}

/** Draws rows of {@linkcode rowsOf}. Colours tell curves apart, and markers and dashes the pins. */
export function curves(
  layers: readonly Layer[],
  columns: { x: string; y: string },
  { lines = [], points = [], isJoined }: {
    lines?: readonly { layer: string; curve?: string }[];
    points?: readonly { layer: string; curve?: string }[];
    /** Whether thin lines join the markers of the curves that have no theory. */
    isJoined?: boolean;
  },
): Markish {
  const options = { ...columns, stroke: "curve", ...layers.length > 1 && { symbol: "layer" } };
  // The legend takes its samples from the first marks, which are those of the present choices.
  return layers.map(({ name }) => {
    const [own, found] = [lines, points].map((rows) => rows.filter(({ layer }) => layer === name));
    const joined = isJoined
      ? found.filter((row) =>
        !own.some(({ curve }) => curve === row.curve) && !isUpperBound(row, columns.y)
      )
      : [];
    return [
      own.length > 0 ? theoryLines(own, options) : null,
      found.length > 0 ? simulatedPoints(found, options) : null,
      joined.length > 0 ? theoryLine(joined, { ...options, strokeWidth: 0.5 }) : null,
    ];
  });
}

/** Marks the SNR of the slider, with the value of each curve there. */
export function cursor(snrDb: number, domain: readonly number[], label: string): Markish {
  const isShown = snrDb >= domain[0] && snrDb <= domain[1];
  return isShown ? guide({ x: snrDb, label }) : null;
}

/** A number with a true minus sign. */
export function signed(value: number, decimals?: number): string {
  return (decimals === undefined ? String(value) : value.toFixed(decimals)).replace("-", "−");
}

/** The span of the finite values, at least `least` wide, with a share of it added at each end. */
export function span(values: readonly number[], margin: number, least: number): number[] {
  const finite = values.filter(Number.isFinite);
  const [low, high] = finite.length > 0 ? [Math.min(...finite), Math.max(...finite)] : [0, 0];
  const half = Math.max(high - low, least) * (0.5 + margin);
  return [(low + high) / 2 - half, (low + high) / 2 + half];
}
