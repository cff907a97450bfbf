// Where a link's scale factors come from.
import { option } from "../options/diagnostics.ts";
import { type InputError, inputError } from "../options/errors.ts";
import type { Precoder } from "../precoding/precoder.ts";
import type { Ensemble } from "./estimation/ensemble.ts";
import type { Normalization } from "./matrices/chunk_matrices.ts";
import type { Direction } from "./options.ts";
import type { PathLossLaw } from "./path_loss.ts";
import type { Scaling } from "./receivers/knowledge.ts";
import { type EnsembleTheory, noTheory, UNIT_BEAMS } from "./theory/ensemble_theory.ts";

interface ScaledLink {
  readonly direction: Direction;
  readonly ensemble: Ensemble;
  readonly theory: EnsembleTheory;
  readonly precoders: readonly Precoder[];
  readonly pathLoss: PathLossLaw;
  readonly powerControl: number;
  readonly normalization: Normalization;
}

/** The scaling that was `asked` for, if the link allows it. A `cause` says why the default is by frame. */
export function chooseScaling(
  link: ScaledLink,
  asked?: Scaling,
): { scaling: Scaling; cause?: string } {
  const { model, arrivalPowers } = link.ensemble;
  const hasIntegrals = link.normalization === "ensemble" && arrivalPowers === undefined;
  const need = whyOnlyByFrame(link);
  if (asked === undefined) {
    const preferring = link.precoders.find(({ assumesKnownGains }) => assumesKnownGains);
    const cause = need ??
      (preferring && `${preferring.name} is made for users who know their gain`);
    if (cause) return { scaling: "frame", cause };
    return { scaling: model.isWishart && hasIntegrals ? "wishart" : "calibrated" };
  }
  const refusal = (cause: string): InputError =>
    inputError("unfit-scaling", `${cause}; leave `, option("scaling"), " out.");
  if (need && asked !== "frame") {
    throw refusal(`This link must be scaled frame by frame, as ${need}`);
  }
  if (asked === "wishart" && !hasIntegrals) {
    const uncovered = arrivalPowers ? "users that arrive with unequal powers" : "normalization bin";
    throw refusal(`The paper's scale factors do not cover ${uncovered}`);
  }
  const obstacle = link.normalization === "bin" ? UNIT_BEAMS : link.theory.obstacle;
  if (asked === "theory" && obstacle) {
    throw noTheory({
      ...obstacle,
      advice: [...obstacle.advice, ", or leave ", option("scaling"), " out"],
    });
  }
  return { scaling: asked };
}

/** Why no mean over frames can scale this link, if none can. */
function whyOnlyByFrame(
  { direction, ensemble, precoders, pathLoss, powerControl }: ScaledLink,
): string | undefined {
  if (direction === "uplink") {
    if (pathLoss.ofFrame) return "the detector's gains follow the users that each frame draws";
    const arrivalsVary = new Set(pathLoss.rangeDb).size > 1 && powerControl < 1;
    return arrivalsVary
      ? "the detector's gains follow the path losses that each frame draws"
      : undefined;
  }
  const nonlinear = precoders.find(({ sees }) => sees === "symbols");
  if (nonlinear) return `${nonlinear.name} sees the symbols`;
  const reader = precoders.find(({ readsPathLoss }) => readsPathLoss);
  return reader && !ensemble.pathLoss
    ? `${reader.name} reads the path losses, which change from frame to frame`
    : undefined;
}
