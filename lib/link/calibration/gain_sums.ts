// Adds up what calibration needs of F and B = AᵀF, over the bins of one draw.
import { GainSolver } from "../../kernels/gain_solver.ts";
import { GramSummer } from "../../kernels/gram.ts";
import { Rows } from "../../kernels/rows.ts";
import { locateSingularity } from "../../kernels/solver.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { formed } from "../../numeric/column_products.ts";
import { type ComplexArray, lendArray } from "../../numeric/complex_array.ts";
import { chunks, groupBy, indices, sum } from "../../numeric/lists.ts";
import { once } from "../../numeric/once.ts";
import type { Recorder } from "../../numeric/sampling.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import { binFrequency, gramOf } from "../../precoding/request.ts";
import type { Ensemble } from "../estimation/ensemble.ts";
import { checkBinByBin } from "../matrices/bin_by_bin.ts";
import { GainTotals } from "../matrices/gain_totals.ts";
import {
  binsPerChunk,
  ChunkMatrices,
  type Normalization,
  toMatrices,
} from "../matrices/chunk_matrices.ts";
import { ChunkProducts } from "../matrices/chunk_products.ts";
import { hasGramGains } from "../routes.ts";
import { isolateFailures } from "../schedule.ts";
import type { SampleLayout } from "./sample_layout.ts";

/** One estimate of one draw, with a column for each of `bins`. */
export interface Sample {
  readonly place: string;
  readonly bins: number[];
  readonly isFirst: boolean;
  readonly estimate: Rows;
  readonly channel: Rows;
  /** Where its single bins start in a record. */
  readonly binSquares: number;
}

export class GainSums {
  readonly #summer: GramSummer;
  readonly #solver: GainSolver;
  readonly #silence: Rows;

  /** `needsChannel` says that the channel differs from its estimate. */
  constructor(
    workspace: Workspace,
    readonly ensemble: Ensemble,
    readonly points: readonly LinkPoint[],
    readonly plan: {
      layout: SampleLayout;
      bins: number;
      normalization: Normalization;
      needsChannel: boolean;
      needsEstimateGains?: boolean;
    },
  ) {
    const { users } = ensemble.model;
    const { bins, needsChannel, normalization } = plan;
    this.#summer = new GramSummer(workspace, ensemble.model, bins, needsChannel, (block) => block);
    this.#solver = new GainSolver(workspace, {
      users,
      bins,
      wanted: 1,
      hasUnitColumns: normalization === "bin",
      needsSquares: true,
    });
    this.#silence = Rows.padded(workspace, users, bins);
  }

  /** Adds to the records of a `group` of points. */
  add(sample: Sample, group: readonly number[], recorder: Recorder): void {
    const { points, ensemble: { model } } = this;
    const solved = group.filter((at) => hasGramGains(points[at], model));
    if (solved.length > 0) this.#addSolved(sample, solved, recorder);
    const formed = group.filter((at) => !solved.includes(at));
    for (const alike of groupBy(formed, (at) => points[at].precoder.sees === "band")) {
      const size = points[alike[0]].precoder.sees === "band"
        ? sample.bins.length
        : binsPerChunk(model);
      for (const run of chunks(indices(sample.bins.length), size)) {
        this.#addRun(sample, run, alike, recorder);
      }
    }
  }

  #addSolved(sample: Sample, group: readonly number[], recorder: Recorder): void {
    const { ensemble, points } = this;
    const { bins, place } = sample;
    const input = {
      products: this.#summer.compute(sample.estimate, sample.channel),
      meanEigenvalue: ensemble.meanEigenvalue(points[group[0]]),
      signal: this.#silence.window(0, bins.length),
    };
    for (const at of group) {
      isolateFailures([at], () => {
        const totals = new GainTotals(ensemble.model.users);
        const result = locateSingularity(
          () => this.#solver.withSquares(input, points[at].regularization),
          place,
          bins,
        );
        totals.addSolved(result, indices(bins.length));
        this.#record(totals, sample, 0, recorder.recordOf(at));
        if (!this.plan.needsEstimateGains) return;
        const gains = result.own.read().transpose();
        const ofEstimate = { ...input, products: { gram: input.products.gram } };
        const { own } = this.#solver.withSquares(ofEstimate, points[at].regularization);
        this.#recordEstimateGains(gains, own.read().transpose(), recorder.recordOf(at));
      }, recorder.fail);
    }
  }

  /** Forms F in some of the sample's bins. */
  #addRun(
    sample: Sample,
    run: readonly number[],
    group: readonly number[],
    recorder: Recorder,
  ): void {
    const { points, plan: { normalization, needsChannel } } = this;
    const { model: { users, taps }, frameLength, pathLoss, needsWholeBand } = this.ensemble;
    const { shape, data } = toMatrices(sample.estimate, run, users);
    const doubles = (): Float64Array => data;
    const estimate = lendArray(shape, doubles);
    const actual = once(() => needsChannel ? toMatrices(sample.channel, run, users) : estimate);
    const gram = once(() => formed(gramOf(estimate)));
    const cross = needsChannel
      ? once(() => formed(actual().transpose().matmul(estimate.conj())))
      : gram;
    const input = {
      channel: () => lendArray(shape, doubles),
      frequencies: taps > 1 || needsWholeBand
        ? run.map((at) => binFrequency(sample.bins[at], frameLength))
        : undefined,
      pathLoss,
    };
    const matrices = new ChunkMatrices({ ...input, gram }, normalization, sample.place);
    for (const at of group) {
      isolateFailures([at], () => {
        let totals: GainTotals | undefined;
        let products: ChunkProducts | undefined;
        const addUp = (matrix: ComplexArray): boolean => {
          products = new ChunkProducts(matrix, { estimate, actual, gram, cross });
          totals = new GainTotals(users);
          totals.add(products.effective(), products.columnPowers());
          return Number.isFinite(sum(totals.columnPowers));
        };
        const matrix = matrices.at(points[at], addUp);
        if (totals === undefined) addUp(matrix);
        if (sample.isFirst && run[0] === 0) {
          checkBinByBin(points[at], input, normalization, sample.place);
        }
        this.#record(totals!, sample, run[0], recorder.recordOf(at));
        if (!this.plan.needsEstimateGains) return;
        this.#recordEstimateGains(
          products!.effective().diagonal(),
          products!.estimated().diagonal(),
          recorder.recordOf(at),
        );
      }, recorder.fail);
    }
  }

  /**
   * Both arrays have B_kk with axes [bin, user]. A bin in which the estimate has no gain counts as
   * right.
   */
  #recordEstimateGains(
    { data: real }: ComplexArray,
    { data: estimated }: ComplexArray,
    record: Float64Array,
  ): void {
    const { users } = this.ensemble.model;
    for (let at = 0; at < real.length; at += 2) {
      const power = estimated[at] ** 2 + estimated[at + 1] ** 2;
      const product = real[at] * estimated[at] + real[at + 1] * estimated[at + 1];
      record[this.plan.layout.estimateGain + at / 2 % users] += power > 0 ? product / power : 1;
    }
  }

  /** `first` is the place of the totals' first bin in the sample. */
  #record(
    { users, own, squares, columnPowers, matrices }: GainTotals,
    sample: Sample,
    first: number,
    record: Float64Array,
  ): void {
    const { layout } = this.plan;
    for (let k = 0; k < users; k++) {
      record[layout.real + k] += own[2 * k];
      record[layout.imaginary + k] += own[2 * k + 1];
      record[layout.power + k] += columnPowers[k];
    }
    for (let at = 0; at < squares.length; at++) record[layout.squares + at] += squares[at];
    matrices.slice(0, Math.max(0, layout.keptBins - first)).forEach((matrix, bin) => {
      record.set(matrix, sample.binSquares + (first + bin) * squares.length);
    });
  }
}
