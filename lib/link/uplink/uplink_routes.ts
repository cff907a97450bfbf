// The uplink's detector for each route. Each gives Fᵀy in two parts: of the signal, and of the noise.
import { BinDetector } from "../../kernels/detector.ts";
import { GainSolver } from "../../kernels/gain_solver.ts";
import { Rows } from "../../kernels/rows.ts";
import { locateSingularity } from "../../kernels/solver.ts";
import type { ComplexArray } from "../../numeric/complex_array.ts";
import { indices } from "../../numeric/lists.ts";
import { InputError } from "../../options/errors.ts";
import type { Precoder } from "../../precoding/precoder.ts";
import { solvesOf } from "../frame.ts";
import type { Link } from "../link.ts";
import {
  reserveBinGains,
  SolvedGains,
  writeBinGains,
  writeColumnPowers,
} from "../matrices/bin_gains.ts";
import type { BinChunk } from "../matrices/channel_chunks.ts";
import { FrameMatrices, keepingOf, KEPT_BYTES, keptBytesOf } from "../matrices/frame_matrices.ts";
import { readColumns, writeColumns } from "../matrices/chunk_columns.ts";
import type { RouteName } from "../routes.ts";
import type { RouteStage } from "../schedule.ts";
import { MatchedFilter } from "./matched_filter.ts";
import type { ReceiveArray } from "./receive_array.ts";

/** A batch holds as many results as fit in this. */
const RESULT_BYTES = 2 ** 26;

export function createUplinkStage(
  link: Link,
  array: ReceiveArray,
  route: RouteName,
  widest: number,
): RouteStage {
  if (route === "matrix" || route === "band") {
    return matrixDetector(link, array, widest, route === "band");
  }
  if (route === "gains") return gainDetector(link, array, widest);
  return gramDetector(link, array, widest, route === "direct");
}

/** Fᵀy = (ÂᴴÂ + ρI)⁻¹Âᴴy. The direct route takes Âᴴy = ÂᴴA·s from K×K matrices, without y. */
function gramDetector(
  link: Link,
  array: ReceiveArray,
  widest: number,
  isDirect: boolean,
): RouteStage {
  const { workspace, setup: { ensemble }, framing: { fourier } } = link;
  const { model, isKnown } = ensemble;
  const { length } = fourier;
  const gram = link.gramOf(isDirect && !isKnown);
  const detector = new BinDetector(workspace, model.users, length, widest);
  const filter = new MatchedFilter(link, array, !isDirect);
  return {
    capacity: detector.capacity,
    takesOwnSymbols: isDirect && array.sendsSymbolsAlone,
    carry(frame, batch) {
      const { signal: matched, noise } = filter.apply(frame);
      const meanEigenvalue = ensemble.meanEigenvalue(batch[0].point);
      const input = { signal: isDirect ? array.sentBins(frame) : matched, isSent: isDirect, noise };

      const detect = (): ReturnType<BinDetector["run"]> =>
        detector.run(gram.of(frame, meanEigenvalue), meanEigenvalue, input, solvesOf(batch));
      return locateSingularity(detect, frame.place)
        .map(({ signal, noise }, at) => ({
          ...array.describe(batch[at].frame ?? frame),
          received: signal,
          noise,
        }));
    },
  };
}

/** The same with the inverse in every bin, which also gives each stream's gains. */
function gainDetector(link: Link, array: ReceiveArray, widest: number): RouteStage {
  const { workspace, setup, framing: { fourier } } = link;
  const { ensemble, normalization } = setup;
  const gram = link.gramOf(false);
  const hasUnitColumns = normalization === "bin";
  const solver = new GainSolver(workspace, {
    users: ensemble.model.users,
    bins: fourier.length,
    wanted: widest,
    hasUnitColumns,
  });
  // On a known channel, the solver can find the matched filter's signal from the symbols.
  const takesOwnSymbols = setup.hasSeveralSignals && ensemble.isKnown && array.sendsSymbolsAlone &&
    setup.propagation === "bins";
  const filter = new MatchedFilter(link, array, !takesOwnSymbols);
  const gains = new SolvedGains(true);
  return {
    capacity: solver.capacity,
    takesOwnSymbols,
    carry(frame, batch) {
      const meanEigenvalue = ensemble.meanEigenvalue(batch[0].point);
      const input = {
        ...filter.apply(frame),
        ...takesOwnSymbols && { signal: frame.spectra[0] },
        products: gram.of(frame, meanEigenvalue),
        meanEigenvalue,
      };
      return locateSingularity(() => solver.run(input, solvesOf(batch)), frame.place).map((
        result,
        at,
      ) => ({
        ...array.describe(batch[at].frame ?? frame),
        received: result.received,
        noise: result.second,
        binGains: gains.of(result, at),
      }));
    },
  };
}

/** The plain detector, which forms F in every bin. */
function matrixDetector(
  link: Link,
  array: ReceiveArray,
  widest: number,
  isWholeBand: boolean,
): RouteStage {
  const { workspace, setup, framing: { fourier }, variant } = link;
  const { ensemble: { model, band, isKnown }, normalization } = setup;
  const { needsBinGains } = setup.routeNeeds(variant.needs);
  const needsChannel = setup.measuresImpairments && !isKnown;
  const matrices = new FrameMatrices(fourier, {
    ...model,
    band,
    normalization,
    needsChannel,
    isWholeBand,
    isUncalibrated: setup.scaling === "frame",
    keeping: keepingOf(setup, true),
  });
  // The channel already has the arrival powers.
  const pathLoss = new Float64Array(model.users).fill(1);
  const noiseBins = Rows.padded(workspace, model.antennas, fourier.length);
  const keptBytes = setup.predictsFromEstimate ? keptBytesOf(setup.ensemble, isWholeBand) : 0;
  const fitting = Math.min(
    RESULT_BYTES / (64 * model.users * fourier.length),
    KEPT_BYTES / keptBytes,
  );
  const results = indices(Math.max(1, Math.floor(Math.min(widest, fitting)))).map(() => ({
    received: Rows.padded(workspace, model.users, fourier.length),
    noise: Rows.padded(workspace, model.users, fourier.length),
    binGains: needsBinGains
      ? reserveBinGains(fourier, model.users, {
        isUplink: true,
        hasIdeal: setup.measuresImpairments,
      })
      : undefined,
  }));
  // What is kept lies outside the workspace, but counts in its limit.
  workspace.reserve(results.length * keptBytes);
  const forEachMatrix: RouteStage["forEachMatrix"] = (frame, batch, use) =>
    matrices.forEach({ ...frame, pathLoss }, batch, use);
  return {
    capacity: results.length,
    forEachMatrix,
    carry(frame, batch) {
      const inputs = [array.signalBins(frame), fourier.forward(array.noise, noiseBins)];
      let columns: { chunk: BinChunk; signal: ComplexArray; noise: ComplexArray } | undefined;
      forEachMatrix(frame, batch, ({ chunk, index, products }) => {
        if (columns?.chunk !== chunk) {
          columns = {
            chunk,
            signal: readColumns(chunk, inputs[0]),
            noise: readColumns(chunk, inputs[1]),
          };
        }
        const { received, noise, binGains } = results[index];
        const detector = products.matrix.transpose();
        const passedNoise = detector.matmul(columns.noise);
        writeColumns(chunk, detector.matmul(columns.signal), received);
        writeColumns(chunk, passedNoise, noise);
        if (binGains) {
          const { amplitudes } = batch[index];
          writeBinGains(chunk, products.estimated().transpose(), amplitudes, binGains);
          if (binGains.ideal) {
            const sent = readColumns(chunk, frame.spectra[0]);
            writeColumns(chunk, products.effective().transpose().matmul(sent), binGains.ideal);
          }
          writeColumnPowers(chunk, products.columnPowers(), binGains.noiseGains!);
        }
        return Number.isFinite(passedNoise.meanPower());
      });
      batch.forEach(({ point }, index) =>
        checkDetected(point.precoder, results[index].noise, frame.place)
      );
      const sent = array.describe(frame);
      return batch.map((_, index) => ({ ...sent, ...results[index] }));
    },
  };
}

/** A user whose column of F is zero in every bin passes no noise either, and has no estimate. */
function checkDetected({ name, setsPowers }: Precoder, noise: Rows, place: string): void {
  const missed = indices(noise.count).filter((k) => noise.view(k).every((part) => part === 0));
  if (missed.length === 0 || (setsPowers && missed.length < noise.count)) return;
  throw new InputError(
    `The precoder ${name} gives user ${missed[0]} no gain in ${place}; return an F that ` +
      "detects it.",
  );
}
