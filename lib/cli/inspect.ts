// The command that describes a channel file, or helps to name what is in it.
import { commandText, escapeControls } from "../display/command_text.ts";
import { SCENARIO_FIELDS } from "../experiments/fields.ts";
import type { ArrayFile } from "../io/arrays/array_file.ts";
import type { Guess } from "../io/arrays/guess.ts";
import type { ReadChannelOptions } from "../io/arrays/read_channel.ts";
import { CHANNEL_FILE_FIELDS, splitReading } from "../io/channel_fields.ts";
import { type CommandSpec, pick } from "./command.ts";
import { invocation } from "./invocation.ts";
import { FORMAT_FIELD, print, rowPrinter, warn } from "./output.ts";

export const inspectCommand: CommandSpec = {
  usage: "inspect <file>",
  summary:
    "show a channel file's variables or, given --axes, its powers, delay spread and conditioning",
  fields: {
    ...CHANNEL_FILE_FIELDS,
    ...pick(SCENARIO_FIELDS, "sampleRate", "pulse"),
    drawUsers: {
      kind: "switch",
      help: "the users are positions to draw from, and some may be blocked",
    },
    ...FORMAT_FIELD,
  },
  example: "inspect H.mat --var H --axes realization,user,antenna",
  async run(flags, [path]) {
    const printRows = rowPrinter(flags);
    const drawUsers = flags.drawUsers as boolean | undefined;
    const reading = { ...splitReading(flags).reading, drawUsers };
    const file = await (await import("../io/load_array.ts")).openArrayFile(path);
    if (reading.axes === undefined) {
      const { guessReadings, listArrays } = await import("../io/arrays/guess.ts");
      const guesses = await guessReadings(file, reading);
      if (guesses.length === 0 || guesses[0].reading.axes) {
        const rows = await listArrays(file);
        const escaped = rows.map((row) => ({ ...row, variable: escapeControls(row.variable) }));
        printRows(flags.format === "json" ? rows : escaped);
        // Other formats keep standard output for the rows alone.
        const say = (flags.format ?? "table") === "table"
          ? print
          : (text: string): void => console.error(text.trim());
        return say(`\n${advise(file, guesses)}\n`);
      }
    }
    const { readChannel } = await import("../io/arrays/read_channel.ts");
    const onProgress = (await import("../display/progress_bar.ts")).progressBar("Loading");
    const set = await readChannel(file, { ...reading, onProgress }).finally(onProgress.close);
    const { warningsOf } = await import("../channel/sets/presence.ts");
    for (const warning of warningsOf(set, drawUsers)) warn(warning);
    printRows((await import("../channel/sets/inspect.ts")).inspectChannel(set));
  },
};

function advise({ name }: ArrayFile, guesses: readonly Guess[]): string {
  if (guesses.length === 0) {
    return "Nothing here looks like a channel, which has at least two axes.";
  }
  const rate = guesses.some(({ reading }) => lacksRate(reading))
    ? ", and put in your sample rate"
    : "";
  const heading = guesses.length === 1
    ? `A guess from the names and lengths; check the axes${rate}:`
    : "A guess among several orders of the axes that fit these lengths, the likeliest first.\n" +
      `Choose the one in which the file was saved, which may be none of these${rate}:`;
  const choices = guesses.map(({ reading, sizes }) =>
    `  # ${sizes}\n  ${commandFor(name, reading)}`
  );
  return [heading, ...choices].join("\n");
}

function lacksRate({ delayVar, sampleRate }: ReadChannelOptions): boolean {
  return delayVar !== undefined && sampleRate === undefined;
}

function commandFor(name: string, reading: ReadChannelOptions): string {
  const options = { ...reading, ...lacksRate(reading) && { sampleRate: "30.72e6" } };
  return `${invocation()} ${commandText(["inspect", name], options)}`;
}
