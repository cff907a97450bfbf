// The line of theory that belongs to one curve of a result.
import { covariancesOf } from "../../experiments/given_covariances.ts";
import type { SizedScenario } from "../../experiments/setups.ts";
import { meanErrorRate, TheoryLines } from "../../experiments/theory/theory_lines.ts";
import { asList } from "../../numeric/lists.ts";
import { errorRates } from "../../theory/error_rates.ts";
import type { Row } from "../format.ts";

/** A line may take this long to be smooth, and a single point of it this long at all. */
const SMOOTH_SECONDS = 1;
const MOST_POINT_SECONDS = 5;

/** Its rows; none if any row of the curve has no theory. */
export function theoryCurve(curve: readonly Row[], scenario: Row, x: string): Row[] {
  if (!("gainDb" in curve[0]) || scenario.channel === undefined && !("channel" in curve[0])) {
    return [];
  }
  const lineAt = (row: Row, snrs: readonly number[]): Row[] => {
    const precoder = String(row.precoder);
    // A user's own precoder may have a built-in name, but is stored with a digest.
    if (!asList(scenario.precoder ?? precoder).includes(precoder)) return [];
    const options = linkOf(row, scenario);
    const lines = new TheoryLines(options, MOST_POINT_SECONDS);
    if (!lines.precoders.includes(precoder)) return [];
    return lines.snrsAcross(snrs, SMOOTH_SECONDS).map((snrDb) => {
      const point = lines.at(precoder, snrDb);
      const rateOf = (name: "ber" | "ser"): number | undefined =>
        point.isGaussian && options.modulation
          ? meanErrorRate(
            point,
            (sinrDb) => errorRates({ modulation: options.modulation, sinrDb })[name],
          )
          : undefined;
      return { [x]: row[x], ...point, ber: rateOf("ber"), ser: rateOf("ser") };
    });
  };
  const snrs = curve.map((row) => Number(row.snrDb));
  if (x === "snrDb" || x === "ebN0Db") return lineAt(curve[0], snrs);
  const points = curve.flatMap((row, at) => lineAt(row, [snrs[at]]));
  return points.length === curve.length ? points : [];
}

/** The scenario at a row's size, precoder and swept values. */
function linkOf(row: Row, scenario: Row): SizedScenario {
  const keys = ["antennas", "users", "precoder", ...Object.keys(scenario.sweep ?? {})];
  const valueOf = (cell: unknown): unknown =>
    typeof cell === "string" && /^[-\d.]+,/.test(cell)
      ? cell.split(",").map(Number)
      : cell ?? undefined;
  const link = { ...scenario, ...Object.fromEntries(keys.map((key) => [key, valueOf(row[key])])) };
  const covariances = link.covariances &&
    (covariancesOf(scenario, row.covariances) ?? link.covariances);
  return { ...link, covariances } as SizedScenario;
}
