// Scale factors for any channel and precoder, as one call.
import {
  CHANNEL_KEYS,
  type ChannelOptions,
  createModel,
  modelWarnings,
} from "../../channel/models.ts";
import { frameKey } from "../../kernels/random.ts";
import { ComplexArray } from "../../numeric/complex_array.ts";
import { distinct, indices } from "../../numeric/lists.ts";
import { sampleNow } from "../../numeric/sampling.ts";
import { checkKeys } from "../../options/checks.ts";
import { InputError } from "../../options/errors.ts";
import { readOption } from "../../options/fields.ts";
import { type ParameterValues, readParametersOf } from "../../options/parameters.ts";
import { POWER_FIELD } from "../../precoding/power_rules.ts";
import type { Precoder, PrecoderFunction } from "../../precoding/precoder.ts";
import {
  type BuiltInPrecoderOptions,
  findPrecoder,
  PRECODER_FIELDS,
  type PrecoderName,
} from "../../precoding/precoders.ts";
import { probePrecoder } from "../../precoding/probe.ts";
import {
  planFactors,
  PRECODING_KEYS,
  type PrecodingOptions,
  type ScaleFactors,
} from "../../precoding/scale_factors.ts";
import { pathLosses } from "../../theory/checks.ts";
import { binLayout } from "../calibration/bin_record.ts";
import { BinSampler } from "../calibration/bin_sampler.ts";
import { StatisticsTally } from "../calibration/statistics.ts";
import { shortfallWarning } from "../calibration/tally.ts";
import { Ensemble } from "../estimation/ensemble.ts";
import {
  ChunkMatrices,
  type Normalization,
  NORMALIZATION_FIELD,
} from "../matrices/chunk_matrices.ts";
import type { Scaling } from "../receivers/knowledge.ts";
import { solvesWithGram } from "../routes.ts";

/** The steps on arrays scale by a mean over frames. */
export const SCALINGS: readonly Scaling[] = ["wishart", "calibrated"];

/** Options of {@linkcode calibrate}. */
export interface CalibrateOptions
  extends ChannelOptions, BuiltInPrecoderOptions, Omit<PrecodingOptions, "precoder" | "doppler"> {
  /** Values for the parameters that your own precoder and channel declare. */
  set?: ParameterValues;
  /** The input SNR 1/σ². */
  snrDb: number;
  /** A built-in name, or your own function. Default: `"rzf"`. */
  precoder?: PrecoderName | PrecoderFunction;
  /** Default: `"ensemble"`. */
  normalization?: Normalization;
  /** N. Default: 2048, or the bins of a channel set. */
  frameLength?: number;
  /** Default: 1. */
  seed?: number;
}

/**
 * Scale factors for any channel and precoder. It estimates β, each user's α_k and the variances of B from the
 * ensemble, and solves the equal-SINR allocation for them. `pathLossDb` defaults to that of a
 * channel set, and `pilots` sends real pilots.
 *
 * @example
 * ```ts
 * import { calibrate, scaleFactors } from "scmimo";
 * import assert from "node:assert/strict";
 *
 * const point = { antennas: 16, users: 4, snrDb: 10 };
 * const factors = calibrate({ ...point, channel: "rayleigh", correlation: 0.9, taps: 16 });
 * assert.ok(factors.beta < 0.7 * scaleFactors(point).beta);
 * ```
 */
export function calibrate(options: CalibrateOptions): ScaleFactors {
  const own = [
    "snrDb",
    "frameLength",
    "seed",
    "normalization",
    "set",
    ...Object.keys(PRECODER_FIELDS),
  ];
  checkKeys("calibrate", options, distinct([...own, ...CHANNEL_KEYS, ...PRECODING_KEYS]));
  const set = readParametersOf([options.precoder, options.channel], options.set);
  const model = createModel({ ...options, set });
  const { antennas, users } = model;
  const pathLossDb = options.pathLossDb ??
    (typeof model.pathLossDb === "function" ? 0 : model.pathLossDb);
  const pathLoss = pathLosses(pathLossDb ?? 0, users);
  const precoder = probePrecoder(linearPrecoder({ ...options, set }), model);
  const needsWholeBand = precoder.sees === "band";
  const ensemble = new Ensemble(model, options, { pathLoss, needsWholeBand });
  for (const warning of modelWarnings(options, model)) console.warn(warning.text);
  const normalization = readOption(
    { normalization: NORMALIZATION_FIELD },
    options,
    "normalization",
  );
  const point = ensemble.point(precoder, options.snrDb);
  precoder.checkSize?.(model, !model.realizations && normalization === "ensemble");
  const power = precoder.setsPowers ? "equal" : options.power;
  const factorsFrom = planFactors(point, { antennas, users, power, pathLossDb });

  const sampling = { normalization, seed: frameKey(options).seed };
  const rule = readOption({ power: POWER_FIELD }, { power }, "power");
  const use = { users, rule, noiseVariance: point.noiseVariance };
  const losses = { pathLoss, order: indices(users) };
  const estimate = sampleNow(
    {
      width: binLayout(ensemble, {}).width,
      create: () => new BinSampler(ensemble, [point], sampling),
    },
    new StatisticsTally({ ensemble, point, use, losses, wantedError: Infinity }),
  );
  const warning = shortfallWarning(point, estimate);
  if (warning) console.warn(warning);

  const { statistics, phases } = estimate.factors;
  const factors = factorsFrom(statistics!);
  const band = model.usedBins && { frameLength: ensemble.frameLength, usedBins: model.usedBins };
  if (!band && solvesWithGram(point, { antennas, users, normalization })) return factors;
  // A user scales by a real number, so any phase of its mean gain is taken out of F.
  const turns = phases &&
    ComplexArray.build([users], (k) => ({ re: Math.cos(phases[k]), im: -Math.sin(phases[k]) }));
  const matrix = (channel: ComplexArray, frequencies?: readonly number[]): ComplexArray => {
    const given = new ChunkMatrices(
      { channel: () => channel, frequencies, pathLoss },
      normalization,
      "this frame",
    ).at(point);
    return turns ? given.times(turns) : given;
  };
  return { ...factors, matrix, ...band && { band }, ...needsWholeBand && { needsWholeBand } };
}

function linearPrecoder(options: CalibrateOptions): Precoder {
  const precoder = findPrecoder(options.precoder, options);
  if (precoder.sees !== "symbols") return precoder;
  throw new InputError(
    `The precoder ${precoder.name} sees the symbols, and so has no scale factors; run it with simulate.`,
  );
}
