// A user's own metric: what it is given, and how it is called for one frame at one point.
import type { FrameArrays } from "../../link/frame_arrays.ts";
import type { PointModel } from "../../link/receivers/point_model.ts";
import type { Reception } from "../../link/receivers/reception.ts";
import { withPool } from "../../numeric/algebra/pool.ts";
import { ComplexArray } from "../../numeric/complex_array.ts";
import { distinct } from "../../numeric/lists.ts";
import { option } from "../../options/diagnostics.ts";
import { diagnosticOf, InputError, inputError, quote } from "../../options/errors.ts";
import type { Field } from "../../options/fields.ts";
import type { ParameterValues } from "../../options/parameters.ts";

import { nameSnrs } from "../../precoding/point_names.ts";
import { claimName, OwnCode } from "../../runtime/own_code.ts";
import { type ErrorPowers, type MetricValue, readAnswer } from "./answer.ts";
import type { MetricTotals } from "./totals.ts";

/** One frame at one point. Each array is computed only if the metric reads it. */
export interface MetricRequest<Parameters = Readonly<Record<string, number>>> {
  /** What was sent, with axes [user, symbol]. */
  readonly symbols: ComplexArray;
  /** What the receivers made of it, with the same axes. A user that gets no power has zeros. */
  readonly estimates: ComplexArray;
  /**
   * What the antennas send, after any hardware and with no prefix: [antenna, sample]. On the uplink
   * it is what the users send, power control included: [user, sample].
   */
  readonly samples: ComplexArray;
  /** The true A, of unit mean power, with axes [bin, antenna, user]. */
  readonly channel: ComplexArray;
  /** F·diag(β√q), with the same axes. On the uplink it is the F of the detector Fᵀ. */
  readonly precoder: ComplexArray;
  /** Each user's path loss p_k, with axes [1, user]. */
  readonly pathLoss: ComplexArray;
  /** σ², the noise variance. */
  readonly noiseVariance: number;
  /** The `parameters` that it declares, as `set` and `sweep` have changed them. */
  readonly parameters: Parameters;
}

/** Returns the same names in every frame. Each becomes a column: its mean, with `Low` and `High`. */
export type MetricFunction<Parameters = Readonly<Record<string, number>>> = (
  request: MetricRequest<Parameters>,
) => Readonly<Record<string, MetricValue>>;

type MetricChoice = MetricFunction<never> | string | URL;

/** Measurements of your own. */
export interface MetricOptions {
  /** Functions, or the paths of modules that export one. Each is called for every frame of every point. */
  metric?: MetricChoice | readonly MetricChoice[];
}

export const METRIC_FIELDS: Record<keyof MetricOptions, Field> = {
  metric: {
    kind: "words",
    placeholder: "module",
    help: "your own measurement of each frame, as a .ts or .js file; repeatable",
    takesCode: true,
    givesWayToParameter: true,
    isRepeatable: true,
  },
};

export interface Metric {
  readonly name: string;
  readonly own: OwnCode<MetricRequest>;
}

/** A scenario's metrics, once their modules are loaded. */
export function findMetrics(
  { metric = [], set }: MetricOptions & { readonly set?: ParameterValues },
): Metric[] {
  const taken = new Set<string>();
  return distinct([metric].flat()).map((source) => {
    if (typeof source !== "function") {
      throw inputError(
        "wrong-type",
        option("metric"),
        ` must be a function or the path of a .ts or .js module, but is ${quote(source)}.`,
      );
    }
    const name = claimName(source, "metric", taken);
    return { name, own: new OwnCode(source, { role: "metric", name, set }) };
  });
}

/** One frame at one point. */
export interface MeasuredFrame {
  readonly arrays: FrameArrays;
  readonly reception: Reception;
  /** The place of the point in the setup, and every point's model. */
  readonly at: number;
  readonly models: readonly PointModel[];
  readonly errorPowers: ErrorPowers;
}

/** The metric's totals over this one frame. A failure goes into them, and stops nothing else. */
export function measure({ name, own }: Metric, measured: MeasuredFrame): MetricTotals {
  const { arrays, reception: { frame }, at, errorPowers } = measured;
  const { precoder, snrDb } = arrays.link.setup.points[at];
  const place = `${frame.place} of ${nameSnrs([{ precoder: precoder.name, snrDb }])}`;
  const totals = { metric: name, place, frames: 1 };
  let isCurrent = true;
  try {
    const request = requestOf(measured, () => isCurrent);
    const source = { subject: own.subject, place, order: frame.order, errorPowers };
    return {
      ...totals,
      ...own.run(place, (call) => readAnswer(withPool(() => call(request)), source)),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...totals, values: [], failure: diagnosticOf(error) };
  } finally {
    isCurrent = false;
  }
}

function requestOf(
  { arrays, reception, at, models }: MeasuredFrame,
  isCurrent: () => boolean,
): Omit<MetricRequest, "parameters"> {
  const point = arrays.link.setup.points[at];
  const forms = {
    symbols: () => arrays.symbols(reception),
    estimates: () => arrays.pooledEstimates(reception, at, models),
    samples: () => arrays.samples(reception, point),
    channel: () => arrays.channel(reception),
    precoder: () => arrays.precoder(reception, point),
    pathLoss: () => ComplexArray.fromReal([reception.frame.pathLoss]),
  };
  const request = {};
  for (const [name, form] of Object.entries(forms)) {
    let array: ComplexArray | undefined;
    const get = (): ComplexArray => {
      if (array || isCurrent()) return array ??= form();
      throw new InputError(
        `This frame is over, so its ${name} can no longer be computed; read it inside the metric, ` +
          "and keep the array.",
      );
    };
    Object.defineProperty(request, name, { get, enumerable: true });
  }
  return Object.assign(request as MetricRequest, { noiseVariance: point.noiseVariance });
}
