// A channel file that is dropped on the page or chosen. It is read in a worker, and sent nowhere.
/// <reference lib="dom" />
import type { ChannelSet } from "../../channel/sets/channel_set.ts";
import { flagTexts } from "../../display/command_text.ts";
import { option } from "../../options/diagnostics.ts";
import { InputError, inputError, shorten } from "../../options/errors.ts";
import { Remote } from "../../runtime/remote.ts";
import { failureOf } from "../engine/failure.ts";
import type { Contents, ReaderRequest } from "../engine/reader.ts";
import { type Control, FILE_CONTROLS } from "../settings/controls.ts";
import { type Note, noteOn } from "../settings/notes.ts";
import { type ChannelFile, controlOf, readControl, type Settings } from "../settings/settings.ts";
import { html } from "./html.ts";

const MAX_MEGABYTES = 128;
const SHOWN_VARIABLES = 12;
const TYPING_MS = 300;

export class FilePanel {
  readonly element: HTMLDetailsElement;
  /** The name of the file that is in use, or that a link asks for. */
  name?: string;
  /** The file as it was last read, or else why there is none yet. */
  file?: ChannelFile;
  obstacle?: Note;
  /** The buttons that stand in the place of the figure until the axes are chosen. */
  question?: HTMLElement;
  #source?: File;
  #reading?: string;
  #guessedAxes?: string;
  /** The readings among which the user must choose, where several fit. */
  #choices: readonly { settings: Settings; sizes: string }[] = [];
  #reader?: Remote<ReaderRequest, unknown>;
  #timer?: ReturnType<typeof setTimeout>;
  #readings = 0;
  readonly #summary: HTMLElement = html`<div class="contents"></div>`;
  readonly #details: HTMLElement;

  /** `onChange` may get settings that replace those of the file's controls. */
  constructor(controls: readonly HTMLElement[], readonly onChange: (reading?: Settings) => void) {
    const picker: HTMLInputElement = html`<input type="file" hidden accept=".npy,.npz,.mat,.csv">`;
    picker.onchange = (): void => {
      if (picker.files![0]) this.#open(picker.files![0]);
      picker.value = "";
    };
    const remove = (): void => {
      this.clear();
      onChange({});
    };
    this.#details = html`<div hidden>${this.#summary}<p><button onclick=${remove}>Remove the
      file</button></p>${controls}</div>`;
    this.element = html`<details id="file"><summary>Channel file</summary>
      <p>Drop a .mat, .npy, .npz or .csv file anywhere on the page. It stays in your browser.</p>
      <p><button onclick=${() => picker.click()}>Choose a file…</button>${picker}</p>
      ${this.#details}</details>`;
    addEventListener("dragover", (event) => event.preventDefault());
    addEventListener("drop", (event) => {
      const file = event.dataTransfer?.files[0];
      if (!file) return;
      event.preventDefault();
      this.#open(file);
    });
  }

  /** Forgets the file. A link may name one that its reader must drop again. */
  clear(awaited?: string): void {
    clearTimeout(this.#timer);
    this.#reader?.close();
    this.#source = undefined;
    this.#reading = undefined;
    this.file = undefined;
    this.obstacle = undefined;
    this.question = undefined;
    this.name = awaited;
    this.#details.hidden = awaited === undefined;
    this.#summary.replaceChildren();
    if (awaited === undefined) return;
    this.element.open = true;
    this.#wait(`This link needs the channel file ${shorten(awaited)}; drop it on the page.`);
  }

  /** Reads the file again if the settings of its controls have changed. */
  follow(settings: Settings): void {
    const given = FILE_CONTROLS.filter(({ key }) => key in settings);
    const text = JSON.stringify(given.map(({ key }) => [key, settings[key]]));
    const source = this.#source;
    if (!source || text === this.#reading) return;
    this.#reading = text;
    const isOpen = this.#choices.length > 1 && settings.var === this.#choices[0].settings.var;
    if (isOpen && settings.axes === undefined) {
      return this.#askForAxes(source, Object.fromEntries(JSON.parse(text)));
    }
    this.#later(source, TYPING_MS, async () => {
      const reading = Object.fromEntries(
        given.map((control) => [control.key, readFileControl(control, settings)]),
      );
      const set = await this.#ask({ file: source, reading }) as ChannelSet;
      checkFits(set);
      this.#readings++;
      this.file = { id: this.#readings, name: source.name, reading, set };
      return undefined;
    });
  }

  /** Wrong axes can give plausible numbers, so a guess is never silent. */
  doubts({ axes }: Settings): Note[] {
    if (!this.file || axes === undefined || axes !== this.#guessedAxes) return [];
    const text = `The axes ${axes} are a guess from the array's shape; check them.`;
    return [{ kind: "warning", text, key: "axes" }];
  }

  #askForAxes({ name }: File, given: Settings): void {
    clearTimeout(this.#timer);
    this.#reader?.close();
    this.#wait(
      `Several orders of the axes fit ${shorten(name)}. Choose the one in which it was saved, or ` +
        "type another under Channel file.",
    );
    const buttons = this.#choices.map(({ settings, sizes }) =>
      html`<button onclick=${() => this.onChange({ ...given, ...settings })}>${sizes}
        <small>${settings.axes}</small></button>`
    );
    this.question = html`<div class="choices" role="group" aria-label="Axes">${buttons}</div>`;
  }

  #open(source: File): void {
    const isAwaited = this.name === source.name && !this.#source;
    this.clear(source.name);
    this.#later(source, 0, async () => {
      if (source.size > MAX_MEGABYTES * 1e6) {
        throw new InputError(
          `${source.name} is past this page's limit of ${MAX_MEGABYTES} MB; use the command line.`,
        );
      }
      const { variables, guesses } = await this.#ask({ file: source }) as Contents;
      const shown = variables.slice(0, SHOWN_VARIABLES);
      const rest = variables.length - shown.length;
      this.#summary.replaceChildren(
        html`<b>${source.name}</b>`,
        html`<ul>${
          [...shown, ...rest ? [`and ${rest} more`] : []].map((line) => html`<li>${line}`)
        }</ul>`,
      );
      this.element.scrollIntoView({ block: "nearest" });
      this.#source = source;
      this.#choices = guesses.map(({ reading, sizes }) => ({
        settings: settingsOf(reading),
        sizes,
      }));
      const isOpen = guesses.length > 1;
      const likeliest = this.#choices[0]?.settings ?? {};
      this.#guessedAxes = isAwaited || isOpen ? undefined : likeliest.axes;
      if (isAwaited) return undefined;
      return isOpen
        ? settingsOf({ ...guesses[0].reading, axes: undefined, delayVar: undefined })
        : likeliest;
    });
    this.onChange();
  }

  /** Drops the work in hand for this, which may give new settings. */
  #later(source: File, delayMs: number, work: () => Promise<Settings | undefined>): void {
    clearTimeout(this.#timer);
    this.#reader?.close();
    this.#wait(`Reading ${source.name}…`);
    this.#timer = setTimeout(() =>
      work().then((reading) => {
        this.obstacle = undefined;
        this.onChange(reading);
      }, (error) => {
        this.obstacle = noteOn("error", failureOf(error), FILE_CONTROLS);
        this.onChange();
      }), delayMs);
  }

  #wait(text: string): void {
    this.file = undefined;
    this.question = undefined;
    this.obstacle = { kind: "warning", text };
  }

  #ask(request: ReaderRequest): Promise<unknown> {
    const reader = new Remote<ReaderRequest, unknown>(new URL("./reader.js", import.meta.url));
    this.#reader = reader;
    return reader.ask(request).finally(() => reader.close());
  }
}

/** A refusal names the control's key, so that it is shown there. */
function readFileControl(control: Control, settings: Settings): unknown {
  try {
    return readControl(control, settings[control.key]);
  } catch (error) {
    throw new InputError({ ...failureOf(error), keys: [control.key] });
  }
}

function settingsOf(reading: object): Settings {
  const given = Object.entries(reading).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([key, value]) => [key, flagTexts(value).join(" ")]));
}

function checkFits(
  { channels: { shape: [, antennas, users] }, frameLength = 1 }: ChannelSet,
): void {
  for (const [key, size] of Object.entries({ antennas, users, frameLength })) {
    const most = controlOf(key).limits![1];
    if (size <= most) continue;
    throw inputError(
      "past-page-limit",
      "With these ",
      option("axes"),
      ` the file gives ${key} = ${size}, past this page's limit of ${most}; choose some with `,
      option("select"),
      ", or use the command line.",
    );
  }
}
