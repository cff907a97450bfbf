import { toDb } from "../numeric/decibels.ts";
import { studentQuantile } from "../numeric/intervals.ts";
import type { Moments } from "../numeric/moments.ts";
import type { RunDescription } from "./description.ts";
import type { Scalar } from "./record.ts";
import { framesOf, type PointTotals, type SetupTotals } from "./totals.ts";

const SCALE_TOLERANCE = 0.02;
/** Past this scatter of the frames' powers, a few frames hold most of the total. */
const HEAVY_SCATTER = 3;

/** How far a mean lies from 1, beyond the tolerance and what chance explains. */
function excess({ count, mean, standardError }: Moments): number {
  // About four standard errors, and up to eight where a few frames leave them uncertain.
  const chance = count > 1 ? Math.min(2 * studentQuantile(count - 1), 8) * standardError : 1;
  return Math.abs(mean - 1) - SCALE_TOLERANCE - chance;
}

/** A gain means little if the power is off budget or the estimates are biased. */
export function scaleWarnings(scenario: RunDescription, totals: SetupTotals): string[] {
  const measured = totals.points.filter((point) => framesOf(point) > 0), warnings: string[] = [];
  const warnOfWorst = (
    name: Scalar,
    severity: (moments: Moments) => number,
    fault: (mean: number) => string,
  ): void => {
    let worst: PointTotals | undefined, most = 0;
    for (const point of measured) {
      const found = severity(point.moments[name]);
      if (found > most) [worst, most] = [point, found];
    }
    if (worst === undefined) return;
    const place = `${worst.precoder} at ${Number(worst.snrDb.toFixed(2))} dB ` +
      `(${totals.antennas} antennas, ${totals.users} users)`;
    warnings.push(`With ${place} ${fault(worst.moments[name].mean)}.`);
  };

  const isRayleigh = scenario.channel === "rayleigh" && scenario.correlation === 0 &&
    (scenario.angularSpread ?? scenario.delays) === undefined;
  const mend = scenario.scaling === "wishart" && !isRayleigh
    ? "the paper's scale factors do not fit this channel, so use scaling calibrated"
    : "rare channel draws weigh heavily here, so run more frames";
  const biasMend = scenario.cyclicPrefix < totals.taps - 1 ? "lengthen the prefix" : mend;
  warnOfWorst(
    "txPowerRatio",
    excess,
    (mean) => `the transmit power is ${toDb(mean).toFixed(2)} dB off its budget; ${mend}`,
  );
  warnOfWorst(
    "symbolScale",
    excess,
    (mean) => `the estimates are biased, with symbols scaled by ${mean.toFixed(3)}; ${biasMend}`,
  );
  warnOfWorst(
    "txPowerRatio",
    ({ count, scatter }) => count > 1 ? scatter - HEAVY_SCATTER : 0,
    () =>
      "a few nearly singular channels take most of the power, and the one β for all frames is set by them",
  );
  return warnings;
}
