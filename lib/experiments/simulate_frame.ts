// `simulateFrame`: the symbols and estimates of one frame.
import { frameKey } from "../kernels/random.ts";
import { Rows } from "../kernels/rows.ts";
import { findFactors } from "../link/calibration/find_factors.ts";
import { createLink } from "../link/directions.ts";
import { type Reception, writeEstimates } from "../link/receivers/reception.ts";
import type { PointColumns } from "../meters/meter.ts";
import type { ComplexArray } from "../numeric/complex_array.ts";
import { indices } from "../numeric/lists.ts";
import { checkKeys } from "../options/checks.ts";
import { type Diagnostic, diagnostic } from "../options/diagnostics.ts";
import { InputError } from "../options/errors.ts";
import { type WarningOptions, Warnings } from "../simulation/results/warnings.ts";
import { planAll, startWarnings } from "../simulation/run_experiment.ts";
import { createSampler } from "../simulation/threads/sampler.ts";
import { OwnThread } from "../simulation/threads/threads.ts";
import { SCENARIO_KEYS } from "./fields.ts";
import { LINK_EXPERIMENT, type PlannedLink } from "./link_experiment.ts";
import type { Scenario } from "./scenario.ts";
import { calibrationGoal } from "./setups.ts";

/** One frame at one point. */
export interface SimulatedFrame extends PointColumns {
  /** What was sent, with axes [user, symbol]. */
  symbols: ComplexArray;
  /** What the users made of it. */
  estimates: ComplexArray;
}

/** The symbols and estimates of one of `simulate`'s frames (default: 0), at each point. */
export async function simulateFrame(
  options: Scenario & WarningOptions & { frame?: number } = {},
): Promise<SimulatedFrame[]> {
  checkKeys("simulateFrame", options, [...SCENARIO_KEYS, "frame", "onWarning", "onDiagnostic"]);
  const { frame: _, onWarning, onDiagnostic, ...scenario } = options;
  const { frame } = frameKey(options);
  const warnings = new Warnings({ onWarning, onDiagnostic });
  const plan = await planAll(LINK_EXPERIMENT, scenario);
  for (const warning of startWarnings(plan)) warnings.add(warning);
  const frames: SimulatedFrame[] = [];
  const fail = (_point: number, message: Diagnostic): never => {
    throw new InputError(message);
  };
  for (const { setup: planned, totals } of plan.waiting) {
    const { link: setup, facts, points } = planned as PlannedLink;
    const { antennas, users } = facts;
    const goal = calibrationGoal(facts.scenario);

    const wanted = indices(points.length);
    const link = createLink(setup, { needs: { ...setup.needs, symbols: true } });
    const pool = {
      setup: planned,
      threads: [new OwnThread()],
      signal: new AbortController().signal,
    };
    const sampler = createSampler(pool, totals.points, {
      deadline: Infinity,
      onDraws: async () => {},
    });
    const factors = await findFactors(setup, sampler, wanted, [], goal);
    totals.points.forEach(({ failure }, at) => failure && fail(at, failure));
    const warning = factors.find((one) => one.warning)?.warning;
    if (warning) warnings.add(diagnostic("rough-calibration", warning));

    const start = frames.length, rows = Rows.padded(link.workspace, users, facts.symbols);
    const keep = (at: number, reception: Reception): void => {
      const { precoder, snrDb } = points[at], symbols = reception.frame.symbols.read();
      const estimates = writeEstimates(reception, rows).read();
      frames[start + at] = {
        antennas,
        users,
        precoder,
        snrDb,
        ...totals.swept,
        symbols,
        estimates,
      };
    };
    const models = factors.map((one, at) => setup.modelOf(setup.points[at], one));
    link.runFrame({ seed: goal.seed, frame }, wanted, models, { measure: keep, fail });
  }
  return frames;
}
