// Builds each `assembly/index.ts` under lib/ into the `compiled.ts` beside its folder, with the types
// of its kernels. A `both_precisions.ts` beside it is also built for single precision.
// `--check` only compares, and any other argument picks the folders whose path holds it.
import asc from "assemblyscript/asc";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const LIBRARY = fileURLToPath(new URL("../lib", import.meta.url));
const ENTRY = join("assembly", "index.ts");

const SINGLE_ENTRY = join("assembly", "both_precisions.ts");

// The two builds share one memory, so their constants lie apart.
const DOUBLE = [ENTRY, "--memoryBase", "2048"];
const SINGLE = [
  SINGLE_ENTRY,
  "--memoryBase",
  "1024",
  "--importMemory",
  "--use",
  "SINGLE_PRECISION=1",
];

async function compile(folder: string, target: string[], features: string): Promise<string> {
  let built: Uint8Array | undefined;
  const { error, stderr } = await asc.main([
    ...target,
    ...["--baseDir", folder, "--outFile", "kernels.wasm"],
    ...["--optimizeLevel", "3", "--shrinkLevel", "0", "--converge", "--noAssert"],
    ...["--runtime", "stub", "--enable", features, "--use", "abort="],
    // With no least size, V8 checks the bounds of each access twice.
    ...["--initialMemory", "1"],
  ], {
    writeFile: (_name: string, contents: Uint8Array | string): void => {
      built = contents as Uint8Array;
    },
  });
  if (!error && built !== undefined) return built.toBase64();
  console.error(stderr.toString());
  Deno.exit(1);
}

/** The TypeScript constant with a target's builds, with relaxed SIMD and without. */
async function buildsOf(name: string, folder: string, target: string[]): Promise<string[]> {
  const relaxed = await compile(folder, target, "simd,relaxed-simd");
  const plain = await compile(folder, target, "simd");
  return [
    "// deno-fmt-ignore",
    `export const ${name}: readonly string[] = [`,
    ...[...new Set([relaxed, plain])].map((build) => `  "${build}",`),
    "];\n",
  ];
}

/** The TypeScript members for what a source file exports, or for those of its exports in `names`. */
function membersOf(file: string, names?: readonly string[]): string[] {
  const source = readFileSync(file, "utf8");
  const isWanted = ([, name]: RegExpMatchArray): boolean => names?.includes(name) ?? true;
  const inTypeScript = (text: string): string =>
    text.replace(/\b([iuf](32|64)|[iu]size)\b/g, "number").replace(/\bbool\b/g, "boolean")
      .replace(/\s+/g, " ").replace("( ", "(").replace(", )", ")");
  const globals = [...source.matchAll(/^export const (\w+)/gm)].filter(isWanted);
  const functions = [...source.matchAll(/^export function (\w+)(\([^)]*\): \w+)/gm)].filter(
    isWanted,
  );
  const passedOn = [...source.matchAll(/^export \{([^}]*)\} from "(.*)"/gm)];
  return [
    ...globals.map(([, name]) => `readonly ${name}: { value: number };`),
    ...functions.map(([, name, signature]) => `${name}${inTypeScript(signature)};`),
    ...passedOn.flatMap(([, list, from]) =>
      membersOf(join(dirname(file), `${from}.ts`), list.match(/\w+/g)!)
    ),
  ];
}

const wanted = Deno.args.find((word) => word !== "--check") ?? "";
const folders = readdirSync(LIBRARY, { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith(ENTRY) && path.includes(wanted))
  .map((path) => dirname(dirname(path)));

for (const name of folders) {
  const folder = join(LIBRARY, name), target = join(folder, "compiled.ts");
  const interfaceOf = (head: string, members: string[]): string[] => [
    "// deno-fmt-ignore",
    `export interface ${head} {`,
    ...members.map((member) => `  ${member}`),
    "}\n",
  ];
  const hasSingles = existsSync(join(folder, SINGLE_ENTRY));
  const text = [
    "// The WebAssembly of ./assembly, in base 64. `deno task kernels` writes this file.",
    ...await buildsOf("BUILDS", folder, DOUBLE),
    ...hasSingles ? await buildsOf("SINGLE_BUILDS", folder, SINGLE) : [],
    ...hasSingles ? interfaceOf("LaneKernels", membersOf(join(folder, SINGLE_ENTRY))) : [],
    "/** The parameters are explained in each kernel's source. */",
    ...interfaceOf(hasSingles ? "Kernels extends LaneKernels" : "Kernels", [
      "readonly memory: WebAssembly.Memory;",
      ...membersOf(join(folder, ENTRY)),
    ]),
  ].join("\n");
  if (!Deno.args.includes("--check")) await Deno.writeTextFile(target, text);
  else if (await Deno.readTextFile(target) !== text) {
    console.error(
      `lib/${name} does not match its source; run \`deno task kernels\` and commit it.`,
    );
    Deno.exit(1);
  }
  console.log(`lib/${name}/compiled.ts matches its source.`);
}
