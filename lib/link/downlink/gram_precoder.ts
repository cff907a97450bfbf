// The precoder stage for F = A*(W + ρI)⁻¹, which solves u = (W + ρI)⁻¹·diag(β√q)·s and never forms F.
import { ChannelFilter } from "../../kernels/channel_filter.ts";
import type { ErrorSums } from "../../kernels/error_meter.ts";
import type { Fourier } from "../../kernels/fourier.ts";
import type { BinProducts } from "../../kernels/gram.ts";
import { precisionOf } from "../../kernels/precision.ts";
import type { Rows } from "../../kernels/rows.ts";
import { BinSolver, locateSingularity } from "../../kernels/solver.ts";
import type { Ensemble } from "../estimation/ensemble.ts";
import { type PrecoderInput, solvesOf, type Transmission, type TransmitSignal } from "../frame.ts";
import type { LinkParts } from "../link_parts.ts";
import type { BandGram } from "../matrices/band_gram.ts";

/** From here on, a Cholesky factorization in each bin costs more than the antennas' samples. */
const MANY_USERS = 48;

export class GramPrecoder {
  /** The most transmissions in one batch. */
  readonly capacity: number;
  readonly fourier: Fourier;
  readonly ensemble: Ensemble;
  readonly #gram: BandGram;
  readonly #solver: BinSolver;
  readonly #filter?: ChannelFilter;

  /** It is to `deliver` if `isDirect`, and else to `precode`. */
  constructor(
    { framing: { fourier }, setup, gramOf }: LinkParts,
    wanted: number,
    isDirect: boolean,
  ) {
    const { ensemble } = setup;
    this.fourier = fourier;
    this.ensemble = ensemble;
    const { workspace, length } = fourier;
    const { model, isKnown } = ensemble;
    this.#gram = gramOf(isDirect && !isKnown);
    // A reduction pays only where many solves share one W. Behind hardware, each SNR has a solve.
    const hasManySolves = isDirect || setup.isImpaired || model.users >= MANY_USERS;
    const method = hasManySolves && !ensemble.estimatesEachSnr ? "reduction" : "cholesky";
    this.#solver = new BinSolver(workspace, model.users, length, wanted, method);
    this.capacity = this.#solver.capacity;
    const plan = { towards: "antennas", length, kind: "matched", isReused: wanted > 1 } as const;
    if (!isDirect) this.#filter = new ChannelFilter(workspace, model, plan);
  }

  /** Under a full prefix the users receive exactly AᵀÂ*u in each bin, (5), for the energy ‖Â*u‖². */
  deliver(
    input: PrecoderInput,
    batch: readonly Transmission[],
  ): { received: Rows; energy: number; errorSums?: ErrorSums[] }[] {
    const solver = this.#solver;
    const spectra = input.spectra[0];
    const first = batch[0].receivers;
    const errorSums = this.#solve(input, batch, (products, meanEigenvalue) => {
      const solves = solvesOf(batch);
      if (!first) return void solver.run(products, meanEigenvalue, spectra, solves, "received");
      const gains = batch.map(({ receivers }) => receivers!.gains);
      return solver.sumErrors(products, meanEigenvalue, spectra, solves, { ...first, gains });
    });
    return batch.map((_, at) => ({
      received: solver.result(at),
      energy: solver.energy(at),
      errorSums: errorSums?.[at],
    }));
  }

  /** Writes x = Â*u, which in time is the matched filter, to a signal for each transmission. */
  precode(
    input: PrecoderInput,
    batch: readonly Transmission[],
    signals: readonly TransmitSignal[],
  ): void {
    const filter = this.#filter!;
    filter.load(input.estimate, precisionOf(input), input.estimateId);
    input.spectra.forEach((spectra, frame) => {
      this.#solve(
        input,
        batch,
        (products, meanEigenvalue) =>
          this.#solver.run(products, meanEigenvalue, spectra, solvesOf(batch, frame), "weights"),
      );
      signals.forEach(({ frames }, at) => {
        const weights = this.#solver.result(at);
        filter.apply(this.fourier.inverse(weights, weights), frames[frame].blank());
      });
    });
  }

  #solve<T>(
    input: PrecoderInput,
    batch: readonly Transmission[],
    run: (products: BinProducts, meanEigenvalue: number) => T,
  ): T {
    const meanEigenvalue = this.ensemble.meanEigenvalue(batch[0].point);
    const products = this.#gram.of(input, meanEigenvalue);
    return locateSingularity(() => run(products, meanEigenvalue), input.place);
  }
}
