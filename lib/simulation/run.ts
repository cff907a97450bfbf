// Runs the setups in turn: any calibration, then their draws, with progress and checkpoints.
import { indices, sum } from "../numeric/lists.ts";
import { addRecord } from "../numeric/records.ts";
import { Memory } from "../numeric/sampling.ts";
import { type Diagnostic, diagnostic, option } from "../options/diagnostics.ts";
import { InputError } from "../options/errors.ts";
import { CellStopped } from "../runtime/notebook_kernel.ts";
import { MAIN_TASK, type SetupTotals } from "./experiment.ts";
import type { Plan } from "./plan.ts";
import type { OpenStore } from "./results/checkpoint.ts";
import type { Failures } from "./results/failures.ts";
import type { Progress } from "./run_options.ts";
import { atSwept } from "./sweep.ts";
import { dispatch, type ThreadPool } from "./threads/dispatch.ts";
import { createSampler } from "./threads/sampler.ts";
import { countWorkers, threadsThatFit } from "./threads/thread_count.ts";
import { type IdleWorkers, type Thread, withThreads } from "./threads/threads.ts";
import { ModuleWatchdog } from "./threads/watchdog.ts";

const SAVE_MILLISECONDS = 1000;
/** Even past its own deadline a point gets the two draws that an interval needs. */
const LEAST_DRAWS = 2;
/** No setup starts later than this after the end of the time budget, and a long draw gets half of it. */
const OVERTIME_MILLISECONDS = 1000;
/** Calibration may take this much of a setup's time. */
const CALIBRATION_SHARE = 0.75;

interface Limits {
  readonly store?: OpenStore;
  /** When the run began, on the clock of `performance.now`, and the seconds that it may take. */
  readonly began: number;
  readonly timeBudget: number;
  readonly signal?: AbortSignal;
  readonly idle?: IdleWorkers;
}

interface Listeners {
  readonly failures: Failures;
  onProgress?(progress: Progress): void;
  onWarning(warning: Diagnostic): void;
  /** Called when the totals have new draws. */
  onDraws(): void;
}

export class Run {
  /** A failure in one thread must stop the others too. */
  readonly #ended = new AbortController();
  /** 0 for the caller's own thread. */
  readonly #workers: number;
  readonly #end: number;
  /** The setups from here on were not planned at the start, and have not been checked. */
  readonly #firstLate: number;
  readonly #commonWarnings: readonly string[];
  /** The draws that each setup has done, or its whole share once it is finished. */
  readonly #done: number[];
  readonly #memory = new Memory();
  #watchdog?: ModuleWatchdog;
  #saving?: Promise<void>;
  /** Undefined until there is work, since a finished checkpoint need not be writable. */
  #savedAt?: number;

  constructor(readonly plan: Plan, readonly limits: Limits, readonly listeners: Listeners) {
    const setups = plan.waiting.map(({ setup }) => setup);
    this.#workers = countWorkers(plan);
    this.#end = limits.began + 1000 * limits.timeBudget;
    this.#firstLate = plan.planned;
    this.#commonWarnings = setups[0].warnings.map(({ text }) => text)
      .filter((text) => setups.every(({ warnings }) => warnings.some((one) => one.text === text)));
    this.#done = plan.state.totals.map((totals) => this.#drawsDone(totals));
  }

  /** Adds to the plan's state, and saves it as it goes. */
  async finish(): Promise<void> {
    const { plan, limits: { signal } } = this;
    const stop = (): void => this.#ended.abort();
    // A caller may start to listen for Ctrl-C at the first report, so that comes before any file.
    await this.#report();
    const hasWork = indices(plan.state.setups).some((at) => this.#isPending(at));
    let isWhole = true;
    signal?.addEventListener("abort", stop);
    try {
      await withThreads(
        plan.experiment,
        hasWork ? this.#workers : 0,
        (threads) => this.#runAll(threads),
        this.limits.idle,
      );
    } catch (error) {
      // A stopped cell may have added half a record, so the last save stands.
      isWhole = !(error instanceof CellStopped);
      throw error;
    } finally {
      stop();
      signal?.removeEventListener("abort", stop);
      this.#watchdog?.close();
      plan.describe();
      await this.#saving;
      if (isWhole && this.#savedAt !== undefined) await this.#save();
    }
    const last = this.#progress();
    if (!signal?.aborted) this.listeners.onProgress?.({ ...last, done: last.total });
  }

  async #runAll(threads: readonly Thread[]): Promise<void> {
    const { plan, listeners, limits: { timeBudget, signal } } = this;
    const { setups } = plan.state;
    this.#watchdog = new ModuleWatchdog(plan, this.#end, timeBudget, (message) => {
      listeners.failures.add(message);
      this.#ended.abort();
    });
    if (signal?.aborted) return await this.#save();
    for (let at = 0; at < setups && !this.#ended.signal.aborted; at++) {
      const pending = indices(setups).filter((later) =>
        later >= at && this.#isPending(later)
      ).length;
      if (at > 0 && pending > 0 && performance.now() > this.#end + OVERTIME_MILLISECONDS) {
        return listeners.onWarning(diagnostic(
          "out-of-time",
          `The time budget ended before ${pending} of the ${setups} sizes and swept values had ` +
            "their turn; give a longer ",
          option("timeBudget"),
          ".",
        ));
      }
      const pool = await this.#open(at, threads);
      if (pool === undefined) return;
      const start = performance.now();
      if (this.#isPending(at)) await this.#runSetup(pool, at, start, (this.#end - start) / pending);
    }
  }

  /** A setup's turn has come. One that is refused only now ends the run, and earlier rows stay. */
  async #open(at: number, threads: readonly Thread[]): Promise<ThreadPool | undefined> {
    const { plan, listeners } = this;
    const { signal } = this.#ended;
    if (at < this.#firstLate) return { setup: plan.take(at), threads, signal };
    try {
      if (at >= plan.planned) await plan.planNext();
      const setup = plan.take(at);
      const { swept } = plan.state.totals[at];
      for (const warning of setup.warnings) {
        if (!this.#commonWarnings.includes(warning.text)) {
          listeners.onWarning(atSwept(swept, warning));
        }
      }
      const fitting = this.#isPending(at) ? threadsThatFit(setup) : 1;
      return { setup, threads: threads.slice(0, fitting), signal };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      listeners.failures.add(atSwept(plan.sweptAt(at), error));
    }
  }

  async #runSetup(pool: ThreadPool, at: number, start: number, time: number): Promise<void> {
    const { rule, experiment, state } = this.plan;
    const totals = state.totals[at];
    const { points } = totals;
    const layout = experiment.layoutOf(totals);
    const report = (note?: string): Promise<void> => {
      this.#done[at] = this.#drawsDone(totals);
      this.listeners.failures.collect(totals);
      if (note === undefined) this.listeners.onDraws();
      return this.#report(note);
    };
    if (this.#savedAt === undefined) await this.#save();
    const repeated = this.plan.copyRepeatedPoints(at, pool.setup);
    const unfinished = (): number[] =>
      rule.unfinished(totals).filter((point) => !repeated.has(point));
    const sampler = createSampler(pool, points, {
      deadline: start + CALIBRATION_SHARE * time,
      onDraws: (draws) => report(`calibrating, ${draws} draws`),
    }, this.#memory);
    const shared = await pool.setup.prepare?.(sampler, points, unfinished());

    // A point that is tried again is behind the others, and first catches up with them.
    for (let open = unfinished(); open.length > 0; open = unfinished()) {
      const counts = open.map((point) => points[point].draws);
      const done = Math.min(...counts);
      const most = Math.min(rule.shareOf(totals), ...counts.filter((count) => count > done));
      await dispatch(pool, {
        task: MAIN_TASK,
        points: open.filter((point) => points[point].draws === done),
        shared,
        shard: rule.shard,
        done,
        least: LEAST_DRAWS,
        most,
        deadline: start + time,
        end: this.#end + OVERTIME_MILLISECONDS / 2,
        add(point, record, details) {
          addRecord(points[point], layout, record);
          if (details !== undefined) experiment.addDetails!(points[point], details);
          return rule.reason(totals, points[point]) !== undefined;
        },
        fail(point, message) {
          points[point].failure = message;
        },
        onJob: report,
      });
      if (pool.signal.aborted || performance.now() > start + time) break;
    }
    this.#done[at] = this.#drawsDone(totals);
    this.listeners.failures.collect(totals);
    if (
      !pool.signal.aborted && unfinished().some((point) => points[point].draws === 0)
    ) {
      this.listeners.onWarning(atSwept(
        totals.swept,
        diagnostic(
          "out-of-time",
          `The time budget ended before the first of the ${experiment.drawKey} was finished, ` +
            "so there is no row; give a longer ",
          option("timeBudget"),
          ".",
        ),
      ));
    }
  }

  #isPending(at: number): boolean {
    const { state, rule, planned } = this.plan;
    return at >= planned || rule.unfinished(state.totals[at]).length > 0;
  }

  #drawsDone(totals: SetupTotals): number {
    const [first] = this.plan.rule.unfinished(totals);
    return first === undefined ? this.plan.rule.shareOf(totals) : totals.points[first].draws;
  }

  async #report(note?: string): Promise<void> {
    this.#watchdog?.noteAnswer();
    this.listeners.onProgress?.({ ...this.#progress(), ...note && { note } });
    if (performance.now() - (this.#savedAt ?? Infinity) >= SAVE_MILLISECONDS) await this.#save();
  }

  async #save(): Promise<void> {
    this.#savedAt = Infinity;
    this.#saving = this.limits.store?.save(this.plan.state);
    await this.#saving;
    this.#savedAt = performance.now();
  }

  /** Shows whichever limit will be reached first. */
  #progress(): Progress {
    const { state: { totals, setups }, rule, experiment } = this.plan;
    const { began, timeBudget } = this.limits;
    const shares = totals.map((setup) => rule.shareOf(setup));
    const total = sum(shares) + (setups - totals.length) * shares.at(-1)!;
    const done = sum(this.#done);
    const seconds = (performance.now() - began) / 1000;
    if (done === total || !(seconds / timeBudget > done / total)) {
      return { done, total, unit: experiment.drawKey };
    }
    const budget = Math.ceil(timeBudget);
    const whole = Math.min(Math.floor(seconds), Math.max(0, budget - 1));
    return { done: whole, total: budget, unit: "seconds" };
  }
}
