// Turns what was typed, or came in a link, into checked choices.
import type { ChannelSet } from "../../channel/sets/channel_set.ts";
import { flagTexts } from "../../display/command_text.ts";
import type { Scenario } from "../../experiments/scenario.ts";
import { asList, distinct, indices } from "../../numeric/lists.ts";
import { checkChoice, checkCount, suggest } from "../../options/checks.ts";
import { InputError, quote } from "../../options/errors.ts";
import { parseField, parseFlag, readOption } from "../../options/fields.ts";
import type { PrecoderName } from "../../precoding/precoders.ts";
import { isModulePath } from "../../runtime/own_module.ts";
import { type Control, CONTROLS, FILE_CONTROLS, isAmong, MODEL_CONTROLS } from "./controls.ts";
import type { Note } from "./notes.ts";

const MAX_SNR_POINTS = 41;
const MAX_LIST = 256;

/** The text of each control that is not at its default, as a flag would take it. */
export type Settings = Readonly<Record<string, string>>;

/** A channel file that was dropped on the page and read. */
export interface ChannelFile {
  /** The same for the same file, read in the same way. */
  readonly id: string;
  readonly name: string;
  /** Of its content, for a link. */
  readonly digest: string;
  /** The options by which it was read, such as `axes`. */
  readonly reading: object;
  readonly set: ChannelSet;
}

/** The controls whose values a channel file brings. */
export const SET_BY_FILE: readonly string[] = [
  "antennas",
  "users",
  "pathLossSpreadDb",
  ...MODEL_CONTROLS.map(({ key }) => key),
];

/** What a view is to show. */
export interface Choices {
  /** The options that were changed, but for path losses. */
  readonly scenario: Scenario;
  readonly antennas: number;
  readonly users: number;
  readonly precoders: readonly PrecoderName[];
  readonly snrDb: readonly number[];
  readonly atSnrDb: number;
  readonly spreadDb: number;
  /** Those of the file, or else spread evenly from the nearest user to the farthest. */
  readonly pathLossDb: readonly number[];
  readonly file?: ChannelFile;
}

/** The choices, unless there are errors. Settings that are not used play no part. */
export function readSettings(
  settings: Settings,
  isUsed: (key: string, settings: Settings) => boolean,
  file?: ChannelFile,
): { choices?: Choices; errors: Note[] } {
  const errors: Note[] = [];
  const values: Record<string, unknown> = {};
  const attempt = (key: string, read: () => unknown): void => {
    try {
      values[key] = read();
    } catch (error) {
      errors.push({ kind: "error", text: (error as Error).message, key });
    }
  };
  for (const [key, text] of Object.entries(settings)) {
    if (isAmong(FILE_CONTROLS, key)) continue;
    const isIdle = isAmong(CONTROLS, key) && !(isUsed(key, settings) && applies(key, settings));
    if (isIdle || (file && SET_BY_FILE.includes(key))) continue;
    attempt(key, () => readControl(controlOf(key), text));
  }
  if (errors.length > 0) return { errors };

  const valueOf = <T>(key: string): T => (values[key] ?? defaultOf(controlOf(key))) as T;
  const { atSnrDb: _at, pathLossSpreadDb: _spread, ...changed } = values;
  const [, antennas, users] = file?.set.channels.shape ??
    [1, valueOf<number>("antennas"), valueOf<number>("users")];
  const spreadDb = valueOf<number>("pathLossSpreadDb");
  const evenly = (user: number): number =>
    Number((spreadDb * user / Math.max(1, users - 1)).toFixed(2));
  const choices: Choices = {
    scenario: { ...changed, ...file && { channel: file.set } },
    antennas,
    users,
    precoders: asList(valueOf<PrecoderName[]>("precoder")),
    snrDb: asList(valueOf<number[]>("snrDb")),
    atSnrDb: valueOf("atSnrDb"),
    spreadDb,
    pathLossDb: file?.set.pathLossDb ?? indices(users).map(evenly),
    file,
  };
  return { choices, errors };
}

/** Whether an option has a meaning under these settings, as `power` has only on the downlink. */
export function applies(key: string, settings: Settings): boolean {
  return Object.entries(controlOf(key).field.onlyFor ?? {})
    .every(([other, wanted]) => chosenValue(other, settings) === wanted);
}

/** The value of a menu: the one that was chosen, or else its default. */
export function chosenValue(key: string, settings: Settings): unknown {
  const text = settings[key];
  return text === undefined ? defaultOf(controlOf(key)) : parseField(key, "word", text);
}

/** A control's value when nothing is typed, if it has one. */
export function defaultOf(control: Control): unknown {
  const { kind, default: usual } = control.field;
  return typeof usual === "string" ? parseField(control.key, kind, usual) : usual;
}

/** The same as its flag would have it. */
export function defaultTextOf(control: Control): string | undefined {
  const value = defaultOf(control);
  return value === undefined ? undefined : flagTexts(value)[0];
}

export function controlOf(key: string): Control {
  const control = CONTROLS.find((control) => control.key === key);
  if (control) return control;
  const keys = CONTROLS.map((control) => control.key);
  throw new InputError(`The explorer has no setting ${quote(key)}; ${suggest(key, keys)}`);
}

/** Checks a value against the limits of the page, as it would be if it were typed. */
export function readControl(control: Control, text: string): unknown {
  const { key, label, step, field } = control;
  const name = `“${label}”`;
  // A slider has one value, even where its flag takes a list.
  const kind = step ? "number" : field.kind;
  if (kind === "words" && text === "") {
    throw new InputError(`${name} is empty; choose at least one.`);
  }
  if (kind === "assignments") {
    return text.split(/\s+(?=[\w-]+\s*=)/)
      .reduce((earlier: unknown, one) => parseFlag(name, { kind }, one, earlier), undefined);
  }
  const typed = parseField(name, kind, text);
  // Any other name could be the path of a module.
  if (field.choices) {
    const names = asList(typed).map((choice) => checkChoice(name, choice, field.choices!));
    return kind === "words" ? distinct(names) : typed;
  }
  if (!isAmong(FILE_CONTROLS, key) && asList(typed).some(isModulePath)) {
    throw new InputError(`${name} names a file of code, which only the command line can run.`);
  }
  if (kind === "numbers") {
    const most = key === "snrDb" ? MAX_SNR_POINTS : MAX_LIST;
    checkCount(`The length of ${name}`, asList(typed).length, 1, most);
  }
  try {
    return readOption({ [name]: { ...field, kind, unit: undefined } }, { [name]: typed }, name);
  } catch (error) {
    if (!control.limits) throw error;
    throw new InputError(`On this page, ${(error as Error).message}`);
  }
}
