// A channel set of Rayleigh realizations, for the checks of coverage.
import { ComplexArray, createChannelSet, drawChannel } from "scmimo";

/** The options that put such a set in the place of a scenario's channel model. */
export function asSet(realizations, { antennas, users, taps }, seed) {
  const { data } = drawChannel({
    channel: "rayleigh",
    antennas: realizations * antennas,
    users,
    taps,
    seed,
  });
  const array = new ComplexArray([realizations, antennas, users, taps], data);
  return { channel: createChannelSet({ array }), taps: undefined };
}
