// What a run repeats. An experiment declares its options, turns a draw's number into a record, and
// turns totals into rows. The run gives it sweeps, threads, stopping rules, checkpoints and shards.
import type { RecordLayout, Totals } from "../numeric/records.ts";
import type { Sampler, TaskKind } from "../numeric/sampling.ts";
import type { Diagnostic } from "../options/diagnostics.ts";
import type { Field } from "../options/fields.ts";

/** Options by their keys: a scenario, or its description with the defaults filled in. */
export type Options = Readonly<Record<string, unknown>>;

/** What the columns of the swept keys show. */
export type SweptValues = Readonly<Record<string, number | string | boolean | null>>;

/** Why a point stopped. The last three leave it short of what the scenario asks. */
export type StopReason = "frames" | "interval" | "errors" | "time" | "interrupt" | "unfinished";

/** What is stored of a setup: enough to make its rows from its totals. */
export interface Facts {
  /** All that fixes its draws. It must equal its own copy through JSON. */
  readonly scenario: object;
  /** Other names for some of its values. Two values are the same if they share any name. */
  readonly aliases?: Readonly<Record<string, readonly string[]>>;
}

/** The totals of one point, beside what the experiment stores of it. */
export type PointTotals<Point = object> = Point & Totals & {
  /** Why the point gives no row. */
  failure?: Diagnostic;
};

export type SetupTotals<F extends Facts = Facts, Point = object> = F & {
  readonly swept: SweptValues;
  /** What was known before it ran. Checkpoints have these from version 4 on. */
  readonly warnings?: readonly Diagnostic[];
  readonly points: readonly PointTotals<Point>[];
};

/** The task whose records make the totals. Any others are steps of a calibration. */
export const MAIN_TASK = "draws";

export type Tasks = Readonly<Record<string, TaskKind>>;

/** Points that all see the same draws, such as the precoders and SNRs at one size. */
export interface Setup<F extends Facts = Facts, Point = object> {
  /** What a worker makes the same tasks from. */
  readonly scenario: object;
  readonly facts: F;
  readonly points: readonly Point[];
  /** What to know before it runs. */
  readonly warnings: readonly Diagnostic[];
  /** What to know as well if it goes on from saved draws. */
  readonly warningsOnResume?: readonly Diagnostic[];
  /** The parameters on which a point depends. It is run only once for all the values of the others. */
  parametersOf(point: number): readonly string[];
  readonly tasks: Tasks;
  /** Rough times on one core, from which the number of workers follows. */
  readonly seconds: { readonly perDraw: number; readonly toPrepare: number };
  /** The memory of one thread. It refuses a size past the limit. */
  measureBytes(): number;
  /** Finds what the main task shares among its draws, and may store it in the points. */
  prepare?(
    sampler: Sampler,
    points: readonly PointTotals<Point>[],
    wanted: readonly number[],
  ): Promise<unknown>;
}

/** The rows of some points, by the name of their table. */
export interface Report {
  readonly tables: Readonly<Record<string, readonly object[]>>;
  readonly warnings: readonly Diagnostic[];
}

/** What is decided once for all the combinations of a sweep. */
export interface Decisions {
  /** Each combination takes these in place of its own defaults. */
  readonly options: Options;
  readonly warnings: readonly Diagnostic[];
}

export interface Experiment<F extends Facts = Facts, Point = object> {
  /** What checkpoints call it. */
  readonly name: string;
  readonly fields: Readonly<Record<string, Field>>;
  /** The key that limits the number of draws, such as `"frames"`. */
  readonly drawKey: string;
  /** The keys that take a list as it is, and already have a column. */
  readonly listedKeys: readonly string[];
  /** Matches its other columns, whose names a module's parameter must not take. */
  readonly columnNames: RegExp;
  /** The entry of its workers. Bundlers find it only where `start` spells it out. */
  readonly worker: { url(): URL; start(): Worker };
  /** Chooses the defaults that must not differ between these combinations of a sweep. */
  decide?(scenarios: readonly object[]): Decisions | undefined;
  /** The checked setups of a scenario without a sweep. Their number must not depend on swept keys. */
  plan(scenario: object): Promise<Setup<F, Point>[]>;
  /** In a worker: the tasks of a setup that was planned elsewhere. */
  tasksOf(scenario: object, facts: F): Tasks;
  layoutOf(facts: F): RecordLayout;
  /** Adds what a draw has beside its record to what is stored of its point. */
  addDetails?(point: Point, details: unknown): void;
  /** What has gone wrong with parts of the rows, by its subject. The other columns stay. */
  partialFailures?(setup: SetupTotals<F, Point>): ReadonlyMap<string, Diagnostic>;
  /** What is stored of a point that several shards have run. Default: that of the first. */
  mergePoints?(parts: readonly Point[]): Point;
  /** Whether a point needs no draws at all. */
  skips?(point: Point): boolean;
  /** Whether a saved point's draws rest on an unfinished preparation, so that a resumed run drops them. */
  isProvisional?(point: Point): boolean;
  /** A point's failure is told only once for each of these. */
  subjectOf(point: Point): string;
  /** The key of a target that can stop a point early, if the setup has one. */
  targetOf?(facts: F): string | undefined;
  /** Which target a point has met, if any. */
  metTarget?(facts: F, point: PointTotals<Point>): StopReason | undefined;
  /** `setup` holds only the points that have draws, and `stoppedBy` says why each ended. */
  report(setup: SetupTotals<F, Point>, stoppedBy: readonly StopReason[]): Report;
  /** What to know before comparing the rows of different setups. */
  compare?(setups: readonly SetupTotals<F, Point>[]): Diagnostic[];
}
