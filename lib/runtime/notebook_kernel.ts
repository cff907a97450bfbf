// Lets a run in Deno's Jupyter kernel survive the Stop button.
//
// Stop terminates whatever JavaScript runs next. Outside a microtask that kills the kernel's event
// loop for good. Inside one it only drops the microtask queue, though the cell then waits for ever.
// So during a run this holds the thread in microtasks, where it also fetches the workers' answers,
// and gives the event loop only an instant now and then. A hold that never ended was stopped.
//
// Under `deno task lab`, Stop first only creates a file. A run that sees it ends in good order, and
// any other function throws when it is next called.
import { beforeEachCall } from "../options/checks.ts";
import { builtin } from "./builtin.ts";

const HOLD_MILLISECONDS = 250;
const NAP_MILLISECONDS = 2;
/** More than the awaits between a job's answer and the next job. */
const MICROTASKS = 50;
const TICK_MILLISECONDS = 50;
/** After Stop, the kernel must be idle for this many ticks in a row before a run may start. */
const IDLE_TICKS = 20;
const HELD_WORKER = "scmimo in a notebook";

/** The end of a run whose cell was stopped. It may have been cut off in any statement. */
export class CellStopped extends Error {
  override name = "Stopped";
}

/** Whether this is Deno's Jupyter kernel. */
export function isNotebook(): boolean {
  try {
    return typeof globalThis.Deno.jupyter.broadcast === "function";
  } catch {
    // Outside the kernel, reading Deno.jupyter throws.
    return false;
  }
}

/** What a run does in place of waiting on the event loop. */
export interface Kernel {
  /** Starts a worker whose entry calls {@linkcode whenConnected}. */
  startWorker(url: URL): Worker;
  /** Lets timers and files go on. */
  breathe(): Promise<void>;
}

interface Run {
  readonly lines: { port: MessagePort; worker: Worker }[];
  readonly sleepers: (() => void)[];
  isBusy(): boolean;
  stop(): void;
}

/** Where tools/kernel_relay.py keeps its files, if it started this kernel. */
const relayFolder = isNotebook() ? globalThis.Deno.env.get("SCMIMO_RELAY_FOLDER") : undefined;
if (relayFolder !== undefined) {
  beforeEachCall(() => {
    // Within a run, this would pass for a failure of the user's own code.
    if (runs.size === 0 && isStopRequested()) throw new CellStopped("You pressed Stop.");
  });
}

const runs = new Set<Run>();
let state: "off" | "holding" | "between" = "off";
/** Set from a Stop until the kernel has worked off the cells that were waiting. */
let idleTimer: ReturnType<typeof setInterval> | undefined;

/**
 * Does `work`, or throws {@linkcode CellStopped}. `isBusy` says that all of its threads have jobs,
 * so that it needs nothing of the event loop.
 */
export async function stoppably(
  work: (kernel: Kernel) => Promise<void>,
  isBusy: () => boolean,
): Promise<void> {
  if (idleTimer !== undefined) refuseRunsUntilIdle();
  if (idleTimer !== undefined || isStopRequested()) {
    throw new CellStopped("This run did not start, because you pressed Stop. Run the cell again.");
  }
  const run: Run = { lines: [], sleepers: [], isBusy, stop() {} };
  const breathe = (): Promise<void> => new Promise((wake) => run.sleepers.push(wake));
  const startWorker = (url: URL): Worker => {
    const worker = new Worker(url, { type: "module", name: HELD_WORKER });
    const { port1: port, port2 } = new MessageChannel();
    worker.postMessage(null, [port2]);
    run.lines.push({ port, worker });
    return worker;
  };
  try {
    await new Promise<void>((resolve, reject) => {
      run.stop = (): void => {
        // What made the file also cancels the waiting cells.
        if (!isStopRequested()) refuseRunsUntilIdle();
        reject(new CellStopped("The run was stopped; variables are as they were."));
      };
      runs.add(run);
      markRuns();
      // The kernel spec of `deno jupyter --install` has Stop send this, which would end the kernel.
      globalThis.Deno.addSignalListener("SIGINT", run.stop);
      breathe().then(() => work({ startWorker, breathe })).then(resolve, reject);
      if (state === "off") awaitTurn("between");
    });
  } finally {
    runs.delete(run);
    markRuns();
    globalThis.Deno.removeSignalListener("SIGINT", run.stop);
    for (const { port } of run.lines) port.close();
  }
}

/** In a worker: calls `serve`, after sending its answers by the port that the kernel reads. */
export function whenConnected(serve: () => void): void {
  const scope = globalThis as unknown as Worker & { name?: string };
  if (scope.name !== HELD_WORKER) return serve();
  scope.onmessage = ({ ports: [port] }): void => {
    scope.postMessage = (answer: unknown): void => port.postMessage(answer);
    serve();
  };
}

function isStopRequested(): boolean {
  return relayFolder !== undefined && builtin("fs")!.existsSync(`${relayFolder}/stop`);
}

/** Tells the relay whether a run is going on, as only then may it terminate a cell that awaits. */
function markRuns(): void {
  if (relayFolder === undefined) return;
  const file = `${relayFolder}/run`;
  if (runs.size > 0) builtin("fs")!.writeFileSync(file, "");
  else builtin("fs")!.rmSync(file, { force: true });
}

/** Deno's kernel goes on with Run All after an error, and does not say whether cells are waiting. */
function refuseRunsUntilIdle(): void {
  clearInterval(idleTimer);
  let idleTicks = 0;
  let lastTick = performance.now();
  idleTimer = setInterval(() => {
    // A cell that computes makes the tick late.
    const isLate = performance.now() - lastTick > 4 * TICK_MILLISECONDS;
    lastTick = performance.now();
    idleTicks = isLate ? 0 : idleTicks + 1;
    if (idleTicks < IDLE_TICKS) return;
    clearInterval(idleTimer);
    idleTimer = undefined;
  }, TICK_MILLISECONDS);
}

function awaitTurn(meanwhile: typeof state): void {
  state = meanwhile;
  globalThis.setImmediate(() => {
    if (state === "holding" || isStopRequested()) {
      for (const run of runs) run.stop();
      runs.clear();
    }
    state = "off";
    if (runs.size === 0) return;
    awaitTurn("holding");
    hold();
  });
}

async function hold(): Promise<void> {
  const { receiveMessageOnPort } = builtin("worker_threads")!;
  const silence = new Int32Array(new SharedArrayBuffer(4));
  const until = performance.now() + HOLD_MILLISECONDS;
  for (const { sleepers } of runs) for (const wake of sleepers.splice(0)) wake();
  do {
    await undefined;
    if (runs.size > 0 && [...runs].some(({ lines }) => lines.length > 0)) {
      Atomics.wait(silence, 0, 0, NAP_MILLISECONDS);
    }
    for (const { port, worker } of [...runs].flatMap(({ lines }) => lines)) {
      const answer = receiveMessageOnPort(port as never);
      if (answer) worker.dispatchEvent(new MessageEvent("message", { data: answer.message }));
    }
    // What follows from the answers runs while this is in the queue, so that Stop drops both.
    for (let turn = 0; turn < MICROTASKS; turn++) await undefined;
  } while (performance.now() < until && runs.size > 0 && [...runs].every((run) => run.isBusy()));
  state = "between";
}
