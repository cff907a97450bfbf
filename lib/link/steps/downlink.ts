// The air and the receivers, as steps on arrays.
import { DRAW_KEYS, type DrawOptions } from "../../channel/models.ts";
import { ChannelFilter } from "../../kernels/channel_filter.ts";
import { Fourier } from "../../kernels/fourier.ts";
import { frameKey, Stream } from "../../kernels/random.ts";
import { Rows } from "../../kernels/rows.ts";
import { Doubles, withScratch } from "../../kernels/workspace.ts";
import { checkArray, type ComplexArray } from "../../numeric/complex_array.ts";
import { checkBoolean, checkCount, checkKeys, checkList, refusal } from "../../options/checks.ts";
import type { ScaleFactors } from "../../precoding/scale_factors.ts";
import { noiseVarianceAt, pathLosses } from "../../theory/checks.ts";
import { Band } from "../band.ts";
import {
  checkSetLength,
  checkWaveform,
  Framing,
  FRAMING_KEYS,
  type FramingOptions,
} from "../framing.ts";
import { checkFactors } from "./precode.ts";
import { checkChannel } from "./prepared_channel.ts";

/** Options of {@linkcode propagate}. */
export interface PropagateOptions extends DrawOptions {
  /** Impulse responses with axes [antenna, user, tap]. */
  channel: ComplexArray;
  /** What the antennas send, with axes [antenna, sample]. */
  samples: ComplexArray;
  /** What they sent just before, which a short prefix lets in. Default: silence. */
  previous?: ComplexArray;
  /** p_k: one value for all users, or one for each. Default: 0 dB. */
  pathLossDb?: number | readonly number[];
  /** The input SNR 1/σ². Default: no noise. */
  snrDb?: number;
}

/**
 * Sends samples through the channel by linear convolution, then applies path loss and noise: (1).
 * Returns as many samples as were sent, with axes [user, sample].
 */
export function propagate(options: PropagateOptions): ComplexArray {
  const keys = ["channel", "samples", "previous", "pathLossDb", "snrDb", ...DRAW_KEYS];
  checkKeys("propagate", options, keys);
  const size = checkChannel(options.channel), { antennas, users } = size;
  const length = checkAntennaSamples("samples", options.samples, antennas);
  const { previous } = options;
  const lead = previous ? checkAntennaSamples("previous", previous, antennas) : 0;
  const losses = pathLosses(options.pathLossDb ?? 0, users);
  const noiseVariance = options.snrDb === undefined ? 0 : noiseVarianceAt(options.snrDb);
  const stream = new Stream(frameKey(options), "noise");
  return withScratch((workspace) => {
    const air = new ChannelFilter(workspace, size, { towards: "users", kind: "linear", length })
      .load(Rows.from(workspace, options.channel));
    const sent = Rows.packed(workspace, antennas, lead + length);
    if (previous) sent.window(0, lead).write(previous.data);
    sent.window(lead, length).write(options.samples.data);
    const received = air.apply(sent, Rows.packed(workspace, users, length))
      .scaleRows(new Doubles(workspace, users).write(losses.map((loss) => loss ** -0.5)));
    const noise = stream.fillNormal(Rows.packed(workspace, users, length));
    return received.mix(received, 1, noise, Math.sqrt(noiseVariance)).read();
  });
}

/** Returns the number of samples. */
export function checkAntennaSamples(name: string, samples: unknown, antennas: number): number {
  const [rows, length] = checkArray(name, samples, ["antenna", "sample"]);
  if (rows === antennas) return length;
  throw refusal(
    "size-mismatch",
    name,
    `needs a row for each of ${antennas} antennas, but has ${rows}.`,
  );
}

/** Options of {@linkcode receive}. */
export interface ReceiveOptions extends FramingOptions {
  /** What the users received, with axes [user, prefix + sample]. */
  received: ComplexArray;
  /** The factors that the frame was precoded with. */
  factors: ScaleFactors;
  /** Samples of prefix. */
  cyclicPrefix: number;
}

/** What {@linkcode receive} gives with `withNoiseVariance`. */
export interface ReceivedSymbols {
  /** Unbiased estimates with axes [user, symbol]. */
  estimates: ComplexArray;
  /**
   * The variance of each user's error, 1/SINR, as `demodulate` takes it. It counts the noise and the
   * interference that the factors expect. It is infinite for a user that gets no power.
   */
  noiseVariance: number[];
}

/**
 * Each user drops the prefix and scales by α/β·√(p_k/q_k), as in (14) and (22). Returns unbiased
 * estimates with axes [user, symbol].
 */
export function receive(
  options: ReceiveOptions & {
    /** Returns `{ estimates, noiseVariance }` instead, which `demodulate` needs for LLRs. */
    withNoiseVariance: true;
  },
): ReceivedSymbols;
/** The estimates alone. */
export function receive(options: ReceiveOptions): ComplexArray;
export function receive(
  options: ReceiveOptions & { withNoiseVariance?: boolean },
): ComplexArray | ReceivedSymbols {
  checkKeys("receive", options, ["received", "factors", "withNoiseVariance", ...FRAMING_KEYS]);
  const estimates = estimateSymbols(options);
  if (!checkBoolean("withNoiseVariance", options.withNoiseVariance ?? false)) return estimates;
  const sinrs = checkList("factors.gammaExact", options.factors.gammaExact, 0, Infinity);
  return { estimates, noiseVariance: sinrs.map((sinr) => 1 / sinr) };
}

function estimateSymbols(options: ReceiveOptions): ComplexArray {
  const [users, length] = checkArray("received", options.received, ["user", "sample"]);
  const prefix = checkCount("cyclicPrefix", options.cyclicPrefix, 0, length - 1);
  const waveform = checkWaveform(options.waveform);
  checkFactors(options.factors, users);
  const { userScale, band } = options.factors;
  checkSetLength(band ?? {}, length - prefix);
  return withScratch((workspace) => {
    const framing = new Framing(
      new Fourier(workspace, length - prefix),
      waveform,
      new Band(length - prefix, band?.usedBins),
    );
    const samples = Rows.from(workspace, options.received).window(prefix, length - prefix)
      .scaleRows(new Doubles(workspace, users).write(userScale));
    const bins = framing.band.pick(framing.fourier.forward(samples, samples), samples);
    return framing.despread(bins, bins).read();
  });
}
