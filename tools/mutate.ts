// `deno task mutate` breaks the mathematics on purpose, in a copy of the project and one place at
// a time, and fails unless the tests notice each.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

type Mutation = readonly [fault: string, file: string, right: string, wrong: string];

// deno-fmt-ignore
const MUTATIONS: readonly Mutation[] = [
  ["A for A* in the waveform", "simulation/carriers.ts", "solver.result(at), true)", "solver.result(at), false)"],
  ["a sign in A*u", "kernels/assembly/antennas.ts", "i3 = minus(", "i3 = plus("],
  ["the uplink's inverse not conjugated", "link/prepared_channel.ts", 'direction === "uplink"', "false"],
  ["q for √q in the precoder", "link/precode.ts", "Math.sqrt(power)", "power"],
  ["K for K − 1 in γ_eq", "theory/theory.ts", "(point.users - 1)", "point.users"],
  ["K − 1 for K in (25)", "theory/allocation.ts", "(users * leak + noise)", "((users - 1) * leak + noise)"],
  ["p for q in the user's scale", "theory/scale_factors.ts", "pathLoss[k] / sent[k]", "1 / betaSquared"],
  ["M − K + 1 in β_ZF", "theory/precoders.ts", "size.antennas - size.users)", "size.antennas - size.users + 1)"],
  ["K² + 1 in σ²_od", "theory/rzf_statistics.ts", "(users ** 2 - 1)", "(users ** 2 + 1)"],
  ["σ² for σ in the noise", "simulation/frame_runner.ts", "Math.sqrt(this.#pathLoss[k] * noiseVariance)", "Math.sqrt(this.#pathLoss[k]) * noiseVariance"],
  ["too few bins for the Gram matrix", "kernels/gram.ts", "2 * size.taps - 1", "Math.max(1, 2 * size.taps - 2)"],
  ["ε for Kε in the robust ρ", "theory/link_point.ts", "options.users * residualVariance", "residualVariance"],
  ["ε for ε(1 − ε) in the estimate", "link/acquisition.ts", "csiError * (1 - csiError)", "csiError"],
  ["1 − r for 1 − r² along the array", "channel/antenna_array.ts", "1 - correlation ** 2", "1 - correlation"],
  ["an ageing line of sight", "channel/fading_model.ts", "key, 1 - correlation)", "key, 0)"],
  ["the paper's channel aged at full power", "channel/paper_model.ts", "key, 1 - correlation ** 2)", "key, 1)"],
  ["the variances transposed", "theory/allocation.ts", "(variances[at] +", "(variances[j * users + k] +"],
  ["no prefix in Eb/N0", "theory/constellation.ts", "/ (frameLength + cyclicPrefix)", "/ frameLength"],
  ["a 90 % interval", "numeric/intervals.ts", "inv(0.975", "inv(0.95"],
  ["a conjugate lost in the Gram kernel", "kernels/assembly/gram.ts", "i11 = minus(i11, a1r, b)", "i11 = plus(i11, a1r, b)"],
  ["natural for Gray code in the counter", "kernels/assembly/measure.ts", "(changed >> 1) &", "(changed >> 63) &"],
];

const FOLDERS = ["theory", "equations", "kernels", "channel", "link", "simulation", "numeric"];
const root = fileURLToPath(new URL("..", import.meta.url));
const copy = await Deno.makeTempDir();

function deno(...args: string[]): { success: boolean; output: string } {
  const options = { args, cwd: copy, env: { NO_COLOR: "1" } };
  const { success, stdout } = new Deno.Command(Deno.execPath(), options).outputSync();
  return { success, output: new TextDecoder().decode(stdout) };
}

/** The name of the first test that fails, if any does. */
function firstFailure(): string | undefined {
  const paths = FOLDERS.map((folder) => join("tests", folder));
  const { success, output } = deno(
    "test",
    "--no-check",
    "--allow-read",
    "--allow-write",
    "--allow-env",
    "--allow-run",
    "--fail-fast",
    ...paths,
  );
  return success ? undefined : output.match(/^(.*) \.\.\. FAILED/m)?.[1] ?? "a test file";
}

try {
  for (const path of ["deno.json", "deno.lock", "data", "lib", "tests", "tools"]) {
    cpSync(join(root, path), join(copy, path), { recursive: true });
  }
  if (firstFailure()) throw new Error("The tests fail as they are; mend that first.");
  for (const [fault, file, right, wrong] of MUTATIONS) {
    const path = join(copy, "lib", file), source = Deno.readTextFileSync(path);
    if (!source.includes(right)) {
      throw new Error(`${file} no longer has ${right}; update the list.`);
    }
    const write = (text: string): void => {
      Deno.writeTextFileSync(path, text);
      if (file.includes("assembly") && !deno("task", "kernels").success) {
        throw new Error(`${file} does not build.`);
      }
    };
    write(source.replace(right, wrong));
    const failure = firstFailure();
    console.log(`${fault}: ${failure ? `caught by "${failure}"` : "MISSED"}`);
    if (!failure) Deno.exitCode = 1;
    write(source);
  }
} finally {
  await Deno.remove(copy, { recursive: true });
}
