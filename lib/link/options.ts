// The options of the link, in both directions.
import { CHANNEL_FIELDS, type ChannelOptions } from "../channel/models.ts";
import { type Precision, PRECISION_FIELD } from "../kernels/precision.ts";
import type { Field } from "../options/fields.ts";
import { LIMITS } from "../options/limits.ts";
import { KNOWLEDGE_FIELDS } from "../precoding/link_point.ts";
import { POWER_FIELD } from "../precoding/power_rules.ts";
import type { SymbolPrecoderFunction } from "../precoding/precoder.ts";
import {
  type BuiltInPrecoderOptions,
  PRECODER_FIELDS,
  PRECODER_NAMES,
  type PrecoderName,
} from "../precoding/precoders.ts";
import type { PrecodingOptions } from "../precoding/scale_factors.ts";
import { FRAMING_FIELDS, type FramingOptions } from "./framing.ts";
import { type Normalization, NORMALIZATION_FIELD } from "./matrices/chunk_matrices.ts";
import { PATH_LOSS_FIELDS, type PathLossOptions } from "./path_loss.ts";
import { type Equalizer, EQUALIZER_FIELD, type Scaling } from "./receivers/knowledge.ts";
import { SOURCE_FIELDS, type SourceOptions } from "./sources/sources.ts";
import { TRANSMITTER_FIELDS, type TransmitterOptions } from "./transmitters/transmitters.ts";
import { POWER_CONTROL_FIELDS, type PowerControlOptions } from "./uplink/power_control.ts";

/** From the base station to the users, or back. */
export type Direction = "downlink" | "uplink";

/** The exact per-bin equivalent of the link, or its samples in time. */
export type Propagation = "bins" | "waveform";

type ModulePath = `${string}.${"ts" | "js" | "mts" | "mjs"}` | URL;
/**
 * A built-in precoder's name, a function, or a module. One signature fits every kind of function,
 * since with several, TypeScript cannot infer the request of a function that is written in place.
 */
export type PrecoderChoice = PrecoderName | SymbolPrecoderFunction<never> | URL;

/** A link to simulate. The defaults are the paper's. */
export interface LinkOptions
  extends
    Omit<ChannelOptions, "antennas" | "users" | "channel">,
    Omit<PrecodingOptions, "precoder" | "pathLossDb" | "doppler">,
    BuiltInPrecoderOptions,
    PathLossOptions,
    PowerControlOptions,
    FramingOptions,
    SourceOptions,
    TransmitterOptions {
  /** On the uplink, `precoder` names the detector Fᵀ. Default: `"downlink"`. */
  link?: Direction;
  /** M, or a list to sweep. Default: 64. */
  antennas?: number | readonly number[];
  /** K, or a list to sweep. Default: 16. */
  users?: number | readonly number[];
  /** Input SNRs 1/σ²; on the uplink, those of the nearest user. Default: −40 to 30 dB in steps of 5. */
  snrDb?: number | readonly number[];
  /** Eb/N0 = (N + prefix)/(N·b·σ²) for b bits per symbol, in place of `snrDb`. */
  ebN0Db?: number | readonly number[];
  /** Built-in names, functions, or paths of modules that export one. Default: ZF and RZF. */
  precoder?: PrecoderChoice | readonly PrecoderChoice[];
  /** A built-in model, a channel set, a function, or the path of a module. Default: `"paper"`. */
  channel?: ChannelOptions["channel"] | ModulePath;
  /** N. Default: 2048, or the bins of a channel set. */
  frameLength?: number;
  /**
   * Default: `"wishart"` on independent Rayleigh antennas, and else `"calibrated"`. A user's own
   * precoder is never scaled by the paper's integrals, or by `"theory"`.
   */
  scaling?: Scaling;
  /** Default: `"ensemble"`. */
  normalization?: Normalization;
  /** Default: `"none"`. */
  equalizer?: Equalizer;
  /** Counts no prefix in rates and Eb/N0, as for a file of only some subcarriers. Default: false. */
  ignorePrefixOverhead?: boolean;
  /** Default: `"bins"`. A short prefix and `papr` always run as `"waveform"`. */
  propagation?: Propagation;
  /** `"single"` is faster, and gives the same SINRs within 0.002 dB. Default: `"double"`. */
  precision?: Precision;
}

/**
 * The same with its defaults filled in, as results and checkpoints store it. Of any `covariances` it
 * keeps only a digest.
 */
export interface LinkDescription extends Omit<LinkOptions, "channel" | "covariances"> {
  /** A model's name, or `sha256:` and a digest. */
  channel: string;
  /** N. */
  frameLength: number;
  /** Samples of prefix. */
  cyclicPrefix: number;
  /** The number of realizations of a channel set. */
  realizations?: number;
}

export const LINK_FIELDS: Record<keyof LinkOptions, Field> = {
  link: {
    kind: "word",
    placeholder: "direction",
    help: "downlink or uplink",
    default: "downlink",
    choices: ["downlink", "uplink"],
  },
  antennas: {
    kind: "numbers",
    placeholder: "list",
    help: "M, the base station's antennas",
    default: 64,
    range: [1, LIMITS.antennas],
    whole: true,
  },
  users: {
    kind: "numbers",
    placeholder: "list",
    help: "K, the users",
    default: 16,
    range: [1, LIMITS.users],
    whole: true,
  },
  snrDb: {
    kind: "numbers",
    placeholder: "list",
    help: "input SNR 1/σ²",
    default: "-40:5:30",
    range: [-LIMITS.snrDb, LIMITS.snrDb],
  },
  ebN0Db: {
    kind: "numbers",
    placeholder: "list",
    help: "Eb/N0, prefix included, in place of the SNR",
    range: [10 - LIMITS.snrDb, LIMITS.snrDb - 10],
  },
  precoder: {
    kind: "words",
    placeholder: "list",
    help: `${PRECODER_NAMES.join(", ")}, or your own .ts or .js file`,
    default: ["zf", "rzf"],
    choices: PRECODER_NAMES,
    takesCode: true,
  },
  ...PRECODER_FIELDS,
  power: { ...POWER_FIELD, onlyFor: { link: "downlink" } },
  ...POWER_CONTROL_FIELDS,
  ...PATH_LOSS_FIELDS,
  scaling: {
    kind: "word",
    placeholder: "kind",
    help:
      "wishart, theory, calibrated or frame (default: wishart on independent Rayleigh antennas, else calibrated)",
    choices: ["wishart", "theory", "calibrated", "frame"],
  },
  normalization: NORMALIZATION_FIELD,
  equalizer: EQUALIZER_FIELD,
  frameLength: {
    kind: "number",
    placeholder: "n",
    help: "N, symbols per frame",
    default: 2048,
    range: [1, LIMITS.frameLength],
    whole: true,
  },
  ...FRAMING_FIELDS,
  ignorePrefixOverhead: {
    kind: "switch",
    help: "count no prefix in rates and Eb/N0, as for a file of only some subcarriers",
  },
  propagation: {
    kind: "word",
    placeholder: "kind",
    help: "bins or waveform",
    default: "bins",
    choices: ["bins", "waveform"],
  },
  precision: PRECISION_FIELD,
  ...SOURCE_FIELDS,
  ...CHANNEL_FIELDS,
  ...KNOWLEDGE_FIELDS,
  ...TRANSMITTER_FIELDS,
};
