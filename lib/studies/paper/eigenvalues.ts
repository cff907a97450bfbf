// A histogram of the eigenvalues of W, against their density.
import * as Plot from "@observablehq/plot";
import { theoryLine } from "../../display/plot/marks.ts";
import { sampleEigenvalues, wishartDensity } from "../../mod.ts";
import { indices, sum } from "../../numeric/lists.ts";
import { gaussLegendre } from "../../numeric/quadrature.ts";
import { equals, ofPaper } from "../claims.ts";
import type { Study } from "../study.ts";

const BARS = 50;

export const eigenvaluesStudy: Study = {
  title: "Wishart eigenvalues",
  run({ size, seed, effort }) {
    const eigenvalues = sampleEigenvalues({
      ...size,
      seed,
      draws: effort(Math.ceil(16_000 / size.users)),
    });
    const [rootM, rootK] = [Math.sqrt(size.antennas), Math.sqrt(size.users)];
    const low = Math.max(0, rootM - rootK - 0.8) ** 2,
      width = ((rootM + rootK + 0.8) ** 2 - low) / BARS;
    const density = (eigenvalue: number, largeSystem = false): number =>
      wishartDensity({ ...size, eigenvalue, largeSystem });
    const rows = indices(BARS).map((bar) => {
      const start = low + bar * width,
        { nodes, weights } = gaussLegendre(8, [start, start + width]);
      const count = eigenvalues.filter((value) => value >= start && value < start + width).length;
      return {
        eigenvalue: start + width / 2,
        sampled: count / (eigenvalues.length * width),
        exact: sum(nodes.map((node, at) => weights[at] * density(node))) / width,
      };
    });
    const smooth = indices(8 * BARS).map((at) => low + (at + 0.5) * width / 8)
      .map((eigenvalue) => ({
        eigenvalue,
        exact: density(eigenvalue),
        limit: density(eigenvalue, true),
      }));
    // Eigenvalues repel, so a bar's count scatters less than a Poisson one; 3 covers the rare bars.
    const one = 1 / (eigenvalues.length * width),
      chance = (exact: number): number => 4 * Math.sqrt(exact * one) + 3 * one;
    return Promise.resolve({
      sheets: ofPaper({
        name: "eigenvalues",
        caption:
          `${eigenvalues.length} eigenvalues of random matrices W, against the Wishart density (12) ` +
          "and its large-system limit.",
        rows,
        figure: {
          x: { label: "Eigenvalue z of W" },
          y: { label: "Probability density" },
          marks: [
            Plot.rectY(rows, {
              x1: (row) => row.eigenvalue - width / 2,
              x2: (row) => row.eigenvalue + width / 2,
              y: "sampled",
              fill: () => "Sampled",
              fillOpacity: 0.3,
              insetRight: 0.5,
            }),
            theoryLine(smooth, { x: "eigenvalue", y: "exact", label: "Wishart density" }),
            theoryLine(smooth, { x: "eigenvalue", y: "limit", label: "Marchenko–Pastur" }),
          ],
        },
      }),
      findings: ofPaper(
        equals(
          "The eigenvalues of W have the Wishart density (12)",
          rows.map((row) => [row.exact, row.sampled, chance(row.exact)]),
        ),
      ),
    });
  },
};
