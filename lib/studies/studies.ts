// The list of studies, and how one of them is measured and drawn.
import { plot } from "../display/figures/plot.ts";
import { type NetworkScenario, simulateNetwork } from "../experiments/network/mod.ts";
import { frameKey } from "../kernels/random.ts";
import { type ArraySize, type RunDescription, simulate } from "../mod.ts";
import { checkBoolean, checkCount } from "../options/checks.ts";
import { LIMITS } from "../options/limits.ts";
import { arraysStudy } from "./beyond/arrays.ts";
import { backOffStudy } from "./beyond/back_off.ts";
import { codedLinkStudy } from "./beyond/coded_link.ts";
import { correlationStudy } from "./beyond/correlation.ts";
import { errorRateStudy } from "./beyond/error_rate.ts";
import { knowledgeStudy } from "./beyond/knowledge.ts";
import { networkStudy } from "./beyond/network.ts";
import { peakPowerStudy } from "./beyond/peak_power.ts";
import { precisionStudy } from "./beyond/precision.ts";
import { reuseStudy } from "./beyond/reuse.ts";
import { tddCycleStudy } from "./beyond/tdd_cycle.ts";
import { spareAntennasStudy } from "./beyond/spare_antennas.ts";
import type { Claim, Source } from "./claims.ts";
import { allocationStudy } from "./paper/allocation.ts";
import { complexityStudy } from "./paper/complexity.ts";
import { eigenvaluesStudy } from "./paper/eigenvalues.ts";
import { linkStudy } from "./paper/link.ts";
import { performanceStudy } from "./paper/performance.ts";
import { scaleFactorsStudy } from "./paper/scale_factors.ts";
import type { Sheet, Study, StudyName } from "./study.ts";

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
  "back-off": backOffStudy,
  "spare-antennas": spareAntennasStudy,
  "precision": precisionStudy,
  "arrays": arraysStudy,
  "coded-link": codedLinkStudy,
  "tdd-cycle": tddCycleStudy,
  "network": networkStudy,
};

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

/** The options that fix the results, checked and with their defaults. */
export function studySettings(options: StudyOptions): ArraySize & { seed: number; quick: boolean } {
  const { antennas = 64, users = 16, quick = false } = options;
  checkCount("users", users, 2, LIMITS.users);
  checkCount(`For ${users} users, antennas`, antennas, users + 1, LIMITS.antennas);
  return { antennas, users, seed: frameKey(options).seed, quick: checkBoolean("quick", quick) };
}

/** A sheet whose figure has been drawn. */
export type DrawnSheet = Omit<Sheet, "figure"> & { source: Source; svg?: string };

/** A study's numbers, as plain data that can pass between threads. */
export interface Measurement {
  readonly title: string;
  readonly sheets: DrawnSheet[];
  readonly claims: Claim[];
  readonly scenarios: RunDescription[];
  readonly networks: NetworkScenario[];
}

export async function measureStudy(study: StudyName, options: StudyOptions): Promise<Measurement> {
  const { seed, quick, ...size } = studySettings(options), scenarios: RunDescription[] = [];
  const networks: NetworkScenario[] = [];
  const effort = (count: number): number => quick ? Math.max(20, Math.ceil(count / 4)) : count;
  const { sheets, findings } = await STUDIES[study].run({
    size,
    seed,
    effort,
    async simulate(scenario, leastFrames = 0) {
      const run = {
        ...size,
        seed,
        workers: options.workers,
        ...scenario,
        frames: Math.max(leastFrames, effort(scenario.frames)),
      };
      // Studies provoke a short prefix and a wrong scaling on purpose, and check power themselves.
      const result = await simulate({ ...run, onWarning: () => {} });
      scenarios.push(result.scenario);
      return result;
    },
    async simulateNetwork(scenario) {
      const result = await simulateNetwork({ seed, workers: options.workers, ...scenario });
      networks.push(result.scenario);
      return result;
    },
  });
  return {
    title: STUDIES[study].title,
    sheets: sheets.map(({ figure, source = "beyond", ...sheet }) => ({
      ...sheet,
      source,
      svg: figure && plot(figure).svg,
    })),
    claims: findings.map(({ source = "beyond", ...finding }) => ({ study, ...finding, source })),
    scenarios,
    networks,
  };
}
