// Rough costs of the link on one core. The number of workers follows from them, and so does the number
// of draws that calibration can afford.
import { distinct, sum } from "../numeric/lists.ts";
import type { LinkPoint } from "../precoding/link_point.ts";
import { type BinNeeds, binPlan } from "./estimation/bin_plan.ts";
import type { Ensemble } from "./estimation/ensemble.ts";
import { routeOf, ROUTES } from "./routes.ts";
import type { LinkSetup } from "./setup.ts";

/** Operations in a second. */
export const TYPICAL_FLOPS = 1e10;
/** A run with no options has so many frames, and so many different F: ZF's, and RZF's at each SNR. */
const USUAL_FRAMES = 100;
const USUAL_MATRICES = 16;
/** On two cores, this leaves the first row within about two seconds. */
const BUDGET_SECONDS = 1.5;
/** Even a large array in short frames can afford this many, which give its gains to about 1 %. */
const LEAST_MATRICES = 1024;
/** The draws that a step of calibration usually takes. */
const USUAL_DRAWS = 32;

/** What all the points share of a draw, and what each adds. */
interface DrawFlops {
  readonly shared: number;
  readonly own: number;
}

export function estimateSeconds(setup: LinkSetup): { perDraw: number; toPrepare: number } {
  const { ensemble, points, hasLinearImpairments: isImpaired } = setup;
  const perDraw = frameFlops(setup) / TYPICAL_FLOPS;
  if (setup.scaling === "frame") return { perDraw, toPrepare: 0 };
  const sampled = points.filter((point) => isImpaired || setup.samplesStatistics(point));
  const { shared, own } = binDrawFlops(ensemble, points[0], { isImpaired });
  const ofBins = sampled.length && shared + sampled.length * own;
  return {
    perDraw,
    toPrepare: USUAL_DRAWS * (ofBins / TYPICAL_FLOPS + (setup.isNonlinear ? perDraw : 0)),
  };
}

/**
 * The budget of one step of calibration is what the frames of a usual run would cost, and at least
 * BUDGET_SECONDS. A point's draws are priced as in such a run, so they do not depend on its other points.
 */
function affordableDraws(ensemble: Ensemble, { shared, own }: DrawFlops): number {
  const budget = Math.max(BUDGET_SECONDS * TYPICAL_FLOPS, USUAL_FRAMES * productFlops(ensemble));
  return budget / (shared + USUAL_MATRICES * own);
}

export function affordableBinDraws(ensemble: Ensemble, point: LinkPoint, needs: BinNeeds): number {
  const least = point.precoder.solves ? 0 : LEAST_MATRICES / matricesOf(ensemble, needs);
  return Math.max(least, affordableDraws(ensemble, binDrawFlops(ensemble, point, needs)));
}

/** A draw is one frame of this length with the hardware, and one without. */
export function affordableFrames(
  ensemble: Ensemble,
  point: LinkPoint,
  frameLength: number,
): number {
  const { model, model: { antennas, users, taps }, isKnown, estimatesEachSnr } = ensemble;
  const products = 2 * productFlops({ model, frameLength }) * (isKnown ? 1 : 2.5);
  const shared = 1e6 + 2 * iterationFlops(point, users, taps > 1 ? frameLength : 1);
  const own = 1e5 + frameLength * (antennas * (1000 + 20 * users) + 400 * users);
  return affordableDraws(
    ensemble,
    estimatesEachSnr ? { shared, own: own + products } : { shared: shared + products, own },
  );
}

/** Drawing a frame's channel, and W in all its bins. */
function productFlops(
  { model: { antennas, users, taps }, frameLength }: Pick<Ensemble, "model" | "frameLength">,
): number {
  return users * (antennas * taps * (200 + 8 * users) + frameLength * users * (100 + 6 * users));
}

function frameFlops(setup: LinkSetup): number {
  const { ensemble, points, hasHardware, source } = setup;
  const { model, frameLength, isKnown, usesPilots } = ensemble;
  const { antennas, users } = model;
  const pilots = usesPilots ? pilotFlops(ensemble) + arrayFilterFlops(ensemble, model.taps) : 0;
  const estimates = distinct(points.map((point) => ensemble.estimateKey(point))).length;
  const decoding = setup.options.mcs === undefined
    ? 0
    : 200 * source.constellations[0].bitsPerSymbol;
  const perPoint = points.map((point) => {
    const perAntenna = ROUTES[routeOf(point, setup.routeNeeds())].flops(model) +
      (hasHardware ? 1000 : 0);
    const iterations = iterationFlops(point, users, model.taps > 1 ? frameLength : 1);
    return frameLength * (users * (200 + decoding + 8 * users) + antennas * perAntenna) +
      iterations;
  });
  return 5e5 + estimates * (productFlops(ensemble) * (isKnown ? 1 : 2.5) + pilots) + sum(perPoint);
}

function pilotFlops({ model: { antennas, users }, frameLength }: Ensemble): number {
  return 80 * frameLength * users * antennas;
}

/** An estimator of the whole array multiplies each of so many taps or bins by an M×M matrix. */
function arrayFilterFlops(
  { model: { antennas, users }, estimator }: Ensemble,
  columns: number,
): number {
  return estimator?.userError ? 8 * antennas ** 2 * users * columns : 0;
}

/** An estimate with a law is drawn twice, with both signs of its noise. */
function matricesOf(ensemble: Ensemble, needs: BinNeeds): number {
  const { binCount, thinning } = binPlan(ensemble, needs);
  return binCount / thinning * (ensemble.isEstimated && !ensemble.estimator!.userError ? 2 : 1);
}

/** One draw of some bins. */
function binDrawFlops(ensemble: Ensemble, point: LinkPoint, needs: BinNeeds): DrawFlops {
  const { model: { antennas, users, taps }, estimatesEachSnr } = ensemble;
  const { frames } = binPlan(ensemble, needs);
  const matrices = matricesOf(ensemble, needs);
  const channels = needs.isImpaired ? 3 : 1;
  const filters = arrayFilterFlops(ensemble, ensemble.model.covariances?.parts ? taps : matrices);
  const products = matrices * channels * 16 * antennas * users ** 2 + filters;
  const solves = 1e5 + matrices * channels * matrixFlops(users);
  const iterations = iterationFlops(point, users, matrices);
  const shared = 1e6 + frames * (5e4 + 200 * antennas * users * taps) + iterations +
    (filters && pilotFlops(ensemble) + 2 * arrayFilterFlops(ensemble, taps));
  return estimatesEachSnr
    ? { shared, own: products + solves }
    : { shared: shared + products, own: solves };
}

/** A precoder that iterates is seldom run at many SNRs, so a budget counts this as shared. */
function iterationFlops({ precoder }: LinkPoint, users: number, matrices: number): number {
  return matrices * (precoder.solves ?? 0) * matrixFlops(users);
}

function matrixFlops(users: number): number {
  return 1e4 + 30 * users ** 3;
}
