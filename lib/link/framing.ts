// How symbols are laid out in a frame: the waveform, the bins and the prefix.
import { Fourier } from "../kernels/fourier.ts";
import type { Precision } from "../kernels/precision.ts";
import type { Rows } from "../kernels/rows.ts";
import { checkCount } from "../options/checks.ts";
import { type Diagnostic, diagnostic, option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import { type Field, readOption } from "../options/fields.ts";
import { LIMITS } from "../options/limits.ts";
import { Band } from "./band.ts";

/** Symbols in time, as in the paper, or one on each bin. */
export type Waveform = "single-carrier" | "ofdm";

/** How symbols are laid out in a frame. */
export interface FramingOptions {
  /** Samples of prefix. Default: the least that covers the channel, L − 1 for L taps. */
  cyclicPrefix?: number;
  /** Default: `"single-carrier"`. */
  waveform?: Waveform;
}

export const FRAMING_FIELDS: Record<keyof FramingOptions, Field> = {
  cyclicPrefix: {
    kind: "number",
    placeholder: "n",
    help: "samples of prefix (default: the least that covers the channel)",
    range: [0, LIMITS.frameLength],
    whole: true,
  },
  waveform: {
    kind: "word",
    placeholder: "kind",
    help: "single-carrier or ofdm",
    default: "single-carrier",
    choices: ["single-carrier", "ofdm"],
  },
};

export const FRAMING_KEYS = Object.keys(FRAMING_FIELDS);

export function checkWaveform(waveform?: Waveform): Waveform {
  return readOption(FRAMING_FIELDS, { waveform }, "waveform");
}

/** The steps on arrays take any number of taps, and so give none. */
export function checkFrameLength(frameLength: unknown, taps: number = 1): number {
  const length = checkCount("frameLength", frameLength, 1, LIMITS.frameLength);
  if (length >= taps) return length;
  throw inputError(
    "short-frame",
    `A frame of ${length} samples is shorter than the channel's ${taps} taps; use a `,
    option("frameLength"),
    ` of at least ${taps}, or a shorter channel.`,
  );
}

/** A channel that is given per bin fits only frames of that many bins. */
export function checkSetLength(set: { frameLength?: number }, frameLength: number): number {
  const bins = set.frameLength ?? frameLength;
  if (bins === 1 || Object.is(bins, frameLength)) return frameLength;
  throw inputError(
    "size-mismatch",
    `The channel is given on ${bins} bins, so `,
    option("frameLength"),
    ` must be ${bins}, but is ${frameLength}.`,
  );
}

/** A prefix may be longer than the frame only where the channel is. */
export function checkPrefix(cyclicPrefix: unknown, taps: number, frameLength: number): number {
  return checkCount(
    "cyclicPrefix",
    cyclicPrefix ?? taps - 1,
    0,
    frameLength < taps ? LIMITS.frameLength : frameLength,
  );
}

/** The warning for a prefix that does not cover the channel, if it does not. */
export function shortPrefixWarning(cyclicPrefix: number, span: number): Diagnostic | undefined {
  if (cyclicPrefix >= span) return undefined;
  return diagnostic(
    "short-prefix",
    `A cyclic prefix of ${cyclicPrefix} is shorter than the ${span} samples that the ` +
      "channel needs, so the previous frame leaks into each frame.",
  );
}

/** Symbols to bins and back. Where some bins are empty, a frame has a symbol for each used one. */
export class Framing {
  /** The symbols in a user's frame. */
  readonly length: number;
  /** The transform between a single carrier's symbols and the used bins. */
  readonly spreader: Fourier;

  constructor(
    readonly fourier: Fourier,
    readonly waveform: Waveform,
    readonly band: Band = new Band(fourier.length),
  ) {
    this.length = band.length;
    this.spreader = band.hasEmptyBins ? new Fourier(fourier.workspace, this.length) : fourier;
  }

  /** What the used bins carry. The target may be the source. */
  spread(symbols: Rows, target: Rows, precision?: Precision): Rows {
    return this.waveform === "ofdm"
      ? target.copy(symbols)
      : this.spreader.forward(symbols, target, precision);
  }

  /** The symbols that the used bins carry. The target may be the source. */
  despread(bins: Rows, target: Rows): Rows {
    return this.waveform === "ofdm" ? target.copy(bins) : this.spreader.inverse(bins, target);
  }
}

/** Fills the start of each row, up to its last `frameLength` samples, from its end. */
export function fillPrefix(frames: Rows, frameLength: number): Rows {
  for (let end = frames.length - frameLength; end > 0; end -= frameLength) {
    const start = Math.max(0, end - frameLength);
    frames.window(start, end - start).copy(frames.window(start + frameLength, end - start));
  }
  return frames;
}
