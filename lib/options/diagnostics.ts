// Warnings and errors as data, so that no code has to search their text.

/** An option that a message names, perhaps with a value to give it. */
export interface OptionMention {
  readonly key: string;
  readonly value?: unknown;
}

/** A warning or an error. */
export interface Diagnostic {
  /** Its kind, such as `"short-prefix"`. */
  readonly code: string;
  /** The options that it is about. */
  readonly keys: readonly string[];
  /** The whole message, with options named as the library takes them. */
  readonly text: string;
  /** The same in pieces, so that the command line and the explorer can name options their way. */
  readonly parts: readonly MessagePart[];
}

export type MessagePart = string | OptionMention;

export function option(key: string, value?: unknown): OptionMention {
  return value === undefined ? { key } : { key, value };
}

export function diagnostic(code: string, ...parts: readonly MessagePart[]): Diagnostic {
  const keys = parts.flatMap((part) => typeof part === "string" ? [] : [part.key]);
  return { code, keys: [...new Set(keys)], text: spell({ parts }, asOption), parts };
}

/** The same with some words before it, such as where it holds. */
export function prefixed(prefix: string, message: Diagnostic): Diagnostic {
  const { code, keys, text, parts } = message;
  return { code, keys, text: prefix + text, parts: prefix ? [prefix, ...parts] : parts };
}

/** The message, with each option as `name` writes it. */
export function spell(
  { parts }: Pick<Diagnostic, "parts">,
  name: (mention: OptionMention) => string,
): string {
  return parts.map((part) => typeof part === "string" ? part : name(part)).join("");
}

/** The first of each text. */
export function distinctDiagnostics(messages: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(messages.map((message) => [message.text, message])).values()];
}

function asOption({ key, value }: OptionMention): string {
  return value === undefined ? key : `${key}: ${JSON.stringify(value)}`;
}
