// What a view can be saved as.
/// <reference lib="dom" />
import { formatCsv } from "../../display/format.ts";
import type { Layer } from "../views/view.ts";
import { html } from "./html.ts";

export function download(name: string, text: string): void {
  const type = name.endsWith(".svg") ? "image/svg+xml" : "text/plain";
  const url = URL.createObjectURL(new Blob([text], { type }));
  html`<a href=${url} download=${name}></a>`.click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/** Every number of a figure. Simulated rows have the columns of the command line. */
export function tableFile(layers: readonly Layer[]): string {
  return formatCsv(
    (["simulated", "theory"] as const).flatMap((source) =>
      layers.flatMap((layer) => {
        const isPartial = source === "simulated" && layer.isPartial;
        return layer[source].map((row) => ({ source, pin: layer.pin, isPartial, ...row }));
      })
    ),
  );
}
