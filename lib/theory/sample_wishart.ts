// Monte Carlo over random matrices, as the paper checks its integrals.
import { GramSummer } from "../kernels/gram.ts";
import { BinInverses, type InverseCopy } from "../kernels/inverses.ts";
import { frameKey, Stream } from "../kernels/random.ts";
import { Rows } from "../kernels/rows.ts";
import { withScratch } from "../kernels/workspace.ts";
import { ComplexArray } from "../numeric/complex_array.ts";
import { indices } from "../numeric/lists.ts";
import { Moments } from "../numeric/moments.ts";
import { checkCount, checkKeys } from "../options/checks.ts";
import {
  type ArraySize,
  checkSize,
  noiseVarianceAt,
  type OperatingPoint,
  POINT_KEYS,
} from "./checks.ts";

/** Options of {@linkcode sampleWishart}. */
export interface SampleWishartOptions extends OperatingPoint {
  /** How many random matrices, from 2 to 10⁷. Default: 10⁴, as in the paper. */
  draws?: number;
  /** Default: 1. */
  seed?: number;
}

/** Monte Carlo estimates with their standard errors. */
export interface WishartSample {
  /** λ_α (18). */
  lambdaAlpha: number;
  /** The standard error of λ_α. */
  lambdaAlphaError: number;
  /** λ_β (13). */
  lambdaBeta: number;
  /** The standard error of λ_β. */
  lambdaBetaError: number;
}

/** Estimates λ_α and λ_β from the traces of R and RWR over random matrices, with ρ = σ². */
export function sampleWishart(options: SampleWishartOptions): WishartSample {
  checkKeys("sampleWishart", options, [...POINT_KEYS, "draws", "seed"]);
  checkSize(options);
  const { antennas, users } = options, noise = noiseVarianceAt(options.snrDb);
  const draws = checkCount("draws", options.draws ?? 10_000, 2, 1e7);
  const stream = new Stream(frameKey(options), "wishart");
  const alpha = new Moments(), beta = new Moments();
  withScratch((workspace) => {
    // Independent matrices take the place of a frame's bins.
    const batch = users > 64 ? 2 : 16;
    const matrices = Rows.padded(workspace, antennas * users, batch);
    const size = { antennas, users, taps: batch };
    const summer = new GramSummer(workspace, size, batch, false, (block) => block);
    const inverses = new BinInverses(workspace, users, batch);
    while (alpha.count < draws) {
      const products = summer.compute(stream.fillNormal(matrices), matrices);
      const inverse = inverses.form(products, noise, antennas).copy();
      for (let draw = 0; draw < batch && alpha.count < draws; draw++) {
        const traces = tracesOf(inverse, draw, users, noise);
        alpha.add(traces.inverse / users);
        beta.add(traces.power / users);
      }
    }
  });
  return {
    lambdaAlpha: alpha.mean,
    lambdaAlphaError: alpha.standardError,
    lambdaBeta: beta.mean,
    lambdaBetaError: beta.standardError,
  };
}

/** tr R, and tr RWR = tr R − ρ·tr R², for one draw. */
function tracesOf(
  inverses: InverseCopy,
  draw: number,
  users: number,
  regularization: number,
): { inverse: number; power: number } {
  let trace = 0, squares = 0;
  for (let i = 0; i < users; i++) {
    for (let j = 0; j <= i; j++) {
      const { re, im } = inverses.entry(draw, i, j);
      squares += (i === j ? 1 : 2) * (re * re + im * im);
      if (i === j) trace += re;
    }
  }
  return { inverse: trace, power: trace - regularization * squares };
}

/** The K eigenvalues of W for each of several random matrices, in one list. */
export function sampleEigenvalues(
  options: ArraySize & {
    /** How many matrices. Default: 1000. */
    draws?: number;
    /** Default: 1. */
    seed?: number;
  },
): number[] {
  checkKeys("sampleEigenvalues", options, ["antennas", "users", "draws", "seed"]);
  checkSize(options);
  const { antennas, users } = options, stream = new Stream(frameKey(options), "wishart");
  return indices(checkCount("draws", options.draws ?? 1000, 1, 1e5))
    .flatMap(() => {
      const rows = ComplexArray.stack(indices(users).map(() => stream.normal([antennas])));
      const values = rows.singularValues().values();
      return indices(users).map((at) => (values[at]?.re ?? 0) ** 2);
    });
}
