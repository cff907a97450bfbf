// What a precoder is: a formula for F, and perhaps the closed forms that make it fast.
import type { ComplexArray } from "../numeric/complex_array.ts";
import type { Field } from "../options/fields.ts";
import type { ParameterValues } from "../options/parameters.ts";
import type { OwnCode } from "../runtime/own_code.ts";
import type { ArraySize } from "../theory/checks.ts";

/** A precoder's own settings, by name. */
export type PrecoderParameters = Readonly<Record<string, number>>;

/** What a precoder is given. */
export interface PrecoderRequest<Parameters = PrecoderParameters> {
  /** The estimate Â, of unit mean power, with axes [bin, antenna, user]. It may be any bins. */
  readonly channel: ComplexArray;
  /** W = ÂᵀÂ*, with axes [bin, user, user]. */
  readonly gram: ComplexArray;
  /** Each user's path loss p_k, with axes [1, user]. On the uplink they are 1, as Â has them. */
  readonly pathLoss: ComplexArray;
  /** Each bin's frequency in cycles per sample, from −½ to ½, with axes [bin, 1, 1]. */
  readonly frequencies: ComplexArray;
  /** σ², the noise variance. */
  readonly noiseVariance: number;
  /** The ρ that RZF would use. */
  readonly regularization: number;
  /** ε, the variance of the estimate's error. */
  readonly csiError: number;
  /** The `parameters` that it declares, as `set` and `sweep` have changed them. */
  readonly parameters: Parameters;
}

/** What a precoder with `sees = "symbols"` is given. Its `channel` has all N bins in order. */
export interface SymbolPrecoderRequest<Parameters = PrecoderParameters>
  extends PrecoderRequest<Parameters> {
  /** The frame's symbols, with axes [user, symbol]. */
  readonly symbols: ComplexArray;
  /** What the users should receive in each of the N bins, under either waveform: [user, bin]. */
  readonly spectra: ComplexArray;
  /** The estimated impulse responses, with axes [antenna, user, tap]. */
  readonly taps: ComplexArray;
}

/** Returns F with axes [bin, antenna, user], at any scale. The users receive AᵀFs. */
export type PrecoderFunction<Parameters = PrecoderParameters> = (
  request: PrecoderRequest<Parameters>,
) => ComplexArray;

/** Returns samples with axes [antenna, sample], with no prefix and at any scale. */
export type SymbolPrecoderFunction<Parameters = PrecoderParameters> = (
  request: SymbolPrecoderRequest<Parameters>,
) => ComplexArray;

/** Any few bins at a time, all the used bins of a frame, or those and the symbols. */
export type PrecoderScope = "bins" | "band" | "symbols";

/** A user's function. A module exports these properties beside it. */
export type OwnPrecoder = ((request: never) => ComplexArray) & {
  /** The defaults of its own settings. */
  readonly parameters?: ParameterValues;
  /** Default: `"bins"`. */
  readonly sees?: PrecoderScope;
  /** Whether F's columns keep their sizes, whatever the power rule. Default: false. */
  readonly setsPowers?: boolean;
};

/**
 * What the scale factors need to know of F and of the effective channel B = AᵀF, when all users
 * are statistically alike.
 */
export interface UniformStatistics {
  /** E B_kk = 1/α. */
  readonly meanGain: number;
  /** E ‖F e_k‖² = 1/β². */
  readonly columnPower: number;
  /** σ²_d. */
  readonly diagonalVariance: number;
  /** σ²_od. */
  readonly offDiagonalVariance: number;
}

/** F = A*(W + ρI)⁻¹ needs only the Gram matrix W, and its statistics have closed forms. */
export interface GramForm {
  /** Its ρ, given the one that RZF would use. F = A* is the limit of an infinite ρ. */
  regularization(ofRzf: number): number;
  /** The statistics on independent Rayleigh antennas whose entries have this variance. */
  statistics(size: ArraySize, regularization: number, variance: number): UniformStatistics;
}

export interface Precoder<Options = unknown> {
  /** What the rows call it. */
  readonly name: string;
  readonly matrix: PrecoderFunction;
  readonly gram?: GramForm;
  /** The options that are its own. A scenario takes them as keys. */
  readonly fields?: Readonly<Record<keyof Options, Field>>;
  /** The checked values of those, which `matrix` is given as `parameters`. */
  readonly parameters?: PrecoderParameters;
  /** Where it iterates: about how many solves of K equations cost as much as one bin. */
  readonly solves?: number;
  /** Where it is a user's function: what calls that. */
  readonly own?: OwnCode<PrecoderRequest, ComplexArray>;
  readonly sees?: PrecoderScope;
  readonly setsPowers?: boolean;
  readonly readsPathLoss?: boolean;
  /** Whether it is made for users who know their gain in each bin. It is then no detector. */
  readonly assumesKnownGains?: boolean;
  /** Tells a user's function from another of the same text. */
  readonly fingerprint?: string;
  /** Refuses a size that it cannot serve, with or without a finite mean power. */
  checkSize?(size: ArraySize, needsMeanPower: boolean): void;
}
