// Rayleigh paths on a line of antennas: what the paper's, the Rayleigh and the TDL models share.
import { type FrameKey, Stream } from "../../kernels/random.ts";
import type { Rows } from "../../kernels/rows.ts";
import { Doubles, type Workspace } from "../../kernels/workspace.ts";
import { sum } from "../../numeric/lists.ts";
import type { Field } from "../../options/fields.ts";
import type { ArraySize } from "../../theory/checks.ts";
import { clarkeAgeing, mixAged, MOTION_FIELDS, type MotionOptions } from "../ageing.ts";
import type { SpatialCovariances } from "../covariances.ts";
import type { ChannelModel, ModelSettings } from "../model.ts";
import {
  createGainDrawer,
  type GainDrawer,
  LINE_FIELDS,
  type LineOptions,
  lineSettings,
} from "./antenna_array.ts";
import type { DelayLine } from "./delay_line.ts";
import { lineCovariances } from "./line_covariances.ts";

/** The options of every model of Rayleigh paths. */
export interface FadingOptions extends LineOptions, MotionOptions {}

export const FADING_FIELDS: Record<keyof FadingOptions, Field> = {
  ...LINE_FIELDS,
  ...MOTION_FIELDS,
};

/** The mean powers of some paths, and their delays. */
export interface DelayProfile {
  readonly powers: readonly number[];
  readonly line: DelayLine;
  readonly settings?: ModelSettings;
  /** Whether it is calibrated by default, even on independent antennas. */
  readonly needsCalibration?: boolean;
}

/** Fills M·K rows with an independent draw of the paths' gains. */
export type FadingDrawer = (gains: Rows, key: FrameKey, purpose: "fading" | "ageing") => void;

/** Powers scaled to a sum of 1. */
export function shares(powers: readonly number[]): number[] {
  const total = sum(powers);
  return powers.map((power) => power / total);
}

/** How the paths' gains are correlated across the antennas. */
export interface AntennaLaw {
  readonly settings: ModelSettings;
  readonly covariances: SpatialCovariances;
  readonly isIndependent: boolean;
  readonly usersAreAlike: boolean;
  createDrawer(workspace: Workspace, paths: number): GainDrawer;
}

export function antennaLine(
  size: ArraySize,
  options: LineOptions,
  hasLineOfSight: boolean = false,
): AntennaLaw {
  const settings = lineSettings(options, size.users, hasLineOfSight);
  return {
    settings: { ...settings },
    covariances: lineCovariances(size.antennas, settings),
    isIndependent: settings.angles === undefined && settings.correlation === 0,
    usersAreAlike: settings.angles === undefined,
    createDrawer: (workspace, paths) => createGainDrawer(workspace, size, paths, settings),
  };
}

export function createFadingDrawer(
  workspace: Workspace,
  powers: readonly number[],
  array: AntennaLaw,
): FadingDrawer {
  const drawGains = array.createDrawer(workspace, powers.length);
  const amplitudes = new Doubles(workspace, powers.length).write(powers.map(Math.sqrt));
  return (gains, key, purpose) => {
    drawGains(gains, new Stream(key, purpose));
    gains.scaleColumns(amplitudes);
  };
}

/** A model that ages by Clarke's law. `adapt` may change each draw of its gains. */
export function fadingModel(
  size: ArraySize,
  { powers, line, settings, needsCalibration }: DelayProfile,
  array: AntennaLaw,
  options: MotionOptions,
  adapt = (drawFading: FadingDrawer, _workspace: Workspace): FadingDrawer => drawFading,
): ChannelModel {
  const { kind, matrixOf, modes } = array.covariances;
  const aged = clarkeAgeing(options);
  const usersAreAlike = array.usersAreAlike && aged.userAgeing!.length === 1;
  return {
    ...size,
    ...line.describe(powers),
    ...aged,
    settings: { ...settings, ...line.settings, ...array.settings, ...aged.settings },
    covariances: { kind, matrixOf, modes, ...line.pulseEffects },
    isWishart: usersAreAlike && array.isIndependent && !needsCalibration,
    usersAreAlike,
    createDrawer(workspace) {
      const drawFading = adapt(createFadingDrawer(workspace, powers, array), workspace);
      return line.createDrawer(workspace, size.antennas * size.users, {
        draw: (gains, key) => drawFading(gains, key, "fading"),
        age(gains, drawn, key) {
          drawFading(gains, key, "ageing");
          mixAged(gains, drawn, aged.userAgeing!);
        },
      });
    },
  };
}
