// A channel model from a user's function.
import { type FrameKey, Stream } from "../../kernels/random.ts";
import { checkArray, type ComplexArray } from "../../numeric/complex_array.ts";
import { indices, sum } from "../../numeric/lists.ts";
import { Moments } from "../../numeric/moments.ts";
import { diagnostic, option } from "../../options/diagnostics.ts";
import { InputError } from "../../options/errors.ts";
import { OwnCode } from "../../runtime/own_code.ts";
import type { ArraySize } from "../../theory/checks.ts";
import {
  ageToWhite,
  clarkeAgeing,
  drawTurns,
  mixAged,
  type MotionOptions,
  turnBack,
  whiteAgeingWarning,
} from "../ageing.ts";
import type {
  ChannelDrawer,
  ChannelFunction,
  ChannelModel,
  ChannelRequest,
  LinkContext,
} from "../model.ts";
import { TAP_AXES, tapProfile } from "../taps.ts";

// Enough draws to learn a function's power, and the delay profile that estimation uses.
const PROFILE_ROWS = 1024;
const MIN_PROBES = 8;

export function functionModel(
  channel: ChannelFunction<never>,
  size: ArraySize,
  options: MotionOptions & LinkContext,
): ChannelModel {
  const { antennas, users } = size;
  let taps: number | undefined;
  const own = new OwnCode<ChannelRequest, ComplexArray>(channel, {
    role: "channel",
    set: options.set,
  });
  const draw = (key: FrameKey, random: Stream = new Stream(key, "fading")): Float64Array =>
    own.run(`${key.calibration ? "calibration " : ""}frame ${key.frame}`, (call) => {
      const result = call({ antennas, users, random });
      const shape = checkArray("its result", result, TAP_AXES);
      taps ??= shape[2];
      if (String(shape) === String([antennas, users, taps])) return result.data;
      throw new InputError(
        `it must always return shape [${antennas}, ${users}, ${taps}], but returned [${
          shape.join(", ")
        }]`,
      );
    });
  const probe = (frame: number): Float64Array => draw({ seed: 0, frame, calibration: true });
  const probes = Math.max(MIN_PROBES, Math.ceil(PROFILE_ROWS / (antennas * users)));
  const sample = probe(0).slice();
  const powers = new Moments();
  const profiles = indices(probes).map((frame) => tapProfile(probe(frame), taps!));
  for (const one of profiles) powers.add(sum(one));
  const profile = profiles[0].map((_, tap) => sum(profiles.map((one) => one[tap])) / probes);
  const advice = diagnostic(
    "channel-power",
    `The channel function's taps have a mean power of ${powers.mean.toPrecision(3)} per ` +
      "antenna and user; scale them to 1, and give any loss as ",
    option("pathLossDb"),
    ".",
  );
  if (!(powers.mean > 0.1 && powers.mean < 10)) throw new InputError(advice);
  const clarke = clarkeAgeing(options);
  const ageToSecondDraw: ChannelDrawer["age"] = (target, drawn, key) => {
    const random = new Stream(key, "ageing");
    turnBack(target.write(draw(key, random)), drawTurns(random, users));
    mixAged(target, drawn, clarke.userAgeing!);
  };
  const agesToWhite = clarke.ageing !== undefined &&
    probe(1).every((part, at) => part === sample[at]);
  const model: ChannelModel = {
    ...size,
    ...clarke,
    taps: profile.length,
    span: profile.length - 1,
    profile,
    isWishart: false,
    usersAreAlike: false,
    sample,
    own,
    warnings: [
      ...Math.abs(powers.mean - 1) > 0.02 + 5 * powers.standardError ? [advice] : [],
      ...agesToWhite
        ? [
          whiteAgeingWarning(
            "The channel function always returns the same taps",
            "draw them from its argument random",
          ),
        ]
        : [],
    ],
    createDrawer: (workspace) => ({
      draw: (target, key) => void target.write(draw(key)),
      age: agesToWhite ? ageToWhite(workspace, model) : ageToSecondDraw,
    }),
  };
  return model;
}
