// Polars, or a stand-in that says what to install where its native part does not load.
import process from "node:process";
import type polars from "nodejs-polars";
import { InputError } from "../../options/errors.ts";

const WITHOUT_POLARS = "Figures and tables also take a plain list of rows, with no Polars.";

/** Why Polars did not load on this system, and what would help. */
export function polarsAdvice(platform: string, architecture: string, cause: Error): string {
  if (cause.name === "NotCapable") return "give Deno the permissions --allow-ffi and --allow-sys";
  if (platform !== "win32") {
    return `install its optional npm package for ${platform} on ${architecture}, if it has one`;
  }
  return architecture === "arm64"
    ? "it has no build for Windows on ARM, so install the x64 build of Deno, or use WSL"
    : "install the Microsoft Visual C++ Redistributable (x64), and start again";
}

function missingPolars(cause: Error): typeof polars {
  const advice = polarsAdvice(process.platform, process.arch, cause);
  return new Proxy({} as typeof polars, {
    get(_target, key): undefined {
      // `await` and the console look for these on any object.
      if (key === "then" || typeof key === "symbol") return undefined;
      throw new InputError(`Polars cannot be loaded; ${advice}. ${WITHOUT_POLARS}`, { cause });
    },
  });
}

const pl: typeof polars = await import("nodejs-polars").then(
  (module) => module.default,
  missingPolars,
);

export default pl;
