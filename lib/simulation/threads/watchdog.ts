// Makes a time budget hold for a user's module that never returns. Only a worker can be stopped.
import { type Diagnostic, diagnostic, option } from "../../options/diagnostics.ts";
import { InputError } from "../../options/errors.ts";
import { mayStartWorkers } from "../../runtime/host.ts";
import { isNotebook } from "../../runtime/notebook_kernel.ts";
import { isModulePath } from "../../runtime/own_module.ts";
import { Remote } from "../../runtime/remote.ts";
import type { Experiment, Options } from "../experiment.ts";
import {
  hasLocalCode,
  listCode,
  listFunctions,
  withModuleUrls,
} from "../../runtime/scenario_code.ts";
import type { Plan } from "../plan.ts";
import type { WorkerRequest } from "./worker_side.ts";

/** Past the budget, code that has not answered for this long is stopped. */
const PATIENCE_MILLISECONDS = 3000;

function neverReturned(timeBudget: number): Diagnostic {
  return diagnostic(
    "never-returned",
    `Your own code had not returned when the time budget of ${timeBudget} s was over, and was ` +
      "stopped; look for a loop that never ends or, if it is only slow, give a longer ",
    option("timeBudget"),
    ".",
  );
}

/** Planning loads each module and calls it once. Under a time budget, a worker tries that first. */
export async function checkModulesReturn(
  experiment: Experiment,
  scenario: object,
  timeBudget: number,
): Promise<void> {
  const { fields } = experiment;
  const modules = listCode(fields, scenario).filter(({ value }) => isModulePath(value));
  const mayTry = mayStartWorkers() && !isNotebook() && !hasLocalCode(fields, scenario);
  if (timeBudget === Infinity || modules.length === 0 || !mayTry) return;
  const { sweep = {}, ...fixed } = withModuleUrls(fields, scenario as Options);
  const trials = Object.keys(sweep ?? {}).length > 0
    ? modules.map(({ key, value }) => ({ ...fixed, [key]: String(value) }))
    : [fixed];
  const remote = new Remote<WorkerRequest, unknown>(
    experiment.worker.url(),
    experiment.worker.start,
  );
  const timeout = new InputError(neverReturned(timeBudget));
  const milliseconds = Math.min(2 ** 30, 1000 * timeBudget + PATIENCE_MILLISECONDS);
  try {
    await remote.ask({ experiment: experiment.name, trials }, {
      milliseconds,
      error: () => timeout,
    });
  } catch (error) {
    // Planning on the caller's thread will name any other fault.
    if (error === timeout) throw error;
  } finally {
    remote.close();
  }
}

/** Watches the workers of a run that has modules. */
export class ModuleWatchdog {
  readonly #timer?: ReturnType<typeof setInterval>;
  #answeredAt = performance.now();

  /** `end` is that of the time budget, on the clock of `performance.now`. */
  constructor(
    { experiment: { fields }, scenario }: Plan,
    end: number,
    timeBudget: number,
    stop: (failure: Diagnostic) => void,
  ) {
    const hasModules = listFunctions(fields, scenario).length > 0;
    if (end === Infinity || !hasModules || hasLocalCode(fields, scenario) || !mayStartWorkers()) {
      return;
    }
    this.#timer = setInterval(() => {
      const isSilent = performance.now() > Math.max(end, this.#answeredAt) + PATIENCE_MILLISECONDS;
      if (isSilent) stop(neverReturned(timeBudget));
    }, 250);
  }

  noteAnswer(): void {
    this.#answeredAt = performance.now();
  }

  close(): void {
    clearInterval(this.#timer);
  }
}
