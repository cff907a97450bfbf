// `theory`: what a simulation of a link would measure, without any draw.
import { leaveOut } from "../../channel/covariances.ts";
import { modelWarnings } from "../../channel/models.ts";
import { LINK_FIELDS, type LinkOptions } from "../../link/options.ts";
import { noClosedForm, noTheory, OWN_CHANNEL } from "../../link/theory/ensemble_theory.ts";
import { roughnessWarnings } from "../../link/theory/roughness.ts";
import { checkChoice, checkCount, checkKeys } from "../../options/checks.ts";
import type { Diagnostic } from "../../options/diagnostics.ts";
import { InputError } from "../../options/errors.ts";
import { isPath } from "../../options/fields.ts";
import { isModulePath } from "../../runtime/own_module.ts";
import { listCode } from "../../runtime/scenario_code.ts";
import { type WarningOptions, Warnings } from "../../simulation/results/warnings.ts";
import { atSwept, listVariants, type SweepOf, type Variant } from "../../simulation/sweep.ts";
import { POINT_KEYS } from "../../theory/checks.ts";
import { MOST_ROWS, paperQuantities, type TheoryOptions } from "../../theory/paper_quantities.ts";
import { LINK_EXPERIMENT } from "../link_experiment.ts";
import { listSetups } from "../setups.ts";
import { LinkTheory } from "./link_theory.ts";
import {
  linkColumns,
  sinrColumns,
  type TheoryRow,
  type TheoryUserRow,
  userColumns,
} from "./rows.ts";

/** Any link of `simulate`, with the same defaults, but for RZF as the only precoder. */
export interface LinkTheoryOptions extends LinkOptions, WarningOptions {
  /** Gives every combination of these keys' values, and each key a column. */
  sweep?: SweepOf<LinkOptions>;
}

export const THEORY_TABLES = ["rows", "users"] as const;

/**
 * The scale factors, variances and SINR of ZF, RZF or time reversal, with a row for each size, precoder and
 * SNR. They are exact on independent Rayleigh antennas. On other channels they come from the users'
 * covariances, by large-system theory. With `show: "users"`, each user has a row.
 *
 * @example
 * ```ts
 * import { theory } from "scmimo";
 * import assert from "node:assert/strict";
 *
 * const [row] = theory({ antennas: 64, users: 16, snrDb: -20 });
 * assert.equal(row.alpha.toFixed(6), "2.720574");
 *
 * const [correlated] = theory({ channel: "rayleigh", correlation: 0.9, snrDb: 10 });
 * assert.deepEqual([correlated.sinrDb.toFixed(2), correlated.method], ["21.04", "large-system"]);
 * ```
 */
export function theory(
  options: LinkTheoryOptions & {
    /** `"users"` gives a row for each user. Default: `"rows"`. */
    show: "users";
  },
): TheoryUserRow[];
/** The rows of the whole link. */
export function theory(options: LinkTheoryOptions & { show?: "rows" }): TheoryRow[];
export function theory(options: LinkTheoryOptions & { show?: string }): object[] {
  const own = ["sweep", "show", "onWarning", "onDiagnostic"];
  checkKeys("theory", options, [...Object.keys(LINK_FIELDS), ...own]);
  const { show = "rows", onWarning, onDiagnostic, ...scenario } = options;
  const table = checkChoice("show", show, THEORY_TABLES);
  if (table === "rows" && isPapersLink(scenario)) return paperRows(scenario);
  checkKeys("sweep", scenario.sweep ?? {}, Object.keys(LINK_FIELDS));
  checkBuiltIn(scenario);
  const warnings = new Warnings({ onWarning, onDiagnostic });
  const precoder = scenario.precoder ?? "rzf";
  const rows: object[] = [];
  for (const variant of listVariants(LINK_EXPERIMENT, { ...scenario, precoder })) {
    try {
      for (const row of variantRows(variant, table, (one) => warnings.add(one))) rows.push(row);
    } catch (error) {
      throw error instanceof InputError ? new InputError(atSwept(variant.swept, error)) : error;
    }
    checkCount("The number of rows", rows.length, 1, MOST_ROWS);
  }
  return rows;
}

/** With only sizes and SNRs, the link is RZF on independent Rayleigh antennas. */
function isPapersLink(scenario: object): scenario is TheoryOptions {
  const given = Object.entries(scenario).filter(([, value]) => value !== undefined);
  return given.length === POINT_KEYS.length && given.every(([key]) => POINT_KEYS.includes(key));
}

function paperRows(options: TheoryOptions): TheoryRow[] {
  return paperQuantities(options).map((row) => ({
    ...row,
    precoder: "rzf",
    ...sinrColumns(row.gammaExact, row.snrDb),
    method: "exact",
    isRough: false,
  }));
}

/** A user's own code or file is refused before it is loaded or run. */
export function checkBuiltIn(scenario: object): void {
  for (const { key, value } of listCode(LINK_FIELDS, scenario)) {
    const isOwn = value != null &&
      (typeof value !== "string" || isModulePath(value) || isPath(value));
    if (!isOwn) continue;
    if (key === "channel") throw noTheory(OWN_CHANNEL);
    throw noTheory(
      key === "precoder" ? noClosedForm("of your own") : leaveOut("the hardware is not ideal", key),
    );
  }
}

function* variantRows(
  { scenario, swept }: Variant,
  table: typeof THEORY_TABLES[number],
  warn: (warning: Diagnostic) => void,
): Generator<object> {
  for (const setup of listSetups(scenario)) {
    const link = new LinkTheory(setup);
    const { model, model: { antennas, users } } = setup.ensemble;
    const predictions = setup.points.map((point) =>
      link.at(point, table === "users" ? "users" : "pooled")
    );
    const judged = setup.points.map((point, at) => ({ point, errorsDb: predictions[at].errorsDb }));
    modelWarnings(setup.options, model).forEach(warn);
    roughnessWarnings(model, judged, ["use simulate to check it"]).forEach((one) =>
      warn(atSwept(swept, one))
    );
    for (const [at, point] of setup.points.entries()) {
      const { snrDb, precoder: { name: precoder } } = point;
      const ebN0Db = scenario.ebN0Db !== undefined && { ebN0Db: snrDb + setup.ebN0OffsetDb };
      const place = { antennas, users, precoder, snrDb, ...swept, ...ebN0Db };
      const tables = table === "users"
        ? userColumns(link, point, predictions[at])
        : [linkColumns(link, point, predictions[at])];
      for (const columns of tables) yield { ...place, ...columns };
    }
  }
}
