// x
import type { Diagnostic } from "../../options/diagnostics.ts";
import type { LinkSetup } from "../setup.ts";
export function theoryScalingWarnings(setup: LinkSetup): Diagnostic[] {
  return [];
}
