// The plain precoder stage: F from a formula, a chunk of bins at a time, and then x = F·diag(β√q)·s.
import { Rows } from "../../kernels/rows.ts";
import { indices, sum } from "../../numeric/lists.ts";
import type { PointFactors } from "../factors.ts";
import type { BinGains, Delivery, EmptyFrame, Frame, Transmission } from "../frame.ts";
import type { LinkParts } from "../link_parts.ts";
import { reserveBinGains, writeBinGains } from "../matrices/bin_gains.ts";
import {
  type ChunkMatrix,
  FrameMatrices,
  keepingOf,
  KEPT_BYTES,
  keptBytesOf,
} from "../matrices/frame_matrices.ts";
import { GainTotals } from "../matrices/gain_totals.ts";
import { readColumns, writeColumns } from "../matrices/chunk_columns.ts";
import type { RouteStage } from "../schedule.ts";
import { Antennas, budgetOf } from "./antennas.ts";
import { scaleFrame } from "./frame_scaling.ts";
import { MeasuredChannel } from "./measured_channel.ts";

const MOST_RESULTS = 16;

export class MatrixPrecoder implements RouteStage {
  readonly capacity: number;
  readonly takesOwnSymbols = true;
  readonly #matrices: FrameMatrices;
  readonly #measured: MeasuredChannel;
  readonly #gains?: readonly BinGains[];
  /** Where no samples are needed, the antennas are skipped, and `received` is written at once. */
  readonly #antennas?: Antennas;
  readonly #received: readonly Rows[];

  constructor(readonly link: LinkParts, widest: number, isWholeBand: boolean) {
    const { workspace, setup, variant, framing: { fourier } } = link;
    const { ensemble: { model, band, isKnown }, normalization, needsBinGains } = setup;
    const isUncalibrated = setup.scaling === "frame";

    const keptBytes = isUncalibrated || setup.predictsFromEstimate
      ? keptBytesOf(setup.ensemble, isWholeBand)
      : 0;
    const wanted = Math.max(1, Math.floor(Math.min(widest, MOST_RESULTS, KEPT_BYTES / keptBytes)));
    const hasSamples = setup.routeNeeds(variant.needs).needsSamples;
    this.#antennas = hasSamples ? new Antennas(link, wanted) : undefined;
    this.capacity = this.#antennas?.signals.length ?? wanted;
    this.#received = indices(hasSamples ? 0 : wanted).map(() =>
      Rows.padded(workspace, model.users, fourier.length)
    );
    // Scaling by frame and choosing the MCS keep F and B of every bin. They lie outside the
    // workspace, but count in its limit.
    workspace.reserve(this.capacity * keptBytes);
    this.#gains = needsBinGains
      ? indices(this.capacity).map(() =>
        reserveBinGains(fourier, model.users, { hasIdeal: setup.measuresImpairments })
      )
      : undefined;
    this.#measured = new MeasuredChannel(link);
    const needsChannel = (needsBinGains || !hasSamples) &&
      (!isKnown || this.#measured.hasAntennaGains);
    this.#matrices = new FrameMatrices(fourier, {
      ...model,
      band,
      normalization,
      needsChannel,
      isWholeBand,
      isUncalibrated,
      keeping: keepingOf(setup, hasSamples === true),
    });
  }

  forEachMatrix(
    frame: EmptyFrame,
    batch: readonly Transmission[],
    use: (given: ChunkMatrix) => boolean,
  ): void {
    this.#matrices.forEach(this.#measured.of(frame), batch, use);
  }

  carry(frame: Frame, batch: readonly Transmission[]): Delivery[] {
    const energies = batch.map(() => 0);
    const targets = batch.map((_, at) =>
      this.#antennas?.signals[at].frames.map((one) => one.cleared()) ?? [this.#received[at].clear()]
    );
    const send = ({ chunk, index, products }: ChunkMatrix): boolean => {
      const { amplitudes, frame: { spectra } = frame } = batch[index];
      if (this.#gains) {
        const { ideal } = this.#gains[index];
        writeBinGains(chunk, products.effective(), amplitudes, this.#gains[index]);
        if (ideal) {
          writeColumns(
            chunk,
            products.effective().matmul(readColumns(chunk, spectra[0], amplitudes)),
            ideal,
          );
        }
      }
      targets[index].forEach((target, at) => {
        const columns = readColumns(chunk, spectra[at], amplitudes);
        const { signal, energy } = this.#antennas
          ? products.precode(columns)
          : products.deliver(columns);
        writeColumns(chunk, signal, target);
        energies[index] += energy;
      });
      return Number.isFinite(energies[index]);
    };
    const isUnscaled = this.link.setup.scaling === "frame" && batch.some(({ factors }) => !factors);
    const factors = isUnscaled
      ? this.#sendScaled(frame, batch, send)
      : batch.map(({ factors }) => factors);
    if (!isUnscaled) this.forEachMatrix(frame, batch, send);
    const sent = this.#antennas?.send(frame, batch.length);
    return batch.map((_, at) => ({
      ...sent?.[at] ?? { received: this.#received[at], powerRatio: energies[at] / budgetOf(frame) },
      binGains: this.#gains?.[at],
      factors: factors[at],
    }));
  }

  /** Forms the matrices of the whole frame first, since the amplitudes follow from them all. */
  #sendScaled(
    frame: Frame,
    batch: readonly Transmission[],
    send: (given: ChunkMatrix) => boolean,
  ): PointFactors[] {
    const totals = batch.map(({ amplitudes }) => new GainTotals(amplitudes.length));
    const kept: ChunkMatrix[] = [];
    this.forEachMatrix(frame, batch, ({ chunk, index, products }) => {
      const columnPowers = products.columnPowers();
      totals[index].add(
        products.effective(),
        columnPowers,
        chunk.bins.length / chunk.matrices.length,
      );
      kept.push({ chunk, index, products: products.detached(this.#antennas !== undefined) });
      return Number.isFinite(sum(columnPowers));
    });
    const factors = batch.map((transmission, at) =>
      scaleFrame(this.link.setup, frame, transmission, totals[at])
    );
    kept.forEach(send);
    return factors;
  }
}
