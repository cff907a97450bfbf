import { fileURLToPath } from "node:url";
import {
  drawChannel,
  drawSymbols,
  precode,
  prepareChannel,
  scaleFactors,
  simulate,
} from "../../lib/mod.ts";
import { median } from "../../lib/numeric/lists.ts";
import { medianMs } from "../../lib/studies/timing.ts";

type Size = readonly [antennas: number, users: number, frameLength: number, taps: number];
type Times = Record<string, number>;

const PEER = fileURLToPath(new URL("numpy_peer.py", import.meta.url));
const CASES: { size: Size; frames: number; rounds: number; targets: Times }[] = [
  {
    size: [64, 16, 2048, 130],
    frames: 30,
    rounds: 9,
    targets: { sweep: 3, prepare: 2.5, precode: 1.3 },
  },
  { size: [256, 64, 2048, 130], frames: 3, rounds: 3, targets: { sweep: 1.5 } },
  { size: [16, 4, 256, 16], frames: 2000, rounds: 9, targets: { sweep: 3 } },
];

/** The two sides take turns. Each one's best round is the one least disturbed by other work. */
export async function benchAgainstNumpy(): Promise<object[]> {
  const rows: object[] = [];
  for (const { size, frames, rounds, targets } of CASES) {
    const peer: Times[] = [], ours: Times[] = [];
    for (let round = 0; round < rounds; round++) {
      if (peer.length === round) peer.push(...timePeer(size));
      ours.push({ sweep: await timeSweep(size, frames), ...(targets.prepare && timeLink(size)) });
    }
    for (const workload of Object.keys(ours[0])) {
      const theirs = peer.map((times) => times[workload.split(" ")[0]]);
      const own = ours.map((times) => times[workload]);
      const numpyMs = theirs.length > 0 ? Math.min(...theirs) : null, oursMs = Math.min(...own);
      rows.push({
        workload,
        size: size.join(", "),
        numpyMs,
        oursMs,
        ratio: numpyMs && numpyMs / oursMs,
        medianRatio: numpyMs && median(theirs) / median(own),
        target: targets[workload] ?? null,
      });
    }
  }
  return rows;
}

/** All of `simulate`, set-up included, over its number of frames. */
async function timeSweep(
  [antennas, users, frameLength, taps]: Size,
  frames: number,
): Promise<number> {
  const start = performance.now();
  await simulate({ antennas, users, frameLength, taps, frames, workers: 1 });
  return (performance.now() - start) / frames;
}

function timeLink([antennas, users, frameLength, length]: Size): Times {
  const taps = drawChannel({ antennas, users, taps: length });
  const symbols = drawSymbols({ users, frameLength });
  const factors = scaleFactors({ antennas, users, snrDb: 10 });
  const options = { channel: taps, frameLength, regularization: factors.regularization };
  const prepared = prepareChannel(options), into = precode({ prepared, symbols, factors });
  return {
    // The peer's allocator is told to keep its memory, and `into` does the same here.
    prepare: medianMs(() => prepareChannel({ ...options, into: prepared }), 9),
    precode: medianMs(() => precode({ prepared, symbols, factors, into }), 99),
    "precode without into": medianMs(() => precode({ prepared, symbols, factors }), 99),
    "prepare without into": medianMs(() => prepareChannel(options), 9),
  };
}

/** Runs the peer as its header asks, with the interpreter in PYTHON or the first that has SciPy. */
function timePeer(size: Size): Times[] {
  const { OPENBLAS_CORETYPE: _type, OPENBLAS_L2_SIZE: _size, ...inherited } = Deno.env.toObject();
  const env = {
    ...inherited,
    OPENBLAS_NUM_THREADS: "1",
    MALLOC_MMAP_MAX_: "0",
    MALLOC_TRIM_THRESHOLD_: "4000000000",
  };
  for (const python of inherited.PYTHON ? [inherited.PYTHON] : ["python3", "python"]) {
    try {
      const args = [PEER, ...size.map(String)];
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
