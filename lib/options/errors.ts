// The error for input that cannot be used, and how its message quotes a value.
import { type Diagnostic, diagnostic, type MessagePart } from "./diagnostics.ts";

/**
 * Input that cannot be used. The message is one sentence that names the value and how to fix it; the
 * command line prints it and exits with status 2.
 */
export class InputError extends Error implements Diagnostic {
  /** Tells it from other errors where `instanceof` cannot. */
  override name = "InputError";
  /** Its kind, such as `"out-of-range"`. */
  readonly code: string;
  /** The options that it is about. */
  readonly keys: readonly string[];
  /** The same as `message`. */
  readonly text: string;
  /** The message in pieces: text, and the options that it names. */
  readonly parts: readonly MessagePart[];

  /** Takes a plain sentence, or one that names options. */
  constructor(message: string | Diagnostic = "", options?: ErrorOptions) {
    const { code, keys, text, parts } = typeof message === "string"
      ? diagnostic("bad-input", message)
      : message;
    super(text, options);
    this.code = code;
    this.keys = keys;
    this.text = text;
    this.parts = parts;
  }
}

/** The error of this kind, from its text and the options that it names. */
export function inputError(code: string, ...parts: readonly MessagePart[]): InputError {
  return new InputError(diagnostic(code, ...parts));
}

/** Throws the error again, with the options that it names under the keys that a caller has for them. */
export function rethrowWithKeys(error: unknown, keys: Readonly<Record<string, string>>): never {
  if (!(error instanceof InputError)) throw error;
  const parts = error.parts.map((part) =>
    typeof part === "string" ? part : { ...part, key: keys[part.key] ?? part.key }
  );
  throw inputError(error.code, ...parts);
}

/** The error as plain data, which can pass between threads and be stored. */
export function diagnosticOf({ code, keys, text, parts }: Diagnostic): Diagnostic {
  return { code, keys, text, parts };
}

/** A value as an error message quotes it: on one line, and short. */
export function quote(value: unknown): string {
  let text: string;
  if (typeof value === "string") text = JSON.stringify(value);
  else if (Array.isArray(value)) text = `[${value.slice(0, 9).map(quoteItem).join(", ")}]`;
  else text = quoteItem(value);
  return shorten(text);
}

/** Text cut to a length that fits in a message. */
export function shorten(text: string): string {
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

function quoteItem(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "a list";
  if (value instanceof Promise) return "a promise, which needs await";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}
