// The list of meters, in the order of their columns.
import type { LinkOptions } from "../link/options.ts";
import type { MeterNeeds } from "../link/setup.ts";
import type { Field } from "../options/fields.ts";
import { BLOCK_METER } from "./blocks.ts";
import { DISTORTION_METER } from "./distortion.ts";
import { DISTRIBUTION_METER } from "./distribution.ts";
import { ERROR_METER } from "./errors.ts";
import { ESTIMATION_METER } from "./estimation.ts";
import { EXPECTED_ERROR_METER } from "./expected_errors.ts";
import { FACTOR_METER } from "./factors.ts";
import type { Meter } from "./meter.ts";
import { PEAK_METER } from "./peaks.ts";
import { SINR_METER } from "./sinr.ts";

const LIST = [
  SINR_METER,
  ESTIMATION_METER,
  ERROR_METER,
  EXPECTED_ERROR_METER,
  BLOCK_METER,
  PEAK_METER,
  DISTORTION_METER,
  DISTRIBUTION_METER,
  FACTOR_METER,
] as const;

export const METERS = LIST as unknown as readonly Meter[];

type Part<M, Index extends number> = M extends
  Meter<infer _Quantities, infer Options, infer Columns, infer Users, infer Tables>
  ? [Options, Columns, Users, Tables][Index]
  : never;

/** The options, columns, users' columns or tables of all the meters together. */
type Joined<Index extends number, List = typeof LIST> = List extends
  readonly [infer First, ...infer Rest] ? Part<First, Index> & Joined<Index, Rest>
  : unknown;

/** What is measured, and to what precision. */
export type MeterOptions = Joined<0>;
/** The measurements of a point. Those of a meter that is off are absent. */
export type MeterColumns = Joined<1>;
/** The measurements of one user at a point. */
export type MeterUserColumns = Joined<2>;
/** The row of each table that a meter has of its own. */
export type MeterTables = Joined<3>;

export const METER_FIELDS: Record<keyof MeterOptions, Field> = Object.assign(
  {},
  ...METERS.map(({ fields }) => fields),
);

/** The key in a result of each of those tables, by its name: `papr` is `paprRows`. */
export const METER_TABLES: Readonly<Record<string, keyof MeterTables>> = Object.fromEntries(
  METERS.flatMap(({ tables }) => Object.keys(tables ?? {}))
    .map((key) => [key.replace(/Rows$/, ""), key as keyof MeterTables]),
);

/** The meters that a scenario switches on. */
export function metersOf(scenario: Omit<LinkOptions, "channel">): Meter[] {
  return METERS.filter((meter) => meter.settings(scenario) !== undefined);
}

/** All that some meters need of the link. */
export function needsOf(meters: readonly Meter[]): MeterNeeds {
  const errorsOnly = meters.every(({ needs }) => needs?.errorsOnly);
  return Object.assign({}, ...meters.map(({ needs }) => needs), { errorsOnly });
}
