// The scale factors α and β of RZF, with their asymptotes.
import { theoryLine } from "../../display/plot/marks.ts";
import type { TheoryRow } from "../../experiments/theory/rows.ts";
import { type LinkTheoryOptions, theory } from "../../experiments/theory/theory.ts";
import { steps } from "../../options/ranges.ts";
import { asymptotes } from "../../theory/asymptotes.ts";
import { commandLine } from "../settings/repeat.ts";
import type { Choices } from "../settings/settings.ts";
import { cursor, curves, rowsOf, signed, SNR_LABEL } from "./curves.ts";
import type { View } from "./view.ts";

const SNRS_DB = steps(-50, 1, 30);
const DOTTED = { strokeDasharray: "2 2", strokeWidth: 0.9 };
const FACTORS = [["alpha", "α"], ["betaRzf", "β"]] as const;

type Row = TheoryRow & Record<`${"alpha" | "betaRzf"}${"Low" | "High"}Snr`, number>;

/** Rayleigh antennas with the chosen correlation. */
function linkOf({ antennas, users, scenario: { correlation } }: Choices): LinkTheoryOptions {
  return { antennas, users, ...correlation && { channel: "rayleigh", correlation } };
}

function isIndependent({ scenario }: Choices): boolean {
  return !scenario.correlation;
}

/** The rows, each with the kind of its line. */
function rowsAt(
  choices: Choices,
  snrDb: number | readonly number[],
): (TheoryRow & { theory: string })[] {
  return theory({ ...linkOf(choices), snrDb, onWarning() {} })
    .map((row) => ({ ...row, theory: row.isRough ? "rough" : row.method }));
}

export const scaleFactorsView: View<Row, never> = {
  name: "scale-factors",
  title: "α and β",
  explain: (choices) =>
    "The factor α removes the bias of RZF, and β keeps its power within the budget. " +
    (isIndependent(choices)
      ? "Both are integrals over the density of the eigenvalues."
      : "On correlated antennas, both follow from the eigenvalues θ of the covariance.") +
    " At low SNR, RZF acts like time reversal." +
    (choices.antennas > choices.users ? " At high SNR, it acts like ZF." : ""),
  equations: [{
    tex: String.raw`\frac1\alpha = 1 - \sigma^2\!\int_0^\infty\!\frac{f(z)}{z+\sigma^2}\,dz`,
    number: 19,
    holds: isIndependent,
  }, {
    tex: String.raw`\frac1{\beta^2} = \int_0^\infty\!\frac{z\,f(z)}{(z+\sigma^2)^2}\,dz`,
    number: 13,
    holds: isIndependent,
  }, {
    tex: String
      .raw`\frac1\alpha = 1 - \sigma^2 x,\qquad \frac1x = \sigma^2 + \sum_m \frac{\theta_m}{1 + Kx\,\theta_m}`,
    holds: (choices) => !isIndependent(choices),
  }],
  uses: (key) => ["antennas", "users", "atSnrDb", "correlation"].includes(key),
  theory: (choices) =>
    rowsAt(choices, SNRS_DB).map((row) => {
      const { antennas, users, snrDb } = row;
      const { lowSnr, highSnr } = asymptotes({ antennas, users, snrDb });
      return {
        ...row,
        alphaLowSnr: lowSnr.alpha,
        alphaHighSnr: highSnr.alpha,
        betaRzfLowSnr: lowSnr.betaRzf,
        betaRzfHighSnr: isIndependent(choices) ? highSnr.betaRzf : row.betaZf,
      };
    }),
  command: (choices) => commandLine("theory", { ...linkOf(choices), snrDb: SNRS_DB }),
  draw(layers) {
    const [{ choices, choices: { antennas, users, atSnrDb }, theory: rows }] = layers;
    const [point] = rowsAt(choices, atSnrDb);
    const [subject, ofZf] = isIndependent(choices)
      ? ["Theory for independent Rayleigh antennas", "√(M − K)"]
      : [
        `Large-system theory for Rayleigh antennas with a correlation of ${choices.scenario.correlation}`,
        "the β of ZF",
      ];
    const lines = FACTORS.flatMap(([key, symbol]) =>
      rowsOf(layers, "theory", () => symbol).map((row) => ({ ...row, factor: row[key] }))
    );
    // With as many users as antennas, β tends to 0, which the axis lacks.
    const limits = FACTORS.flatMap(([key]) => [`${key}LowSnr`, `${key}HighSnr`] as const)
      .filter((y) => rows[0][y] > 0)
      .map((y) =>
        theoryLine(rows, { x: "snrDb", y, stroke: "grey", label: "Asymptotes", ...DOTTED })
      );
    const factors = lines.map(({ factor }) => factor), domain = [SNRS_DB[0], SNRS_DB.at(-1)!];
    const readings = FACTORS.map(([key, symbol]) => `${symbol} = ${point[key].toPrecision(5)}`)
      .join(", ");
    return {
      x: { label: SNR_LABEL, domain },
      y: {
        label: "Scale factor",
        type: "log",
        domain: [Math.min(...factors) / 2, 2 * Math.max(...factors)],
      },
      marks: [
        cursor(atSnrDb, domain, readings),
        limits,
        curves(layers, { x: "snrDb", y: "factor" }, { lines }),
      ],
      caption: `M = ${antennas}, K = ${users}. ${subject}, with ρ = σ²; ` +
        `at ${signed(atSnrDb)} dB it gives ${readings}. ` +
        "At low SNR α tends to σ²/M and β to σ²/√M" +
        (users <= antennas ? `; at high SNR, to 1 and ${ofZf}.` : "."),
    };
  },
};
