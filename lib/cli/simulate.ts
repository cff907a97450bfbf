import { CHANNEL_FILE_FIELDS, type TypedScenario, withChannel } from "../io/channel_fields.ts";
import { InputError, quote } from "../numeric/errors.ts";
import type { Shard } from "../simulation/checkpoint.ts";
import { SCENARIO_FIELDS } from "../simulation/fields.ts";
import type { CommandSpec } from "./command.ts";
import { INTERRUPTED, interruptible } from "./interrupt.ts";
import { noteNormalization, RESULT_FIELDS, resultPrinter, warn } from "./output.ts";

/** Two ways to set one thing: a flag for either overrides both in the scenario file. */
const RIVALS = [
  ["snrDb", "ebN0Db"],
  ["pathLossDb", "pathLossRangeDb"],
  ["csiError", "pilots"],
  ["correlation", "angularSpread"],
];

export const simulateCommand: CommandSpec = {
  usage: "simulate [scenario]",
  summary: "measure the downlink; flags override a TOML or JSON scenario, or the paper's",
  fields: {
    ...SCENARIO_FIELDS,
    ...CHANNEL_FILE_FIELDS,
    checkpoint: ["text", "file", "save here as the run goes, and resume from here"],
    shard: ["text", "i/n", "run share i, from 0, of n into the checkpoint"],
    ...RESULT_FIELDS,
  },
  example: "simulate --antennas 32 --users 8 --snr-db -10,0 --modulation 16qam --format csv",
  async run(flags, [file]) {
    const {
      format: _format,
      show: _show,
      columns: _columns,
      checkpoint: checkpointName,
      shard: shardText,
      ...given
    } = flags;
    const printResult = resultPrinter(flags), shard = parseShard(shardText, checkpointName);
    if (file !== undefined && Number.isFinite(Number(file))) {
      throw new InputError(`The number ${file} stands alone; join a list with commas, as in 0,10.`);
    }
    const stored = file === undefined
      ? {}
      : await (await import("../io/scenario_file.ts")).readScenarioFile(file);
    const scenario = await withChannel(override(stored, given));
    if (typeof scenario.channel === "object") {
      const isOverridden = (scenario.pathLossDb ?? scenario.pathLossRangeDb) !== undefined;
      noteNormalization(scenario.channel.pathLossDb, isOverridden);
    }
    const checkpoint = typeof checkpointName === "string"
      ? (await import("../io/checkpoint_file.ts")).checkpointFile({ file: checkpointName })
      : undefined;
    const { simulate } = await import("../simulation/simulate.ts");
    const onProgress = (await import("../display/progress_bar.ts")).progressBar("Simulating");

    // A warning must not break into the bar, which starts again with the next frames.
    const onWarning = (warning: string): void => {
      onProgress.close();
      warn(warning);
    };
    return await interruptible(async (signal) => {
      const result = await simulate({
        ...scenario,
        checkpoint,
        shard,
        signal,
        onProgress,
        onWarning,
      })
        .finally(onProgress.close);
      printResult(result);
      if (!signal.aborted) return 0;
      console.error(`Interrupted${checkpoint ? "; the same command resumes the run" : ""}.`);
      return INTERRUPTED;
    });
  },
};

function override(stored: TypedScenario, given: TypedScenario): TypedScenario {
  const replaced = RIVALS.filter((keys) => keys.some((key) => key in given)).flat();
  if ("channel" in given) replaced.push(...Object.keys(CHANNEL_FILE_FIELDS));
  const kept = Object.entries(stored).filter(([key]) => !replaced.includes(key));
  return { ...Object.fromEntries(kept), ...given };
}

function parseShard(text: unknown, checkpoint: unknown): Shard | undefined {
  if (text === undefined) return undefined;
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(String(text)) ?? [];
  if (index === undefined) {
    throw new InputError(`--shard must be I/N with I from 0, such as 0/8, but is ${quote(text)}.`);
  }
  if (checkpoint === undefined) {
    throw new InputError("--shard needs --checkpoint FILE, where the shard is kept for merge.");
  }
  return { index: Number(index), count: Number(count) };
}
