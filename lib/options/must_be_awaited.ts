// A promise that names the mistake when it is used as if it were its value.
import { inputError } from "./errors.ts";

/** What users first read of a result, or of a list of rows. */
const USES = ["rows", "userRows", "scenario", "warnings", "map", "filter", "find", "0"];

/** The promise of `work`, which is what the function `owner` does. */
export function mustBeAwaited<T>(owner: string, work: () => Promise<T>): Promise<T> {
  const promise = work();
  const get = (): never => {
    throw inputError("missing-await", `${owner} has not finished; write await ${owner}(…).`);
  };
  for (const key of USES) Object.defineProperty(promise, key, { get });
  // Libraries look for an iterator on any value, so only its call is a mistake.
  return Object.defineProperty(promise, Symbol.iterator, { value: get });
}
