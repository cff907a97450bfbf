import { Rows } from "../kernels/rows.ts";
import { Doubles, withScratch } from "../kernels/workspace.ts";
import { checkKeys } from "../numeric/checks.ts";
import { checkArray, ComplexArray } from "../numeric/complex_array.ts";
import { InputError, quote } from "../numeric/errors.ts";
import type { ScaleFactors } from "../theory/scale_factors.ts";
import {
  checkFrameLength,
  checkPrefix,
  checkWaveform,
  fillPrefix,
  FRAMING_KEYS,
  type FramingOptions,
  symbolsToBins,
} from "./framing.ts";
import { SYMBOL_AXES } from "./modulation.ts";
import {
  asBinMatrices,
  BinMatrices,
  checkChannel,
  type PreparedChannel,
} from "./prepared_channel.ts";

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
 * and time reversal without the inverse. Returns samples with axes [antenna, prefix + sample].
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
    throw new InputError("precode needs either prepared or channel, and not both.");
  }
  if (taps === undefined) return precodeWith(checkReusable(prepared, factors), options);
  const size = checkChannel(taps);
  checkFrameLength(length, size.taps);
  return withScratch((workspace) =>
    precodeWith(
      new BinMatrices(workspace, size, length).load(taps, factors.regularization),
      options,
    )
  );
}

export function checkFactors(factors: ScaleFactors, users: number): void {
  if (factors?.userScale?.length === users) return;
  throw new InputError(
    `factors must come from scaleFactors or calibrate for ${users} users, but ` +
      (factors?.userScale ? `are for ${factors.userScale.length}.` : `are ${quote(factors)}.`),
  );
}

function checkReusable(prepared: unknown, { precoder, regularization }: ScaleFactors): BinMatrices {
  const channel = asBinMatrices("prepared", prepared), held = channel.regularization;
  if (regularization === Infinity || Math.abs(held - regularization) <= 1e-9 * held) return channel;
  throw new InputError(
    `The prepared inverses have regularization ${held}, but the ${precoder} factors are for ` +
      `${regularization}; ` +
      (precoder === "rzf" && held > 0
        ? "compute the factors with regularization: prepared.regularization."
        : "give channel in place of prepared."),
  );
}

function precodeWith(channel: BinMatrices, options: PrecodeOptions): ComplexArray {
  const { symbols, factors } = options, { antennas, users, frameLength, fourier } = channel;
  if (String(symbols.shape) !== String([users, frameLength])) {
    throw new InputError(
      `symbols must have shape [${users}, ${frameLength}] to fit the channel, ` +
        `but has [${symbols.shape.join(", ")}].`,
    );
  }
  if (factors.antennas !== antennas) {
    throw new InputError(
      `factors are for ${factors.antennas} antennas, but the channel has ${antennas}; compute them for that.`,
    );
  }
  const prefix = checkPrefix(options.cyclicPrefix, channel.taps, frameLength);
  const waveform = checkWaveform(options.waveform);
  const shape = [antennas, prefix + frameLength],
    samples = options.into ?? ComplexArray.zeros(shape);
  if (!(samples instanceof ComplexArray) || String(samples.shape) !== String(shape)) {
    throw new InputError(
      `into must be a ComplexArray of shape [${shape.join(", ")}]; or leave it out.`,
    );
  }
  return channel.workspace.borrow((workspace) => {
    const amplitudes = new Doubles(workspace, users)
      .write(factors.userPower.map((power) => factors.beta * Math.sqrt(power)));
    const sent = Rows.from(workspace, symbols);
    const scaled = symbolsToBins(waveform, fourier, sent, sent).scaleRows(amplitudes);
    const weights = factors.regularization === Infinity
      ? scaled
      : channel.applyInverses(scaled, Rows.padded(workspace, users, frameLength), "downlink");

    const frames = Rows.packed(workspace, 2, prefix + frameLength);
    channel.responses.precode(weights, frames.window(prefix, frameLength), (first, count) => {
      fillPrefix(frames.select(0, count), frameLength).readInto(samples, first);
    });
    return samples;
  });
}
