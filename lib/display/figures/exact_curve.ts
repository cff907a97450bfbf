// The line of exact theory that belongs to one curve of a result.
import { ExactLink, meanErrorRate } from "../../experiments/exact_link.ts";
import type { SizedScenario } from "../../experiments/setups.ts";
import { asList, indices } from "../../numeric/lists.ts";
import { errorRates } from "../../theory/error_rates.ts";
import type { Row } from "../format.ts";

/** The SNRs along a line of theory. */
const LINE_POINTS = 60;

/** Its rows; none if any row of the curve has no exact theory. */
export function exactCurve(curve: readonly Row[], scenario: Row, x: string): Row[] {
  if (!("gainDb" in curve[0]) || scenario.channel === undefined && !("channel" in curve[0])) {
    return [];
  }
  const exactAt = (row: Row, snrs: readonly number[]): Row[] => {
    const precoder = String(row.precoder);
    // A user's own precoder may have a built-in name, but is stored with a digest.
    if (!asList(scenario.precoder ?? precoder).includes(precoder)) return [];
    const keys = ["antennas", "users", "precoder", ...Object.keys(scenario.sweep ?? {})];
    const own = Object.fromEntries(
      keys.map((key) => [
        key,
        typeof row[key] === "string" && /^[-\d.]+,/.test(row[key])
          ? row[key].split(",").map(Number)
          : row[key] ?? undefined,
      ]),
    );
    const options = { ...scenario, ...own } as SizedScenario;
    const link = new ExactLink(options);
    if (!link.precoders.includes(precoder)) return [];
    return snrs.map((snrDb) => {
      const point = link.at(precoder, snrDb);
      const rateOf = (name: "ber" | "ser"): number | undefined =>
        point.isGaussian && options.modulation
          ? meanErrorRate(
            point,
            (sinrDb) => errorRates({ modulation: options.modulation, sinrDb })[name],
          )
          : undefined;
      return {
        [x]: row[x],
        colour: row.colour,
        shape: row.shape,
        ...point,
        ber: rateOf("ber"),
        ser: rateOf("ser"),
      };
    });
  };
  const snrs = curve.map((row) => Number(row.snrDb));
  if (x === "snrDb" || x === "ebN0Db") {
    const [low, high] = [Math.min(...snrs), Math.max(...snrs)];
    return exactAt(
      curve[0],
      indices(LINE_POINTS + 1).map((at) => low + (high - low) * at / LINE_POINTS),
    );
  }
  const points = curve.flatMap((row, at) => exactAt(row, [snrs[at]]));
  return points.length === curve.length ? points : [];
}
