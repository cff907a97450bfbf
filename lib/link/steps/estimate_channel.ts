// Channel estimation, as a step on arrays.
import { DRAW_KEYS, type DrawOptions } from "../../channel/models.ts";
import { readCovariances } from "../../channel/models/given_covariances.ts";
import { fitTaps, tapProfile } from "../../channel/taps.ts";
import { frameKey } from "../../kernels/random.ts";
import { Rows } from "../../kernels/rows.ts";
import { withScratch } from "../../kernels/workspace.ts";
import { ComplexArray } from "../../numeric/complex_array.ts";
import { fromDb } from "../../numeric/decibels.ts";
import { indices, sum } from "../../numeric/lists.ts";
import { checkChoice, checkKeys, checkList } from "../../options/checks.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError } from "../../options/errors.ts";
import { PILOT_ESTIMATORS, type PilotEstimator } from "../../precoding/link_point.ts";
import { noiseVarianceAt } from "../../theory/checks.ts";
import type { Estimator } from "../estimation/estimator.ts";
import { pilotEstimator } from "../estimation/pilot_estimator.ts";
import { type PilotPlan, usersPerPilotFrame } from "../estimation/pilots.ts";
import { spatialEstimator } from "../estimation/spatial_estimator.ts";
import { checkFrameLength } from "../framing.ts";
import { checkChannel } from "./prepared_channel.ts";

/** Options of {@linkcode estimateChannel}. */
export interface EstimateChannelOptions extends DrawOptions {
  /** The true impulse responses, with axes [antenna, user, tap]. */
  channel: ComplexArray;
  /** N, the length of a pilot frame. */
  frameLength: number;
  /** The uplink's SNR. */
  snrDb: number;
  /** Default: `"lmmse"`. */
  pilots?: PilotEstimator;
  /** The power of each tap, which LMMSE assumes. Default: the mean over antennas and users. */
  delayProfileDb?: readonly number[];
  /**
   * What `"spatial-lmmse"` assumes across the antennas: [user, antenna, antenna], or one matrix for
   * all. Each is scaled to a mean diagonal of 1.
   */
  covariances?: ComplexArray;
}

/** A channel estimate. */
export interface ChannelEstimate {
  /** The estimated impulse responses, with axes [antenna, user, tap]. */
  channel: ComplexArray;
  /** ε in closed form, for `scaleFactors` and `detectUplink`. */
  csiError: number;
  /** How many pilot frames the users needed. */
  pilotFrames: number;
}

/** Sends Zadoff–Chu pilots through the channel with noise, and estimates its taps from them. */
export function estimateChannel(options: EstimateChannelOptions): ChannelEstimate {
  const own = ["channel", "frameLength", "snrDb", "pilots", "delayProfileDb", "covariances"];
  checkKeys("estimateChannel", options, [...own, ...DRAW_KEYS]);
  const size = checkChannel(options.channel), key = frameKey(options);
  const noiseVariance = noiseVarianceAt(options.snrDb);
  const pilots = checkChoice("pilots", options.pilots ?? "lmmse", PILOT_ESTIMATORS);
  const isSpatial = pilots === "spatial-lmmse";
  if (isSpatial !== (options.covariances !== undefined)) {
    throw inputError(
      "missing-option",
      option("pilots", "spatial-lmmse"),
      " and ",
      option("covariances"),
      " go together; give both or neither.",
    );
  }
  const given = options.delayProfileDb &&
    checkList("delayProfileDb", options.delayProfileDb, -300, 300, size.taps).map(fromDb);
  const total = sum(given ?? []);
  const powers = given
    ? Float64Array.from(given, (power) => power / total)
    : tapProfile(options.channel.data, size.taps);
  const frameLength = checkFrameLength(options.frameLength);
  const fitted = fitTaps(options.channel, frameLength);
  const taps = fitted.shape[2];
  const wrappedPowers = new Float64Array(taps);
  powers.forEach((power, tap) => wrappedPowers[tap % taps] += power);
  const plan: PilotPlan = {
    ...size,
    taps,
    profile: given ? wrappedPowers : tapProfile(fitted.data, taps),
    frameLength,
    estimator: pilots === "ls" ? "ls" : "lmmse",
  };
  const estimator = isSpatial ? estimatorOfArray(plan, options.covariances) : pilotEstimator(plan);
  return withScratch((workspace) => {
    const channel = Rows.from(workspace, fitted);
    const target = Rows.packed(workspace, channel.count, taps);
    estimator.create(workspace)({ key, channel }, noiseVariance, target);
    return {
      channel: unwrapTaps(target.read(fitted.shape), powers),
      csiError: estimator.errorVariance(noiseVariance),
      pilotFrames: Math.ceil(size.users / usersPerPilotFrame(plan)),
    };
  });
}

function estimatorOfArray(plan: PilotPlan, given: unknown): Estimator {
  const { antennas, users, frameLength } = plan;
  const covariances = { ...readCovariances(given, {}), tapsAreIndependent: true };
  if (
    covariances.antennas !== antennas ||
    (covariances.kind === "per-user" && covariances.users !== users)
  ) {
    throw inputError(
      "size-mismatch",
      option("covariances"),
      ` does not fit the channel; give one ${antennas} × ${antennas} matrix, or one for each of its ${users} users.`,
    );
  }
  for (const warning of covariances.warnings) console.warn(warning.text);
  return spatialEstimator({ ...plan, covariances }, frameLength);
}

/** Pilots cannot tell apart taps that are a frame apart, so the strongest of them takes their sum. */
function unwrapTaps(wrapped: ComplexArray, powers: Float64Array): ComplexArray {
  const [antennas, users, length] = wrapped.shape;
  if (length === powers.length) return wrapped;
  const places = indices(length);
  powers.forEach((power, tap) => {
    if (power > powers[places[tap % length]]) places[tap % length] = tap;
  });
  const taps = ComplexArray.zeros([antennas, users, powers.length]);
  for (let row = 0; row < antennas * users; row++) {
    places.forEach((place, tap) => {
      const from = 2 * (row * length + tap);
      taps.data.set(wrapped.data.subarray(from, from + 2), 2 * (row * powers.length + place));
    });
  }
  return taps;
}
