// `simulateFrame`: the symbols and estimates of one frame.
import { frameKey } from "../kernels/random.ts";

import { findFactors } from "../link/calibration/find_factors.ts";
import { createLink } from "../link/directions.ts";
import type { PointFactors } from "../link/factors.ts";
import { FrameArrays } from "../link/frame_arrays.ts";
import { LINK_FIELDS } from "../link/options.ts";
import type { Reception } from "../link/receivers/reception.ts";
import type { PointColumns } from "../meters/meter.ts";
import type { ComplexArray } from "../numeric/complex_array.ts";
import { indices } from "../numeric/lists.ts";
import { Memory } from "../numeric/sampling.ts";
import { checkKeys } from "../options/checks.ts";
import { type Diagnostic, diagnostic } from "../options/diagnostics.ts";
import { InputError } from "../options/errors.ts";
import type { PointTotals } from "../simulation/experiment.ts";
import { listFunctions } from "../runtime/scenario_code.ts";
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

/** The factors of the last call, by the description of each setup. */
let remembered = new Map<string, PointFactors[]>();

/**
 * The symbols and estimates of one of `simulate`'s frames (default: 0), at each point. A loop over
 * the frames of one scenario calibrates only once, unless the scenario has a function of your own. What
 * that has captured may change between calls, so give it as a module to save the time.
 */
export async function simulateFrame(
  options: Scenario & WarningOptions & {
    /** Which frame of the run, from 0. Default: 0. */
    frame?: number;
  } = {},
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
  const hasFunctions = listFunctions(LINK_FIELDS, scenario).length > 0;
  const calibrated = new Map<string, PointFactors[]>();
  for (const { setup: planned, totals } of plan.waiting) {
    const { link: setup, facts, points } = planned as PlannedLink;
    const { antennas, users } = facts;

    const wanted = indices(points.length);
    const link = createLink(setup, { needs: { ...setup.needs, symbols: true } });
    const name = JSON.stringify(facts);
    const factors = (hasFunctions ? undefined : remembered.get(name)) ??
      await calibrateSetup(planned as PlannedLink, totals.points);
    totals.points.forEach(({ failure }, at) => failure && fail(at, failure));
    calibrated.set(name, factors);
    const warning = factors.find((one) => one.warning)?.warning;
    if (warning) warnings.add(diagnostic("rough-calibration", warning));

    const start = frames.length;
    const arrays = new FrameArrays(link);
    const keep = (at: number, reception: Reception): void => {
      const { precoder, snrDb } = points[at];
      frames[start + at] = {
        antennas,
        users,
        precoder,
        snrDb,
        ...totals.swept,
        symbols: arrays.symbols(reception),
        estimates: arrays.estimates(reception),
      };
    };
    link.runFrame({ seed: facts.scenario.seed!, frame }, wanted, setup.modelsOf(factors), {
      measure: keep,
      fail,
    });
  }
  if (!hasFunctions) remembered = calibrated;
  return frames;
}

function calibrateSetup(
  setup: PlannedLink,
  totals: readonly PointTotals[],
): Promise<PointFactors[]> {
  const pool = { setup, threads: [new OwnThread()], signal: new AbortController().signal };
  const sampler = createSampler(
    pool,
    totals,
    { deadline: Infinity, onDraws: async () => {} },
    new Memory(),
  );
  return findFactors(
    setup.link,
    sampler,
    indices(totals.length),
    [],
    calibrationGoal(setup.link, setup.facts),
  );
}
