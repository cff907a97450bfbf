// Resuming a checkpoint under the command that wrote it, even if a default has changed since.
import { type Diagnostic, diagnostic, option } from "../options/diagnostics.ts";
import { InputError, quote } from "../options/errors.ts";
import { reopenWith } from "../runtime/reopen.ts";
import type { Options } from "./experiment.ts";
import { ForeignCheckpoint, Plan, type Saved } from "./plan.ts";
import type { Checkpoint } from "./results/checkpoint.ts";

/** The plan that goes on from `saved`, and a sentence for each default that it took from there. */
export async function resume(
  first: Plan,
  saved: Saved,
): Promise<{ plan: Plan; notes: Diagnostic[] }> {
  const { defaults } = saved.checkpoint;
  const notes: Diagnostic[] = [];
  const taken = new Set<string>();
  let plan = followsDecisions(first, saved.checkpoint)
    ? first
    : await Plan.open(first.experiment, first.scenario, first.rule.shard, false);
  let refusal: ForeignCheckpoint | undefined;
  while (true) {
    try {
      plan.resume(saved);
      return { plan, notes };
    } catch (error) {
      if (!(error instanceof ForeignCheckpoint)) throw error;
      refusal ??= error;
      const changed = error.differences.find(({ key }) =>
        key in defaults && !taken.has(key) && !isGiven(plan.scenario, key)
      );
      if (changed === undefined) throw refusal;
      const { key, wanted } = changed;
      taken.add(key);
      notes.push(diagnostic(
        "changed-default",
        `The checkpoint ${saved.name} was written when the default `,
        option(key),
        ` was ${quote(defaults[key])}, so this run keeps that and not ${quote(wanted)}.`,
      ));
      plan = await replan(plan, key, defaults[key]) ?? plan;
    }
  }
}

/** Before version 4 of the checkpoint, each combination of a sweep took its own defaults. */
function followsDecisions({ decisions }: Plan, { totals }: Checkpoint): boolean {
  return Object.entries(decisions?.options ?? {}).every(([key, value]) =>
    totals.every(({ scenario, swept }) => swept[key] || (scenario as Options)[key] === value)
  );
}

function isGiven(scenario: Options, key: string): boolean {
  return scenario[key] !== undefined || Object.hasOwn(scenario.sweep ?? {}, key);
}

/** The plan with one more option, which also goes to any value that was read with its default. */
async function replan(plan: Plan, key: string, value: unknown): Promise<Plan | undefined> {
  try {
    const entries = await Promise.all(
      Object.entries(plan.scenario).map(async ([name, given]) => [
        name,
        await reopenWith(given, key, value),
      ]),
    );
    const scenario = { ...Object.fromEntries(entries), [key]: value };
    return await Plan.open(plan.experiment, scenario, plan.rule.shard, plan.decidesOnce);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}
