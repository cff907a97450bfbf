// What an estimate's error, pilots and ageing cost, against their closed forms.
import { simulatedPoints, theoryLine } from "../../display/plot/marks.ts";
import { type KnowledgeOptions, type SimulationRow, steps } from "../../mod.ts";
import { equals, type Finding, toleranceDb } from "../claims.ts";
import {
  exactSinrDb,
  type Sheet,
  SHORT_RAYLEIGH,
  SINR_AXIS,
  type Study,
  type StudyContext,
} from "../study.ts";

const SNR_DB = 0;
const AGEING_DELAY = 1e-3;
const ROBUST = { regularization: "robust" } as const;
const CURVES = { zf: "ZF", rzf: "RZF with robust ρ" } as const;
const ESTIMATORS = { ls: "Least squares", lmmse: "LMMSE" } as const;

type Row = SimulationRow & { curve: string; exactSinrDb: number };

export const knowledgeStudy: Study = {
  title: "Imperfect channel knowledge",
  async run(context) {
    const errors = await degrade(context, {
      key: "csiError",
      label: "Error variance ε",
      last: 0.6,
    });
    const aged = await degrade(
      context,
      { key: "doppler", label: "Doppler shift (Hz)", last: 300 },
      {
        ageingDelay: AGEING_DELAY,
      },
    );
    const link = { ...ROBUST, precoder: "rzf" } as const;
    const sounded = await context.simulate({
      ...SHORT_RAYLEIGH,
      ...link,
      snrDb: steps(-20, 10, 10),
      sweep: { pilots: ["ls", "lmmse"] },
      frames: 40,
    });
    const piloted = sounded.rows.map((row) => {
      const { snrDb, csiError } = row, pilots = row.pilots as keyof typeof ESTIMATORS;
      const exact = exactSinrDb({ ...context.size, ...link, pilots, snrDb, csiError });
      return { curve: ESTIMATORS[pilots], ...row, exactSinrDb: exact };
    });
    // The error is a mean over every tap of every frame, of which at least half count fully.
    const chance = (row: Row): number =>
      4 / Math.sqrt(row.frames * row.antennas * row.users * SHORT_RAYLEIGH.taps / 2);
    const meetsTheory = (claim: string, rows: Row[]): Finding =>
      equals(claim, rows.map((row) => [row.exactSinrDb, row.sinrDb, toleranceDb(row)]));
    const all = [...errors.rows, ...aged.rows, ...piloted];
    return {
      sheets: [{
        name: "csi-error",
        caption:
          `The SINR at ${SNR_DB} dB with an MMSE channel estimate. Lines are exact theory; markers are simulated.`,
        ...errors,
      }, {
        name: "pilots",
        caption:
          `The error of taps estimated from Zadoff–Chu pilots, with L = ${SHORT_RAYLEIGH.taps} and ` +
          `N = ${SHORT_RAYLEIGH.frameLength}. Lines join the closed forms; markers are measured.`,
        rows: piloted,
        figure: {
          x: { label: "Pilot SNR (dB)" },
          y: { label: "Error variance ε", type: "log" },
          marks: [
            theoryLine(piloted, { x: "snrDb", y: "csiError", stroke: "curve" }),
            simulatedPoints(piloted, { x: "snrDb", y: "measuredCsiError", stroke: "curve" }),
          ],
        },
      }, {
        name: "ageing",
        caption: `The SINR at ${SNR_DB} dB when the downlink follows the uplink by ${
          1000 * AGEING_DELAY
        } ms.`,
        ...aged,
      }],
      findings: [
        meetsTheory(
          "On Rayleigh antennas, an MMSE estimate acts as noise (σ² + Kε)/(1 − ε) (dB)",
          errors.rows,
        ),
        equals(
          "Pilots give the error of their closed form",
          piloted.map((row) => [row.csiError!, row.measuredCsiError!, chance(row) * row.csiError!]),
        ),
        meetsTheory("RZF on estimates from pilots meets theory (dB)", piloted),
        meetsTheory("An aged Rayleigh channel meets theory (dB)", aged.rows),
        equals(
          "On Rayleigh antennas, the power stays on budget under imperfect knowledge",
          all.map((row) => [1, row.txPowerRatio, 0.02]),
        ),
      ],
    };
  },
};

/** The SINR of ZF and robust RZF as one setting goes from 0 to `last`. */
async function degrade(
  { size, simulate }: StudyContext,
  { key, label, last }: { key: "csiError" | "doppler"; label: string; last: number },
  fixed: KnowledgeOptions = {},
): Promise<{ rows: Row[]; figure: Sheet["figure"] }> {
  const precoder = ["zf", "rzf"] as const, link = { ...ROBUST, ...fixed, snrDb: SNR_DB };
  const exactAt = (value: number, place: number): Pick<Row, "curve" | "exactSinrDb"> => ({
    curve: CURVES[precoder[place]],
    [key]: value,
    exactSinrDb: exactSinrDb({ ...size, ...link, [key]: value, precoder: precoder[place] }),
  });
  const sweep = { [key]: steps(0, last / 3, last) };
  const result = await simulate({ ...SHORT_RAYLEIGH, ...link, precoder, sweep, frames: 120 });
  const rows = result.rows.map((row, at) => ({ ...exactAt(row[key] as number, at % 2), ...row }));
  const lines = steps(0, last / 60, last).flatMap((
    value,
  ) => [exactAt(value, 0), exactAt(value, 1)]);
  const marks = [
    theoryLine(lines, { x: key, y: "exactSinrDb", stroke: "curve" }),
    simulatedPoints(rows, { x: key, y: "sinrDb", stroke: "curve" }),
  ];
  return { rows, figure: { x: { label }, y: SINR_AXIS, marks } };
}
