// Errors of reciprocity: each antenna sends with a gain and a phase that the uplink did not see.
import { RADIANS } from "../../channel/models/antenna_array.ts";
import { Stream } from "../../kernels/random.ts";
import { fromDb } from "../../numeric/decibels.ts";
import { diagnostic, option } from "../../options/diagnostics.ts";
import { readOption } from "../../options/fields.ts";
import type { TransmitterKind } from "./transmitter.ts";

/** The errors are Gaussian, and drawn anew for each antenna and frame. */
export interface ReciprocityOptions {
  /** The deviation of the phase, in degrees. Default: 0. */
  reciprocityPhase?: number;
  /** The deviation of the gain. Default: 0. */
  reciprocityGainDb?: number;
}

/** Few arrays are calibrated to under half a degree, and most phases in radians are that small. */
const LEAST_LIKELY_PHASE = 0.5;

/** E g and E |g|² of an antenna's complex gain g, whose size is log-normal. */
export function antennaGainMoments(
  { reciprocityPhase = 0, reciprocityGainDb = 0 }: ReciprocityOptions,
): { mean: number; meanSquare: number } {
  const phaseVariance = (reciprocityPhase * RADIANS) ** 2;
  const logVariance = Math.log(fromDb(reciprocityGainDb / 2)) ** 2;
  return {
    mean: Math.exp((logVariance - phaseVariance) / 2),
    meanSquare: Math.exp(2 * logVariance),
  };
}

export const RECIPROCITY: TransmitterKind<ReciprocityOptions> = {
  fields: {
    reciprocityPhase: {
      kind: "number",
      placeholder: "degrees",
      help: "deviation of each antenna's phase error",
      default: 0,
      range: [0, 90],
      unit: "degrees",
      onlyFor: { link: "downlink" },
    },
    reciprocityGainDb: {
      kind: "number",
      placeholder: "db",
      help: "deviation of each antenna's gain error",
      default: 0,
      range: [0, 10],
      unit: "dB",
      onlyFor: { link: "downlink" },
    },
  },
  settings: (options) =>
    (options.reciprocityPhase ?? options.reciprocityGainDb) === undefined ? undefined : {
      reciprocityPhase: readOption(RECIPROCITY.fields, options, "reciprocityPhase"),
      reciprocityGainDb: readOption(RECIPROCITY.fields, options, "reciprocityGainDb"),
    },
  warning: ({ reciprocityPhase: phase }) =>
    phase && phase < LEAST_LIKELY_PHASE
      ? diagnostic(
        "doubtful-unit",
        option("reciprocityPhase"),
        ` is in degrees, and ${phase} is very little; if that is in radians, ` +
          `give ${Number((phase / RADIANS).toPrecision(3))}.`,
      )
      : undefined,
  isGain: true,
  create: ({ reciprocityPhase, reciprocityGainDb }) => (samples, { key }) => {
    // Each part of a complex normal has variance ½.
    const draws = new Stream(key, "reciprocity").normal([samples.count]).times(Math.SQRT2);
    draws.values().forEach((draw, antenna) => {
      const phase = draw.re * reciprocityPhase! * RADIANS;
      const gain = fromDb(draw.im * reciprocityGainDb! / 2), parts = samples.view(antenna);
      const re = gain * Math.cos(phase), im = gain * Math.sin(phase);
      for (let at = 0; at < parts.length; at += 2) {
        const real = parts[at];
        parts[at] = real * re - parts[at + 1] * im;
        parts[at + 1] = real * im + parts[at + 1] * re;
      }
    });
  },
};
