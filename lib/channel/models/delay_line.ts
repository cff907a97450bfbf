// A model's paths at their delays, and the step from the paths' gains to taps.
import { Rows } from "../../kernels/rows.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { indices } from "../../numeric/lists.ts";
import { diagnostic, option } from "../../options/diagnostics.ts";
import { inputError } from "../../options/errors.ts";
import { type Field, readOption } from "../../options/fields.ts";
import { LIMITS } from "../../options/limits.ts";
import type { ChannelCovariances, Obstacle } from "../covariances.ts";
import {
  type DelayPulse,
  isFractional,
  type Pulse,
  PULSE_FIELDS,
  PulseGrid,
} from "../fractional_delay.ts";
import type { ChannelDrawer, ChannelModel, LinkContext } from "../model.ts";
import { foldedLength } from "../taps.ts";

/** How delays in seconds become taps. */
export interface SamplingOptions {
  /** Samples per second, for delays given in seconds. Default: 30.72e6. */
  sampleRate?: number;
  /** `"windowed-sinc"` repeats runs that were stored with it. Default: `"exact"`. */
  pulse?: Pulse;
}

/** The options of 3GPP's delay profiles. */
export interface SpreadOptions extends SamplingOptions {
  /** The RMS delay spread of a TDL or CDL model, in seconds. Default: 300e-9. */
  delaySpread?: number;
}

export const SAMPLING_FIELDS: Record<keyof SamplingOptions, Field> = {
  sampleRate: {
    kind: "number",
    placeholder: "hertz",
    help: "sample rate for delays in seconds; always give it with a file of paths",
    default: 30.72e6,
    range: [1, 1e12],
    unit: "Hz",
  },
  ...PULSE_FIELDS,
};

export const SPREAD_FIELDS: Record<keyof SpreadOptions, Field> = {
  delaySpread: {
    kind: "number",
    placeholder: "seconds",
    help: "RMS delay spread of a TDL or CDL model",
    default: 300e-9,
    range: [0, 1e-2],
    unit: "s",
  },
  ...SAMPLING_FIELDS,
};

/** Writes the gain of each path, where a {@linkcode ChannelDrawer} writes taps. */
type PathDrawer = Pick<ChannelDrawer, "draw" | "age">;

/** Where a model's paths fall among its taps. */
export interface DelayLine {
  readonly settings: SpreadOptions;
  /** What its pulses mean for the covariances of any model. */
  readonly pulseEffects: Pick<ChannelCovariances, "tapsAreIndependent" | "obstacle">;
  /** What a model says of its taps, from the mean powers of its independent paths. */
  describe(
    powers: readonly number[],
  ): Pick<ChannelModel, "taps" | "span" | "grid" | "profile" | "warnings">;
  /** The taps of M·K rows of path gains, in rows that the next call may overwrite. */
  createShaper(workspace: Workspace, rows: number): (gains: Rows) => Rows;
  createDrawer(workspace: Workspace, rows: number, paths: PathDrawer): ChannelDrawer;
}

const NOTCHED_BAND: Obstacle = {
  cause: "the windowed sinc makes some bins weaker than others",
  advice: ["use ", option("pulse", "exact")],
};

/** Path l is tap l. */
export function wholeSampleLine(taps: number): DelayLine {
  return {
    settings: {},
    pulseEffects: { tapsAreIndependent: true },
    describe: (powers) => ({
      taps,
      span: taps - 1,
      profile: Float64Array.from(powers),
      warnings: [],
    }),
    createShaper: () => (gains) => gains,
    createDrawer: (_workspace, _rows, paths) => paths,
  };
}

/** Paths at multiples of the delay spread. */
export function spreadLine(
  multiples: readonly number[],
  options: SpreadOptions & LinkContext,
): DelayLine {
  const delaySpread = readOption(SPREAD_FIELDS, options, "delaySpread");
  const line = sampledLine(multiples.map((multiple) => multiple * delaySpread), options);
  return { ...line, settings: { delaySpread, ...line.settings } };
}

/** Paths at delays in seconds. */
export function sampledLine(
  seconds: readonly number[],
  options: SamplingOptions & LinkContext,
): DelayLine {
  const sampleRate = readOption(SAMPLING_FIELDS, options, "sampleRate");
  const pulse = readOption(SAMPLING_FIELDS, options, "pulse");
  const delays = Float64Array.from(seconds, (delay) => delay * sampleRate);
  const longest = Math.max(...delays);
  if (longest > LIMITS.frameLength) {
    throw inputError(
      "delays-too-long",
      `A delay of ${Math.max(...seconds)} s is longer than any frame at a `,
      option("sampleRate"),
      ` of ${sampleRate} Hz; give delays in seconds, such as 300e-9.`,
    );
  }
  const grid = new PulseGrid(pulse, delays.some(isFractional));
  const unfolded = Array.from(delays, (delay) => grid.at(delay));
  const end = Math.max(...unfolded.map(({ start, weights }) => start + weights.length));
  const span = grid.span(longest, end);
  const taps = foldedLength(end, span, options.frameLength);
  const pulses = unfolded.map((one) => foldPulse(one, taps));
  const flat = diagnostic(
    "doubtful-unit",
    "At a ",
    option("sampleRate"),
    ` of ${sampleRate} Hz every delay is under 0.01 samples, so the channel is flat; ` +
      "check that delays are in seconds and the rate in hertz.",
  );
  const warnings = longest > 0 && longest < 0.01 ? [flat] : grid.warnings;
  return {
    settings: { sampleRate, pulse },
    pulseEffects: {
      tapsAreIndependent: grid.lead === 0,
      obstacle: grid.lead > 0 && pulse === "windowed-sinc" ? NOTCHED_BAND : undefined,
    },
    describe(powers) {
      const profile = new Float64Array(taps);
      pulses.forEach(({ start, weights }, path) => {
        weights.forEach((weight, at) => {
          profile[start + at] += powers[path] * weight ** 2;
        });
      });
      return { taps, span, grid: grid.hasTails ? grid : undefined, profile, warnings };
    },
    createShaper(workspace, rows) {
      const shape = pulseShaper(workspace, pulses, taps);
      const target = Rows.packed(workspace, rows, taps);
      return (gains) => shape(target, gains);
    },
    createDrawer(workspace, rows, paths) {
      const shape = pulseShaper(workspace, pulses, taps);
      const [drawn, aged] = [0, 1].map(() => Rows.packed(workspace, rows, delays.length));
      let last = drawn;
      return {
        draw(target, key) {
          last = drawn;
          paths.draw(drawn, key);
          shape(target, drawn);
        },
        age(target, _taps, key) {
          last = aged;
          paths.age(aged, drawn, key);
          shape(target, aged);
        },
        paths: grid.hasTails ? (row) => ({ gains: last.view(row), delays, grid }) : undefined,
      };
    },
  };
}

function foldPulse({ start, weights }: DelayPulse, taps: number): DelayPulse {
  if (start + weights.length <= taps) return { start, weights };
  const folded = new Float64Array(taps);
  weights.forEach((weight, at) => {
    folded[(start + at) % taps] += weight;
  });
  return { start: 0, weights: folded };
}

/** Pulses are short, so a chunk of this many taps takes only the paths that reach it. */
const CHUNK_TAPS = 16;

/** target = gains × pulses, as matrices. */
function pulseShaper(
  workspace: Workspace,
  pulses: readonly DelayPulse[],
  taps: number,
): (target: Rows, gains: Rows) => Rows {
  const shapes = Rows.packed(workspace, pulses.length, taps).clear();
  pulses.forEach(({ start, weights }, path) => {
    const row = shapes.view(path);
    weights.forEach((weight, at) => {
      row[2 * (start + at)] = weight;
    });
  });
  const chunks = indices(Math.ceil(taps / CHUNK_TAPS)).map((chunk) => {
    const tap = chunk * CHUNK_TAPS;
    const length = Math.min(CHUNK_TAPS, taps - tap);
    const reaches = ({ start, weights }: DelayPulse): boolean =>
      start < tap + length && start + weights.length > tap;
    // A chunk that no path reaches takes the zeros of the first.
    const [first, last] = [pulses.findIndex(reaches), pulses.findLastIndex(reaches)]
      .map((path) => Math.max(0, path));
    return { tap, first, block: shapes.select(first, last - first + 1).window(tap, length) };
  });
  return (target, gains) => {
    for (const { tap, first, block } of chunks) {
      target.window(tap, block.length).setProduct(gains.window(first, block.count), block);
    }
    return target;
  };
}
