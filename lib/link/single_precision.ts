// Tries each frame of a route in singles, and does it again in doubles if W is too badly conditioned.
//
// The choice follows from the frame and from all the points of the setup, whether or not they still
// run. So it is the same on any thread.
import { strongestUser } from "../kernels/gram.ts";
import { fitsSingles, NeedsDoubles, singleFloorOf } from "../kernels/precision.ts";
import type { Rows } from "../kernels/rows.ts";
import { Doubles } from "../kernels/workspace.ts";
import { mean } from "../numeric/lists.ts";
import { type Diagnostic, diagnostic, type MessagePart, option } from "../options/diagnostics.ts";
import type { LinkPoint } from "../precoding/link_point.ts";
import type { Frame } from "./frame.ts";
import type { LinkParts } from "./link_parts.ts";
import { type RouteName, routeOf, ROUTES } from "./routes.ts";
import type { RouteStage } from "./schedule.ts";
import type { LinkSetup } from "./setup.ts";

/** The `stage` of a route, in the precision that the setup asks for. */
export function inPrecision(link: LinkParts, route: RouteName, stage: RouteStage): RouteStage {
  const { setup } = link;
  if (setup.precision === "double" || obstacleIn(setup) || !ROUTES[route].hasSingles) return stage;
  const floorOf = floorFinder(link);
  // Stages keep their work for as long as they are given the same object.
  let last: { given: Frame; used: Frame } | undefined;
  return {
    capacity: stage.capacity,
    takesOwnSymbols: stage.takesOwnSymbols,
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

/** What keeps all frames in doubles, as it could turn a rounding error into a large one. */
function obstacleIn(setup: LinkSetup): MessagePart | undefined {
  const { scaling, direction, options, knowledge, ensemble } = setup;
  if (scaling === "frame") return option("scaling", "frame");
  if (direction === "uplink") return undefined;
  // Such a user divides by a gain whose fades the estimate's W does not show.
  const hasUnseenFades = knowledge.equalizes && (!ensemble.isKnown || setup.hasAntennaGains);
  if (hasUnseenFades) return "equalizers on a channel that the base station does not know exactly";
  const key = (["dacBits", "transmitter"] as const).find((key) => options[key] !== undefined);
  return key && option(key);
}

export function idlePrecisionWarning(setup: LinkSetup): Diagnostic | undefined {
  if (setup.precision === "double") return undefined;
  const needs = setup.routeNeeds();
  const hasSingles = setup.points.some((point) => ROUTES[routeOf(point, needs)].hasSingles);
  const cause = hasSingles ? obstacleIn(setup) : "these precoders";
  if (cause === undefined) return undefined;
  return diagnostic(
    "idle-option",
    option("precision"),
    " has no effect with ",
    cause,
    ", so the run is in doubles.",
  );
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
    const isInRange = fitsSingles(Math.sqrt(mean(pathLoss))) &&
      points.every(({ regularization: rho }) => rho === Infinity || fitsSingles(1 + rho));
    // Both precisions then have the same factors.
    if (key.calibration || !isInRange) return undefined;

    const strongest = strongestIn(estimate);
    // In a fade, ZF still delivers the power of an average channel, whose gain is M.
    const gain = Math.max(antennas, strongest, estimate === channel ? 0 : strongestIn(channel));
    const spread = direction === "downlink" ? mean(pathLoss) / Math.min(...pathLoss) : 1;
    return singleFloorOf({
      strongest,
      dynamicRange: gain * spread / Math.min(...points.map(({ noiseVariance }) => noiseVariance)),
      symbols: ensemble.band.length,
      taps: ensemble.model.taps,
    });
  };
}
