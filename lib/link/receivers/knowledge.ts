// What the receiver of a stream knows of its gain. That decides what is its signal, interference and
// noise, and the scaling, the power rules and the meters all ask here.
import type { Field } from "../../options/fields.ts";
import type { Waveform } from "../framing.ts";

/** A user knows only its mean gain, as in the paper, or also its own gain in each bin. */
export type Equalizer = "none" | "bin";

export const EQUALIZER_FIELD: Field = {
  kind: "word",
  placeholder: "kind",
  help: "none, as in the paper, or bin, where receivers know their gain in each bin",
  default: "none",
  choices: ["none", "bin"],
};

/**
 * Where the scale factors come from: the paper's integrals, the theory of this channel's covariances,
 * draws of the channel, or each frame.
 */
export type Scaling = "wishart" | "theory" | "calibrated" | "frame";

export interface Knowledge {
  /** Over what the gain that it knows is a mean. */
  readonly gain: "ensemble" | "frame" | "bin";
  /** Whether it knows any of the fading, so that each frame has a rate of its own. */
  readonly followsFading: boolean;
  readonly equalizes: boolean;
  /** Whether each bin has a SINR of its own, and not only the whole frame. */
  readonly hasBinSinrs: boolean;
  /** Whether it has MMSE weights, which depend on the noise. */
  readonly weighsNoise: boolean;
}

export function knowledgeOf(
  link: { equalizer?: Equalizer; scaling?: Scaling; waveform?: Waveform },
): Knowledge {
  const equalizes = link.equalizer === "bin";
  const gain = equalizes ? "bin" : link.scaling === "frame" ? "frame" : "ensemble";
  return {
    gain,
    followsFading: gain !== "ensemble",
    equalizes,
    hasBinSinrs: equalizes && link.waveform === "ofdm",
    weighsNoise: equalizes && link.waveform !== "ofdm",
  };
}
