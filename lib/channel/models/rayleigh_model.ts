// Gaussian taps with the paper's exponential delay profile, or with any that is listed.
import type { ComplexArray } from "../../numeric/complex_array.ts";
import { fromDb } from "../../numeric/decibels.ts";
import { indices } from "../../numeric/lists.ts";
import { checkCount, checkList } from "../../options/checks.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError } from "../../options/errors.ts";
import { type Field, readOption } from "../../options/fields.ts";
import { LIMITS } from "../../options/limits.ts";
import type { ArraySize } from "../../theory/checks.ts";
import type { ChannelModel, LinkContext, ModelFamily } from "../model.ts";
import {
  sampledLine,
  SAMPLING_FIELDS,
  type SamplingOptions,
  wholeSampleLine,
} from "./delay_line.ts";
import {
  antennaLine,
  type DelayProfile,
  FADING_FIELDS,
  fadingModel,
  type FadingOptions,
  shares,
} from "./fading_model.ts";
import { givenAntennas, readCovariances } from "./given_covariances.ts";

/** The options of `"rayleigh"`. */
export interface RayleighOptions extends SamplingOptions, FadingOptions {
  /** L, the length of the exponential profile. Default: 130. */
  taps?: number;
  /** Samples over which the exponential profile's power falls by a factor e. Default: 25. */
  rollOff?: number;
  /** Powers of any delay profile, in place of the exponential one: one for each tap or delay. */
  delayProfileDb?: readonly number[];
  /** The delays of `delayProfileDb` in seconds. Default: one sample apart. */
  delays?: readonly number[];
  /**
   * Your own E aaᴴ for each user's column a of the channel, with axes [user, antenna, antenna], or one
   * matrix for all. They set M and K, and the differences of their powers become path losses.
   */
  covariances?: ComplexArray;
}

const MAX_PATHS = 1024;

const FIELDS: Record<keyof RayleighOptions, Field> = {
  taps: {
    kind: "number",
    placeholder: "n",
    help: "L, taps of the exponential profile",
    default: 130,
    range: [1, LIMITS.frameLength],
    whole: true,
  },
  rollOff: {
    kind: "number",
    placeholder: "samples",
    help: "decay length of the exponential profile",
    default: 25,
    range: [1e-3, 1e9],
  },
  delayProfileDb: {
    kind: "numbers",
    placeholder: "list",
    help: "powers of your own delay profile",
    range: [-300, 300],
  },
  delays: {
    kind: "numbers",
    placeholder: "list",
    help: "their delays in seconds (default: one sample apart)",
    range: [0, 1],
    unit: "s",
  },
  ...SAMPLING_FIELDS,
  ...FADING_FIELDS,
  covariances: {
    kind: "text",
    placeholder: "file",
    help: "your own covariances for rayleigh: [user, antenna, antenna], or one matrix for all",
    givesWayToParameter: true,
  },
};

export const RAYLEIGH: ModelFamily<"rayleigh", RayleighOptions> = {
  names: ["rayleigh"],
  fields: FIELDS,
  create: (size, options) =>
    options.covariances === undefined
      ? fadingModel(size, listedProfile(options), antennaLine(size, options), options)
      : givenModel(options),
};

function givenModel(options: RayleighOptions & LinkContext & Partial<ArraySize>): ChannelModel {
  const rival = options.correlation ? "correlation" : "angularSpread";
  if (options[rival] !== undefined) {
    throw inputError(
      "rival-options",
      option("covariances"),
      " and ",
      option(rival),
      " each set how the antennas are correlated; give only one.",
    );
  }
  const given = readCovariances(options.covariances, options);
  const { antennas, users, pathLossDb, warnings } = given;
  const model = fadingModel(
    { antennas, users },
    listedProfile(options),
    givenAntennas(given),
    options,
  );
  return { ...model, pathLossDb, warnings: [...model.warnings, ...warnings] };
}

export function listedProfile(options: RayleighOptions & LinkContext): DelayProfile {
  if (options.delayProfileDb === undefined) {
    const taps = readOption(FIELDS, options, "taps");
    const rollOff = readOption(FIELDS, options, "rollOff");
    const powers = shares(indices(taps).map((tap) => Math.exp(-tap / rollOff)));
    return { powers, line: wholeSampleLine(taps), settings: { taps, rollOff } };
  }
  const delayProfileDb = readOption(FIELDS, options, "delayProfileDb");
  const powers = shares(delayProfileDb.map(fromDb));
  if (options.delays === undefined) {
    return { powers, line: wholeSampleLine(powers.length), settings: { delayProfileDb } };
  }
  const delays = checkList(
    "delays (s)",
    options.delays,
    ...FIELDS.delays.range!,
    powers.length,
  );
  checkCount("The number of delays", delays.length, 1, MAX_PATHS);
  const line = sampledLine(delays, options);
  return { powers, line, settings: { delayProfileDb, delays }, needsCalibration: true };
}
