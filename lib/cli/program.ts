// The list of commands, and how their flags are parsed and their failures shown.
import { Command, CommanderError, Option } from "commander";
import { flagOf } from "../display/command_text.ts";
import { VERSION } from "../io/version.ts";
import { absentFeature } from "../options/checks.ts";
import { InputError } from "../options/errors.ts";
import { type Field, helpOf, parseFlag } from "../options/fields.ts";
import { type CommandSpec, type Flags, groupsOf } from "./command.ts";
import { exploreCommand } from "./explore.ts";
import { inspectCommand } from "./inspect.ts";
import { portableInvocation } from "./invocation.ts";
import { lookupTableCommand } from "./lookup_table.ts";
import { mergeCommand } from "./merge.ts";
import { networkCommand } from "./network.ts";
import { print, printError } from "./output.ts";
import { plotCommand } from "./plot.ts";
import { precodeCommand } from "./precode.ts";
import { reproduceCommand } from "./reproduce.ts";
import { simulateCommand } from "./simulate.ts";
import { withCommas } from "./spaced_lists.ts";
import { theoryCommand } from "./theory.ts";

export const COMMANDS: readonly CommandSpec[] = [
  reproduceCommand,
  theoryCommand,
  simulateCommand,
  networkCommand,
  plotCommand,
  exploreCommand,
  mergeCommand,
  inspectCommand,
  precodeCommand,
  lookupTableCommand,
];

function optionFor(key: string, field: Field): Option {
  const flag = flagOf(key);
  if (!field.placeholder) return new Option(flag, helpOf(field));
  return new Option(`${flag} <${field.placeholder}>`, helpOf(field))
    .argParser((text, earlier) => parseFlag(key, field, withCommas(field, text), earlier));
}

/** The parser's message on one line, but with no guess at a flag that means something else. */
function explainUsageError(text: string): string {
  const [start, flag = ""] = /^error: unknown option '(.*?)'/.exec(text) ?? [];
  const absent = absentFeature(flag);
  return absent ? `${start}; ${absent}` : text.trim().replaceAll("\n", " ");
}

/** Runs the command line, and gives its exit status: 2 for bad input and 1 for other failures. */
export async function runProgram(args: readonly string[]): Promise<number> {
  let status = 0;
  const program = new Command("scmimo")
    .description("Single-carrier multi-user massive MIMO. Lists are a,b,c or start:step:stop.")
    .version(VERSION)
    .exitOverride()
    .configureOutput({
      writeOut: print,
      outputError: (text) => console.error(explainUsageError(text)),
    });
  for (const spec of COMMANDS) {
    const command = program.command(spec.usage).description(spec.summary)
      .addHelpText("after", () => `\nExample:\n  ${portableInvocation()} ${spec.example}`);
    for (const [heading, keys] of groupsOf(spec)) {
      command.optionsGroup(`${heading}:`);
      for (const key of keys) command.addOption(optionFor(key, spec.fields[key]));
    }
    command.helpOption("-h, --help", "show this help");
    command.action(async () => {
      status = await spec.run(command.opts<Flags>(), command.args) ?? 0;
    });
  }
  try {
    await program.parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    printError(error instanceof InputError ? error : String((error as Error)?.message ?? error));
    return error instanceof InputError ? 2 : 1;
  }
}
