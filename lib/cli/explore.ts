// `scmimo explore`: serves the explorer, or writes it as a static site.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import { type Field, readOption } from "../options/fields.ts";
import type { CommandSpec } from "./command.ts";
import { invocation, portableInvocation } from "./invocation.ts";
import { print } from "./output.ts";

const FIELDS: Record<"port" | "out", Field> = {
  port: {
    kind: "number",
    placeholder: "n",
    help: "serve at this port of 127.0.0.1; 0 is any that is free",
    default: 8340,
    range: [0, 65535],
    whole: true,
  },
  out: {
    kind: "text",
    placeholder: "dir",
    help: "write the page here for any static host, and serve nothing",
  },
};

export const exploreCommand: CommandSpec = {
  usage: "explore",
  summary: "serve the explorer, a page with sliders on the live simulator",
  fields: FIELDS,
  example: "explore --out site",
  async run({ port, out }) {
    if (out === undefined) return await serve(readOption(FIELDS, { port: port as number }, "port"));
    if (port !== undefined) {
      throw inputError(
        "rival-options",
        option("out"),
        " serves nothing; leave out ",
        option("port"),
        " or ",
        option("out"),
        ".",
      );
    }
    if (out === "") throw inputError("missing-option", option("out"), " is empty; name a folder.");
    const { explorerSite, withInvocation } = await import("../explorer/site.ts");
    const { writeFilesTogether } = await import("../io/files.ts");
    const site = withInvocation(await explorerSite(), portableInvocation());
    const files = [...site].map(([path, bytes]) => [join(String(out), path), bytes] as const);
    checkNoForeignFiles(String(out), files.map(([file]) => file));
    await writeFilesTogether(files);
    console.error(`The explorer is in ${out}; copy that folder to any static host.`);
  },
};

/** The page may replace an earlier copy of itself, and nothing else. */
function checkNoForeignFiles(folder: string, files: readonly string[]): void {
  const page = join(folder, "index.html");
  if (existsSync(page) && readFileSync(page, "utf8").includes("<title>scmimo explorer")) return;
  const foreign = files.find((file) => existsSync(file));
  if (foreign === undefined) return;
  throw inputError(
    "would-overwrite",
    option("out"),
    ` would overwrite ${foreign}, which is no part of the explorer; name another folder.`,
  );
}

async function serve(port: number): Promise<void> {
  const { explorerSite, serveSite, withInvocation } = await import("../explorer/site.ts");
  const site = withInvocation(await explorerSite(), invocation());
  print(`The explorer is at ${serveSite(site, port).url} (Ctrl-C stops it)\n`);
  // There is nothing to save, so a signal may simply end the process.
  await new Promise(() => {});
}
