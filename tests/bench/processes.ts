// Measurements that need a fresh process.
import { fileURLToPath } from "node:url";
import type { Scenario } from "../../lib/mod.ts";
import { indices, median } from "../../lib/numeric/lists.ts";

export function run(script: string, args: string[]): { seconds: number; output: string } {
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

export function benchRequiredSnr(): object[] {
  const command = "simulate --mcs 10 --target-bler 0.1";
  return [{ command, seconds: timeCommand(command, 3) }];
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

/** Time to the first row, on every core: nearly all of it is calibration. */
export function benchFirstRow(): object[] {
  return [
    "--angular-spread 10",
    "--channel tdl-d --pilots lmmse",

    "--back-off-db 6",
    "--cyclic-prefix 16",
    "--channel cdl-c",
  ]
    .map((flags) => ({ flags, seconds: timeCommand(`simulate ${flags} --frames 1`, 5) }));
}

const OWN = fileURLToPath(new URL("../../examples/precoders/rzf.ts", import.meta.url));
const POINT = { precoder: "rzf", snrDb: [0] } as const;
const FIGURE_2 = { snrDb: indices(15).map((at) => 5 * at - 40) };

/** Each takes about a second at the usual size. */
const PATHS: Record<string, Scenario & { frames: number; snrDb: readonly number[] }> = {
  "sweep": { ...FIGURE_2, frames: 40 },
  "pilots": { ...FIGURE_2, pilots: "lmmse", frames: 3 },
  "waveform": { ...POINT, propagation: "waveform", frames: 30 },
  "own": { ...POINT, precoder: OWN, frames: 8 },
  "cdl-c": { ...POINT, channel: "cdl-c", frames: 30 },
  "amplifier": { ...POINT, backOffDb: 6, frames: 10 },
  "coded": { ...POINT, mcs: 10, frames: 20 },
  "expected errors": { ...POINT, expectedErrors: true, frames: 40 },
  "prepare and precode": { ...POINT, frames: 40 },
};

/** Seconds and peak megabytes at the usual size, and with ten times as much of one thing. */
export function benchGrowth(): object[] {
  return Object.entries(PATHS).map(([path, scenario]) => {
    const { frames, snrDb } = scenario;
    const changes: Record<string, Scenario> = {
      usual: {},
      antennas: { antennas: 640 },
      frameLength: { frameLength: 20480 },
      frames: { frames: 10 * frames },
      points: { snrDb: snrDb.flatMap((db) => indices(10).map((at) => db + at / 2)) },
    };
    const cells = Object.entries(changes).map(([column, change]) => {
      const whole = { antennas: 64, users: 16, frameLength: 2048, ...scenario, ...change };
      return [column, run("one_run.ts", [path, JSON.stringify(whole)]).output.trim()];
    });
    return { path, ...Object.fromEntries(cells) };
  });
}
