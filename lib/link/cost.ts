// Rough costs of the link on one core. The number of workers follows from them, and so does the number
// of draws that calibration can afford.
import { distinct, sum } from "../numeric/lists.ts";
import type { LinkPoint } from "../precoding/link_point.ts";
import { type BinNeeds, binPlan } from "./calibration/bin_plan.ts";
import type { Ensemble } from "./estimation/ensemble.ts";
import { routeOf, ROUTES } from "./routes.ts";
import type { LinkSetup } from "./setup.ts";

/** Operations in a second. */
const TYPICAL_FLOPS = 1e10;
/** The frames of a run that names no number. */
const USUAL_FRAMES = 100;
/** The draws that a step of calibration usually takes. */
const USUAL_DRAWS = 32;

export function estimateSeconds(setup: LinkSetup): { perDraw: number; toPrepare: number } {
  const { ensemble, points, hasLinearImpairments: isImpaired } = setup;
  const perDraw = frameFlops(setup, points) / TYPICAL_FLOPS;
  if (setup.scaling === "frame") return { perDraw, toPrepare: 0 };
  const sampled = points.filter((point) => isImpaired || setup.isCalibrated(point));
  const ofBins = sum(sampled.map((point) => binDrawFlops(ensemble, point, { isImpaired })));
  return {
    perDraw,
    toPrepare: USUAL_DRAWS * (ofBins / TYPICAL_FLOPS + (setup.isNonlinear ? perDraw : 0)),
  };
}

/** A step of calibration may spend on one point what a usual run of it costs, or a second if that is more. */
export function affordableDraws(ensemble: Ensemble, drawFlops: number): number {
  return Math.max(TYPICAL_FLOPS, USUAL_FRAMES * productFlops(ensemble)) / drawFlops;
}

/** Drawing a frame's channel, and W in all its bins. */
function productFlops({ model: { antennas, users, taps }, frameLength }: Ensemble): number {
  return users * (antennas * taps * (200 + 8 * users) + frameLength * users * (100 + 6 * users));
}

export function frameFlops(setup: LinkSetup, points: readonly LinkPoint[]): number {
  const { ensemble, hasHardware, source } = setup;
  const { model, frameLength, isKnown, usesPilots } = ensemble;
  const { antennas, users } = model;
  const pilots = usesPilots ? 80 * frameLength * users * antennas : 0;
  const estimates = distinct(points.map((point) => ensemble.estimateKey(point))).length;
  const decoding = setup.options.mcs === undefined ? 0 : 200 * source.constellation.bitsPerSymbol;
  const perPoint = points.map((point) => {
    const perAntenna = ROUTES[routeOf(point, setup.routeNeeds())].flops(model) +
      (hasHardware ? 1000 : 0);
    const iterations = (point.precoder.solves ?? 0) * matrixFlops(users) *
      (model.taps > 1 ? frameLength : 1);
    return frameLength * (users * (200 + decoding + 8 * users) + antennas * perAntenna) +
      iterations;
  });
  return 5e5 + estimates * (productFlops(ensemble) * (isKnown ? 1 : 2.5) + pilots) + sum(perPoint);
}

/** One draw of some bins, for one point. */
export function binDrawFlops(ensemble: Ensemble, { precoder }: LinkPoint, needs: BinNeeds): number {
  const { antennas, users, taps } = ensemble.model;
  const { binCount, thinning, frames } = binPlan(ensemble, needs);
  const solves = (needs.isImpaired ? 3 : 1) + (precoder.solves ?? 0);
  const matrices = binCount / thinning * (ensemble.isEstimated ? 2 : 1);
  return 1e6 + frames * (5e4 + 200 * antennas * users * taps) +
    matrices * solves * matrixFlops(users);
}

function matrixFlops(users: number): number {
  return 1e4 + 30 * users ** 3;
}
