// The threads that do jobs: the caller's own, or workers.
import { indices } from "../../numeric/lists.ts";
import { breathe } from "../../runtime/host.ts";
import { isNotebook, type Kernel, stoppably } from "../../runtime/notebook_kernel.ts";
import { Remote } from "../../runtime/remote.ts";
import type { Experiment, Options, Setup } from "../experiment.ts";
import { withModuleUrls } from "../../runtime/scenario_code.ts";
import { type Job, type JobResult, JobRunner } from "./jobs.ts";
import type { WorkerRequest } from "./worker_side.ts";

/** Something that runs jobs, one at a time. */
export interface Thread {
  /** Whether it is at work without the caller's help. */
  readonly isBusy: boolean;
  run(setup: Setup, job: Job): Promise<JobResult>;
  close(): void;
}

/** Workers that wait between the runs of one search, as starting them would cost more than a short run. */
export class IdleWorkers {
  readonly threads: Thread[] = [];

  close(): void {
    for (const thread of this.threads.splice(0)) thread.close();
  }
}

/** Does `work` on that many workers or, for 0, on the caller's thread. Then they end, or go to `idle`. */
export async function withThreads(
  experiment: Experiment,
  workers: number,
  work: (threads: readonly Thread[]) => Promise<void>,
  idle?: IdleWorkers,
): Promise<void> {
  let threads: Thread[] = [];
  const start = (kernel?: Kernel): Promise<void> => {
    const own = new OwnThread(kernel);
    threads = indices(workers).map(() =>
      idle?.threads.pop() ?? new WorkerThread(experiment, own, kernel)
    );
    if (workers === 0) threads = [own];
    return work(threads);
  };
  try {
    await (isNotebook() ? stoppably(start, () => threads.every(({ isBusy }) => isBusy)) : start());
  } finally {
    // A notebook's workers belong to the cell's way of stopping, which ends here.
    const mayWait = idle !== undefined && workers > 0 && !isNotebook();
    for (const thread of threads) {
      if (mayWait && !thread.isBusy) idle.threads.push(thread);
      else thread.close();
    }
  }
}

/** Runs jobs on the caller's thread, which costs no start-up. */
export class OwnThread implements Thread {
  #runner?: JobRunner;
  #breathed = performance.now();
  isBusy = false;

  constructor(readonly kernel?: Kernel) {}

  async run(setup: Setup, job: Job): Promise<JobResult> {
    await this.#breatheIfDue();
    if (this.#runner?.tasks !== setup.tasks) this.#runner = new JobRunner(setup.tasks);
    return await this.#runner.run(job, async () => {
      await this.#breatheIfDue();
      // Ctrl-C closes the thread.
      return this.#runner !== undefined;
    });
  }

  async #breatheIfDue(): Promise<void> {
    if (performance.now() - this.#breathed > 50) {
      this.isBusy = false;
      await (this.kernel?.breathe() ?? breathe());
      this.#breathed = performance.now();
    }
    this.isBusy = true;
  }

  close(): void {
    this.#runner = undefined;
  }
}

class WorkerThread implements Thread {
  readonly #remote: Remote<WorkerRequest, JobResult>;
  #setup?: Setup;
  #shared: unknown;
  isBusy = false;

  /** `fallback` does the jobs if the worker does not load. */
  constructor(readonly experiment: Experiment, readonly fallback: Thread, kernel?: Kernel) {
    const url = experiment.worker.url();
    this.#remote = new Remote(url, () => kernel?.startWorker(url) ?? experiment.worker.start());
  }

  async run(setup: Setup, job: Job): Promise<JobResult> {
    this.isBusy = true; // Loading counts too.
    this.isBusy = await this.#remote.started;
    if (!this.isBusy) return this.fallback.run(setup, job);
    const next = setup === this.#setup ? undefined : {
      scenario: withModuleUrls(this.experiment.fields, setup.scenario as Options),
      facts: setup.facts,
    };
    // What the draws share may be large, and a worker keeps it.
    const shared = !next && job.shared === this.#shared ? undefined : job.shared;
    this.#setup = setup;
    this.#shared = job.shared;
    try {
      return await this.#remote.ask({
        experiment: this.experiment.name,
        next,
        job: { ...job, shared },
      });
    } finally {
      this.isBusy = false;
    }
  }

  close(): void {
    this.#remote.close();
    this.fallback.close();
  }
}
