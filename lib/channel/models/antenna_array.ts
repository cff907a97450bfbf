// A line of antennas: the users' angles, and Gaussian gains that are correlated along it.
import type { Stream } from "../../kernels/random.ts";
import { Rows } from "../../kernels/rows.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { indices, sum } from "../../numeric/lists.ts";
import { checkList } from "../../options/checks.ts";
import { type Diagnostic, diagnostic, option } from "../../options/diagnostics.ts";
import { inputError } from "../../options/errors.ts";
import { type Field, readOption } from "../../options/fields.ts";
import type { ArraySize } from "../../theory/checks.ts";

export const RADIANS = Math.PI / 180;

/** Where the users are. */
export interface AngleOptions {
  /** Each user's angle from broadside, in degrees. Default: spread evenly over ±60. */
  angles?: readonly number[];
}

/** How the antennas of a line, half a wavelength apart, are correlated. */
export interface LineOptions extends AngleOptions {
  /** r: antennas i and j have correlation r^|i − j|. Default: 0. */
  correlation?: number;
  /** Local scattering: the standard deviation of the angles around each user's, in degrees. */
  angularSpread?: number;
}

export const LINE_FIELDS: Record<keyof LineOptions, Field> = {
  correlation: {
    kind: "number",
    placeholder: "r",
    help: "antennas i and j have correlation r^|i−j|",
    default: 0,
    range: [0, 0.9999],
  },
  angularSpread: {
    kind: "number",
    placeholder: "degrees",
    help: "local scattering around each user's angle",
    range: [0, 90],
    unit: "degrees",
  },
  angles: {
    kind: "numbers",
    placeholder: "list",
    help: "each user's angle in degrees (default: even over ±60)",
    range: [-90, 90],
    unit: "degrees",
  },
};

/** Angles that all lie within ±π/2, and are not round, are most likely radians. */
export function angleWarnings({ angles }: AngleOptions): Diagnostic[] {
  const list = [angles ?? []].flat();
  const isSmall = list.every((angle) => Math.abs(angle) < 1.6) &&
    list.some((angle) => 2 * angle % 1 !== 0);
  const degrees = list.map((angle) => Number((angle / RADIANS).toFixed(1)));
  return isSmall
    ? [
      diagnostic(
        "doubtful-unit",
        option("angles"),
        ` are in degrees, and these are all tiny; if they are radians, give ${degrees}.`,
      ),
    ]
    : [];
}

export function userAngles({ angles }: AngleOptions, users: number): readonly number[] {
  if (angles === undefined) return indices(users).map((user) => 120 * (user + 0.5) / users - 60);
  return checkList("angles (degrees)", angles, ...LINE_FIELDS.angles.range!, users);
}

/** Keeps only the settings that take effect. */
export function lineSettings(
  options: LineOptions,
  users: number,
  hasLineOfSight: boolean,
): LineOptions {
  const correlation = readOption(LINE_FIELDS, options, "correlation");
  const settings: LineOptions = { correlation };
  if (options.angularSpread !== undefined) {
    settings.angularSpread = readOption(LINE_FIELDS, options, "angularSpread");
    if (correlation > 0) {
      throw inputError(
        "rival-options",
        option("correlation"),
        ` (${correlation}) and `,
        option("angularSpread"),
        ` (${options.angularSpread}) are two models of antenna correlation; give only one.`,
      );
    }
  }
  if (hasLineOfSight || settings.angularSpread !== undefined) {
    settings.angles = userAngles(options, users);
  }
  return settings;
}

/** The phase at an antenna of a plane wave from an angle in degrees. */
export function steeringPhase(antenna: number, angle: number): number {
  return Math.PI * antenna * Math.sin(angle * RADIANS);
}

/** Fills M·K rows with unit-variance Gaussian path gains, correlated across antennas. */
export type GainDrawer = (target: Rows, stream: Stream) => void;

export function createGainDrawer(
  workspace: Workspace,
  size: ArraySize,
  paths: number,
  { correlation = 0, angularSpread, angles }: LineOptions,
): GainDrawer {
  if (angularSpread !== undefined) {
    return localScattering(workspace, size, paths, angularSpread, angles!);
  }
  const { antennas, users } = size;
  const fresh = Math.sqrt(1 - correlation ** 2);
  return (target, stream) => {
    stream.fillNormal(target);
    // A first-order recursion along the array has exactly the correlation r^|i − j|.
    for (let m = 1; correlation > 0 && m < antennas; m++) {
      const rows = target.select(m * users, users);
      rows.mix(rows, fresh, target.select((m - 1) * users, users), correlation);
    }
  };
}

// The Gaussian law of the angles is cut at this many standard deviations.
const REACH = 5;

/** A plane wave, at an offset in degrees from its user's angle. */
export interface PlaneWave {
  readonly offset: number;
  readonly power: number;
}

/** The waves of local scattering, on a grid of angles fine enough to give the correlation to 1e-6. */
export function scatteredWaves(antennas: number, spread: number): PlaneWave[] {
  const half = Math.ceil(REACH * (spread * RADIANS * (antennas + 4) / 2 + 1));
  const deviations = indices(2 * half + 1).map((wave) => REACH * (wave - half) / half);
  const densities = deviations.map((deviation) => Math.exp(-(deviation ** 2) / 2));
  const total = sum(densities);
  return deviations.map((deviation, wave) => (
    { offset: spread * deviation, power: densities[wave] / total }
  ));
}

function localScattering(
  workspace: Workspace,
  { antennas, users }: ArraySize,
  paths: number,
  spread: number,
  angles: readonly number[],
): GainDrawer {
  const grid = scatteredWaves(antennas, spread);
  const steering = Rows.packed(workspace, users * antennas, grid.length);
  const waves = Rows.packed(workspace, grid.length, paths);
  let isSteered = false;
  const steer = (): void => {
    for (let row = 0; row < steering.count; row++) {
      const entries = steering.view(row);
      const angle = angles[Math.floor(row / antennas)];
      grid.forEach(({ offset, power }, wave) => {
        const phase = steeringPhase(row % antennas, angle + offset);
        const amplitude = Math.sqrt(power);
        entries[2 * wave] = amplitude * Math.cos(phase);
        entries[2 * wave + 1] = amplitude * Math.sin(phase);
      });
    }
    isSteered = true;
  };
  return (target, stream) => {
    if (!isSteered) steer();
    for (let user = 0; user < users; user++) {
      target.select(user, antennas, users)
        .setProduct(steering.select(user * antennas, antennas), stream.fillNormal(waves));
    }
  };
}
