// Correlated antennas: the paper's tables, tables from the covariance, and calibrated factors.
import { simulatedPoints, theoryLine } from "../../display/plot/marks.ts";
import { type SimulationRow, steps, theory, toDb } from "../../mod.ts";
import { equals, exceeds, toleranceDb } from "../claims.ts";
import {
  type Sheet,
  SHORT_RAYLEIGH,
  type Study,
  type StudyContext,
  type StudyPart,
} from "../study.ts";
import { assumedCorrelation } from "./assumed_correlation.ts";
import { columnsOf, compare, differenceDb } from "./readings.ts";

const SCALINGS = {
  wishart: "Paper's tables",
  theory: "Tables from the covariance",
  calibrated: "Calibrated",
} as const;
const LINK = { ...SHORT_RAYLEIGH, precoder: "rzf", pathLossDb: 0, snrDb: [-10, 10] } as const;
const CORRELATIONS = [0, 0.3, 0.5, 0.7, 0.9];
const CORRELATION_AXIS = { label: "Correlation r between neighbouring antennas" };

export const correlationStudy: Study = {
  title: "Correlated antennas",
  async run(context) {
    const parts = [await scalings(context), await leadOverZf(context), assumedCorrelation(context)];
    return {
      sheets: parts.flatMap(({ sheets }) => sheets),
      findings: parts.flatMap(({ findings }) => findings),
    };
  },
};

async function scalings({ simulate, size }: StudyContext): Promise<StudyPart> {
  const sweep = { correlation: CORRELATIONS };
  const run = async (scaling: keyof typeof SCALINGS, frames: number): Promise<SimulationRow[]> =>
    (await simulate({ ...LINK, sweep, scaling, frames })).rows.map((row) => ({
      curve: `${SCALINGS[scaling]}, ${row.snrDb} dB`,
      scaling,
      ...row,
      txPowerDb: toDb(row.txPowerRatio),
    }));
  const paper = await run("wishart", 60);
  const computed = await run("theory", 160);
  const calibrated = await run("calibrated", 160);
  const predicted = theory({ ...LINK, ...size, sweep });
  const rows = [...paper, ...computed, ...calibrated].sort((a, b) =>
    Number(a.correlation) - Number(b.correlation)
  );
  const figure = (y: string, label: string): Sheet["figure"] => ({
    x: CORRELATION_AXIS,
    y: { label },
    marks: [simulatedPoints(rows, { x: "correlation", y, stroke: "curve", line: true })],
  });
  return {
    sheets: [{
      name: "correlation-power",
      caption:
        "On correlated antennas the paper's β lets RZF exceed its power budget. A β that is " +
        "computed from the covariance keeps the budget, as a calibrated one does.",
      rows,
      figure: figure("txPowerDb", "Transmit power over budget (dB)"),
    }, {
      name: "correlation-gain",
      caption:
        "The extra power makes the paper's tables look good. The other curves, which lie on " +
        "each other, are the ones that a real array can reach.",
      rows,
      figure: figure("gainDb", "Gain of RZF (dB)"),
    }],
    findings: [
      equals(
        "Calibration keeps the power on budget up to r = 0.9",
        calibrated.map((row) => [1, row.txPowerRatio, 0.02]),
      ),
      equals(
        "Calibration removes the bias up to r = 0.9",
        calibrated.map((row) => [1, row.symbolScale, 0.01]),
      ),
      equals(
        "Without correlation, calibration gives the paper's gain (dB)",
        calibrated.slice(0, 2).map((row, at) => [paper[at].gainDb, row.gainDb, toleranceDb(row)]),
      ),
      exceeds("At r = 0.9 and 10 dB, the paper's tables overshoot the power budget", [
        1,
        paper.at(-1)!.txPowerRatio,
        0.02,
      ]),
      equals(
        "Tables from the covariance keep the power on budget up to r = 0.9",
        computed.map((row) => [1, row.txPowerRatio, 0.02]),
      ),
      equals(
        "Tables from the covariance remove the bias up to r = 0.9",
        computed.map((row) => [1, row.symbolScale, 0.01]),
      ),
      equals(
        "On those tables, the simulation meets large-system theory (dB)",
        computed.map((row, at) => [predicted[at].gainDb, row.gainDb, toleranceDb(row)]),
      ),
    ],
  };
}

async function leadOverZf({ simulate, size }: StudyContext): Promise<StudyPart> {
  const link = { ...LINK, precoder: ["zf", "rzf"], snrDb: -10 } as const;
  const { rows: pairs } = await simulate({
    ...link,
    sweep: { correlation: CORRELATIONS },
    scaling: "theory",
    frames: 160,
  });
  const leads = CORRELATIONS.map((_, at) => differenceDb(pairs[2 * at + 1], pairs[2 * at]));
  const rows = CORRELATIONS.map((correlation, at) => ({
    correlation,
    ...columnsOf("leadDb", leads[at]),
  }));
  const line = steps(0, 0.02, 0.9).map((correlation) => {
    const [zf, rzf] = theory({ ...link, ...size, correlation });
    return { correlation, leadDb: rzf.sinrDb - zf.sinrDb };
  });
  const columns = { x: "correlation", y: "leadDb" };
  return {
    sheets: [{
      name: "correlation-lead",
      caption:
        "RZF's lead over ZF at −10 dB, when both use tables from the covariance. Correlation " +
        "brings the users' channels closer together, and that costs ZF more.",
      rows,
      figure: {
        x: CORRELATION_AXIS,
        y: { label: "RZF's lead over ZF (dB)" },
        marks: [
          theoryLine(line, { ...columns, label: "Large-system theory" }),
          simulatedPoints(rows, { ...columns, label: "Simulation" }),
        ],
      },
    }],
    findings: [
      exceeds(
        "With those tables, RZF's lead over ZF is larger at r = 0.9 than at r = 0 (dB)",
        compare(leads[0], leads.at(-1)!),
      ),
    ],
  };
}
