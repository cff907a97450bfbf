// The panel in which a channel file is chosen, and the way to read it.
/// <reference lib="dom" />
import { flagTexts } from "../../display/command_text.ts";
import { shorten } from "../../options/errors.ts";
import { failureOf } from "../engine/failure.ts";
import type { FileName } from "../settings/address.ts";
import { FILE_CONTROLS } from "../settings/controls.ts";
import { type Note, noteOn } from "../settings/notes.ts";
import type { ChannelFile, Settings } from "../settings/settings.ts";
import { DroppedFile } from "./dropped_file.ts";
import { html } from "./html.ts";

const SHOWN_VARIABLES = 12;
const TYPING_MS = 300;

export class FilePanel {
  readonly element: HTMLDetailsElement;
  /** The file that is in use, or that a link asks for. */
  named?: FileName;
  /** The file as it was last read, or else why there is none yet. */
  file?: ChannelFile;
  obstacle?: Note;
  /** The buttons that stand in the place of the figure until the axes are chosen. */
  question?: HTMLElement;
  #source?: DroppedFile;
  #reading?: string;
  #guessedAxes?: string;
  /** The readings among which the user must choose, where several fit. */
  #choices: readonly { settings: Settings; sizes: string }[] = [];
  #work = new AbortController();
  #timer?: ReturnType<typeof setTimeout>;
  readonly #summary: HTMLElement = html`<div class="contents"></div>`;
  readonly #details: HTMLElement;

  /**
   * `onChange` may get settings that replace those of the file's controls. `onDrop` gets each file
   * first, and says whether a pin was waiting for it.
   */
  constructor(
    controls: readonly HTMLElement[],
    readonly onChange: (reading?: Settings) => void,
    readonly onDrop: (file: DroppedFile) => boolean,
  ) {
    const picker: HTMLInputElement = html`<input type="file" hidden accept=".npy,.npz,.mat,.csv">`;
    picker.onchange = (): void => {
      if (picker.files![0]) this.#open(picker.files![0]);
      picker.value = "";
    };
    const chooser: HTMLElement = html`<button onclick=${() =>
      picker.click()}>Choose a file…</button>`;
    const remove = (): void => {
      this.clear();
      onChange({});
      chooser.focus();
    };
    this.#details = html`<div hidden>${this.#summary}<p><button onclick=${remove}>Remove the
      file</button></p>${controls}</div>`;
    this.element = html`<details id="file"><summary>Channel file</summary>
      <p>Drop a .mat, .npy, .npz or .csv file anywhere on the page. It stays in your browser.</p>
      <p>${chooser}${picker}</p>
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
  clear(awaited?: FileName): void {
    this.#dropWork();
    this.#source = undefined;
    this.#reading = undefined;
    this.file = undefined;
    this.obstacle = undefined;
    this.question = undefined;
    this.named = awaited;
    this.#details.hidden = awaited === undefined;
    this.#summary.replaceChildren();
    if (awaited === undefined) return;
    this.element.open = true;
    this.#wait(`This link needs the channel file ${shorten(awaited.name)}; drop it on the page.`);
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
      this.file = await source.read(settings, this.#work.signal);
      return undefined;
    });
  }

  /** Wrong axes can give plausible numbers, so a guess is never silent. */
  doubts({ axes }: Settings): Note[] {
    if (!this.file || axes === undefined || axes !== this.#guessedAxes) return [];
    const text = `The axes ${axes} are a guess from the array's shape; check them.`;
    return [{ kind: "warning", text, key: "axes" }];
  }

  #askForAxes({ name }: DroppedFile, given: Settings): void {
    this.#dropWork();
    this.#wait(
      `Several orders of the axes fit ${shorten(name)}. Choose the one in which it was saved, or ` +
        "type another under Channel file.",
    );
    const choose = (settings: Settings): void => {
      this.onChange({ ...given, ...settings });
      // The buttons go, and would take the keyboard's focus with them.
      this.element.querySelector("summary")!.focus({ preventScroll: true });
    };
    const buttons = this.#choices.map(({ settings, sizes }) =>
      html`<button onclick=${() => choose(settings)}>${sizes}
        <small>${settings.axes}</small></button>`
    );
    this.question = html`<div class="choices" role="group" aria-label="Axes">${buttons}</div>`;
  }

  async #open(dropped: File): Promise<void> {
    const source = await DroppedFile.open(dropped);
    const isAwaited = source.matches(this.named) && !this.#source;
    if (this.onDrop(source) && !isAwaited) return;
    this.clear(source);
    this.#later(source, 0, async () => {
      const { variables, guesses } = await source.list(this.#work.signal);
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
  #later(source: DroppedFile, delayMs: number, work: () => Promise<Settings | undefined>): void {
    this.#dropWork();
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

  #dropWork(): void {
    clearTimeout(this.#timer);
    this.#work.abort();
    this.#work = new AbortController();
  }
}

function settingsOf(reading: object): Settings {
  const given = Object.entries(reading).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([key, value]) => [key, flagTexts(value).join(" ")]));
}
