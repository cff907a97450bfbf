import { frameKey } from "../kernels/random.ts";
import { checkKeys } from "../numeric/checks.ts";
import type { ComplexArray } from "../numeric/complex_array.ts";
import { indices } from "../numeric/lists.ts";
import { SCENARIO_KEYS } from "./fields.ts";
import { FrameRunner } from "./frame_runner.ts";
import type { PointColumns } from "./result.ts";
import type { Scenario } from "./scenario.ts";
import { listSetups } from "./setup.ts";
import { findStatistics } from "./statistics.ts";

/** One frame at one point. */
export interface SimulatedFrame extends PointColumns {
  /** What was sent, with axes [user, symbol]. */
  symbols: ComplexArray;
  /** What the users made of it. */
  estimates: ComplexArray;
}

/** The symbols and estimates of one of `simulate`'s frames (default: 0), at each point. */
export async function simulateFrame(
  options: Scenario & { frame?: number } = {},
): Promise<SimulatedFrame[]> {
  checkKeys("simulateFrame", options, [...SCENARIO_KEYS, "frame"]);
  const { frame: first } = frameKey(options), frames: SimulatedFrame[] = [];
  for (const setup of listSetups(options)) {
    for (const warning of setup.warnings) console.warn(warning);
    const runner = new FrameRunner(setup), { antennas, users } = setup.ensemble.model;
    const statistics = (await findStatistics(setup, console.warn))!, start = frames.length;
    const job = { first, step: 1, count: 1, active: indices(setup.points.length), statistics };
    runner.run(job, (at, symbols, estimates) => {
      const { precoder, snrDb } = setup.points[at];
      frames[start + at] = { antennas, users, precoder, snrDb, symbols, estimates };
    });
  }
  return frames;
}
