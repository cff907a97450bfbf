// The short runs of a search for a SNR. The searches of one setup share their frames where they can,
// as drawing a channel and reducing its W costs more than the few SNRs that one search tries.
import { LINK_FIELDS } from "../link/options.ts";
import type { LinkSetup } from "../link/setup.ts";
import { distinct } from "../numeric/lists.ts";
import { InputError } from "../options/errors.ts";
import { defaultsOf } from "../options/parameters.ts";
import type { PrecoderFunction } from "../precoding/precoder.ts";
import { renamed } from "../runtime/own_module.ts";
import { listFunctions } from "../runtime/scenario_code.ts";
import { runExperiment } from "../simulation/run_experiment.ts";
import type { IdleWorkers } from "../simulation/threads/threads.ts";
import { LINK_EXPERIMENT } from "./link_experiment.ts";
import type { SimulationResult } from "./result.ts";
import type { Scenario } from "./scenario.ts";
import type { RunOptions } from "./simulate.ts";

export interface Trial {
  /** Its place in the setup. */
  readonly precoder: number;
  readonly snrDb: readonly number[];
  readonly frames: number;
  /** Whether the warnings must be those of this trial alone. */
  readonly isAlone?: boolean;
}

export type TrialResult = Pick<SimulationResult, "rows" | "diagnostics">;

/** Yields its trials, is given their results, and returns its answer. */
export type Search<Answer> = Generator<Trial, Answer, TrialResult>;

export interface TrialContext {
  readonly setup: LinkSetup;
  /** Options that every trial adds to the setup's. */
  readonly options: Scenario & Pick<RunOptions, "signal">;
  readonly idle: IdleWorkers;
  report(note: string): void;
}

/** Gives each search's answer, or the error that ended it. A signal leaves the others undefined. */
export async function runSearches<Answer>(
  searches: readonly Search<Answer>[],
  context: TrialContext,
): Promise<(Answer | InputError | undefined)[]> {
  const outcomes: (Answer | InputError | undefined)[] = searches.map(() => undefined);
  const waiting = new Map<Trial, number>();
  const advance = (at: number, result?: TrialResult | InputError): void => {
    try {
      const step = result instanceof InputError
        ? searches[at].throw(result)
        : searches[at].next(result!);
      if (step.done) outcomes[at] = step.value;
      else waiting.set(step.value, at);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcomes[at] = error;
    }
  };
  searches.forEach((_, at) => advance(at));
  const mayShare = (trial: Trial): boolean =>
    !trial.isAlone && context.setup.precoders[trial.precoder].gram !== undefined;
  while (waiting.size > 0) {
    // The shortest go first, so that the searches reach their long trials together.
    const [first, ...others] = [...waiting.keys()].sort((a, b) => a.frames - b.frames);
    const trials = [
      first,
      ...others.filter((one) => mayShare(first) && mayShare(one) && one.frames === first.frames),
    ];
    const results = await runTogether(trials, context);
    if (context.options.signal?.aborted) break;
    trials.forEach((trial, place) => {
      const at = waiting.get(trial)!;
      waiting.delete(trial);
      advance(at, results[place]);
    });
  }
  return outcomes;
}

/** If that is refused, each trial runs alone, so that one precoder's fault spares the others. */
async function runTogether(
  trials: readonly Trial[],
  context: TrialContext,
): Promise<(TrialResult | InputError)[]> {
  const { setup, idle, report } = context;
  const nameOf = (trial: Trial): string => setup.precoders[trial.precoder].name;
  const asks = (trial: Trial, point: { precoder: string; snrDb: number }): boolean =>
    nameOf(trial) === point.precoder && trial.snrDb.includes(point.snrDb);
  const experiment: typeof LINK_EXPERIMENT = {
    ...LINK_EXPERIMENT,
    // The search has given the warnings of the whole plan, so a trial gives only those of its results.
    plan: async (scenario) =>
      (await LINK_EXPERIMENT.plan(scenario)).map((one) => ({ ...one, warnings: [] })),
    skips: (point) => !trials.some((trial) => asks(trial, point)),
  };
  const snrDb = distinct(trials.flatMap((trial) => trial.snrDb));
  const options: Scenario & RunOptions = {
    ...withPrecoders(setup, trials.map((trial) => trial.precoder)),
    ...context.options,
    snrDb,
    frames: trials[0].frames,
    onWarning() {},
    onProgress: ({ done, total, note }) =>
      report(
        `${trials.map(nameOf).join(", ")} near ${snrDb[0]} dB, ${
          note ?? `${done}/${total} frames`
        }`,
      ),
  };
  try {
    const { rows, diagnostics } = await runExperiment<SimulationResult>(experiment, options, idle);
    return trials.map((trial) => ({ rows: rows.filter((row) => asks(trial, row)), diagnostics }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (trials.length === 1) return [error];
    const results: (TrialResult | InputError)[] = [];
    for (const trial of trials) results.push(...await runTogether([trial], context));
    return results;
  }
}

/** The scenario of some of a setup's precoders, with all that was planned for them together. */
function withPrecoders(setup: LinkSetup, places: readonly number[]): Scenario {
  const precoders = places.map((at) => setup.precoders[at]);
  const chosen = {
    ...setup.options,
    precoder: precoders.map(({ name, own, matrix }) =>
      own ? renamed(matrix, name) as PrecoderFunction : name
    ),
    scaling: setup.scaling,
  };
  // A parameter that only the other precoders declare would be refused.
  const { set = {} } = setup.options as Scenario;
  const isDeclared = (name: string): boolean =>
    listFunctions(LINK_FIELDS, chosen).some(({ value }) => name in defaultsOf(value));
  return {
    ...chosen,

    set: Object.fromEntries(Object.entries(set).filter(([key]) => isDeclared(key))),
  };
}
