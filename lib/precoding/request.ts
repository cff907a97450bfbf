// The request that a precoder's formula is called with.
import { type ComplexArray, lendArray, readEntries, shareGram } from "../numeric/complex_array.ts";
import { once } from "../numeric/once.ts";
import { type MessagePart, option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";

import type { Precoder, PrecoderRequest, SymbolPrecoderRequest } from "./precoder.ts";

/** Some bins of a channel estimate. */
export interface RequestInput {
  /** Makes a fresh array each time, which a formula is free to overwrite. */
  channel(): ComplexArray;
  /** W, where there is a quicker way to it than from the channel. */
  gram?(): ComplexArray;
  /** Undefined where one matrix stands for many bins. */
  readonly frequencies?: readonly number[];
  /** Undefined in a calibration, where each frame draws its own. */
  readonly pathLoss?: ArrayLike<number>;
  /** For a precoder that sees the symbols. */
  readonly frame?: Pick<SymbolPrecoderRequest, "symbols" | "spectra" | "taps">;
}

/** What a formula's result may depend on, beside the channel. */
export type Dependence = "noise" | "pathLoss" | "frequencies";

type Noise = Pick<PrecoderRequest, "noiseVariance" | "regularization" | "csiError">;

/** A bin's frequency in cycles per sample, as NumPy's `fftfreq` gives it. */
export function binFrequency(bin: number, frameLength: number): number {
  return (2 * bin < frameLength ? bin : bin - frameLength) / frameLength;
}

/** Makes the requests for some bins. Each array is formed once, and only if it is used. */
export class Requests {
  readonly #gram = once(() => this.input.gram?.() ?? gramOf(this.input.channel()));

  constructor(readonly input: RequestInput) {}

  /** `reads` collects what the formula uses. */
  create(
    precoder: Precoder,
    noise: Noise,
    reads: Set<Dependence>,
  ): PrecoderRequest {
    const channel = this.input.channel();
    if (this.input.gram) shareGram(channel, this.#gram);
    const [bins, , users] = channel.shape;
    const read = (value: number): number => {
      reads.add("noise");
      return value;
    };
    const reals = (
      name: "pathLoss" | "frequencies",
      shape: number[],
      missing: readonly MessagePart[],
    ): ComplexArray =>
      lendArray(shape, () => {
        const values = this.input[name];
        if (values === undefined) throw inputError("not-given", ...missing);
        reads.add(name);
        return Float64Array.from({ length: 2 * values.length }, (_, at) =>
          at % 2 ? 0 : values[at / 2]);
      });

    return {
      channel,
      gram: lendArray([bins, users, users], () => readEntries(this.#gram())),
      pathLoss: reals(
        "pathLoss",
        [1, users],
        ["it reads path losses that each frame draws; use ", option("scaling", "frame")],
      ),
      frequencies: reals(
        "frequencies",
        [bins, 1, 1],
        ['it reads frequencies on a flat channel; export sees = "band"'],
      ),
      get noiseVariance(): number {
        return read(noise.noiseVariance);
      },
      get regularization(): number {
        return read(noise.regularization);
      },
      get csiError(): number {
        return read(noise.csiError);
      },
      parameters: precoder.parameters ?? {},
      ...this.input.frame,
    };
  }
}

export function gramOf(channel: ComplexArray): ComplexArray {
  return channel.adjoint().matmul(channel).conj();
}
