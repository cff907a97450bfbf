// The paths that people wait for, against the same work in NumPy.
import { fileURLToPath } from "node:url";
import {
  drawChannel,
  drawSymbols,
  type Precision,
  precode,
  prepareChannel,
  scaleFactors,
  type Scenario,
  simulate,
} from "../../lib/mod.ts";
import { simulateNetwork } from "scmimo/network";
import { median } from "../../lib/numeric/lists.ts";
import neumann from "../../examples/precoders/neumann.ts";
import rzf from "../../examples/precoders/rzf.ts";
import { medianMs } from "../../lib/studies/timing.ts";
import { timeFrames } from "./frame_times.ts";

interface Size {
  readonly antennas: number;
  readonly users: number;
  readonly frameLength: number;
  readonly taps: number;
}

/** Its name, up to any comma, is the peer's. `time` gives one round's milliseconds. */
type Workload = readonly [
  name: string,
  target: number | null,
  time: (size: Size) => number | Promise<number>,
];

const pathOf = (file: string): string => fileURLToPath(new URL(file, import.meta.url));
const USUAL = { antennas: 64, users: 16, frameLength: 2048, taps: 130 };

const SCENARIOS = {
  sweep: {},
  singleSweep: { precision: "single" },
  own: { precoder: rzf, snrDb: 10 },
  pilots: { pilots: "lmmse" },
  waveform: { precoder: "rzf", snrDb: 10, propagation: "waveform" },
  textbook: { normalization: "bin", equalizer: "bin" },
  neumann: { precoder: neumann },
  amplifier: { backOffDb: 6 },
  sharedAmplifier: { backOffDb: 6, power: "inverse-path-loss" },
} as const satisfies Record<string, Scenario>;

const CASES: { peer: string; size: Size; rounds: number; workloads: Workload[] }[] = [
  {
    peer: "numpy_peer_tuned.py",
    size: USUAL,
    rounds: 7,
    workloads: [
      ["sweep-double", 3.5, simulating("sweep", 30)],
      ["prepare-double", 1.5, timePrepare],
      ["precode-double", 1.2, (size) => timePrecode(size, 1)],
      ["sweep-single", 3.5, simulating("singleSweep", 30)],
      ["prepare-single", 2.5, (size) => timePrepare(size, "single")],
      ["precode-single", 1.2, (size) => timePrecode(size, 1, "single")],
    ],
  },
  {
    peer: "numpy_peer.py",
    size: USUAL,
    rounds: 9,
    workloads: [
      ["sweep", 8, simulating("sweep", 30)],
      ["prepare", 4, timePrepare],
      ["precode", 1.5, (size) => timePrecode(size, 1)],
      ["precode, two channels in turn", null, (size) => timePrecode(size, 2)],
    ],
  },
  {
    peer: "numpy_peer_more.py",
    size: USUAL,
    rounds: 5,
    workloads: [
      ["pilots", 3, simulating("pilots", 10)],
      ["waveform", 4, simulating("waveform", 30)],
      ["own", 1.2, simulating("own", 30)],
    ],
  },
  {
    peer: "numpy_peer_sweeps.py",
    size: USUAL,
    rounds: 3,
    workloads: [
      ["textbook", 2, afterFirstFrame("textbook", 8)],
      ["neumann", 1, afterFirstFrame("neumann", 4)],
      ["amplifier", 1.5, afterFirstFrame("amplifier", 4)],
      ["amplifier, one ZF signal", null, afterFirstFrame("sharedAmplifier", 4)],
    ],
  },
  {
    peer: "numpy_network.py",
    size: { antennas: 100, users: 10, frameLength: 1, taps: 1 },
    rounds: 5,
    workloads: [["network", 2, timeDrop]],
  },
  {
    peer: "numpy_peer.py",
    size: { ...USUAL, antennas: 256, users: 64 },
    rounds: 3,
    workloads: [["sweep", 5, simulating("sweep", 3)], [
      "sweep, 15 frames",
      null,
      simulating("sweep", 15),
    ]],
  },
  {
    peer: "numpy_peer.py",
    size: { antennas: 16, users: 4, frameLength: 256, taps: 16 },
    rounds: 9,
    workloads: [["sweep", 3, simulating("sweep", 2000)]],
  },
];

/** The two sides take turns, and each is judged by its median round. */
export async function benchAgainstNumpy(filter: RegExp): Promise<object[]> {
  const rows: object[] = [];
  for (const { peer, size, rounds, workloads: all } of CASES) {
    const workloads = all.filter(([name]) => filter.test(name));
    if (workloads.length === 0) continue;
    const theirs: Record<string, number>[] = [], ours = workloads.map((): number[] => []);
    for (let round = 0; round < rounds; round++) {
      if (theirs.length === round) theirs.push(...timePeer(peer, size));
      for (const [at, [, , time]] of workloads.entries()) ours[at].push(await time(size));
    }
    workloads.forEach(([workload, target], at) => {
      const numpyMs = theirs.length > 0
        ? median(theirs.map((times) => times[workload.split(",")[0]]))
        : null;
      const oursMs = median(ours[at]), ratio = numpyMs && numpyMs / oursMs;
      const holds = ratio && target && (ratio >= target ? "yes" : "NO");
      const sizes = Object.values(size).join(", ");
      rows.push({ workload, size: sizes, numpyMs, oursMs, ratio, target, holds });
    });
  }
  return rows;
}

/** All of `simulate`, set-up and any calibration included, over its number of frames. */
function simulating(name: keyof typeof SCENARIOS, frames: number): Workload[2] {
  return async (size) => {
    const start = performance.now();
    await simulate({ ...size, ...SCENARIOS[name], frames, workers: 1, onWarning() {} });
    return (performance.now() - start) / frames;
  };
}

/** A frame without set-up and calibration. */
function afterFirstFrame(name: keyof typeof SCENARIOS, frames: number): Workload[2] {
  return async (size) => (await timeFrames({ ...size, ...SCENARIOS[name] }, frames)).frameMs;
}

async function timeDrop({ antennas, users }: Size): Promise<number> {
  const start = performance.now();
  await simulateNetwork({ antennas, users, drops: 1, workers: 1, onWarning() {} });
  return performance.now() - start;
}

function timePrepare({ frameLength, ...size }: Size, precision?: Precision): number {
  const channel = drawChannel(size);
  return medianMs(
    () => prepareChannel({ channel, frameLength, regularization: 0.1, precision }),
    19,
  );
}

function timePrecode(
  { frameLength, ...size }: Size,
  channels: number,
  precision?: Precision,
): number {
  const { antennas, users } = size, symbols = drawSymbols({ users, frameLength });
  const factors = scaleFactors({ antennas, users, snrDb: 10 }), { regularization } = factors;
  const prepared = Array.from(
    { length: channels },
    (_, frame) =>
      prepareChannel({
        channel: drawChannel({ ...size, frame }),
        frameLength,
        regularization,
        precision,
      }),
  );
  let turn = 0;
  return medianMs(() => precode({ prepared: prepared[turn++ % channels], symbols, factors }), 99);
}

/** Runs a peer as its header asks, with the interpreter in PYTHON or the first that has SciPy. */
function timePeer(peer: string, size: Size): Record<string, number>[] {
  const { OPENBLAS_CORETYPE: _type, OPENBLAS_L2_SIZE: _size, ...inherited } = Deno.env.toObject();
  const env = {
    ...inherited,
    OPENBLAS_NUM_THREADS: "1",
    MALLOC_MMAP_MAX_: "0",
    MALLOC_TRIM_THRESHOLD_: "4000000000",
  };
  for (const python of inherited.PYTHON ? [inherited.PYTHON] : ["python3", "python"]) {
    try {
      const args = ["-B", pathOf(peer), ...Object.values(size).map(String)];
      const { success, stdout } = new Deno.Command(python, { args, env, clearEnv: true })
        .outputSync();
      if (success) return [JSON.parse(new TextDecoder().decode(stdout))];
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
    }
  }
  console.error("No Python with NumPy and SciPy was found; name one in the variable PYTHON.");
  return [];
}
