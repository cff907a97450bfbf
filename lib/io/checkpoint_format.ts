// What a checkpoint file holds, and how one of an earlier version is read.
import * as v from "valibot";
import type { RunDescription } from "../experiments/description.ts";
import { SCENARIO_FIELDS } from "../experiments/fields.ts";
import type { StoredPoint } from "../experiments/link_report.ts";
import type { PointFactors } from "../link/factors.ts";
import type { SetupFacts } from "../meters/meter.ts";
import { asList, distinct, groupBy } from "../numeric/lists.ts";
import { Moments } from "../numeric/moments.ts";
import type { Totals } from "../numeric/records.ts";
import { diagnostic } from "../options/diagnostics.ts";
import { isModulePath } from "../runtime/own_module.ts";
import type { Options, SweptValues } from "../simulation/experiment.ts";
import { listCode } from "../runtime/scenario_code.ts";
import type { Checkpoint } from "../simulation/results/checkpoint.ts";
import { COUNT, FINITE, type StoredFormat } from "./stored_json.ts";

const LIST = v.array(FINITE);
const SHARD = v.object({ index: COUNT, count: COUNT });

const MOMENTS = v.record(
  v.string(),
  v.pipe(
    v.object({ count: COUNT, mean: FINITE, squares: FINITE }),
    v.transform(({ count, mean, squares }) => new Moments(count, mean, squares)),
  ),
);

/** It is checked and not rebuilt, so its keys keep their order. It never names a module. */
function description<T>(shape: v.GenericSchema): v.GenericSchema<unknown, T> {
  return v.custom<T>((scenario) =>
    v.is(shape, scenario) &&
    !listCode(SCENARIO_FIELDS, scenario as object).some(({ value }) => isModulePath(value))
  );
}

const ANY_DESCRIPTION = description<Options>(v.looseObject({}));
const SCENARIO = description<RunDescription>(
  v.looseObject({
    channel: v.string(),
    frameLength: COUNT,
    cyclicPrefix: COUNT,
    frames: v.optional(COUNT),
  }),
);

const GAINS = { gains: LIST, phases: v.optional(LIST) };
const IMPAIRMENT_TABLE = v.object({ ...GAINS, distortions: LIST, meanDistortions: LIST });
const IMPAIRMENTS = v.object({ byUser: IMPAIRMENT_TABLE, byRank: v.optional(IMPAIRMENT_TABLE) });

const SHARED_FACTORS = {
  statistics: v.union([
    v.object({
      meanGain: FINITE,
      columnPower: FINITE,
      diagonalVariance: FINITE,
      offDiagonalVariance: FINITE,
    }),
    v.object({ meanGains: LIST, columnPowers: LIST, variances: LIST }),
  ]),
  phases: v.optional(LIST),
  error: v.optional(
    v.object({ variance: FINITE, freedom: FINITE, betweenRealizations: v.optional(FINITE) }),
  ),
  warning: v.optional(v.string()),
};

const FACTORS = v.object({
  ...SHARED_FACTORS,
  allocation: v.optional(v.object({
    rule: v.optional(v.literal("equal")),
    impairments: v.optional(IMPAIRMENTS),
    errorFactors: v.optional(LIST),
  })),
  ranks: v.optional(v.object({ gains: LIST, errorFactors: LIST, powerRatio: FINITE })),
  impairments: v.optional(IMPAIRMENTS),
  estimateGains: v.optional(LIST),
  linearImpairments: v.optional(v.object({ ...GAINS, leaks: LIST })),
  isUnfinished: v.optional(v.boolean()),
});

/** Its distortions were on another scale, and its allocation did not allow for them. */
const FACTORS_2 = v.pipe(
  v.object({ ...SHARED_FACTORS, hardware: v.optional(v.object(GAINS)) }),
  v.transform(({ hardware, ...shared }): PointFactors => {
    if (hardware === undefined) return shared;
    const none = hardware.gains.map(() => 0);
    return {
      ...shared,
      impairments: { byUser: { ...hardware, distortions: none, meanDistortions: none } },
    };
  }),
);

const MESSAGE = v.pipe(
  v.object({
    code: v.string(),
    parts: v.array(
      v.union([v.string(), v.object({ key: v.string(), value: v.optional(v.unknown()) })]),
    ),
  }),
  v.transform(({ code, parts }) => diagnostic(code, ...parts)),
);
/** Until version 4 it was plain text. */
const FAILURE = v.union([
  MESSAGE,
  v.pipe(v.string(), v.transform((text) => diagnostic("bad-input", text))),
]);

const SPREAD = v.object({
  mean: FINITE,
  squares: FINITE,
  cubes: FINITE,
  errorPower: FINITE,
  errorSquares: FINITE,
  products: FINITE,
});

const METRIC = v.object({
  metric: v.string(),
  place: v.string(),
  frames: COUNT,
  values: v.array(v.object({
    name: v.string(),
    isProbability: v.boolean(),
    overall: SPREAD,
    byUser: v.optional(v.array(SPREAD)),
  })),
  failure: v.optional(MESSAGE),
});

const POINT = { precoder: v.string(), snrDb: FINITE, csiError: FINITE, moments: MOMENTS };

const SETUP = {
  scenario: SCENARIO,
  antennas: COUNT,
  users: COUNT,
  span: COUNT,
  symbols: COUNT,
  isWishart: v.boolean(),
  swept: v.record(v.string(), v.nullable(v.union([v.number(), v.string(), v.boolean()]))),
};

const TOTALS = { sums: v.record(v.string(), LIST), failure: v.optional(FAILURE) };

/** Until version 4 a value had only one. */
const ALIASES = v.optional(v.record(
  v.string(),
  v.union([v.array(v.string()), v.pipe(v.string(), v.transform((name) => [name]))]),
));

const RUN = { scenario: ANY_DESCRIPTION, defaults: ANY_DESCRIPTION, shard: SHARD, setups: COUNT };

const NETWORK = v.object({
  experiment: v.literal("network"),
  ...RUN,
  totals: v.pipe(
    v.array(v.object({
      scenario: description<Options>(v.looseObject({ drops: COUNT, estimator: v.string() })),
      antennas: COUNT,
      users: COUNT,
      cellOf: v.array(COUNT),
      pilotOf: v.array(COUNT),
      swept: SETUP.swept,
      aliases: ALIASES,
      warnings: v.optional(v.array(MESSAGE)),
      points: v.array(
        v.object({ precoder: v.string(), moments: MOMENTS, ...TOTALS, draws: COUNT }),
      ),
    })),
    v.nonEmpty(),
  ),
});

const LINK = v.object({
  experiment: v.literal("link"),
  ...RUN,
  totals: v.pipe(
    v.array(v.object({
      ...SETUP,
      aliases: ALIASES,
      warnings: v.optional(v.array(MESSAGE)),
      tracks: v.optional(COUNT),
      points: v.array(v.object({
        ...POINT,
        ...TOTALS,
        draws: COUNT,
        factors: v.optional(FACTORS),
        earlierFrames: v.optional(COUNT),
        predatesVersion4: v.optional(v.boolean()),
        setsPowers: v.optional(v.boolean()),
        metrics: v.optional(v.array(METRIC)),
      })),
    })),
    v.nonEmpty(),
  ),
});

const VERSION_3 = v.union([
  v.pipe(LINK, v.transform((checkpoint) => markPoints(checkpoint))),
  v.pipe(NETWORK, v.transform((checkpoint) => upgradeNetwork(checkpoint))),
]);

/** Marks the points of a link whose frames or factors are of version 3 or earlier. */
function markPoints(checkpoint: Checkpoint): Checkpoint {
  const totals = checkpoint.totals.map((setup) => ({
    ...setup,
    points: setup.points.map((point) => {
      const { factors } = point as { factors?: PointFactors };
      const predatesVersion4 = point.draws > 0 || factors !== undefined;
      return {
        ...point,
        predatesVersion4,
        ...wasCutShort(factors) && { factors: { ...factors, isUnfinished: true } },
      };
    }),
  }));
  return { ...checkpoint, totals };
}

/** Until version 4, only a warning showed that, or the equal powers with which the rounds began. */
function wasCutShort(factors?: PointFactors): boolean {
  return factors?.allocation?.rule === "equal" || /ran out of time/.test(factors?.warning ?? "");
}

/** Version 3 had no power control, and ran MR twice where it was given by both of its names. */
function upgradeNetwork(checkpoint: v.InferOutput<typeof NETWORK>): Checkpoint {
  const plainPowers = { powerControl: 0, power: "equal" };
  const totals = checkpoint.totals.map((setup) => {
    const points = groupBy(setup.points, ({ precoder }) => precoder).map(([first]) => first);
    const precoder = distinct(asList(setup.scenario.precoder));
    return { ...setup, points, scenario: { ...plainPowers, ...setup.scenario, precoder } };
  });
  return { ...checkpoint, totals };
}

interface EarlierCheckpoint extends Pick<Checkpoint, "scenario" | "shard"> {
  readonly defaults?: Options;
  readonly totals: readonly (SetupFacts & {
    swept: SweptValues;
    points: readonly (StoredPoint & Omit<Totals, "draws">)[];
  })[];
}

/** Versions 1 and 2 knew only the link, and counted its frames in the error power's moments. */
function upgrade({ defaults = {}, ...earlier }: EarlierCheckpoint): Checkpoint {
  const totals = earlier.totals.map((setup) => ({
    ...setup,
    points: setup.points.map((point) => {
      const draws = point.moments.errorPower?.count ?? 0;
      return { ...point, draws, earlierFrames: draws };
    }),
  }));
  return markPoints({ ...earlier, experiment: "link", defaults, setups: totals.length, totals });
}

const VERSION_2 = v.pipe(
  v.object({
    scenario: ANY_DESCRIPTION,
    shard: SHARD,
    totals: v.pipe(
      v.array(v.object({
        ...SETUP,
        points: v.array(v.object({ ...POINT, ...TOTALS, factors: v.optional(FACTORS_2) })),
      })),
      v.nonEmpty(),
    ),
  }),
  // The default scaling has changed since for least-squares pilots.
  v.transform((earlier) => {
    const defaults = earlier.scenario.pilots === "ls" ? { scaling: earlier.scenario.scaling } : {};
    return upgrade({ ...earlier, defaults });
  }),
);

const VERSION_1 = v.pipe(
  v.object({
    scenario: SCENARIO,
    shard: SHARD,
    totals: v.array(v.object({
      antennas: COUNT,
      users: COUNT,
      taps: COUNT,
      points: v.array(
        v.object({
          ...POINT,
          userErrorPower: LIST,
          userSymbolScale: LIST,
          downlinkPapr: LIST,
          uplinkPapr: LIST,
        }),
      ),
    })),
  }),
  v.transform(({ scenario: stored, shard, totals }): EarlierCheckpoint => {
    // Version 1 knew only the windowed sinc for delays in seconds.
    const scenario = {
      ...stored,
      ...stored.sampleRate !== undefined && { pulse: "windowed-sinc" as const },
    };
    // Its line of sight did not turn with age, so later frames must not be added to these.
    if (scenario.doppler && /^tdl-[de]$/.test(scenario.channel)) {
      scenario.channel += " of version 1";
    }
    return {
      scenario,
      // These are the defaults that have changed since.
      defaults: { pulse: "windowed-sinc", scaling: scenario.scaling },
      shard,
      totals: totals.map(({ antennas, users, taps, points }) => ({
        scenario,
        antennas,
        users,
        span: taps - 1,
        symbols: scenario.frameLength,
        isWishart: false,
        swept: {},
        points: points.map(({ precoder, snrDb, csiError, moments, ...sums }) => (
          { precoder, snrDb, csiError, moments, sums }
        )),
      })),
    };
  }),
  v.transform((earlier) => upgrade(earlier)),
);

export const CHECKPOINT_FORMAT: StoredFormat<Checkpoint> = {
  kind: "checkpoint",
  version: 4,
  schema: v.variant("experiment", [LINK, NETWORK]),
  earlier: { 1: VERSION_1, 2: VERSION_2, 3: VERSION_3 },
  remedy: "it is left as it is, so remove it or name another file",
};
