import { operationCounts, steps } from "../mod.ts";
import { equals } from "./claims.ts";
import { curves, type Study } from "./study.ts";
import { timeReuse } from "./timing.ts";

export const complexityStudy: Study = {
  title: "Complexity (Fig. 1)",
  run({ size: { antennas } }) {
    const counts = [32, 64, 128].flatMap((antennas) =>
      steps(1, 1, 32).map((users) => ({ antennas, users, ...operationCounts({ antennas, users }) }))
    );
    const lines = (["zf", "rzf"] as const).flatMap((precoder) =>
      counts.map((row) => ({
        curve: `${precoder.toUpperCase()}, M = ${row.antennas}`,
        users: row.users,
        multiplies: row[precoder],
      }))
    );
    const sizes = [2, 4, 8, 16, 32].filter((users) => users < antennas);
    // The first timing is dropped: the kernels are optimized only once they have run for a while.
    const [, ...timings] = [sizes[0], ...sizes].map((users) =>
      timeReuse({ antennas, users, frameLength: 1024 }, 5)
    );
    const ratio = { data: timings, x: "users" };
    return Promise.resolve({
      sheets: [{
        name: "fig1",
        caption:
          "Fig. 1: complex multiplies per bin, for ZF and for RZF with the uplink's inverse.",
        rows: counts,
        figure: {
          x: { label: "Users K", domain: [0, 32], ticks: [0, 8, 16, 24, 32] },
          y: { label: "Complex multiplies per bin", log: true },
          series: curves(lines, "users", { y: "multiplies", style: "line" }),
        },
      }, {
        name: "timings",
        caption:
          `The time of ZF from the taps over that of RZF with reuse, at M = ${antennas} and ` +
          "N = 1024 on this machine. The count leaves out the transforms and Hermitian symmetry.",
        rows: timings,
        figure: {
          x: { label: "Users K", domain: [0, 34], ticks: [0, 8, 16, 24, 32] },
          y: { label: "Cost of ZF over cost of RZF" },
          series: [
            { ...ratio, label: "Counted: K + 1", y: "countedRatio", style: "line" },
            { ...ratio, label: "Measured", y: "measuredRatio", style: "markers" },
          ],
        },
      }],
      findings: [
        equals(
          "ZF counts K + 1 times the multiplies of RZF",
          counts.map((row) => [row.users + 1, row.zf / row.rzf, 0]),
        ),
      ],
    });
  },
};
