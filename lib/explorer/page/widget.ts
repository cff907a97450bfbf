// One control on the page: an Observable input that reads and writes the text of its option.
/// <reference lib="dom" />
import * as Inputs from "@observablehq/inputs";
import type { Control } from "../settings/controls.ts";
import type { Note } from "../settings/notes.ts";
import { defaultTextOf } from "../settings/settings.ts";
import { choiceName, HINTS } from "../settings/wording.ts";
import { html } from "./html.ts";

/** An input, whose text is undefined where its option is not given. */
interface Input {
  /** Whether it is empty at its default, so that any text in it was typed. */
  readonly startsEmpty?: boolean;
  readonly form: HTMLFormElement;
  read(): string | undefined;
  write(text: string | undefined): void;
}

function slider(control: Control, usual?: string): Input {
  const { label, step } = control;
  const [low, high] = control.field.range!;
  const placeholder = usual ?? "–";
  const validate = (): boolean => true;
  const form = Inputs.range([low, high], { label, step, placeholder, validate });
  const { number: box, range } = form.elements as Record<string, HTMLInputElement>;
  range.ariaLabel = label;
  box.required = false;
  return {
    form,
    // The input's own value is forced into range, where the page would rather say what is wrong.
    read: () => box.validity.badInput ? "?" : box.value || undefined,
    write(text = usual): void {
      box.value = text ?? "";
      range.value = text ?? String(low);
    },
  };
}

function menu(control: Control, choices: readonly string[], usual?: string): Input {
  const { key, label, unset = "none" } = control;
  const form = Inputs.select(usual ? choices : [undefined, ...choices], {
    label,
    format: (choice?: string) => choice === undefined ? unset : choiceName(key, choice),
  });
  return {
    form,
    read: () => form.value ?? undefined,
    write(text = usual): void {
      form.value = text;
    },
  };
}

function boxes({ key, label }: Control, choices: readonly string[], usual = ""): Input {
  const form = Inputs.checkbox(choices, { label, format: (name: string) => choiceName(key, name) });
  Object.assign(form, { role: "group", ariaLabel: label });
  return {
    form,
    read: () => form.value.join(),
    write(text = usual): void {
      form.value = text.toLowerCase().split(",");
    },
  };
}

function textBox(label: string, usual?: string): Input {
  const form = Inputs.text({ label, placeholder: usual, spellcheck: false, autocapitalize: false });
  return {
    form,
    startsEmpty: true,
    read: () => form.value.trim() || undefined,
    write(text): void {
      form.value = text;
    },
  };
}

function toggle(label: string): Input {
  const form = Inputs.toggle({ label });
  return {
    form,
    read: () => form.value ? "true" : undefined,
    write(text): void {
      form.value = text?.toLowerCase() === "true";
    },
  };
}

function inputFor(control: Control, usual?: string): Input {
  const { label, step, field: { kind, choices } } = control;
  if (step) return slider(control, usual);
  if (kind === "switch") return toggle(label);
  if (!choices) return textBox(label, control.unset ?? usual);
  return kind === "words" ? boxes(control, choices, usual) : menu(control, choices, usual);
}

export function noteElements(notes: readonly Note[]): HTMLElement[] {
  return notes.map(({ kind, text }) => html`<p class=${kind}>${text}</p>`);
}

export class Widget {
  readonly element: HTMLElement;
  readonly #input: Input;
  readonly #usual?: string;
  readonly #notes: HTMLElement = html`<div class="notes"></div>`;

  /** `onChange` gets undefined for the default. */
  constructor(readonly control: Control, onChange: (text: string | undefined) => void) {
    const { key, label, step, field } = control;
    this.#input = inputFor(control, defaultTextOf(control));
    // A view may have a default of its own, so a typed value counts even if it is the option's.
    const usual = this.#input.startsEmpty ? undefined : defaultTextOf(control);
    this.#usual = usual;
    const { form, read, write } = this.#input;
    const report = (): void => onChange(read() === usual ? undefined : read());
    const reset = (): void => {
      write(undefined);
      onChange(undefined);
      (form.elements[0] as HTMLElement).focus();
    };
    this.#notes.id = `${key}-notes`;
    for (const element of form.elements) {
      element.setAttribute("aria-describedby", `${key}-notes ${key}-help`);
    }
    // A slider's form hears nothing while its text is not a number.
    for (const source of step ? form.elements : [form]) source.addEventListener("input", report);
    const hint = HINTS[key] ?? field.help;
    this.element = html`<div class="control" data-key=${key} title=${hint}>${form}
      <button class="reset" aria-label="Reset ${label}" title="Reset" onclick=${reset}>↺</button>
      <p class="help" id="${key}-help">${hint}</p>${this.#notes}</div>`;
  }

  /** Leaves alone a box that already means this, so that typing is not disturbed. */
  show(text: string | undefined, state: "used" | "idle" | "locked", notes: readonly Note[]): void {
    const { read, write, form } = this.#input;
    const { classList } = this.element;
    const isTyping = form.contains(document.activeElement) && read() === undefined;
    if (read() !== (text ?? this.#usual) && !(isTyping && text === undefined)) write(text);
    classList.toggle("changed", text !== undefined && state !== "locked");
    classList.toggle("unset", (text ?? this.#usual) === undefined);
    classList.toggle("idle", state !== "used");
    const isInvalid = String(notes.some(({ kind }) => kind === "error"));
    for (const element of form.elements) {
      Object.assign(element, { ariaInvalid: isInvalid, disabled: state === "locked" });
    }
    this.#notes.replaceChildren(...noteElements(notes));
  }
}
