// What passes from stage to stage in one frame.
import type { ErrorSums } from "../kernels/error_meter.ts";
import type { Fourier } from "../kernels/fourier.ts";
import type { MaybeSingle, Precision } from "../kernels/precision.ts";
import type { FrameKey } from "../kernels/random.ts";
import { Rows } from "../kernels/rows.ts";
import type { Solve } from "../kernels/solver.ts";
import type { LinkPoint } from "../precoding/link_point.ts";
import type { PointFactors } from "./factors.ts";
import type { EstimateQuality } from "./estimation/estimate_quality.ts";
import type { FrameLosses } from "./path_loss.ts";
import type { DrawnSymbols } from "./sources/source.ts";

/** A frame's channel, as it is and as the base station knows it. */
export interface FrameChannel extends MaybeSingle {
  /** What messages call the frame, such as "frame 3" or "realization 7". */
  readonly place: string;
  /** The taps that the data go through, with axes [antenna × user, tap]. */
  readonly channel: Rows;
  /** What the base station takes them to be. */
  readonly estimate: Rows;
  /**
   * Frames with the same one differ at most in their symbols, so a stage may keep its work on the
   * channel.
   */
  readonly estimateId?: object;
  /** The diagonal of P. */
  readonly pathLoss: Float64Array;
}

/** What a precoder or detector works from. */
export interface PrecoderInput extends FrameChannel {
  /** With axes [user, bin]: this frame's N bins and, where the prefix is short, the last frame's. */
  readonly spectra: readonly Rows[];
}

/** A frame before its symbols are drawn, with one of its channel estimates. */
export interface EmptyFrame extends FrameChannel, FrameLosses {
  readonly key: FrameKey;
  /** The mean squared error of each user's estimate in a bin, over the power of its channel. */
  readonly csiErrors: Float64Array;
  estimateQuality(): EstimateQuality;
}

/** One frame's draws, with one of its channel estimates. */
export interface Frame extends EmptyFrame, PrecoderInput {
  /** With axes [user, symbol], and the same in the used bins. */
  readonly symbols: Rows;
  readonly usedSpectra: Rows;
  /** Those of the frame before, where the prefix is short. */
  readonly previousSymbols?: Rows;
  /** Each user's transport block, where the source has a code. */
  readonly blocks?: DrawnSymbols["blocks"];
  /** What the users' transmitters make of these symbols on the uplink. It is formed once. */
  userSignal(): TransmitSignal;
}

/** One precoded frame, x = F·diag(amplitudes)·s, or one that Fᵀ detects. */
export interface Transmission {
  /** Any of the points that share it, which differ only in the noise that is added. */
  readonly point: LinkPoint;
  /** β√q_k; 1 on the uplink. Under `scaling frame` the precoder stage sets them. */
  readonly amplitudes: Float64Array;
  /** Where the transmissions of a batch carry different symbols: the frame with this one's. */
  readonly frame?: Frame;
  /**
   * Under `scaling frame`: the factors of this frame, where they and the amplitudes have been found
   * already.
   */
  readonly factors?: PointFactors;
  /** Present where the route may sum the users' errors. Their signals may not be needed then. */
  readonly receivers?: {
    readonly noise: Rows;
    readonly gains: Float64Array;
    readonly needsSignals: boolean;
  };
}

/** What the kernels take of a batch, for this frame or, at 1, the one before it. */
export function solvesOf(batch: readonly Transmission[], which: number = 0): Solve[] {
  return batch.map(({ point: { regularization }, amplitudes, frame }) => (
    { regularization, amplitudes, symbols: frame?.spectra[which] }
  ));
}

/** One frame of every transmitter, without its prefix. It moves between bins and time when asked. */
export class TransmitFrame {
  readonly #rows: Rows;
  #isInTime = false;

  constructor(readonly fourier: Fourier, transmitters: number) {
    this.#rows = Rows.padded(fourier.workspace, transmitters, fourier.length);
  }

  /** The bins, all zero, to be added to. */
  cleared(): Rows {
    this.#isInTime = false;
    return this.#rows.clear();
  }

  /** The samples, to be overwritten. */
  blank(): Rows {
    this.#isInTime = true;
    return this.#rows;
  }

  inBins(): Rows {
    if (this.#isInTime) this.fourier.forward(this.#rows, this.#rows);
    this.#isInTime = false;
    return this.#rows;
  }

  inTime(): Rows {
    if (!this.#isInTime) this.fourier.inverse(this.#rows, this.#rows);
    this.#isInTime = true;
    return this.#rows;
  }
}

/** Energies that tell what the transmitter's stages did to a frame. */
export interface Distortion {
  /** The error vector's share of what is sent; the rest is the input times one complex gain. */
  readonly errorShare: number;
  /** What fell in one neighbouring band, over what stayed in this one. */
  readonly leakageShare: number;
}

/** What the antennas send on the downlink, or the users on the uplink. */
export interface TransmitSignal {
  /** One for each of the frame's `spectra`. */
  readonly frames: readonly TransmitFrame[];
  distortion?: Distortion;
}

/**
 * The effective channel of each stream in each of the N bins, with axes [user, bin]. On the uplink it
 * is that of the estimate Â, which is all that the base station knows.
 */
export interface BinGains {
  /** B_kk, for B = AᵀF. */
  readonly own: Rows;
  /** The power of the other streams: Σ_j≠k |B_kj|²·β²q_j, or Σ_j≠k |B_jk|² on the uplink. */
  readonly interference: Float64Array;
  /** On the uplink: ‖F e_k‖², by which the detector multiplies the noise's power. */
  readonly noiseGains?: Float64Array;
  /** Where each frame must show what the hardware did: what an ideal link would have brought. */
  readonly ideal?: Rows;
}

/** What one transmission brings the receivers of the streams. */
export interface Delivery {
  /** With axes [user, bin], before any noise and the downlink's path loss. */
  readonly received: Rows;
  /** What a route may give for a transmission with `receivers`. `received` is then stale, unless needed. */
  readonly errorSums?: readonly ErrorSums[];
  /** On the uplink: what the detector makes of noise of unit variance, with the same axes. */
  readonly noise?: Rows;
  /** The energy that was sent, over its budget. */
  readonly powerRatio: number;
  /** Absent where a shortcut formed no samples. */
  readonly signal?: TransmitSignal;
  /** Present where a receiver or a meter needs them. */
  readonly binGains?: BinGains;
  /** Under `scaling frame`: the statistics of this frame, in place of calibrated ones. */
  readonly factors?: PointFactors;
}

/** The stage between the transmitters and the receivers. */
export interface Air {
  /** For each signal, the bins that are received, with axes [receiver, bin]. */
  carry(
    frame: Pick<Frame, "key" | "channel">,
    signals: readonly TransmitSignal[],
    precision?: Precision,
  ): Rows[];
}
