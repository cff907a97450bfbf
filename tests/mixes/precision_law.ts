// Single precision must give the SINRs of double precision, on the same seed.
import { simulate } from "scmimo";
import { assertNear } from "../support/assert.ts";
import type { Law } from "./laws.ts";
import { scenarioOf } from "./mix.ts";

export const PRECISION_DB = 0.002;
/** In so few frames, no rounding error can hide in a mean. */
const FRAMES = 2;

export const PRECISION_LAW: Law = {
  name: "singles give the SINR of doubles",
  applies: () => true,
  async compare({ mix, seed }) {
    const scenario = { ...scenarioOf(mix), seed, frames: FRAMES, onWarning() {} };
    const double = await simulate({ ...scenario, precision: "double" });
    const single = await simulate({ ...scenario, precision: "single" });
    // The promise holds on each seed, so a miss throws, and further seeds cannot average it away.
    double.userRows.forEach(({ user, sinrDb }, at) => {
      const found = single.userRows[at].sinrDb;
      // A user who is not served has −∞ in both.
      if (found !== sinrDb) assertNear(found, sinrDb, PRECISION_DB, `SINR of user ${user}`);
    });
    return [];
  },
  excuses: () => [],
};
