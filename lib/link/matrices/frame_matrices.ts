// F in every used bin of a frame, for a batch of transmissions, a chunk of bins at a time.
import type { Fourier } from "../../kernels/fourier.ts";
import { type BinProducts, FrameGram } from "../../kernels/gram.ts";
import { formed } from "../../numeric/column_products.ts";
import type { ComplexArray } from "../../numeric/complex_array.ts";
import { once } from "../../numeric/once.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import type { Precoder } from "../../precoding/precoder.ts";
import { gramOf, type RequestInput } from "../../precoding/request.ts";
import type { Ensemble } from "../estimation/ensemble.ts";
import type { FrameChannel, Transmission } from "../frame.ts";
import type { LinkSetup } from "../setup.ts";
import { checkBinByBin } from "./bin_by_bin.ts";
import { type BinChunk, ChannelChunks, type ChunkPlan } from "./channel_chunks.ts";
import { readMatrices } from "./chunk_gram.ts";
import { ChunkMatrices, type Normalization } from "./chunk_matrices.ts";
import { type ChunkChannel, ChunkProducts } from "./chunk_products.ts";

export interface MatrixPlan extends ChunkPlan {
  readonly normalization: Normalization;
  /** Whether B is wanted through a channel that differs from its estimate. */
  readonly needsChannel?: boolean;
  /** Whether no calibration has tried the precoders before. */
  readonly isUncalibrated?: boolean;
  readonly keeping?: Keeping;
}

/** Where the MCS is chosen, a frame's F serves several calls, and is formed only in the first. */
interface Keeping {
  /** Whether that holds for every F, and not only for one that serves all the SNRs. */
  readonly keepsAll: boolean;
  /** Whether F itself is read, and not only B. */
  readonly needsMatrix: boolean;
}

export function keepingOf(
  { choosesMcs, predictsFromEstimate }: LinkSetup,
  needsMatrix: boolean,
): Keeping | undefined {
  return choosesMcs ? { keepsAll: predictsFromEstimate, needsMatrix } : undefined;
}

/** The matrices that a batch keeps of a frame take no more than this. */
export const KEPT_BYTES = 2 ** 27;

/** Those of one transmission. */
export function keptBytesOf({ model, band }: Ensemble, isWholeBand: boolean): number {
  const matrices = model.taps === 1 && !isWholeBand ? 1 : band.length;
  return 16 * matrices * model.users * (model.antennas + 2 * model.users);
}

/** One transmission in one chunk. */
export interface ChunkMatrix {
  readonly chunk: BinChunk;
  /** The transmission's place in the batch. */
  readonly index: number;
  readonly products: ChunkProducts;
}

export class FrameMatrices {
  readonly #estimated: ChannelChunks;
  readonly #actual?: ChannelChunks;
  readonly #checked = new Set<Precoder>();
  readonly #gram?: FrameGram;
  #chunks?: BinChunk[];
  /** The products in each chunk, by their point or, if they serve all its SNRs, their precoder. */
  #kept?: { estimateId?: object; products: Map<LinkPoint | Precoder, ChunkProducts[]> };

  constructor(fourier: Fourier, readonly plan: MatrixPlan) {
    const { workspace } = fourier;
    this.#estimated = new ChannelChunks(workspace, plan);
    if (plan.needsChannel) this.#actual = new ChannelChunks(workspace, plan);
    if (plan.taps > 1 && !plan.isWholeBand) {
      this.#gram = new FrameGram(fourier, plan, plan.needsChannel ?? false);
    }
  }

  /**
   * `use` says whether all that it made of F is finite. Any NaN in F shows there, which is far
   * quicker to search than F itself.
   */
  forEach(
    frame: FrameChannel,
    batch: readonly Transmission[],
    use: (given: ChunkMatrix) => boolean,
  ): void {
    const { keeping } = this.plan;
    if (!keeping) return this.#form(frame, batch, use);
    const earlier = this.#kept?.estimateId === frame.estimateId ? this.#kept?.products : undefined;
    const found = batch.map(({ point }) => earlier?.get(point) ?? earlier?.get(point.precoder));
    if (found.every((products) => products !== undefined)) {
      return this.#chunks!.forEach((chunk, at) =>
        found.forEach((products, index) => use({ chunk, index, products: products[at] }))
      );
    }
    this.#kept = undefined;
    const kept = new Map<LinkPoint | Precoder, ChunkProducts[]>();
    this.#form(frame, batch, use, (point, { chunk, products }, isNoiseFree) => {
      if (!isNoiseFree && !keeping.keepsAll) return;
      const owner = isNoiseFree ? point.precoder : point;
      if (!kept.has(owner)) kept.set(owner, []);
      kept.get(owner)![this.#chunks!.indexOf(chunk)] ??= products.detached(keeping.needsMatrix);
    });
    // A formula may read the noise in only some of the chunks.
    const whole = [...kept].filter(([, products]) =>
      Object.keys(products).length === this.#chunks!.length
    );
    this.#kept = { estimateId: frame.estimateId, products: new Map(whole) };
  }

  #form(
    { place, channel, estimate, pathLoss }: FrameChannel,
    batch: readonly Transmission[],
    use: (given: ChunkMatrix) => boolean,
    keep?: (point: LinkPoint, given: Omit<ChunkMatrix, "index">, isNoiseFree: boolean) => void,
  ): void {
    const estimated = this.#estimated.load(estimate);
    const actual = this.#actual?.load(channel) ?? estimated;
    this.#chunks ??= estimated.list();
    let isCurrent = true;
    const compute = once(() => this.#gram?.compute(estimate, channel));
    // A formula may keep its request, and read it when the taps are gone.
    const interpolated = (): BinProducts | undefined => isCurrent ? compute() : undefined;
    try {
      for (const chunk of this.#chunks) {
        const given = estimated.inputOf(chunk, pathLoss);
        const chunkChannel = this.#channelOf(chunk, given.channel(), actual, interpolated);
        const input = { ...given, gram: chunkChannel.gram };
        if (chunk === this.#chunks[0]) this.#checkBinByBin(batch, given, place);
        const matrices = new ChunkMatrices(input, this.plan.normalization, place);
        let products: ChunkProducts | undefined;
        batch.forEach(({ point }, index) => {
          let used: ComplexArray | undefined;
          const useMatrix = (matrix: ComplexArray, isNew: boolean = true): boolean => {
            used = matrix;
            if (isNew || products?.matrix !== matrix) {
              products = new ChunkProducts(matrix, chunkChannel);
            }
            return use({ chunk, index, products: products! });
          };
          const matrix = matrices.at(point, useMatrix);
          if (matrix !== used) useMatrix(matrix, false);
          keep?.(point, { chunk, products: products! }, matrices.isNoiseFree);
        });
      }
    } finally {
      isCurrent = false;
      estimated.release();
      actual.release();
    }
  }

  #channelOf(
    chunk: BinChunk,
    estimate: ComplexArray,
    actualChunks: ChannelChunks,
    interpolated: () => BinProducts | undefined,
  ): ChunkChannel {
    const { users, needsChannel } = this.plan;
    const actual = once(() => needsChannel ? actualChunks.lender(chunk)() : estimate);
    const gram = once(() => {
      const rows = interpolated()?.gram;
      return rows ? readMatrices(rows, users, chunk.bins, true) : formed(gramOf(estimate));
    });
    const cross = once(() => {
      const rows = interpolated()?.cross;
      return rows
        ? readMatrices(rows, users, chunk.bins, false)
        : formed(actual().transpose().matmul(estimate.conj()));
    });
    return { estimate, actual, gram, cross: needsChannel ? cross : gram };
  }

  #checkBinByBin(batch: readonly Transmission[], input: RequestInput, place: string): void {
    for (const { point } of this.plan.isUncalibrated ? batch : []) {
      if (!this.#checked.has(point.precoder)) {
        checkBinByBin(point, input, this.plan.normalization, place);
      }
      this.#checked.add(point.precoder);
    }
  }
}
