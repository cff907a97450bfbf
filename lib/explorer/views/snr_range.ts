// The SNRs over which an error rate falls, found from the theory of the link's SINR.
import { transportFormat } from "../../coding/mcs.ts";
import type { LinePoint } from "../../experiments/theory/theory_lines.ts";
import { toDb } from "../../numeric/decibels.ts";
import { groupBy } from "../../numeric/lists.ts";
import { steps } from "../../options/ranges.ts";
import { constellation } from "../../theory/constellation.ts";
import type { Choices } from "../settings/settings.ts";
import { theoryPoints } from "./link.ts";

/** The SINR is smooth enough to be interpolated between these SNRs, which span the page's range. */
const GRID_STEP_DB = 10;
const GRID_DB = steps(-60, GRID_STEP_DB, 60);
/** Where interference limits the SINR, the range ends this far under that limit. */
const SATURATION_DB = 1;
const MOST_STEPS = 24;

export interface SnrRange {
  readonly snrDb: readonly number[];
  /** False if no user of any precoder gets the SINR at which the errors start to fall. */
  readonly isFalling: boolean;
}

/** From where the best user's errors start to fall, to where the worst user's have fallen. */
export function snrRangeOf(choices: Choices): SnrRange {
  const [startDb, endDb] = fallingSinrsDb(choices);
  const curves = groupBy(gridPoints(choices), ({ precoder }) => precoder).map((points) => ({
    best: points.map(({ sinrs }) => toDb(Math.max(...sinrs))),
    worst: points.map(({ sinrs }) => toDb(Math.min(...sinrs.filter((sinr) => sinr > 0)))),
  }));
  const falling = curves.filter(({ best }) => Math.max(...best) > startDb);
  const shown = falling.length > 0 ? falling : curves;
  const first = Math.floor(Math.min(...shown.map(({ best }) => snrReaching(best, startDb))));
  const last = Math.max(first + 4, ...shown.map(({ worst }) => snrReaching(worst, endDb)));
  const sizes = choices.scenario.mcs === undefined ? [2, 4, 5] : [0.5, 1, 2, 4, 5];
  const step = sizes.find((size) => (last - first) / size <= MOST_STEPS) ?? 10;
  const snrDb = steps(first, step, first + step * Math.ceil((last - first) / step));
  return { snrDb: snrDb.filter((one) => one <= GRID_DB.at(-1)!), isFalling: falling.length > 0 };
}

/** Both lie around the SINR that Shannon's limit needs for the bits of a symbol. */
function fallingSinrsDb({ scenario: { mcs, mcsTable, modulation } }: Choices): [number, number] {
  const shannonDb = (bits: number): number => toDb(2 ** bits - 1);
  if (typeof mcs !== "number") {
    const neededDb = shannonDb(constellation(modulation).bitsPerSymbol);
    return [neededDb - 8, neededDb + 9];
  }
  const format = transportFormat({ mcs, mcsTable, frameLength: 2048 });
  const neededDb = shannonDb(format.codeRate * constellation(format.modulation).bitsPerSymbol);
  return [neededDb, neededDb + 3];
}

/** The link's own theory or, where it has none, that of RZF on independent Rayleigh antennas. */
function gridPoints(choices: Choices): LinePoint[] {
  const own = theoryPoints(choices, GRID_DB);
  if (own.length > 0) return own;
  const { antennas, users, precoders, pathLossDb } = choices;
  const { link, csiError, pilots, uplinkSnrDb, powerControl, power } = choices.scenario;
  const scenario = {
    channel: "rayleigh",
    antennas,
    users,
    precoder: antennas > users && precoders.includes("zf") ? ["zf", "rzf"] : "rzf",
    link,
    csiError,
    pilots: pilots && "lmmse",
    uplinkSnrDb,
    powerControl,
    power,
    pathLossDb: pathLossDb.map((loss) => loss < Infinity ? loss : 0),
  } as const;
  return theoryPoints({ ...choices, file: undefined, scenario }, GRID_DB, () => scenario);
}

/** The least SNR at which a curve over the grid reaches a SINR, or else comes near its own limit. */
function snrReaching(sinrsDb: readonly number[], wantedDb: number): number {
  const targetDb = Math.min(wantedDb, Math.max(...sinrsDb) - SATURATION_DB);
  const at = sinrsDb.findIndex((sinrDb) => sinrDb >= targetDb);
  if (at <= 0) return GRID_DB[0];
  const excess = (sinrsDb[at] - targetDb) / (sinrsDb[at] - sinrsDb[at - 1]);
  return GRID_DB[at] - GRID_STEP_DB * excess;
}
