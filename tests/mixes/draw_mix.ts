// Draws random mixes from the list of options, so that a new option joins by itself.
import { SCENARIO_FIELDS } from "../../lib/experiments/fields.ts";
import { type Mix, OWN_PRECODERS, type SetRecipe, SYMBOL_PRECODERS } from "./mix.ts";
import { Random } from "./random.ts";

interface Option {
  readonly key: string;
  readonly kind: string;
  readonly choices?: readonly string[];
  readonly range?: readonly [number, number];
  readonly whole?: boolean;
  readonly onlyFor?: Readonly<Record<string, string>>;
}

/** The only place that knows how a field is laid out. */
export function listOptions(): Option[] {
  return Object.entries(SCENARIO_FIELDS).map(([key, field]) => ({ key, ...field }));
}

export const LEFT_OUT: Record<string, string> = {
  sweep: "a law is about one point",
  seed: "the laws repeat a mix over seeds",
  frames: "it is fixed, so that a set's realizations weigh alike",
  timeBudget: "the result would depend on the machine",
  workers: "it changes no digit",
  targetIntervalDb: "stopping early biases a mean over seeds",
  targetErrors: "stopping early biases a mean over seeds",
  targetBlockErrors: "stopping early biases a mean over seeds",
  metric: "it has a law of its own, and is held to the reference link",
  transmitter: "a user's own stage need not keep any law",
};

/** Ranges that are narrower than the option's own, to keep a mix small and its link usable. */
const RANGES: Record<string, readonly [number, number]> = {
  antennas: [2, 8],
  users: [1, 4],
  snrDb: [-10, 25],
  ebN0Db: [-10, 20],
  uplinkSnrDb: [0, 20],
  pathLossDb: [0, 20],
  cyclicPrefix: [0, 3],
  taps: [1, 6],
  rollOff: [0.5, 10],
  sampleRate: [1e7, 3e7],
  delaySpread: [0, 3e-8],
  correlation: [0, 0.9],
  angularSpread: [5, 40],
  doppler: [0, 250],
  speed: [0, 20],
  carrierFrequency: [1e9, 3.5e9],
  ageingDelay: [2e-4, 1e-3],
  csiError: [0, 0.3],
  dacBits: [1, 5],
  backOffDb: [0, 9],
  oversampling: [3, 4],
  reciprocityPhase: [1, 25],
  reciprocityGainDb: [0, 2],
  iterations: [1, 5],
  rounds: [1, 5],
};

/** Faults hide at the ends of the ranges, so each option here takes one of these values with some chance. */
const EXTREMES: Record<string, (random: Random, mix: Mix) => unknown> = {
  snrDb: (random) => random.pick([-40, -25, 45, 60]),
  pathLossDb: (random, { users }) =>
    random.shuffle(
      Array.from({ length: Number(users) }, (_, user) => user ? random.pick([30, 60]) : 0),
    ),
  pathLossRangeDb: () => [0, 60],
  frameLength: (random) => random.pick([500, 2048]),
};
const EXTREME_CHANCE = 0.2;

type Draw = (random: Random, mix: Mix, option: Option) => unknown;

/** Values that a kind and a range do not describe. */
const VALUES: Record<string, Draw> = {
  precoder: (random, _, { choices }) =>
    random.pick([...choices!, ...Object.keys({ ...OWN_PRECODERS, ...SYMBOL_PRECODERS })]),
  set: (random) => ({ loading: random.pick([0.5, 3]) }),
  scaling: (random, _, { choices }) => random.chance(0.5) ? "frame" : random.pick(choices!),
  channel: (random, mix, { choices }) =>
    random.chance(0.4)
      ? drawRecipe(random, mix)
      : random.pick(random.chance(0.5) ? ["paper", "rayleigh"] : choices!),
  link: (random) => random.chance(0.35) ? "uplink" : "downlink",
  powerControl: (random) => random.pick([0, 0.5, 0.8, 1]),
  frameLength: (random) => random.pick([8, 15, 16, 32]),
  pathLossRangeDb: (random) => [random.whole(0, 5), random.whole(5, 25)],
  antennaPowerRange: (random) => [random.pick([0.1, 1]), random.pick([1, 4])],
  delayProfileDb: (random) => [0, random.whole(-10, 3), random.whole(-10, 3)],
  delays: (random) => [0, random.whole(1, 9) / 1e8, random.whole(10, 15) / 1e8],
  angles: (random, { users }) => Array.from({ length: Number(users) }, () => random.whole(-60, 60)),
  array: (_, { antennas }) => Number(antennas) % 2 ? `1x${antennas}` : `${Number(antennas) / 2}x2`,
  covariances: (random) => ({ seed: random.whole(1, 999), isShared: random.chance(0.4) }),
  ageingSteps: (random) => random.whole(1, 2),
  mcs: (random, { users }) =>
    random.pick([
      random.whole(0, 12),
      Array.from({ length: Number(users) }, () => random.whole(0, 20)),
      "best",
      "best",
    ]),
  regularization: (random) => random.pick(["noise", "robust", 0.05, 2]),
};

const USUAL_CHANCE = 0.2;
const recipeOf = ({ channel }: Mix) => typeof channel === "object" ? channel : undefined;

/** How likely an option is to be given, where that is not usual or depends on earlier options. */
const CHANCES: Record<string, number | ((mix: Mix) => number | boolean)> = {
  link: 1,
  powerControl: 0.7,
  antennas: 1,
  users: 1,
  precoder: 1,
  power: 1,
  frameLength: 1,
  channel: 1,
  delaySpread: 1,
  taps: 1,
  snrDb: 0.9,
  pathLossDb: 0.5,
  normalization: 0.7,
  equalizer: 0.8,
  waveform: 0.8,
  cyclicPrefix: 0.3,
  scaling: 0.3,
  set: ({ precoder }) => ["bandRzf", "symbolRzf"].includes(precoder!) && 0.7,
  rounds: ({ precoder }) => precoder === "wmmse",
  dacBits: 0.12,
  backOffDb: 0.12,
  reciprocityPhase: 0.12,
  reciprocityGainDb: 0.08,
  ignorePrefixOverhead: (mix) => mix.cyclicPrefix === undefined && USUAL_CHANCE,
  ebN0Db: (mix) => mix.snrDb === undefined,
  pathLossRangeDb: (mix) => mix.pathLossDb === undefined && 0.4,
  mcs: (mix) => mix.modulation === undefined && mix.frameLength! >= 32 && 0.5,
  mcsTable: (mix) => mix.mcs !== undefined && 0.5,
  decoder: (mix) => mix.mcs !== undefined && 0.5,
  iterations: (mix) => mix.mcs !== undefined,
  delays: (mix) => mix.delayProfileDb !== undefined && 0.5,
  angularSpread: (mix) => mix.correlation === undefined && USUAL_CHANCE,
  covariances: (mix) =>
    mix.channel === "rayleigh" && (mix.correlation ?? mix.angularSpread) === undefined && 0.4,
  speed: (mix) => mix.doppler === undefined && 0.08,
  carrierFrequency: (mix) => mix.speed !== undefined,
  ageingDelay: (mix) => (mix.doppler ?? mix.speed) !== undefined,
  pilots: (mix) => mix.csiError === undefined && 0.15,
  drawUsers: (mix) => (recipeOf(mix)?.positions ?? 0) > Number(mix.users),
  ageingSteps: (mix) => (recipeOf(mix)?.steps ?? 1) > 1 && 0.6,
};

/** The options that others depend on are drawn first. */
const FIRST = ["link", "antennas", "users", "frameLength", "channel", "precoder"];

/** Each option has a random stream of its own, so a new option leaves the others as they were. */
export function drawMix(...labels: number[]): Mix {
  const options = listOptions().filter(({ key }) => !(key in LEFT_OUT));
  const first = FIRST.map((name) => options.find(({ key }) => key === name)!);
  const mix: Record<string, unknown> = {};
  for (const option of new Set([...first, ...options])) {
    if (Object.entries(option.onlyFor ?? {}).some(([key, value]) => mix[key] !== value)) continue;
    // Every attempt at a mix has the same direction.
    const random = new Random(...option.key === "link" ? labels.slice(0, 2) : labels, option.key);
    const chance = CHANCES[option.key] ?? USUAL_CHANCE;
    if (!random.chance(Number(typeof chance === "function" ? chance(mix) : chance))) continue;
    const isExtreme = option.key in EXTREMES &&
      new Random(...labels, option.key, "extreme").chance(EXTREME_CHANCE);
    mix[option.key] = (isExtreme ? EXTREMES[option.key] : VALUES[option.key] ?? drawValue)(
      random,
      mix,
      option,
    );
  }
  return mix;
}

/** Lists of these would be several points, and not a value for each user. */
const SWEPT = ["antennas", "users", "snrDb", "ebN0Db"];

function drawValue(random: Random, mix: Mix, option: Option): unknown {
  const { key, kind, choices, whole } = option;
  const range = RANGES[key] ?? option.range;
  if (kind === "switch") return true;
  if (choices) return random.pick(choices);
  if (!range) throw new Error(`${key} has no choices or range; add it to VALUES or LEFT_OUT.`);
  const one = () =>
    whole ? random.whole(...range) : Number(random.uniform(...range).toPrecision(2));
  const isPerUser = kind === "numbers" && !SWEPT.includes(key) && random.chance(0.7);
  return isPerUser ? Array.from({ length: Number(mix.users) }, one) : one();
}

function drawRecipe(random: Random, { antennas, users, frameLength }: Mix): SetRecipe {
  const steps = random.pick([1, 1, 4]);
  // A file of very many bins would take long to make.
  const axis = random.pick(
    ["tap", "tap", "tap", "path", frameLength! <= 32 ? "bin" : "tap"] as const,
  );
  return {
    seed: random.whole(1, 999),
    tracks: steps > 1 ? 8 : random.pick([1, 6, 48, 96]),
    steps,
    antennas: Number(antennas),
    positions: random.chance(0.3) ? 12 : Number(users),
    delays: random.whole(1, 5),
    axis,
    ...axis === "bin" && { bins: frameLength },
  };
}

/** Keys of the tables above that are no longer options. */
export function staleKeys(): string[] {
  const named = [LEFT_OUT, EXTREMES, RANGES, VALUES, CHANCES].flatMap(Object.keys);
  return named.filter((key) => !(key in SCENARIO_FIELDS));
}
