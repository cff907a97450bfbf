// The back-off that a single carrier and OFDM need for the same leakage, on both links.
import { guide, simulatedPoints } from "../../display/plot/marks.ts";
import { steps } from "../../mod.ts";
import { groupBy } from "../../numeric/lists.ts";
import { equals, exceeds } from "../claims.ts";
import { limitName, SHORT_RAYLEIGH, type Study, waveformName, WAVEFORMS } from "../study.ts";
import { columnsOf, compare, crossing } from "./readings.ts";

const BACK_OFFS_DB = steps(3, 1.5, 12);
/** The usual limits for a handset, and for a base station. */
const LIMITS_DB = [-30, -45];
/** Back-offs that are closer than this are the same to a designer. */
const SAME_DB = 0.2;

export const backOffStudy: Study = {
  title: "Back-off for equal leakage",
  async run({ simulate }) {
    const link = { ...SHORT_RAYLEIGH, precoder: "rzf", pathLossDb: 0, snrDb: 0 } as const;
    const sweep = { ...WAVEFORMS, backOffDb: BACK_OFFS_DB };
    const simulated = (await simulate({ ...link, sweep, frames: 20 })).rows;
    const curves = (["downlink", "uplink"] as const).flatMap((link) =>
      groupBy(simulated, (row) => row.waveform).map((rows) => ({
        link,
        waveform: waveformName(rows[0].waveform),
        leakage: rows.map((row) =>
          (link === "downlink"
            ? [row.leakageDb, row.leakageLowDb, row.leakageHighDb]
            : [row.uplinkLeakageDb, row.uplinkLeakageLowDb, row.uplinkLeakageHighDb]).map(Number)
        ),
      }))
    );
    const rows = curves.flatMap(({ leakage, ...curve }) =>
      BACK_OFFS_DB.map((backOffDb, at) => ({
        ...curve,
        backOffDb,
        ...columnsOf("leakageDb", leakage[at]),
      }))
    );
    const needed = LIMITS_DB.map((limitDb) =>
      curves.map(({ leakage, ...curve }) => ({
        limitDb,
        ...curve,
        backOff: crossing(BACK_OFFS_DB, leakage, limitDb),
      }))
    );
    return {
      sheets: [{
        name: "leakage",
        caption:
          "The power that Rapp's amplifier leaks into one neighbouring band, with QPSK. On " +
          `the RZF downlink over ${link.taps} taps both waveforms leak as OFDM does on the uplink, so three curves ` +
          "coincide. Only the single carrier's uplink leaks less.",
        rows,
        figure: {
          x: { label: "Input back-off (dB)", inset: 8 },
          y: { label: "Leakage over the power in the band (dB)" },
          marks: [
            ...LIMITS_DB.map((y) => guide({ y, label: limitName(y) })),
            simulatedPoints(
              rows.map((row) => ({ ...row, curve: `${row.waveform}, ${row.link}` })),
              { x: "backOffDb", y: "leakageDb", stroke: "curve", line: true },
            ),
          ],
        },
      }, {
        name: "back-off",
        headings: { limitDb: "Limit of leakage (dB)" },
        caption:
          "The back-off at which each of those curves meets a limit, with its 95 % interval.",
        rows: needed.flat().map(({ backOff, ...row }) => ({
          ...row,
          ...columnsOf("backOffDb", backOff),
        })),
      }],
      findings: [
        equals(
          `On the downlink over ${link.taps} Rayleigh taps, a single carrier needs the back-off of OFDM (dB)`,
          needed.map(([single, ofdm]) => compare(ofdm.backOff, single.backOff, SAME_DB)),
        ),
        ...needed.map(([, , single, ofdm]) =>
          exceeds(
            `On the uplink with QPSK, OFDM needs more back-off for a leakage of −${-ofdm
              .limitDb} dB (dB)`,
            compare(single.backOff, ofdm.backOff, SAME_DB),
          )
        ),
      ],
    };
  },
};
