// B = AᵀF in a few bins, for each point's F and for several channels A.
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
import { hasGramGains } from "../routes.ts";
import { isolateFailures } from "../schedule.ts";
import { checkBinByBin } from "./bin_by_bin.ts";
import { binsPerChunk, ChunkMatrices, type Normalization, toMatrices } from "./chunk_matrices.ts";
import { type ChunkChannel, ChunkProducts } from "./chunk_products.ts";

/** The rows have the axes [antenna × user, bin], and a draw fills their first columns. */
export interface EffectivePlan {
  /** What F is formed from, and the channels that it meets. Any of them may be the estimate itself. */
  readonly estimate: Rows;
  readonly channels: Readonly<Record<string, Rows>>;
  readonly normalization: Normalization;
}

export interface BinDraw {
  readonly place: string;
  readonly bins: number[];
  /** Whether to check that a precoder treats each bin alone. */
  readonly isFirst: boolean;
}

export interface EffectiveChannel {
  /** B_kk as real and imaginary parts, with axes [bin, user]. */
  readonly own: Float64Array;
  /** |B_kj|², with axes [bin, k, j]. */
  readonly squares: Float64Array;
}

/** What one F gives in a draw's bins from `first` on. */
export interface ChunkGains {
  readonly first: number;
  readonly channels: Readonly<Record<string, EffectiveChannel>>;
  /** ‖F e_k‖², with axes [bin, user]. */
  readonly columnPowers: Float64Array;
}

type Take = (point: number, gains: ChunkGains) => void;

export class EffectiveChannels {
  readonly #channels: readonly Rows[];
  readonly #summers: GramSummer[];
  readonly #solver: GainSolver;
  readonly #silence: Rows;

  constructor(
    workspace: Workspace,
    readonly ensemble: Ensemble,
    readonly points: readonly LinkPoint[],
    readonly plan: EffectivePlan,
  ) {
    const { model } = ensemble;
    const { users } = model;
    const bins = plan.estimate.length;
    const hasUnitColumns = plan.normalization === "bin";
    this.#channels = Object.values(plan.channels);
    this.#summers = this.#channels.map((rows) =>
      new GramSummer(workspace, model, bins, rows !== plan.estimate, (block) => block)
    );
    this.#solver = new GainSolver(workspace, {
      users,
      bins,
      wanted: 1,
      hasUnitColumns,
      needsSquares: true,
    });
    this.#silence = Rows.padded(workspace, users, bins);
  }

  /** The points of a `group` share the draw's estimate. */
  forEach(draw: BinDraw, group: readonly number[], take: Take, fail: Recorder["fail"]): void {
    const { points, ensemble: { model } } = this;
    const solved = group.filter((at) => hasGramGains(points[at], model));
    if (solved.length > 0) this.#solve(draw, solved, take, fail);
    const others = group.filter((at) => !solved.includes(at));
    for (const alike of groupBy(others, (at) => points[at].precoder.sees === "band")) {
      const size = points[alike[0]].precoder.sees === "band"
        ? draw.bins.length
        : binsPerChunk(model);
      for (const chunk of chunks(indices(draw.bins.length), size)) {
        this.#form(draw, chunk, alike, take, fail);
      }
    }
  }

  #byName(effective: readonly EffectiveChannel[]): ChunkGains["channels"] {
    return Object.fromEntries(
      Object.keys(this.plan.channels).map((name, at) => [name, effective[at]]),
    );
  }

  /** Works from K×K matrices, without F. */
  #solve(draw: BinDraw, group: readonly number[], take: Take, fail: Recorder["fail"]): void {
    const { points } = this;
    const inBins = (rows: Rows): Rows => rows.window(0, draw.bins.length);
    const inputs = this.#summers.map((summer, at) => ({
      products: summer.compute(inBins(this.plan.estimate), inBins(this.#channels[at])),
      meanEigenvalue: this.ensemble.meanEigenvalue(points[group[0]]),
      signal: inBins(this.#silence),
    }));
    const solveFor = (at: number): void => {
      let columnPowers: Float64Array | undefined;
      const effective = inputs.map((input) => {
        const { own, powers, squares } = this.#solver.withSquares(input, points[at].regularization);
        columnPowers ??= byBin(powers, [1]);
        return { own: byBin(own, [0, 1]), squares: squares.slice() };
      });
      take(at, { first: 0, channels: this.#byName(effective), columnPowers: columnPowers! });
    };
    for (const at of group) {
      isolateFailures(
        [at],
        () => locateSingularity(() => solveFor(at), draw.place, draw.bins),
        fail,
      );
    }
  }

  /** Forms F in a chunk of the draw's bins. */
  #form(
    draw: BinDraw,
    chunk: number[],
    group: readonly number[],
    take: Take,
    fail: Recorder["fail"],
  ): void {
    const { points, plan: { normalization } } = this;
    const { model: { users, taps }, frameLength, pathLoss, needsWholeBand } = this.ensemble;
    const { shape, data } = toMatrices(this.plan.estimate, chunk, users);
    const doubles = (): Float64Array => data;
    const estimate = lendArray(shape, doubles);
    const gram = once(() => formed(gramOf(estimate)));
    const channels = this.#channels.map((rows): ChunkChannel => {
      if (rows === this.plan.estimate) {
        return {
          estimate,
          actual: () => estimate,
          gram,
          cross: gram,
        };
      }
      const actual = once(() => toMatrices(rows, chunk, users));
      const cross = once(() => formed(actual().transpose().matmul(estimate.conj())));
      return { estimate, actual, gram, cross };
    });
    const frequencies = taps > 1 || needsWholeBand
      ? chunk.map((at) => binFrequency(draw.bins[at], frameLength))
      : undefined;
    const input = { channel: () => lendArray(shape, doubles), frequencies, pathLoss };
    const matrices = new ChunkMatrices({ ...input, gram }, normalization, draw.place);
    const formFor = (at: number): void => {
      let found: { effective: EffectiveChannel[]; columnPowers: Float64Array } | undefined;
      const multiply = (matrix: ComplexArray): boolean => {
        const products = channels.map((channel) => new ChunkProducts(matrix, channel));
        found = { effective: products.map(partsOf), columnPowers: products[0].columnPowers() };
        return Number.isFinite(sum(found.columnPowers));
      };
      const matrix = matrices.at(points[at], multiply);
      if (found === undefined) multiply(matrix);
      const { effective, columnPowers } = found!;
      take(at, { first: chunk[0], channels: this.#byName(effective), columnPowers });
      if (draw.isFirst && chunk[0] === 0) {
        checkBinByBin(points[at], input, normalization, draw.place);
      }
    };
    for (const at of group) isolateFailures([at], () => formFor(at), fail);
  }
}

/** Rows with the axes [user, bin] as [bin, user, part], for the real (0) or imaginary (1) `parts`. */
function byBin(rows: Rows, parts: readonly number[]): Float64Array {
  const { count, length } = rows;
  const values = new Float64Array(length * count * parts.length);
  for (let k = 0; k < count; k++) {
    const row = rows.view(k);
    for (let part = 0; part < parts.length; part++) {
      for (let bin = 0; bin < length; bin++) {
        values[(bin * count + k) * parts.length + part] = row[2 * bin + parts[part]];
      }
    }
  }
  return values;
}

function partsOf(products: ChunkProducts): EffectiveChannel {
  const effective = products.effective();
  const { data } = effective;
  const squares = new Float64Array(data.length / 2);
  for (let at = 0; at < squares.length; at++) {
    squares[at] = data[2 * at] ** 2 + data[2 * at + 1] ** 2;
  }
  return { own: effective.diagonal().data.slice(), squares };
}
