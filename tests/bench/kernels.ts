// Each kernel against the processor's peak.
import { ChannelFilter } from "../../lib/kernels/channel_filter.ts";
import { Fourier } from "../../lib/kernels/fourier.ts";
import { FrameGram, GramSummer, triangle } from "../../lib/kernels/gram.ts";
import { BinInverses } from "../../lib/kernels/inverses.ts";
import { LANES, type Precision } from "../../lib/kernels/precision.ts";
import { Stream } from "../../lib/kernels/random.ts";
import { Rows } from "../../lib/kernels/rows.ts";
import { BinSolver } from "../../lib/kernels/solver.ts";
import { Workspace } from "../../lib/kernels/workspace.ts";
import { medianMs } from "../../lib/studies/timing.ts";

const [M, K, N, L] = [64, 16, 2048, 130];
const COARSE_BINS = 270;
const [BLOCKS, BLOCK_BINS] = [4, 648];
const SOLVES = 16;

/** Flops are those of the textbook method: 8 for a complex multiply-add, 5N·log₂N for an FFT. */
export function benchKernels(): object[] {
  return (["double", "single"] as const).flatMap(timeKernels);
}

function timeKernels(precision: Precision): object[] {
  const workspace = new Workspace(), random = new Stream({ seed: 1, frame: 0 }, "fading");
  const normal = (count: number, length: number): Rows =>
    random.fillNormal(Rows.padded(workspace, count, length));
  const fourier = new Fourier(workspace, N), size = { antennas: M, users: K, taps: L };
  const taps = random.fillNormal(Rows.packed(workspace, M * K, L)),
    symbols = normal(K, N);
  const coarse = normal(M * K, COARSE_BINS), transformed = normal(K, N);
  const plan = { towards: "antennas", length: N, kind: "matched", isReused: true } as const;
  const filter = new ChannelFilter(workspace, size, plan).load(taps, precision);
  const summer = new GramSummer(workspace, size, COARSE_BINS, false, (block) => block);
  const products = new FrameGram(fourier, size, false).compute(
    taps,
    taps,
    precision === "single" ? 1 : undefined,
  );
  const inverses = new BinInverses(workspace, K, N),
    solver = new BinSolver(workspace, K, N, SOLVES);
  const single = new BinSolver(workspace, K, N, 1, "cholesky");
  const solves = Array(SOLVES).fill({ regularization: 1, amplitudes: Array(K).fill(1) });

  const kernels: [name: string, flops: number, work: () => unknown][] = [
    ["peak", 24e7 * LANES[precision], () => workspace.kernels.runPeak(1e7, 1e-9, 1e-9)],
    ["FFT", K * 5 * N * Math.log2(N), () => fourier.forward(symbols, transformed, precision)],
    [
      "channel FFT",
      M * K * 5 * BLOCK_BINS * Math.log2(BLOCK_BINS),
      () => filter.load(taps, precision),
    ],
    ["Gram", COARSE_BINS * M * triangle(K) * 8, () => summer.compute(coarse, coarse, precision)],
    ["inverse", N * 4 * K ** 3, () => inverses.form(products, 1, M)],
    [
      "Cholesky and one solve",
      N * (4 / 3 * K ** 3 + 16 * K ** 2),
      () => single.run(products, M, symbols, solves.slice(0, 1), "received"),
    ],
    [
      "reduction and 16 solves",
      N * (16 / 3 * K ** 3 + SOLVES * 16 * K ** 2),
      () => solver.run(products, M, symbols, solves, "received"),
    ],
    [
      "A*u by overlap-save",
      BLOCKS * BLOCK_BINS * (8 * M * K + (M + K) * 5 * Math.log2(BLOCK_BINS)),
      () => filter.run(symbols, () => {}),
    ],
  ];
  const rows = kernels.map(([kernel, flops, work]) => {
    const timeMs = medianMs(work, 15);
    return { kernel, precision, timeMs, gflops: flops / timeMs / 1e6 };
  });
  return rows.map((row) => ({
    ...row,
    percentOfPeak: Math.round(100 * row.gflops / rows[0].gflops),
  }));
}
