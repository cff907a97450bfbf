// What to know of a link that runs on the factors of the theory.
import { type Diagnostic, diagnostic, option } from "../../options/diagnostics.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import type { LinkSetup } from "../setup.ts";
import { roughnessWarnings } from "./roughness.ts";

/** It works out every point's theory, and so refuses a point that has none before any frame is sent. */
export function theoryScalingWarnings(
  setup: LinkSetup,
  points: readonly LinkPoint[] = setup.points,
): Diagnostic[] {
  if (setup.scaling !== "theory") return [];
  const computed = points.filter((point) => !setup.samplesStatistics(point))
    .map((point) => ({ point, errorsDb: setup.theory.at(point).errorsDb }));
  const advice = [
    "the power and the bias may be off too, so use ",
    option("scaling", "calibrated"),
  ];
  const uncovered = [
    ...setup.precoders.filter(({ gram }) => !gram).map(({ name }) => `the precoder ${name}`),
    ...setup.hasHardware ? ["the hardware"] : [],
    ...setup.leaks ? ["the short prefix"] : [],
    ...setup.knowledge.equalizes ? ["the equalizer"] : [],
  ];
  const sampled = diagnostic(
    "sampled-factors",
    option("scaling", "theory"),
    ` does not cover ${uncovered.join(" and ")}, so any factors for that are still measured.`,
  );
  return [
    ...roughnessWarnings(setup.ensemble.model, computed, advice),
    ...uncovered.length > 0 ? [sampled] : [],
  ];
}
