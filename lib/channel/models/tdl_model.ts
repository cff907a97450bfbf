// TDL-A to TDL-E of 3GPP TR 38.901: Rayleigh paths, and in the last two a line of sight.
import { type FrameKey, Stream } from "../../kernels/random.ts";
import type { Rows } from "../../kernels/rows.ts";
import type { Complex, ComplexArray } from "../../numeric/complex_array.ts";
import { fromDb } from "../../numeric/decibels.ts";
import { indices } from "../../numeric/lists.ts";
import { besselJ0 } from "../../numeric/special_functions.ts";
import type { ArraySize } from "../../theory/checks.ts";
import { dopplerPhase, mixAged, overallAgeing, readMotion, turnBack } from "../ageing.ts";
import { type ChannelCovariances, lineOfSight } from "../covariances.ts";
import type { ChannelModel, LinkContext, ModelFamily } from "../model.ts";
import { steeringPhase } from "./antenna_array.ts";
import { type DelayLine, SPREAD_FIELDS, spreadLine, type SpreadOptions } from "./delay_line.ts";
import {
  type AntennaLaw,
  antennaLine,
  createFadingDrawer,
  FADING_FIELDS,
  fadingModel,
  type FadingOptions,
  shares,
} from "./fading_model.ts";
import { waveCovariance } from "./line_covariances.ts";
import { TDL_PROFILES, type TdlName } from "./tdl_profiles.ts";

/** The options of `"tdl-a"` to `"tdl-e"`. */
export interface TdlOptions extends SpreadOptions, FadingOptions {}

/** The line of sight's Doppler shift, as a share of the largest: section 7.7.2. */
const DIRECT_DOPPLER = 0.7;

export const TDL: ModelFamily<TdlName, TdlOptions> = {
  names: Object.keys(TDL_PROFILES) as TdlName[],
  fields: { ...SPREAD_FIELDS, ...FADING_FIELDS },
  create: tdlModel,
};

function tdlModel(size: ArraySize, options: TdlOptions & LinkContext, name: TdlName): ChannelModel {
  const { delays, powersDb, lineOfSightDb = -Infinity } = TDL_PROFILES[name];
  const [direct, ...powers] = shares([lineOfSightDb, ...powersDb].map(fromDb));
  const line = spreadLine(delays, options);
  if (direct > 0) return riceModel(size, direct, powers, line, options);
  // Exact pulses leave every bin Rayleigh with unit power, but not its estimate from pilots.
  const needsCalibration = line.settings.pulse !== "exact" ||
    (options.pilots === "ls"
      ? line.describe(powers).grid !== undefined
      : options.pilots !== undefined);
  return fadingModel(size, { powers, line, needsCalibration }, antennaLine(size, options), options);
}

/** A line of sight of power `direct` arrives with the first path. It turns, but does not fade. */
function riceModel(
  size: ArraySize,
  direct: number,
  powers: readonly number[],
  line: DelayLine,
  options: FadingOptions,
): ChannelModel {
  const { antennas, users } = size;
  const array = antennaLine(size, options, true);
  const angles = array.settings.angles!;
  const motion = readMotion(options);
  const phases = indices(users).map((user) => dopplerPhase(motion, user));
  const scattered = phases.map(besselJ0);
  // Mixing keeps the share J₀ of the line of sight, so this is what is left to add.
  const changes = phases.map((phase, user) => ({
    re: Math.cos(DIRECT_DOPPLER * phase) - scattered[user],
    im: Math.sin(DIRECT_DOPPLER * phase),
  }));
  const means = changes.map(({ re, im }, user) => ({
    re: scattered[user] + direct * re,
    im: direct * im,
  }));
  const addLineOfSight = (
    gains: Rows,
    key: FrameKey,
    factorOf: (user: number) => Complex,
  ): void => {
    new Stream(key, "large-scale").uniform(users).forEach((turn, user) => {
      const { re, im } = factorOf(user);
      const amplitude = Math.sqrt(direct) * Math.hypot(re, im);
      const start = 2 * Math.PI * turn + Math.atan2(im, re);
      for (let m = 0; m < antennas; m++) {
        const phase = start + steeringPhase(m, angles[user]);
        const row = gains.view(m * users + user);
        row[0] += amplitude * Math.cos(phase);
        row[1] += amplitude * Math.sin(phase);
      }
    });
  };
  return {
    ...size,
    ...line.describe(powers.with(0, powers[0] + direct)),
    ageing: overallAgeing(means.map(({ re, im }) => Math.hypot(re, im))),
    settings: { ...line.settings, ...array.settings, ...motion.settings },
    covariances: riceCovariances(antennas, array, line, { direct, powers }),
    isWishart: false,
    usersAreAlike: false,
    createDrawer(workspace) {
      const drawFading = createFadingDrawer(workspace, powers, array);
      return line.createDrawer(workspace, antennas * users, {
        draw(gains, key) {
          drawFading(gains, key, "fading");
          addLineOfSight(gains, key, () => ({ re: 1, im: 0 }));
        },
        age(gains, drawn, key) {
          drawFading(gains, key, "ageing");
          mixAged(gains, drawn, scattered);
          addLineOfSight(gains, key, (user) => changes[user]);
          turnBack(gains, means);
        },
      });
    },
  };
}

/** The line of sight has a random phase, so it adds its own covariance to that of the first path. */
function riceCovariances(
  antennas: number,
  { covariances, settings: { angles } }: AntennaLaw,
  line: DelayLine,
  { direct, powers }: { direct: number; powers: readonly number[] },
): ChannelCovariances {
  const mixed = (user: number, [scattered, power]: readonly number[]): ComplexArray =>
    waveCovariance(antennas, angles![user], [{ offset: 0, power }])
      .plus(covariances.matrixOf(user).times(scattered));
  const pathPowers = [powers, powers.map((_, path) => path === 0 ? direct : 0)];
  return {
    ...line.pulseEffects,
    kind: "per-user",
    matrixOf: (user) => mixed(user, [1 - direct, direct]),
    parts: { profiles: () => pathPowers.map((own) => line.describe(own).profile), matrixOf: mixed },
    obstacle: lineOfSight("tdl-a"),
  };
}
