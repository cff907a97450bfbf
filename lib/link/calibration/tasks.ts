// The kinds of draws that calibration asks a thread for.
import type { ComplexArray } from "../../numeric/complex_array.ts";
import type { Task, TaskKind } from "../../numeric/sampling.ts";
import { createLink } from "../directions.ts";
import type { PointFactors } from "../factors.ts";
import { PathLosses } from "../path_loss.ts";
import { spreadingStep } from "../realizations.ts";
import type { Reception } from "../receivers/reception.ts";
import type { LinkSetup } from "../setup.ts";
import { binPlan } from "../estimation/bin_plan.ts";
import { binLayout } from "./bin_record.ts";
import { BinSampler } from "./bin_sampler.ts";
import { addHardwareRecord, hardwareRecordWidth, hardwareSetup } from "./hardware.ts";
import { rankRecordWidth, writeRankRecord } from "./ranks.ts";

export type Factors = readonly PointFactors[];

export function calibrationTasks(
  setup: LinkSetup,
  seed: number,
): Record<string, TaskKind<Factors>> {
  const { ensemble, points, normalization, needsEstimateGains, knowledge: { equalizes } } = setup;
  const { users } = ensemble.model;
  const isUplink = setup.direction === "uplink";
  const usual = { normalization, seed, equalizes, isUplink, hardware: setup.options };
  const isImpaired = setup.hasLinearImpairments;
  const shortPrefix = setup.leaks ? setup.cyclicPrefix : undefined;
  const byFrame = { ...usual, keepsFramesApart: true, keepsBins: equalizes };
  // By this step a few draws come from all over a channel set, and not from its start.
  const { passes } = binPlan(ensemble);
  const step = spreadingStep(passes && passes.draws * passes.least);
  return {
    "statistics": {
      width: binLayout(ensemble, { isImpaired }).width,
      create: () =>
        new BinSampler(ensemble, points, { ...usual, needsEstimateGains, isImpaired, shortPrefix }),
    },

    "gain sample": {
      width: binLayout(ensemble, byFrame).width,
      create() {
        const sampler = new BinSampler(ensemble, points, byFrame);
        return {
          run: (draw, active, recorder) => sampler.run(draw * step, active, recorder),
          bytes: sampler.bytes,
        };
      },
    },

    "ranks": {
      width: rankRecordWidth(users),
      create() {
        const sampler = new BinSampler(ensemble, points, byFrame);
        const pathLosses = new PathLosses(sampler.workspace, users, setup.pathLoss);
        const { width } = binLayout(ensemble, byFrame);
        const run: Task<Factors>["run"] = (draw, active, { recordOf, fail }, factors) => {
          const samples = new Map(active.map((at) => [at, new Float64Array(width)]));
          sampler.run(draw * step, active, { recordOf: (at) => samples.get(at)!, fail });
          const losses = pathLosses.draw({ seed, frame: draw * step, calibration: true });
          for (const [at, sample] of samples) {
            writeRankRecord(sample, setup, setup.modelsOf(factors)[at], losses, recordOf(at));
          }
        };
        return { run, bytes: sampler.workspace.bytes };
      },
    },

    "hardware": {
      width: hardwareRecordWidth(users),
      create() {
        const measured = hardwareSetup(setup);
        const linear = createLink(measured, {
          needs: { samples: setup.hasAntennaGains },
          isLinear: true,
        });
        const real = createLink(measured, { needs: { samples: true } });
        const frameStep = spreadingStep(ensemble.realizations.count);
        const run: Task<Factors>["run"] = (draw, active, { recordOf, fail }, factors) => {
          const key = { seed, frame: draw * frameStep, calibration: true };
          const models = setup.modelsOf(factors);
          const bins = new Map<number, ComplexArray | undefined>();
          for (const link of [linear, real]) {
            const isLinear = link === linear;
            const measure = (at: number, reception: Reception): void => {
              if (isLinear) bins.set(at, reception.bins?.read());
              const powers = models[at].powersIn(reception.frame);
              addHardwareRecord(
                reception,
                { isLinear, powers, linearBins: bins.get(at) },
                recordOf(at),
              );
            };
            link.runFrame(key, active, models, { measure, fail });
          }
        };
        return { run, bytes: real.workspace.bytes + linear.workspace.bytes };
      },
    },
  };
}
