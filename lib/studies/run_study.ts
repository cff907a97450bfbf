import type { DataFrame } from "nodejs-polars";
import { type Figure, figure, toFrame } from "../display/mod.ts";
import type { RunDescription } from "../mod.ts";
import { checkChoice, checkKeys } from "../numeric/checks.ts";
import type { Claim } from "./claims.ts";
import {
  type Measurement,
  measureStudy,
  STUDY_KEYS,
  STUDY_NAMES,
  type StudyName,
  type StudyOptions,
} from "./studies.ts";

/** A table, and the figure that is drawn from it. */
export interface Exhibit {
  /** The name of its files, such as `fig2`. */
  name: string;
  /** What it shows. */
  caption: string;
  /** The numbers. */
  data: DataFrame;
  /** Absent where the table stands alone. */
  figure?: Figure;
}

/** What a study gives. */
export interface StudyResult {
  /** Its heading in the report. */
  title: string;
  /** Its tables and figures. */
  exhibits: Exhibit[];
  /** What it checked. */
  claims: Claim[];
  /** Each simulation that it ran. */
  scenarios: RunDescription[];
}

/**
 * Runs one study of the report.
 *
 * @example
 * ```ts
 * import { runStudy } from "scmimo/studies";
 * import assert from "node:assert/strict";
 *
 * const { exhibits: [fig2], claims } = await runStudy({ study: "performance", quick: true });
 * assert.equal(fig2.data.height, 30);
 * assert.ok(claims.every((claim) => claim.verdict === "pass"));
 * ```
 */
export async function runStudy(options: StudyOptions & { study: StudyName }): Promise<StudyResult> {
  checkKeys("runStudy", options, [...STUDY_KEYS, "study"]);
  return present(await measureStudy(checkChoice("study", options.study, STUDY_NAMES), options));
}

/** Makes the Polars tables, and draws the figures. */
export function present({ sheets, ...rest }: Measurement): StudyResult {
  const exhibits = sheets.map(({ name, caption, rows, figure: options }) => (
    { name, caption, data: toFrame(rows), figure: options && figure(options) }
  ));
  return { ...rest, exhibits };
}
