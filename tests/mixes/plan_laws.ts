// What must hold wherever two parts of the library meet one link: a sweep, a module, a search and a figure.
import { requiredSnr, type Scenario, simulate, type SimulationResult, theory, toDb } from "scmimo";
import { theoryCurve } from "../../lib/display/results/theory_curve.ts";
import { errorRatesView } from "../../lib/explorer/views/error_rates.ts";
import { gainView } from "../../lib/explorer/views/gain.ts";
import { LINK_FIELDS } from "../../lib/link/options.ts";
import { listOptions } from "./draw_mix.ts";
import {
  type Comparison,
  equal,
  equalRates,
  type Law,
  ROOT_BER_SLACK,
  sameResults,
  SLACK,
  UNCODED,
  usualExcuses,
} from "./laws.ts";
import { FORMULAS, type Mix, NO_MOTION, scenarioOf, vary } from "./mix.ts";
import { Random } from "./random.ts";

/** Pairs of values at which the library changes its method: an end of a range, and a value beside it. */
function edgesOf(mix: Mix): [key: string, values: number[]][] {
  const edges: [string, number[]][] = [];
  if (mix.link === "uplink") edges.push(["powerControl", [0.99999, 1]]);
  if (mix.pilots === undefined) edges.push(["csiError", [0, 1e-12]]);
  if (
    /paper|rayleigh|tdl-[abc]/.test(String(mix.channel)) &&
    (mix.angularSpread ?? mix.covariances) === undefined
  ) {
    edges.push(["correlation", [0, 1e-4]]);
  }
  if (mix.doppler !== undefined) edges.push(["doppler", [0, 1e-3]]);
  return edges;
}

/** One of the mix's own fractional numbers, and a value beside it. */
function neighboursOf(mix: Mix): [key: string, values: number[]][] {
  const given = listOptions().filter(({ key, kind, whole }) =>
    kind === "number" && !whole && mix[key]
  )
    .map(({ key }): [string, number[]] => [key, [mix[key] * (1 - 1e-6), mix[key]]]);
  return new Random(JSON.stringify(mix)).shuffle(given).slice(0, 1);
}

/** The changes that take away all that the paper's integrals do not cover. */
const IN_THEORY: Mix = {
  ...Object.fromEntries(
    // deno-fmt-ignore
    ["correlation", "angularSpread", "angles", "dacBits", "backOffDb", "reciprocityPhase", "reciprocityGainDb",
      "cyclicPrefix", "equalizer", "normalization", "scaling", "drawUsers", "ageingSteps", "set", "rounds", "covariances"]
      .map((key) => [key, undefined]),
  ),
  channel: "rayleigh",
};

/** Those that take away only what no theory covers. Water-filling may drop a user on a small difference. */
const WITH_THEORY: Mix = Object.fromEntries(
  // deno-fmt-ignore
  ["dacBits", "backOffDb", "reciprocityPhase", "reciprocityGainDb", "cyclicPrefix", "equalizer",
    "normalization", "scaling", "set", "rounds", "pulse", ...Object.keys(UNCODED)]
    .map((key) => [key, undefined]),
);

function knowledgeWithTheory(
  { channel, delays, pilots, csiError, power, link, pathLossDb }: Mix,
): Mix {
  const hasWholeDelays = ["paper", "rayleigh"].includes(channel as string) && !delays;
  return {
    csiError: undefined,
    pilots: (pilots ?? csiError) !== undefined && hasWholeDelays ? "spatial-lmmse" : undefined,
    ...power === "max-sum-rate" && { power: "equal" },
    ...link === "uplink" && { pathLossDb: pathLossDb ?? 0, pathLossRangeDb: undefined },
  };
}

/** What large-system theory promises, where it does not call itself rough. */
const LARGE_SYSTEM_DB = 0.2;

type Point = { precoder: string; snrDb: number; gainDb?: number; ber?: number; theory?: string };

/** Each point of a line against the simulated row at its SNR. */
function onLine(name: string, line: readonly Point[], { rows }: SimulationResult): Comparison[] {
  return rows.flatMap((row) => {
    const { gainDb, ber, theory } = line.find(({ precoder, snrDb }) =>
      precoder === row.precoder && snrDb === row.snrDb
    ) ?? {};
    if (theory === "rough") return [];
    if (theory === "large-system") {
      return gainDb === undefined
        ? []
        : [equal(`SINR on ${name}`, row.gainDb, gainDb, LARGE_SYSTEM_DB)];
    }
    return [
      ...gainDb === undefined ? [] : [equal(`SINR on ${name}`, row.gainDb, gainDb, SLACK.sinrDb)],
      ...ber === undefined ? [] : [
        equal(
          `√ber on ${name}`,
          Math.sqrt(row.bitErrors! / row.bits!),
          Math.sqrt(ber),
          ROOT_BER_SLACK,
        ),
      ],
    ];
  });
}

/** The explorer's choices for a mix. It spreads the users' path losses itself. */
function choicesOf(mix: Mix, snrDb: number) {
  const { pathLossDb: _fixed, pathLossRangeDb: _range, ebN0Db: _ebN0Db, ...scenario } = scenarioOf({
    ...mix,
    snrDb,
  });
  const users = Number(mix.users);
  const pathLossDb = Array.from({ length: users }, (_, user) => 20 * user / Math.max(1, users - 1));
  const { antennas, precoder: precoders } = scenario;
  return {
    scenario: { ...scenario, snrDb: [snrDb] },
    antennas,
    users,
    precoders,
    snrDb: [snrDb],
    atSnrDb: snrDb,
    spreadDb: 20,
    pathLossDb,
  };
}

export const PLAN_LAWS: Law[] = [
  {
    name: "a result is continuous in a swept number",
    applies: (mix) => [...edgesOf(mix), ...neighboursOf(mix)].length > 0,
    async compare({ mix, run }) {
      const comparisons: Comparison[] = [];
      for (const [key, values] of [...edgesOf(mix), ...neighboursOf(mix)]) {
        const { rows: [one, other] } = await run({ sweep: { [key]: values } });
        const where = `at ${key} ${values[1]}`;
        comparisons.push(
          equalRates(one.spectralEfficiency, other.spectralEfficiency, `rate ${where}`),
        );
        // Allocations of nearly the same rate may serve different users.
        if (mix.power === "max-sum-rate" || mix.precoder === "wmmse") continue;
        comparisons.push(equal(`SINR ${where}`, one.sinrDb, other.sinrDb, SLACK.sinrDb));
      }
      return comparisons;
    },
    excuses: usualExcuses,
  },
  {
    name: "a built-in precoder equals its formula as a module",
    applies: ({ precoder }) => `${precoder}Formula` in FORMULAS,
    compare: async ({ mix, run }) =>
      sameResults(mix, await run({ precoder: `${mix.precoder}Formula` }), await run()),
    excuses: usualExcuses,
  },
  {
    name: "requiredSnr agrees with simulate",
    // Under max-sum-rate the error rate jumps wherever one more user is served.
    applies: ({ power, precoder }) => power !== "max-sum-rate" && precoder !== "wmmse",
    async compare({ mix, seed, run }) {
      // The second precoder has a parameter, and on the downlink it sets the scaling of both.
      const rival = mix.link === "uplink" ? "bandRzf" : "symbolRzf";
      const frameLength = Math.min(mix.frameLength!, 32);
      const pair: Mix = {
        ...UNCODED,
        precoder: [mix.precoder as string, rival],
        set: { loading: 2 },
        frames: 48,
        frameLength,
      };
      const [{ expectedBer, snrDb }] = (await run({ ...pair, expectedErrors: true })).rows;
      const targetBer = Math.min(0.2, Math.max(1e-3, expectedBer!));
      const search = scenarioOf(vary(mix, { ...pair, ebN0Db: undefined, snrDb, seed }));
      const [found] = await requiredSnr({ ...search, targetBer, onWarning() {} });
      // A rate that is met at the lowest SNR of the search is under its target there.
      if (found.snrDb === null || found.snrDb <= -70) return [];
      const { rows: [row] } = await run({ ...pair, expectedErrors: true, snrDb: found.snrDb });
      return [equal("ln ber", Math.log(row.expectedBer!), Math.log(targetBer), SLACK.rate)];
    },
    excuses: usualExcuses,
  },
  {
    name: "calibration agrees with large-system theory",
    applies: ({ channel }) => typeof channel === "string" && !/-[de]$/.test(channel),
    async compare({ mix, run }) {
      // The theory needs more antennas than a mix has.
      const changes = {
        ...WITH_THEORY,
        ...mix.channel.startsWith("cdl") && NO_MOTION,
        ...knowledgeWithTheory(mix),
      };
      const precoder = `${mix.precoder}Formula` in FORMULAS ? mix.precoder : "rzf";
      const link = { ...changes, precoder, antennas: 24, array: undefined };
      const { userRows, scenario } = await run({ ...link, scaling: "calibrated" });
      const { covariances } = scenarioOf(vary(mix, link));
      const options = Object.entries({ ...scenario, covariances }).filter(([key]) =>
        key in LINK_FIELDS
      );
      const users = theory({ ...Object.fromEntries(options), show: "users", onWarning() {} });
      return users[0].isRough ? [] : users.flatMap(({ user, sinrDb, alpha, userPower }) => [
        equal(`SINR of user ${user}`, userRows[user].sinrDb, sinrDb, LARGE_SYSTEM_DB),
        equal(
          `α of user ${user} in dB`,
          2 * toDb(userRows[user].alpha),
          2 * toDb(alpha),
          LARGE_SYSTEM_DB,
        ),
        equal(
          `power of user ${user} in dB`,
          toDb(userRows[user].userPower),
          toDb(userPower),
          2 * LARGE_SYSTEM_DB,
        ),
      ]);
    },
    excuses: usualExcuses,
  },
  {
    name: "the simulation meets every theory line",
    applies: () => true,
    async compare({ mix, seed, run }) {
      const precoder = `${mix.precoder}Formula` in FORMULAS ? mix.precoder : "zf";
      const counted = { ...UNCODED, modulation: mix.modulation ?? "qpsk" };
      const comparisons: Comparison[] = [];
      for (
        const [name, changes] of Object.entries({
          "its": counted,
          "a plainer": { ...counted, ...IN_THEORY, precoder },
        })
      ) {
        const result = await run(changes);
        const line = theoryCurve(result.rows, result.scenario, "snrDb");
        comparisons.push(...onLine(`${name} figure`, line, result));
        const choices = choicesOf(vary(mix, changes), result.rows[0].snrDb);
        for (const view of [gainView, errorRatesView]) {
          const points = view.theory(choices);
          if (points.length === 0) continue;
          const scenario: Scenario = { ...view.job(choices).scenario, seed };
          comparisons.push(
            ...onLine(
              `${name} ${view.name} view`,
              points,
              await simulate({ ...scenario, onWarning() {} }),
            ),
          );
        }
      }
      return comparisons;
    },
    excuses: usualExcuses,
  },
];
