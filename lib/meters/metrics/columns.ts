// The columns of a metric's value: its mean, and a 95 % interval that suits its kind.
import {
  combineErrors,
  errorRateInterval,
  type Interval,
  studentQuantile,
} from "../../numeric/intervals.ts";
import { type Diagnostic, diagnostic, option } from "../../options/diagnostics.ts";
import { quote } from "../../options/errors.ts";
import { countName, intervalNames } from "../column_names.ts";
import { asOneUser } from "../error_intervals.ts";
import { namePoints, type Readings, realizationsOf } from "../meter.ts";
import { channelDraws, independentTrials } from "../unseen_frames.ts";
import type { Spread, ValueTotals } from "./totals.ts";

/** Under this skewness, that of the exponential law, the corrected interval holds at any usual length. */
const MILD_SKEWNESS = 2;
/** Past it, the interval wants this many draws for each unit of the skewness squared. */
const DRAWS_FOR_SKEWNESS = 10;

/** For the rows or, with a `user`, for the users' table, in which only a list has columns. */
export function metricColumns(
  ofAll: Readings,
  { name, isProbability, overall, byUser }: ValueTotals,
  user?: number,
): Record<string, number | null> {
  const readings = user === undefined ? ofAll : asOneUser(ofAll);
  const spread = user === undefined ? overall : byUser?.[user];
  if (spread === undefined) return {};
  const [low, high] = intervalNames(name);
  if (!isProbability) {
    const interval = readings.frames > 1 ? meanInterval(readings, spread) : undefined;
    return { [name]: spread.mean, [low]: interval?.low ?? null, [high]: interval?.high ?? null };
  }
  const perFrame = user === undefined ? byUser?.length ?? 1 : 1;
  const trials = perFrame * readings.frames;
  const count = Math.round(spread.mean * trials);
  const interval = probabilityInterval(readings, { ...spread, mean: count / trials }, perFrame);
  return {
    [name]: count / trials,
    [low]: interval.low,
    [high]: interval.high,
    [countName(name)]: count,
  };
}

/** Student's interval, which reaches further to the side of the longer tail (Cornish and Fisher). */
function meanInterval(readings: Readings, spread: Spread): Interval {
  const draws = channelDraws(readings);
  const variance = spread.squares / (readings.frames - 1) / draws;
  const { error, freedom } = combineErrors([
    { variance, freedom: draws - 1 },
    ...errorOfFactors(readings, spread),
  ]);
  const quantile = studentQuantile(freedom);
  const skew = skewnessOf(readings, spread) * (2 * quantile ** 2 + 1) / (6 * Math.sqrt(draws));
  const shift = skew * Math.sqrt(variance);
  return {
    low: spread.mean - quantile * error + Math.min(0, shift),
    high: spread.mean + quantile * error + Math.max(0, shift),
  };
}

/** Wilson's interval. The users of a frame may meet the event together, and then count as fewer trials. */
function probabilityInterval(readings: Readings, spread: Spread, perFrame: number): Interval {
  const rate = spread.mean;
  const draws = channelDraws(readings);
  const events = {
    rate,
    trials: perFrame * readings.frames,
    squares: spread.squares * perFrame ** 2,
  };
  const trials = independentTrials(readings, events, perFrame) * draws / readings.frames;
  const { low, high } = errorRateInterval({ rate, trials, draws, variance: 0 });
  const [ofFactors] = errorOfFactors(readings, spread);
  const reach = ofFactors ? studentQuantile(ofFactors.freedom) * Math.sqrt(ofFactors.variance) : 0;
  return {
    low: Math.max(0, rate - Math.hypot(rate - low, reach)),
    high: Math.min(1, rate + Math.hypot(high - rate, reach)),
  };
}

/** Uncertain factors move the error power. The value follows it as it did from frame to frame. */
function errorOfFactors(
  { factorError }: Readings,
  { errorPower, errorSquares, products }: Spread,
): { variance: number; freedom: number }[] {
  if (!factorError?.variance || errorSquares === 0) return [];
  const slope = products / errorSquares * errorPower;
  return [{ variance: slope ** 2 * factorError.variance, freedom: factorError.freedom }];
}

function skewnessOf({ frames }: Readings, { squares, cubes }: Spread): number {
  const skewness = Math.sqrt(frames) * cubes / squares ** 1.5;
  return Number.isFinite(skewness) ? skewness : 0;
}

/** `values` has those of each of the `points`. Each kind of doubt gets one sentence, on its worst case. */
export function metricWarnings(
  points: readonly Readings[],
  values: readonly (readonly ValueTotals[])[],
): Diagnostic[] {
  const means = points.flatMap((readings, at) =>
    values[at].filter(({ isProbability }) => !isProbability && readings.frames > 1).map((value) => {
      const spreads = [value.overall, ...value.byUser ?? []];
      const skewness = Math.max(...spreads.map((spread) => Math.abs(skewnessOf(readings, spread))));
      const wanted = skewness > MILD_SKEWNESS ? DRAWS_FOR_SKEWNESS * skewness ** 2 : 0;
      return { readings, value, shortfall: wanted / channelDraws(readings) };
    })
  );
  const warnings: Diagnostic[] = [];
  const [skewed] = means.filter(({ shortfall }) => shortfall > 1).sort((a, b) =>
    b.shortfall - a.shortfall
  );
  if (skewed) {
    const { readings, value } = skewed;
    const realizations = realizationsOf(readings.setup);
    warnings.push(diagnostic(
      "skewed-metric",
      `With ${namePoints([readings])} a few frames rule a mean of ${quote(value.name)}, so its ` +
        "interval may be too narrow; ",
      ...realizations.areAllMetBy(readings.frames)
        ? [`bring more ${realizations.unit}`]
        : ["run more ", option("frames")],
      ", or return true or false if it counts rare events.",
    ));
  }
  const zero = means.find(({ value: { overall } }) => overall.mean === 0 && overall.squares === 0);
  if (zero) {
    warnings.push(diagnostic(
      "constant-metric",
      `With ${namePoints([zero.readings])} ${
        quote(zero.value.name)
      } was 0 in every frame, so its ` +
        "interval has no width; if it counts rare events, return true or false.",
    ));
  }
  return warnings;
}
