// A thrown error as plain data, which keeps its options when it passes from a worker to the page.
import { type Diagnostic, diagnostic } from "../../options/diagnostics.ts";
import { diagnosticOf, InputError } from "../../options/errors.ts";

export function failureOf(error: unknown): Diagnostic {
  if (error instanceof InputError) return diagnosticOf(error);
  return diagnostic("failure", error instanceof Error ? error.message : String(error));
}
