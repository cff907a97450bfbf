// `requiredSnr`: the SNR at which an error rate falls to a target.

import type { LinkSetup } from "../link/setup.ts";
import { theoryScalingWarnings } from "../link/theory/theory_scaling.ts";
import type { PointColumns } from "../meters/meter.ts";
import { METERS } from "../meters/meters.ts";
import { asList, distinct, sum } from "../numeric/lists.ts";
import { normalTailInverse } from "../numeric/special_functions.ts";
import { checkKeys } from "../options/checks.ts";
import { mustBeAwaited } from "../options/must_be_awaited.ts";
import { type Diagnostic, diagnostic, option } from "../options/diagnostics.ts";
import { InputError, inputError } from "../options/errors.ts";
import { type Field, readOption } from "../options/fields.ts";
import { steps } from "../options/ranges.ts";
import type { SweptValues } from "../simulation/experiment.ts";
import { FAILURE_KEYS, type FailureOptions, Failures } from "../simulation/results/failures.ts";
import { type WarningOptions, Warnings } from "../simulation/results/warnings.ts";
import { planAll, startWarnings } from "../simulation/run_experiment.ts";
import { atSwept } from "../simulation/sweep.ts";
import { IdleWorkers } from "../simulation/threads/threads.ts";
import { SCENARIO_KEYS } from "./fields.ts";
import { LINK_EXPERIMENT, type PlannedLink } from "./link_experiment.ts";
import type { SimulationRow } from "./result.ts";
import type { Scenario } from "./scenario.ts";
import type { RunOptions } from "./simulate.ts";
import { runSearches, type Search } from "./trials.ts";

/** Options of {@linkcode requiredSnr}. Give one of the two targets. */
export interface RequiredSnrOptions
  extends
    Omit<Scenario, "ebN0Db" | "timeBudget" | "metric">,
    Pick<RunOptions, "signal" | "onProgress">,
    WarningOptions,
    FailureOptions {
  /** The bit error rate to reach, with no code. */
  targetBer?: number;
  /** The block error rate to reach, with `mcs`. */
  targetBler?: number;
}

/** One precoder at one size. A SNR is null where the rate never falls that far. */
export interface RequiredSnrRow extends Omit<PointColumns, "snrDb"> {
  /** The input SNR at which the rate meets the target. */
  snrDb: number | null;
  /** The low end of its 95 % interval. */
  snrLowDb: number | null;
  /** The high end of that interval. */
  snrHighDb: number | null;
  /** The same SNR as Eb/N0. */
  ebN0Db: number | null;
  /** The frames at each SNR that was tried. */
  frames: number;
  /** The swept keys. */
  [key: string]: SweptValues[string];
}

export const TARGET_FIELDS: Record<"targetBer" | "targetBler", Field> = {
  targetBer: {
    kind: "number",
    placeholder: "rate",
    help: "find the SNR at which the bit error rate falls to this",
    range: [1e-30, 0.4],
  },
  targetBler: {
    kind: "number",
    placeholder: "rate",
    help: "find the SNR at which the block error rate falls to this",
    range: [1e-6, 0.9],
  },
};

/** SNRs are tried on a grid of this step, within these ends. */
const STEP_DB = 0.125, ENDS_DB = 70;
/** By default the SNRs near the target get about this many block errors. */
const BLOCK_ERRORS = 200;
/** With fewer to expect at the target, a run without errors does not show that it is met. */
const LEAST_BLOCK_ERRORS = 5;
/** A search in this share of the frames finds where to look. Block errors fall steeply, so few show it. */
const SCOUTING_SHARE = { bits: 0.1, blocks: 0.04 };

/** The rate, and the low and high ends of its interval, at each SNR that was tried. */
type Curves = Map<number, readonly number[]>;

/** The options of `simulate` that the search refuses. */
export const UNSEARCHED_KEYS: readonly string[] = [
  "ebN0Db",
  "timeBudget",
  "metric",
  ...METERS.flatMap(({ target }) => target?.key ?? []),
];

/**
 * Searches for the SNR that an error rate needs, for each precoder, size and swept value. Every
 * SNR sees the same frames, and the interval is where the rate's own interval meets the target.
 * `snrDb` may say where to start.
 *
 * @example
 * ```ts
 * import { requiredSnr } from "scmimo";
 * import assert from "node:assert/strict";
 *
 * const link = { channel: "rayleigh", antennas: 8, users: 4, taps: 8, frameLength: 64 } as const;
 * const [zf] = await requiredSnr({ ...link, precoder: "zf", targetBer: 1e-3 });
 * assert.equal(zf.snrDb?.toFixed(2), "3.78");
 * ```
 */
export function requiredSnr(options: RequiredSnrOptions): Promise<RequiredSnrRow[]> {
  return mustBeAwaited("requiredSnr", async () => {
    const own = [
      ...Object.keys(TARGET_FIELDS),
      "signal",
      "onProgress",
      "onWarning",
      "onDiagnostic",
      ...FAILURE_KEYS,
    ];
    checkKeys("requiredSnr", options, [...SCENARIO_KEYS, ...own]);
    return await searchAll(options);
  });
}

async function searchAll(options: RequiredSnrOptions): Promise<RequiredSnrRow[]> {
  const idleKey = UNSEARCHED_KEYS.find((key) =>
    (options as Scenario)[key as keyof Scenario] !== undefined
  );
  if (idleKey) {
    throw inputError(
      "idle-option",
      "The search for a SNR takes no ",
      option(idleKey),
      "; leave it out, and give ",
      option("frames"),
      " if need be.",
    );
  }
  const {
    targetBer,
    targetBler,
    signal,
    onProgress,
    onWarning,
    onDiagnostic,
    onFailure,
    onFailureDiagnostic,
    ...scenario
  } = options;
  if ((targetBer === undefined) === (targetBler === undefined)) {
    throw inputError(
      "missing-option",
      "The search for a SNR needs one target; give ",
      option("targetBer"),
      " or ",
      option("targetBler"),
      ".",
    );
  }
  const isBits = targetBler === undefined;
  const target = readOption(TARGET_FIELDS, options, isBits ? "targetBer" : "targetBler");
  const plan = await planAll(LINK_EXPERIMENT, scenario);
  const planned = plan.waiting
    .map(({ setup, totals }) => ({ setup: (setup as PlannedLink).link, swept: totals.swept }));
  const rows: RequiredSnrRow[] = [];
  if (planned.some(({ setup }) => (setup.options.mcs === undefined) !== isBits)) {
    throw isBits
      ? inputError(
        "rival-options",
        "With a code, the errors that are left come in blocks; give ",
        option("targetBler"),
        " in place of ",
        option("targetBer"),
        ".",
      )
      : inputError(
        "missing-option",
        "A block error rate needs a code; give ",
        option("mcs"),
        " with ",
        option("targetBler"),
        ".",
      );
  }
  if (planned.some(({ setup }) => setup.choosesMcs)) {
    throw inputError(
      "rival-options",
      option("mcs", "best"),
      " keeps the block error rate low at every SNR, so no SNR meets ",
      option("targetBler"),
      " first; give the index of an MCS.",
    );
  }
  const total = sum(planned.map(({ setup }) => setup.precoders.length));
  const warnings = new Warnings({ onWarning, onDiagnostic });
  // The plan has other SNRs than the answers, at which the theory may be rough or not.
  const found = startWarnings(plan).filter(({ code }) => code !== "rough-theory");
  const failures = new Failures(LINK_EXPERIMENT, { onFailure, onFailureDiagnostic });
  const idle = new IdleWorkers();
  try {
    for (const [at, { setup, swept }] of planned.entries()) {
      if (signal?.aborted) break;
      const done = at * setup.precoders.length;
      const outcomes = await runSearches(
        setup.precoders.map((_, precoder) => search(setup, swept, precoder, { target, isBits })),
        {
          setup,
          idle,
          options: { signal, ...isBits && { expectedErrors: true } },
          report: (note) => onProgress?.({ done, total, unit: "searches", note }),
        },
      );
      for (const [precoder, outcome] of outcomes.entries()) {
        if (outcome instanceof InputError) failures.add(atSwept(swept, outcome));
        else if (outcome) {
          rows.push(outcome.row);
          const rough = roughnessAt(setup, precoder, outcome.row.snrDb);
          found.push(
            ...[...outcome.warnings, ...rough].map((warning) => atSwept(swept, warning)),
          );
        }
      }
    }
  } finally {
    idle.close();
  }
  if (!signal?.aborted) {
    onProgress?.({ done: total, total, unit: "searches" });
  }
  for (const warning of found) warnings.add(warning);
  return failures.check(rows);
}

function roughnessAt(setup: LinkSetup, precoder: number, snrDb: number | null): Diagnostic[] {
  const points = snrDb === null ? [] : [setup.ensemble.point(setup.precoders[precoder], snrDb)];
  return theoryScalingWarnings(setup, points).filter(({ code }) => code === "rough-theory");
}

/** One precoder's search. */
function* search(
  setup: LinkSetup,
  swept: SweptValues,
  at: number,
  { target, isBits }: { target: number; isBits: boolean },
): Search<{ row: RequiredSnrRow; warnings: Diagnostic[] }> {
  const { model: { antennas, users }, realizations } = setup.ensemble;
  const { name } = setup.precoders[at];

  const enough = Math.max(100, isBits ? 0 : BLOCK_ERRORS / (target * users));
  const frames = (setup.options as Scenario).frames ??
    realizations.roundUp(enough);
  if (!isBits && frames * users * target < LEAST_BLOCK_ERRORS) {
    throw inputError(
      "too-few-blocks",
      `${frames} frames of ${users} users hold too few blocks to see a block error rate ` +
        `of ${target}; run at least ${Math.ceil(LEAST_BLOCK_ERRORS / (target * users))} ` +
        "frames, or leave ",
      option("frames"),
      " out.",
    );
  }
  /** The SNRs at which all the frames ran without a warning. */
  const unwarned = new Set<number>();
  /** Tries SNRs until each of the first `count` curves crosses the target within `width`. */
  function* narrow(
    start: number[],
    runFrames: number,
    count: number,
    width: number,
  ): Search<Curves> {
    const curves: Curves = new Map();
    for (let next = start; next.length > 0;) {
      const { rows, diagnostics } = yield { precoder: at, snrDb: next, frames: runFrames };
      for (const row of rows) {
        curves.set(row.snrDb, ratesOf(row, isBits));
        if (runFrames === frames && diagnostics.length === 0) unwarned.add(row.snrDb);
      }
      next = distinct(
        [0, 1, 2].slice(0, count).flatMap((curve) => nextTries(curves, curve, target, width)),
      );
    }
    return curves;
  }

  // Under max-sum-rate the error rate jumps wherever one more user is served.
  const given = setup.power === "max-sum-rate"
    ? steps(-40, 2, 40)
    : asList(setup.options.snrDb ?? steps(-40, 16, 40)).map(onGrid);
  const scouted = yield* narrow(
    distinct(given),
    Math.min(frames, Math.ceil(Math.max(4, SCOUTING_SHARE[isBits ? "bits" : "blocks"] * frames))),
    1,
    4 * STEP_DB,
  );
  const guess = crossing(scouted, 0, target) ?? ENDS_DB;
  const curves = yield* narrow(
    distinct([-1, 0, 1].map((step) => onGrid(guess + step * STEP_DB))),
    frames,
    3,
    STEP_DB,
  );

  const [snrDb, low, high] = [0, 1, 2].map((curve) => crossing(curves, curve, target));
  // Only what holds at the answer is worth a warning.
  const warnings = snrDb === null || unwarned.has(onGrid(snrDb))
    ? []
    : (yield { precoder: at, snrDb: [onGrid(snrDb)], frames, isAlone: true }).diagnostics;
  const subject = `With ${name} (${antennas} antennas, ${users} users) the error rate`;
  const tried = [...scouted, ...curves], least = Math.min(...tried.map(([, [rate]]) => rate));
  const [again] =
    tried.find(([tried, [, low]]) => high !== null && tried > high + 1 && low > target) ?? [];
  if (snrDb === null) {
    warnings.push(
      diagnostic(
        "no-crossing",
        `${subject} does not fall to ${target}: the least that was seen is ${
          least.toExponential(1)
        }.`,
      ),
    );
  } else if (high === null) {
    const remedy = realizations.areAllMetBy(frames) ? "bring more realizations" : "run more frames";
    warnings.push(
      diagnostic(
        "no-crossing",
        `${subject} may have a floor near ${target}, as its interval never lies under that; ${remedy}.`,
      ),
    );
  } else if (again !== undefined) {
    warnings.push(
      diagnostic(
        "no-crossing",
        `${subject} rises past ${target} again, at ${again} dB, so more SNR is not always enough; simulate the whole curve.`,
      ),
    );
  }
  // A straight line between two SNRs misses the curve by less than this.
  const slack = STEP_DB ** 2 / 32;
  const row = {
    antennas,
    users,
    precoder: name,
    ...swept,
    snrDb,
    snrLowDb: low === null ? null : low - slack,
    snrHighDb: high === null ? null : high + slack,
    ebN0Db: snrDb === null ? null : snrDb + setup.ebN0OffsetDb,
    frames,
  };
  return { row, warnings };
}

function ratesOf(row: SimulationRow, isBits: boolean): number[] {
  if (isBits) return [row.expectedBer!, row.expectedBerLow!, row.expectedBerHigh!];
  return [row.blerIsUpperBound ? 0 : row.bler!, row.blerLow!, row.blerHigh!];
}

function onGrid(snrDb: number): number {
  return Math.max(-ENDS_DB, Math.min(ENDS_DB, Math.round(snrDb / STEP_DB) * STEP_DB)) + 0;
}

/** The first SNR that meets the target, and the one before it. Either may be missing. */
function bracket(
  curves: Curves,
  curve: number,
  target: number,
): [number | undefined, number | undefined] {
  const tried = [...curves.keys()].sort((a, b) => a - b);
  const at = tried.findIndex((snrDb) => curves.get(snrDb)![curve] <= target);
  return at < 0 ? [tried.at(-1), undefined] : [tried[at - 1], tried[at]];
}

function nextTries(curves: Curves, curve: number, target: number, width: number): number[] {
  const [below, above] = bracket(curves, curve, target), tried = [...curves.keys()];
  const span = Math.max(...tried) - Math.min(...tried);
  // A good guess misses by a step at most, so the search first looks only that far.
  const reaches = span < 4 * STEP_DB && width === STEP_DB
    ? [STEP_DB]
    : [1, 3].map((times) => times * Math.max(4 * STEP_DB, span));
  const tries = below === undefined
    ? reaches.map((reach) => above! - reach)
    : above === undefined
    ? reaches.map((reach) => below + reach)
    : above - below > width
    ? [1, 2, 3].map((quarter) => below + quarter * (above - below) / 4)
    : [];
  return tries.map(onGrid).filter((snrDb) => !curves.has(snrDb));
}

/** Error rates are nearly straight on the scale of the normal quantile. */
function crossing(curves: Curves, curve: number, target: number): number | null {
  const [below, above] = bracket(curves, curve, target);
  if (below === undefined || above === undefined) return above ?? null;
  const [from, to, goal] = [curves.get(below)![curve], curves.get(above)![curve], target].map(
    normalTailInverse,
  );
  const share = (goal - from) / (to - from);
  return below + (above - below) * (Number.isFinite(from + to) ? share : [0.5, 0, 1][curve]);
}
