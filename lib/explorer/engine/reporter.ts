// How a job tells the page what it has found.
import type { Diagnostic } from "../../options/diagnostics.ts";
import type { SnrRange } from "./snr_range.ts";

/** What a job has found so far. */
export interface Findings {
  readonly rows: readonly object[];
  readonly frames: number;
  /** What is going on before the first frame. */
  readonly note?: string;
  /** The SNRs of a job that had to find its own. */
  readonly range?: SnrRange;
}

export interface Reporter {
  report(findings: Partial<Findings>): void;
  warn(warning: Diagnostic): void;
  readonly workers: number;
}
