// Puts back the commas of a list that reaches the command line with spaces in their place.
//
// PowerShell reads `a,b` as an array, and the scripts that npm installs pass it on as "a b".
import { existsSync } from "node:fs";
import type { Field } from "../options/fields.ts";
import { SET_FIELD } from "../options/parameters.ts";

const HAS_FOLDER = /[/\\]/;
const HAS_ENDING = /\.[a-z]\w*\s*$/i;

/** A flag's text with commas between its words and paths. Numbers are read with spaces anyway. */
export function withCommas(field: Field, typed: string): string {
  if (field.kind === "words") return splitList(typed).join(",");
  // A parameter has one value, which may be a text with spaces.
  if (field.kind !== "assignments" || field === SET_FIELD || /[,;]/.test(typed)) return typed;
  return typed.replace(/(?<==).*/s, (list) => splitList(list).join(","));
}

/** The items between commas or, where there is none, between the spaces that are not in a path. */
export function splitList(typed: string): string[] {
  if (typed.includes(",")) return typed.split(",").map((item) => item.trim());
  // Each word keeps the spaces after it, and a range keeps those beside its colons.
  const words = typed.trim().split(/(?<=[^:\s]\s+)(?=[^:\s])/);
  const items: string[] = [];
  while (words.length > 0) items.push(words.splice(0, wordsInFirstItem(words)).join("").trim());
  return items;
}

function wordsInFirstItem(words: readonly string[]): number {
  const isFile = (last: number): boolean =>
    HAS_ENDING.test(words[last]) && existsSync(words.slice(0, last + 1).join("").trim());
  const lastOfFile = words.findLastIndex((_, at) => isFile(at));
  if (lastOfFile >= 0) return lastOfFile + 1;
  // A misspelt path stays whole too, so that its error names it.
  const lastOfPath = words.findIndex((word) => HAS_ENDING.test(word));
  return HAS_FOLDER.test(words[0]) && lastOfPath >= 0 ? lastOfPath + 1 : 1;
}
