// W = ÂᵀÂ* in every bin of a frame, once for each channel estimate.
import type { Fourier } from "../../kernels/fourier.ts";
import { type BinProducts, FrameGram, triangle } from "../../kernels/gram.ts";
import type { Ensemble } from "../estimation/ensemble.ts";
import type { FrameChannel } from "../frame.ts";

export class BandGram {
  readonly #gram: FrameGram;
  readonly #emptyBins: readonly number[];
  #last?: { input: FrameChannel; products: BinProducts };

  /** `withCross` adds AᵀÂ*. */
  constructor(fourier: Fourier, readonly ensemble: Ensemble, withCross: boolean) {
    this.#gram = new FrameGram(fourier, ensemble.model, withCross);
    this.#emptyBins = ensemble.band.emptyBins;
  }

  of(input: FrameChannel, meanEigenvalue: number): BinProducts {
    if (this.#last && haveSameChannel(this.#last.input, input)) return this.#last.products;
    const products = this.#gram.compute(input.estimate, input.channel, input.singleFloor);
    // An empty bin carries no symbol, so any W with an inverse will do there.
    for (let k = 0; this.#emptyBins.length > 0 && k < this.ensemble.model.users; k++) {
      const diagonal = products.gram.view(triangle(k) + k);
      for (const bin of this.#emptyBins) diagonal[2 * bin] += meanEigenvalue;
    }
    this.#last = { input, products };
    return products;
  }
}

function haveSameChannel(one: FrameChannel, other: FrameChannel): boolean {
  return one.estimateId !== undefined && one.estimateId === other.estimateId &&
    one.channel === other.channel && one.singleFloor === other.singleFloor;
}
