// The paper's channel: Rayleigh taps, with each impulse response scaled to a power of its own.
import { Stream } from "../../kernels/random.ts";
import { Doubles } from "../../kernels/workspace.ts";
import { toDb } from "../../numeric/decibels.ts";
import { sum } from "../../numeric/lists.ts";
import { once } from "../../numeric/once.ts";
import { checkRange } from "../../options/checks.ts";
import { type Diagnostic, diagnostic, option } from "../../options/diagnostics.ts";
import { type Field, readOption } from "../../options/fields.ts";
import type { ArraySize } from "../../theory/checks.ts";
import { type ChannelCovariances, leastDimensions, weakened } from "../covariances.ts";
import type { ChannelModel, LinkContext, ModelFamily } from "../model.ts";
import { antennaLine, fadingModel } from "./fading_model.ts";
import { listedProfile, RAYLEIGH, type RayleighOptions } from "./rayleigh_model.ts";

/** The options of `"paper"`. */
export interface PaperOptions extends RayleighOptions {
  /** The range of the per-antenna power of `"paper"`. Default: [0.1, 2]. */
  antennaPowerRange?: readonly number[];
}

const POWER_LIMITS = [1e-6, 1e6] as const;
/** A run on the Wishart factors is warned when they miss the power by more than this. */
const TOLERATED_DB = 0.1;

const FIELDS: Record<keyof PaperOptions, Field> = {
  antennaPowerRange: {
    kind: "numbers",
    placeholder: "low,high",
    help: "per-antenna power of the paper's channel",
    default: [0.1, 2],
    range: POWER_LIMITS,
  },
  ...RAYLEIGH.fields,
};

export const PAPER: ModelFamily<"paper", PaperOptions> = {
  names: ["paper"],
  fields: FIELDS,
  create: paperModel,
};

/** Powers are drawn uniformly from a range, and each user's then scaled to a mean of exactly 1. */
function paperModel(size: ArraySize, options: PaperOptions & LinkContext): ChannelModel {
  const given = readOption(FIELDS, options, "antennaPowerRange");
  const range = checkRange("antennaPowerRange", given, ...POWER_LIMITS);
  const { antennas, users } = size;
  const profile = listedProfile(options);
  const model = fadingModel(
    size,
    profile,
    antennaLine(size, options),
    options,
    (drawFading, workspace) => {
      const [drawn, factors] = [0, 1].map(() => new Doubles(workspace, antennas * users));
      const tapsOf = profile.line.createShaper(workspace, antennas * users);
      return (gains, key, purpose) => {
        drawFading(gains, key, purpose);
        const powers = new Stream(key, "large-scale").fillUniform(drawn, ...range);
        const energies = tapsOf(gains).energies(factors);
        for (let user = 0; user < users; user++) {
          let total = 0;
          for (let row = user; row < powers.length; row += users) total += powers[row];
          for (let row = user; row < powers.length; row += users) {
            energies[row] = Math.sqrt(antennas * powers[row] / total / energies[row]);
          }
        }
        gains.scaleRows(factors);
      };
    },
  );
  return {
    ...model,
    settings: { ...model.settings, antennaPowerRange: range },
    covariances: meanCovariances(model, profile.powers, range),
    wishartWarning: wishartWarning(antennas, profile.powers, range),
  };
}

/** Two antennas' amplitudes are independent, so their correlation shrinks by (E √p)²/E p. */
function meanCovariances(
  { antennas, users, covariances }: ChannelModel,
  powers: readonly number[],
  [low, high]: readonly number[],
): ChannelCovariances {
  const gaussian = covariances!;
  const [least, most] = [Math.sqrt(low), Math.sqrt(high)];
  const meanAmplitude = 2 / 3 * (low + least * most + high) / (least + most);
  const strongTaps = strongTapsOf(powers);
  const variance = powerVarianceOf([low, high]);
  return {
    ...gaussian,
    ...weakened(gaussian, meanAmplitude ** 2 / ((low + high) / 2)),
    departure: {
      cause: [
        'the channel "paper" gives each antenna a power of its own, and so is not Rayleigh fading as ',
        option("channel", "rayleigh"),
        " is",
      ],
      gainVarianceExcess: (1 + variance) * (strongTaps - 1) / (strongTaps + 1) - 1,
      // Within a frame, a user's channel has only the dimensions of Θ. Scaling a response of few taps
      // also changes its correlation. Both terms are fitted to sampled links.
      errorDb: once(() =>
        gaussian.kind === "identity"
          ? Math.abs(powerMissDb(antennas, powers, [low, high]))
          : 2 / leastDimensions(gaussian, users) ** 2 + 1 / strongTaps
      ),
    },
  };
}

/** As many equal taps would fade as much. */
function strongTapsOf(powers: readonly number[]): number {
  return 1 / sum(powers.map((power) => power ** 2));
}

/** The variance of an antenna's power, over its squared mean. */
function powerVarianceOf([low, high]: readonly number[]): number {
  return ((high - low) / (high + low)) ** 2 / 3;
}

/**
 * A response of fixed power over L equal taps fades less than a Gaussian one, and powers of
 * relative variance v make it fade more. To first order in 1/M, that changes E tr W⁻¹, which is
 * ZF's transmit power, by the share (v(L − 1) − 2)/((L + 1)M).
 */
function powerMissDb(
  antennas: number,
  powers: readonly number[],
  range: readonly number[],
): number {
  const strongTaps = strongTapsOf(powers);
  const share = (powerVarianceOf(range) * (strongTaps - 1) - 2) / (strongTaps + 1) / antennas;
  return toDb(Math.exp(share));
}

function wishartWarning(
  antennas: number,
  powers: readonly number[],
  range: readonly number[],
): Diagnostic | undefined {
  const signedDb = powerMissDb(antennas, powers, range);
  const missDb = Math.abs(signedDb);
  if (missDb <= TOLERATED_DB) return undefined;
  const cause = signedDb < 0 ? "so few taps" : "so few antennas of unequal power";
  return diagnostic(
    "not-wishart",
    `With ${cause}, the channel model "paper" differs from independent Rayleigh fading. ` +
      "The Wishart scale factors are off " +
      `by about ${missDb.toFixed(2)} dB at ${antennas} antennas; use `,
    option("scaling", "calibrated"),
    ", or ",
    option("channel", "rayleigh"),
    ".",
  );
}
