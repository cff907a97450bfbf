// What studies read off simulated curves, with intervals: a difference, and where a level is met.
import { intervalNames } from "../../meters/column_names.ts";
import type { SimulationRow } from "../../mod.ts";
import { normalTailInverse } from "../../numeric/special_functions.ts";
import { chanceDb, type Comparison } from "../claims.ts";

/** A value, and then the low and the high end of its 95 % interval. */
export type Reading = readonly number[];

/** Both rows saw the same draws, so counting their errors as independent errs on the wide side. */
export function differenceDb(more: SimulationRow, less: SimulationRow): Reading {
  const value = more.sinrDb - less.sinrDb, half = Math.hypot(chanceDb(more), chanceDb(less)) / 2;
  return [value, value - half, value + half];
}

/** Where a curve first meets `level`, between its points; NaN where it does not. */
export function crossing(xs: readonly number[], curve: readonly Reading[], level: number): Reading {
  const [value, ...ends] = [0, 1, 2].map((part) => {
    const over = curve.map((reading) => reading[part] - level);
    const at = over.findIndex((one, at) => at > 0 && one * over[at - 1] <= 0);
    return xs[at - 1] + (xs[at] - xs[at - 1]) * over[at - 1] / (over[at - 1] - over[at]);
  });
  return [value, Math.min(...ends), Math.max(...ends)];
}

/** The first reading less the second, with their errors taken as independent. */
export function difference(first: Reading, second: Reading): Reading {
  const value = first[0] - second[0];
  const below = Math.hypot(first[0] - first[1], second[2] - second[0]);
  const above = Math.hypot(first[2] - first[0], second[0] - second[1]);
  return [value, value - below, value + above];
}

/** The SNR at which the block error rate falls to `target`; NaN if the rows do not enclose it. */
export function snrAtBler(rows: readonly SimulationRow[], target: number): Reading {
  const curve = rows.map((row) => {
    // Half a block keeps the quantile finite where no block fails, or every block does.
    const least = 0.5 / row.blocks!;
    const rates = [row.blockErrors! / row.blocks!, row.blerLow!, row.blerHigh!];
    // Error rates are nearly straight on the scale of the normal quantile.
    return rates.map((rate) => normalTailInverse(Math.min(1 - least, Math.max(least, rate))));
  });
  return crossing(rows.map((row) => row.snrDb), curve, normalTailInverse(target));
}

/** For a claim: four standard errors of the difference, or `least` if that is more. */
export function compare(first: Reading, second: Reading, least = 0): Comparison {
  const chance = Math.hypot(...[first, second].map(([, low, high]) => high - low));
  return [first[0], second[0], Math.max(least, chance)];
}

/** The columns `name`, and its ends as results name them. A value that was not found is null. */
export function columnsOf(name: string, reading: Reading): Record<string, number | null> {
  const names = [name, ...intervalNames(name)];
  return Object.fromEntries(
    names.map((column, at) => [column, Number.isNaN(reading[at]) ? null : reading[at]]),
  );
}
