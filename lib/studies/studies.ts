import type { DataFrame } from "nodejs-polars";
import { type Figure, figure, toFrame } from "../display/mod.ts";
import { frameKey } from "../kernels/random.ts";
import { type ArraySize, type RunDescription, simulate } from "../mod.ts";
import { checkBoolean, checkChoice, checkCount, checkKeys } from "../numeric/checks.ts";
import { LIMITS } from "../numeric/limits.ts";
import { checkSize, checkZeroForcing } from "../theory/checks.ts";
import { allocationStudy } from "./allocation.ts";
import type { Claim } from "./claims.ts";
import { complexityStudy } from "./complexity.ts";
import { correlationStudy } from "./correlation.ts";
import { eigenvaluesStudy } from "./eigenvalues.ts";
import { errorRateStudy } from "./error_rate.ts";
import { knowledgeStudy } from "./knowledge.ts";
import { linkStudy } from "./link.ts";
import { peakPowerStudy } from "./peak_power.ts";
import { performanceStudy } from "./performance.ts";
import { reuseStudy } from "./reuse.ts";
import { scaleFactorsStudy } from "./scale_factors.ts";
import type { Study } from "./study.ts";

/** The studies: the paper's first, then those past it. */
export type StudyName =
  | "performance"
  | "complexity"
  | "scale-factors"
  | "eigenvalues"
  | "allocation"
  | "link"
  | "correlation"
  | "knowledge"
  | "reuse"
  | "error-rate"
  | "peak-power";

const STUDIES: Record<StudyName, Study> = {
  "performance": performanceStudy,
  "complexity": complexityStudy,
  "scale-factors": scaleFactorsStudy,
  "eigenvalues": eigenvaluesStudy,
  "allocation": allocationStudy,
  "link": linkStudy,
  "correlation": correlationStudy,
  "knowledge": knowledgeStudy,
  "reuse": reuseStudy,
  "error-rate": errorRateStudy,
  "peak-power": peakPowerStudy,
};

export const STUDY_NAMES = Object.keys(STUDIES) as StudyName[];

/** What a study runs at. */
export interface StudyOptions {
  /** M. Default: 64. */
  antennas?: number;
  /** K, from 2 to M − 1. Default: 16. */
  users?: number;
  /** Default: 1. */
  seed?: number;
  /** A quarter of the frames. Default: false. */
  quick?: boolean;
  /** Default: one per core. */
  workers?: number;
}

export const STUDY_KEYS = ["antennas", "users", "seed", "quick", "workers"] as const;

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

/** The options that fix the results, checked and with their defaults. */
export function studySettings(options: StudyOptions): ArraySize & { seed: number; quick: boolean } {
  const { antennas = 64, users = 16, quick = false } = options;
  checkSize({ antennas, users: checkCount("users", users, 2, LIMITS.users) });
  checkZeroForcing({ antennas, users });
  return { antennas, users, seed: frameKey(options).seed, quick: checkBoolean("quick", quick) };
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
  const study = checkChoice("study", options.study, STUDY_NAMES), { workers } = options;
  const { seed, quick, ...size } = studySettings(options), scenarios: RunDescription[] = [];
  const effort = (count: number): number => quick ? Math.max(20, Math.ceil(count / 4)) : count;
  const { sheets, findings } = await STUDIES[study].run({
    size,
    seed,
    effort,
    async simulate(scenario) {
      // Studies provoke a short prefix and a wrong scaling on purpose, and check power themselves.
      const run = { ...size, seed, workers, ...scenario, frames: effort(scenario.frames) };
      const result = await simulate({ ...run, onWarning: () => {} });
      scenarios.push(result.scenario);
      return result;
    },
  });
  return {
    title: STUDIES[study].title,
    exhibits: sheets.map(({ name, caption, rows, figure: options }) => (
      { name, caption, data: toFrame(rows), figure: options && figure(options) }
    )),
    claims: findings.map((finding) => ({ study, ...finding })),
    scenarios,
  };
}
