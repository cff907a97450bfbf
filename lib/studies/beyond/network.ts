// What users without channel knowledge keep in a network of cells, and what a single carrier loses.
import { guide, simulatedPoints } from "../../display/plot/marks.ts";
import type { Bounds, NetworkResult } from "../../experiments/network/mod.ts";
import { studentQuantile } from "../../numeric/intervals.ts";
import { indices, sum } from "../../numeric/lists.ts";
import { Moments } from "../../numeric/moments.ts";
import { exceeds } from "../claims.ts";
import { precoderName, type Study } from "../study.ts";
import { columnsOf, compare, type Reading } from "./readings.ts";

const ANTENNAS = [8, 16, 32];
const PRECODERS = ["m-mmse", "rzf", "mr"];
const NETWORK = { cells: 4, side: 500, users: 4, drops: 16, realizations: 150 } as const;
const SETTING = `${NETWORK.cells} cells of ${NETWORK.users} users share their pilots, on a ` +
  `wrapped square of ${NETWORK.side} m with the channels of Massive MIMO Networks.`;
const ANTENNA_AXIS = { label: "Antennas M", ticks: ANTENNAS, inset: 8 };
/** The share of the best bound that counts as most of it. */
const MOST_PERCENT = 90;

/** 100·Σparts/Σwholes over the same drops, with the interval of a ratio of means. */
function percentOf(parts: readonly number[], wholes: readonly number[]): Reading {
  const ratio = sum(parts) / sum(wholes);
  const meanWhole = sum(wholes) / wholes.length;
  const residuals = new Moments();
  parts.forEach((part, drop) => residuals.add((part - ratio * wholes[drop]) / meanWhole));
  const margin = studentQuantile(parts.length - 1) * residuals.standardError;
  return [ratio, ratio - margin, ratio + margin].map((share) => 100 * share);
}

/** What the two runs, which met the same drops, show at one point. */
function readPoint(
  ensemble: NetworkResult,
  bin: NetworkResult,
  antennas: number,
  precoder: string,
): Record<"fixedScale" | "unitBeams" | "carrierLoss", Reading> {
  const byDrop = ({ userRows }: NetworkResult, bound: keyof Bounds): number[] => {
    const rows = userRows.filter((row) => row.antennas === antennas && row.precoder === precoder);
    return indices(NETWORK.drops).map((drop) =>
      sum(rows.filter((row) => row.drop === drop).map((row) => row[bound]!))
    );
  };
  const best = byDrop(bin, "downlink");
  const ofdm = byDrop(ensemble, "uplink");
  const lost = byDrop(ensemble, "uplinkSingleCarrier").map((rate, drop) => ofdm[drop] - rate);
  return {
    fixedScale: percentOf(byDrop(ensemble, "hardening"), best),
    unitBeams: percentOf(byDrop(bin, "hardening"), best),
    carrierLoss: percentOf(lost, ofdm),
  };
}

export const networkStudy: Study = {
  title: "Several cells with shared pilots",
  async run({ simulateNetwork }) {
    const scenario = { ...NETWORK, antennas: ANTENNAS, precoder: PRECODERS };
    const ensemble = await simulateNetwork({ ...scenario, normalization: "ensemble" });
    const bin = await simulateNetwork({ ...scenario, normalization: "bin" });
    const curves = PRECODERS.map((precoder) =>
      ANTENNAS.map((antennas) => ({
        point: { antennas, precoder },
        ...readPoint(ensemble, bin, antennas, precoder),
      }))
    );
    const kept = curves.flat().flatMap(({ point, fixedScale, unitBeams }) => [
      { ...point, beams: "Fixed scale", ...columnsOf("keptPercent", fixedScale) },
      { ...point, beams: "Unit beams", ...columnsOf("keptPercent", unitBeams) },
    ]);
    const losses = curves.flat().map(({ point, carrierLoss }) => ({
      ...point,
      ...columnsOf("lossPercent", carrierLoss),
    }));
    const [mmse, rzf, mr] = curves.map((curve) => curve.at(-1)!);
    const [smallMmse] = curves[0];
    const size = `At M = ${ANTENNAS.at(-1)}`;
    const exactly = (value: number): Reading => [value, value, value];
    const color = { tickFormat: precoderName };
    const columns = { x: "antennas", stroke: "precoder", line: true };
    return {
      sheets: [{
        name: "network-downlink",
        caption: "The sum rate of users who know only their mean gain, as a share of the best " +
          "bound for unit beams, where users may estimate their gains. A fixed scale is the " +
          `paper's β, chosen for each user so that all get the same mean power. ${SETTING}`,
        rows: kept,
        figure: {
          x: ANTENNA_AXIS,
          color,
          y: { label: "Share of the best bound (%)", inset: 8 },
          legend: "below",
          marks: [
            guide({ y: 100, label: "Best bound" }),
            simulatedPoints(kept, { ...columns, y: "keptPercent", symbol: "beams" }),
          ],
        },
      }, {
        name: "network-uplink",
        caption: "The share of OFDM's uplink sum rate that a single carrier loses, with a linear " +
          "equalizer over many taps. Both use the same combiners and ideal amplifiers.",
        rows: losses,
        figure: {
          x: ANTENNA_AXIS,
          color,
          y: { label: "Rate lost by a single carrier (%)", zero: true },
          marks: [simulatedPoints(losses, { ...columns, y: "lossPercent" })],
        },
      }],
      findings: [
        ...Object.entries({ "M-MMSE": mmse, "RZF": rzf }).map(([name, { fixedScale }]) =>
          exceeds(
            `${size}, ${name} with a fixed scale keeps most of the best bound for users who know only their mean gain (%)`,
            compare(exactly(MOST_PERCENT), fixedScale),
          )
        ),
        exceeds(
          `${size}, those users keep more under RZF with a fixed scale than with unit beams (%)`,
          compare(rzf.unitBeams, rzf.fixedScale),
        ),
        exceeds(
          `${size}, MR is the reverse: they keep more with unit beams (%)`,
          compare(mr.fixedScale, mr.unitBeams),
        ),
        exceeds(
          `${size}, a single carrier loses uplink rate to OFDM even under M-MMSE (%)`,
          compare(exactly(0), mmse.carrierLoss),
        ),
        exceeds(
          `That loss is larger at M = ${ANTENNAS[0]}, where the channel hardens less (%)`,
          compare(mmse.carrierLoss, smallMmse.carrierLoss),
        ),
      ],
    };
  },
};
