// A run of the page as a command and as a scenario file, which repeat it outside the browser.
import { stringify } from "smol-toml";
import { commandText } from "../../display/command_text.ts";
import { SCENARIO_VERSION } from "../../experiments/scenario.ts";
import type { ChannelFile } from "./settings.ts";

/** The name of a command and its flags, quoted for a shell. */
export function commandLine(name: string, options: object, file?: ChannelFile): string {
  return commandText([name], withFile(options, file));
}

/** The text of a TOML scenario. */
export function scenarioFile(options: object, file?: ChannelFile): string {
  return stringify({ formatVersion: SCENARIO_VERSION, ...withFile(options, file) });
}

function withFile(options: object, file?: ChannelFile): Record<string, unknown> {
  return { ...options, ...file && { channel: file.name, ...file.reading } };
}
