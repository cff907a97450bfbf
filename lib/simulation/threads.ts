import { InputError } from "../numeric/errors.ts";
import { FrameRunner, type Job } from "./frame_runner.ts";
import type { Setup } from "./setup.ts";
import type { WorkerReply, WorkerRequest } from "./worker.ts";

/** Something that runs jobs, one at a time. */
export interface Thread {
  run(setup: Setup, job: Job): Promise<Float64Array>;
  close(): void;
}

/** Lets timers, signals and displays run. */
export function breathe(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve));
}

/** Runs jobs on the caller's thread, which costs no start-up. */
export class OwnThread implements Thread {
  #runner?: FrameRunner;
  #breathed = performance.now();

  async run(setup: Setup, job: Job): Promise<Float64Array> {
    if (performance.now() - this.#breathed > 50) {
      await breathe();
      this.#breathed = performance.now();
    }
    if (this.#runner?.setup !== setup) this.#runner = new FrameRunner(setup);
    return this.#runner.run(job);
  }

  close(): void {
    this.#runner = undefined;
  }
}

// A package holds this file and the worker's as JavaScript.
const WORKER_URL = new URL(`./worker${import.meta.url.slice(-3)}`, import.meta.url);

/** Deno loads a worker from an installed package freely, but from elsewhere only if it may read. */
export function mayStartWorkers(): boolean {
  if (WORKER_URL.protocol !== "file:" || WORKER_URL.href.includes("/node_modules/")) return true;
  return Deno.permissions.querySync({ name: "read", path: new URL("..", WORKER_URL) }).state ===
    "granted";
}

export class WorkerThread implements Thread {
  readonly #worker: Worker;
  #setup?: Setup;
  #failure?: Error;
  #reject?: (error: Error) => void;

  constructor(url: URL = WORKER_URL) {
    this.#worker = new Worker(url, { type: "module" });
    this.#worker.onerror = (event): void => {
      event.preventDefault();
      this.#failure = workerDied(event.message);
      this.#reject?.(this.#failure);
    };
  }

  run(setup: Setup, job: Job): Promise<Float64Array> {
    return new Promise((resolve, reject) => {
      if (this.#failure) throw this.#failure;
      this.#reject = reject;
      this.#worker.onmessage = ({ data }: MessageEvent<WorkerReply>): void => {
        if (data instanceof Float64Array) resolve(data);
        else reject(data.isBadInput ? new InputError(data.message) : workerDied(data.message));
      };
      const scenario = setup === this.#setup ? undefined : setup.scenario;
      this.#setup = setup;
      this.#worker.postMessage({ scenario, job } satisfies WorkerRequest);
    });
  }

  close(): void {
    this.#worker.terminate();
  }
}

function workerDied(cause: string): Error {
  return new Error(
    `A worker died (${cause.split("\n")[0]}); run again with fewer workers, and a checkpoint ` +
      "will resume where it stopped.",
  );
}
