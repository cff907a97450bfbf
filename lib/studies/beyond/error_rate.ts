// Counted error rates, against the exact ones of Gray QAM and against OFDM's.
import { simulatedPoints, theoryLine } from "../../display/plot/marks.ts";
import { energyPerBit } from "../../link/sources/source.ts";
import { errorRates, type Modulation, type SimulationRow, steps, toDb } from "../../mod.ts";
import { constellation, SQUARE_MODULATIONS } from "../../theory/constellation.ts";
import { type Comparison, equals } from "../claims.ts";
import {
  gather,
  precoderName,
  SHORT_RAYLEIGH,
  type Study,
  waveformName,
  WAVEFORMS,
} from "../study.ts";

const LEAST_BER = 1e-5;
const X_AXIS = { label: "E_{b}/N_{0} (dB)" };
const Y_AXIS = { label: "Bit error rate", type: "log", domain: [1e-6, 0.5] } as const;
const COLUMNS = { x: "ebN0Db", y: "ber", stroke: "curve" };

type Row = SimulationRow & { curve: string };

export const errorRateStudy: Study = {
  title: "Bit error rate",
  async run({ size, simulate }) {
    const { frameLength, taps } = SHORT_RAYLEIGH, gainDb = toDb(size.antennas - size.users);
    const exact = (modulation: Modulation, ebN0Db: number): ReturnType<typeof errorRates> => {
      const snrDb = ebN0Db -
        toDb(energyPerBit(constellation(modulation), { frameLength, cyclicPrefix: taps - 1 }));
      return errorRates({ modulation, sinrDb: snrDb + gainDb });
    };
    const first = -Math.round(gainDb),
      nameOf = (modulation: string): string => modulation.toUpperCase().replace("QAM", "-QAM");
    const lines = SQUARE_MODULATIONS.flatMap((modulation) =>
      steps(first, 0.25, first + 26).map((ebN0Db) => ({
        curve: nameOf(modulation),
        modulation,
        ebN0Db,
        ...exact(modulation, ebN0Db),
      }))
    ).filter((row) => row.ber > 1e-8);
    const zf = await gather(SQUARE_MODULATIONS, async (modulation) => {
      // Back from the point where the rate has just fallen under the least of interest.
      const last = lines.find((row) =>
        row.modulation === modulation && row.ber < LEAST_BER
      )!.ebN0Db;
      const ebN0Db = steps(last, -2, first).reverse(),
        link = { modulation, ebN0Db, precoder: "zf" } as const;
      const { rows } = await simulate({
        ...SHORT_RAYLEIGH,
        ...link,
        targetErrors: 200,
        frames: 800,
      });
      return rows.map((row) => {
        const { ber, ser } = exact(modulation, row.ebN0Db!);
        return { curve: nameOf(modulation), ...row, exactBer: ber, exactSer: ser };
      });
    });
    const both = await simulate({
      ...SHORT_RAYLEIGH,
      sweep: WAVEFORMS,
      ebN0Db: steps(first, 2, first + 8),
      precoder: ["zf", "rzf", "tr"],
      targetErrors: 200,
      frames: 100,
    });
    const waveforms = both.rows.map((row): Row => ({
      curve: `${row.precoder.toUpperCase()}, ${
        row.waveform === "ofdm" ? "OFDM" : "single carrier"
      }`,
      ...row,
    }));
    const [single, ofdm] = WAVEFORMS.waveform.map((name) =>
      waveforms.filter((row) => row.waveform === name && row.precoder === "zf")
    );
    const width = (row: Row): number => row.berHigh! - row.berLow!;
    return {
      sheets: [{
        name: "error-rate",
        caption:
          "ZF on Rayleigh antennas. Lines are the exact Gray QAM rates at SINR (M − K)/σ²; markers " +
          "are counted errors with 95 % intervals.",
        rows: zf,
        figure: {
          x: X_AXIS,
          y: Y_AXIS,
          marks: [theoryLine(lines, COLUMNS), simulatedPoints(zf, COLUMNS)],
        },
      }, {
        name: "waveforms",
        caption:
          "QPSK on a single carrier and on OFDM, over the same channels. TR is time reversal.",
        rows: waveforms,
        figure: {
          x: X_AXIS,
          y: { ...Y_AXIS, domain: [1e-4, 0.5] },
          color: { tickFormat: precoderName },
          symbol: {
            tickFormat: waveformName,
          },
          marks: [
            simulatedPoints(waveforms, {
              ...COLUMNS,
              stroke: "precoder",
              symbol: "waveform",
              line: true,
            }),
          ],
        },
      }],
      findings: [
        equals(
          "Under ZF with the paper's scaling, the bit error rate is that of Gray QAM, down to 1e-5",
          zf.map((row) => [row.exactBer, row.ber!, width(row)]),
        ),
        equals(
          "So is the symbol error rate",
          zf.map((row) => [row.exactSer, row.ser!, row.serHigh! - row.serLow!]),
        ),
        equals(
          "Under ZF with the paper's scaling, OFDM has the bit error rate of a single carrier",
          ofdm.map((
            row,
            at,
          ): Comparison => [single[at].ber!, row.ber!, Math.hypot(width(row), width(single[at]))]),
        ),
      ],
    };
  },
};
