// `deno run -A tests/validation/bler_coverage.ts [RUNS] [CASE]` counts how often the 95 % interval of a
// block error rate holds the rate of all the runs together, on links whose users fail apart and
// on links where they fail together. With `set`, each run makes many passes over its own realizations.
import { simulate } from "scmimo";
import { formatText } from "../../lib/display/format.ts";
import { groupBy, sum } from "../../lib/numeric/lists.ts";
import { asSet } from "./support/rayleigh_set.ts";

const SMALL = { channel: "rayleigh", users: 8, frameLength: 128, mcs: 4, workers: 1, frames: 40 };
const FLAT = { ...SMALL, taps: 1, precoder: "zf", normalization: "ensemble" };
const CASES = {
  "many taps": { ...SMALL, antennas: 16, taps: 16, precoder: "rzf", snrDb: [-13, -12, -11, -10.5] },
  "flat, equalized": {
    ...FLAT,
    antennas: 9,
    normalization: "bin",
    equalizer: "bin",
    snrDb: [-10, -3, 5, 12],
  },
  "flat, old estimate": { ...FLAT, antennas: 10, csiError: 0.05, snrDb: [-2, 2, 10] },
  "drawn path losses": {
    ...SMALL,
    antennas: 16,
    taps: 4,
    precoder: "rzf",
    channel: "paper",
    power: "equal",
    snrDb: [-15, -10, -6],
  },
  "10 passes over 20 fades": {
    ...FLAT,
    antennas: 8,
    users: 4,
    normalization: "bin",
    equalizer: "bin",
    power: "equal",
    pathLossDb: 0,
    snrDb: [-4, -2],
    frames: 200,
    set: 20,
  },
  "stopped at 30 errors": {
    ...FLAT,
    antennas: 10,
    csiError: 0.05,
    snrDb: [0, 4],
    frames: 400,
    targetBlockErrors: 30,
  },
};

const runs = Number(Deno.args[0] ?? 200), table = [];
for (const [name, { set, ...scenario }] of Object.entries(CASES)) {
  if (!name.includes(Deno.args[1] ?? "")) continue;
  const rows = [];
  for (let seed = 1; seed <= runs; seed++) {
    const channel = set && asSet(set, scenario, seed);
    rows.push(...(await simulate({ ...scenario, ...channel, seed, onWarning: () => {} })).rows);
  }
  for (const point of groupBy(rows, (row) => row.snrDb)) {
    const errors = point.map((row) => row.blockErrors);
    const bler = sum(errors) / sum(point.map((row) => row.blocks));
    const coverage = point.filter((row) => row.blerLow <= bler && bler <= row.blerHigh).length /
      runs;
    table.push({
      case: name,
      snrDb: point[0].snrDb,
      bler,
      errorsPerRun: sum(errors) / runs,
      coverage,
    });
  }
}
console.log(formatText(table));
// Three standard errors under 95 %.
Deno.exit(table.every((row) => row.coverage >= 0.95 - 3 * Math.sqrt(0.95 * 0.05 / runs)) ? 0 : 1);
