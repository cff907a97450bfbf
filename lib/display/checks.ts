// Checks of the arguments that figures, tables and progress bars share.
import { refusal } from "../options/checks.ts";
import { quote } from "../options/errors.ts";

/** Returns `value` if it is a string. */
export function checkText(name: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw refusal("wrong-type", name, `must be text, but is ${quote(value)}.`);
}

/** Returns `value` if it is an array. */
export function checkItems<T>(name: string, value: readonly T[]): readonly T[] {
  if (Array.isArray(value)) return value;
  throw refusal("wrong-type", name, `must be a list, but is ${quote(value)}.`);
}

/** The extension of `file` in lower case, if it is one of `extensions`. */
export function checkExtension<T extends string>(file: unknown, extensions: readonly T[]): T {
  const name = checkText("file", file).toLowerCase();
  const extension = extensions.find((ending) => name.endsWith(ending));
  if (extension !== undefined) return extension;
  throw refusal(
    "wrong-type",
    "file",
    `must end in one of ${extensions.join(", ")}, but is ${quote(file)}.`,
  );
}
