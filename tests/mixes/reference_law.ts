// The law that `simulate` agrees with the plain reference link.
import { type MetricFunction, toDb } from "scmimo";
import { CHANNEL_KEYS } from "../../lib/channel/models.ts";
import { detectsWithEstimate } from "../../lib/meters/meter.ts";
import { LEFT_OUT, listOptions } from "./draw_mix.ts";
import {
  equal,
  equalRates,
  type Law,
  netRate,
  ROOT_BER_SLACK,
  SLACK,
  usualExcuses,
} from "./laws.ts";
import { buildSet, FRAMES, type Mix, NO_MOTION, OWN_PRECODERS, vary } from "./mix.ts";
import { BUILT_IN_PRECODERS } from "./reference_channels.ts";
import { referenceLink } from "./reference_link.ts";

/** The options that the reference link follows, and those that must not change its figures. */
// deno-fmt-ignore
const COVERED: string[] = [
  ...CHANNEL_KEYS, "snrDb", "precoder", "power", "pathLossDb", "pathLossRangeDb", "normalization",
  "equalizer", "frameLength", "cyclicPrefix", "waveform", "modulation", "regularization",
  "uplinkSnrDb", "csiError", "pilots", "dacBits", "backOffDb", "oversampling", "reciprocityPhase",
  "reciprocityGainDb", "scaling", "propagation", "papr", "expectedErrors", "ignorePrefixOverhead",
  "link", "powerControl", "set", "precision",
];

/** These are taken out of a mix on both sides. A new option is here until it joins `COVERED`. */
export function uncoveredOptions(): string[] {
  return listOptions().map(({ key }) => key)
    .filter((key) => !COVERED.includes(key) && !(key in LEFT_OUT));
}

/** The changes that bring a mix within what the reference link models. */
function restrictions(mix: Mix): Mix {
  const { channel, power = "equal-sinr" } = mix;
  const hasWholeDelays = typeof channel === "object"
    ? channel.axis === "tap"
    : ["paper", "rayleigh"].includes(channel!) && !mix.delays;
  const agesToFreshDraw = typeof channel === "object" || /rayleigh|tdl-[abc]/.test(channel!);
  const hasOtherErrors = mix.pilots ?? mix.ageingDelay ?? mix.ageingSteps;
  return {
    ...Object.fromEntries(uncoveredOptions().map((key) => [key, undefined])),
    ...!["equal-sinr", "inverse-path-loss", "equal"].includes(power) && { power: "equal" },
    ...mix.scaling !== "calibrated" && { scaling: undefined },
    ...!hasWholeDelays && { cyclicPrefix: undefined },
    // The reference estimates tap by tap, which least squares does not on the tails of exact pulses.
    ...!hasWholeDelays && mix.pilots === "ls" && mix.pulse !== "windowed-sinc" &&
      { pilots: "lmmse" },
    ...!agesToFreshDraw && NO_MOTION,
    ...mix.regularization === "robust" && hasOtherErrors && { regularization: undefined },
    // The reference measures gains at given path losses, so these must not tell the channel.
    ...mix.drawUsers && !mix.pathLossRangeDb && { pathLossDb: mix.pathLossDb ?? 0 },
    // The Wishart factors, its default, fit the paper's channel only at many antennas and taps.
    ...channel === "paper" && { scaling: "calibrated" },
    ...mix.link === "uplink" && uplinkRestrictions(mix),
    ...mix.scaling === "frame" && mix.link !== "uplink" && frameRestrictions(mix),
    // Its transforms take N² steps.
    frameLength: Math.min(mix.frameLength!, 32),
    modulation: mix.modulation ?? "qpsk",
  };
}

/** Frame by frame, the reference has fixed shares of power, linear hardware and no equalizer. */
function frameRestrictions({ power }: Mix): Mix {
  return {
    scaling: "frame",
    power: power === "inverse-path-loss" ? power : "equal",
    equalizer: undefined,
    dacBits: undefined,
    backOffDb: undefined,
    cyclicPrefix: undefined,
  };
}

/** The reference uplink has the same arrival powers in every frame, and does not rank its users. */
function uplinkRestrictions(mix: Mix): Mix {
  const keepsOwnLosses = typeof mix.channel === "object" && !mix.drawUsers && !mix.pathLossRangeDb;
  const ramp = Array.from({ length: Number(mix.users) }, (_, user) => 4 * user);
  return {
    pathLossRangeDb: undefined,
    pathLossDb: mix.pathLossDb ?? (keepsOwnLosses ? undefined : ramp),
  };
}

const hasIndependentAntennas = ({ channel, correlation, angularSpread, covariances }: Mix) =>
  /rayleigh|tdl-[abc]/.test(String(channel)) && !correlation &&
  (angularSpread ?? covariances) === undefined;

const rootError: MetricFunction = ({ estimates, symbols }) => ({
  rootError: estimates.minus(symbols).norm(1).dividedBy(Math.sqrt(symbols.shape[1])),
});

export const REFERENCE_LAW: Law = {
  name: "the reference link agrees",
  applies: ({ channel, precoder = "rzf", frameLength }) =>
    precoder in { ...BUILT_IN_PRECODERS, ...OWN_PRECODERS } &&
    (typeof channel !== "object" ||
      buildSet(channel).channels.shape[3] <= Math.min(frameLength!, 32)),
  async compare({ mix, seed, run }) {
    const changes = restrictions(mix);
    const result = await run({ ...changes, frames: 2 * FRAMES, metric: rootError });
    const { rows: [row], userRows } = result;
    const reference = referenceLink(vary(mix, { ...changes, snrDb: row.snrDb }), seed, FRAMES);
    return [
      equal("SINR", row.sinrDb, reference.sinrDb, SLACK.sinrDb),
      ...userRows.map(({ user, sinrDb }) =>
        equal(`SINR of user ${user}`, sinrDb, reference.userSinrsDb[user], SLACK.sinrDb)
      ),
      // The reference takes the rate that a base station expects, which holds on independent antennas.
      ...mix.link === "uplink" && detectsWithEstimate(result.scenario) &&
          !hasIndependentAntennas(mix)
        ? []
        : [equalRates(netRate(result), reference.netRate)],
      equal(
        "SINR by a metric",
        -2 * toDb(row.rootError),
        -2 * toDb(reference.rootError),
        SLACK.sinrDb,
      ),
      equal("power", row.txPowerRatio, reference.txPowerRatio, SLACK.power),
      equal(
        "√ber",
        Math.sqrt(row.bitErrors! / row.bits!),
        Math.sqrt(reference.ber),
        ROOT_BER_SLACK,
      ),
    ];
  },
  excuses: usualExcuses,
};
