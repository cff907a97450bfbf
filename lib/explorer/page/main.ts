// The entry of the page: its state, and what each change does to it.
/// <reference lib="dom" />
import type { PlotOptions } from "../../display/plot/draw_plot.ts";
import { checkChoice } from "../../options/checks.ts";
import { shorten } from "../../options/errors.ts";
import type { News } from "../engine/engine.ts";
import { failureOf } from "../engine/failure.ts";
import { Runs } from "../engine/runs.ts";
import { type LinkedSetup, MAX_PINS, readAddress, writeAddress } from "../settings/address.ts";
import {
  type Control,
  CONTROLS,
  FILE_CONTROLS,
  GROUPS,
  isAmong,
  MAIN_CONTROLS,
} from "../settings/controls.ts";
import { type Note, noteOn } from "../settings/notes.ts";
import { scenarioFile } from "../settings/repeat.ts";
import { applies, SET_BY_FILE } from "../settings/settings.ts";
import { VIEWS } from "../views/views.ts";
import { download, tableFile } from "./downloads.ts";
import type { DroppedFile } from "./dropped_file.ts";
import { figureFile, pageFigure } from "./figure.ts";
import { FilePanel } from "./file_panel.ts";
import { html } from "./html.ts";
import { type Scene, type Setup, stage } from "./scene.ts";
import { noteElements, Widget } from "./widget.ts";

/** Browsers refuse an address that changes many times a second. */
const ADDRESS_DELAY_MS = 250;

const part = (id: string): HTMLElement => document.getElementById(id)!;
const button = (id: string): HTMLButtonElement => part(id) as HTMLButtonElement;

let view = VIEWS[0];
let present: Setup = { settings: {} };
let pins: Setup[] = [];
/** Why the link that opened the page cannot be shown. */
let refusal: Note | undefined;
let look: (() => Scene) | undefined;
let addressTimer: ReturnType<typeof setTimeout> | undefined;
let isPaintDue = false;

const runs = new Runs(new URL("./engine.js", import.meta.url), paintSoon);
const widgets: Widget[] = [];
const filePanel = new FilePanel(addWidgets(FILE_CONTROLS), (reading) => {
  const kept = Object.entries(present.settings)
    .filter(([key]) => !reading || !isAmong(FILE_CONTROLS, key));
  present = { settings: { ...Object.fromEntries(kept), ...reading } };
  showChange();
}, giveToPins);

/** A pin of a link, which waits for its file if it has one. */
function pinOf({ file, settings }: LinkedSetup): Setup {
  if (file === undefined) return { settings };
  const text = `It needs the channel file ${
    shorten(file.name)
  } on which it was made; drop that on the page.`;
  return { settings, awaited: { ...file, note: { kind: "warning", text } } };
}

/** Reads a file for each pin that waits for it, and says whether any did. */
function giveToPins(source: DroppedFile): boolean {
  const waiting = pins.filter(({ awaited }) => source.matches(awaited));
  waiting.forEach(async (pin) => {
    const read = await source.read(pin.settings).then(
      (file) => ({ file }),
      (error) => ({ awaited: { ...pin.awaited!, note: noteOn("error", failureOf(error)) } }),
    );
    pins = pins.map((other) => other === pin ? { settings: pin.settings, ...read } : other);
    showChange();
  });
  return waiting.length > 0;
}

function addWidgets(controls: readonly Control[]): HTMLElement[] {
  return controls.map((control) => {
    const widget = new Widget(control, (text) => setControl(control.key, text));
    widgets.push(widget);
    return widget.element;
  });
}

function setControl(key: string, text: string | undefined): void {
  // A link's unknown keys have no control by which they could be corrected.
  const kept = Object.entries({ ...present.settings, [key]: text })
    .filter(([key, text]) => text !== undefined && isAmong(CONTROLS, key));
  present = { ...present, settings: Object.fromEntries(kept) as Setup["settings"] };
  showChange();
}

/** Follows a change that the user made. */
function showChange(): void {
  refusal = undefined;
  restage();
  clearTimeout(addressTimer);
  addressTimer = setTimeout(saveAddress, ADDRESS_DELAY_MS);
}

function saveAddress(): void {
  const fragment = writeAddress({
    view: view === VIEWS[0] ? undefined : view.name,
    file: filePanel.named,
    settings: present.settings,
    pins: pins.map(({ settings, file, awaited }) => ({ settings, file: file ?? awaited })),
  });
  history.replaceState(null, "", Object.assign(new URL(location.href), { hash: fragment }));
}

function followAddress(): void {
  clearTimeout(addressTimer);
  [view, present, pins, refusal] = [VIEWS[0], { settings: {} }, [], undefined];
  filePanel.clear();
  try {
    const address = readAddress(location.hash);
    const names = VIEWS.map(({ name }) => name);
    view = VIEWS[names.indexOf(checkChoice("view", address.view ?? names[0], names))];
    present = { settings: address.settings };
    pins = address.pins.map(pinOf);
    filePanel.clear(address.file);
  } catch (error) {
    refusal = { kind: "error", text: (error as Error).message };
  }
  restage();
  paintControls(scene());
  for (const fold of document.querySelectorAll("details:has(.changed)")) {
    fold.setAttribute("open", "");
  }
}

function restage(): void {
  filePanel.follow(present.settings);
  present = { ...present, file: filePanel.file };
  look = undefined;
  paintSoon();
}

/** However fast a slider moves, the theory is worked out once for each picture. */
function scene(): Scene {
  const obstacle = refusal ?? filePanel.obstacle;
  look ??= stage(view, obstacle ? [] : [present, ...pins], runs);
  return obstacle ? { ...look(), notes: [obstacle] } : look();
}

function paintSoon(): void {
  if (isPaintDue) return;
  isPaintDue = true;
  requestAnimationFrame(() => {
    isPaintDue = false;
    const now = scene();
    paintControls(now);
    paintResults(now);
  });
}

/** Replaces children only if they differ, so that focus stays and a screen reader is calm. */
function fill(id: string, children: readonly HTMLElement[]): void {
  const text = children.map((child) => child.textContent).join("");
  if (part(id).textContent !== text) part(id).replaceChildren(...children);
}

function paintControls({ notes: found, layers }: Scene): void {
  const notes = [...filePanel.doubts(present.settings), ...found];
  const [, antennas, users] = present.file?.set.channels.shape ?? [];
  for (const widget of widgets) {
    const { key } = widget.control;
    const text = present.settings[key];
    const own = notes.filter((note) => note.key === key);
    // A control with no meaning is hidden, unless it holds a value that is now ignored.
    const hasMeaning = applies(key, present.settings);
    widget.element.hidden = !hasMeaning && text === undefined;
    if (!hasMeaning) {
      const wanted = Object.values(widget.control.field.onlyFor!).join(" and ");
      const note: Note = { kind: "warning", text: `It is used only for the ${wanted}.` };
      widget.show(text, "locked", widget.element.hidden ? [] : [note]);
      continue;
    }
    if (present.file && SET_BY_FILE.includes(key)) {
      widget.show({ antennas, users }[key]?.toString(), "locked", own);
      continue;
    }
    const isUsed = view.uses(key, present.settings) || isAmong(FILE_CONTROLS, key);
    if (!isUsed && text !== undefined) own.push({ kind: "warning", text: "This view ignores it." });
    widget.show(text, isUsed ? "used" : "idle", own);
  }
  for (const { name } of VIEWS) {
    (part(`tab-${name}`) as HTMLInputElement).checked = name === view.name;
  }
  fill("notes", noteElements(notes));
  fill(
    "pins",
    pins.map((_, at) => {
      const unpin = (): void => {
        pins.splice(at, 1);
        showChange();
        part("pin").focus();
      };
      return html`<button onclick=${unpin}>Unpin ${at + 1}</button>`;
    }),
  );
  // A button that is truly disabled would lose the keyboard's focus.
  button("pin").ariaDisabled = String(!mayPin(layers));
}

function mayPin(layers: Scene["layers"]): boolean {
  return layers[0]?.pin === 0 && pins.length < MAX_PINS;
}

function statusOf({ frames, note, isDone }: News): string {
  const count = `${frames} ${frames === 1 ? "frame" : "frames"}`;
  return isDone ? `${count} simulated` : `${note ?? (frames > 0 ? count : "simulating")}…`;
}

/** A view's caption describes its first layer, which is a pin if the present cannot be drawn. */
function plotOf({ layers }: Scene): PlotOptions & { caption: string } {
  const plot = view.draw(layers);
  const [{ pin }] = layers;
  if (pin === 0) return plot;
  return { ...plot, caption: `Only pinned results are drawn. Pin ${pin} has ${plot.caption}` };
}

function paintFigure(scene: Scene): void {
  const figure = part("figure");
  const show = (children: readonly Element[], caption = ""): void => {
    figure.replaceChildren(...children);
    part("caption").textContent = caption;
  };
  figure.ariaBusy = String(scene.isBusy);
  if (scene.layers.length === 0) return show(filePanel.question ? [filePanel.question] : []);
  try {
    const plot = plotOf(scene);
    show([pageFigure(plot, figure.clientWidth)], plot.caption);
  } catch (error) {
    // A figure that cannot be drawn must not leave the last one standing.
    show(noteElements([{ kind: "error", text: (error as Error).message }]));
  }
}

/** Says only what holds for the choices that are drawn. */
function paintExplanation({ layers: [first] }: Scene): void {
  part("explanation").textContent = first ? view.explain(first.choices) : "";
  for (const one of VIEWS) {
    one.equations.forEach(({ holds }, at) => {
      const isShown = one === view && first !== undefined && (holds?.(first.choices) ?? true);
      part(`equation-${one.name}-${at}`).hidden = !isShown;
    });
  }
}

function paintResults(scene: Scene): void {
  const { layers, run, job } = scene;
  const shown = layers.find(({ pin }) => pin === 0);
  paintFigure(scene);
  paintExplanation(scene);
  part("status").textContent = shown && run ? statusOf(run.news) : "";
  const command = shown && view.command?.(shown.choices, shown.range);
  const noCommand = shown && !view.command
    ? "No command gives these numbers; download them as CSV."
    : "";
  const text = command ? `${part("command").dataset.invocation} ${command}` : noCommand;
  // A line breaks between flags, and not at their hyphens.
  fill("command", text.split(/(?<=\s)(?=--)/).map((words) => html`<span>${words}</span>`));
  for (const id of ["save-figure", "save-table"]) button(id).disabled = layers.length === 0;
  button("save-command").disabled = !command;
  button("save-scenario").disabled = !command || !job;
}

async function copyLink(): Promise<void> {
  saveAddress();
  // A page on plain HTTP has no clipboard.
  const isCopied = await navigator.clipboard?.writeText(location.href).then(
    () => true,
    () => false,
  );
  part("copied").textContent = isCopied ? "Copied." : "The link is in the address bar.";
  setTimeout(() => part("copied").replaceChildren(), 3000);
}

const save = (ending: string, text: string): void =>
  download(`scmimo-${view.name}.${ending}`, text);
/** The name of a file that is saved in mid-run says so. */
const saveResult = (ending: string, text: string): void =>
  save(scene().isBusy ? `partial.${ending}` : ending, text);
const ACTIONS: Record<string, () => unknown> = {
  "pin": () => {
    if (!mayPin(scene().layers)) return;
    pins.push(present);
    showChange();
  },
  "reset": () => {
    filePanel.clear();
    present = { settings: {} };
    pins = [];
    showChange();
  },
  "copy-link": copyLink,
  "save-figure": () => saveResult("svg", figureFile(plotOf(scene()))),
  "save-table": () => saveResult("csv", tableFile(scene().layers)),
  "save-scenario": () => {
    const { job, layers: [{ range }] } = scene();
    save(
      "toml",
      scenarioFile({ ...job!.scenario, ...range && { snrDb: range.snrDb } }, present.file),
    );
  },
  "save-command": () => save("sh", `${part("command").textContent}\n`),
  ...Object.fromEntries(VIEWS.map((one) => [`tab-${one.name}`, () => {
    view = one;
    showChange();
  }])),
};

part("controls").append(
  ...addWidgets(MAIN_CONTROLS),
  ...GROUPS.map(({ title, controls }) =>
    html`<details><summary>${title}</summary>${addWidgets(controls)}</details>`
  ),
  filePanel.element,
);
for (const [id, action] of Object.entries(ACTIONS)) part(id).addEventListener("click", action);
addEventListener("hashchange", followAddress);
addEventListener("resize", paintSoon);
followAddress();
