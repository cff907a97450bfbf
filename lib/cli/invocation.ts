// How the user starts the command line, so that a command which is shown also runs.
import { relative } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { shellWord } from "../display/command_text.ts";
import { isPackage } from "../io/version.ts";

/** The words before a command's name, for the folder in which this process was started. */
export function invocation(): string {
  const checkout = fileURLToPath(new URL("../..", import.meta.url));
  const isInside = !/^(\.\.|\w:|\\)/.test(relative(checkout, process.cwd()));
  if (isPackage() || isInside) return portableInvocation();
  return `${denoCommand()} task --config ${shellWord(`${checkout}deno.json`)} cli`;
}

/** The same with no path of this machine, for a page that is published. */
export function portableInvocation(): string {
  return isPackage() ? "npx scmimo" : `${denoCommand()} task cli`;
}

/** Someone who came by npx may have no other Deno. */
function denoCommand(): string {
  return process.env.npm_command === "exec" ? `npx -y deno@${Deno.version.deno}` : "deno";
}
