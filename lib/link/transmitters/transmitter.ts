// What a transmitter stage is, and the stages of a scenario run in turn.
import type { Fourier } from "../../kernels/fourier.ts";
import type { Precision } from "../../kernels/precision.ts";
import type { FrameKey } from "../../kernels/random.ts";
import { Rows } from "../../kernels/rows.ts";
import { Doubles } from "../../kernels/workspace.ts";
import { sum } from "../../numeric/lists.ts";
import type { Diagnostic } from "../../options/diagnostics.ts";
import type { Field } from "../../options/fields.ts";
import type { ParameterValues } from "../../options/parameters.ts";
import type { Distortion, TransmitSignal } from "../frame.ts";

/** What a stage knows of a frame besides its samples. */
export interface StageInput {
  readonly key: FrameKey;
  /** What messages call the frame. */
  readonly place: string;
  /** An antenna's share of the budget: tr P/M, less the share of any empty bins. */
  readonly antennaPower: number;
  /** That of the frame. Default: double. */
  readonly precision?: Precision;
}

/**
 * Changes a row of samples for each antenna, in place. A stage that widens the spectrum returns the
 * energy that fell in one neighbouring band, over what stayed in this one.
 */
export type TransmitterStage = (samples: Rows, input: StageInput) => number | void;

/** A kind of stage, with the options that switch it on. */
export interface TransmitterKind<Options> {
  readonly fields: Readonly<Record<string, Field>>;
  /** Its checked options, with their defaults; undefined where it is off. */
  settings(options: Options): Options | undefined;
  /** What to know of those settings, in a frame of this length. */
  warning?(settings: Options, frameLength: number): Diagnostic | undefined;
  /** Whether it only multiplies each antenna by a factor, which to a user is part of the channel. */
  readonly isGain?: boolean;
  /** `set` has the parameters of a user's own stage. */
  create(settings: Options, fourier: Fourier, set?: ParameterValues): TransmitterStage;
}

/** Puts stages that are a gain for each antenna into a channel, whose M·K rows it overwrites. */
export function applyAntennaGains(
  gains: readonly TransmitterStage[],
  channel: Rows,
  { key, place, users }: Pick<StageInput, "key" | "place"> & { users: number },
): Rows {
  for (let k = 0; k < users; k++) {
    const ofUser = channel.select(k, channel.count / users, users);
    for (const gain of gains) gain(ofUser, { key, place, antennaPower: 1 });
  }
  return channel;
}

/** The stages between the precoder and the air. With none, it does no work. */
export class Transmitter {
  readonly #clean: Rows;
  readonly #sums: Doubles;

  constructor(
    fourier: Fourier,
    readonly rows: number,
    readonly stages: readonly TransmitterStage[],
  ) {
    this.#clean = Rows.padded(fourier.workspace, stages.length > 0 ? rows : 0, fourier.length);
    this.#sums = new Doubles(fourier.workspace, 4);
  }

  /** Changes the signal in place. No meter looks at a calibration frame, so its distortion is not measured. */
  send(signal: TransmitSignal, input: StageInput): void {
    if (this.stages.length === 0) return;
    if (input.key.calibration) {
      for (const frame of signal.frames) this.#runStages(frame.inTime(), input);
      return;
    }
    [signal.distortion] = signal.frames.map((frame) => this.distort(frame.inTime(), input));
  }

  /** Runs the stages on samples in place, and measures what they did. */
  distort(samples: Rows, input: StageInput): Distortion {
    const clean = this.#clean.copy(samples);
    const leakageShare = this.#runStages(samples, input);
    const sums = this.#sums.write([0, 0, 0, 0]);
    for (let row = 0; row < samples.count; row++) {
      const [x, y] = [clean, samples].map((rows) => rows.select(row).address);
      samples.workspace.kernels.addCorrelation(x, y, samples.length, sums.address);
    }
    const [before, after, re, im] = sums.view();
    // One complex gain for all antennas is no error, since the users' scale takes it out.
    const along = before && (re * re + im * im) / before;
    return { errorShare: after && Math.max(0, 1 - along / after), leakageShare };
  }

  #runStages(samples: Rows, input: StageInput): number {
    return sum(this.stages.map((stage) => stage(samples, input) ?? 0));
  }
}
