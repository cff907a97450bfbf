// Points that fail: they are told of, and the others keep their rows.
import type { Diagnostic } from "../../options/diagnostics.ts";
import { InputError } from "../../options/errors.ts";
import type { Experiment, SetupTotals } from "../experiment.ts";
import { atSwept } from "../sweep.ts";

/** How a caller hears of points that fail. */
export interface FailureOptions {
  /**
   * Called once for each precoder that fails, as when ZF meets a singular channel; the result then
   * lacks its rows. So it is for a metric, whose columns it then lacks. Without it the other points still finish, and then the call throws an
   * `InputError` whose `result` has their rows.
   */
  onFailure?: (message: string) => void;
  /** The same with the failure's kind, and the options that it names. */
  onFailureDiagnostic?: (failure: Diagnostic) => void;
}

export const FAILURE_KEYS = ["onFailure", "onFailureDiagnostic"] as const;

/** Passes on each failure once. */
export class Failures {
  readonly #subjects = new Set<string>();
  readonly #byText = new Map<string, Diagnostic>();

  constructor(readonly experiment: Experiment, readonly listeners: FailureOptions) {}

  add(failure: Diagnostic): void {
    if (this.#byText.has(failure.text)) return;
    this.#byText.set(failure.text, failure);
    this.listeners.onFailureDiagnostic?.(failure);
    this.listeners.onFailure?.(failure.text);
  }

  /** Looks for new ones. A subject that fails at many points is told of at its first. */
  collect(setup: SetupTotals): void {
    const { experiment } = this;
    const ofPoints = setup.points.flatMap((point) =>
      point.failure ? [[experiment.subjectOf(point), point.failure] as const] : []
    );
    for (const [subject, failure] of [...ofPoints, ...experiment.partialFailures?.(setup) ?? []]) {
      if (this.#subjects.has(subject)) continue;
      this.#subjects.add(subject);
      this.add(atSwept(setup.swept, failure));
    }
  }

  /** Returns the result, unless there is a failure that nobody has heard of. */
  check<Result>(result: Result): Result {
    const [failure] = this.#byText.values();
    const isHeard = FAILURE_KEYS.some((key) => this.listeners[key]);
    if (failure === undefined || isHeard) return result;
    throw Object.assign(new InputError(failure), { result });
  }
}
