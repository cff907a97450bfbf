// The paper's Fig. 2, and two rivals of its precoder.
import type { PlotOptions } from "../../display/plot/draw_plot.ts";
import { guide, simulatedPoints, theoryLine } from "../../display/plot/marks.ts";
import { fromDb, type SimulationRow, steps, toDb } from "../../mod.ts";
import { chanceDb, type Comparison, equals, exceeds, ofPaper, toleranceDb } from "../claims.ts";
import {
  exactSinrDb,
  GAIN_AXIS,
  nearToFarDb,
  SHORT_RAYLEIGH,
  SNR_AXIS,
  type Study,
} from "../study.ts";

export const performanceStudy: Study = {
  title: "Performance (Fig. 2)",
  async run({ size, simulate }) {
    const { antennas, users } = size, top = toDb(antennas), bottom = toDb(antennas - users);
    const links = {
      "ZF": { precoder: "zf" },
      "RZF": { precoder: "rzf" },
      "Time reversal": { precoder: "tr", pathLossDb: 0 },
      "RZF, no allocation": {
        precoder: "rzf",
        power: "inverse-path-loss",
        pathLossDb: nearToFarDb(users),
      },
    } as const;
    type Curve = keyof typeof links;
    const exactGainDb = (curve: Curve, snrDb: number): number =>
      exactSinrDb({ ...size, snrDb, ...links[curve] }) - snrDb;
    const named = (
      curve: Curve,
      rows: SimulationRow[],
    ): (SimulationRow & { curve: Curve; exactGainDb: number })[] =>
      rows.filter((row) => row.precoder === links[curve].precoder)
        .map((row) => ({ curve, ...row, exactGainDb: exactGainDb(curve, row.snrDb) }));

    const { rows } = await simulate({ precoder: ["zf", "rzf"], frames: 40 });
    // Time reversal's closed form needs Gaussian taps, which the paper's channel has not.
    const reversed = await simulate({ ...SHORT_RAYLEIGH, ...links["Time reversal"], frames: 200 });
    const unbalanced = await simulate({ ...links["RZF, no allocation"], frames: 20 });
    const [zf, rzf] = [named("ZF", rows), named("RZF", rows)];
    const [tr, without] = [
      named("Time reversal", reversed.rows),
      named("RZF, no allocation", unbalanced.rows),
    ];

    const sheet = (
      curves: (typeof zf)[],
      below: number,
      above: number,
    ): { rows: object[]; figure: PlotOptions } => {
      const lines = curves.flatMap(([{ curve }]) =>
        steps(-40, 1, 30).map((snrDb) => ({ curve, snrDb, gainDb: exactGainDb(curve, snrDb) }))
      );
      const columns = { x: "snrDb", y: "gainDb", stroke: "curve" }, span = top - bottom;
      const marks = [
        guide({ y: top, label: "M" }),
        guide({ y: bottom, label: "M − K" }),
        theoryLine(lines, { ...columns, label: "Theory" }),
        simulatedPoints(curves.flat(), { ...columns, label: "Simulated" }),
      ];
      const y = { ...GAIN_AXIS, domain: [bottom - below * span, top + above * span] };
      return { rows: curves.flat(), figure: { x: SNR_AXIS, y, marks } };
    };
    const against = (
      row: SimulationRow,
      gainDb: number,
    ): Comparison => [gainDb, row.gainDb, toleranceDb(row)];
    const againstTheory = (some: typeof zf): Comparison[] =>
      some.map((row) => against(row, row.exactGainDb));

    return {
      sheets: [
        ...ofPaper({
          name: "fig2",
          caption:
            `Fig. 2: the gain of ZF and of RZF with the equal-SINR allocation (25), at M = ${antennas} and ` +
            `K = ${users} on the paper's channel. Lines are exact theory. Markers are simulated, ` +
            "with 95 % intervals that are mostly smaller than they are.",
          ...sheet([zf, rzf], 0.15, 0.15),
        }),
        {
          name: "precoders",
          caption:
            "Time reversal, here on Rayleigh antennas with equal path losses, matches RZF at " +
            "low SNR, and then drowns in its own interference. RZF with no allocation, here under path " +
            "losses spread evenly over 20 dB, can fall below ZF.",
          ...sheet([zf, rzf, tr, without], 1.2, 0.3),
        },
      ],
      findings: [
        ...ofPaper(
          equals("ZF has gain M − K at every SNR (dB)", zf.map((row) => against(row, bottom))),
          exceeds("RZF beats ZF at −40 dB (dB of gain)", [
            zf[0].gainDb,
            rzf[0].gainDb,
            chanceDb(rzf[0]),
          ]),
          equals("RZF equals ZF at 30 dB (dB of gain)", [against(rzf.at(-1)!, zf.at(-1)!.gainDb)]),
          equals(
            "β keeps the transmit power at its budget tr P",
            [...zf, ...rzf].map((row) => [1, row.txPowerRatio, 0.01]),
          ),
          equals("α removes the bias", rzf.map((row) => [1, row.symbolScale, 0.01])),
        ),
        equals(
          "RZF with the equal-SINR allocation (25) has the exact SINR at every SNR (dB of gain)",
          againstTheory(rzf),
        ),
        equals(
          "RZF with powers in proportion to path loss has the exact SINR (dB of gain)",
          againstTheory(without),
        ),
        equals(
          "Time reversal has SINR M/(K + σ²) on Rayleigh antennas with equal path losses (dB of gain)",
          tr.map((row) => against(row, toDb(antennas / (users + fromDb(-row.snrDb))) - row.snrDb)),
        ),
      ],
    };
  },
};
