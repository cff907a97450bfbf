// Fractional power control: user k sends p·(β_min/β_k)^c, for the gains β to the station of its cell.

/** What the users send in one drop. */
export interface UplinkPowers {
  /** Each user's power for data, as a share of p. */
  readonly dataShares: readonly number[];
  /** The greatest power of a pilot in milliwatts, and each user's share of that. */
  readonly pilotPower: number;
  readonly pilotShares: readonly number[];
}

export interface PowerControl {
  /** The users of each cell. */
  readonly served: readonly (readonly number[])[];
  /** c. */
  readonly control: number;
  /** p, and any power that all the pilots have. */
  readonly dataPower: number;
  readonly pilotPower?: number;
}

/** `gains` has each user's β. One that has no gain at all sends p, and lowers no other's power. */
export function uplinkPowersOf(
  { served, control, dataPower, pilotPower }: PowerControl,
  gains: readonly number[],
): UplinkPowers {
  const dataShares = gains.map(() => 1);
  for (const own of served) {
    const heard = own.filter((user) => gains[user] > 0);
    const least = Math.min(...heard.map((user) => gains[user]));
    for (const user of heard) dataShares[user] = (least / gains[user]) ** control;
  }
  return pilotPower === undefined
    ? { dataShares, pilotPower: dataPower, pilotShares: dataShares }
    : { dataShares, pilotPower, pilotShares: gains.map(() => 1) };
}
