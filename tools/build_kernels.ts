// Builds lib/kernels/kernels.wasm from its AssemblyScript source. With --check it only compares.
import asc from "assemblyscript/asc";
import { fileURLToPath } from "node:url";

const folder = new URL("../lib/kernels/", import.meta.url);
const target = new URL("kernels.wasm", folder);

let built: Uint8Array | undefined;
const { error, stderr } = await asc.main([
  "assembly/index.ts",
  ...["--baseDir", fileURLToPath(folder), "--outFile", "kernels.wasm"],
  ...["--optimizeLevel", "3", "--shrinkLevel", "0", "--converge", "--noAssert"],
  ...["--runtime", "stub", "--enable", "simd,relaxed-simd", "--use", "abort="],
], {
  writeFile: (_name: string, contents: Uint8Array | string): void => {
    built = contents as Uint8Array;
  },
});
if (error || built === undefined) {
  console.error(stderr.toString());
  Deno.exit(1);
}

if (!Deno.args.includes("--check")) {
  await Deno.writeFile(target, built);
} else if (String(await Deno.readFile(target)) !== String(built)) {
  console.error("kernels.wasm does not match its source; run `deno task kernels` and commit it.");
  Deno.exit(1);
}
console.log(`kernels.wasm matches its source (${built.length} bytes).`);
