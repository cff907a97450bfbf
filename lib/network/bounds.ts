// The users' spectral efficiencies in one drop, by each of the usual lower bounds on capacity.
//
// A station combines with v_k, and sends with the beam w_k, which is v_k at unit power. User i then
// hears g_ik = √q_k·h_iᴴw_k. Each rate is the prelog times log₂(1 + SINR).
import { indices, sum } from "../numeric/lists.ts";
import type { Beam } from "./beam.ts";
import type { Network } from "./network.ts";

/** Rates in bit/s/Hz. */
export interface Bounds<Rate = number> {
  /** The uplink, with the estimates known to the decoder. It holds for MMSE estimates only. */
  uplink: Rate;
  /** The same for a single carrier with a linear equalizer over many taps: 1/E[1/(1 + SINR)] − 1. */
  uplinkSingleCarrier: Rate;
  /** The uplink, with only the mean gain known to the decoder. It holds for any estimator. */
  useAndForget: Rate;
  /** The downlink of a user who knows only its mean gain, as in the paper. */
  hardening: Rate;
  /** The downlink of a user who estimates its gain from the data. */
  estimation: Rate;
  /** The larger of those two, for each user. */
  downlink: Rate;
}

/** The rates that 95 % of the users exceed, over all the drops. */
export interface EdgeRates<Rate = number> {
  /** The `uplink` rate that 95 % of the users exceed. */
  uplinkEdge: Rate;
  /** The `downlink` rate that 95 % of the users exceed. */
  downlinkEdge: Rate;
}

export const BOUND_NAMES: readonly (keyof Bounds)[] = [
  "uplink",
  "uplinkSingleCarrier",
  "useAndForget",
  "hardening",
  "estimation",
  "downlink",
];

/** Each user's bounds, from every user's beam and its downlink power q. */
export function boundsOf(
  network: Network,
  beams: readonly Beam[],
  powers: ArrayLike<number>,
): Bounds[] {
  const { prelog, served, cellOf, pilots } = network;
  const [{ count }] = beams;
  const block = network.read("coherenceBlock");

  const rate = (signal: number, rest: number): number =>
    signal > 0 ? prelog * Math.log2(1 + signal / rest) : 0;
  // What gives each beam its mean power.
  const scales = beams.map(({ power }, user) => power && powers[user] * count / power);

  return beams.map((beam, user) => {
    const own = served[cellOf[user]];
    const index = own.indexOf(user);
    const heardOf = (from: number): number => scales[from] * beams[from].heard[user] / count;
    const outside = sum(cellOf.map((cell, from) => cell === cellOf[user] ? 0 : heardOf(from))) +
      1;
    const neighbours = own.filter((from) => from !== user);
    const gain = beam.gains[index];
    const hardening = rate(
      scales[user] * beam.expectedGain.squaredMean,
      scales[user] * gain.variance + sum(neighbours.map(heardOf)) + outside,
    );

    const squareOf = (from: number, at: number): number =>
      scales[from] * beams[from].squares[index][at];
    const known = indices(count).map((at) =>
      rate(squareOf(user, at), sum(neighbours.map((from) => squareOf(from, at))) + outside)
    );
    const costs = own.map((from) =>
      Math.log2(1 + (block - pilots) * scales[from] * beams[from].gains[index].variance)
    );
    const estimation = Math.max(0, sum(known) / count - sum(costs) / block);
    // The scale of v matters to this bound. The decoder takes the better of two, for every combiner.
    const ofMeanGain = [beam.asGiven, beam.atUnitGain].map(({ gain, rest }) =>
      rate(gain.squaredMean, gain.variance + rest / count)
    );
    return {
      uplink: prelog * beam.uplinkRate / count,
      uplinkSingleCarrier: prelog * Math.log2(count / beam.uplinkError),
      useAndForget: Math.max(...ofMeanGain),
      hardening,
      estimation,
      downlink: Math.max(hardening, estimation),
    };
  });
}
