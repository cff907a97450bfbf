// The uplink, as steps on arrays: what the base station receives, and its detector.
import { DRAW_KEYS, type DrawOptions } from "../../channel/models.ts";
import { ChannelFilter } from "../../kernels/channel_filter.ts";
import { Fourier } from "../../kernels/fourier.ts";
import { frameKey, Stream } from "../../kernels/random.ts";
import { Rows } from "../../kernels/rows.ts";
import { Doubles, withScratch } from "../../kernels/workspace.ts";
import { checkArray, type ComplexArray } from "../../numeric/complex_array.ts";
import { indices } from "../../numeric/lists.ts";
import { checkChoice, checkCount, checkKeys } from "../../options/checks.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError } from "../../options/errors.ts";
import { readOption } from "../../options/fields.ts";
import { type KnowledgeOptions, linkPoint, wishartStatistics } from "../../precoding/link_point.ts";
import { noiseVarianceAt, pathLosses } from "../../theory/checks.ts";
import {
  checkFrameLength,
  checkPrefix,
  checkWaveform,
  fillPrefix,
  FRAMING_KEYS,
  type FramingOptions,
} from "../framing.ts";
import type { Scaling } from "../receivers/knowledge.ts";
import {
  arrivalPowersOf,
  POWER_CONTROL_FIELDS,
  type PowerControlOptions,
} from "../uplink/power_control.ts";
import { SCALINGS } from "./calibrate.ts";
import { checkAntennaSamples } from "./downlink.ts";
import { SYMBOL_AXES } from "./modulation.ts";
import { checkChannel, prepareChecked, type PreparedChannel } from "./prepared_channel.ts";

/** Options of {@linkcode transmitUplink}. */
export interface TransmitUplinkOptions extends FramingOptions, PowerControlOptions, DrawOptions {
  /** Impulse responses with axes [antenna, user, tap]. */
  channel: ComplexArray;
  /** The users' symbols, with axes [user, symbol]. */
  symbols: ComplexArray;
  /** The nearest user's SNR at one antenna. Default: no noise. */
  snrDb?: number;
  /** p_k: one value for all users, or one for each. Default: 0 dB. */
  pathLossDb?: number | readonly number[];
}

/**
 * What the base station receives of one frame, with axes [antenna, prefix + sample]. User k arrives
 * with the power g_k = (p_k/p_min)^(c − 1) for the power control c, so the channel that the base
 * station must detect with is A·G^½.
 */
export function transmitUplink(options: TransmitUplinkOptions): ComplexArray {
  checkKeys("transmitUplink", options, [
    "channel",
    "symbols",
    "snrDb",
    "pathLossDb",
    "powerControl",
    ...FRAMING_KEYS,
    ...DRAW_KEYS,
  ]);
  const size = checkChannel(options.channel), { antennas, users } = size;
  const [rows, length] = checkArray("symbols", options.symbols, SYMBOL_AXES);
  if (rows !== users) {
    throw inputError(
      "size-mismatch",
      option("symbols"),
      ` needs a row for each of ${users} users, but has ${rows}.`,
    );
  }
  const prefix = checkPrefix(options.cyclicPrefix, size.taps, checkFrameLength(length));
  const waveform = checkWaveform(options.waveform);
  const noiseVariance = options.snrDb === undefined ? 0 : noiseVarianceAt(options.snrDb);
  const powerControl = readOption(POWER_CONTROL_FIELDS, options, "powerControl");
  const arrivalPowers = arrivalPowersOf(pathLosses(options.pathLossDb ?? 0, users), powerControl);
  const stream = new Stream(frameKey(options), "uplink-noise");
  return withScratch((workspace) => {
    const air = new ChannelFilter(workspace, size, {
      towards: "antennas",
      kind: "linear",
      length: prefix + length,
    })
      .load(Rows.from(workspace, options.channel));
    const frames = Rows.packed(workspace, users, prefix + length);
    const body = frames.window(prefix, length).write(options.symbols.data);
    if (arrivalPowers) {
      body.scaleRows(new Doubles(workspace, users).write(arrivalPowers.map(Math.sqrt)));
    }
    if (waveform === "ofdm") new Fourier(workspace, length).inverse(body, body);
    const [signal, noise] = [0, 1].map(() => Rows.packed(workspace, antennas, prefix + length));
    air.apply(fillPrefix(frames, length), signal);
    return signal.mix(stream.fillNormal(noise), Math.sqrt(noiseVariance), signal, 1).read();
  });
}

/** Options of {@linkcode detectUplink}. */
export interface DetectUplinkOptions
  extends FramingOptions, Pick<KnowledgeOptions, "regularization" | "csiError" | "pilots"> {
  /** The channel or its estimate, with axes [antenna, user, tap]. */
  channel: ComplexArray;
  /** The antennas' samples, with axes [antenna, prefix + sample]. */
  received: ComplexArray;
  /** The uplink's SNR. */
  snrDb: number;
  /**
   * Where α comes from: the paper's integral, or these inverses, which removes the bias on any
   * channel. Default: `"wishart"`.
   */
  scaling?: Scaling;
  /** An earlier `prepared` to overwrite, as in `prepareChannel`. */
  into?: PreparedChannel;
}

/** What the uplink detector gives. */
export interface UplinkResult {
  /** Unbiased estimates with axes [user, symbol]. */
  estimates: ComplexArray;
  /** The per-bin inverses, for `precode` to reuse. */
  prepared: PreparedChannel;
}

/**
 * The MMSE detector: ŝ = α(AᴴA + σ²I)⁻¹Aᴴy in each bin.
 *
 * @example
 * ```ts
 * import { detectUplink, drawChannel, drawSymbols, transmitUplink } from "scmimo";
 * import assert from "node:assert/strict";
 *
 * const channel = drawChannel({ antennas: 8, users: 2, taps: 4 });
 * const symbols = drawSymbols({ users: 2, frameLength: 64 });
 * const received = transmitUplink({ channel, symbols, snrDb: 20 });
 * const { estimates } = detectUplink({ channel, received, snrDb: 20 });
 * assert.ok(estimates.minus(symbols).meanPower() < 0.01);
 * ```
 */
export function detectUplink(options: DetectUplinkOptions): UplinkResult {
  const own = ["channel", "received", "snrDb", "scaling", "into"];
  checkKeys("detectUplink", options, [
    ...own,
    "regularization",
    "csiError",
    "pilots",
    ...FRAMING_KEYS,
  ]);
  const { channel: taps, into } = options, size = checkChannel(taps), { antennas, users } = size;
  const total = checkAntennaSamples("received", options.received, antennas);
  const prefix = checkCount("cyclicPrefix", options.cyclicPrefix ?? size.taps - 1, 0, total - 1);
  const waveform = checkWaveform(options.waveform), frameLength = total - prefix;
  const scaling = checkChoice("scaling", options.scaling ?? "wishart", SCALINGS);
  const point = linkPoint({ ...options, users }), { regularization } = point;
  const prepared = prepareChecked({ channel: taps, frameLength, regularization, into });
  const channel = prepared.open(), { fourier } = channel;
  const meanGains = scaling === "wishart"
    ? new Array<number>(users).fill(wishartStatistics(size, point).meanGain)
    : indices(users).map((k) =>
      point.gain * (1 - regularization * prepared.meanInverseDiagonal(k))
    );

  const estimates = channel.workspace.borrow((workspace) => {
    const result = channel.detect(
      Rows.from(workspace, options.received).window(prefix, frameLength),
    )
      .scaleRows(new Doubles(workspace, users).write(meanGains.map((gain) => 1 / gain)));
    return (waveform === "ofdm" ? result : fourier.inverse(result, result)).read();
  });
  return { estimates, prepared };
}
