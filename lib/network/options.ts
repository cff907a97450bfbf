// The options of a network of cells. The defaults are the running example of Massive MIMO Networks.
import type { ComplexArray } from "../numeric/complex_array.ts";
import { toDb } from "../numeric/decibels.ts";
import type { Field } from "../options/fields.ts";
import { LIMITS } from "../options/limits.ts";
import { COMBINER_NAMES, type CombinerFunction } from "./combiners.ts";

/** A place in metres. On the grid it is measured from a corner of the square. */
export interface Position {
  readonly x: number;
  readonly y: number;
}

/** The place of a base station. */
export interface StationPlace extends Position {
  /** Stations with the same number or name share their pilots. Give one to all of them, or to none. */
  readonly group?: number | string;
}

/** How the stations share their budgets among the users. */
export type NetworkPowerRule = "equal" | "max-min" | "max-product";

/** How the base stations estimate the channels. `"exact"` gives them the channels themselves. */
export type NetworkEstimator = "mmse" | "ew-mmse" | "ls" | "exact";

/** A built-in name, a function, or the path of a module that exports one. */
export type CombinerChoice =
  | "m-mmse"
  | "s-mmse"
  | "rzf"
  | "zf"
  | "mr"
  | (string & Record<never, never>)
  | CombinerFunction
  | URL;

/** A network to simulate. */
export interface NetworkOptions {
  /** The cells of a square grid, whose edges wrap around. Default: 16. */
  cells?: number;
  /** The side of the whole square in metres. Default: 1000. */
  side?: number;
  /** M, or a list to sweep. Default: 100. */
  antennas?: number | readonly number[];
  /** K, the users of each cell, or a list to sweep. Default: 10. */
  users?: number | readonly number[];
  /** Your own stations, in place of the grid. Nothing wraps around then. */
  stations?: readonly StationPlace[];
  /** Fixed places. A user belongs to the nearest station, and takes pilots in this order. */
  positions?: readonly Position[];
  /** The least distance in metres from a drawn user to its station. Default: 35. */
  minDistance?: number;
  /** The path loss at one metre. Default: 35.3. */
  referenceLossDb?: number;
  /** The power of the distance with which the path loss grows. Default: 3.76. */
  pathLossExponent?: number;
  /** The deviation of the shadowing. Default: 10. */
  shadowingDb?: number;
  /** The deviation of the angles of arrival, in degrees. Default: 10. */
  angularSpread?: number;
  /** Makes the antennas independent, whatever the angles. Default: false. */
  uncorrelated?: boolean;
  /** Channel gains [station][user] in place of a geometry. The users are listed cell by cell. */
  gainsDb?: readonly (readonly number[])[];
  /** Their azimuths [station][user] in degrees. Without them the antennas are independent. */
  azimuths?: readonly (readonly number[])[];
  /** Or the channels' covariances, gains included, with axes [station, user, antenna, antenna]. */
  covariances?: ComplexArray;
  /** The number of groups of cells with pilots of their own; `"none"` gives each cell its own. Default: 1. */
  pilotReuse?: 1 | 2 | 4 | "none";
  /** The samples in a coherence block, pilots included. Default: 200. */
  coherenceBlock?: number;
  /** Default: `"mmse"`. */
  estimator?: NetworkEstimator;
  /** What each user sends in milliwatts or, under power control, the weakest of each cell. Default: 100. */
  uplinkPower?: number;
  /** c, from 0 to 1: a user sends (β_min/β)^c of `uplinkPower`, for the gains β in its cell. Default: 0. */
  powerControl?: number;
  /** What every user sends as its pilot, in milliwatts. Default: the power of its own data. */
  pilotPower?: number;
  /** A station's budget for each of its users, in milliwatts. Default: 100. */
  downlinkPower?: number;
  /**
   * The downlink's powers: all equal, or those that maximize the least SINR or the product of the
   * SINRs. Default: `"equal"`.
   */
  power?: NetworkPowerRule;
  /** The noise power in both directions. Default: −93.99, for 20 MHz and a noise figure of 7 dB. */
  noiseDbm?: number;
  /** The combiners, which are also the precoders. Default: all five built-in ones. */
  precoder?: CombinerChoice | readonly CombinerChoice[];
  /** A beam has unit power in the mean, or in each realization. Default: `"ensemble"`. */
  normalization?: "ensemble" | "bin";
  /** Draws of the fading for each drop of users. Default: 100. */
  realizations?: number;
}

/** The options that are arrays, which the command line reads from files. */
export const ARRAY_KEYS = ["gainsDb", "azimuths", "covariances"] as const;

function numberField(
  placeholder: string,
  help: string,
  usual: number,
  range: [number, number],
  whole: boolean = false,
): Field {
  return { kind: "number", placeholder, help, default: usual, range, whole };
}

export const NETWORK_FIELDS: Record<keyof NetworkOptions, Field> = {
  cells: numberField("n", "cells of the square grid: 1, 4, 9, 16 and so on", 16, [1, 10_000], true),
  side: numberField("metres", "side of the whole square", 1000, [10, 1e6]),
  antennas: {
    ...numberField("list", "M, the antennas of a station", 100, [1, LIMITS.antennas], true),
    kind: "numbers",
  },
  users: {
    ...numberField("list", "K, the users of a cell", 10, [1, LIMITS.users], true),
    kind: "numbers",
  },
  stations: {
    kind: "text",
    placeholder: "file",
    help: "a table of the stations' x and y in metres, and any pilot group (default: a grid)",
    givesWayToParameter: true,
  },
  positions: {
    kind: "text",
    placeholder: "file",
    help: "a table of the users' x and y in metres (default: drawn)",
  },
  minDistance: numberField("metres", "least distance from a drawn user to its station", 35, [
    1,
    1e6,
  ]),
  referenceLossDb: numberField("db", "path loss at one metre", 35.3, [0, 200]),
  pathLossExponent: numberField("x", "exponent of the path loss", 3.76, [0, 10]),
  shadowingDb: numberField("db", "deviation of the shadowing", 10, [0, 30]),
  angularSpread: numberField("degrees", "deviation of the angles of arrival", 10, [0, 90]),
  uncorrelated: { kind: "switch", help: "make the antennas independent" },
  gainsDb: {
    kind: "text",
    placeholder: "file",
    help: "channel gains [station, user], in place of a geometry",
  },
  azimuths: {
    kind: "text",
    placeholder: "file",
    help: "their azimuths [station, user] in degrees (default: independent antennas)",
  },
  covariances: {
    kind: "text",
    placeholder: "file",
    help: "or covariances [station, user, antenna, antenna], gains included",
  },
  pilotReuse: {
    kind: "word-or-number",
    placeholder: "f",
    help: "pilot reuse factor: 1, 2, 4, or none for no reuse",
    default: 1,
    choices: ["1", "2", "4", "none"],
  },
  coherenceBlock: numberField("n", "samples in a coherence block", 200, [2, 1e9], true),
  estimator: {
    kind: "word",
    placeholder: "kind",
    help: "mmse, ew-mmse, ls or exact",
    default: "mmse",
    choices: ["mmse", "ew-mmse", "ls", "exact"],
  },
  uplinkPower: numberField("mW", "what a user sends before any power control", 100, [1e-6, 1e6]),
  powerControl: {
    ...numberField(
      "c",
      "the uplink's power control: at 0 all users send alike, and at 1 those of a cell arrive alike",
      0,
      [0, 1],
    ),
    givesWayToParameter: true,
  },
  pilotPower: {
    ...numberField("mW", "what every user sends as its pilot (default: the power of its data)", 0, [
      1e-6,
      1e6,
    ]),
    default: undefined,
    givesWayToParameter: true,
  },
  downlinkPower: numberField("mW", "a station's budget for each of its users", 100, [1e-6, 1e6]),
  power: {
    kind: "word",
    placeholder: "rule",
    help: "the downlink's powers: equal, max-min or max-product",
    default: "equal",
    choices: ["equal", "max-min", "max-product"],
    givesWayToParameter: true,
  },
  noiseDbm: {
    ...numberField("dbm", "noise power (default: -93.99)", 0, [-200, 100]),
    default: undefined,
  },
  precoder: {
    kind: "words",
    placeholder: "list",
    help: `${COMBINER_NAMES.join(", ")}, or your own .ts or .js file`,
    default: COMBINER_NAMES,
    choices: COMBINER_NAMES,
    takesCode: true,
  },
  normalization: {
    kind: "word",
    placeholder: "kind",
    help: "ensemble, for beams of unit mean power, or bin, for unit beams",
    default: "ensemble",
    choices: ["ensemble", "bin"],
  },
  realizations: numberField("n", "draws of the fading for each drop", 100, [2, 1e7], true),
};

/** Thermal noise in 20 MHz, and a noise figure of 7 dB. */
export const USUAL_NOISE_DBM: number = -174 + toDb(20e6) + 7;
