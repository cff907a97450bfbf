// Measurements that need a fresh process.
import { fileURLToPath } from "node:url";
import type { Scenario } from "../../lib/mod.ts";
import { median } from "../../lib/numeric/lists.ts";

function run(script: string, args: string[]): { seconds: number; output: string } {
  const path = fileURLToPath(new URL(script, import.meta.url)), start = performance.now();
  const { success, stdout, stderr } = new Deno.Command(Deno.execPath(), {
    args: ["run", "--allow-read", "--allow-env", path, ...args],
  }).outputSync();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
  return { seconds: (performance.now() - start) / 1000, output: new TextDecoder().decode(stdout) };
}

/** The median wall time of a command. */
function timeCommand(command: string, runs: number): number {
  const times = Array.from(
    { length: runs },
    () => run("../../lib/cli/main.ts", command.split(" ")).seconds,
  );
  return median(times);
}

export function benchStartUp(): object[] {
  return ["theory --snr-db 0", "simulate --antennas 16 --users 4 --frame-length 256 --taps 16"]
    .map((command) => ({ command, seconds: timeCommand(command, 5) }));
}

export function benchCores(): object[] {
  const small = "--antennas 16 --users 4 --frame-length 256 --taps 16";
  return ["--frames 400", `${small} --frames 30000`].map((flags) => {
    const [one, two] = [1, 2].map((workers) =>
      timeCommand(`simulate ${flags} --workers ${workers}`, 3)
    );
    return { flags, oneSeconds: one, twoSeconds: two, speedUp: one / two };
  });
}

export function benchGrowth(): object[] {
  const base = { antennas: 64, users: 16, frameLength: 2048, frames: 40, workers: 1 };
  const changes: Scenario[] = [
    {},
    { antennas: 640 },
    { frameLength: 20480 },
    { frames: 400 },
    { frames: 400, workers: 2 },
    { antennas: 1024, users: 64, frameLength: 4096, frames: 2 },
  ];
  return changes.map((change) => {
    const scenario = { ...base, ...change };
    return { ...scenario, ...JSON.parse(run("one_run.ts", [JSON.stringify(scenario)]).output) };
  });
}
