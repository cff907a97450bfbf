// The stage for F = A*(W + ρI)⁻¹ where the receivers, the scaling or unit columns need B in each bin.
import { ChannelFilter } from "../../kernels/channel_filter.ts";
import { type GainInput, type GainResult, GainSolver } from "../../kernels/gain_solver.ts";
import { precisionOf } from "../../kernels/precision.ts";
import { locateSingularity } from "../../kernels/solver.ts";
import type { PointFactors } from "../factors.ts";
import type { Delivery, Frame, Transmission } from "../frame.ts";
import type { LinkParts } from "../link.ts";
import { BandGram } from "../matrices/band_gram.ts";
import { SolvedGains } from "../matrices/bin_gains.ts";
import { GainTotals } from "../matrices/gain_totals.ts";
import type { RouteStage } from "../schedule.ts";
import { Antennas, budgetOf } from "./antennas.ts";
import { scaleFrame } from "./frame_scaling.ts";
import { MeasuredChannel } from "./measured_channel.ts";

export class GainPrecoder implements RouteStage {
  readonly capacity: number;
  readonly #gram: BandGram;
  readonly #solver: GainSolver;
  readonly #solvedGains = new SolvedGains(false);
  readonly #measured: MeasuredChannel;
  /** Where the antennas' samples are needed. */
  readonly #output?: { antennas: Antennas; filter: ChannelFilter };
  #filtered?: Frame;

  constructor(readonly link: LinkParts, widest: number) {
    const { workspace, setup, variant, framing: { fourier } } = link;
    const { model, isKnown } = setup.ensemble;
    const { length } = fourier;
    this.#measured = new MeasuredChannel(link);
    const hasSamples = setup.routeNeeds(variant.needs).needsSamples;
    this.#gram = new BandGram(fourier, setup.ensemble, !isKnown || this.#measured.hasAntennaGains);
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
      setup.scaling === "frame" ? this.#scale(frame, input, transmission) : undefined
    );
    const solves = batch.map(({ point: { regularization }, amplitudes }) => ({
      regularization,
      amplitudes,
    }));
    // The frame before goes first, since each call overwrites the results of the last.
    if (frame.spectra.length > 1) {
      this.#writeSamples(
        frame,
        1,
        this.#solver.run({ ...input, signal: frame.spectra[1] }, solves),
      );
    }
    const results = this.#solver.run(input, solves);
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

  #scale(frame: Frame, input: GainInput, transmission: Transmission): PointFactors {
    const { setup } = this.link;
    const gains = new GainTotals(transmission.amplitudes.length);
    gains.addSolved(
      this.#solver.withSquares(input, transmission.point.regularization),
      setup.ensemble.band.bins,
    );
    return scaleFrame(setup, frame, transmission, gains);
  }

  /** x = Â*u, which in time is the matched filter. */
  #writeSamples(frame: Frame, which: number, results: readonly GainResult[]): void {
    if (this.#output === undefined) return;
    const { antennas, filter } = this.#output;
    if (this.#filtered !== frame) filter.load(frame.estimate, precisionOf(frame));
    this.#filtered = frame;
    results.forEach(({ second: weights }, at) => {
      filter.apply(
        this.link.framing.fourier.inverse(weights, weights),
        antennas.signals[at].frames[which].blank(),
      );
    });
  }
}
