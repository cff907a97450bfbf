// The precoder, as a step on arrays.
import { fitTaps } from "../../channel/taps.ts";
import { Fourier } from "../../kernels/fourier.ts";
import type { ChannelSize } from "../../kernels/gram.ts";
import { fitsSingles, type Precision } from "../../kernels/precision.ts";
import { Rows } from "../../kernels/rows.ts";
import { Doubles, withScratch } from "../../kernels/workspace.ts";
import { checkArray, ComplexArray } from "../../numeric/complex_array.ts";
import { mean, sum } from "../../numeric/lists.ts";
import { checkKeys } from "../../options/checks.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError, quote } from "../../options/errors.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import type { PrecoderFunction } from "../../precoding/precoder.ts";
import { ownPrecoder } from "../../precoding/precoders.ts";
import type { ScaleFactors } from "../../precoding/scale_factors.ts";
import { Band } from "../band.ts";
import { TransmitFrame } from "../frame.ts";
import {
  checkFrameLength,
  checkPrefix,
  checkWaveform,
  fillPrefix,
  Framing,
  FRAMING_KEYS,
  type FramingOptions,
} from "../framing.ts";
import { FrameMatrices } from "../matrices/frame_matrices.ts";
import { readColumns, writeColumns } from "../matrices/chunk_columns.ts";
import { BinMatrices } from "./bin_matrices.ts";
import { SYMBOL_AXES } from "./modulation.ts";
import { asPrepared, checkChannel, type PreparedChannel } from "./prepared_channel.ts";

/** Options of {@linkcode precode}. Give either `prepared` or `channel`. */
export interface PrecodeOptions extends FramingOptions {
  /** The symbols s, with axes [user, symbol]. */
  symbols: ComplexArray;
  /** From `scaleFactors` or `calibrate`. They name the precoder. */
  factors: ScaleFactors;
  /** What the uplink left. Its inverses are reused, at K² + KM multiplies per bin. */
  prepared?: PreparedChannel;
  /** Impulse responses with axes [antenna, user, tap], to precode from scratch. */
  channel?: ComplexArray;
  /** An earlier result of the same shape to overwrite and return, as in `prepareChannel`. */
  into?: ComplexArray;
}

/**
 * Precodes one frame: x = β·A*(W + ρI)⁻¹Q^½·s in each bin, which is RZF (10), ZF (7) at ρ = 0,
 * and time reversal without the inverse. With factors that `calibrate` made for your own precoder,
 * its F stands there. Returns samples with axes [antenna, prefix + sample].
 *
 * @example
 * ```ts
 * import { drawChannel, drawSymbols, precode, scaleFactors } from "scmimo";
 * import assert from "node:assert/strict";
 *
 * const samples = precode({
 *   channel: drawChannel({ antennas: 8, users: 2, taps: 4 }),
 *   symbols: drawSymbols({ users: 2, frameLength: 12 }),
 *   factors: scaleFactors({ antennas: 8, users: 2, snrDb: 0 }),
 * });
 * assert.deepEqual(samples.shape, [8, 3 + 12]);
 * ```
 */
export function precode(options: PrecodeOptions): ComplexArray {
  checkKeys("precode", options, [
    "symbols",
    "factors",
    "prepared",
    "channel",
    "into",
    ...FRAMING_KEYS,
  ]);
  const { channel: taps, prepared, factors } = options;
  const [users, length] = checkArray("symbols", options.symbols, SYMBOL_AXES);
  checkFactors(factors, users);
  if ((taps === undefined) === (prepared === undefined)) {
    throw inputError(
      "rival-options",
      "precode needs either ",
      option("prepared"),
      " or ",
      option("channel"),
      ", and not both.",
    );
  }
  if (taps === undefined) {
    const channel = checkReusable(prepared, factors).openFor((strongest) =>
      dynamicRangeOf(options, strongest)
    );
    return channel.workspace.borrow(() => reuseInverses(channel, options));
  }
  const size = checkChannel(taps);
  const frameLength = checkFrameLength(factors.band?.frameLength ?? length);
  return withScratch((workspace) =>
    factors.matrix
      ? formMatrices(new Fourier(workspace, frameLength), size, options)
      : reuseInverses(
        new BinMatrices(workspace, size, length).load(taps, factors.regularization),
        options,
      )
  );
}

export function checkFactors(factors: ScaleFactors, users: number): void {
  if (factors?.userScale?.length === users) return;
  throw inputError(
    "unfit-factors",
    option("factors"),
    ` must come from scaleFactors or calibrate for ${users} users, but ` +
      (factors?.userScale ? `are for ${factors.userScale.length}.` : `are ${quote(factors)}.`),
  );
}

function checkReusable(prepared: unknown, factors: ScaleFactors): ReturnType<typeof asPrepared> {
  const channel = asPrepared("prepared", prepared), held = channel.regularization;
  const { precoder, regularization, matrix } = factors;
  if (matrix) {
    throw inputError(
      "unfit-factors",
      `These ${precoder} factors do not use the uplink's inverses; give `,
      option("channel"),
      " in place of ",
      option("prepared"),
      ".",
    );
  }
  if (regularization === Infinity || Math.abs(held - regularization) <= 1e-9 * held) return channel;
  const advice = precoder === "rzf" && held > 0
    ? ["compute the factors with ", option("regularization"), ": prepared.regularization"]
    : ["give ", option("channel"), " in place of ", option("prepared")];
  throw inputError(
    "unfit-factors",
    `The prepared inverses have regularization ${held}, but the ${precoder} factors are for ` +
      `${regularization}; `,
    ...advice,
    ".",
  );
}

/**
 * The power of a typical stream over the weakest noise, as the users receive them. It is infinite for
 * a signal that singles cannot hold. `strongest` is the strongest user's gain.
 */
function dynamicRangeOf({ symbols, factors }: PrecodeOptions, strongest: number): number {
  const { alpha, beta, userPower, gammaExact, variances } = factors;
  const symbolPower = symbols.meanPower();
  const amplitudes = [Math.sqrt(symbolPower), beta, Math.sqrt(mean(userPower))];
  if (!amplitudes.every(fitsSingles)) return Infinity;
  const ranges = userPower.map((power, k) => {
    if (power === 0) return 0;
    // A good frame has far less interference than the mean, so only the noise can hide rounding.
    const interference = alpha[k] ** 2 * sum(variances[k].map((one, j) => one * userPower[j]));
    const noise = Math.max(0, power / gammaExact[k] - interference);
    return mean(userPower) / noise * Math.max(1, strongest * (alpha[k] / beta) ** 2);
  });
  return Math.max(1, symbolPower) * Math.max(...ranges);
}

function reuseInverses(channel: BinMatrices, options: PrecodeOptions): ComplexArray {
  const { spectra, prefix, samples } = layOut(channel.fourier, channel, options);
  return channel.precode(spectra, options.factors.regularization !== Infinity, prefix, samples);
}

/** The plain precoder stage of `simulate`. */
function formMatrices(fourier: Fourier, size: ChannelSize, options: PrecodeOptions): ComplexArray {
  const { spectra, prefix, samples } = layOut(fourier, size, options),
    { workspace, length } = fourier;
  const { precoder: name, matrix, band } = options.factors,
    taps = Rows.from(workspace, fitTaps(options.channel!, length));
  const plan = {
    ...size,
    taps: taps.length,
    band: new Band(length, band?.usedBins),
    isWholeBand: options.factors.needsWholeBand,
    normalization: "ensemble",
  } as const;
  // The factors' matrix already has its noise and its normalization.
  const isFlat = taps.length === 1 && !plan.isWholeBand;
  const formula: PrecoderFunction = ({ channel, frequencies }) =>
    matrix!(channel, isFlat ? undefined : frequencies.values().map(({ re }) => re));
  const point = { precoder: ownPrecoder(formula, name) } as LinkPoint;
  const ones = new Float64Array(size.users).fill(1);
  const sent = new TransmitFrame(fourier, size.antennas),
    frames = Rows.packed(workspace, size.antennas, prefix + length);
  const bins = sent.cleared();
  const input = {
    place: "this frame",
    channel: taps,
    estimate: taps,
    spectra: [spectra],
    pathLoss: ones,
  };
  new FrameMatrices(fourier, plan).forEach(
    input,
    [{ point, amplitudes: ones }],
    ({ chunk, products }) => {
      const { signal, energy } = products.precode(readColumns(chunk, spectra));
      writeColumns(chunk, signal, bins);
      return Number.isFinite(energy);
    },
  );
  frames.window(prefix, length).copy(sent.inTime());
  return fillPrefix(frames, length).readInto(samples, 0);
}

/** Checks the sizes, and gives the users' bins times β√q, the prefix, and the array to fill. */
function layOut(
  fourier: Fourier,
  { antennas, users, taps, precision }: ChannelSize & { readonly precision?: Precision },
  options: PrecodeOptions,
): { spectra: Rows; prefix: number; samples: ComplexArray } {
  const { symbols, factors } = options, { workspace, length } = fourier;
  const framing = new Framing(
    fourier,
    checkWaveform(options.waveform),
    new Band(length, factors.band?.usedBins),
  );
  if (String(symbols.shape) !== String([users, framing.length])) {
    throw inputError(
      "size-mismatch",
      option("symbols"),
      ` must have shape [${users}, ${framing.length}] to fit the channel, but has [${
        symbols.shape.join(", ")
      }].`,
    );
  }
  if (factors.antennas !== antennas) {
    throw inputError(
      "unfit-factors",
      option("factors"),
      ` are for ${factors.antennas} antennas, but the channel has ${antennas}; compute them for that.`,
    );
  }
  const prefix = checkPrefix(options.cyclicPrefix, taps, length),
    shape = [antennas, prefix + length];
  const samples = options.into ?? ComplexArray.zeros(shape);
  if (!(samples instanceof ComplexArray) || String(samples.shape) !== String(shape)) {
    throw inputError(
      "size-mismatch",
      option("into"),
      ` must be a ComplexArray of shape [${shape.join(", ")}]; or leave it out.`,
    );
  }
  const amplitudes = new Doubles(workspace, users)
    .write(factors.userPower.map((power) => factors.beta * Math.sqrt(power)));
  const sent = Rows.from(workspace, symbols),
    used = framing.spread(sent, sent, precision).scaleRows(amplitudes);
  return {
    spectra: framing.band.place(used, Rows.padded(workspace, factors.band ? users : 0, length)),
    prefix,
    samples,
  };
}
