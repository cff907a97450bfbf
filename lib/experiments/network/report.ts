// What is stored of a network's drops, and the tables that are made of it.
import type { DropRates } from "../../network/bound_tally.ts";
import { BOUND_NAMES, type Bounds } from "../../network/bounds.ts";
import { hasIndependentError } from "../../network/estimators.ts";
import type { Drop } from "../../network/network.ts";
import { studentQuantile } from "../../numeric/intervals.ts";
import { chunks, sum } from "../../numeric/lists.ts";
import type { Moments } from "../../numeric/moments.ts";
import { layOutRecord, MEAN, type RecordLayout, type Totals } from "../../numeric/records.ts";
import { type Diagnostic, diagnostic, option } from "../../options/diagnostics.ts";
import type { Report, SetupTotals, StopReason, SweptValues } from "../../simulation/experiment.ts";
import type { NetworkScenario } from "./scenario.ts";

export interface NetworkFacts {
  readonly scenario: NetworkScenario;
  readonly antennas: number;
  readonly users: number;
  /** Each user's cell and pilot. */
  readonly cellOf: readonly number[];
  readonly pilotOf: readonly number[];
}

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

/** The ends of each bound's 95 % interval over the drops; null after a single drop. */
type BoundIntervals = { [Name in keyof Bounds as `${Name}${"Low" | "High"}`]: number | null };

/** The mean sum rates of a cell. A bound that does not hold for the estimator is null. */
export type NetworkRow = NetworkPoint & Bounds<number | null> & BoundIntervals & {
  drops: number;
  stoppedBy: string;
};

/** One user's rates in one drop. Its place is null where gains or covariances were given. */
export type NetworkUserRow =
  & NetworkPoint
  & Bounds<number | null>
  & Record<"drop" | "user" | "cell" | "pilot", number>
  & Record<"x" | "y", number | null>;

/** What `simulateNetwork` gives. */
export interface NetworkResult {
  /** The scenario, with its defaults filled in. */
  scenario: NetworkScenario;
  /** A row for each swept value, size and precoder. */
  rows: NetworkRow[];
  /** A row for each user in each drop, from which a CDF follows. */
  userRows: NetworkUserRow[];
  /** What to know before trusting the rows. */
  warnings: string[];
  /** The same warnings, each with its kind and the options that it names. */
  diagnostics: Diagnostic[];
}

/** A user's part of a record: the drop's number, x, y, and its bounds. */
const USER_WIDTH = 3 + BOUND_NAMES.length;

/**
 * A bound that rests on means over the fading is biased by a finite number of realizations, however
 * many drops there are. Halving them adds as much again where the bias falls as 1/n, and 0.41 times
 * as much where it falls as 1/√n. Gains with heavy tails are slower still, so an interval allows for
 * this multiple of what halving adds.
 */
const BIAS_FACTOR = 4;
/** A bias that may pass this share of a rate gets a warning. */
const TOLERATED_BIAS = 0.05;

export function networkLayout({ cellOf }: NetworkFacts): RecordLayout {
  const means = Object.fromEntries(BOUND_NAMES.map((name) => [name, MEAN]));
  const shifts = Object.fromEntries(BOUND_NAMES.map((name) => [`${name}Shift`, MEAN]));
  return layOutRecord([means, shifts, {
    users: { kind: "list", length: USER_WIDTH * cellOf.length },
  }]);
}

export function writeDrop(
  record: Float64Array,
  number: number,
  cells: number,
  { positions }: Drop,
  { users, ofHalves }: DropRates,
): void {
  const perCell = (rates: readonly Bounds[]): number[] =>
    BOUND_NAMES.map((name) => sum(rates.map((user) => user[name])) / cells);
  const means = perCell(users);
  // With too few realizations to halve, all of a rate may be bias.
  const shifts = ofHalves ? perCell(ofHalves).map((rate, at) => rate - means[at]) : means;
  record.set([...means, ...shifts]);
  users.forEach((bounds, user) => {
    const { x = 0, y = 0 } = positions?.[user] ?? {};
    record.set(
      [number, x, y, ...BOUND_NAMES.map((name) => bounds[name])],
      2 * BOUND_NAMES.length + user * USER_WIDTH,
    );
  });
}

function holds(name: keyof Bounds, { estimator }: NetworkScenario): boolean {
  return hasIndependentError(estimator!) || !name.startsWith("uplink");
}

export function reportNetwork(
  setup: SetupTotals<NetworkFacts, { precoder: string }>,
  stoppedBy: readonly StopReason[],
): Report {
  const { scenario, antennas, users, cellOf, pilotOf, swept } = setup;
  const hasPlaces = scenario.side !== undefined;
  const rows = setup.points.map(({ precoder, draws, moments }, at) => ({
    antennas,
    users,
    precoder,
    ...swept,
    drops: draws,
    ...Object.assign(
      {},
      ...BOUND_NAMES.map((name) =>
        boundColumns(
          name,
          holds(name, scenario) ? moments[name] : undefined,
          possibleBias(name, moments),
        )
      ),
    ),
    stoppedBy: stoppedBy[at] === "frames" ? "drops" : stoppedBy[at],
  }));
  const userRows = setup.points.flatMap(({ precoder, sums }) =>
    chunks(sums.users, USER_WIDTH).map(([drop, x, y, ...rates], at) => {
      const user = at % cellOf.length;
      const bounds = BOUND_NAMES.map((
        name,
        index,
      ) => [name, holds(name, scenario) ? rates[index] : null]);
      const place = hasPlaces ? { x, y } : { x: null, y: null };
      return {
        antennas,
        users,
        precoder,
        ...swept,
        drop,
        user,
        cell: cellOf[user],
        pilot: pilotOf[user],
        ...place,
        ...Object.fromEntries(bounds),
      };
    }).sort((a, b) => a.drop - b.drop)
  );
  return {
    tables: { rows, userRows },
    warnings: [...networkWarnings(scenario), ...biasWarnings(setup)],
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

function boundColumns(
  name: string,
  moments: Moments | undefined,
  bias: number,
): Record<string, number | null> {
  const margin = moments && moments.count > 1
    ? studentQuantile(moments.count - 1) * moments.standardError
    : undefined;
  return {
    [name]: moments?.mean ?? null,
    [`${name}Low`]: margin === undefined
      ? null
      : Math.max(0, moments!.mean - margin - Math.max(0, bias)),
    [`${name}High`]: margin === undefined ? null : moments!.mean + margin - Math.min(0, bias),
  };
}

export function networkWarnings(scenario: NetworkScenario): Diagnostic[] {
  const { estimator, cells, side, pilotReuse, angularSpread = 0, uncorrelated } = scenario;
  const width = Math.sqrt(cells!);
  const hasOddWrap = side !== undefined && width > 1 && width % 2 === 1 &&
    (pilotReuse === 2 || pilotReuse === 4);
  const warnings = [
    !hasIndependentError(estimator!) &&
    diagnostic(
      "bound-does-not-hold",
      "The columns uplink and uplinkSingleCarrier are empty, because those bounds need a channel estimation error that is independent of the estimate. Read the column useAndForget instead, or use ",
      option("estimator", "mmse"),
      ".",
    ),
    hasOddWrap &&
    diagnostic(
      "odd-grid",
      option("pilotReuse", pilotReuse),
      ` does not fit a grid of ${width} × ${width} cells. Neighbours across the edges that ` +
        "wrap share their pilots, which lowers their rates; give an even number along a side, " +
        "such as ",
      option("cells", (width - 1) ** 2),
      " or ",
      option("cells", (width + 1) ** 2),
      ".",
    ),
    angularSpread > 15 && !uncorrelated &&
    diagnostic(
      "wide-spread",
      `The covariances assume a small angular spread, and at ${angularSpread}° they keep users at the ends of the array too correlated; for rich scattering give `,
      option("uncorrelated", true),
      ".",
    ),
  ];
  return warnings.filter((warning) => warning !== false);
}
