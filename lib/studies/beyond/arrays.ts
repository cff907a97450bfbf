// RZF's lead over ZF on the CDL channels of real arrays, and what ageing leaves of it.
import { guide, simulatedPoints } from "../../display/plot/marks.ts";
import type { Scenario, SimulationRow } from "../../mod.ts";
import { indices } from "../../numeric/lists.ts";
import { equals, exceeds } from "../claims.ts";
import { GAIN_AXIS, gather, type Study } from "../study.ts";
import { columnsOf, compare, differenceDb, type Reading } from "./readings.ts";

/** Half the paper's size, at its K/M: calibrating on CDL takes several times longer at the whole. */
// deno-fmt-ignore
const LINK = { antennas: 32, users: 8, snrDb: -10, pathLossDb: 0, power: "inverse-path-loss", frameLength: 256, frames: 25 } as const;
const CLOSE_ANGLES = indices(LINK.users).map((user) => 20 * user / (LINK.users - 1) - 10);
const CHANNELS: Record<string, Scenario> = {
  "Rayleigh": { channel: "rayleigh" },
  "A": { channel: "cdl-a" },
  "B": { channel: "cdl-b" },
  "C": { channel: "cdl-c" },
  "D": { channel: "cdl-d" },
  "E": { channel: "cdl-e" },
  "B, 16×2": { channel: "cdl-b", array: "16x2" },
  "D, ±10°": { channel: "cdl-d", angles: CLOSE_ANGLES },
};
const AGED = ["B", "D"];
/** In metres per second. */
const SPEEDS = { "Walking": 1.4, "Driving": 14 };
const AGEING = { carrierFrequency: 3.5e9, ageingDelay: 1e-3 };

export const arraysStudy: Study = {
  title: "Real arrays and moving users",
  async run({ simulate }) {
    const measure = async (name: string, motion = "At rest", ageing = {}): Promise<Case[]> => {
      const { rows: [zf, rzf] } = await simulate({ ...CHANNELS[name], ...LINK, ...ageing });
      return [{ name, motion, zf, rzf, lead: differenceDb(rzf, zf) }];
    };
    const still = await gather(Object.keys(CHANNELS), measure);
    const find = (name: string): Case => still.find((one) => one.name === name)!;
    const moving = await gather(AGED, async (name) => [
      find(name),
      ...await gather(
        Object.entries(SPEEDS),
        ([motion, speed]) => measure(name, motion, { ...AGEING, speed }),
      ),
    ]);
    const [restB, walkB, driveB, restD, walkD, driveD] = moving;
    const stillRows = still.map(rowOf), movingRows = moving.map(rowOf);
    const y = { label: "SINR of RZF over that of ZF (dB)", zero: true };
    const costOf = (rest: Case, aged: Case): Reading => differenceDb(rest.rzf, aged.rzf);
    return {
      sheets: [{
        name: "cdl-lead",
        caption: "RZF's lead at an input SNR of −10 dB, for 8 users over ±60° and a line of 32 " +
          "antennas, on Rayleigh and on CDL-A to CDL-E. A line of sight (D, E) keeps these users " +
          "apart, and leaves little to regularize. The lead grows where users are harder to tell " +
          "apart: with the same antennas as a panel of 16×2, or on CDL-D with all users within ±10°.",
        rows: stillRows,
        figure: {
          x: {
            label: "Channel",
            type: "point",
            domain: Object.keys(CHANNELS),
            tickFormat: (name: string) => name.replace(", ", ",\n"),
          },
          y,
          marks: [
            guide({ y: find("Rayleigh").lead[0], label: "Rayleigh" }),
            simulatedPoints(stillRows, { x: "channel", y: "leadDb" }),
          ],
        },
      }, {
        name: "cdl-ageing",
        caption: "The gain of each precoder for M = 32 antennas and K = 8 users, 1 ms after the " +
          "channel was measured, at 3.5 GHz and an input SNR of −10 dB. Users walk at 1.4 m/s or " +
          "drive at 14 m/s. Motion lowers the gain of both precoders by nearly the same amount, " +
          "so RZF keeps its lead.",
        rows: movingRows,
        figure: {
          x: { label: null, type: "point", domain: ["At rest", ...Object.keys(SPEEDS)] },
          y: GAIN_AXIS,
          marks: [
            simulatedPoints(moving.flatMap(gainsOf), {
              x: "motion",
              y: "gainDb",
              stroke: "precoder",
              symbol: "channel",
            }),
          ],
        },
      }],
      findings: [
        exceeds(
          "With users spread over ±60°, a line of sight shrinks RZF's lead (CDL-D and Rayleigh, dB)",
          compare(restD.lead, find("Rayleigh").lead),
        ),
        exceeds(
          "With users within ±10°, a line of sight widens it (Rayleigh and CDL-D, dB)",
          compare(find("Rayleigh").lead, find("D, ±10°").lead),
        ),
        exceeds(
          "With users spread in azimuth, a 16×2 panel widens RZF's lead over that of a line of 32 (CDL-B, dB)",
          compare(restB.lead, find("B, 16×2").lead),
        ),
        equals(
          "RZF's lead at −10 dB survives 1 ms of walking and driving at 3.5 GHz (CDL-B and CDL-D, dB)",
          [[restB, walkB], [restB, driveB], [restD, walkD], [restD, driveD]]
            .map(([rest, aged]) => compare(rest.lead, aged.lead)),
        ),
        exceeds(
          "Driving costs RZF less on CDL-D, with its line of sight, than on CDL-B (dB at −10 dB)",
          compare(costOf(restD, driveD), costOf(restB, driveB)),
        ),
      ],
    };
  },
};

interface Case {
  readonly name: string;
  readonly motion: string;
  readonly zf: SimulationRow;
  readonly rzf: SimulationRow;
  readonly lead: Reading;
}

function gainsOf({ name, motion, zf, rzf }: Case): object[] {
  return [zf, rzf].map((row) => (
    { ...row, precoder: row.precoder.toUpperCase(), channel: `CDL-${name}`, motion }
  ));
}

function rowOf({ name, motion, zf, rzf, lead }: Case): object {
  const gainOf = (row: SimulationRow): Reading => [row.gainDb, row.gainLowDb!, row.gainHighDb!];
  return {
    channel: name,
    motion,
    ...columnsOf("leadDb", lead),
    ...columnsOf("zfGainDb", gainOf(zf)),
    ...columnsOf("rzfGainDb", gainOf(rzf)),
  };
}
