// The tables that are made of a network's drops.
import { BOUND_NAMES, type Bounds, type EdgeRates } from "../../network/bounds.ts";
import { hasIndependentError } from "../../network/estimators.ts";
import { type Interval, studentQuantile } from "../../numeric/intervals.ts";
import { chunks } from "../../numeric/lists.ts";
import {
  groupedQuantileInterval,
  quantile,
  tabulatedProbabilities,
} from "../../numeric/quantiles.ts";
import type { Totals } from "../../numeric/records.ts";
import { type Diagnostic, diagnostic, option } from "../../options/diagnostics.ts";
import type { Report, SetupTotals, StopReason, SweptValues } from "../../simulation/experiment.ts";
import { EDGE_BOUNDS, type NetworkFacts, readUsers, type StoredUser } from "./records.ts";
import type { NetworkScenario } from "./scenario.ts";
import { networkWarnings } from "./warnings.ts";

/** The columns that say which point a row is about. Each swept key has one too. */
export interface NetworkPoint {
  /** M. */
  antennas: number;
  /** K, or the most users of a cell. */
  users: number;
  /** The combiner and precoder. */
  precoder: string;
  /** The swept keys. */
  [key: string]: SweptValues[string];
}

/** The ends of each rate's 95 % interval over the drops; null after a single drop. */
type Intervals<Rates> = {
  [Name in string & keyof Rates as `${Name}${"Low" | "High"}`]: number | null;
};

/**
 * The mean sum rates of a cell, and the edge rates of a user. A bound that does not hold for the
 * estimator is null.
 */
export type NetworkRow =
  & NetworkPoint
  & Bounds<number | null>
  & Intervals<Bounds>
  & EdgeRates<number | null>
  & Intervals<EdgeRates>
  & {
    drops: number;
    stoppedBy: string;
  };

/** The users' table also has each user's two powers. */
export interface NetworkUserPowers {
  /** What the user sends as data, in milliwatts. */
  uplinkUserPower: number;
  /** What it is sent, in milliwatts. */
  downlinkUserPower: number;
}

/** One user's rates in one drop. Its place is null where gains or covariances were given. */
export type NetworkUserRow =
  & NetworkPoint
  & Bounds<number | null>
  & Record<"drop" | "user" | "cell" | "pilot", number>
  & Record<"x" | "y", number | null>
  & NetworkUserPowers;

/** One quantile of each bound, over all the users and drops. */
export type NetworkQuantileRow = NetworkPoint & { probability: number } & Bounds<number | null>;

/** What `simulateNetwork` gives. */
export interface NetworkResult {
  /** The scenario, with its defaults filled in. */
  scenario: NetworkScenario;
  /** A row for each swept value, size and precoder. */
  rows: NetworkRow[];
  /** A row for each user in each drop. */
  userRows: NetworkUserRow[];
  /** The quantiles of those users' rates. */
  distributionRows: NetworkQuantileRow[];
  /** What to know before trusting the rows. */
  warnings: string[];
  /** The same warnings, each with its kind and the options that it names. */
  diagnostics: Diagnostic[];
}

/** The share of the users whose rates are under the edge rate. */
const EDGE_PROBABILITY = 0.05;

/**
 * A bound that rests on means over the fading is biased by a finite number of realizations, however
 * many drops there are. Halving them adds as much again where the bias falls as 1/n, and 0.41 times
 * as much where it falls as 1/√n. Gains with heavy tails are slower still, so an interval allows for
 * this multiple of what halving adds.
 */
const BIAS_FACTOR = 4;
/** A bias that may pass this share of a rate gets a warning. */
const TOLERATED_BIAS = 0.05;

function holds(name: keyof Bounds, { estimator }: NetworkScenario): boolean {
  return hasIndependentError(estimator!) || !name.startsWith("uplink");
}

export function reportNetwork(
  setup: SetupTotals<NetworkFacts, { precoder: string }>,
  stoppedBy: readonly StopReason[],
): Report {
  const { scenario, antennas, users, swept } = setup;
  const tables = {
    rows: [] as object[],
    userRows: [] as object[],
    distributionRows: [] as object[],
  };
  setup.points.forEach((totals, at) => {
    const point = { antennas, users, precoder: totals.precoder, ...swept };
    const stored = readUsers(setup, totals);
    const means = BOUND_NAMES.map((name) =>
      columnsOf(name, holds(name, scenario) ? meanRate(name, totals) : undefined)
    );
    const edges = EDGE_BOUNDS.map((name) =>
      columnsOf(
        `${name}Edge`,
        holds(name, scenario) ? edgeRate(name, stored, totals.draws) : undefined,
      )
    );
    tables.rows.push({
      ...point,
      drops: totals.draws,
      ...Object.assign({}, ...means),
      stoppedBy: stoppedBy[at] === "frames" ? "drops" : stoppedBy[at],
      ...Object.assign({}, ...edges),
    });
    for (const user of stored) tables.userRows.push({ ...point, ...userColumns(setup, user) });
    for (const row of quantileRows(scenario, stored)) {
      tables.distributionRows.push({ ...point, ...row });
    }
  });
  return { tables, warnings: [...networkWarnings(scenario), ...biasWarnings(setup)] };
}

/** A column for each bound, which is empty where the bound does not hold. */
function boundColumns(scenario: NetworkScenario, rateOf: (name: keyof Bounds) => number): object {
  return Object.fromEntries(
    BOUND_NAMES.map((name) => [name, holds(name, scenario) ? rateOf(name) : null]),
  );
}

function userColumns({ scenario, cellOf, pilotOf }: NetworkFacts, stored: StoredUser): object {
  const { drop, user, x, y } = stored;
  const hasPlaces = (scenario.side ?? scenario.stations) !== undefined;
  return {
    drop,
    user,
    cell: cellOf[user],
    pilot: pilotOf[user],
    ...hasPlaces ? { x, y } : { x: null, y: null },
    ...boundColumns(scenario, (name) => stored.rates[name]),
    uplinkUserPower: stored.uplinkPower,
    downlinkUserPower: stored.downlinkPower,
  };
}

function quantileRows(scenario: NetworkScenario, users: readonly StoredUser[]): object[] {
  const sorted = new Map(
    BOUND_NAMES.map((name) => [name, Float64Array.from(users, ({ rates }) => rates[name]).sort()]),
  );
  return tabulatedProbabilities(users.length).map((probability) => ({
    probability,
    ...boundColumns(scenario, (name) => quantile(sorted.get(name)!, probability)),
  }));
}

/** A rate, with its interval over two or more drops, and how far its realizations may have raised it. */
interface Estimate {
  readonly rate: number;
  readonly interval?: Interval;
  readonly bias: number;
}

function meanRate(name: keyof Bounds, { moments }: Totals): Estimate {
  const { mean: rate, count, standardError } = moments[name];
  const bias = possibleBias(name, moments);
  if (count < 2) return { rate, bias };
  const margin = studentQuantile(count - 1) * standardError;
  return { rate, interval: { low: rate - margin, high: rate + margin }, bias };
}

/** The noise in the users' rates widens their distribution, and that of half the realizations more so. */
function edgeRate(
  name: typeof EDGE_BOUNDS[number],
  users: readonly StoredUser[],
  drops: number,
): Estimate {
  const edgeOf = (rates: readonly number[]): number =>
    quantile(Float64Array.from(rates).sort(), EDGE_PROBABILITY);
  const rates = users.map((user) => user.rates[name]);
  const rate = edgeOf(rates);
  const bias = BIAS_FACTOR * (edgeOf(users.flatMap(({ halves }) => halves[name])) - rate);
  if (drops < 2) return { rate, bias };
  return {
    rate,
    interval: groupedQuantileInterval(chunks(rates, rates.length / drops), EDGE_PROBABILITY),
    bias,
  };
}

function columnsOf(name: string, estimate?: Estimate): Record<string, number | null> {
  const { rate = null, interval, bias = 0 } = estimate ?? {};
  return {
    [name]: rate,
    [`${name}Low`]: interval ? Math.max(0, interval.low - Math.max(0, bias)) : null,
    [`${name}High`]: interval ? interval.high - Math.min(0, bias) : null,
  };
}

/** How far a mean rate may lie above the truth, or below it where this is negative. */
function possibleBias(name: keyof Bounds, moments: Totals["moments"]): number {
  // This bound is a plain mean over the realizations.
  return name === "uplink" ? 0 : BIAS_FACTOR * (moments[`${name}Shift`]?.mean ?? 0);
}

function biasWarnings(
  { scenario, points }: SetupTotals<NetworkFacts, { precoder: string }>,
): Diagnostic[] {
  if (points.some(({ draws, moments }) => (moments.hardeningShift?.count ?? 0) < draws)) {
    return [diagnostic(
      "earlier-release",
      "This checkpoint holds drops of an earlier release, which sampled the mean gains less well " +
        "and left their bias out of the intervals. Distrust useAndForget, hardening and " +
        "downlink, or run the scenario again with a new checkpoint.",
    )];
  }
  const shares = points.map(({ moments }) =>
    Math.max(
      ...BOUND_NAMES.filter((name) => holds(name, scenario)).map((name) =>
        Math.abs(possibleBias(name, moments)) / moments[name].mean || 0
      ),
    )
  );
  const biased = points.filter((_, at) => shares[at] > TOLERATED_BIAS).map(({ precoder }) =>
    precoder
  );
  if (biased.length === 0) return [];
  const percent = Math.round(100 * Math.min(1, Math.max(...shares)));
  return [
    diagnostic(
      "few-realizations",
      `With ${biased.join(", ")}, ${scenario.realizations} realizations may bias a rate by up to ` +
        `${percent} %. The intervals allow for that, but more drops do not lessen it; give more `,
      option("realizations"),
      ".",
    ),
  ];
}
