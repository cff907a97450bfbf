// Requests to a worker, and its answers.
import type { Diagnostic } from "../options/diagnostics.ts";
import { diagnosticOf, InputError } from "../options/errors.ts";
import { openParent, openWorker } from "./ports.ts";

const SERVING = "scmimo is serving";
/** Beside a page's bundle, the worker's name may belong to some other script that never answers. */
const PAGE_PATIENCE_MS = 10_000;

type Reply<Answer> = { answer: Answer } | { badInput: Diagnostic } | { crash: string };

/** Ends a worker that takes too long over a request. Its loading is not timed. */
export interface Watchdog {
  milliseconds: number;
  error(): Error;
}

/** A worker's entry beside a module. A package holds both as JavaScript. */
export function workerBeside(moduleUrl: string, name = "worker"): URL {
  return new URL(`./${name}.${moduleUrl.endsWith(".ts") ? "ts" : "js"}`, moduleUrl);
}

/** In a worker: answers each request, and sends a failure back as a message. */
export function serve<Request, Answer>(
  answer: (request: Request) => Answer | Promise<Answer>,
): void {
  const parent = openParent(async (request: Request) => {
    try {
      parent.postMessage({ answer: await answer(request) });
    } catch (error) {
      parent.postMessage(failureReply(error));
    }
  });
  parent.postMessage(SERVING);
}

/** An error loses its class and its own fields between threads, so it travels as plain data. */
function failureReply(error: unknown): Reply<never> {
  if (!(error instanceof InputError)) {
    return { crash: error instanceof Error ? error.message : String(error) };
  }
  return { badInput: diagnosticOf(error) };
}

/** A worker that {@linkcode serve}s one request at a time. */
export class Remote<Request, Answer> {
  /** Whether the worker loaded. If not, every request fails. */
  readonly started: Promise<boolean>;
  #worker?: ReturnType<typeof openWorker>;
  #isClosed = false;
  #failure?: Error;
  #asker?: { resolve(answer: Answer): void; reject(error: Error): void };
  #timer?: ReturnType<typeof setTimeout>;

  /**
   * Bundlers find a worker only where `new Worker(new URL("…", import.meta.url), …)` is spelled
   * out, so code that is to be bundled passes that as `start`.
   */
  constructor(url: URL, start = (): Worker => new Worker(url, { type: "module" })) {
    this.started = new Promise((settle) => {
      const onDeath = (cause: string): void => {
        this.#fail(workerDied(cause));
        settle(false);
      };
      const onMessage = (reply: Reply<Answer> | typeof SERVING): void => {
        if (reply !== SERVING) return this.#receive(reply);
        clearTimeout(this.#timer);
        settle(true);
      };
      if (url.protocol.startsWith("http")) {
        this.#timer = setTimeout(() => onDeath("it did not start"), PAGE_PATIENCE_MS);
      }
      try {
        this.#worker = openWorker(url, start, { onMessage, onDeath });
      } catch (error) {
        onDeath((error as Error).message);
      }
    });
  }

  async ask(request: Request, watchdog?: Watchdog): Promise<Answer> {
    await this.started;
    return new Promise<Answer>((resolve, reject) => {
      if (this.#failure) throw this.#failure;
      this.#asker = { resolve, reject };
      this.#worker?.postMessage(request);
      if (watchdog && this.#worker) {
        this.#timer = setTimeout(() => this.#fail(watchdog.error()), watchdog.milliseconds);
      }
    }).finally(() => clearTimeout(this.#timer));
  }

  /** Ends the worker. A request that is still open is never settled. */
  close(): void {
    clearTimeout(this.#timer);
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#asker = undefined;
    this.#isClosed = true;
  }

  #receive(reply: Reply<Answer>): void {
    if (!this.#asker) return;
    if ("answer" in reply) return this.#asker.resolve(reply.answer);
    const error = "badInput" in reply ? new InputError(reply.badInput) : workerDied(reply.crash);
    this.#asker.reject(error);
  }

  #fail(error: Error): void {
    if (this.#isClosed) return;
    this.#failure = error;
    this.#asker?.reject(error);
    this.close();
  }
}

function workerDied(cause: string): Error {
  return new Error(
    `A worker died (${cause.split("\n")[0]}); run again with fewer workers, and any checkpoint ` +
      "will resume where it stopped.",
  );
}
