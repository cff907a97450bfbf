// The gains in each bin that the base station expects from its estimate, before any symbol is drawn.
import { Fourier } from "../../kernels/fourier.ts";
import { GainSolver } from "../../kernels/gain_solver.ts";
import { triangle } from "../../kernels/gram.ts";
import { Rows } from "../../kernels/rows.ts";
import { locateSingularity } from "../../kernels/solver.ts";
import { chunks, indices, sum } from "../../numeric/lists.ts";
import { once, oncePerKey } from "../../numeric/once.ts";
import { Band, gatherColumns } from "../band.ts";
import { scaleBySolver, scaleFrame } from "../downlink/frame_scaling.ts";
import { unknownShare } from "../estimation/estimate_quality.ts";
import type { Allocation, PointFactors } from "../factors.ts";
import { type BinGains, type EmptyFrame, solvesOf, type Transmission } from "../frame.ts";
import { Framing } from "../framing.ts";
import type { LinkParts } from "../link_parts.ts";
import type { BandGram } from "../matrices/band_gram.ts";
import {
  reserveBinGains,
  SolvedGains,
  writeBinGains,
  writeColumnPowers,
} from "../matrices/bin_gains.ts";
import { GainTotals } from "../matrices/gain_totals.ts";
import { Receiver, type ReceiverPlan } from "../receivers/receiver.ts";
import { hasGramGains } from "../routes.ts";
import type { RouteStage } from "../schedule.ts";
import { isSmooth, sampleOfBins } from "./bin_sample.ts";
import { predictedQuality } from "./predicted_quality.ts";

/** What is expected of one transmission. */
export interface Expectation {
  /** Absent at a SNR so low that the gains would lose their digits. */
  readonly binGains?: BinGains;
  /** Where those are of only some bins: the receivers of a frame of so many. */
  readonly receiver?: Receiver;
  /** On a downlink under `scaling frame`, which sets the amplitudes too. */
  readonly factors?: PointFactors;
}

/** Takes the place of a transmission in its batch, and gains that are valid only during the call. */
type Use = (index: number, expected: Expectation) => void;

/** A solver of all the bins, or of a sample of them. */
interface PredictionSolver {
  readonly solver: GainSolver;
  readonly solvedGains: SolvedGains;
  /** The solver takes signals, of which none is wanted here. */
  readonly silence: () => Rows;
  readonly sample?: { bins: readonly number[]; gram: Rows; receiver: Receiver };
}

/** It always works in doubles, so that singles change no choice. */
export class GainPredictor {
  readonly #isUplink: boolean;
  readonly #scalesFrames: boolean;
  readonly #gram: BandGram;
  /** The first whose bins are enough gives the gains. */
  readonly #solvers: PredictionSolver[] = [];
  /** Room for each place in a batch of a route that forms F. */
  readonly #gainsAt: (index: number) => BinGains;

  constructor(readonly link: LinkParts, receivers: ReceiverPlan) {
    const { workspace, setup, framing: { fourier } } = link;
    const { model: { users, taps }, band } = setup.ensemble;
    const isUplink = this.#isUplink = setup.direction === "uplink";
    this.#scalesFrames = !isUplink && setup.scaling === "frame";
    this.#gram = link.gramOf(false);
    const bins = sampleOfBins(band.bins, taps);
    if (bins) {
      const { length } = bins;
      const framing = new Framing(new Fourier(workspace, length), setup.waveform, new Band(length));
      const gram = Rows.padded(workspace, triangle(users), length);
      const sample = { bins, gram, receiver: new Receiver(framing, receivers) };
      this.#solvers.push({ ...this.#reserveSolver(length), sample });
    }
    this.#solvers.push(this.#reserveSolver(fourier.length));
    this.#gainsAt = oncePerKey(() => reserveBinGains(fourier, users, { isUplink }));
  }

  #reserveSolver(bins: number): PredictionSolver {
    const { workspace, setup } = this.link;
    const { users } = setup.ensemble.model;
    const silence = Rows.padded(workspace, users, bins);
    return {
      solver: new GainSolver(workspace, {
        users,
        bins,
        wanted: setup.ensemble.estimatesEachSnr
          ? 2
          : new Set(setup.points.map(({ regularization }) => regularization)).size,
        hasUnitColumns: setup.normalization === "bin",
        needsSquares: this.#scalesFrames,
      }),
      solvedGains: new SolvedGains(this.#isUplink),
      silence: once(() => silence.clear()),
    };
  }

  predict(frame: EmptyFrame, route: RouteStage, batch: readonly Transmission[], use: Use): void {
    if (route.forEachMatrix) return this.#fromMatrices(frame, route, batch, use);
    const hasGains = batch.map(({ point }) => hasGramGains(point, this.link.setup.routeNeeds()));
    hasGains.forEach((has, index) => has || use(index, {}));
    let open = indices(batch.length).filter((index) => hasGains[index]);
    for (const solver of this.#solvers) {
      if (open.length === 0) return;
      const solve = (): number[] => this.#fromGram(solver, frame, batch, open, use);
      open = locateSingularity(solve, frame.place, solver.sample?.bins);
    }
  }

  /** Returns those of the `open` places in the batch for which the solver's bins are too few. */
  #fromGram(
    { solver, solvedGains, silence, sample }: PredictionSolver,
    frame: EmptyFrame,
    batch: readonly Transmission[],
    open: readonly number[],
    use: Use,
  ): number[] {
    const { setup } = this.link;
    const meanEigenvalue = setup.ensemble.meanEigenvalue(batch[0].point);
    const { gram } = this.#gram.of(frame, meanEigenvalue);
    const bins = sample ? indices(sample.bins.length) : setup.ensemble.band.bins;
    const input = {
      products: { gram: sample ? gatherColumns(gram, sample.bins, sample.gram) : gram },
      meanEigenvalue,
      signal: silence(),
      noise: this.#isUplink ? silence() : undefined,
    };
    const allocation = this.#scalesFrames ? this.#allocationIn(frame) : undefined;
    const factorsOf = (transmission: Transmission): PointFactors | undefined =>
      this.#scalesFrames
        ? scaleBySolver(setup, solver, { frame, input, bins }, transmission, allocation)
        : undefined;
    const rough: number[] = [];
    for (const some of chunks(open, solver.capacity)) {
      const transmissions = some.map((index) => batch[index]);
      const factors = transmissions.map(factorsOf);
      solver.run(input, solvesOf(transmissions)).forEach((result, at) => {
        if (sample && !isSmooth(result)) return rough.push(some[at]);
        const binGains = solvedGains.of(result, 0);
        use(some[at], { binGains, factors: factors[at], receiver: sample?.receiver });
      });
    }
    return rough;
  }

  #fromMatrices(
    frame: EmptyFrame,
    route: RouteStage,
    batch: readonly Transmission[],
    use: Use,
  ): void {
    const factors = this.#scalesFrames ? this.#scale(frame, route, batch) : [];
    const gains = batch.map((_, index) => this.#gainsAt(index));
    route.forEachMatrix!(frame, batch, ({ chunk, index, products }) => {
      const expected = products.estimated();
      const columnPowers = products.columnPowers();
      const { amplitudes } = batch[index];
      writeBinGains(
        chunk,
        this.#isUplink ? expected.transpose() : expected,
        amplitudes,
        gains[index],
      );
      if (this.#isUplink) writeColumnPowers(chunk, columnPowers, gains[index].noiseGains!);
      return Number.isFinite(sum(columnPowers));
    });
    gains.forEach((binGains, index) => use(index, { binGains, factors: factors[index] }));
  }

  #scale(frame: EmptyFrame, route: RouteStage, batch: readonly Transmission[]): PointFactors[] {
    const totals = batch.map(({ amplitudes }) => new GainTotals(amplitudes.length));
    route.forEachMatrix!(frame, batch, ({ chunk, index, products }) => {
      const columnPowers = products.columnPowers();
      totals[index].add(
        products.estimated(),
        columnPowers,
        chunk.bins.length / chunk.matrices.length,
      );
      return Number.isFinite(sum(columnPowers));
    });
    const allocation = this.#allocationIn(frame);
    return batch.map((transmission, at) =>
      scaleFrame(this.link.setup, frame, transmission, totals[at], allocation)
    );
  }

  /** To the power rule, an estimate's error is like hardware: a factor on each gain, and a distortion. */
  #allocationIn(frame: EmptyFrame): Allocation | undefined {
    const { setup } = this.link;
    if (setup.ensemble.isKnown && !setup.hasAntennaGains) return undefined;
    const quality = predictedQuality(setup, frame);
    const gains = Array.from(quality.gains, Math.abs);
    const distortions = gains.map((gain, user) => unknownShare(quality, user) / gain ** 2);
    return { impairments: { byUser: { gains, distortions, meanDistortions: distortions } } };
  }
}
