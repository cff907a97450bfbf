// The gains in each bin that the base station expects from its estimate, before any symbol is drawn.
import { fastLength, Fourier } from "../../kernels/fourier.ts";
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

/**
 * W is a polynomial of L taps, and this many bins for each tap give the mean of a smooth function of it.
 * Its inverse is smooth enough if there are twice as many antennas as users.
 */
const BINS_PER_TAP = 3;
const LEAST_BINS = 64;

/** It always works in doubles, so that singles change no choice. */
export class GainPredictor {
  readonly #isUplink: boolean;
  readonly #scalesFrames: boolean;
  readonly #gram: BandGram;
  readonly #solver: GainSolver;
  readonly #solvedGains: SolvedGains;
  /** Where the solver is given only some evenly spread bins. */
  readonly #thinned?: { bins: readonly number[]; gram: Rows; receiver: Receiver };
  /** The solver takes signals, of which none is wanted here. */
  readonly #silence: () => Rows;
  /** Room for each place in a batch of a route that forms F. */
  readonly #gainsAt: (index: number) => BinGains;

  constructor(readonly link: LinkParts, receivers: ReceiverPlan) {
    const { workspace, setup, framing: { fourier } } = link;
    const { model: { antennas, users, taps }, band } = setup.ensemble;
    const count = fastLength(Math.max(LEAST_BINS, BINS_PER_TAP * taps));
    if (antennas >= 2 * users && band.length >= 2 * count) {
      const framing = new Framing(new Fourier(workspace, count), setup.waveform, new Band(count));
      this.#thinned = {
        bins: indices(count).map((at) => band.bins[Math.floor(at * band.length / count)]),
        gram: Rows.padded(workspace, triangle(users), count),
        receiver: new Receiver(framing, receivers),
      };
    }
    const bins = this.#thinned ? count : fourier.length;
    const isUplink = this.#isUplink = setup.direction === "uplink";
    this.#scalesFrames = !isUplink && setup.scaling === "frame";
    this.#gram = link.gramOf(false);
    this.#solver = new GainSolver(workspace, {
      users,
      bins,
      wanted: setup.ensemble.estimatesEachSnr
        ? 2
        : new Set(setup.points.map(({ regularization }) => regularization)).size,
      hasUnitColumns: setup.normalization === "bin",
      needsSquares: this.#scalesFrames,
    });
    this.#solvedGains = new SolvedGains(isUplink);
    const silence = Rows.padded(workspace, users, bins);
    this.#silence = once(() => silence.clear());
    this.#gainsAt = oncePerKey(() => reserveBinGains(fourier, users, { isUplink }));
  }

  predict(frame: EmptyFrame, route: RouteStage, batch: readonly Transmission[], use: Use): void {
    if (route.forEachMatrix) return this.#fromMatrices(frame, route, batch, use);
    locateSingularity(() => this.#fromGram(frame, batch, use), frame.place, this.#thinned?.bins);
  }

  #fromGram(frame: EmptyFrame, batch: readonly Transmission[], use: Use): void {
    const { setup } = this.link;
    const meanEigenvalue = setup.ensemble.meanEigenvalue(batch[0].point);
    const thinned = this.#thinned;
    const { gram } = this.#gram.of(frame, meanEigenvalue);
    const bins = thinned ? indices(thinned.bins.length) : setup.ensemble.band.bins;
    const input = {
      products: { gram: thinned ? gatherColumns(gram, thinned.bins, thinned.gram) : gram },
      meanEigenvalue,
      signal: this.#silence(),
      noise: this.#isUplink ? this.#silence() : undefined,
    };
    const hasGains = batch.map(({ point }) => hasGramGains(point, setup.routeNeeds()));
    hasGains.forEach((has, index) => has || use(index, {}));
    const solvable = indices(batch.length).filter((index) => hasGains[index]);
    for (const some of chunks(solvable, this.#solver.capacity)) {
      const factors = some.map((index) =>
        this.#scalesFrames
          ? scaleBySolver(
            setup,
            this.#solver,
            { frame, input, bins },
            batch[index],
            this.#allocationIn(frame),
          )
          : undefined
      );
      const solves = solvesOf(some.map((index) => batch[index]));
      this.#solver.run(input, solves).forEach((result, at) =>
        use(some[at], {
          binGains: this.#solvedGains.of(result, 0),
          factors: factors[at],
          receiver: thinned?.receiver,
        })
      );
    }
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
    return batch.map((transmission, at) =>
      scaleFrame(this.link.setup, frame, transmission, totals[at], this.#allocationIn(frame))
    );
  }

  /** To the power rule, an estimate's error is like hardware: a factor on each gain, and a distortion. */
  #allocationIn(frame: EmptyFrame): Allocation | undefined {
    if (this.link.setup.ensemble.isKnown) return undefined;
    const quality = frame.estimateQuality();
    const gains = Array.from(quality.gains, Math.abs);
    const distortions = gains.map((gain, user) => unknownShare(quality, user) / gain ** 2);
    return { impairments: { byUser: { gains, distortions, meanDistortions: distortions } } };
  }
}
