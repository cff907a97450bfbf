// The command that draws saved runs.
import { type CommandSpec, required } from "./command.ts";
import { warn } from "./output.ts";
import { CDF_FIELD, checkFigureFile, figureDrawer, MAP_FIELD, PLOT_FIELDS } from "./plot_flags.ts";

export const plotCommand: CommandSpec = {
  usage: "plot <runs...>",
  summary:
    "draw saved runs on the same axes: folders of results, CSV or JSON tables, or checkpoints",
  fields: { ...PLOT_FIELDS, ...CDF_FIELD, ...MAP_FIELD },
  example: "plot first second --plot both.pdf --plot-label first=Proposed --plot-width 12cm",
  async run(flags, files) {
    const file = required(flags, "plot");
    const draw = await figureDrawer(flags);
    const { loadResult } = await import("../io/load_result.ts");
    const { writeFileAtomically } = await import("../io/files.ts");
    const loaded = [];
    for (const run of files) loaded.push(await loadResult({ file: run }));
    await checkFigureFile(file, files);
    // Tables such as a/rows.csv and b/rows.csv need their paths to tell them apart.
    const names = loaded.map(({ name }) => name);
    const runs = loaded.map((run, at) =>
      names.indexOf(run.name) === names.lastIndexOf(run.name) ? run : { ...run, name: files[at] }
    );
    for (const { name, warnings } of runs) {
      for (const warning of warnings) warn(`${name}: ${warning}`);
    }
    const [figure] = await draw(runs, [file]);
    await writeFileAtomically(...figure);
  },
};
