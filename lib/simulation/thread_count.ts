import { checkCount } from "../numeric/checks.ts";
import { FrameRunner } from "./frame_runner.ts";
import type { Setup } from "./setup.ts";

const MAX_WORKERS = 1024;
/** A run shorter than this would be over before workers had paid for their start. */
const WORTH_WORKERS_SECONDS = 0.25;
const TYPICAL_FLOPS = 1e10;

/**
 * How many workers to start; 0 means the caller's own thread. It also refuses a setup that
 * would not fit in memory.
 */
export function countWorkers(setups: readonly Setup[], frames: number): number {
  const [{ scenario, ensemble: { model } }] = setups;
  const cores = Math.min(navigator.hardwareConcurrency, MAX_WORKERS);
  const wanted = checkCount("workers", scenario.workers ?? cores, 1, MAX_WORKERS);
  const bytes = Math.max(...setups.map((setup) => new FrameRunner(setup).workspace.bytes)) +
    (model.set?.taps.data.byteLength ?? 0);
  const seconds = setups.reduce((total, setup) => total + frames * roughFlops(setup), 0) /
    TYPICAL_FLOPS;
  // A function cannot be sent to another thread.
  if (typeof scenario.channel === "function" || seconds < WORTH_WORKERS_SECONDS) return 0;
  const count = Math.min(wanted, frames, Math.floor(0.8 * availableBytes() / bytes));
  return count > 1 ? count : 0;
}

function roughFlops({ ensemble: { model, frameLength }, points, propagation }: Setup): number {
  const { antennas, users, taps } = model;
  const gram = antennas * users * taps * (200 + 8 * users);
  const perPoint = 100 + 8 * users + (propagation === "waveform" ? 20 * antennas : 0);
  return 5e5 + gram + frameLength * users * (6 * users ** 2 + points.length * perPoint);
}

function availableBytes(): number {
  const mayAsk = Deno.permissions.querySync({ name: "sys", kind: "systemMemoryInfo" });
  if (mayAsk.state !== "granted") return Infinity;
  // Some systems report no figure for what is available.
  const { available, total } = Deno.systemMemoryInfo();
  return available || total || Infinity;
}
