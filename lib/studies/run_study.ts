// One study, as Polars frames and figures.
import type { DataFrame } from "nodejs-polars";
import { type Figure, toFigure } from "../display/figures/plot.ts";
import { toFrame } from "../display/tables/frame.ts";
import type { NetworkScenario } from "../experiments/network/mod.ts";
import type { RunDescription } from "../mod.ts";
import { checkChoice, checkKeys } from "../options/checks.ts";
import type { Claim, Source } from "./claims.ts";
import { type DrawnSheet, measureStudy, STUDY_KEYS, type StudyOptions } from "./studies.ts";
import { STUDY_NAMES, type StudyName } from "./study.ts";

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
  /** Whether the paper shows it, or this project adds it. */
  source: Source;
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
  /** Each network that it ran. */
  networks: NetworkScenario[];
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
export async function runStudy(
  options: StudyOptions & {
    /** Its name, as `reproduce --help` lists it. */
    study: StudyName;
  },
): Promise<StudyResult> {
  checkKeys("runStudy", options, [...STUDY_KEYS, "study"]);
  const study = checkChoice("study", options.study, STUDY_NAMES);
  const { sheets, ...rest } = await measureStudy(study, options);
  return { ...rest, exhibits: sheets.map(exhibitOf) };
}

function exhibitOf({ rows, svg, headings: _headings, ...sheet }: DrawnSheet): Exhibit {
  // The frame is made on request, so that the figures need no Polars.
  let frame: DataFrame | undefined;
  return {
    ...sheet,
    get data(): DataFrame {
      return frame ??= toFrame(rows);
    },
    set data(given: DataFrame) {
      frame = given;
    },
    figure: svg ? toFigure(svg) : undefined,
  };
}
