// What to know of a network before it runs.
import { hasIndependentError } from "../../network/estimators.ts";
import type { Network } from "../../network/network.ts";
import { toDb } from "../../numeric/decibels.ts";
import { indices } from "../../numeric/lists.ts";
import { type Diagnostic, diagnostic, option } from "../../options/diagnostics.ts";
import type { NetworkScenario } from "./scenario.ts";

/** Even one metre of free space takes more than this from any mobile radio signal. */
const LOUDEST_DB = -20;
const WIDEST_RANGE_DB = 100;

export function networkWarnings(scenario: NetworkScenario): Diagnostic[] {
  const { estimator, cells, side, pilotReuse, angularSpread = 0, uncorrelated } = scenario;
  const width = Math.sqrt(cells!);
  const hasOddWrap = side !== undefined && width > 1 && width % 2 === 1 &&
    (pilotReuse === 2 || pilotReuse === 4);
  const warnings = [
    !hasIndependentError(estimator!) &&
    diagnostic(
      "bound-does-not-hold",
      "The columns uplink, uplinkEdge and uplinkSingleCarrier are empty, because those bounds need a channel estimation error that is independent of the estimate. Read the column useAndForget instead, or use ",
      option("estimator", "mmse"),
      ".",
    ),
    hasOddWrap &&
    diagnostic(
      "odd-grid",
      option("pilotReuse", pilotReuse),
      ` does not fit a grid of ${width} × ${width} cells. Neighbours across the edges that ` +
        "wrap share their pilots, which lowers their rates; give an even number along a side, " +
        "such as ",
      option("cells", (width - 1) ** 2),
      " or ",
      option("cells", (width + 1) ** 2),
      ".",
    ),
    angularSpread > 15 && !uncorrelated &&
    diagnostic(
      "wide-spread",
      `The covariances assume a small angular spread, and at ${angularSpread}° they keep users at the ends of the array too correlated; for rich scattering give `,
      option("uncorrelated", true),
      ".",
    ),
  ];
  return warnings.filter((warning) => warning !== false);
}

/** The usual mistakes in the gains or covariances that another program wrote. */
export function givenGainWarnings(network: Network): Diagnostic[] {
  const { geometry, options, cellOf, cells } = network;
  if (geometry) return [];
  const key = options.gainsDb ? "gainsDb" : "covariances";
  const ownGains = cellOf.map((cell, user) => network.givenGain(cell, user));
  const strongest = toDb(Math.max(...ownGains));
  const weakest = ownGains.indexOf(Math.min(...ownGains.filter((gain) => gain > 0)));
  const followsWeakest = network.read("power") === "max-min" || network.read("powerControl") > 0;
  const misplaced = ownGains.filter((own, user) =>
    indices(cells).some((station) => network.givenGain(station, user) > own)
  );
  const warnings = [
    strongest > LOUDEST_DB && options.noiseDbm === undefined &&
    diagnostic(
      "implausible-gains",
      option(key),
      ` has a gain of ${
        Number(strongest.toFixed(1))
      } dB, which is more than a radio channel has. Give ` +
        `${
          options.gainsDb
            ? "gains in decibels, such as -100"
            : "covariances that include the path loss"
        } ` +
        "or, if they are relative to the noise, ",
      option("noiseDbm", 0),
      ".",
    ),
    followsWeakest && weakest >= 0 && strongest - toDb(ownGains[weakest]) > WIDEST_RANGE_DB &&
    diagnostic(
      "unreachable-user",
      "In ",
      option(key),
      `, user ${weakest} is over ${WIDEST_RANGE_DB} dB weaker than the strongest, and the choice of ` +
        "powers pulls other users down with it; give it a realistic gain.",
    ),
    misplaced.length >= cellOf.length / 2 &&
    diagnostic(
      "weaker-station",
      "In ",
      option(key),
      `, ${misplaced.length} of the ${cellOf.length} users have a stronger station than their own. ` +
        "List the users of station 0 first, then those of station 1, and so on.",
    ),
  ];
  return warnings.filter((warning) => warning !== false);
}
