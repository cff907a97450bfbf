import { Calibrator } from "../link/calibration.ts";
import type { LinkStatistics } from "../theory/allocation.ts";
import { wishartStatistics } from "../theory/link_point.ts";
import type { Setup } from "./setup.ts";
import { breathe } from "./threads.ts";

/** The statistics behind each point's scale factors, or undefined if `signal` ended the work. */
export async function findStatistics(
  { ensemble, points, scaling, seed }: Setup,
  warn: (warning: string) => void,
  signal?: AbortSignal,
): Promise<LinkStatistics[] | undefined> {
  if (scaling === "wishart") return points.map((point) => wishartStatistics(ensemble.model, point));
  const calibrator = new Calibrator(ensemble, points, seed);
  while (!calibrator.isDone) {
    const until = performance.now() + 100;
    while (!calibrator.isDone && performance.now() < until) calibrator.step();
    await breathe();
    if (signal?.aborted) return undefined;
  }
  calibrator.warnings.forEach((warning) => warn(warning));
  return points.map((point) => calibrator.statistics(point));
}
