import { toDb } from "../numeric/decibels.ts";
import { studentQuantile } from "../numeric/intervals.ts";
import type { Moments } from "../numeric/moments.ts";
import type { RunDescription } from "./description.ts";
import { framesOf, type SetupTotals } from "./totals.ts";

const SCALE_TOLERANCE = 0.02;

/** How far a mean lies from 1, beyond the tolerance and what chance explains. */
function excess({ count, mean, standardError }: Moments): number {
  const chance = count > 1 ? Math.min(1.5 * studentQuantile(count - 1) * standardError, 1) : 1;
  return Math.abs(Math.log(Math.abs(mean))) - SCALE_TOLERANCE - chance;
}

/** A gain means little if the power is off budget or the estimates are biased. */
export function scaleWarnings(scenario: RunDescription, totals: SetupTotals): string[] {
  const points = totals.points.filter((point) => framesOf(point) > 0);
  const size = `${totals.antennas} antennas, ${totals.users} users`;
  const mend = scenario.scaling === "wishart"
    ? "the paper's scale factors do not fit this channel, so use scaling calibrated"
    : "rare channel draws weigh heavily here, so run more frames, or prefer rzf";
  return (["txPowerRatio", "symbolScale"] as const).flatMap((name) => {
    const [worst] = points.toSorted((a, b) => excess(b.moments[name]) - excess(a.moments[name]));
    if (worst === undefined || !(excess(worst.moments[name]) > 0)) return [];
    const { mean } = worst.moments[name];
    const fault = name === "txPowerRatio"
      ? `the transmit power is ${toDb(mean).toFixed(2)} dB off its budget`
      : `the estimates are biased, with symbols scaled by ${mean.toFixed(3)}`;
    const cause = name === "symbolScale" && scenario.cyclicPrefix < totals.taps - 1
      ? "lengthen the prefix"
      : mend;
    const snrDb = Number(worst.snrDb.toFixed(2));
    return [`With ${worst.precoder} at ${snrDb} dB (${size}) ${fault}; ${cause}.`];
  });
}
