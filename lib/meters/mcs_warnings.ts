// Why a link that chooses its MCS loses more blocks than it predicts.
import { DECODER_FIELDS, type DecoderOptions } from "../coding/decoder.ts";
import { TARGET_BLER } from "../coding/thresholds.ts";
import { predictsFromEstimate } from "../link/adaptation/basis.ts";
import { knowledgeOf } from "../link/receivers/knowledge.ts";
import { hasStages } from "../link/transmitters/transmitters.ts";
import { NORMAL_QUANTILE } from "../numeric/intervals.ts";
import { type Diagnostic, diagnostic, type MessagePart, option } from "../options/diagnostics.ts";
import type { BlockQuantities } from "./block_columns.ts";
import { hasInexactEstimate, namePoints, type Readings, type SetupFacts } from "./meter.ts";

/** The thresholds and the statistics are not exact, which may cost up to this. */
const TOLERATED_BLER = 1.2 * TARGET_BLER;

export function mcsWarnings(
  points: readonly Readings<BlockQuantities, DecoderOptions>[],
): Diagnostic[] {
  const [{ setup }] = points;
  if (setup.scenario.mcs !== "best") return [];
  const lossy = points.filter(losesTooMany);
  if (lossy.length === 0) return [];
  return [diagnostic(
    "wrong-prediction",
    `With ${namePoints(lossy)} well over ${
      100 * TARGET_BLER
    } % of the blocks are lost, so a lower MCS might deliver more.`,
    ...causesIn(setup).flatMap((cause) => [" ", ...cause]),
  )];
}

/** It judges the frames that were run, whatever other channels might do. */
function losesTooMany(
  { frames, moments: { blockErrors, sentBlocks } }: Readings<BlockQuantities>,
): boolean {
  const blocks = sentBlocks!.total;
  const ofFrames = frames > 1 ? frames * blockErrors.standardError : 0;
  const deviation = Math.max(ofFrames, Math.sqrt(blocks * TOLERATED_BLER));
  return blockErrors.total > TOLERATED_BLER * blocks + NORMAL_QUANTILE * deviation;
}

/** A sentence on each thing in this link that the prediction does not know. */
function causesIn({ scenario, span, isWishart }: SetupFacts<DecoderOptions>): MessagePart[][] {
  const isInexact = hasInexactEstimate(scenario);
  const link = { ...scenario, direction: scenario.link, knowledge: knowledgeOf(scenario) };
  const usesEstimate = predictsFromEstimate(link, !isInexact);
  const isPrefixShort = scenario.cyclicPrefix < span;
  const isImpaired = hasStages(scenario, "all") || isPrefixShort;
  const hasWeakerDecoder = scenario.decoder !== DECODER_FIELDS.decoder.default ||
    scenario.iterations! < Number(DECODER_FIELDS.iterations.default);
  const causes: (MessagePart[] | false)[] = [
    hasWeakerDecoder &&
    [
      "The thresholds are those of the default ",
      option("decoder"),
      " and ",
      option("iterations"),
      ".",
    ],
    isInexact && [
      usesEstimate
        ? "The prediction knows only the mean error of the channel's estimate"
        : "The prediction is a mean over the fading and over the error of the channel's estimate",
      usesEstimate && !isWishart && scenario.pilots !== "spatial-lmmse"
        ? ", which it takes as that of independent antennas."
        : ".",
    ],
    isImpaired &&
    (scenario.scaling === "frame" && (hasStages(scenario, "nonlinear") || isPrefixShort)
      ? [
        "Under ",
        option("scaling", "frame"),
        " the prediction knows nothing of a signal's distortion or of a short prefix.",
      ]
      : ["The prediction knows only the mean effect of hardware and of a short prefix."]),
    !isInexact && !isImpaired && !hasWeakerDecoder && !link.knowledge.equalizes && [
      usesEstimate
        ? "The receivers treat all the bins alike, though their SINRs differ; they follow each bin under "
        : "The prediction is a mean over the fading; it follows each frame's channel under ",
      option("equalizer", "bin"),
      ".",
    ],
  ];
  const found = causes.filter((cause) => cause !== false);
  return found.length > 0
    ? found
    : [["The thresholds hold for Gaussian noise of one power, which this link does not have."]];
}
