// The kinds of work that a thread does for a setup.
import { calibrationTasks, type Factors } from "../link/calibration/tasks.ts";
import { createLink } from "../link/directions.ts";
import { FrameArrays } from "../link/frame_arrays.ts";
import type { Reception } from "../link/receivers/reception.ts";
import type { LinkSetup } from "../link/setup.ts";
import type { SetupFacts } from "../meters/meter.ts";
import { metersOf } from "../meters/meters.ts";
import { findMetrics, measure } from "../meters/metrics/metric.ts";
import type { Task, TaskKind } from "../numeric/sampling.ts";
import { type Diagnostic, diagnostic } from "../options/diagnostics.ts";
import type { LinkPoint } from "../precoding/link_point.ts";
import { MAIN_TASK } from "../simulation/experiment.ts";
import type { RunDescription } from "./description.ts";
import { recordLayout } from "./link_report.ts";
import type { Scenario } from "./scenario.ts";

export function linkTasks(
  setup: LinkSetup,
  facts: SetupFacts<RunDescription>,
): Record<string, TaskKind<Factors>> {
  const seed = facts.scenario.seed!;
  const { at, width } = recordLayout(facts);
  const create = (): Task<Factors> => {
    const metrics = findMetrics(setup.options as Scenario);
    const { needs } = setup;
    const errorSums = metrics.length === 0 ? "only" : "with signals";
    const link = createLink(setup, { needs, errorSums: needs.errorsOnly ? errorSums : undefined });

    const context = { setup: facts, framing: link.framing, source: setup.source, at };
    const recorders = metersOf(facts.scenario).map((meter) => meter.create(context));
    const arrays = new FrameArrays(link);
    return {
      bytes: link.workspace.bytes,
      run: (frame, active, { recordOf, attach, fail }, factors) =>
        link.runFrame({ seed, frame }, active, setup.modelsOf(factors), {
          measure(place, reception) {
            const record = recordOf(place);
            for (const write of recorders) write(reception, record);

            const errorPower = record[at.errorPower];
            if (!(errorPower < Infinity)) {
              return fail(place, noEstimates(setup.points[place], reception));
            }
            if (metrics.length === 0) return;
            const byUser = record.subarray(at.userErrorPower, at.userErrorPower + facts.users);
            const errorPowers = { overall: errorPower, byUser };
            const measured = {
              arrays,
              reception,
              at: place,
              models: setup.modelsOf(factors),
              errorPowers,
            };
            attach!(place, metrics.map((metric) => measure(metric, measured)));
          },
          fail,
        }),
    };
  };
  return { ...calibrationTasks(setup, seed), [MAIN_TASK]: { width, create } };
}

function noEstimates({ precoder }: LinkPoint, { frame }: Reception): Diagnostic {
  return diagnostic(
    "no-estimates",
    `The precoder ${precoder.name} leaves the users no finite estimates in ${frame.place}; return ` +
      "an F for which the diagonal of AᵀF is neither zero nor out of range.",
  );
}
