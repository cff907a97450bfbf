// The SNRs over which an error rate falls, found from the users' SINRs on a coarse grid.
import { transportFormat } from "../../coding/mcs.ts";
import type { Scenario } from "../../experiments/scenario.ts";
import { toDb } from "../../numeric/decibels.ts";
import { groupBy } from "../../numeric/lists.ts";
import { steps } from "../../options/ranges.ts";
import { constellation } from "../../theory/constellation.ts";

/** The SINR is smooth enough to be interpolated between these SNRs, which span the page's range. */
export const GRID_DB: readonly number[] = steps(-60, 10, 60);
/** Where interference limits the SINR, the range ends this far under that limit. */
const SATURATION_DB = 1;
const MOST_STEPS = 24;

export interface SnrRange {
  readonly snrDb: readonly number[];
  /** False if no user of any precoder gets the SINR at which the errors start to fall. */
  readonly isFalling: boolean;
}

/** One user's SINR at one SNR of the grid. It is −∞ for a user that gets no power. */
export interface GridSinr {
  readonly precoder: string;
  readonly snrDb: number;
  readonly sinrDb: number;
}

/** From where the best user's errors start to fall, to where the worst user's have fallen. */
export function snrRangeOf(scenario: Scenario, grid: readonly GridSinr[]): SnrRange {
  const [startDb, endDb] = fallingSinrsDb(scenario);
  const served = grid.filter(({ sinrDb }) => Number.isFinite(sinrDb));
  const curves = groupBy(served, ({ precoder }) => precoder).map((users) => {
    const points = groupBy(users, ({ snrDb }) => snrDb);
    const curveOf = (pick: typeof Math.max): GridSinr[] =>
      points.map((point) => ({ ...point[0], sinrDb: pick(...point.map(({ sinrDb }) => sinrDb)) }));
    return { best: curveOf(Math.max), worst: curveOf(Math.min) };
  });
  const falling = curves.filter(({ best }) => best.some(({ sinrDb }) => sinrDb > startDb));
  const shown = falling.length > 0 ? falling : curves;
  const first = Math.floor(Math.min(...shown.map(({ best }) => snrReaching(best, startDb))));
  const last = Math.max(first + 4, ...shown.map(({ worst }) => snrReaching(worst, endDb)));
  const sizes = scenario.mcs === undefined ? [2, 4, 5] : [0.5, 1, 2, 4, 5];
  const step = sizes.find((size) => (last - first) / size <= MOST_STEPS) ?? 10;
  const snrDb = steps(first, step, first + step * Math.ceil((last - first) / step));
  return { snrDb: snrDb.filter((one) => one <= GRID_DB.at(-1)!), isFalling: falling.length > 0 };
}

/** Both lie around the SINR that Shannon's limit needs for the bits of a symbol. */
function fallingSinrsDb({ mcs, mcsTable, modulation }: Scenario): [number, number] {
  const shannonDb = (bits: number): number => toDb(2 ** bits - 1);
  if (typeof mcs !== "number") {
    const neededDb = shannonDb(constellation(modulation).bitsPerSymbol);
    return [neededDb - 8, neededDb + 9];
  }
  const format = transportFormat({ mcs, mcsTable, frameLength: 2048 });
  const neededDb = shannonDb(format.codeRate * constellation(format.modulation).bitsPerSymbol);
  return [neededDb, neededDb + 3];
}

/** The least SNR at which a curve reaches a SINR, or else comes near its own limit. */
function snrReaching(curve: readonly GridSinr[], wantedDb: number): number {
  const limitDb = Math.max(...curve.map(({ sinrDb }) => sinrDb));
  const targetDb = Math.min(wantedDb, limitDb - SATURATION_DB);
  const at = curve.findIndex(({ sinrDb }) => sinrDb >= targetDb);
  if (at === 0) return curve[0].snrDb;
  const [below, above] = [curve[at - 1], curve[at]];
  const share = (targetDb - below.sinrDb) / (above.sinrDb - below.sinrDb);
  return below.snrDb + share * (above.snrDb - below.snrDb);
}
