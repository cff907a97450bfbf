// How many workers a run is worth, and has the memory for.
import { sum } from "../../numeric/lists.ts";
import { InputError } from "../../options/errors.ts";
import { readOption } from "../../options/fields.ts";
import { coreCount, mayStartWorkers } from "../../runtime/host.ts";
import { freeInJob, freeOnMachine } from "../../runtime/memory.ts";
import type { Setup } from "../experiment.ts";
import { hasLocalCode, listFunctions } from "../../runtime/scenario_code.ts";
import type { Plan } from "../plan.ts";
import { RUN_FIELDS } from "../run_options.ts";

/** A run shorter than this would be over before workers had paid for their start. */
const WORTH_WORKERS_SECONDS = 0.25;
/** The caller's thread hears no signal during a draw, so a longer one goes to a worker. */
const LONGEST_OWN_DRAW_SECONDS = 0.25;

/** The `workers` option, checked; 1 where no worker may start. */
export function allowedWorkers(workers: number | undefined): number {
  const wanted = readOption(
    RUN_FIELDS,
    { workers: workers ?? Math.min(coreCount(), 1024) },
    "workers",
  );
  return mayStartWorkers() ? wanted : 1;
}

/** How many threads have the memory for a setup. It refuses one that does not fit once. */
export function threadsThatFit(setup: Setup): number {
  const bytes = setup.measureBytes();
  const onMachine = freeOnMachine();
  const available = Math.min(onMachine, freeInJob());
  if (bytes <= available) return Math.max(1, Math.floor(0.8 * available / bytes));
  const advice = available < onMachine
    ? " under the limit of this job or container; raise that limit, or choose a smaller size."
    : "; choose a smaller one.";
  throw new InputError(
    `This size needs ${Math.ceil(bytes / 1e6)} MB of memory, but only ` +
      `${Math.floor(available / 1e6)} MB is free${advice}`,
  );
}

/** How many workers to start, judged by the setups that are planned; 0 means the caller's thread. */
export function countWorkers(
  { experiment: { fields }, scenario, waiting, rule, state }: Plan,
): number {
  const setups = waiting.map(({ setup }) => setup);
  const wanted = allowedWorkers(scenario.workers as number | undefined);
  const count = Math.min(wanted, ...setups.map(threadsThatFit));
  // A function cannot be sent to another thread.
  if (!mayStartWorkers() || hasLocalCode(fields, scenario)) return 0;
  // Nothing is known of how long a module takes.
  if (listFunctions(fields, scenario).length > 0) return count;
  const planned = sum(
    setups.map(({ seconds, facts }) => seconds.perDraw * rule.shareOf(facts) + seconds.toPrepare),
  );
  const isWorth = count > 1
    ? planned * state.setups / setups.length > WORTH_WORKERS_SECONDS
    : setups.some(({ seconds }) => seconds.perDraw > LONGEST_OWN_DRAW_SECONDS);
  return isWorth ? count : 0;
}
