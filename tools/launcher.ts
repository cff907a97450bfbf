#!/usr/bin/env node
// The installed `scmimo` command. Node.js runs this file, which starts the package's own Deno.
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { constants } from "node:os";
import process from "node:process";
import { fileURLToPath } from "node:url";

function fail(cause: unknown): never {
  console.error(
    `error: Deno cannot be started (${(cause as Error).message.split("\n")[0]}); install scmimo ` +
      "again with its optional dependencies, on Windows, macOS or Linux with glibc.",
  );
  process.exit(1);
}

function findDeno(): string {
  try {
    // The deno package's own command would neither pass on signals nor report them.
    return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
  } catch (error) {
    fail(error);
  }
}

const main = fileURLToPath(new URL("../lib/cli/main.js", import.meta.url));
// The configuration of whatever project the user stands in must play no part.
const isolation = ["--no-config", "--no-lock", "--node-modules-dir=manual"];
const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DENO_NO_PACKAGE_JSON: "1" };

// With fewer permissions, Deno refuses a network share on Windows and a job's limits on Linux.
const deno = spawn(
  findDeno(),
  ["run", ...isolation, "--allow-all", main, ...process.argv.slice(2)],
  { stdio: "inherit", env },
);
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.on(signal, () => {
    // Windows gives Ctrl-C to Deno itself, and a signal sent there would end it unsaved.
    if (process.platform !== "win32") deno.kill(signal);
  });
}
deno.on("error", fail);
deno.on("exit", (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
