// Channel estimates from uplink pilots.
import type { PulseTails } from "../../channel/pulse_tails.ts";
import { ChannelFilter } from "../../kernels/channel_filter.ts";
import { Fourier } from "../../kernels/fourier.ts";
import type { ChannelSize } from "../../kernels/gram.ts";
import { type FrameKey, Stream } from "../../kernels/random.ts";
import { Rows } from "../../kernels/rows.ts";
import { Doubles, type Workspace } from "../../kernels/workspace.ts";
import { ComplexArray } from "../../numeric/complex_array.ts";
import { chunks, indices, sum } from "../../numeric/lists.ts";
import type { PilotEstimator } from "../../precoding/link_point.ts";
import { forEachArrival } from "./estimator.ts";

/** How many frames of samples are correlated at a time. */
const BATCH = 4;

/** The channel as a pilot scheme sees it. */
export interface PilotPlan extends ChannelSize {
  readonly profile: Float64Array;
  readonly frameLength: number;
  readonly estimator: Exclude<PilotEstimator, "spatial-lmmse">;
  /** For least squares on pulses with tails: the shapes that it fits in place of those taps. */
  readonly tails?: PulseTails;
}

/** Least squares stays unbiased: it misses at most this share of a path, or of one tap's noise. */
const MISSED_OF_PATH = 1e-3;
const MISSED_OF_NOISE = 0.1;

/** The shapes that are fitted to the tails; undefined where each tap is estimated by itself. */
export function fittedShapes(
  { tails, frameLength }: PilotPlan,
  noise: number,
): readonly Float64Array[] | undefined {
  const allowed = Math.min(MISSED_OF_PATH, MISSED_OF_NOISE * noise / frameLength);
  const count = tails?.missed.findIndex((power) => power <= allowed) ?? -1;
  return count < 0 ? undefined : tails!.shapes.slice(0, count);
}

/** What each least-squares tap is multiplied by. Its noise has variance σ²/N. */
export function shrinkage(plan: PilotPlan, noise: number, arrivalPower: number = 1): Float64Array {
  if (fittedShapes(plan, noise)) return plan.tails!.inSpan;
  const { profile, frameLength, estimator } = plan;
  const tapNoise = noise / arrivalPower / frameLength;
  return profile.map((power) => estimator === "ls" ? 1 : power / (power + tapNoise));
}

/** ε in closed form: σ²/N for each unknown of least squares, and Σ p_l·(σ²/N)/(p_l + σ²/N) for LMMSE. */
export function pilotError(plan: PilotPlan, noiseVariance: number): number {
  const shapes = fittedShapes(plan, noiseVariance) ?? [];
  return (sum(shrinkage(plan, noiseVariance)) + shapes.length) * noiseVariance / plan.frameLength;
}

export function usersPerPilotFrame({ users, frameLength, taps }: PilotPlan): number {
  return Math.min(users, Math.floor(frameLength / taps));
}

/** Projects rows of taps on the first few shapes of the tails. */
class TailFitter {
  readonly #shapes: Rows;
  readonly #transposed: Rows;
  readonly #amounts: Rows;
  readonly #fitted: Rows;

  constructor(workspace: Workspace, shapes: readonly Float64Array[], rows: number) {
    const count = shapes.length;
    const taps = shapes[0].length;
    const matrix = (shape: number[], entry: (row: number, column: number) => number): Rows =>
      Rows.from(workspace, ComplexArray.build(shape, (i, j) => ({ re: entry(i, j), im: 0 })));
    this.#shapes = matrix([count, taps], (shape, tap) => shapes[shape][tap]);
    this.#transposed = matrix([taps, count], (tap, shape) => shapes[shape][tap]);
    this.#amounts = Rows.packed(workspace, rows, count);
    this.#fitted = Rows.packed(workspace, rows, taps);
  }

  fit(taps: Rows, count: number): Rows {
    const amounts = this.#amounts.window(0, count);
    amounts.setProduct(taps, this.#transposed.window(0, count));
    this.#fitted.setProduct(amounts, this.#shapes.select(0, count));
    return this.#fitted;
  }
}

/**
 * Users send one Zadoff–Chu sequence at cyclic shifts L apart. Its periodic autocorrelation is a
 * single spike, so correlating with it lays their impulse responses side by side. A frame holds
 * ⌊N/L⌋ users; the others take further frames.
 */
export class PilotReceiver {
  readonly usersPerFrame: number;
  readonly pilotFrames: number;
  readonly #fourier: Fourier;
  readonly #air: ChannelFilter;
  /** The taps of the users that send in one frame. */
  readonly #senders: Rows;
  readonly #frames: Rows;
  readonly #received: Rows;
  /** The conjugate of the sequence's spectrum. */
  readonly #reference: Rows;
  readonly #spectra: Rows;
  readonly #correlated: Rows;
  /** What the correlator makes of the pilots alone, and of noise of unit variance alone. */
  readonly #signal: Rows;
  readonly #noise: Rows;
  readonly #weights: Doubles;
  readonly #fitter?: TailFitter;
  #hasPilots = false;

  constructor(workspace: Workspace, readonly plan: PilotPlan) {
    const { antennas, frameLength, taps } = plan;
    const users = usersPerPilotFrame(plan);
    this.usersPerFrame = users;
    this.pilotFrames = Math.ceil(plan.users / users);
    this.#fourier = new Fourier(workspace, frameLength);
    this.#air = new ChannelFilter(workspace, { antennas, users, taps }, {
      towards: "antennas",
      kind: "linear",
      length: frameLength,
    });
    this.#senders = Rows.packed(workspace, antennas * users, taps);
    this.#frames = Rows.packed(workspace, users, taps - 1 + frameLength);
    this.#received = Rows.packed(workspace, antennas, frameLength);
    [this.#reference, this.#spectra, this.#correlated] = [1, BATCH, BATCH]
      .map((count) => Rows.padded(workspace, count, frameLength));
    [this.#signal, this.#noise] = [0, 1]
      .map(() => Rows.packed(workspace, antennas * plan.users, taps));
    this.#weights = new Doubles(workspace, taps);
    const shapes = plan.tails?.shapes ?? [];
    if (shapes.length > 0) this.#fitter = new TailFitter(workspace, shapes, this.#signal.count);
  }

  /** Sends the pilots through `channel`. The receiver is linear, so this serves every SNR. */
  receive(channel: Rows, key: FrameKey): this {
    if (!this.#hasPilots) this.#buildPilots();
    const { antennas, users } = this.plan, { usersPerFrame, pilotFrames } = this;
    for (let frame = 0; frame < pilotFrames; frame++) {
      for (let slot = 0, user = frame * usersPerFrame; slot < usersPerFrame; slot++, user++) {
        const sender = this.#senders.select(slot, antennas, usersPerFrame);
        if (user < users) sender.copy(channel.select(user, antennas, users));
        else sender.clear();
      }
      const bodies = this.#air.load(this.#senders).apply(this.#frames, this.#received);
      for (const batch of chunks(indices(antennas), BATCH)) {
        const heard = batch.map((antenna) => antenna * pilotFrames + frame);
        this.#correlate(bodies.select(batch[0], batch.length), heard, this.#signal);
      }
    }
    const stream = new Stream(key, "estimation");
    for (const heard of chunks(indices(antennas * pilotFrames), BATCH)) {
      this.#correlate(stream.fillNormal(this.#spectra.select(0, heard.length)), heard, this.#noise);
    }
    return this;
  }

  /** Writes the taps that the last pilots give under this much noise. */
  estimate(noiseVariance: number, target: Rows, arrivalPowers?: Float64Array): Rows {
    const scale = this.plan.frameLength ** -0.5;
    target.mix(this.#signal, scale, this.#noise, scale * Math.sqrt(noiseVariance));
    const count = fittedShapes(this.plan, noiseVariance)?.length ?? 0;
    const tails = count > 0 ? this.#fitter!.fit(target, count) : undefined;
    forEachArrival(arrivalPowers, (select, power) => {
      select(target).scaleColumns(this.#weights.write(shrinkage(this.plan, noiseVariance, power)));
    });
    return tails ? target.mix(target, 1, tails, 1) : target;
  }

  /** Each row of `bodies` is one antenna's pilot frame, which `heard` numbers, frame fastest. */
  #correlate(bodies: Rows, heard: readonly number[], target: Rows): void {
    const { users, taps } = this.plan, { usersPerFrame, pilotFrames } = this;
    const spectra = this.#fourier.forward(bodies, this.#spectra.select(0, bodies.count));
    const correlated = this.#correlated.select(0, bodies.count).clear();
    this.#fourier.inverse(correlated.addProducts(spectra, this.#reference), correlated);
    heard.forEach((place, row) => {
      const antenna = Math.floor(place / pilotFrames), first = place % pilotFrames * usersPerFrame;
      for (let slot = 0; slot < Math.min(usersPerFrame, users - first); slot++) {
        target.select(antenna * users + first + slot)
          .copy(correlated.select(row).window(slot * taps, taps));
      }
    });
  }

  #buildPilots(): void {
    const { frameLength: length, taps } = this.plan;
    for (let slot = 0; slot < this.usersPerFrame; slot++) {
      const frame = this.#frames.view(slot);
      for (let at = 0; at < this.#frames.length; at++) {
        const n = (at - (taps - 1) - slot * taps + length) % length;
        const phase = -Math.PI * (n * (n + length % 2) % (2 * length)) / length;
        frame[2 * at] = Math.cos(phase);
        frame[2 * at + 1] = Math.sin(phase);
      }
    }
    const sequence = this.#frames.select(0).window(taps - 1, length);
    const spectrum = this.#fourier.forward(sequence, this.#reference).view(0);
    for (let at = 1; at < spectrum.length; at += 2) spectrum[at] *= -1;
    this.#hasPilots = true;
  }
}
