// How the user starts the command line, so that a command which is shown also runs.
import { relative } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { shellWord } from "../display/command_text.ts";

/** The words before a command's name, for the folder in which this process was started. */
export function invocation(): string {
  const words = portableInvocation();
  const checkout = fileURLToPath(new URL("../..", import.meta.url));
  const isInside = !/^(\.\.|\w:|\\)/.test(relative(checkout, process.cwd()));
  if (isPackage() || isInside) return words;
  return words.replace(/cli$/, () => `--config ${shellWord(`${checkout}deno.json`)} cli`);
}

/** The same with no path of this machine, for a page that is published. */
export function portableInvocation(): string {
  if (isPackage()) return "npx scmimo";
  // Someone who came by npx may have no other Deno.
  const isByNpx = process.env.npm_command === "exec";
  return `${isByNpx ? `npx -y deno@${Deno.version.deno}` : "deno"} task cli`;
}

function isPackage(): boolean {
  return import.meta.url.endsWith(".js");
}
