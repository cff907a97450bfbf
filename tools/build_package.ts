// `deno task build-package` compiles lib/ into dist/, as Deno strips no types inside node_modules.
// `deno task pack` calls it, and so does npm when it installs from a git URL.
import { existsSync, readdirSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { explorerSite } from "../lib/explorer/site.ts";
import { COMMIT_FILE, findCommit } from "../lib/io/version.ts";
import config from "../deno.json" with { type: "json" };
import manifest from "../package.json" with { type: "json" };

const OUT = "dist";
const EXPLORER = join("lib", "explorer");
const RELATIVE_IMPORT = /((?:from |import ?\(?|new URL\()"\.\.?\/[^"]+)\.ts"/g;
/** The compiler heads each declaration file with the path at which it was built. */
const BUILD_PATH = /^\/\/\/ <amd-module .*\r?\n/m;
/** It names the source of an inferred type by such a path too. */
const BUILD_IMPORT = /import\("(file:[^"]+)"\)/g;

function listFiles(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((name) => join(folder, name)).filter((path) => Deno.statSync(path).isFile);
}

/** npm reads package.json before any build, so that file repeats parts of deno.json. */
function checkManifest(): void {
  const imports: Record<string, string> = config.imports;
  const exports: Record<string, string> = manifest.exports;
  const differences = [
    ...manifest.version === config.version ? [] : ["the version"],
    ...Object.entries(manifest.dependencies)
      .filter(([name, version]) => imports[name] !== `npm:${name}@${version}`)
      .map(([name]) => `the version of ${name}`),
    ...Object.entries(config.exports)
      .filter(([name, path]) => exports[name] !== `./${OUT}/${path.slice(2, -3)}.js`)
      .map(([name]) => `the export ${name}`),
  ];
  if (differences.length > 0) {
    throw new Error(`package.json and deno.json differ in ${differences.join(", ")}; match them.`);
  }
}

async function transpile(sources: readonly string[]): Promise<void> {
  // For a git URL npm has just fetched the dependencies, and Deno need not do so again.
  const modules = existsSync("node_modules") ? ["--node-modules-dir=manual", "--no-lock"] : [];
  const { success } = await new Deno.Command(Deno.execPath(), {
    args: ["transpile", "--quiet", "--declaration", "--outdir", OUT, ...modules, ...sources],
  }).spawn().status;
  if (!success) throw new Error("The library does not compile; mend the errors above.");
  for (const path of listFiles(OUT)) {
    const folder = dirname(relative(OUT, path));
    const text = Deno.readTextFileSync(path).replace(
      BUILD_IMPORT,
      (_, url) => `import("./${relative(folder, fileURLToPath(url)).replaceAll(sep, "/")}")`,
    );
    Deno.writeTextFileSync(path, text.replace(BUILD_PATH, "").replace(RELATIVE_IMPORT, '$1.js"'));
  }
}

async function build(): Promise<void> {
  checkManifest();
  if (existsSync(OUT)) Deno.removeSync(OUT, { recursive: true });
  // The kernels and the explorer's page ship only built.
  const files = listFiles("lib").filter((path) => !path.split(sep).includes("assembly"))
    .filter((path) => !path.startsWith(EXPLORER) || path === join(EXPLORER, "site.ts"));
  const isSource = (path: string): boolean => /(?<!\.d)\.ts$/.test(path);
  await transpile([...files.filter(isSource), join("tools", "launcher.ts")]);
  for (const path of files) if (!isSource(path)) Deno.copyFileSync(path, join(OUT, path));
  for (const [path, bytes] of await explorerSite()) {
    const file = join(OUT, "explorer", path);
    Deno.mkdirSync(dirname(file), { recursive: true });
    Deno.writeFileSync(file, bytes);
  }
  Deno.writeTextFileSync(join(OUT, COMMIT_FILE), findCommit() ?? "");
}

try {
  await build();
} catch (error) {
  console.error(`error: ${(error as Error).message}`);
  Deno.exitCode = 1;
}
