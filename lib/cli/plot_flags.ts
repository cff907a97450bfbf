// The flags that draw a figure, and the options of `plotResult` that they stand for.
import type { PlotResultOptions } from "../display/results/plot_result.ts";
import type { FileContent } from "../io/files.ts";
import { refusal } from "../options/checks.ts";
import { quote, rethrowWithKeys } from "../options/errors.ts";
import type { Field } from "../options/fields.ts";
import type { Flags } from "./command.ts";
import { warn } from "./output.ts";

export const PLOT_FIELDS: Record<string, Field> = {
  plot: {
    kind: "text",
    placeholder: "file",
    help: "draw the result as a .svg, .pdf or .png figure",
  },
  plotX: {
    kind: "text",
    placeholder: "column",
    help: "the horizontal axis (default: what is swept)",
  },
  plotY: {
    kind: "text",
    placeholder: "column",
    help: "the vertical axis (default: your metric, an error rate, a rate or the gain)",
  },
  plotLabel: {
    kind: "text",
    placeholder: "old=new",
    help: "new text for a precoder, a run, a column or an entry of the legend; repeatable",
    isRepeatable: true,
  },
  plotXRange: { kind: "numbers", placeholder: "a,b", help: "the ends of the horizontal axis" },
  plotYRange: { kind: "numbers", placeholder: "a,b", help: "the ends of the vertical axis" },
  plotColors: {
    kind: "text",
    placeholder: "list",
    help: `the curves' colours, such as "black,#d55e00"`,
  },
  plotWidth: {
    kind: "text",
    placeholder: "width",
    help: "column, page, or a length such as 12cm or 5in (default: column)",
  },
};

export const CDF_FIELD: Record<string, Field> = {
  cdf: { kind: "switch", help: "draw the CDF of users' SINRs or rates instead" },
};

export const MAP_FIELD: Record<string, Field> = {
  map: {
    kind: "switch",
    help: "draw the stations and the users of a network's first drop instead",
  },
};

/** The flag of each option of `plotResult`. */
const FLAGS = {
  x: "plotX",
  y: "plotY",
  label: "plotLabel",
  xRange: "plotXRange",
  yRange: "plotYRange",
  colors: "plotColors",
  width: "plotWidth",
};

/** Checks the flags at once, and gives what draws results as the contents of some files. */
export async function figureDrawer(
  flags: Flags,
): Promise<
  (result: PlotResultOptions["result"], files: readonly string[]) => Promise<FileContent[]>
> {
  const { checkLook } = await import("../display/results/look.ts");
  const options = {
    ...Object.fromEntries(Object.entries(FLAGS).map(([key, flag]) => [key, flags[flag]])),
    label: readLabels(flags.plotLabel as string[] | undefined),
    // The commas and spaces of rgb(0, 0, 0) separate no colours.
    colors: (flags.plotColors as string | undefined)?.trim().split(/(?:\s*,\s*|\s+)(?![^(]*\))/),
    cdf: flags.cdf === true || (flags.show === "distribution" && !flags.map),
    map: flags.map === true,
  };
  const withFlags = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      rethrowWithKeys(error, FLAGS);
    }
  };
  withFlags(() => checkLook(options));
  return async (result, files) => {
    const { plotResult } = await import("../display/results/plot_result.ts");
    const { figureContent } = await import("../display/figures/save_figure.ts");
    const figure = withFlags(() => plotResult({ ...options, result, onDiagnostic: warn }));
    const contents: FileContent[] = [];
    for (const file of files) contents.push([file, await figureContent(figure, file)]);
    return contents;
  };
}

/** Refuses a figure's file that cannot be written, or that is one of the `inputs`. */
export async function checkFigureFile(file: string, inputs: readonly string[]): Promise<void> {
  if (!/\.(svg|pdf|png)$/i.test(file)) {
    throw refusal("wrong-type", "plot", `must end in .svg, .pdf or .png, but is ${quote(file)}.`);
  }
  const { checkNotInput, checkWritable } = await import("../io/files.ts");
  await checkNotInput("plot", file, inputs);
  await checkWritable(file);
}

/** Either side may have a = of its own: with spaces around it, or in the old one before a number. */
function readLabels(texts: readonly string[] = []): Record<string, string> {
  return Object.fromEntries(texts.map((text) => {
    const patterns = [/^([^=]+=[-\d.e]+)=(.*)$/s, /^(.*?\S)=(.*)$/s, /^([^=]+)=(.*)$/s];
    const [, old, label] = patterns.map((pattern) => pattern.exec(text)).find(Boolean) ?? [];
    if (old?.trim()) return [old.trim(), label.trim()];
    throw refusal(
      "wrong-type",
      "plotLabel",
      `must be old=new, as in rzf=Proposed, but is ${quote(text)}.`,
    );
  }));
}
