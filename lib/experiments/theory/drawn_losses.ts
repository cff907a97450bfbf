// Path losses over which the theory averages, where each frame draws its own.
import { Stream } from "../../kernels/random.ts";
import type { FrameLosses } from "../../link/path_loss.ts";
import { fromDb } from "../../numeric/decibels.ts";
import { indices } from "../../numeric/lists.ts";

export const BATCH_DRAWS = 8;

/**
 * A Latin hypercube: over a batch, each user's path loss falls once in each equal part of the range. So
 * a batch's mean is far steadier than that of independent draws. Other batches are independent of it.
 */
export function lossBatch(
  [lowDb, highDb]: readonly [number, number],
  users: number,
  batch: number,
): FrameLosses[] {
  const stream = new Stream({ seed: 0, frame: batch, calibration: true }, "path-loss");
  const shares = indices(users).map(() => {
    const [keys, offsets] = [stream.uniform(BATCH_DRAWS), stream.uniform(BATCH_DRAWS)];
    const parts = indices(BATCH_DRAWS).sort((a, b) => keys[a] - keys[b]);
    return parts.map((part, draw) => (part + offsets[draw]) / BATCH_DRAWS);
  });
  return indices(BATCH_DRAWS).map((draw) => {
    const pathLoss = Float64Array.from(
      shares,
      (own) => fromDb(lowDb + (highDb - lowDb) * own[draw]),
    );
    return { pathLoss, order: indices(users).sort((a, b) => pathLoss[a] - pathLoss[b]) };
  });
}
