// The simulations behind the views. Each reports its rows so far, as often as it has more.
import { SCENARIO_FIELDS } from "../../experiments/fields.ts";
import type { SimulationResult } from "../../experiments/result.ts";
import type { Scenario } from "../../experiments/scenario.ts";
import { simulate } from "../../experiments/simulate.ts";
import { type SimulatedFrame, simulateFrame } from "../../experiments/simulate_frame.ts";
import { toDb } from "../../numeric/decibels.ts";
import { asList } from "../../numeric/lists.ts";
import type { Diagnostic } from "../../options/diagnostics.ts";
import { InputError } from "../../options/errors.ts";
import type { Progress } from "../../simulation/run_options.ts";
import { failureOf } from "./failure.ts";
import type { Reporter } from "./reporter.ts";
import { GRID_DB, snrRangeOf } from "./snr_range.ts";
import { sampleSpectrum } from "./spectrum.ts";

/** More would hide one another, and slow the page. */
const SHOWN_SYMBOLS = 1000;
const GRID_FRAMES = 4;

/** A simulation, and which of its tables is wanted. */
export interface Job {
  readonly table: keyof typeof TABLES;
  readonly scenario: Scenario;
  /** Where set, two frames at this SNR, barely calibrated, show until the run has its own. */
  readonly previewSnrDb?: number;
  /** The two users whose symbols are wanted. */
  readonly shownUsers?: { readonly nearest: number; readonly farthest: number };
}

/** One received symbol, with the SINR of its user's whole frame. */
export interface SymbolRow {
  precoder: string;
  place: string;
  user: number;
  /** Null for a user who is given no power. */
  sinrDb: number | null;
  real: number;
  imag: number;
}

async function measure(
  table: "rows" | "userRows",
  { scenario, previewSnrDb }: Job,
  { report, warn, workers }: Reporter,
): Promise<void> {
  if (previewSnrDb !== undefined) {
    const rough = {
      snrDb: previewSnrDb,
      frames: 2,
      timeBudget: 1e-3,
      workers: 1,
      onDiagnostic() {},
      onFailure() {},
    };
    report({ rows: (await simulate({ ...scenario, ...rough }))[table], note: "a first look" });
  }
  const onResult = (result: SimulationResult): void =>
    report({ rows: result[table], frames: result.rows.at(-1)?.frames ?? 0, note: undefined });
  const onProgress = ({ note }: Progress): void => void (note && report({ note }));
  const failures: Diagnostic[] = [];
  const listeners = {
    onResult,
    onProgress,
    onDiagnostic: warn,
    onFailureDiagnostic(failure: Diagnostic): void {
      failures.push(failure);
      warn(failure);
    },
  };
  const result = await simulate({ ...scenario, workers, ...listeners });
  if (result.rows.length === 0 && failures.length > 0) throw new InputError(failures[0]);
  onResult(result);
}

/** Error rates on a link with no theory, whose SNRs come from a few frames on a coarse grid. */
async function findAndMeasure(job: Job, reporter: Reporter): Promise<void> {
  const { report, workers } = reporter;
  report({ note: "finding the SNRs" });
  const { mcs: _mcs, ...uncoded } = job.scenario;
  const failures: Diagnostic[] = [];
  const { userRows } = await simulate({
    ...uncoded,
    snrDb: GRID_DB,
    frames: Math.min(GRID_FRAMES, job.scenario.frames ?? Infinity),
    workers,
    // The run itself warns of what holds at its own SNRs.
    onDiagnostic() {},
    onFailureDiagnostic: (failure) => failures.push(failure),
  });
  if (userRows.length === 0) throw new InputError(failures[0]);
  const range = snrRangeOf(job.scenario, userRows);
  report({ range });
  await measure("rows", { ...job, scenario: { ...job.scenario, snrDb: range.snrDb } }, reporter);
}

/** One frame of each precoder that can run, as RZF can where ZF meets a singular channel. */
async function possibleFrames(
  scenario: Scenario,
  warn: Reporter["warn"],
): Promise<SimulatedFrame[]> {
  try {
    return await simulateFrame({ ...scenario, onDiagnostic: warn });
  } catch (error) {
    const frames: SimulatedFrame[] = [];
    for (const precoder of asList(scenario.precoder ?? SCENARIO_FIELDS.precoder.default)) {
      const alone = simulateFrame({ ...scenario, precoder, onDiagnostic: warn } as Scenario);
      await alone.then((found) => frames.push(...found), (cause) => warn(failureOf(cause)));
    }
    if (frames.length === 0) throw error;
    return frames;
  }
}

async function receiveSymbols(
  { scenario, shownUsers }: Job,
  { report, warn }: Reporter,
): Promise<void> {
  const frames = await possibleFrames(scenario, warn);
  const rows = frames.flatMap(({ precoder, symbols, estimates }) =>
    Object.entries(shownUsers!).flatMap(([place, user]) => {
      const received = estimates.slice(user);
      const error = received.minus(symbols.slice(user)).meanPower();
      const sinrDb = received.meanPower() > 0 ? -toDb(error) : null;
      return received.values().slice(0, SHOWN_SYMBOLS)
        .map(({ re, im }): SymbolRow => ({ precoder, place, user, sinrDb, real: re, imag: im }));
    })
  );
  report({ rows, frames: 1 });
}

export const TABLES = {
  rows: (job: Job, reporter: Reporter): Promise<void> => measure("rows", job, reporter),
  users: (job: Job, reporter: Reporter): Promise<void> => measure("userRows", job, reporter),
  errorRates: findAndMeasure,
  symbols: receiveSymbols,
  eigenvalues: ({ scenario }: Job, reporter: Reporter): Promise<void> =>
    sampleSpectrum(scenario, reporter),
};
