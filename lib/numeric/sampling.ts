// Monte Carlo work that is done draw by draw on any thread, and added up in order on one.
import type { Diagnostic } from "../options/diagnostics.ts";
import { diagnosticOf, InputError } from "../options/errors.ts";

/** Where a draw's numbers go, for each point by its place in the setup. */
export interface Recorder {
  /** Zeros, to be written over. */
  recordOf(point: number): Float64Array;
  /** Adds details whose layout was not known beforehand. Only the main task of a run has any. */
  attach?(point: number, details: unknown): void;
  fail(point: number, message: Diagnostic): void;
}

/** Turns a draw's number into a record for each of some points. `shared` is the same for all draws. */
export interface Task<Shared = unknown> {
  /** The memory that it has reserved. */
  readonly bytes: number;
  /** A long draw is a generator, which yields wherever it may be abandoned. */
  run(
    draw: number,
    points: readonly number[],
    recorder: Recorder,
    shared: Shared,
  ): void | Iterable<void>;
}

export interface TaskKind<Shared = unknown> {
  /** The doubles of one record. */
  readonly width: number;
  /** Reserves the task's memory, and refuses a size past the limit. */
  create(): Task<Shared>;
}

/** Takes one point's draws in order, until they are enough for an estimate. */
export interface Tally<Estimate = unknown> {
  readonly draws: number;
  /** Adds the next draw's record, and says whether that was enough. */
  add(record: Float64Array): boolean;
  estimate(): Estimate;
}

/** A task's draws go to a tally for each group of points, until each has enough. */
export interface SamplingStep<T extends Tally> {
  readonly task: string;
  /** Lists of points that share a tally, which the first of them stands for. */
  readonly groups: readonly (readonly number[])[];
  readonly shared?: unknown;

  createTally(point: number): T;
}

export interface Sampled<T extends Tally> {
  readonly point: number;
  readonly tally: T;
  readonly estimate: ReturnType<T["estimate"]>;
  readonly wasCutShort: boolean;
}

/** What a run's calibrations have found, for the next setup that has the same subject. */
export class Memory {
  #subject?: string;
  #found = new Map<string, unknown>();

  of<Found>(subject: string): Map<string, Found> {
    if (subject !== this.#subject) this.#found = new Map();
    this.#subject = subject;
    return this.#found as Map<string, Found>;
  }
}

/** What runs the steps of a calibration. */
export interface Sampler {
  readonly isOutOfTime: boolean;
  readonly memory: Memory;
  /** Whether a point has not failed, and the run goes on. */
  isAlive(point: number): boolean;
  /** Gives an estimate for each point that has not failed. */
  sample<T extends Tally>(step: SamplingStep<T>): Promise<Sampled<T>[]>;
}

/** The tallies of one step. A refusal fails the points of its own tally, and no others. */
export class Tallies<T extends Tally> {
  readonly #groups: Map<number, { points: readonly number[]; tally: T; hasFailed: boolean }>;

  constructor(step: SamplingStep<T>, readonly onFailure: Recorder["fail"]) {
    this.#groups = new Map(step.groups.map((points) => [
      points[0],
      { points, tally: step.createTally(points[0]), hasFailed: false },
    ]));
  }

  /** The point that stands for each group. */
  get points(): number[] {
    return [...this.#groups.keys()];
  }

  /** Says whether that was the group's last record. */
  add(first: number, record: Float64Array): boolean {
    return this.#attempt(first, (tally) => tally.add(record)) ?? true;
  }

  fail(first: number, message: Diagnostic): void {
    const group = this.#groups.get(first)!;
    group.hasFailed = true;
    for (const point of group.points) this.onFailure(point, message);
  }

  results(cutShort: ReadonlySet<number> = new Set()): Sampled<T>[] {
    return [...this.#groups].flatMap(([first, { points, tally }]) => {
      const estimate = this.#attempt(first, () => tally.estimate() as ReturnType<T["estimate"]>);
      if (estimate === undefined) return [];
      return points.map((point) => ({ point, tally, estimate, wasCutShort: cutShort.has(first) }));
    });
  }

  #attempt<Result>(first: number, work: (tally: T) => Result): Result | undefined {
    const { tally, hasFailed } = this.#groups.get(first)!;
    try {
      return hasFailed ? undefined : work(tally);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.fail(first, diagnosticOf(error));
    }
  }
}

/** Runs a step of one point at once, on the caller's thread. A failure throws. */
export function sampleNow<T extends Tally>(kind: TaskKind, tally: T): ReturnType<T["estimate"]> {
  const task = kind.create();
  const record = new Float64Array(kind.width);
  const fail = (_point: number, message: Diagnostic): never => {
    throw new InputError(message);
  };
  do {
    record.fill(0);
    task.run(tally.draws, [0], { recordOf: () => record, fail }, undefined);
  } while (!tally.add(record));
  return tally.estimate() as ReturnType<T["estimate"]>;
}
