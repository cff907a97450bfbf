// A job is some of one task's draws. This does them, on any thread.
import type { Recorder, Task } from "../../numeric/sampling.ts";
import type { Diagnostic } from "../../options/diagnostics.ts";
import type { Tasks } from "../experiment.ts";

export interface Job {
  readonly task: string;
  /** The draws are first, first + step, and so on. */
  readonly first: number;
  readonly step: number;
  readonly count: number;
  /** The points that are still wanted, by their place in the setup. */
  readonly active: readonly number[];
  /** What all draws share. Default: that of the last job. */
  readonly shared?: unknown;
  /** A long draw is abandoned at this time, on the clock of `Date.now`, which all threads share. */
  readonly abandonAt?: number;
}

export interface JobResult {
  /** The draws that were finished. */
  readonly count: number;
  /** A record for each draw and active point, point fastest. */
  readonly records: Float64Array;
  /** What some draws have beside their record, by that record's place. */
  readonly details: ReadonlyMap<number, unknown>;
  /** Each point's first failure, with the draw's place in the job. */
  readonly failures: readonly { index: number; point: number; message: Diagnostic }[];
}

/** Does the jobs of one setup, and keeps the memory of one task at a time. */
export class JobRunner {
  #current?: { name: string; task: Task };
  #shared: unknown;

  constructor(readonly tasks: Tasks) {}

  /** Within a long draw it waits for `pause`, which says whether to go on. */
  async run(
    { task: name, first, step, count, active, shared, abandonAt = Infinity }: Job,
    pause?: () => Promise<boolean>,
  ): Promise<JobResult> {
    if (this.#current?.name !== name) {
      this.#current = undefined;
      this.#current = { name, task: this.tasks[name].create() };
    }
    this.#shared = shared ?? this.#shared;
    const { width } = this.tasks[name];
    const slots = new Map(active.map((at, slot) => [at, slot]));
    const records = new Float64Array(count * active.length * width);
    const details = new Map<number, unknown>();
    const failures = new Map<number, JobResult["failures"][number]>();
    for (let index = 0, left = active; index < count && left.length > 0; index++) {
      const slotOf = (point: number): number => index * active.length + slots.get(point)!;
      const recorder: Recorder = {
        recordOf: (point) => records.subarray(slotOf(point) * width, (slotOf(point) + 1) * width),
        attach: (point, given) => void details.set(slotOf(point), given),
        fail(point, message) {
          if (!failures.has(point)) failures.set(point, { index, point, message });
        },
      };
      const steps = this.#current!.task.run(first + index * step, left, recorder, this.#shared);
      for (const _ of steps ?? []) {
        if (Date.now() < abandonAt && (await pause?.() ?? true)) continue;
        return { count: index, records, details, failures: [...failures.values()] };
      }
      if (failures.size + left.length > active.length) {
        left = active.filter((at) => !failures.has(at));
      }
    }
    return { count, records, details, failures: [...failures.values()] };
  }
}
