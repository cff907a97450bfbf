// α and β by quadrature, against random matrices, their limits and a look-up table.
import { simulatedPoints, theoryLine } from "../../display/plot/marks.ts";
import { GREY } from "../../display/plot/style.ts";
import {
  asymptotes,
  buildLookupTable,
  fromDb,
  lookUp,
  sampleWishart,
  steps,
  theory,
  toDb,
} from "../../mod.ts";
import { type Comparison, equals, ofPaper } from "../claims.ts";
import { type Sheet, SNR_AXIS, type Study } from "../study.ts";

export const scaleFactorsStudy: Study = {
  title: "The scale factors α and β",
  run({ size, seed, effort }) {
    const draws = effort(10_000);
    const samples = new Map(
      [-30, -20, -10, 0].map((snrDb) => [snrDb, sampleWishart({ ...size, snrDb, seed, draws })]),
    );
    const exact = theory({ ...size, snrDb: steps(-50, 1, 20) });

    const sheet = (
      key: "alpha" | "betaRzf",
      name: string,
      symbol: string,
      limits: string[],
    ): Sheet => {
      const rows = exact.map(({ snrDb, [key]: value }) => {
        const { lowSnr, highSnr } = asymptotes({ ...size, snrDb }), sample = samples.get(snrDb);
        const sampled = sample &&
          (key === "alpha"
            ? 1 / (1 - fromDb(-snrDb) * sample.lambdaAlpha)
            : sample.lambdaBeta ** -0.5);
        return {
          snrDb,
          [key]: value,
          lowSnr: lowSnr[key],
          highSnr: highSnr[key],
          sampled: sampled ?? null,
        };
      });
      const x = "snrDb", limit = { x, stroke: GREY, strokeWidth: 0.7 };
      return {
        name,
        caption: `${
          symbol.replace(/[{}]/g, "")
        } by quadrature, its asymptotes, and its estimate from ${draws} random matrices.`,
        rows,
        figure: {
          x: SNR_AXIS,
          y: { label: symbol, type: "log", domain: [rows[0].highSnr / 2, 2 * exact[0][key]] },
          marks: [
            theoryLine(rows, { ...limit, y: "lowSnr", label: `Low SNR: ${limits[0]}` }),
            theoryLine(rows, {
              ...limit,
              y: "highSnr",
              label: `High SNR: ${limits[1]}`,
              strokeDasharray: "4 2",
            }),
            theoryLine(rows, { x, y: key, label: "Quadrature" }),
            simulatedPoints(rows, { x, y: "sampled", label: "Random matrices" }),
          ],
        },
      };
    };

    // At ±80 dB the next terms of the limits are smaller by about (M + K)/10⁸.
    const limit = (snrDb: number, key: "alpha" | "betaRzf" | "gamma"): Comparison[] => {
      const [row] = theory({ ...size, snrDb }), value = key === "gamma" ? row.gammaExact : row[key];
      const predicted = asymptotes({ ...size, snrDb })[snrDb < 0 ? "lowSnr" : "highSnr"][key];
      return [[predicted, value, 1e-4 * predicted]];
    };
    const sampled = (key: "lambdaAlpha" | "lambdaBeta"): Comparison[] =>
      [...samples].map((
        [snrDb, sample],
      ) => [theory({ ...size, snrDb })[0][key], sample[key], 4 * sample[`${key}Error`]]);
    const table = buildLookupTable({
      antennas: size.antennas,
      maxUsers: size.users,
      minSnrDb: -50,
      maxSnrDb: 20,
    });
    const lookedUp = exact.flatMap((row) => {
      const read = lookUp({ table, users: size.users, snrDb: row.snrDb });
      return (["alpha", "betaRzf"] as const).map((
        key,
      ): Comparison => [2 * toDb(row[key]), 2 * toDb(read[key]), 0.01]);
    });
    return Promise.resolve({
      sheets: ofPaper(
        sheet("alpha", "alpha", "α", ["σ^{2}/M", "1"]),
        sheet("betaRzf", "beta", "β_{RZF}", ["σ^{2}/√M", "√(M − K)"]),
      ),
      findings: ofPaper(
        equals(
          "Random matrices give the mean λ_α (18) that sets the bias factor α",
          sampled("lambdaAlpha"),
        ),
        equals(
          "Random matrices give the mean λ_β (13) that sets the power factor β",
          sampled("lambdaBeta"),
        ),
        equals("α tends to σ²/M at low SNR", limit(-80, "alpha")),
        equals("α tends to 1 at high SNR", limit(80, "alpha")),
        equals("β_RZF tends to σ²/√M at low SNR (26)", limit(-80, "betaRzf")),
        equals("β_RZF tends to β_ZF at high SNR", limit(80, "betaRzf")),
        equals("The SINR tends to M/σ² at low SNR (27)", limit(-80, "gamma")),
        equals("The SINR tends to (M − K)/σ² at high SNR (28)", limit(80, "gamma")),
        equals("A look-up table gives α and β (dB)", lookedUp),
      ),
    });
  },
};
