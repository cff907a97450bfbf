// Scale factors from the theory, as one call.
import {
  CHANNEL_KEYS,
  type ChannelOptions,
  createModel,
  modelWarnings,
} from "../../channel/models.ts";
import { distinct } from "../../numeric/lists.ts";
import { checkKeys } from "../../options/checks.ts";
import { linkPoint, wishartStatistics } from "../../precoding/link_point.ts";
import { findPrecoder } from "../../precoding/precoders.ts";
import {
  planFactors,
  PRECODING_KEYS,
  type PrecodingOptions,
  type ScaleFactors,
  type ScaleFactorsOptions,
} from "../../precoding/scale_factors.ts";
import { checkSize, POINT_KEYS } from "../../theory/checks.ts";
import { Ensemble } from "../estimation/ensemble.ts";
import { EnsembleTheory } from "../theory/ensemble_theory.ts";
import { roughnessWarnings } from "../theory/roughness.ts";

/** The options of {@linkcode scaleFactors} for a channel model, which are those of `calibrate`. */
export interface ChannelFactorsOptions extends ChannelOptions, Omit<PrecodingOptions, "doppler"> {
  /** The input SNR 1/σ². */
  snrDb: number;
  /** N, which sets the noise of `pilots`. Default: 2048. */
  frameLength?: number;
}

const PAPER_KEYS: readonly string[] = [...POINT_KEYS, ...PRECODING_KEYS];

/**
 * The scale factors and power allocation of ZF, RZF or time reversal, with no sampling. They are the
 * paper's, which are exact on independent Rayleigh antennas. With any option of a channel model, they are
 * those of `theory` for that model, and `pilots` sets ε. Other channels need `calibrate`.
 *
 * @example
 * ```ts
 * import { scaleFactors } from "scmimo";
 * import assert from "node:assert/strict";
 *
 * const { gammaExact } = scaleFactors({ antennas: 8, users: 2, snrDb: -10, pathLossDb: [0, 20] });
 * assert.ok(Math.abs(gammaExact[0] / gammaExact[1] - 1) < 1e-12);
 *
 * const { beta } = scaleFactors({ channel: "rayleigh", correlation: 0.9, snrDb: 10 });
 * assert.equal(beta.toFixed(4), "3.6058");
 * ```
 */
export function scaleFactors(options: ScaleFactorsOptions | ChannelFactorsOptions): ScaleFactors {
  checkKeys("scaleFactors", options, distinct([...PAPER_KEYS, ...CHANNEL_KEYS, "frameLength"]));
  const hasModel = Object.entries(options).some(([key, value]) =>
    value !== undefined && !PAPER_KEYS.includes(key)
  );
  return hasModel ? modelFactors(options) : paperFactors(options as ScaleFactorsOptions);
}

function paperFactors(options: ScaleFactorsOptions): ScaleFactors {
  checkSize(options);
  const point = linkPoint(options, findPrecoder(options.precoder));
  point.precoder.checkSize?.(options, true);
  return planFactors(point, options)(wishartStatistics(options, point));
}

function modelFactors(options: ChannelFactorsOptions): ScaleFactors {
  const model = createModel(options);
  const { antennas, users } = model;
  const ensemble = new Ensemble(model, options);
  const point = ensemble.point(findPrecoder(options.precoder), options.snrDb);
  point.precoder.checkSize?.(model, true);
  const { statistics, errorsDb } = new EnsembleTheory(ensemble).at(point);
  const pathLossDb = options.pathLossDb ?? model.pathLossDb as readonly number[] | undefined;
  const factors = planFactors(point, { antennas, users, power: options.power, pathLossDb })(
    statistics,
  );
  const rough = roughnessWarnings(model, [{ point, errorsDb }], ["use calibrate"]);
  for (const warning of [...modelWarnings(options, model), ...rough]) console.warn(warning.text);
  return factors;
}
