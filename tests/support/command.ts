import { projectPath } from "./data.ts";

/** The words of a line. A word in quotes may hold spaces. */
export function wordsOf(line) {
  return [...line.matchAll(/'([^']*)'|"([^"]*)"|(\S+)/g)].map(([, ...word]) => word.join(""));
}

/** Starts the command line in `cwd`. */
export function start(line, cwd, env = {}) {
  return new Deno.Command(Deno.execPath(), {
    args: [
      "run",
      "--quiet",
      "--config",
      projectPath("deno.json"),
      "--allow-all",
      projectPath("lib/cli/main.ts"),
      ...wordsOf(line),
    ],
    cwd,
    env: { NO_COLOR: "1", ...env },
    stdout: "piped",
    stderr: "piped",
  }).spawn();
}

/** Waits for a process, and gives its status and what it printed. */
export async function finish(child) {
  const { code, stdout, stderr } = await child.output(), decoder = new TextDecoder();
  return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

export function run(line, cwd, env) {
  return finish(start(line, cwd, env));
}
