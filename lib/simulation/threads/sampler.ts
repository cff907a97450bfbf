// Runs the steps of a calibration on a run's threads.
import {
  type Memory,
  type Sampled,
  type Sampler,
  type SamplingStep,
  Tallies,
  type Tally,
} from "../../numeric/sampling.ts";
import type { PointTotals } from "../experiment.ts";
import { dispatch, type ThreadPool } from "./dispatch.ts";

/** Even past the deadline, a calibration gets enough draws to tell how rough it is. */
const LEAST_DRAWS = 4;

export interface SamplerLimits {
  /** On the clock of `performance.now`. */
  readonly deadline: number;
  /** Is told the draws of a step so far. */
  onDraws(draws: number): Promise<void>;
}

/** A point's failure is noted in `points`. */
export function createSampler(
  pool: ThreadPool,
  points: readonly PointTotals[],
  { deadline, onDraws }: SamplerLimits,
  memory: Memory,
): Sampler {
  async function sample<T extends Tally>(step: SamplingStep<T>): Promise<Sampled<T>[]> {
    if (step.groups.length === 0 || pool.signal.aborted) return [];
    const tallies = new Tallies(step, (point, message) => {
      points[point].failure = message;
    });
    const draws = new Map<number, number>();
    const cutShort = await dispatch(pool, {
      task: step.task,
      points: tallies.points,
      shared: step.shared,
      least: LEAST_DRAWS,
      most: Infinity,
      deadline,
      add(point, record) {
        draws.set(point, (draws.get(point) ?? 0) + 1);
        return tallies.add(point, record);
      },
      fail: (point, message) => tallies.fail(point, message),
      onJob: () => onDraws(Math.max(0, ...draws.values())),
    });
    return pool.signal.aborted ? [] : tallies.results(cutShort);
  }
  return {
    get isOutOfTime(): boolean {
      return performance.now() > deadline;
    },
    memory,
    isAlive: (point) => !pool.signal.aborted && points[point].failure === undefined,
    sample,
  };
}
