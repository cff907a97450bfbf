// `deno run -A tests/validation/network_coverage.ts [RUNS]` counts how often a small network's 95 %
// intervals hold the truth, which comes from many more realizations.
import { simulateNetwork } from "scmimo/network";
import { formatText } from "../../lib/display/format.ts";
import { BOUND_NAMES } from "../../lib/network/bounds.ts";
import { FOUR_CELLS } from "../network/support.ts";

const RUNS = Number(Deno.args[0] ?? 200);
const DRAWN = { cells: 4, side: 500, antennas: 4, users: 2, precoder: "m-mmse" };
const FIXED = { ...FOUR_CELLS, precoder: "zf" };
const LONG = { drops: 8, realizations: 50_000 };
// [name, network, what gives the truth, runs]
const KINDS = [
  ["drawn users, 10 drops", DRAWN, { drops: 6000, realizations: 500 }, RUNS],
  ["fixed users, 2 drops", { ...FIXED, drops: 2 }, LONG, RUNS],
  ["fixed users, 10 drops", FIXED, LONG, RUNS],
  ["fixed users, 100 drops", { ...FIXED, drops: 100 }, LONG, RUNS / 5],
  ["one spare antenna, 100 drops", { ...FIXED, antennas: 4, drops: 100 }, LONG, RUNS / 5],
];

const rowOf = async (network) => (await simulateNetwork({ ...network, onWarning() {} })).rows[0];
const table = [];
for (const [kind, network, long, runs] of KINDS) {
  const truth = await rowOf({ ...network, ...long, seed: 0 });
  const rows = [];
  for (let seed = 1; seed <= runs; seed++) rows.push(await rowOf({ ...network, seed, workers: 1 }));
  const coverages = BOUND_NAMES.map((bound) => {
    const held = rows.filter((row) =>
      row[`${bound}Low`] <= truth[bound] && truth[bound] <= row[`${bound}High`]
    );
    return [bound, held.length / runs];
  });
  table.push({ kind, ...Object.fromEntries(coverages) });
  const least = 0.95 - 4 * Math.sqrt(0.95 * 0.05 / runs);
  if (coverages.some(([, coverage]) => coverage < least)) Deno.exitCode = 1;
}
console.log(formatText(table));
