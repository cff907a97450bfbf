// Help on a function for notebooks, whose kernel gives none.
import { suggest } from "../options/checks.ts";
import { InputError, quote } from "../options/errors.ts";
import { checkText } from "./checks.ts";
import texts from "./help_texts.json" with { type: "json" };

/** What is known of one export. `deno task reference` writes these. */
export interface HelpText {
  /** The entry point that exports it. */
  readonly module: string;
  readonly usage: string;
  readonly comment: string;
  readonly example: string;
  /** The description of each option of a function, or of each method of a class. */
  readonly members: Readonly<Record<string, string>>;
}

const TEXTS: Readonly<Record<string, HelpText>> = texts;
const LINE_WIDTH = 88;
/** The manual writes a default as the command line takes it. */
const WRITTEN_LIST = /default: \S+[,:]\S/;
const LIST_ADVICE = "Write a list a,b as an array, and a range a:b:c as steps(a, b, c).";

/**
 * Prints what a function does, an example and its options, or the methods of a class. With `word`,
 * it prints only the options or methods that mention that word.
 *
 * @example
 * ```ts
 * import { simulate } from "scmimo";
 * import { help } from "scmimo/display";
 *
 * help(simulate, "pilot");
 * ```
 */
export function help(subject: { readonly name: string } | string = help, word?: string): void {
  const name = typeof subject === "function" ? (subject as { name: string }).name : subject;
  if (typeof name !== "string" || !Object.hasOwn(TEXTS, name)) {
    const advice = typeof name === "string"
      ? suggest(name, Object.keys(TEXTS))
      : "give the function itself, as in help(simulate).";
    throw new InputError(`help knows no function of scmimo like ${quote(name)}; ${advice}`);
  }
  console.log(formatHelp(TEXTS[name], word === undefined ? "" : checkText("word", word)));
}

function formatHelp({ module, usage, comment, example, members }: HelpText, word: string): string {
  const kind = usage.includes("(") ? "Options" : "Methods and properties";
  const all = Object.entries(members);
  const shown = all.filter((member) => member.join(" ").toLowerCase().includes(word.toLowerCase()));
  const blocks = [`${usage}, from "${module}"`, wrap(comment, "")];
  if (example !== "" && word === "") blocks.push(`Example:\n${example.replace(/^(?=.)/gm, "  ")}`);
  if (all.length > 0) {
    const choice = word === ""
      ? ""
      : ` that mention ${quote(word)} (${shown.length} of ${all.length})`;
    const lines = shown.map(([name, text]) =>
      `  ${wrap(text ? `${name}: ${text}` : name, "      ")}`
    );
    blocks.push([`${kind}${choice}:`, ...lines].join("\n"));
    if (shown.some(([, text]) => WRITTEN_LIST.test(text))) blocks.push(LIST_ADVICE);
  }
  return blocks.join("\n\n");
}

/** Breaks a text between words, and indents each line after the first. */
function wrap(text: string, indent: string): string {
  const line = new RegExp(`\\S.{0,${LINE_WIDTH - indent.length - 1}}(?= |$)|\\S+`, "g");
  return (text.match(line) ?? []).join(`\n${indent}`);
}
