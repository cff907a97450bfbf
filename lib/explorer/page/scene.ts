// Works out what the page shows from its state, and starts the simulations that this needs.
import { distinct } from "../../numeric/lists.ts";
import { failureOf } from "../engine/failure.ts";
import type { Job } from "../engine/jobs.ts";
import type { Run, Runs } from "../engine/runs.ts";
import type { FileName } from "../settings/address.ts";
import { CONTROLS, describeSetting, isAmong } from "../settings/controls.ts";
import { type Note, noteOn } from "../settings/notes.ts";
import { keepPossiblePrecoders } from "../settings/possible_precoders.ts";
import {
  applies,
  type ChannelFile,
  type Choices,
  controlOf,
  defaultTextOf,
  readSettings,
  SET_BY_FILE,
  type Settings,
} from "../settings/settings.ts";
import type { Layer, View } from "../views/view.ts";

/** All that the controls hold. A pin is one of these, kept. */
export interface Setup {
  readonly settings: Settings;
  readonly file?: ChannelFile;
  /** The file that a link names for a pin, and why it is not there yet. */
  readonly awaited?: FileName & { readonly note: Note };
}

export interface Scene {
  /** Those that can be drawn: the present settings first, and then the pins. */
  readonly layers: readonly Layer[];
  readonly notes: readonly Note[];
  readonly job?: Job;
  readonly run?: Run;
  readonly isBusy: boolean;
}

/** Starts what is needed, and gives a function for the scene as far as it has come. */
export function stage(view: View, setups: readonly Setup[], runs: Runs): () => Scene {
  const jobs = new Map<string, Job>();
  const plans = setups.map((setup) => {
    const { choices, notes } = choicesOf(view, setup);
    if (!choices) return { notes };
    try {
      const theory = theoryOf(view, setup, choices);
      const job = view.job?.(choices);
      const key = job && keyOf(job, choices);
      if (job) jobs.set(key!, job);
      return { notes, choices, theory, job, key };
    } catch (error) {
      return { notes: [noteOn("error", failureOf(error))] };
    }
  });
  runs.want(jobs);
  const names = plans.map(({ choices }, pin) =>
    pin && choices ? `Pin ${pin}: ${describePin(view, setups[pin], choices, setups[0])}` : "Now"
  );

  return () => {
    const layers: Layer[] = [];
    const notes: Note[] = [];
    const started = plans.map(({ key }) => key ? runs.get(key) : undefined);
    plans.forEach(({ notes: known, choices, theory }, pin) => {
      const run = started[pin];
      const failure = run?.news.failure;
      const warnings = (run?.news.warnings ?? []).filter(({ text }) => text !== failure?.text);
      const own = [
        ...known,
        ...failure ? [noteOn("error", failure)] : [],
        ...warnings.map((warning) => noteOn("warning", warning)),
      ];
      for (const note of own) {
        if (pin === 0) notes.push(note);
        else if (notes.every(({ text }) => text !== note.text)) {
          notes.push({ kind: note.kind, text: `Pin ${pin}: ${note.text}` });
        }
      }
      if (choices && !failure) {
        const { rows: simulated = [], isDone = true, range } = run?.news ?? {};
        layers.push({
          pin,
          name: names[pin],
          choices,
          theory,
          simulated,
          isPartial: !isDone,
          range,
        });
      }
    });
    const isBusy = layers.some(({ isPartial }) => isPartial);
    return {
      layers,
      notes,
      job: plans[0]?.job,
      run: started[0],
      isBusy,
    };
  };
}

function choicesOf(
  view: View,
  { settings, file, awaited }: Setup,
): { choices?: Choices; notes: Note[] } {
  if (awaited) return { notes: [awaited.note] };
  const { choices, errors } = readSettings(settings, view.uses, file);
  if (choices && view.uses("precoder", settings)) return keepPossiblePrecoders(choices);
  return { choices, notes: errors };
}

/** A pin's theory stays as it is while a slider moves. */
const theories = new WeakMap<Setup, { view: View; rows: object[] }>();

function theoryOf(view: View, setup: Setup, choices: Choices): object[] {
  if (theories.get(setup)?.view !== view) theories.set(setup, { view, rows: view.theory(choices) });
  return theories.get(setup)!.rows;
}

function keyOf({ table, scenario }: Job, { file }: Choices): string {
  const options = Object.entries({ ...scenario, ...file && { channel: file.id } });
  return JSON.stringify([table, options.sort(([a], [b]) => a < b ? -1 : 1)]);
}

/** Says how a pin differs from the present. */
function describePin(view: View, pin: Setup, choices: Choices, present: Setup): string {
  const keys = distinct([...Object.keys(pin.settings), ...Object.keys(present.settings)])
    .filter((key) => pin.settings[key] !== present.settings[key])
    .filter((key) => isAmong(CONTROLS, key) && view.uses(key, pin.settings))
    .filter((key) => applies(key, pin.settings))
    .filter((key) => !pin.file || !SET_BY_FILE.includes(key));
  const differences = keys.map((key) => {
    const described = view.describe?.(key, choices);
    if (described !== undefined) return described;
    const control = controlOf(key);
    const text = pin.settings[key] ?? defaultTextOf(control);
    return text === undefined
      ? `${control.label}: ${control.unset ?? "not set"}`
      : describeSetting(control, text);
  });
  if (pin.file?.id !== present.file?.id) differences.unshift(pin.file?.name ?? "no file");
  return differences.join(", ") || "as now";
}
