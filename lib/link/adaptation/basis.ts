// What the choice of an MCS rests on: the link's statistics, or each frame's estimate.
import type { Normalization } from "../matrices/chunk_matrices.ts";
import type { Direction } from "../options.ts";
import type { Knowledge } from "../receivers/knowledge.ts";

interface PredictedLink {
  readonly direction?: Direction;
  readonly normalization?: Normalization;
  readonly knowledge: Knowledge;
}

export function predictsFromEstimate(
  { direction, normalization, knowledge }: PredictedLink,
  isKnown: boolean,
): boolean {
  // On these links even ZF's SINR follows the fading, whatever its receivers know.
  const fadesUnderZf = direction === "uplink" || normalization === "bin";
  return knowledge.followsFading || (fadesUnderZf && isKnown);
}
