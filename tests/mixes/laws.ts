// What must hold for every mix of options.
import type { Scenario, SimulationResult } from "../../lib/mod.ts";
import { listOptions } from "./draw_mix.ts";
import { drawSet, FRAMES, type Mix, NO_MOTION, SYMBOL_PRECODERS, vary } from "./mix.ts";

/** A figure of one seed, and what the law wants of it. */
export interface Comparison {
  readonly name: string;
  readonly value: number;
  readonly relation: "=" | "≤" | "≥";
  readonly expected: number;
  /** A miss that is allowed on top of chance. */
  readonly slack: number;
}

/** One seed of one mix. */
export interface Trial {
  readonly mix: Mix;
  readonly seed: number;
  /** Simulates the mix with some options changed, at the same input SNR. */
  run(changes?: Mix, channel?: Scenario["channel"]): Promise<SimulationResult>;
}

export interface Law {
  readonly name: string;
  /** `first` is the mix's result at the first seed. */
  applies(mix: Mix, first: SimulationResult): boolean;
  compare(trial: Trial): Promise<Comparison[]>;
  /** The warnings that name a cause for which this comparison cannot hold. */
  excuses(comparison: string): RegExp[];
}

/**
 * Calibration is a finite sample. On a set it is the same sample at every seed, so seeds cannot
 * show its error. These allow for that: 1 % of an amplitude or a rate, and 0.1 dB of a SINR.
 */
export const SLACK = { scale: 0.01, power: 0.02, sinrDb: 0.1, rate: 0.01 };

/** On a square root, the chance in a count of errors is the same at every rate. */
export const ROOT_BER_SLACK = 0.004;

// A warning that only reports a miss, or asks for more frames, is no excuse.
const WRONG_FACTORS = [
  /paper's scale factors do not fit/,
  /Wishart scale factors are off/,
  /gave up at a standard error/,
  /the theory may be off by more than/,
];
const ESTIMATED_GAINS = /has only an estimate, whose gains differ/;
const OTHER_CONSTELLATION = /hardware is calibrated on 16-QAM alone/;
const NO_MEAN_POWER = /nearly singular channels/;
const NO_MEAN_ERROR = /deepest fades|noise behind ZF has no finite mean/;
const FEW_REALIZATIONS = /trust it from about \S+ realizations/;

export function usualExcuses(comparison: string): RegExp[] {
  return [...WRONG_FACTORS, NO_MEAN_POWER, ...comparison.includes("SINR") ? [NO_MEAN_ERROR] : []];
}

export function equal(name: string, value: number, expected: number, slack: number): Comparison {
  return { name, value, relation: "=", expected, slack };
}

export function equalRates(value: number, expected: number, name = "rate"): Comparison {
  return equal(name, value, expected, SLACK.rate * expected);
}

export const isShortPrefix = ({ warnings }: SimulationResult) =>
  warnings.some((warning) => /cyclic prefix of \d+ is shorter/.test(warning));
export const isNonlinear = (mix: Mix) => (mix.dacBits ?? mix.backOffDb) !== undefined;
const seesSymbols = ({ precoder = "rzf" }: Mix) => precoder in SYMBOL_PRECODERS;
const setsPowers = (mix: Mix) => seesSymbols(mix) || mix.precoder === "wmmse";
const served = ({ userRows }: SimulationResult) => userRows.filter((row) => row.sinrDb > -Infinity);

/** The spectral efficiency without the prefix's overhead. */
export function netRate({ rows: [row], scenario }: SimulationResult): number {
  if (scenario.ignorePrefixOverhead) return row.spectralEfficiency;
  return row.spectralEfficiency * (1 + scenario.cyclicPrefix / scenario.frameLength);
}

export function sameResults(
  mix: Mix,
  one: SimulationResult,
  other: SimulationResult,
): Comparison[] {
  const rates = equalRates(netRate(one), netRate(other));
  // Allocations of nearly the same rate may serve different users.
  if (mix.power === "max-sum-rate") return [rates];
  return [
    rates,
    equal("SINR", one.rows[0].sinrDb, other.rows[0].sinrDb, SLACK.sinrDb),
    ...one.userRows.map(({ user, sinrDb }) =>
      equal(`SINR of user ${user}`, sinrDb, other.userRows[user].sinrDb, SLACK.sinrDb)
    ),
  ];
}

export const UNCODED = {
  mcs: undefined,
  mcsTable: undefined,
  decoder: undefined,
  iterations: undefined,
};

function isFlat({ channel, taps, delayProfileDb }: Mix): boolean {
  if (typeof channel === "object") return channel.axis === "tap" && channel.delays === 1;
  return taps === 1 && delayProfileDb === undefined;
}

export const LAWS: Law[] = [
  {
    name: "every user is unbiased",
    applies: () => true,
    compare: async ({ run }) =>
      served(await run()).map(({ user, symbolScale }) =>
        equal(`scale of user ${user}`, symbolScale, 1, SLACK.scale)
      ),
    excuses: () => [...WRONG_FACTORS, ESTIMATED_GAINS, OTHER_CONSTELLATION],
  },
  {
    name: "the power meets its budget",
    applies: () => true,
    async compare({ mix, run }) {
      const { rows: [row] } = await run();
      // The mean of a log-normal gain error.
      const budget = Math.exp(((mix.reciprocityGainDb ?? 0) * Math.LN10 / 10) ** 2 / 2);
      const comparison = equal("power", row.txPowerRatio, budget, SLACK.power);
      return [{ ...comparison, relation: isNonlinear(mix) ? "≤" : "=" }];
    },
    excuses: usualExcuses,
  },
  {
    name: "equal-sinr is equal",
    applies: (mix) =>
      mix.link !== "uplink" && (mix.power ?? "equal-sinr") === "equal-sinr" && mix.users !== 1 &&
      !setsPowers(mix),
    async compare({ run }) {
      const { userRows } = await run();
      const mean = userRows.reduce((total, row) => total + row.sinrDb, 0) / userRows.length;
      return userRows.map(({ user, sinrDb }) =>
        equal(`SINR of user ${user}`, sinrDb, mean, SLACK.sinrDb)
      );
    },
    excuses: usualExcuses,
  },
  {
    name: "max-sum-rate is best",
    applies: (mix) => mix.power === "max-sum-rate" && mix.users !== 1 && !setsPowers(mix),
    async compare({ mix, run }) {
      const rules = listOptions().find(({ key }) => key === "power")!.choices!;
      const best = netRate(await run());
      const comparisons: Comparison[] = [];
      for (const power of rules.filter((rule) => rule !== mix.power)) {
        const rival = netRate(await run({ power } as Mix));
        comparisons.push({ ...equalRates(best, rival, `rate against ${power}`), relation: "≥" });
      }
      return comparisons;
    },
    excuses: usualExcuses,
  },
  {
    // N truly matters to pilots, to the peaks that hardware meets, and to which bins are sampled:
    // those of a set, of a pulse that is not flat, and those that an equalizer averages.
    name: "a rate does not depend on N",
    applies(mix, { scenario }) {
      // A gain that is projected on the symbols depends on their number.
      if (seesSymbols(mix)) return false;
      // A frame's gain is a mean over its bins.
      if (scenario.scaling === "frame" && !isFlat(mix)) return false;
      const averagesBins = mix.equalizer === "bin" && mix.waveform !== "ofdm";
      const binsAreAlike = typeof mix.channel !== "object" && mix.pulse !== "windowed-sinc";
      return !mix.pilots && !isNonlinear(mix) && (isFlat(mix) || binsAreAlike && !averagesBins);
    },
    async compare({ mix, run }) {
      const plain = { cyclicPrefix: undefined, ...UNCODED };
      const frameLength = isFlat(mix) ? 2 : mix.frameLength! > 32 ? 128 : 4 * mix.frameLength!;
      const other = await run({ ...plain, frameLength });
      return [equalRates(netRate(await run(plain)), netRate(other))];
    },
    excuses: usualExcuses,
  },
  {
    // Only nonlinear stages tell one constellation from another.
    name: "a code changes no SINR",
    applies: (mix) => mix.mcs !== undefined && !isNonlinear(mix) && !seesSymbols(mix),
    compare: async ({ mix, run }) => sameResults(mix, await run(), await run(UNCODED)),
    excuses: usualExcuses,
  },
  {
    name: "the best MCS loses few blocks, or says why not",
    applies: ({ mcs }) => mcs === "best",
    async compare({ run }) {
      const { rows: [{ blockErrors, blocks }] } = await run();
      return [{
        ...equal("lost blocks", blocks ? blockErrors! / blocks : 0, 0.1, 0.02),
        relation: "≤",
      }];
    },
    excuses: () => [
      /well over 10 % of the blocks are lost.*(The prediction|the prediction|default decoder)/,
    ],
  },
  {
    name: "the order of realizations does not matter",
    applies: ({ channel }) => typeof channel === "object" && channel.tracks > 1,
    async compare({ mix, run }) {
      const channel = { ...mix.channel as object, reversed: true };
      return sameResults(mix, await run(), await run({ channel } as Mix));
    },
    excuses: usualExcuses,
  },
  {
    name: "a file drawn from a model agrees with it",
    applies: ({ channel }) => typeof channel !== "object",
    async compare({ mix, seed, run }) {
      // A file of taps does not know how a line of sight or a ray ages, nor where between the taps its paths lie.
      const hasWholeDelays = ["paper", "rayleigh"].includes(mix.channel as string) && !mix.delays;
      const agesToFreshDraw = /rayleigh|tdl-[abc]/.test(mix.channel as string);
      const changes: Mix = {
        ...!agesToFreshDraw && NO_MOTION,
        ...!hasWholeDelays && { cyclicPrefix: undefined },
        ...mix.pathLossDb === undefined && { pathLossRangeDb: mix.pathLossRangeDb ?? [0, 20] },
        // Nor does it know its covariances.
        ...mix.pilots === "spatial-lmmse" && { pilots: "lmmse" },
        scaling: undefined,
      };
      const set = drawSet(vary(mix, changes), 1000 + seed, FRAMES);
      return sameResults(
        mix,
        await run({ ...changes, covariances: undefined }, set),
        await run(changes),
      );
    },
    excuses: (comparison) => [...usualExcuses(comparison), FEW_REALIZATIONS],
  },
  {
    name: "a fixed path loss equals a range of zero width",
    applies: ({ pathLossDb }) => pathLossDb !== undefined,
    async compare({ mix, run }) {
      const [loss] = [mix.pathLossDb!].flat();
      const drawn = await run({ pathLossDb: undefined, pathLossRangeDb: [loss, loss] });
      return sameResults(mix, drawn, await run({ pathLossDb: loss }));
    },
    excuses: usualExcuses,
  },
  {
    // Under max-sum-rate a worse link may serve fewer users, each at a higher SINR.
    name: "a shorter prefix never raises the SINR",
    applies: ({ power }, first) => isShortPrefix(first) && power !== "max-sum-rate",
    async compare({ run }) {
      const { rows: [short] } = await run();
      const { rows: [full] } = await run({ cyclicPrefix: undefined });
      return [{ ...equal("SINR", short.sinrDb, full.sinrDb, SLACK.sinrDb), relation: "≤" }];
    },
    excuses: usualExcuses,
  },
];
