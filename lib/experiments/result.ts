// The tables that a run gives.
import type { PointColumns } from "../meters/meter.ts";
import {
  METER_TABLES,
  type MeterColumns,
  type MeterTables,
  type MeterUserColumns,
} from "../meters/meters.ts";
import type { PaprStep } from "../meters/peaks.ts";
import type { Diagnostic } from "../options/diagnostics.ts";
import type { StopReason, SweptValues } from "../simulation/experiment.ts";
import type { RunDescription } from "./description.ts";
import type { Scenario } from "./scenario.ts";

/** The key in a result of each table, by the name that `--show` and its file have. */
export const RESULT_TABLES: Readonly<Record<string, "rows" | "userRows" | keyof MeterTables>> = {
  rows: "rows",
  users: "userRows",
  ...METER_TABLES,
};

/** A column for each swept key that has none of its own. */
export type SweptColumns<Own = unknown> = {
  [Key in Exclude<keyof Scenario, keyof Own | keyof PointColumns>]?: SweptValues[string];
};

/** One precoder at one size and SNR. */
export interface SimulationRow
  extends PointColumns, MeterColumns, SweptColumns<MeterColumns & { frames: 0 }> {
  /** Frames measured. */
  frames: number;
  /** Why the point stopped. */
  stoppedBy: StopReason;
}

/** One user at one point. */
export interface UserRow extends PointColumns, MeterUserColumns, SweptColumns<MeterUserColumns> {
  /** The user or, where path losses are drawn, their rank from the least loss up. */
  user: number;
}

/** One step of the complementary distribution of the peak-to-average ratio. */
export interface PaprRow extends PaprStep, PointColumns, SweptColumns<PaprStep> {}

/** The meters' own tables, such as `paprRows`. That of a meter that is off is empty. */
type MeterResults = {
  [Name in keyof MeterTables]:
    (MeterTables[Name] & PointColumns & SweptColumns<MeterTables[Name]>)[];
};

/** What `simulate` and `merge` give. */
export interface SimulationResult extends MeterResults {
  /** The scenario, with its defaults filled in. */
  scenario: RunDescription;
  /** A row for each swept value, size, precoder and SNR that got any frames. */
  rows: SimulationRow[];
  /** A row for each user at each of those points. */
  userRows: UserRow[];
  /** What to know before trusting the rows. */
  warnings: string[];
  /** The same warnings, each with its kind and the options that it names. */
  diagnostics: Diagnostic[];
}
