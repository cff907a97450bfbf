// Options as a user would type them in a shell, for the command line and the explorer's command.
import type { OptionMention } from "../options/diagnostics.ts";
import { steps } from "../options/ranges.ts";

/** A shorter run of numbers reads better as a list. */
const SHORTEST_RANGE = 4;
const LONGEST_RANGE = 10_000;

/** `snrDb` is `--snr-db`. */
export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** A flag with its value, if it has one, such as `--select user=0,1`. */
export function asFlag({ key, value }: OptionMention): string {
  const flag = flagOf(key);
  if (value === undefined || value === true) return flag;
  if (value === false) return `no ${flag}`;
  return flagTexts(value).map((text) => `${flag} ${shellWord(text)}`).join(" ");
}

/** The command and its arguments, then the flags of the options that are set. */
export function commandText(words: readonly string[], options: object): string {
  const flags = Object.entries(options)
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([key, value]) => asFlag({ key, value }));
  return [...words.map(shellWord), ...flags].filter(Boolean).join(" ");
}

/** A value as its flag takes it. A table takes the flag once for each of its keys. */
export function flagTexts(value: unknown): string[] {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return [listText(value)];
  return Object.entries(value).map(([name, list]) => `${name}=${listText(list)}`);
}

/** Writes as \xNN the bytes of each character that would steer a terminal or reorder a line. */
export function escapeControls(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}]/gu,
    (character) => encodeURIComponent(character).replaceAll("%", "\\x"),
  );
}

/** a,b,c, with each long even run as start:step:stop. Semicolons separate a list of lists. */
function listText(value: unknown): string {
  if (!Array.isArray(value)) return String(value);
  if (value.some(Array.isArray)) return value.map(String).join(";");
  const items: string[] = [];
  let start = 0;
  while (start < value.length) {
    const step = Number((value[start + 1] - value[start]).toPrecision(9));
    const length = runLength(value, start, step);
    const isRange = length >= SHORTEST_RANGE;
    items.push(
      isRange ? `${value[start]}:${step}:${value[start + length - 1]}` : `${value[start]}`,
    );
    start += isRange ? length : 1;
  }
  return items.join(",");
}

/** How many values from `start` on are exactly those that a range with this step gives back. */
function runLength(values: readonly unknown[], start: number, step: number): number {
  const first = values[start];
  if (typeof first !== "number" || !Number.isFinite(step) || step === 0) return 1;
  const isNear = (index: number): boolean =>
    Math.abs(Number(values[start + index]) - first - index * step) < 1e-6 * Math.abs(step);
  let length = 1;
  while (length < LONGEST_RANGE && isNear(length)) length++;
  if (length < SHORTEST_RANGE) return 1;
  const run = values.slice(start, start + length);
  return String(steps(first, step, Number(run.at(-1)))) === String(run) ? length : 1;
}

/** A word in the quotes, if any, that a shell needs around it. */
export function shellWord(word: string): string {
  // Bash and zsh read the escapes between $' and '.
  if (escapeControls(word) !== word) return `$'${escapeControls(word.replace(/['\\]/g, "\\$&"))}'`;
  if (/^[\w.,:=+/-]+$/.test(word)) return word;
  // Bash and PowerShell escape an apostrophe differently, but both take one in double quotes.
  if (word.includes("'") && !/["$`!\\]/.test(word)) return `"${word}"`;
  return `'${word.replaceAll("'", String.raw`'\''`)}'`;
}
