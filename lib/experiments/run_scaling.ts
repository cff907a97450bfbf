// One scaling for all the combinations of a sweep, so that their rows can be compared.
import type { LinkSetup } from "../link/setup.ts";
import { frameScalingWarning } from "../link/setup_warnings.ts";
import type { SetupFacts } from "../meters/meter.ts";
import { distinct } from "../numeric/lists.ts";
import { type Diagnostic, diagnostic, option } from "../options/diagnostics.ts";
import { InputError } from "../options/errors.ts";
import type { Decisions, SetupTotals } from "../simulation/experiment.ts";
import type { Scenario } from "./scenario.ts";
import { listSetups } from "./setups.ts";

/**
 * If any combination must be scaled frame by frame, all are. The paper's integrals and calibration
 * give the same factors, so they may stand side by side, unless the integrals are only approximate.
 */
export function decideScaling(scenarios: readonly Scenario[]): Decisions | undefined {
  const setups = scenarios.filter(({ scaling }) => scaling === undefined).flatMap(possibleSetups);
  if (distinct(setups.map(({ scaling }) => scaling)).length < 2) return undefined;
  const cause = setups.find(({ frameScalingCause }) => frameScalingCause)?.frameScalingCause;
  if (cause) {
    const warning = frameScalingWarning(`at some swept values ${cause}`);
    return { options: { scaling: "frame" }, warnings: [warning] };
  }
  const isApproximate = setups.some(({ scaling, ensemble }) =>
    scaling === "wishart" && ensemble.model.wishartWarning
  );
  return isApproximate ? { options: { scaling: "calibrated" }, warnings: [] } : undefined;
}

/** A combination that is refused gets its error when its turn comes. */
function possibleSetups(scenario: Scenario): LinkSetup[] {
  try {
    return listSetups(scenario);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** Only a checkpoint of an earlier release can have both kinds of scaling without a sweep of them. */
export function mixedScalingWarnings(setups: readonly SetupTotals<SetupFacts>[]): Diagnostic[] {
  const byDefault = setups.filter(({ swept }) => !swept.scaling);
  if (distinct(byDefault.map(({ scenario }) => scenario.scaling === "frame")).length < 2) return [];
  return [diagnostic(
    "earlier-release",
    "This checkpoint is of an earlier release, which gave only some of the swept values ",
    option("scaling", "frame"),
    ". Do not compare their rows with the others, or run the scenario again with a new checkpoint.",
  )];
}
