// The command that joins shards.
import type { Diagnostic } from "../options/diagnostics.ts";
import type { CommandSpec } from "./command.ts";
import { printError, warn } from "./output.ts";
import { MAP_FIELD } from "./plot_flags.ts";
import { FILE_FIELDS, resultWriter } from "./result_files.ts";
import { RESULT_FIELDS, resultPrinter } from "./result_output.ts";

export const mergeCommand: CommandSpec = {
  usage: "merge <checkpoints...>",
  summary: "join the checkpoints of a run's shards into its result",
  fields: {
    partial: { kind: "switch", help: "merge what there is when shards are missing or unfinished" },
    ...RESULT_FIELDS,
    ...FILE_FIELDS,
    ...MAP_FIELD,
  },
  example: "merge shard-0.json shard-1.json --format csv",
  async run(flags, files) {
    const printer = resultPrinter(flags);
    const writeFiles = await resultWriter(flags, { files });
    const { checkpointFile } = await import("../io/checkpoint_file.ts");
    const { merge } = await import("../experiments/merge.ts");
    const checkpoints = files.map((file) => checkpointFile({ file }));
    const failures: Diagnostic[] = [];
    const result = await merge({
      checkpoints,
      partial: flags.partial === true,
      onFailureDiagnostic: (failure) => failures.push(failure),
    });
    for (const warning of result.diagnostics) warn(warning);
    for (const failure of failures) printError(failure);
    const isPrinted = (result.rows.length > 0 || failures.length === 0) && printer.print(result);
    if (result.rows.length > 0) {
      await writeFiles({
        result,
        warnings: [...result.warnings, ...failures.map(({ text }) => text)],
      });
    }
    return failures.length > 0 || !isPrinted ? 2 : 0;
  },
};
