// How a channel changes between the uplink and the downlink.
import { Stream } from "../kernels/random.ts";
import type { Rows } from "../kernels/rows.ts";
import { Doubles, type Workspace } from "../kernels/workspace.ts";
import type { Complex } from "../numeric/complex_array.ts";
import { asList, distinct, sum } from "../numeric/lists.ts";
import { type Diagnostic, diagnostic, type MessagePart, option } from "../options/diagnostics.ts";
import { inputError, quote } from "../options/errors.ts";
import { type Field, readOption } from "../options/fields.ts";
import { ageingCorrelation } from "../theory/clarke.ts";
import type { ChannelDrawer, ChannelModel } from "./model.ts";

/** How fast the users move, and for how long. */
export interface MotionOptions {
  /** The largest Doppler shift in hertz, for all users or for each. Give it with `ageingDelay`. */
  doppler?: number | readonly number[];
  /** Metres per second, for all users or for each: with `carrierFrequency`, in place of `doppler`. */
  speed?: number | readonly number[];
  /** In hertz. It turns `speed` into a Doppler shift. */
  carrierFrequency?: number;
  /** Seconds from the uplink to the downlink, over which the channel ages. */
  ageingDelay?: number;
}

export const MOTION_FIELDS: Record<keyof MotionOptions, Field> = {
  doppler: {
    kind: "numbers",
    placeholder: "hertz",
    help: "largest Doppler shift, for ageing: one for all users, or one for each",
    range: [0, 1e5],
    unit: "Hz",
  },
  speed: {
    kind: "numbers",
    placeholder: "m/s",
    help: "in place of the Doppler shift: one speed for all users, or one for each",
    range: [0, 200],
    unit: "m/s",
  },
  carrierFrequency: {
    kind: "number",
    placeholder: "hertz",
    help: "carrier that turns a speed into a Doppler shift, such as 3.5e9",
    range: [1e6, 1e11],
    unit: "Hz",
  },
  ageingDelay: {
    kind: "number",
    placeholder: "seconds",
    help: "time from the uplink to the downlink",
    range: [0, 1],
    unit: "s",
  },
};

const LIGHT_SPEED = 299_792_458;
/** 250 km/h. A larger speed was more likely meant in km/h. */
const LIKELY_SPEED = 70;
/** No link waits for this many Doppler cycles; the delay was more likely meant in milliseconds. */
const LIKELY_CYCLES = 10;

export interface Motion {
  /** In hertz: one for all users, or one for each. */
  readonly dopplers: readonly number[];
  readonly ageingDelay: number;
  readonly settings: MotionOptions;
}

export function readMotion(options: MotionOptions): Motion {
  const { doppler, speed, carrierFrequency } = options;
  if ((doppler ?? speed ?? options.ageingDelay) === undefined) {
    return { dopplers: [0], ageingDelay: 0, settings: {} };
  }
  if (speed !== undefined && doppler !== undefined) {
    throw inputError(
      "rival-options",
      option("doppler"),
      " and ",
      option("speed"),
      " each set how fast the channel ages; give only one.",
    );
  }
  if (speed !== undefined && carrierFrequency === undefined) {
    throw inputError(
      "missing-option",
      "A ",
      option("speed"),
      ` of ${quote(oneOrEach(asList(speed)))} m/s gives no Doppler shift without a `,
      option("carrierFrequency"),
      "; give one in hertz, such as 3.5e9.",
    );
  }
  const key = speed === undefined ? "doppler" : "speed";
  if (options[key] === undefined || options.ageingDelay === undefined) {
    throw inputError(
      "missing-option",
      "Ageing needs both ",
      option(key),
      ` (${MOTION_FIELDS[key].unit}) and `,
      option("ageingDelay"),
      " (s), but one is missing.",
    );
  }
  const values = asList(readOption(MOTION_FIELDS, options, key));
  const ageingDelay = readOption(MOTION_FIELDS, options, "ageingDelay");
  const settings = { [key]: oneOrEach(values), ageingDelay };
  if (key === "doppler") return { dopplers: values, ageingDelay, settings };
  const perMetre = readOption(MOTION_FIELDS, options, "carrierFrequency") / LIGHT_SPEED;
  const dopplers = values.map((value) => value * perMetre);
  return { dopplers, ageingDelay, settings: { ...settings, carrierFrequency } };
}

/** A list as settings hold it: a lone value stands bare. */
export function oneOrEach(values: readonly number[]): number | readonly number[] {
  return values.length === 1 ? values[0] : values;
}

/** Refuses a list that is neither for all users nor for each. */
export function checkPerUser(name: string, value: unknown, users: number): void {
  const { length } = asList(value);
  if (length === 1 || length === users) return;
  throw inputError(
    "wrong-length",
    option(name),
    ` needs one value, or one for each of ${users} users, but has ${length}.`,
  );
}

export function checkMotion({ doppler, speed }: MotionOptions, users: number): void {
  checkPerUser("doppler", doppler, users);
  checkPerUser("speed", speed, users);
}

/** Values that are in range, but look like another unit. */
export function motionWarnings(options: MotionOptions): Diagnostic[] {
  const { dopplers, ageingDelay } = readMotion(options);
  const speed = Math.max(...asList(options.speed ?? 0));
  const cycles = Math.max(...dopplers) * ageingDelay;
  return [
    speed > LIKELY_SPEED &&
    diagnostic(
      "doubtful-unit",
      option("speed"),
      ` is in metres per second, so ${speed} is ${Math.round(3.6 * speed)} km/h.`,
    ),
    cycles > LIKELY_CYCLES &&
    diagnostic(
      "doubtful-unit",
      "An ",
      option("ageingDelay"),
      ` of ${ageingDelay} s is ${Math.round(cycles)} Doppler cycles; check that it is in ` +
        "seconds.",
    ),
  ].filter((warning) => warning !== false);
}

/** The phase 2π·f·τ that a ray from straight ahead gains on its way to a user. */
export function dopplerPhase({ dopplers, ageingDelay }: Motion, user: number): number {
  return 2 * Math.PI * dopplers[user % dopplers.length] * ageingDelay;
}

/** A model's `ageing` from its users' correlations: their root mean square, where they differ. */
export function overallAgeing(correlations: readonly number[]): number | undefined {
  const overall = distinct(correlations).length === 1
    ? correlations[0]
    : Math.sqrt(sum(correlations.map((one) => one ** 2)) / correlations.length);
  return overall > 1 - 1e-15 ? undefined : overall;
}

/** Clarke's J₀(2π·f·τ) for each user. Users track their own channel's sign. */
export function clarkeAgeing(
  options: MotionOptions,
): Pick<ChannelModel, "ageing" | "userAgeing" | "settings"> {
  const { dopplers, ageingDelay, settings } = readMotion(options);
  const signed = dopplers.map((doppler) => ageingCorrelation({ doppler, ageingDelay }));
  const userAgeing = distinct(signed).length === 1 ? [signed[0]] : signed.map(Math.abs);
  return { ageing: overallAgeing(userAgeing), userAgeing, settings: { ...settings } };
}

/** Turns M·K rows of a new, independent draw into `drawn` aged, with each user's correlation. */
export function mixAged(fresh: Rows, drawn: Rows, correlations: readonly number[]): void {
  const step = correlations.length;
  const count = fresh.count / step;
  correlations.forEach((correlation, user) => {
    const rows = fresh.select(user, count, step);
    rows.mix(rows, Math.sqrt(1 - correlation ** 2), drawn.select(user, count, step), correlation);
  });
}

/** Turns M·K rows back by the phase of each user's number, as a user does who tracks that phase. */
export function turnBack(rows: Rows, turns: readonly Complex[]): void {
  for (let row = 0; row < rows.count; row++) {
    const { re, im } = turns[row % turns.length];
    const size = Math.hypot(re, im);
    const parts = rows.view(row);
    for (let at = 0; at < parts.length; at += 2) {
      const real = parts[at];
      const imaginary = parts[at + 1];
      parts[at] = (real * re + imaginary * im) / size;
      parts[at + 1] = (imaginary * re - real * im) / size;
    }
  }
}

/**
 * A random turn for each user's second draw of a channel. It keeps the draw's covariance, and stops
 * any mean that the two draws share, such as a line of sight, from adding up.
 */
export function drawTurns(random: Stream, users: number): Complex[] {
  return random.uniform(users).map((share) => (
    { re: Math.cos(2 * Math.PI * share), im: Math.sin(2 * Math.PI * share) }
  ));
}

/** Says that a channel has no second draw to age toward, as `lack` explains. */
export function whiteAgeingWarning(lack: string, ...advice: MessagePart[]): Diagnostic {
  return diagnostic(
    "white-ageing",
    `${lack}, so what ageing changes in it is drawn independently at each antenna. If the ` +
      "antennas are correlated, the SINR is then too high; ",
    ...advice,
    ".",
  );
}

/** Ageing for a channel of which nothing more is known: what is new in it is white. */
export function ageToWhite(
  workspace: Workspace,
  { profile, userAgeing = [1] }: Pick<ChannelModel, "profile" | "userAgeing">,
): ChannelDrawer["age"] {
  const amplitudes = new Doubles(workspace, profile.length).write(profile.map(Math.sqrt));
  return (target, drawn, key) => {
    const fresh = new Stream(key, "ageing").fillNormal(target).scaleColumns(amplitudes);
    mixAged(fresh, drawn, userAgeing);
  };
}
