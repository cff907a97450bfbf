// The back-off that the M − K unheard dimensions win back on the downlink, and its cost in SINR.
import { guide, simulatedPoints } from "../../display/plot/marks.ts";
import { type SimulationRow, steps } from "../../mod.ts";
import { equals, exceeds, toleranceDb } from "../claims.ts";
import { gather, limitName, type Study } from "../study.ts";
import { lowPeak } from "./low_peak.ts";
import { columnsOf, compare, crossing, differenceDb, type Reading } from "./readings.ts";

const BACK_OFFS_DB = steps(2, 2.5, 12);
/** The usual limits for a handset, and for a base station. */
const LIMITS_DB = [-30, -45];
const CLIP_LEVELS_DB = [5, 2];
/** So little noise that only the interference is left. */
const NOISELESS_DB = 60;

const LINK = {
  channel: "rayleigh",
  taps: 8,
  frameLength: 32,
  pathLossDb: 0,
  power: "equal",
  scaling: "frame",
  regularization: 1,
  snrDb: 0,
  frames: 20,
} as const;

const DESIGNS = [
  { name: "RZF", options: { precoder: "rzf" } as const },
  ...CLIP_LEVELS_DB.map((clipDb) => ({
    name: `Peaks cancelled above ${clipDb} dB`,
    options: { precoder: lowPeak, set: { clipDb } },
  })),
];

function leakageOf(row: SimulationRow): Reading {
  return [row.leakageDb, row.leakageLowDb, row.leakageHighDb].map(Number);
}

/** As in `differenceDb`, the two errors count as independent. */
function difference(more: Reading, less: Reading): Reading {
  const value = more[0] - less[0];
  const half = Math.hypot(more[2] - more[1], less[2] - less[1]) / 2;
  return [value, value - half, value + half];
}

export const spareAntennasStudy: Study = {
  title: "Back-off that spare antennas win back",
  async run({ simulate }) {
    const designs = await gather(DESIGNS, async ({ name, options }) => {
      const link = { ...LINK, ...options };
      const amplified = await simulate({ ...link, sweep: { backOffDb: BACK_OFFS_DB } });
      const ideal = await simulate({ ...link, snrDb: [LINK.snrDb, NOISELESS_DB] });
      const [noisy, noiseless] = ideal.rows;
      return [{ name, leakage: amplified.rows.map(leakageOf), noisy, noiseless }];
    });
    const [rzf, ...lowered] = designs;
    const rows = designs.flatMap(({ name, leakage }) =>
      BACK_OFFS_DB.map((backOffDb, at) => ({
        precoder: name,
        backOffDb,
        ...columnsOf("leakageDb", leakage[at]),
      }))
    );
    const trades = LIMITS_DB.map((limitDb) =>
      lowered.map(({ name, leakage, noisy }) => {
        const backOff = crossing(BACK_OFFS_DB, leakage, limitDb);
        const won = difference(crossing(BACK_OFFS_DB, rzf.leakage, limitDb), backOff);
        return { limitDb, name, backOff, won, cost: differenceDb(rzf.noisy, noisy) };
      })
    );
    const [gentle] = trades.at(-1)!;
    return {
      sheets: [{
        name: "spare-antennas-leakage",
        caption: "The power that Rapp's amplifier leaks into one neighbouring band, on the " +
          `single-carrier downlink over ${LINK.taps} Rayleigh taps, in frames of ` +
          `${LINK.frameLength} QPSK symbols. Signals in the M − K dimensions that no user hears ` +
          "cancel the peaks that pass a level above the mean power.",
        rows,
        figure: {
          x: { label: "Input back-off (dB)", inset: 8 },
          y: { label: "Leakage over the power in the band (dB)", inset: 8 },
          marks: [
            ...LIMITS_DB.map((y) => guide({ y, label: limitName(y) })),
            simulatedPoints(rows, {
              x: "backOffDb",
              y: "leakageDb",
              stroke: "precoder",
              line: true,
            }),
          ],
        },
      }, {
        name: "spare-antennas",
        headings: {
          limitDb: "Limit of leakage (dB)",
          backOffWonDb: "Less than RZF needs (dB)",
          sinrCostDb: "Cost in SINR (dB)",
        },
        caption: "The back-off that meets a limit, how much less that is than RZF needs, and the " +
          "SINR that the cancelling signals cost, with 95 % intervals. The cost is measured with " +
          `ideal amplifiers, at the same transmit power and an input SNR of ${LINK.snrDb} dB.`,
        rows: trades.flat().map(({ limitDb, name, backOff, won, cost }) => ({
          limitDb,
          precoder: name,
          ...columnsOf("backOffDb", backOff),
          ...columnsOf("backOffWonDb", won),
          ...columnsOf("sinrCostDb", cost),
        })),
      }],
      findings: [
        equals(
          "No user hears the cancelling signals: without noise, the SINR is that of RZF (dB)",
          lowered.map(({ noiseless }) => [
            rzf.noiseless.sinrDb,
            noiseless.sinrDb,
            toleranceDb(rzf.noiseless),
          ]),
        ),
        exceeds(
          `At a leakage of −${-gentle
            .limitDb} dB, spare antennas win more back-off than they cost in SINR (dB)`,
          compare(gentle.cost, gentle.won),
        ),
      ],
    };
  },
};
