// `deno run -A tests/validation/mean_coverage.ts [RUNS] [CASE]` counts how often the 95 % intervals of
// the rates, the throughput and a user's metrics hold the mean of all the runs together.
import { simulate } from "scmimo";
import { formatText } from "../../lib/display/format.ts";
import { intervalNames } from "../../lib/meters/column_names.ts";
import { mean } from "../../lib/numeric/lists.ts";
import { asSet } from "./support/rayleigh_set.ts";

const SMALL = {
  channel: "rayleigh",
  antennas: 12,
  users: 4,
  taps: 4,
  frameLength: 64,
  precoder: "rzf",
  snrDb: 0,
  frames: 50,
  workers: 1,
};
const FIXED = { pathLossDb: [0, 5, 10, 20] };
const FLAT = {
  taps: 1,
  antennas: 6,
  normalization: "bin",
  equalizer: "bin",
  power: "equal",
  precoder: "zf",
};
const CASES = {
  "fixed losses": FIXED,
  "fixed losses 60 dB apart": { pathLossDb: [0, 20, 40, 60], power: "equal", snrDb: 5 },
  "drawn losses": {},
  "drawn losses, equal powers": { power: "equal" },
  "drawn losses, largest sum rate": { power: "max-sum-rate", snrDb: -15, mcs: 2 },
  "calibrated": { ...FIXED, correlation: 0.7, frames: 400 },
  "users that differ": { ...FIXED, angularSpread: 20, frames: 400 },
  "wrong factors": { power: "equal", correlation: 0.9, scaling: "wishart", snrDb: 10 },
  "an amplifier": { ...FIXED, backOffDb: 2, snrDb: 10 },
  "flat, equalized": { ...FLAT, ...FIXED, mcs: 6 },
  "flat, equalized, low SNR": { ...FLAT, snrDb: -20 },
  "frame scaling": { scaling: "frame", taps: 1, mcs: 10 },
  "frame scaling, largest sum rate": {
    scaling: "frame",
    taps: 1,
    power: "max-sum-rate",
    snrDb: -12,
    mcs: 4,
  },
  "uplink": { link: "uplink", taps: 1, ...FIXED, powerControl: 0.5, snrDb: 5 },
  "uplink with an estimate": {
    link: "uplink",
    equalizer: "bin",
    correlation: 0.8,
    pilots: "lmmse",
    ...FIXED,
  },
  "a set of 20": { set: 20, pathLossDb: 0, frames: 100 },
  "a set of 20, equalized": { ...FLAT, set: 20, pathLossDb: 0, frames: 100, mcs: 6 },
  "10 frames": { power: "equal", frames: 10 },
};
const COLUMNS = {
  rows: ["spectralEfficiency", "throughput", "rootError", "weak", "allWeak"],
  userRows: ["rate", "gainDb", "throughput", "rootError", "weak"],
};

/** A user is weak in a frame if its error power lies above the `limit`. */
const metricAt = (limit) => ({ estimates, symbols }) => {
  const roots = estimates.minus(symbols).norm(1).values().map(({ re }) =>
    re / Math.sqrt(symbols.shape[1])
  );
  return {
    rootError: roots,
    weak: roots.map((root) => root ** 2 > limit),
    allWeak: roots.every((root) => root ** 2 > limit / 2),
  };
};

/** The share of the runs whose interval holds the truth, if all of them have one and few doubt it. */
function coverageOf(runs, table, at, name) {
  const [low, high] = intervalNames(name);
  const rows = runs.map((run) => run[table].at(at)).filter((row) => row[low] != null);
  if (rows.length < runs.length) return undefined;
  // Deep fades rule the error power of these links, and a warning says not to trust what follows from it.
  const isDoubted = ({ diagnostics }) =>
    diagnostics.some(({ text }) => /rare frames dominate/.test(text));
  if (["gainDb", "rootError"].includes(name) && runs.filter(isDoubted).length > runs.length / 2) {
    return undefined;
  }
  // A gain is that of the mean error power.
  const truth = name === "gainDb"
    ? -10 * Math.log10(mean(rows.map((row) => 10 ** (-row[name] / 10))))
    : mean(rows.map((row) => row[name]));
  const slack = 1e-12 * Math.abs(truth);
  return mean(rows.map((row) => +(row[low] - slack <= truth && truth <= row[high] + slack)));
}

const count = Number(Deno.args[0] ?? 200);
const table = [];
for (const [kind, { set, ...changes }] of Object.entries(CASES)) {
  if (!kind.includes(Deno.args[1] ?? "")) continue;
  const scenario = { ...SMALL, ...changes, onWarning() {} };
  const { rows: [{ sinrDb }] } = await simulate(scenario);
  const metric = metricAt(1.5 * 10 ** (-sinrDb / 10));
  const runs = [];
  for (let seed = 1; seed <= count; seed++) {
    const run = await simulate({ ...scenario, ...set && asSet(set, scenario, seed), metric, seed });
    runs.push(run);
  }
  const ofRows = COLUMNS.rows.map((name) => [name, coverageOf(runs, "rows", 0, name)]);
  // The first and the last user are the strongest and the weakest.
  const ofUsers = COLUMNS.userRows.map((name) => {
    const shares = [0, -1].map((user) => coverageOf(runs, "userRows", user, name) ?? []).flat();
    return [`user ${name}`, shares.length > 0 ? Math.min(...shares) : undefined];
  });
  table.push({ kind, ...Object.fromEntries([...ofRows, ...ofUsers]) });
}
console.log(formatText(table));
// Three standard errors under 95 %.
const least = 0.95 - 3 * Math.sqrt(0.95 * 0.05 / count);
const holds = ({ kind: _, ...shares }) => Object.values(shares).every((share) => !(share < least));
Deno.exit(table.every(holds) ? 0 : 1);
