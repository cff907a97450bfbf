// The stage for F = A*(W + ρI)⁻¹ where the receivers, the scaling or unit columns need B in each bin.
import { ChannelFilter } from "../../kernels/channel_filter.ts";
import { type GainResult, GainSolver } from "../../kernels/gain_solver.ts";
import { precisionOf } from "../../kernels/precision.ts";
import { locateSingularity } from "../../kernels/solver.ts";
import { type Delivery, type Frame, solvesOf, type Transmission } from "../frame.ts";
import type { LinkParts } from "../link_parts.ts";
import type { BandGram } from "../matrices/band_gram.ts";
import { SolvedGains } from "../matrices/bin_gains.ts";
import type { RouteStage } from "../schedule.ts";
import { Antennas, budgetOf } from "./antennas.ts";
import { scaleBySolver } from "./frame_scaling.ts";
import { MeasuredChannel } from "./measured_channel.ts";

export class GainPrecoder implements RouteStage {
  readonly capacity: number;
  readonly takesOwnSymbols = true;
  readonly #gram: BandGram;
  readonly #solver: GainSolver;
  readonly #solvedGains = new SolvedGains(false);
  readonly #measured: MeasuredChannel;
  /** Where the antennas' samples are needed. */
  readonly #output?: { antennas: Antennas; filter: ChannelFilter };

  constructor(readonly link: LinkParts, widest: number) {
    const { workspace, setup, variant, framing: { fourier } } = link;
    const { model, isKnown } = setup.ensemble;
    const { length } = fourier;
    this.#measured = new MeasuredChannel(link);
    const hasSamples = setup.routeNeeds(variant.needs).needsSamples;
    this.#gram = link.gramOf(!isKnown || this.#measured.hasAntennaGains);
    this.#solver = new GainSolver(workspace, {
      users: model.users,
      bins: length,
      wanted: widest,
      hasUnitColumns: setup.normalization === "bin",
      needsSquares: setup.scaling === "frame",
    });
    this.#output = hasSamples
      ? {
        antennas: new Antennas(link, this.#solver.capacity),
        filter: new ChannelFilter(workspace, model, {
          towards: "antennas",
          length,
          kind: "matched",
          isReused: widest > 1,
        }),
      }
      : undefined;
    this.capacity = this.#output?.antennas.signals.length ?? this.#solver.capacity;
  }

  carry(frame: Frame, batch: readonly Transmission[]): Delivery[] {
    return locateSingularity(() => this.#carry(frame, batch), frame.place);
  }

  #carry(frame: Frame, batch: readonly Transmission[]): Delivery[] {
    const { setup } = this.link;
    const meanEigenvalue = setup.ensemble.meanEigenvalue(batch[0].point);
    const products = this.#gram.of(this.#measured.of(frame), meanEigenvalue);
    const input = { products, meanEigenvalue, signal: frame.spectra[0] };
    const factors = batch.map((transmission) =>
      setup.scaling === "frame"
        ? transmission.factors ??
          scaleBySolver(
            setup,
            this.#solver,
            { frame, input, bins: setup.ensemble.band.bins },
            transmission,
          )
        : undefined
    );

    // The frame before goes first, since each call overwrites the results of the last.
    if (frame.spectra.length > 1) {
      this.#writeSamples(
        frame,
        1,
        this.#solver.run({ ...input, signal: frame.spectra[1] }, solvesOf(batch, 1)),
      );
    }
    const results = this.#solver.run(input, solvesOf(batch));
    this.#writeSamples(frame, 0, results);
    const sent = this.#output?.antennas.send(frame, batch.length);
    return results.map((result, at) => ({
      ...sent?.[at] ?? { received: result.received, powerRatio: result.energy / budgetOf(frame) },
      binGains: setup.needsBinGains
        ? {
          ...this.#solvedGains.of(result, at),
          ideal: setup.measuresImpairments ? result.received : undefined,
        }
        : undefined,
      factors: factors[at],
    }));
  }

  /** x = Â*u, which in time is the matched filter. */
  #writeSamples(frame: Frame, which: number, results: readonly GainResult[]): void {
    if (this.#output === undefined) return;
    const { antennas, filter } = this.#output;
    filter.load(frame.estimate, precisionOf(frame), frame.estimateId);
    results.forEach(({ second: weights }, at) => {
      filter.apply(
        this.link.framing.fourier.inverse(weights, weights),
        antennas.signals[at].frames[which].blank(),
      );
    });
  }
}
