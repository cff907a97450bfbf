// Tries each frame of a route in singles, and does it again in doubles if W is too badly conditioned.
//
// The choice follows from the frame and from all the points of the setup, whether or not they still
// run. So it is the same on any thread.
import { strongestUser } from "../kernels/gram.ts";
import { fitsSingles, NeedsDoubles, singleFloorOf } from "../kernels/precision.ts";
import type { Rows } from "../kernels/rows.ts";
import { Doubles } from "../kernels/workspace.ts";
import { mean } from "../numeric/lists.ts";
import type { LinkPoint } from "../precoding/link_point.ts";
import type { Frame } from "./frame.ts";
import type { LinkParts } from "./link.ts";
import { type RouteName, ROUTES } from "./routes.ts";
import type { RouteStage } from "./schedule.ts";

/** The `stage` of a route, in the precision that the setup asks for. */
export function inPrecision(link: LinkParts, route: RouteName, stage: RouteStage): RouteStage {
  if (
    link.setup.singlesObstacle || link.setup.precision === "double" || !ROUTES[route].hasSingles
  ) {
    return stage;
  }
  const floorOf = floorFinder(link);
  // Stages keep their work for as long as they are given the same object.
  let last: { given: Frame; used: Frame } | undefined;
  return {
    capacity: stage.capacity,
    carry(frame, batch) {
      if (last?.given !== frame) {
        last = { given: frame, used: { ...frame, singleFloor: floorOf(frame, batch[0].point) } };
      }
      try {
        return stage.carry(last.used, batch);
      } catch (error) {
        if (!(error instanceof NeedsDoubles)) throw error;
        last.used = frame;
        return stage.carry(frame, batch);
      }
    },
  };
}

/** Gives the `singleFloor` of a frame whose estimate is that of a `point`. */
function floorFinder(
  { workspace, setup }: LinkParts,
): (frame: Frame, point: LinkPoint) => number | undefined {
  const { ensemble, direction } = setup;
  const { antennas, users } = ensemble.model;
  const energies = new Doubles(workspace, antennas * users);
  const strongestIn = (taps: Rows): number => strongestUser(taps, users, energies);
  return ({ key, estimate, channel, pathLoss }, point) => {
    const points = setup.points.filter((other) =>
      other.precoder.gram && ensemble.estimateKey(other) === ensemble.estimateKey(point)
    );
    const regularizations = points.map(({ regularization }) => regularization);
    const isInRange = fitsSingles(Math.sqrt(mean(pathLoss))) &&
      regularizations.every((rho) => rho === Infinity || fitsSingles(1 + rho));
    // Both precisions then have the same factors.
    if (key.calibration || !isInRange) return undefined;

    const strongest = strongestIn(estimate);
    const gain = estimate === channel ? strongest : Math.max(strongest, strongestIn(channel));
    const spread = direction === "downlink" ? mean(pathLoss) / Math.min(...pathLoss) : 1;
    return singleFloorOf({
      strongest,
      regularization: Math.min(...regularizations),
      dynamicRange: gain * spread / Math.min(...points.map(({ noiseVariance }) => noiseVariance)),
      symbols: ensemble.band.length,
    });
  };
}
