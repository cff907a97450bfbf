// What the commands that run an experiment share: checkpoints, shards, progress and Ctrl-C.
import { type Diagnostic, option } from "../options/diagnostics.ts";
import { inputError, quote } from "../options/errors.ts";
import type { Field } from "../options/fields.ts";
import type { Shard } from "../simulation/results/checkpoint.ts";
import { type Progress, RUN_FIELDS, type RunControls } from "../simulation/run_options.ts";
import type { Flags } from "./command.ts";
import { INTERRUPTED, interruptible } from "./interrupt.ts";
import { printError, warn } from "./output.ts";
import { FILE_FIELDS, resultWriter, type RunInputs } from "./result_files.ts";
import { type AnyResult, RESULT_FIELDS, resultPrinter } from "./result_output.ts";

export const CHECKPOINT_FIELDS: Record<string, Field> = {
  checkpoint: {
    kind: "text",
    placeholder: "file",
    help: "save here as the run goes, and resume from here",
  },
  shard: {
    kind: "text",
    placeholder: "i/n",
    help: "run share i, from 0, of n into the checkpoint",
  },
};

/** The last groups of such a command's help. */
export const RUN_GROUPS: Record<string, readonly string[]> = {
  "Running": Object.keys({ ...RUN_FIELDS, ...CHECKPOINT_FIELDS }),
  "Output": Object.keys({ ...RESULT_FIELDS, ...FILE_FIELDS }),
};

export type Controls = RunControls<AnyResult>;

/** Checks the flags at once, and gives what runs an experiment, prints its result and gives the exit status. */
export async function experimentRunner(
  flags: Flags,
  inputs: RunInputs,
): Promise<
  (run: (controls: Controls) => Promise<AnyResult>) => Promise<number>
> {
  const printer = resultPrinter(flags);
  const shard = parseShard(flags.shard, flags.checkpoint);
  if (shard && flags.out !== undefined) {
    throw inputError(
      "rival-options",
      "A shard has only a part of the result; give ",
      option("out"),
      " to merge.",
    );
  }
  const writeFiles = await resultWriter(flags, inputs);
  return async (run) => {
    const warnings: string[] = [];
    const { progressBar } = await import("../display/progress_bar.ts");
    const checkpoint = typeof flags.checkpoint === "string"
      ? (await import("../io/checkpoint_file.ts")).checkpointFile({ file: flags.checkpoint })
      : undefined;
    const bar = progressBar("Simulating");
    // A warning must not break into the bar, which starts again with the next draws.
    const onDiagnostic = (warning: Diagnostic): void => {
      bar.close();
      warnings.push(warning.text);
      warn(warning);
    };
    let hasFailed = false;
    const onFailureDiagnostic = (failure: Diagnostic): void => {
      bar.close();
      printError(failure);
      warnings.push(failure.text);
      hasFailed = true;
    };
    return await interruptible(async (signal, listen) => {
      const onProgress = (progress: Progress): void => {
        listen();
        bar(progress);
      };
      const controls = {
        signal,
        onProgress,
        onDiagnostic,
        onFailureDiagnostic,
        ...checkpoint && { checkpoint, shard },
        // A failure may have cost the column, and the other columns are then still wanted.
        ...printer.checkFirstRows &&
          { onResult: (result: AnyResult) => hasFailed || printer.checkFirstRows!(result) },
      };
      const result = await run(controls).finally(bar.close);
      if ((result.rows.length > 0 || !hasFailed) && !printer.print(result)) hasFailed = true;
      if (result.rows.length > 0) await writeFiles({ result, warnings });
      if (!signal.aborted) return hasFailed ? 2 : 0;
      console.error(`Interrupted${checkpoint ? "; the same command resumes the run" : ""}.`);
      return INTERRUPTED;
    });
  };
}

function parseShard(text: unknown, checkpoint: unknown): Shard | undefined {
  if (text === undefined) return undefined;
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(String(text)) ?? [];
  if (index === undefined) {
    throw inputError(
      "wrong-type",
      option("shard"),
      ` must be I/N with I from 0, such as 0/8, but is ${quote(text)}.`,
    );
  }
  if (checkpoint === undefined) {
    throw inputError(
      "missing-option",
      option("shard"),
      " needs ",
      option("checkpoint"),
      " FILE, where the shard is kept for merge.",
    );
  }
  return { index: Number(index), count: Number(count) };
}
