// A channel's matrices, in chunks of bins that fit the cache.
import type { ChannelSize } from "../../kernels/gram.ts";
import { Rows } from "../../kernels/rows.ts";
import { withScratch, type Workspace } from "../../kernels/workspace.ts";
import { type ComplexArray, lendArray } from "../../numeric/complex_array.ts";
import { chunks, indices } from "../../numeric/lists.ts";
import { binFrequency, type RequestInput } from "../../precoding/request.ts";
import type { Band } from "../band.ts";
import { DecimatedBins, divisorFrom } from "./decimated_bins.ts";
import { binsPerChunk, writeMatrices } from "./chunk_matrices.ts";

const LEAST_TRANSFORM = 64;
const FLAT_BINS = 2 ** 12;

export interface ChunkPlan extends ChannelSize {
  readonly band: Band;
  /** Whether one chunk holds all the used bins, each with a matrix of its own. */
  readonly isWholeBand?: boolean;
}

/** Some bins of one offset. Each matrix serves one of them or, for a flat channel, all. */
export interface BinChunk {
  readonly offset: number;
  /** Each matrix's index among the decimated bins. */
  readonly matrices: readonly number[];
  readonly bins: readonly number[];
}

export class ChannelChunks {
  readonly #decimated: DecimatedBins;
  readonly #responses: Rows;
  readonly #matrices: Rows;
  /** The taps, with a copy that outlives the frame. */
  #loaded?: { taps: Rows; copy?: ComplexArray; offset?: number; chunk?: BinChunk };
  #current?: BinChunk;

  constructor(workspace: Workspace, readonly plan: ChunkPlan) {
    const { antennas, users, taps, band, isWholeBand } = plan;
    // A flat channel has one matrix for all of its bins.
    const length = taps === 1 && !isWholeBand ? 1 : band.frameLength;
    // Taps fold cheaply onto fewer bins, whose responses then stay nearer the cache.
    const count = isWholeBand ? length : divisorFrom(Math.max(LEAST_TRANSFORM, taps / 2), length);
    this.#decimated = new DecimatedBins(workspace, taps, length, count);
    this.#responses = Rows.padded(workspace, antennas * users, count);
    this.#matrices = Rows.packed(
      workspace,
      isWholeBand ? count : Math.min(count, binsPerChunk(plan)),
      antennas * users,
    );
  }

  list(): BinChunk[] {
    const { band, taps, isWholeBand } = this.plan;
    const decimated = this.#decimated;
    if (taps === 1 && !isWholeBand) {
      return chunks(band.bins, FLAT_BINS).map((bins) => ({ offset: 0, matrices: [0], bins }));
    }
    return indices(decimated.spacing).flatMap((offset) =>
      chunks(decimated.indicesIn(band, offset), this.#matrices.count).map((matrices) => (
        { offset, matrices, bins: matrices.map((index) => decimated.binOf(offset, index)) }
      ))
    );
  }

  load(taps: Rows): this {
    this.#loaded = { taps };
    return this;
  }

  /** The doubles of a chunk's matrices, [bin, antenna, user], until the next chunk or reservation. */
  view(chunk: BinChunk): Float64Array {
    const loaded = this.#loaded!;
    if (loaded.offset !== chunk.offset) {
      this.#decimated.evaluate(loaded.taps, chunk.offset, this.#responses);
    }
    if (loaded.chunk !== chunk) writeMatrices(this.#responses, chunk.matrices, this.#matrices);
    loaded.offset = chunk.offset;
    loaded.chunk = chunk;
    return this.#matrices.select(0, chunk.matrices.length).viewAll();
  }

  /** The same as arrays that share their doubles. One that is read after `release` forms them anew. */
  lender(chunk: BinChunk): () => ComplexArray {
    const { plan } = this;
    const loaded = this.#loaded!;
    loaded.copy ??= loaded.taps.read();
    let again: Float64Array | undefined;
    const formAgain = (workspace: Workspace): Float64Array =>
      new ChannelChunks(workspace, plan).load(Rows.from(workspace, loaded.copy!)).view(chunk)
        .slice();
    const doubles = (): Float64Array => {
      if (this.#loaded === loaded && this.#current === chunk) return this.view(chunk);
      again ??= withScratch(formAgain);
      return again;
    };
    this.#current = chunk;
    return () => lendArray([chunk.matrices.length, plan.antennas, plan.users], doubles);
  }

  /** What a precoder is given of a chunk. */
  inputOf(chunk: BinChunk, pathLoss: Float64Array): RequestInput {
    const { band, taps, isWholeBand } = this.plan;
    const frequencies = taps > 1 || isWholeBand
      ? chunk.bins.map((bin) => binFrequency(bin, band.frameLength))
      : undefined;
    return { channel: this.lender(chunk), frequencies, pathLoss };
  }

  /** Must be called before the workspace's memory is given back. */
  release(): void {
    this.#loaded = undefined;
  }
}
