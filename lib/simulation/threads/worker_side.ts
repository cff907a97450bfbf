// What a worker is asked, and how it answers.
import { whenConnected } from "../../runtime/notebook_kernel.ts";
import { serve } from "../../runtime/remote.ts";
import type { Experiment, Facts, Options } from "../experiment.ts";
import { loadModules } from "../../runtime/scenario_code.ts";
import { type Job, type JobResult, JobRunner } from "./jobs.ts";

export interface WorkerRequest {
  readonly experiment: string;
  /** Sent with the first job of each setup. */
  readonly next?: { readonly scenario: Options; readonly facts: Facts };
  readonly job?: Job;
  /** In place of a job: scenarios to plan, which shows that their modules return. */
  readonly trials?: readonly Options[];
}

/** Makes this thread a worker for these experiments. */
export function serveExperiments(experiments: readonly Experiment[]): void {
  let runner: JobRunner;
  async function answer(request: WorkerRequest): Promise<JobResult | undefined> {
    const { next, job, trials = [] } = request;
    const experiment = experiments.find(({ name }) => name === request.experiment)!;
    const { fields } = experiment;
    for (const trial of trials) await experiment.plan(await loadModules(fields, trial));
    if (next) {
      const scenario = await loadModules(fields, next.scenario);
      runner = new JobRunner(experiment.tasksOf(scenario, next.facts));
    }
    return job && await runner.run(job);
  }
  whenConnected(() => serve(answer));
}
