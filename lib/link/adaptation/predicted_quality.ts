// How well the base station expects its estimate to stand for the channel that the symbols meet.
import type { EstimateQuality } from "../estimation/estimate_quality.ts";
import type { EmptyFrame } from "../frame.ts";
import type { LinkSetup } from "../setup.ts";
import { antennaGainMoments } from "../transmitters/reciprocity.ts";

/** An error of reciprocity acts like one of the estimate: its mean is a gain, and its spread is unknown. */
export function predictedQuality(setup: LinkSetup, frame: EmptyFrame): EstimateQuality {
  const quality = frame.estimateQuality();
  if (!setup.hasAntennaGains) return quality;
  const { mean, meanSquare } = antennaGainMoments(setup.options);
  return { ...quality, gains: quality.gains.map((gain) => mean * gain), channelPower: meanSquare };
}
