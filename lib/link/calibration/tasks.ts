// The kinds of draws that calibration asks a thread for.
import { fastLength } from "../../kernels/fourier.ts";
import type { ComplexArray } from "../../numeric/complex_array.ts";
import type { Task, TaskKind } from "../../numeric/sampling.ts";
import { createLink } from "../directions.ts";
import { PathLosses } from "../path_loss.ts";
import { spreadingStep } from "../realizations.ts";
import type { PointModel } from "../receivers/point_model.ts";
import type { Reception } from "../receivers/reception.ts";
import { LinkSetup } from "../setup.ts";
import { formatOf } from "../sources/coded.ts";
import type { PointFactors } from "./factors.ts";
import { impairmentRecordWidth, writeImpairmentRecord } from "./impairments.ts";
import { samplingPlan } from "./plan.ts";
import { rankRecordWidth, writeRankRecord } from "./ranks.ts";
import { sampleLayout } from "./sample_layout.ts";
import { GainSampler } from "./sampler.ts";

const LEAST_SHORT_FRAME = 256;

export type Factors = readonly PointFactors[];

function createSampler(setup: LinkSetup, seed: number, keepsBins: boolean): GainSampler {
  const { ensemble, points, normalization, knowledge, options, needsEstimateGains } = setup;
  const hardware = knowledge.equalizes ? options : {};
  return new GainSampler(ensemble, points, {
    normalization,
    seed,
    keepsBins,
    hardware,
    needsEstimateGains,
  });
}

/** The step by which a few draws come from all over a channel set, and not from its start. */
function drawStep({ ensemble }: LinkSetup): number {
  return ensemble.realizations.isSet ? spreadingStep(samplingPlan(ensemble).mostDraws) : 1;
}

/** Gives each point's model, and makes them anew only when the factors change. */
export function cachedModels(setup: LinkSetup): (factors: Factors) => readonly PointModel[] {
  let last: { factors: Factors; models: PointModel[] } | undefined;
  return (factors) => {
    if (last?.factors !== factors) {
      last = {
        factors,
        models: factors.map((one, at) => one && setup.modelOf(setup.points[at], one)),
      };
    }
    return last.models;
  };
}

export function calibrationTasks(
  setup: LinkSetup,
  seed: number,
): Record<string, TaskKind<Factors>> {
  const { ensemble } = setup;
  const { users } = ensemble.model;
  const modelsOf = cachedModels(setup);
  return {
    "gains": {
      width: sampleLayout(users).width,
      create: () => createSampler(setup, seed, false),
    },

    "gain sample": {
      width: sampleLayout(users, ensemble).width,
      create() {
        const sampler = createSampler(setup, seed, true);
        const step = drawStep(setup);
        return {
          run: (draw, active, recorder) => sampler.run(draw * step, active, recorder),
          bytes: sampler.workspace.bytes,
        };
      },
    },

    "ranks": {
      width: rankRecordWidth(users),
      create() {
        const waveform = setup.knowledge.equalizes ? setup.waveform : undefined;
        const sampler = createSampler(setup, seed, waveform !== undefined);
        const pathLosses = new PathLosses(sampler.workspace, users, setup.pathLoss);
        const { width } = sampleLayout(users, waveform && ensemble);
        const step = drawStep(setup);
        const run: Task<Factors>["run"] = (draw, active, { recordOf, fail }, factors) => {
          const samples = new Map(active.map((at) => [at, new Float64Array(width)]));
          sampler.run(draw * step, active, { recordOf: (at) => samples.get(at)!, fail });
          const losses = pathLosses.draw({ seed, frame: draw * step, calibration: true });
          for (const [at, sample] of samples) {
            writeRankRecord(
              sample,
              ensemble,
              modelsOf(factors)[at],
              losses,
              waveform,
              recordOf(at),
            );
          }
        };
        return { run, bytes: sampler.workspace.bytes };
      },
    },

    "impairments": {
      width: impairmentRecordWidth(users),
      create() {
        const short = withShortFrames(setup);
        const real = createLink(short, { needs: { samples: setup.hasHardware } });
        const ideal = createLink(short, { needs: {}, isIdeal: true });
        const step = spreadingStep(ensemble.realizations.count);
        const run: Task<Factors>["run"] = (draw, active, { recordOf, fail }, factors) => {
          const key = { seed, frame: draw * step, calibration: true };
          const idealBins = new Map<number, ComplexArray | undefined>();
          for (const link of [ideal, real]) {
            const measure = (at: number, reception: Reception): void => {
              if (link === ideal) idealBins.set(at, reception.bins?.read());
              const record = recordOf(at);
              const half = record.subarray(link === ideal ? record.length / 2 : 0);
              writeImpairmentRecord(
                reception,
                idealBins.get(at),
                half,
              );
            };
            link.runFrame(key, active, modelsOf(factors), { measure, fail });
          }
        };
        return { run, bytes: real.workspace.bytes + ideal.workspace.bytes };
      },
    },
  };
}

/**
 * The built-in hardware treats a sample alike in a frame of any length, and its effect varies most
 * from one frame to the next. So it is measured on frames of about twice the channel's length.
 */
function withShortFrames(setup: LinkSetup): LinkSetup {
  const { options, points, precoders, ensemble: { model, frameLength, usesPilots } } = setup;
  const length = fastLength(Math.max(LEAST_SHORT_FRAME, 2 * model.taps));
  const dependsOnLength = usesPilots || setup.leaks || model.frameLength !== undefined ||
    options.transmitter !== undefined || precoders.some(({ sees }) => sees === "band");
  if (dependsOnLength || 2 * length > frameLength) return setup;
  const short = new LinkSetup({
    ...options,
    scaling: setup.scaling,
    frameLength: length,
    cyclicPrefix: undefined,
    ebN0Db: undefined,
    snrDb: points.map(({ snrDb }) => snrDb),
    mcs: undefined,
    modulation: options.mcs === undefined
      ? options.modulation
      : formatOf(options, frameLength).modulation,
  }, {});
  return short.ensemble.model.taps === model.taps ? short : setup;
}
