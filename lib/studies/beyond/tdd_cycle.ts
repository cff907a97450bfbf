// The TDD cycle: where its two directions perform alike, and which waveform bears more path loss.
import { simulatedPoints, theoryLine } from "../../display/plot/marks.ts";
import { type Scenario, type SimulationResult, steps, toDb } from "../../mod.ts";
import { chanceDb, type Comparison, equals, exceeds, ofPaper, toleranceDb } from "../claims.ts";
import {
  exactSinrDb,
  GAIN_AXIS,
  gather,
  precoderName,
  SHORT_RAYLEIGH,
  SINR_AXIS,
  SNR_AXIS,
  type Study,
  type StudyContext,
  type StudyPart,
} from "../study.ts";
import { bearablePathLoss } from "./bearable_path_loss.ts";

const SIZE = { antennas: 16, users: 4 };
const LINKS = { link: ["uplink", "downlink"] } as const;
const PATH_LOSS_DB = [0, 5, 10, 20];
const CSI_ERROR = 0.1;

export const tddCycleStudy: Study = {
  title: "The TDD cycle",
  async run(context) {
    const parts = await gather(
      [equalPathLoss, nearAndFar, bearablePathLoss],
      async (part) => [await part(context)],
    );
    return {
      sheets: parts.flatMap((part) => part.sheets),
      findings: parts.flatMap((part) => part.findings),
    };
  },
};

async function equalPathLoss({ simulate }: StudyContext): Promise<StudyPart> {
  const precoders = ["zf", "rzf", "tr"] as const;
  const { rows } = await simulate({
    ...SIZE,
    ...SHORT_RAYLEIGH,
    precoder: precoders,
    pathLossDb: 0,
    snrDb: steps(-20, 5, 10),
    sweep: LINKS,
    frames: 100,
  });
  const exactDb = (precoder: string, snrDb: number): number =>
    exactSinrDb({ ...SIZE, precoder: precoder as typeof precoders[number], snrDb });
  const lines = precoders.flatMap((precoder) =>
    steps(-20, 1, 10).map((snrDb) => ({
      precoder,
      snrDb,
      gainDb: exactDb(precoder, snrDb) - snrDb,
    }))
  );
  const columns = { x: "snrDb", y: "gainDb", stroke: "precoder" };
  return {
    sheets: [{
      name: "directions",
      caption: "Both directions at (M, K) = (16, 4), with independent Rayleigh antennas and " +
        "equal path losses. Each line is the exact theory of a precoder, and of the detector " +
        "that is its transpose.",
      rows,
      figure: {
        x: SNR_AXIS,
        y: GAIN_AXIS,
        color: { tickFormat: precoderName },
        marks: [theoryLine(lines, columns), simulatedPoints(rows, { ...columns, symbol: "link" })],
      },
    }],
    findings: ofPaper(equals(
      "The uplink and the downlink both have the exact SINR, at (16, 4) and equal path loss (dB)",
      rows.map((row) => [exactDb(row.precoder, row.snrDb), row.sinrDb, toleranceDb(row)]),
    )),
  };
}

/** What each case changes, in both directions or in one. */
const CASES: Record<string, { both?: Scenario; uplink?: Scenario; downlink?: Scenario }> = {
  "Full power control": {},
  "No power control": { uplink: { powerControl: 0 } },
  "Estimation error": { both: { csiError: CSI_ERROR } },
  "Error, powers q = p": {
    both: { csiError: CSI_ERROR },
    downlink: { power: "inverse-path-loss" },
  },
  "Correlation 0.9": { both: { correlation: 0.9 } },
  "Three users close": { both: { angularSpread: 5, angles: [0, 5, 10, 50] } },
};

async function nearAndFar({ simulate }: StudyContext): Promise<StudyPart> {
  const common = { ...SIZE, ...SHORT_RAYLEIGH, pathLossDb: PATH_LOSS_DB, snrDb: 0, frames: 100 };
  const results = await gather(Object.entries(CASES), async ([name, changes]) => {
    const [uplink, downlink] = await gather(LINKS.link, async (link) => [
      await simulate({ ...common, precoder: "zf", link, ...changes.both, ...changes[link] }),
    ]);
    return [{ name, uplink, downlink }];
  });
  const rows = results.flatMap((result) =>
    LINKS.link.flatMap((link) =>
      result[link].userRows.map(({ sinrDb }, user) => ({
        case: result.name,
        link,
        pathLossDb: PATH_LOSS_DB[user],
        sinrDb,
      }))
    )
  );
  const [controlled, uncontrolled, estimated, proportional, correlated, close] = results;
  // ZF at σ² = 1 has the SINR (M − K)(1 − ε)·g_k/(1 + Kε), where g_k is the arrival power.
  const spare = SIZE.antennas - SIZE.users;
  const estimatedDb = toDb(spare * (1 - CSI_ERROR) / (1 + SIZE.users * CSI_ERROR));
  return {
    sheets: [{
      name: "directions-by-user",
      caption: "Each user's SINR under ZF at (16, 4) and an SNR of 0 dB. The downlink shares " +
        "its power so that the SINRs are equal, except where its powers are proportional to " +
        "the path losses. The estimation error is 0.1. In the last panel the users are at 0°, " +
        "5°, 10° and 50°, with an angular spread of 5°.",
      rows,
      figure: {
        x: { label: "The user's path loss (dB)", inset: 8 },
        y: { ...SINR_AXIS, inset: 8 },
        height: 720,
        fy: { label: null, domain: Object.keys(CASES) },
        marks: [
          simulatedPoints(rows, {
            x: "pathLossDb",
            y: "sinrDb",
            stroke: "link",
            fy: "case",
            line: true,
          }),
        ],
      },
    }],
    findings: [
      equals(
        "With full power control, ZF gives near and far users the gain M − K in both directions (dB)",
        LINKS.link.flatMap((link) => againstTheory(controlled[link], () => toDb(spare))),
      ),
      equals(
        "Without power control, a user's uplink SINR under ZF falls by its path loss (dB)",
        againstTheory(uncontrolled.uplink, (user) => toDb(spare) - PATH_LOSS_DB[user]),
      ),
      equals(
        "With estimation error ε, ZF has the SINR (M − K)(1 − ε)/(σ² + Kε) in both directions (dB)",
        LINKS.link.flatMap((link) => againstTheory(estimated[link], () => estimatedDb)),
      ),
      exceeds(
        "With that error and powers proportional to path loss, the nearest user is better off on the uplink (dB)",
        compareUser(proportional.downlink, proportional.uplink, 0),
      ),
      equals(
        "With one antenna correlation for all users, the directions stay alike (each user's SINR, dB)",
        PATH_LOSS_DB.map((_, user) => compareUser(correlated.downlink, correlated.uplink, user)),
      ),
      exceeds(
        "A user between two close neighbours is better off on the downlink (dB)",
        compareUser(close.uplink, close.downlink, 1),
      ),
    ],
  };
}

/** Four standard errors of one user's SINR, which has 1/K of the pooled SINR's symbols. */
function userChanceDb({ rows: [row] }: SimulationResult): number {
  return Math.sqrt(row.users) * chanceDb(row);
}

function againstTheory(result: SimulationResult, exactDb: (user: number) => number): Comparison[] {
  return result.userRows.map((row, user) => [exactDb(user), row.sinrDb, userChanceDb(result)]);
}

function compareUser(first: SimulationResult, second: SimulationResult, user: number): Comparison {
  const chance = Math.hypot(userChanceDb(first), userChanceDb(second));
  return [first.userRows[user].sinrDb, second.userRows[user].sinrDb, chance];
}
