// Fractional power control: user k sends p·(β_min/β_k)^c, for the gains β to the station of its cell.
import type { Network } from "./network.ts";

/** What the users send in one drop. */
export interface UplinkPowers {
  /** Each user's power for data, as a share of p. */
  readonly dataShares: readonly number[];
  /** The greatest power of a pilot in milliwatts, and each user's share of that. */
  readonly pilotPower: number;
  readonly pilotShares: readonly number[];
}

/** `gains` has each user's β. One that has no gain at all sends p, and lowers no other's power. */
export function uplinkPowersOf(network: Network, gains: readonly number[]): UplinkPowers {
  const control = network.read("powerControl");
  const leastGains = network.served.map((own) =>
    Math.min(...own.map((user) => gains[user] || Infinity))
  );
  const dataShares = gains.map((gain, user) =>
    gain > 0 ? (leastGains[network.cellOf[user]] / gain) ** control : 1
  );
  return network.options.pilotPower === undefined
    ? { dataShares, pilotPower: network.read("uplinkPower"), pilotShares: dataShares }
    : { dataShares, pilotPower: network.read("pilotPower"), pilotShares: gains.map(() => 1) };
}
