// What the allocation (25) does for near and far users, and γ_eq in small arrays.
import { simulatedPoints, theoryLine } from "../../display/plot/marks.ts";
import { scaleFactors, theory, toDb } from "../../mod.ts";
import { chanceDb, equals, exceeds, ofPaper, toleranceDb } from "../claims.ts";
import { gather, nearToFarDb, SHORT_RAYLEIGH, SINR_AXIS, type Study } from "../study.ts";

const SNR_DB = -20;
const RULES = {
  "inverse-path-loss": "Inverse path loss",
  "equal-sinr": "Equal-SINR allocation",
} as const;
const SMALL_ARRAYS = [[4, 4, 10], [8, 4, -10], [16, 8, -10]];

export const allocationStudy: Study = {
  title: "Near and far users",
  async run({ size, simulate }) {
    const pathLossDb = nearToFarDb(size.users);
    const users = await gather(Object.keys(RULES) as (keyof typeof RULES)[], async (power) => {
      const link = { snrDb: SNR_DB, precoder: "rzf", power, pathLossDb } as const;
      const result = await simulate({ ...SHORT_RAYLEIGH, ...link, frames: 300 });
      const { gammaExact } = scaleFactors({ ...size, ...link });
      // One user has √K times the standard error of them all.
      const chance = Math.sqrt(size.users) * chanceDb(result.rows[0]);
      return result.userRows.map((user) => ({
        curve: RULES[power],
        ...user,
        exactSinrDb: toDb(gammaExact[user.user]),
        toleranceDb: chance,
      }));
    });
    const [before, after] = [users.slice(0, size.users), users.slice(size.users)];
    const equalLossDb = toDb(theory({ ...size, snrDb: SNR_DB })[0].gammaExact);

    const small = await gather(SMALL_ARRAYS, async ([antennas, users, snrDb]) => {
      const point = { antennas, users, snrDb }, [{ gammaEq, gammaExact }] = theory(point);
      const { rows } = await simulate({
        ...SHORT_RAYLEIGH,
        ...point,
        precoder: "rzf",
        frames: 1500,
      });
      return [{ row: rows[0], gammaEqDb: toDb(gammaEq), gammaExactDb: toDb(gammaExact) }];
    });
    return {
      sheets: [
        ...ofPaper({
          name: "allocation",
          caption:
            `Each user's SINR under RZF at ${SNR_DB} dB. Lines are exact theory; markers are simulated.`,
          rows: users,
          figure: {
            x: { label: "The user's path loss (dB)" },
            y: SINR_AXIS,
            marks: [
              theoryLine(users, { x: "pathLossDb", y: "exactSinrDb", stroke: "curve" }),
              simulatedPoints(users, { x: "pathLossDb", y: "sinrDb", stroke: "curve" }),
            ],
          },
        }),
        {
          name: "small-arrays",
          headings: {
            gammaEqDb: "The paper's SINR γ_eq (dB)",
            gammaExactDb: "Exact SINR (dB)",
            sinrDb: "Simulated SINR (dB)",
          },
          caption:
            "The paper's formula of the SINR, γ_eq, leaves out a user's own inter-symbol interference, which shows in small arrays.",
          rows: small.map((
            { row: { antennas, users, snrDb, sinrDb }, gammaEqDb, gammaExactDb },
          ) => (
            { antennas, users, snrDb, gammaEqDb, gammaExactDb, sinrDb }
          )),
        },
      ],
      findings: [
        equals(
          "With powers in proportion to path loss, each user has the exact SINR (dB)",
          before.map((user) => [user.exactSinrDb, user.sinrDb, user.toleranceDb]),
        ),
        ...ofPaper(
          equals(
            "With the equal-SINR allocation (25), each user gets the SINR of equal path loss (dB)",
            after.map((user) => [equalLossDb, user.sinrDb, user.toleranceDb]),
          ),
        ),
        equals(
          "Small arrays have the exact SINR (dB)",
          small.map(({ row, gammaExactDb }) => [gammaExactDb, row.sinrDb, toleranceDb(row)]),
        ),
        exceeds("The paper's formula γ_eq is above the SINR at M = K = 4 and 10 dB (dB)", [
          small[0].row.sinrDb,
          small[0].gammaEqDb,
          chanceDb(small[0].row),
        ]),
      ],
    };
  },
};
