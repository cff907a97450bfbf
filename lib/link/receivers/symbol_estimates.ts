// The estimates as symbols, from a reception that may have only their bins.
import { Rows } from "../../kernels/rows.ts";

import { onceEach } from "../../numeric/once.ts";
import type { Framing } from "../framing.ts";
import { type Reception, writeEstimates } from "./reception.ts";

/** Gives what writes ŝ to packed rows of its own. Bins that several points share are transformed once. */
export function estimateWriter(framing: Framing, users: number): (reception: Reception) => Rows {
  const { fourier: { workspace }, length } = framing;
  const despreader = (): (owner: object, bins: Rows) => Rows => {
    const symbols = Rows.padded(workspace, users, length);
    return onceEach((_owner: object, bins: Rows) => framing.despread(bins, symbols));
  };
  const despreadReceived = despreader();
  const despreadNoise = despreader();
  const estimates = Rows.packed(workspace, users, length);
  return (reception) => {
    const { frame, delivery, isShared, sent } = reception;
    if (sent === frame.symbols || framing.waveform === "ofdm") {
      return writeEstimates(reception, estimates);
    }
    // The downlink's noise is the same in all of a frame's deliveries.
    const noiseOwner = delivery.noise ? delivery : frame.key;
    const received = despreadReceived(isShared ? delivery : reception, reception.received);
    const noise = despreadNoise(isShared ? noiseOwner : reception, reception.noise);
    return writeEstimates({ ...reception, received, noise }, estimates);
  };
}
