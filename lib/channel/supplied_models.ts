import type { ChannelSize } from "../kernels/gram.ts";
import { type FrameKey, Stream } from "../kernels/random.ts";
import { Doubles, type Workspace } from "../kernels/workspace.ts";
import { checkArray } from "../numeric/complex_array.ts";
import { InputError } from "../numeric/errors.ts";
import { indices, sum } from "../numeric/lists.ts";
import { Moments } from "../numeric/moments.ts";
import type { ArraySize } from "../theory/checks.ts";
import type { ChannelSet } from "./channel_set.ts";
import type { ChannelDrawer, ChannelFunction, ChannelModel } from "./model.ts";

/** Frame f uses realization f mod R. */
export function setModel(set: ChannelSet): ChannelModel {
  const { data, shape: [realizations, antennas, users, taps] } = set.channels;
  const width = data.length / realizations;
  const realization = ({ frame }: FrameKey): Float64Array =>
    data.subarray(frame % realizations * width, (frame % realizations + 1) * width);
  return {
    ...suppliedModel({ antennas, users, taps }, tapProfile(data, taps), realization),
    set,
    sample: data,
  };
}

// Enough draws to learn a function's power, and the delay profile that estimation and ageing use.
const PROFILE_ROWS = 1024;
const MIN_PROBES = 8;

export function functionModel(channel: ChannelFunction, size: ArraySize): ChannelModel {
  const { antennas, users } = size;
  let taps: number | undefined;
  const call = (key: FrameKey): Float64Array => {
    const result = channel({ antennas, users, random: new Stream(key, "fading") });
    const shape = checkArray("The channel function's result", result, TAP_AXES);
    taps ??= shape[2];
    if (String(shape) !== String([antennas, users, taps])) {
      throw new InputError(
        `The channel function must always return shape [${antennas}, ${users}, ${taps}], ` +
          `but returned [${shape.join(", ")}].`,
      );
    }
    return result.data;
  };
  const probe = (frame: number): Float64Array => call({ seed: 0, frame, calibration: true });
  const probes = Math.max(MIN_PROBES, Math.ceil(PROFILE_ROWS / (antennas * users)));
  const sample = probe(0).slice(), powers = new Moments();
  const profiles = indices(probes).map((frame) => tapProfile(probe(frame), taps!));
  for (const one of profiles) powers.add(sum(one));
  const profile = profiles[0].map((_, tap) => sum(profiles.map((one) => one[tap])) / probes);
  const advice =
    `The channel function's taps have a mean power of ${powers.mean.toPrecision(3)} per ` +
    "antenna and user; scale them to 1, and give any loss as pathLossDb.";
  if (!(powers.mean > 0.1 && powers.mean < 10)) throw new InputError(advice);
  const warning = Math.abs(powers.mean - 1) > 0.02 + 5 * powers.standardError ? advice : undefined;
  return { ...suppliedModel({ ...size, taps: profile.length }, profile, call), sample, warning };
}

export const TAP_AXES: readonly string[] = ["antenna", "user", "tap"];

/** The mean power of each tap, over packed rows of `taps` taps. */
export function tapProfile(data: Float64Array, taps: number): Float64Array {
  const profile = new Float64Array(taps), rows = data.length / (2 * taps);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let tap = 0; tap < taps; tap++, at += 2) profile[tap] += data[at] ** 2 + data[at + 1] ** 2;
  }
  return profile.map((energy) => energy / rows);
}

function suppliedModel(
  size: ChannelSize,
  profile: Float64Array,
  realization: (key: FrameKey) => Float64Array,
): ChannelModel {
  return {
    ...size,
    profile,
    settings: {},
    isWishart: false,
    usersAreAlike: false,
    createDrawer(workspace: Workspace): ChannelDrawer {
      const amplitudes = new Doubles(workspace, size.taps).write(profile.map(Math.sqrt));
      return {
        draw: (target, key) => void target.write(realization(key)),
        // Nothing is known of how such a channel evolves, so what is new in it is white.
        drawInnovation: (target, key, correlation) =>
          void new Stream(key, "ageing").fillNormal(target, Math.sqrt(1 - correlation ** 2))
            .scaleColumns(amplitudes),
      };
    },
  };
}
