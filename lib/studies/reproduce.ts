// Runs the studies, and writes their files and the report.
import { resolve } from "node:path";
import { figureContent } from "../display/figures/save_figure.ts";
import { formatCsv } from "../display/format.ts";
import type { FileContent } from "../io/files.ts";
import { ResultFolder } from "../io/result_folder.ts";
import { VERSION } from "../io/version.ts";
import type { Progress } from "../mod.ts";
import { asList, distinct } from "../numeric/lists.ts";
import { checkChoice, checkCount, checkKeys } from "../options/checks.ts";
import type { Claim } from "./claims.ts";
import { renderReport } from "./report.ts";
import { measureAll } from "./schedule.ts";
import { type Measurement, STUDY_KEYS, type StudyOptions, studySettings } from "./studies.ts";
import { SHEET_NAMES, STUDY_NAMES, type StudyName } from "./study.ts";

const FIGURE_ENDINGS = ["svg", "pdf", "png"];
const ALL_FILES = [
  ...SHEET_NAMES.flatMap((name) => ["csv", ...FIGURE_ENDINGS].map((ending) => `${name}.${ending}`)),
  "claims.csv",
  "index.html",
];

/** Options of {@linkcode reproduce}. */
export interface ReproduceOptions extends StudyOptions {
  /** The folder to write to. Default: `"out"`. */
  out?: string;
  /** Default: all. */
  study?: StudyName | readonly StudyName[];
  /** Called as each study ends. */
  onProgress?: (progress: Progress) => void;
}

/** What {@linkcode reproduce} found. */
export interface Reproduction {
  /** Every claim, with its verdict. */
  claims: Claim[];
  /** The path of index.html. */
  report: string;
}

/**
 * Runs the studies. Writes each table as CSV and each figure as SVG, PDF and PNG, then claims.csv,
 * run.json with every scenario, and the report index.html.
 */
export async function reproduce(options: ReproduceOptions = {}): Promise<Reproduction> {
  checkKeys("reproduce", options, [...STUDY_KEYS, "out", "study", "onProgress"]);
  const { out = "out", study: wanted = STUDY_NAMES, onProgress, ...shared } = options;
  const names = distinct(asList(wanted).map((name) => checkChoice("study", name, STUDY_NAMES)));
  const settings = { version: VERSION, ...studySettings(shared) };
  const total = checkCount("The number of studies", names.length, 1, STUDY_NAMES.length);
  const report = resolve(out, "index.html"), results: Measurement[] = [];
  const folder = new ResultFolder({
    path: out,
    unlistedFiles: ({ scenarios }) => scenarios ? ALL_FILES : [],
  });
  await folder.check(ALL_FILES);
  const files: FileContent[] = [];
  let done = 0;
  onProgress?.({ done, total, unit: "studies" });
  await measureAll(names, shared, async (study, measurement) => {
    results[names.indexOf(study)] = measurement;
    for (const { name, rows, svg } of measurement.sheets) {
      files.push([`${name}.csv`, formatCsv(rows)]);
      if (svg === undefined) continue;
      for (const file of FIGURE_ENDINGS.map((ending) => `${name}.${ending}`)) {
        files.push([file, await figureContent({ svg }, file)]);
      }
    }
    done++;
    onProgress?.({ done, total, unit: "studies" });
  });

  const claims = results.flatMap((result) => result.claims);
  files.push(["claims.csv", formatCsv(claims)], ["index.html", renderReport(settings, results)]);
  const scenarios = Object.fromEntries(
    results.map((result, at) => [names[at], [...result.scenarios, ...result.networks]]),
  );
  await folder.write(files.sort(([a], [b]) => a < b ? -1 : 1), { ...settings, scenarios });
  return { claims, report };
}
