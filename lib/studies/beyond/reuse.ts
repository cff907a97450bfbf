// What RZF loses when it reuses an inverse that was made for another noise variance.
import { guide, simulatedPoints, theoryLine } from "../../display/plot/marks.ts";
import { steps } from "../../mod.ts";
import { equals, exceeds, toleranceDb } from "../claims.ts";
import { exactSinrDb, gather, SHORT_RAYLEIGH, type Study } from "../study.ts";

const SNRS_DB = [-20, -10, 0];

export const reuseStudy: Study = {
  title: "The price of reuse",
  async run({ size, simulate }) {
    // The mismatch is ρ over σ²: positive where the uplink is the noisier.
    const exactAt = (
      snrDb: number,
      mismatchDb: number,
    ):
      & { curve: string; mismatchDb: number }
      & Record<"exactSinrDb" | "exactLossDb" | "zfLossDb", number> => {
      const exact = exactSinrDb({ ...size, snrDb, uplinkSnrDb: snrDb - mismatchDb });
      const best = exactSinrDb({ ...size, snrDb });
      const zfLossDb = best - exactSinrDb({ ...size, snrDb, precoder: "zf" });
      return {
        curve: `${snrDb} dB`,
        mismatchDb,
        exactSinrDb: exact,
        exactLossDb: best - exact,
        zfLossDb,
      };
    };
    const rows = await gather(SNRS_DB, (snrDb) =>
      gather(steps(-20, 10, 20), async (mismatchDb) => {
        const link = { snrDb, uplinkSnrDb: snrDb - mismatchDb, precoder: "rzf" } as const;
        const { rows: [row] } = await simulate({ ...SHORT_RAYLEIGH, ...link, frames: 80 });
        const exact = exactAt(snrDb, mismatchDb),
          lossDb = exact.exactLossDb + exact.exactSinrDb - row.sinrDb;
        return [{ ...exact, ...row, lossDb, beatsZf: exact.exactLossDb < exact.zfLossDb }];
      }));
    const lines = SNRS_DB.flatMap((snrDb) =>
      steps(-20, 0.25, 20).map((mismatchDb) => exactAt(snrDb, mismatchDb))
    );
    const overZf = <T extends { zfLossDb: number }>(row: T, lossDb: number): T => ({
      ...row,
      overZfDb: row.zfLossDb - lossDb,
    });
    const x = { label: "Mismatch ρ/σ^{2} (dB)" }, columns = { x: "mismatchDb", stroke: "curve" };
    const under = lines.filter((row) => row.mismatchDb <= 0);
    const gained = rows.map((row) => overZf(row, row.lossDb));
    return {
      sheets: [{
        name: "reuse-loss",
        caption:
          "What RZF loses when its inverse carries the uplink's noise variance ρ and not the " +
          "downlink's σ², at three downlink SNRs, on Rayleigh antennas whose channel is known " +
          "exactly. Lines are exact theory; markers are simulated.",
        rows,
        figure: {
          x,
          y: { label: "Loss against ρ = σ^{2} (dB)" },
          marks: [
            theoryLine(lines, { ...columns, y: "exactLossDb" }),
            simulatedPoints(rows, { ...columns, y: "lossDb" }),
          ],
        },
      }, {
        name: "reuse-against-zf",
        caption: "The same against ZF. Reuse wins above the line: always if the uplink is the " +
          "cleaner link, and if it is the noisier, only at low SNR or by a small mismatch.",
        rows: gained,
        figure: {
          x,
          y: {
            label: "SINR of RZF over that of ZF (dB)",
            domain: [-0.25 - rows[0].zfLossDb, 0.25 + rows[0].zfLossDb],
          },
          marks: [
            guide({ y: 0, label: "ZF" }),
            theoryLine(lines.map((row) => overZf(row, row.exactLossDb)), {
              ...columns,
              y: "overZfDb",
            }),
            simulatedPoints(gained, { ...columns, y: "overZfDb" }),
          ],
        },
      }],
      findings: [
        equals(
          "The SINR for any ρ meets theory (dB)",
          rows.map((row) => [row.exactSinrDb, row.sinrDb, toleranceDb(row)]),
        ),
        equals(
          "On a known Rayleigh channel with the equal-SINR allocation, no regularization ρ does better than σ² (least exact loss, dB)",
          [[
            0,
            Math.min(...lines.map((row) => row.exactLossDb)),
            1e-9,
          ]],
        ),
        exceeds(
          "On a known Rayleigh channel with the equal-SINR allocation, reuse beats ZF whenever ρ ≤ σ² (least exact margin, dB)",
          [
            0,
            Math.min(...under.map((row) => row.zfLossDb - row.exactLossDb)),
            1e-9,
          ],
        ),
      ],
    };
  },
};
