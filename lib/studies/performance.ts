import { type SimulationRow, steps, toDb } from "../mod.ts";
import { indices } from "../numeric/lists.ts";
import { type Comparison, equals, exceeds, toleranceDb } from "./claims.ts";
import { curves, exactSinrDb, GAIN_AXIS, SNR_AXIS, type Study } from "./study.ts";

const MEASURED = { y: "gainDb", low: "gainLowDb", high: "gainHighDb", style: "markers" } as const;
const EXACT = { y: "exactGainDb", style: "line" } as const;

export const performanceStudy: Study = {
  title: "Performance (Fig. 2)",
  async run({ size, simulate }) {
    const { antennas, users } = size, top = toDb(antennas), bottom = toDb(antennas - users);
    const { rows } = await simulate({ precoder: ["zf", "rzf", "tr"], frames: 40 });
    const pathLossDb = indices(users).map((user) => 20 * user / (users - 1));
    const unbalanced = { precoder: "rzf", power: "inverse-path-loss", pathLossDb } as const;
    const { rows: unbalancedRows } = await simulate({ ...unbalanced, frames: 20 });

    const exactGainDb = (snrDb: number, options: object): number =>
      exactSinrDb({ ...size, snrDb, ...options }) - snrDb;
    const all = [
      ...rows.map((row) => ({
        curve: { zf: "ZF", rzf: "RZF", tr: "Time reversal" }[row.precoder],
        ...row,
        exactGainDb: exactGainDb(row.snrDb, { precoder: row.precoder }),
      })),
      ...unbalancedRows.map((row) => ({
        curve: "RZF without (25)",
        ...row,
        exactGainDb: exactGainDb(row.snrDb, unbalanced),
      })),
    ];
    const of = (curve: string): typeof all => all.filter((row) => row.curve === curve);
    const [zf, rzf] = [of("ZF"), of("RZF")];
    const smooth = (curve: string, options: object): { curve: string }[] =>
      steps(-40, 1, 30).map((snrDb) => ({
        curve,
        snrDb,
        exactGainDb: exactGainDb(snrDb, options),
      }));
    const lines = [...smooth("ZF", { precoder: "zf" }), ...smooth("RZF", {})];
    const rivals = [
      ...smooth("Time reversal", { precoder: "tr" }),
      ...smooth("RZF without (25)", unbalanced),
    ];
    const guides = [{ y: top, label: "M" }, { y: bottom, label: "M − K" }], span = top - bottom;
    const x = { ...SNR_AXIS, domain: [-42, 32] as const };
    const against = (
      row: SimulationRow,
      gainDb: number,
    ): Comparison => [gainDb, row.gainDb, toleranceDb(row)];
    const againstTheory = (some: typeof all): Comparison[] =>
      some.map((row) => against(row, row.exactGainDb));

    return {
      sheets: [{
        name: "fig2",
        caption:
          `Fig. 2: the gain of ZF and of RZF with the allocation (25), at M = ${antennas} and ` +
          `K = ${users} on the paper's channel. Lines are exact theory. Markers are simulated, ` +
          "with 95 % intervals that are mostly smaller than they are.",
        rows: [...zf, ...rzf],
        figure: {
          x,
          y: { ...GAIN_AXIS, domain: [bottom - 0.15 * span, top + 0.15 * span] },
          series: [...curves(lines, "snrDb", EXACT), ...curves([...zf, ...rzf], "snrDb", MEASURED)]
            .map((one) => (
              {
                ...one,
                group: one.label,
                label: `${one.label}, ${one.style === "line" ? "theory" : "simulated"}`,
              }
            )),
          guides,
        },
      }, {
        name: "precoders",
        caption: "Time reversal matches RZF at low SNR, and then drowns in its own interference. " +
          "RZF without (25), here under path losses spread evenly over 20 dB, can fall below ZF.",
        rows: all,
        figure: {
          x,
          y: { ...GAIN_AXIS, domain: [bottom - 1.2 * span, top + 0.3 * span] },
          series: [
            ...curves([...lines, ...rivals], "snrDb", EXACT),
            ...curves(all, "snrDb", MEASURED),
          ],
          guides,
        },
      }],
      findings: [
        equals("ZF has gain M − K at every SNR (dB)", zf.map((row) => against(row, bottom))),
        equals("RZF with (25) meets γ_exact at every SNR (dB of gain)", againstTheory(rzf)),
        exceeds("RZF beats ZF at −40 dB (dB of gain)", [zf[0].gainDb, rzf[0].gainDb, 0]),
        equals("RZF equals ZF at 30 dB (dB of gain)", [against(rzf.at(-1)!, zf.at(-1)!.gainDb)]),
        equals(
          "β keeps the transmit power at tr P",
          [...zf, ...rzf].map((row) => [1, row.txPowerRatio, 0.01]),
        ),
        equals("α removes the bias", rzf.map((row) => [1, row.symbolScale, 0.01])),
        equals(
          "RZF without (25) meets (20) with σ²_d (dB of gain)",
          againstTheory(of("RZF without (25)")),
        ),
        equals(
          "Time reversal has SINR M/(K + σ²) at −40 dB (dB of gain)",
          againstTheory(of("Time reversal").slice(0, 1)),
        ),
      ],
    };
  },
};
