// What each option of a scenario costs, alone and in pairs. A new option joins by itself.
import * as fc from "fast-check";
import { SCENARIO_FIELDS } from "../../lib/experiments/fields.ts";
import type { Field } from "../../lib/options/fields.ts";
import { RUN_FIELDS } from "../../lib/simulation/run_options.ts";
import { run } from "./processes.ts";

type Setting = Record<string, unknown>;

const PAIRS = 16;
const SEED = 1;

/** These change the size or the length of a run, or name a user's module. */
const LEFT_OUT = [
  ...Object.keys(RUN_FIELDS),
  "link",
  "antennas",
  "frameLength",
  "snrDb",
  "ebN0Db",
  "frames",
  "targetIntervalDb",
  "targetErrors",
  "targetBlockErrors",
  "transmitter",
];

/** Usual values, where a field's own description would not give one. */
const VALUES: Record<string, unknown[]> = {
  users: [80],
  rounds: [5],
  metric: ["outage", "antenna_power"],
  pathLossDb: [0],
  pathLossRangeDb: [[0, 40]],
  cyclicPrefix: [64],
  mcs: [10, Array.from({ length: 16 }, (_, user) => 28 - user), "best"],
  channel: ["rayleigh", "tdl-a", "tdl-d", "cdl-c"],
  antennaPowerRange: [[0.5, 1]],
  taps: [16],
  rollOff: [10],
  delayProfileDb: [[0, -3, -6]],
  delays: [[0, 1e-7, 1e-6]],
  sampleRate: [15.36e6],
  angularSpread: [10],
  angles: [Array.from({ length: 16 }, (_, user) => 8 * user - 60)],
  doppler: [100],
  speed: [10],
  carrierFrequency: [3.5e9],
  ageingDelay: [1e-3],
  delaySpread: [1e-7],
  direction: [20],
  array: ["8x8"],
  covariances: ["one for each user"],
  regularization: [0.1],
  csiError: [0.1],
  dacBits: [4],
  backOffDb: [6],
  oversampling: [8],
  reciprocityPhase: [5],
  reciprocityGainDb: [1],
  iterations: [10],
};

/** What an option needs beside it. */
const COMPANIONS: Record<string, Setting> = {
  users: { precoder: "rzf" },
  rounds: { precoder: "wmmse" },
  mcsTable: { mcs: 10 },
  decoder: { mcs: 10 },
  iterations: { mcs: 10 },
  delayProfileDb: { channel: "rayleigh" },
  delays: { channel: "rayleigh", delayProfileDb: [0, -3, -6] },
  sampleRate: { channel: "tdl-a" },
  pulse: { channel: "tdl-a" },
  delaySpread: { channel: "tdl-a" },
  angles: { angularSpread: 10 },
  doppler: { ageingDelay: 1e-3 },
  speed: { carrierFrequency: 3.5e9, ageingDelay: 1e-3 },
  carrierFrequency: { speed: 10, ageingDelay: 1e-3 },
  ageingDelay: { doppler: 100 },
  direction: { channel: "cdl-c" },
  array: { channel: "cdl-c" },
  polarization: { channel: "cdl-c" },
  element: { channel: "cdl-c" },
  uplinkSnrDb: { pilots: "lmmse" },
  oversampling: { backOffDb: 6 },
};

/** Each choice but the default, a switch turned on, or the middle of a range. */
function valuesOf({ kind, choices, range = [1, 1], whole, default: usual }: Field): unknown[] {
  if (kind === "switch") return [true];
  if (choices) return choices.filter((choice) => choice !== usual);
  const middle = (range[0] + range[1]) / 2;
  return [whole ? Math.ceil(middle) : middle];
}

async function listSettings(link: string): Promise<Setting[]> {
  const singles = Object.entries(SCENARIO_FIELDS)
    .filter(([key, { onlyFor }]) => !LEFT_OUT.includes(key) && (onlyFor?.link ?? link) === link)
    .flatMap(([key, field]) =>
      (VALUES[key] ?? valuesOf(field)).map((value) => ({ ...COMPANIONS[key], [key]: value }))
    );
  const twoSingles = fc.shuffledSubarray(singles, { minLength: 2, maxLength: 2 });
  const pairs = await fc.sample(twoSingles, { seed: SEED, numRuns: PAIRS });
  // On independent antennas this estimator is plain LMMSE.
  const spatial = [{ correlation: 0.9 }, { angularSpread: 10 }]
    .map((channel) => ({ ...channel, pilots: "spatial-lmmse" }));
  return [...singles, ...spatial, ...pairs.map(([first, second]) => ({ ...first, ...second }))];
}

function measure(scenario: Setting): { frameMs?: number; refusal?: string } {
  return JSON.parse(run("one_option.ts", [JSON.stringify(scenario)]).output);
}

/** Each row has a process of its own. `filter` is tried on a text such as "uplink equalizer=bin". */
export async function benchOptions(filter: RegExp): Promise<object[]> {
  const usual = measure({});
  const rows: object[] = [{ options: "the defaults", ...usual, defaultFrames: 1 }];
  for (const link of ["downlink", "uplink"]) {
    for (const setting of await listSettings(link)) {
      const words = Object.entries(setting).map(([key, value]) => `${key}=${value}`);
      const options = [link, ...words].join(" ");
      if (!filter.test(options)) continue;
      const { refusal, ...costs } = measure({ link, ...setting });
      if (refusal) {
        console.error(`${options} is refused: ${refusal}`);
        continue;
      }
      const onAllCores = JSON.parse(
        run("first_row.ts", [JSON.stringify({ link, ...setting })]).output,
      );
      rows.push({
        options,
        ...costs,
        ...onAllCores,
        defaultFrames: costs.frameMs! / usual.frameMs!,
      });
    }
  }
  return rows;
}
