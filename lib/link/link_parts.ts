// What the stages of a link are built from.
import type { Workspace } from "../kernels/workspace.ts";
import type { Acquisition } from "./estimation/acquisition.ts";
import type { Framing } from "./framing.ts";
import type { BandGram } from "./matrices/band_gram.ts";
import type { LinkSetup, MeterNeeds } from "./setup.ts";

export interface LinkVariant {
  readonly needs: MeterNeeds;
  /** Leaves out the nonlinear hardware. */
  readonly isLinear?: boolean;
  /** Lets a route sum the errors of the estimates' spectra, and says if the estimates are read too. */
  readonly errorSums?: "only" | "with signals";
}

export interface LinkParts {
  readonly setup: LinkSetup;
  readonly variant: LinkVariant;
  readonly workspace: Workspace;
  readonly framing: Framing;
  readonly acquisition: Acquisition;
  /** W in every bin, with or without AᵀÂ*. All the stages share it. */
  readonly gramOf: (withCross: boolean) => BandGram;
}
