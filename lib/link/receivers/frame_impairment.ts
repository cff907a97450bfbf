// Without a calibration, a receiver learns from each frame what the hardware did to it.
import type { Complex } from "../../numeric/complex_array.ts";
import { complexMean, innerProduct } from "../../numeric/lists.ts";
import type { UserImpairment } from "./point_model.ts";
import type { UserStream } from "./user_weights.ts";

export type MeasuredBins = Record<"received" | "ideal" | "sent", Float64Array>;

/** Interference under this share of the signal is left out of the fit. */
const NEGLIGIBLE_SHARE = 1e-6;
const LEAST_SHARE_APART = 0.1;

/**
 * What the hardware and a short prefix did to one user in this frame. Its noiseless bins are fitted
 * by least squares as g·x + h·y, where x is the signal that it expects and x + y is what an ideal
 * link would have brought. So the other streams do not enter the factor g on its gain.
 */
export function measureImpairment(
  stream: Pick<UserStream, "user" | "powers" | "gains">,
  { received, ideal, sent }: MeasuredBins,
  knowsEachBin: boolean,
): UserImpairment {
  const { own } = stream.gains();
  const amplitude = Math.sqrt(stream.powers[stream.user]);
  const mean = complexMean(own);
  const x = new Float64Array(sent.length);
  for (let at = 0; at < sent.length; at += 2) {
    const re = knowsEachBin ? own[at] : mean.re;
    const im = knowsEachBin ? own[at + 1] : mean.im;
    x[at] = amplitude * (re * sent[at] - im * sent[at + 1]);
    x[at + 1] = amplitude * (re * sent[at + 1] + im * sent[at]);
  }
  const y = ideal.map((part, at) => part - x[at]);
  const energy = innerProduct(x, x).re;
  const hasOthers = innerProduct(y, y).re > NEGLIGIBLE_SHARE * energy;
  const apart = hasOthers ? residualOf(x, y, projection(x, y)) : x;
  // In a frame of very few symbols, x may lie along y.
  const isApart = innerProduct(apart, apart).re > LEAST_SHARE_APART * energy;
  const factor = projection(received, isApart ? apart : ideal);
  const gain = Math.hypot(factor.re, factor.im);
  if (!(gain > 0)) return { gain: 1, distortion: 0, meanDistortion: 0 };
  const residual = residualOf(received, ideal, factor);
  const distortion = 2 * innerProduct(residual, residual).re / (gain ** 2 * residual.length);
  return { gain, phase: Math.atan2(factor.im, factor.re), distortion, meanDistortion: distortion };
}

/** The c that makes ‖a − c·b‖ least. */
function projection(a: Float64Array, b: Float64Array): Complex {
  const { re, im } = innerProduct(a, b);
  const energy = innerProduct(b, b).re;
  return { re: re / energy, im: im / energy };
}

/** a − c·b. */
function residualOf(a: Float64Array, b: Float64Array, { re, im }: Complex): Float64Array {
  const result = new Float64Array(a.length);
  for (let at = 0; at < a.length; at += 2) {
    result[at] = a[at] - (re * b[at] - im * b[at + 1]);
    result[at + 1] = a[at + 1] - (re * b[at + 1] + im * b[at]);
  }
  return result;
}
