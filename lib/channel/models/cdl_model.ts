// CDL-A to CDL-E of 3GPP TR 38.901, section 7.7.1: clusters of rays from a panel to moving users.
import { type FrameKey, Stream } from "../../kernels/random.ts";
import type { Rows } from "../../kernels/rows.ts";
import { Doubles, type Workspace } from "../../kernels/workspace.ts";
import type { Complex, ComplexArray } from "../../numeric/complex_array.ts";
import { fromDb } from "../../numeric/decibels.ts";
import { asList, indices, sum } from "../../numeric/lists.ts";
import { once } from "../../numeric/once.ts";
import { type Field, readOption } from "../../options/fields.ts";
import type { ArraySize } from "../../theory/checks.ts";
import {
  checkPerUser,
  dopplerPhase,
  MOTION_FIELDS,
  type MotionOptions,
  oneOrEach,
  overallAgeing,
  readMotion,
  turnBack,
} from "../ageing.ts";
import { type ChannelCovariances, leaveOut, lineOfSight } from "../covariances.ts";
import type { ChannelModel, LinkContext, ModelFamily } from "../model.ts";
import { type AngleOptions, LINE_FIELDS, RADIANS, userAngles } from "./antenna_array.ts";
import { CDL_PROFILES, type CdlName, type CdlProfile, RAY_OFFSETS } from "./cdl_profiles.ts";
import { type DelayLine, SPREAD_FIELDS, spreadLine, type SpreadOptions } from "./delay_line.ts";
import {
  type Panel,
  PANEL_FIELDS,
  type PanelOptions,
  readPanel,
  Waves,
  zenithAt,
} from "./panel.ts";
import { clusterLags, type ClusterRays, panelCovariance } from "./panel_covariances.ts";

/** The options of `"cdl-a"` to `"cdl-e"`. */
export interface CdlOptions extends SpreadOptions, PanelOptions, AngleOptions, MotionOptions {
  /**
   * The azimuth of travel under a CDL model in degrees, for all users or for each. Default: 0,
   * straight away from the base station.
   */
  direction?: number | readonly number[];
}

const FIELDS: Record<keyof CdlOptions, Field> = {
  ...SPREAD_FIELDS,
  ...MOTION_FIELDS,
  direction: {
    kind: "numbers",
    placeholder: "degrees",
    help: "azimuth of travel on a CDL model, for all users or for each; 0 is away from the array",
    default: 0,
    range: [-360, 360],
    unit: "degrees",
  },
  angles: LINE_FIELDS.angles,
  ...PANEL_FIELDS,
};

export const CDL: ModelFamily<CdlName, CdlOptions> = {
  names: Object.keys(CDL_PROFILES) as CdlName[],
  fields: FIELDS,
  create: cdlModel,
};

/** One cluster as one user meets it. A ray takes one entry of each list, coupled at random. */
interface Cluster extends ClusterRays {
  /** A ray's Doppler phase is the product of one of each, for its azimuth and zenith of arrival. */
  readonly headings: readonly number[];
  readonly slopes: readonly number[];

  /** The mean power at an antenna. */
  readonly power: number;
}

function cdlModel(size: ArraySize, options: CdlOptions & LinkContext, name: CdlName): ChannelModel {
  const { antennas, users } = size;
  const profile = CDL_PROFILES[name];
  const line = spreadLine(profile.clusters.map(([delay]) => delay), options);
  const panel = readPanel(options, antennas);
  const angles = userAngles(options, users);
  const motion = readMotion(options);
  const directions = asList(readOption(FIELDS, options, "direction"));
  checkPerUser("direction", directions, users);
  const clusters = angles.map((angle, user) => {
    const direction = directions[user % directions.length];
    return userClusters(profile, panel, angle, direction, dopplerPhase(motion, user));
  });
  const means = clusters.map(meanCorrelation);
  const powers = profile.clusters.map((_, at) => sum(clusters.map((own) => own[at].power)) / users);
  const moving = "ageingDelay" in motion.settings && { direction: oneOrEach(directions) };
  const ageing = overallAgeing(means.map(({ re, im }) => Math.hypot(re, im)));
  const obstacle = profile.hasLineOfSight
    ? lineOfSight("cdl-a")
    : ageing === undefined
    ? line.pulseEffects.obstacle
    : leaveOut("each cluster of a CDL model ages at a rate of its own", "ageingDelay");
  return {
    ...size,
    ...line.describe(powers),
    ageing,
    covariances: { ...clusterCovariances(panel, clusters, line), obstacle },
    settings: { ...line.settings, ...panel.settings, angles, ...motion.settings, ...moving },
    isWishart: false,
    usersAreAlike: false,
    createDrawer(workspace) {
      const sumRays = createRaySummer(workspace, panel, clusters);
      return line.createDrawer(workspace, antennas * users, {
        draw: (gains, key) => sumRays(gains, key, false),
        age(gains, _drawn, key) {
          sumRays(gains, key, true);
          turnBack(gains, means);
        },
      });
    },
  };
}

function clusterCovariances(
  panel: Panel,
  clusters: readonly Cluster[][],
  line: DelayLine,
): ChannelCovariances {
  const lags = clusters.map((own) => once(() => own.map((cluster) => clusterLags(panel, cluster))));
  const mixed = (user: number, weights: readonly number[]): ComplexArray =>
    panelCovariance(panel, clusters[user], lags[user](), weights);
  const paths = indices(clusters[0].length);
  const profileOf = (path: number): Float64Array =>
    line.describe(paths.map((other) => other === path ? 1 : 0)).profile;
  return {
    ...line.pulseEffects,
    kind: "per-user",
    matrixOf: (user) => mixed(user, paths.map(() => 1)),
    parts: { profiles: () => paths.map(profileOf), matrixOf: mixed },
    departure: {
      cause: ["a CDL model's rays have fixed powers, and so fade less than Gaussian ones"],
      // This is the most that was measured, on CDL-C.
      gainVarianceExcess: -0.1,
      errorDb: () => 0,
    },
  };
}

/** The clusters of a user at `angle`, scaled to a power of 1. Its antenna is vertical. */
function userClusters(
  { clusters, spreads, xprDb, hasLineOfSight }: CdlProfile,
  panel: Panel,
  angle: number,
  direction: number,
  phase: number,
): Cluster[] {
  const unscaled = clusters.map(([, powerDb, ...centres], at) => {
    const isSpecular = hasLineOfSight && at === 0;
    const offsets = isSpecular ? [0] : RAY_OFFSETS;
    const [aod, aoa, zeniths, zoa] = centres
      .map((centre, axis) => offsets.map((offset) => centre + offset * spreads[axis]));
    const azimuths = aod.map((azimuth) => azimuth + angle);
    const [slant] = panel.slants;
    const crossAmplitude = isSpecular ? 0 : Math.sqrt(fromDb(-xprDb));
    const taken = Math.cos(slant) ** 2 + (crossAmplitude * Math.sin(slant)) ** 2;
    return {
      azimuths,
      zeniths,
      headings: aoa.map((azimuth) => phase * Math.cos((azimuth - direction) * RADIANS)),
      slopes: zoa.map((zenith) => Math.sin(zenith * RADIANS)),
      rayPower: fromDb(powerDb) / offsets.length,
      crossAmplitude,
      power: fromDb(powerDb) * taken * meanOverPairs(azimuths, zeniths, panel.gain),
    };
  });
  const total = sum(unscaled.map(({ power }) => power));
  return unscaled.map((one) => ({
    ...one,
    rayPower: one.rayPower / total,
    power: one.power / total,
  }));
}

function meanOverPairs(
  first: readonly number[],
  second: readonly number[],
  valueOf: (a: number, b: number) => number,
): number {
  let total = 0;
  for (const a of first) for (const b of second) total += valueOf(a, b);
  return total / (first.length * second.length);
}

/** The correlation of a user's aged channel with the drawn one. */
function meanCorrelation(clusters: readonly Cluster[]): Complex {
  const [re, im] = [Math.cos, Math.sin].map((part) =>
    sum(
      clusters.map(({ power, headings, slopes }) =>
        power * meanOverPairs(headings, slopes, (heading, slope) => part(heading * slope))
      ),
    )
  );
  // The powers sum to 1 only within rounding, and a user at rest must not age by that.
  const total = sum(clusters.map(({ power }) => power));
  return { re: re / total, im: im / total };
}

/** A ray draws two phases, and its place in three couplings. */
const DRAWS_PER_RAY = 5;

/** Writes each cluster's gain by (7.5-22): at the uplink, or with the same rays at the downlink. */
function createRaySummer(
  workspace: Workspace,
  panel: Panel,
  clusters: readonly Cluster[][],
): (gains: Rows, key: FrameKey, isAged: boolean) => void {
  const users = clusters.length;
  const paths = clusters[0].length;
  const most = RAY_OFFSETS.length;
  const uniform = new Doubles(workspace, users * paths * most * DRAWS_PER_RAY);
  const waves = new Waves(panel, most);
  const orders = indices(3).map(() => new Uint8Array(most));
  const [zod, aoa, zoa] = orders;
  const azimuthSines = clusters.map((own) =>
    own.map(({ azimuths }) => azimuths.map((azimuth) => Math.sin(azimuth * RADIANS)))
  );
  // A user's angle turns only the azimuths.
  const zeniths = clusters[0].map((cluster) => cluster.zeniths.map(zenithAt));
  return (gains, key, isAged) => {
    const draws = new Stream(key, "rays").fillUniform(uniform, 0, 1);
    const target = workspace.view(gains.address, 2 * gains.count * paths);
    let next = 0;
    const draw = (): number => draws[next++];
    clusters.forEach((own, user) =>
      own.forEach(({ azimuths, headings, slopes, rayPower, crossAmplitude }, path) => {
        const rays = azimuths.length;
        for (const order of orders) shuffle(order, rays, draw);
        for (let ray = 0; ray < rays; ray++) {
          const zenith = zeniths[path][zod[ray]];
          const amplitude = Math.sqrt(rayPower * panel.gain(azimuths[ray], zenith.degrees));
          const turn = isAged ? headings[aoa[ray]] * slopes[zoa[ray]] : 0;
          waves.aim(ray, azimuthSines[user][path][ray], zenith);
          waves.addField(ray, 0, amplitude, 2 * Math.PI * draw() + turn);
          waves.addField(ray, 1, amplitude * crossAmplitude, 2 * Math.PI * draw() + turn);
        }
        waves.sumInto(target, 2 * (user * paths + path), 2 * users * paths, rays);
      })
    );
  };
}

/** Writes a uniformly random order of 0, …, count − 1. */
function shuffle(order: Uint8Array, count: number, draw: () => number): void {
  for (let at = 0; at < count; at++) {
    const other = Math.floor(draw() * (at + 1));
    order[at] = order[other];
    order[other] = at;
  }
}
