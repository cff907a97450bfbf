// A mix of options as plain JSON, and the scenario with channel sets and functions that it names.
import {
  type ChannelSet,
  ComplexArray,
  createChannelSet,
  drawChannel,
  type PrecoderFunction,
  type PrecoderRequest,
  type Scenario,
} from "../../lib/mod.ts";
import { CHANNEL_KEYS } from "../../lib/channel/models.ts";
import type { OwnPrecoder } from "../../lib/precoding/precoder.ts";
import { bandRzf, symbolRzf } from "./own_precoders.ts";
import { Random } from "./random.ts";

/** A synthetic channel file. Its users differ, and its power drifts from first to last track. */
export interface SetRecipe {
  readonly seed: number;
  readonly tracks: number;
  /** Time steps in each track; 1 for no axis `time`. */
  readonly steps: number;
  readonly antennas: number;
  readonly positions: number;
  /** The number of taps or paths. */
  readonly delays: number;
  /** With `bin`, the taps are stored as their spectrum on `bins` bins. */
  readonly axis: "tap" | "path" | "bin";
  readonly bins?: number;
  readonly reversed?: boolean;
}

/** Random covariances of unit power: one for all users, or one for each. */
export interface CovarianceRecipe {
  readonly seed: number;
  readonly isShared: boolean;
}

/** Options of `simulate`, with a recipe for a channel set and a name for an own precoder. */
export type Mix = Omit<Scenario, "channel" | "precoder" | "covariances"> & {
  channel?: string | SetRecipe;
  covariances?: CovarianceRecipe;
  precoder?: string | string[];
};

/** Every count of realizations that a recipe gives divides this, so that all weigh alike. */
export const FRAMES = 192;
const SAMPLE_RATE = 1e6;
const STEP_CORRELATION = 0.9;

export const OWN_PRECODERS: Record<string, PrecoderFunction> = {
  phaseOnly: ({ channel }) =>
    channel.map(({ re, im }) => {
      const size = Math.hypot(re, im) || 1;
      return { re: re / size, im: -im / size };
    }),
  /** RZF with a size and a phase of its own for each user, which calibration has to find. */
  turnedRzf({ channel, regularization }) {
    const gram = channel.transpose().matmul(channel.conj());
    const rzf = channel.conj().matmul(gram.plusIdentity(2 * regularization).inverse());
    return rzf.map(({ re, im }, _bin, _antenna, user) => ({
      re: re - user * im,
      im: im + user * re,
    }));
  },
  bandRzf,
};

/** These return samples, and so have no power rule and no F for the reference link. */
export const SYMBOL_PRECODERS: Record<string, OwnPrecoder> = { symbolRzf };

const inverseOf = ({ channel, gram }: PrecoderRequest, loading: number) =>
  channel.conj().matmul(gram.plusIdentity(loading).inverse());

/** The built-in precoders as a user would write them. */
export const FORMULAS: Record<string, PrecoderFunction> = {
  zfFormula: (request) => inverseOf(request, 0),
  rzfFormula: (request) => inverseOf(request, request.regularization),
  trFormula: ({ channel }) => channel.conj(),
  mrtFormula: ({ channel }) => channel.conj(),
};

export function scenarioOf(mix: Mix): Scenario {
  const { channel, precoder = "rzf" } = mix;
  return {
    frames: FRAMES,
    workers: 1,
    ...mix,
    channel: typeof channel === "object" ? buildSet(channel) : channel,
    covariances: buildCovariances(mix),
    precoder: [precoder].flat().map((name) =>
      OWN_PRECODERS[name] ?? SYMBOL_PRECODERS[name] ?? FORMULAS[name] ?? name
    ),
  } as Scenario;
}

/** The mix with some options changed; `undefined` takes an option out. */
export function vary(mix: Mix, changes: Mix): Mix {
  const entries = Object.entries({ ...mix, ...changes });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function buildCovariances({ covariances, antennas, users }: Mix): ComplexArray | undefined {
  if (covariances === undefined) return undefined;
  const random = new Random("covariances", covariances.seed);
  const count = covariances.isShared ? 1 : Number(users);
  const roots = ComplexArray.build(
    [count, Number(antennas), 2 * Number(antennas)],
    () => random.gaussian(),
  );
  return roots.matmul(roots.adjoint()).dividedBy(roots.norm().times(roots.norm()));
}

const builtSets = new WeakMap<SetRecipe, ChannelSet>();

export function buildSet(recipe: SetRecipe): ChannelSet {
  if (!builtSets.has(recipe)) builtSets.set(recipe, followRecipe(recipe));
  return builtSets.get(recipe)!;
}

function followRecipe(recipe: SetRecipe): ChannelSet {
  const { seed, tracks, steps, antennas, positions, delays, axis, bins = 1, reversed } = recipe;
  const random = new Random("set", seed);
  const users = Array.from({ length: positions }, () => ({
    amplitude: 10 ** (-random.uniform(0, 15) / 20),
    lineOfSight: random.pick([0, 0, 1]),
    sine: random.uniform(-1, 1),
    decay: random.uniform(0.4, 1),
  }));
  const drift = random.pick([1, 0.4, 0.1]);
  const innovations = ComplexArray.build(
    [tracks, steps, antennas, positions, delays],
    () => random.gaussian(),
  );
  const gains = innovations.map((_, place, step, antenna, user, delay) => {
    const track = reversed ? tracks - 1 - place : place;
    const { amplitude, lineOfSight, sine, decay } = users[user];
    const phase = Math.PI * antenna * sine;
    let re = lineOfSight * Math.cos(phase);
    let im = lineOfSight * Math.sin(phase);
    // A first-order autoregression along the track.
    for (let past = 0; past <= step; past++) {
      const fresh = past === 0 ? 1 : Math.sqrt(1 - STEP_CORRELATION ** 2);
      const weight = fresh * STEP_CORRELATION ** (step - past);
      const innovation = innovations.get(track, past, antenna, user, delay);
      re += weight * innovation.re;
      im += weight * innovation.im;
    }
    const size = amplitude * decay ** delay * drift ** (track / tracks);
    return { re: size * re, im: size * im };
  });
  const pathDelays = Array.from({ length: delays }, () => random.uniform(0, 4) / SAMPLE_RATE);
  return createChannelSet({
    array: axis === "bin" ? spectrum(gains, bins) : gains,
    axes: ["realization", steps > 1 ? "time" : "realization", "antenna", "user", axis],
    ...axis === "path" && { delays: pathDelays, sampleRate: SAMPLE_RATE },
  });
}

function spectrum(taps: ComplexArray, bins: number): ComplexArray {
  return ComplexArray.build([...taps.shape.slice(0, 4), bins], (track, step, antenna, user, n) => {
    const total = { re: 0, im: 0 };
    for (let tap = 0; tap < taps.shape[4]; tap++) {
      const { re, im } = taps.get(track, step, antenna, user, tap);
      const phase = -2 * Math.PI * n * tap / bins;
      total.re += re * Math.cos(phase) - im * Math.sin(phase);
      total.im += re * Math.sin(phase) + im * Math.cos(phase);
    }
    return total;
  });
}

export const NO_MOTION: Mix = {
  doppler: undefined,
  speed: undefined,
  carrierFrequency: undefined,
  ageingDelay: undefined,
};

/** The taps [antenna, user, tap] of one frame of a mix's built-in model. */
export function drawTaps(mix: Mix, seed: number, frame: number): ComplexArray {
  const keys: string[] = [...CHANNEL_KEYS, "frameLength"];
  const entries = Object.entries(vary(mix, NO_MOTION)).filter(([key]) => keys.includes(key));
  // `drawChannel` would repeat the warnings of the mix for every frame.
  const { warn } = console;
  console.warn = () => {};
  try {
    return drawChannel({
      ...Object.fromEntries(entries),
      covariances: buildCovariances(mix),
      seed,
      frame,
    });
  } finally {
    console.warn = warn;
  }
}

/** A set of frames that are drawn from a mix's built-in model. */
export function drawSet(mix: Mix, seed: number, realizations: number): ChannelSet {
  const frames = Array.from({ length: realizations }, (_, frame) => drawTaps(mix, seed, frame));
  const array = ComplexArray.build(
    [realizations, ...frames[0].shape],
    (frame, antenna, user, tap) => frames[frame].get(antenna, user, tap),
  );
  return createChannelSet({ array });
}
