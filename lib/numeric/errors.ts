/**
 * Input that cannot be used. The message is one sentence that names the value and the mend; the
 * command line prints it and exits with status 2.
 */
export class InputError extends Error {
  /** Tells it from other errors where `instanceof` cannot. */
  override name = "InputError";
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
  return typeof value === "object" && value !== null ? "an object" : String(value);
}
